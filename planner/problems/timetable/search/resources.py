"""The rows of the board."""

from collections.abc import Iterable, Mapping, Sequence

from planner.problems.timetable.entities.lessons import Person
from planner.problems.timetable.rules.base.measuring import NOWHERE, Term


class Resources:
    """Numbers the people, then the rooms, then a tally for each set of lessons that needs one."""

    def __init__(
        self, copies: Mapping[Person, int], rooms: Iterable[str], terms: Sequence[Term]
    ) -> None:
        self.copies = copies
        """The people who have a row, each with the number that it stands for."""
        self.of_person = {person: row for row, person in enumerate(copies)}
        self.first_room = len(copies)
        self.of_room = {room: row for row, room in enumerate(rooms, self.first_room)}
        self.first_tally = self.first_room + len(self.of_room)
        tallied = dict.fromkeys(term.lessons for term in terms if term.needs_tally)
        self.of_tally = {lessons: row for row, lessons in enumerate(tallied, self.first_tally)}
        self.size = self.first_tally + len(tallied)

    def of_term(self, term: Term) -> int:
        """The row whose week it reads, or NOWHERE."""
        if term.needs_tally:
            return self.of_tally[term.lessons]
        return self.of_person[term.person] if term.person else NOWHERE
