"""What the judge of a rule works with, and what it returns. No search term may use any of it."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from planner.files.words import listing
from planner.problems.timetable.entities.grid import TimeGrid
from planner.problems.timetable.entities.lessons import Lesson, Timetable
from planner.problems.timetable.entities.rows import RuleFields


class Breach(NamedTuple):
    """One way in which a timetable breaks a rule. `detail` ends "<the rule>, but ..."."""

    amount: int
    detail: str
    lessons: tuple[Lesson, ...] = ()
    always_must: bool = False
    """It makes the timetable illegal even where the rule is a wish."""


class RuleCase(NamedTuple):
    """One application of a rule, and the timetable that it is judged on."""

    rule: RuleFields
    lessons: tuple[Lesson, ...]
    """Those that it applies to, placed or not."""
    times: frozenset[int]
    """The slots that the rule names."""
    week: frozenset[int] | None
    """In a cycle of several weeks, the slots of the one that it is about."""
    who: str
    """The name of the teacher or pupils, if it is about a person."""
    closed: Collection[int]
    """That person's breaks and unavailable slots."""
    breaks: Collection[int]
    grid: TimeGrid
    timetable: Timetable

    @property
    def limit(self) -> int:
        return self.rule.limit or 0

    @property
    def placed(self) -> list[Lesson]:
        """Those of `lessons` that have a time, in `week` if that is set."""
        placed = [lesson for lesson in self.lessons if lesson in self.timetable]
        if not self.week:
            return placed
        return [lesson for lesson in placed if self.start(lesson) in self.week]

    def start(self, lesson: Lesson) -> int:
        return self.timetable[lesson].slot

    def end(self, lesson: Lesson) -> int:
        """The slot after its last."""
        return self.slots(lesson).stop

    def slots(self, lesson: Lesson) -> range:
        return self.grid.covered(lesson, self.start(lesson))

    def day(self, lesson: Lesson) -> int:
        return self.start(lesson) // self.grid.periods

    def room(self, lesson: Lesson) -> str:
        """Blank if it has none."""
        return self.timetable[lesson].room

    def on_days(self, days: Iterable[int]) -> tuple[Lesson, ...]:
        chosen = set(days)
        return tuple(lesson for lesson in self.placed if self.day(lesson) in chosen)

    def busy_days(self) -> list[list[int]]:
        """For each day, the slots with lessons, in order."""
        days: list[list[int]] = [[] for _ in range(self.grid.days)]
        for slot in sorted({slot for lesson in self.placed for slot in self.slots(lesson)}):
            days[slot // self.grid.periods].append(slot)
        return days

    def idle(self, busy: list[int], first: int) -> int:
        """How many slots from `first` to the last of `busy` are free, and not closed."""
        return len(set(range(first, busy[-1])).difference(busy, self.closed))

    def gaps_by_day(self) -> list[int]:
        return [self.idle(busy, busy[0]) if busy else 0 for busy in self.busy_days()]

    def at(self, lesson: Lesson) -> str:
        """For example, "Maths 7A (12) is at Mon 3"."""
        return f"{lesson.title} is at {self.grid.when(self.start(lesson))}"

    def day_breach(self, day: int, amount: int, what: str) -> Breach:
        """With `what` "has 3 gaps", it reads "Ann has 3 gaps on Mon"."""
        detail = f"{self.who} {what} on {self.grid.day_names[day]}"
        return Breach(amount, detail, self.on_days([day]))

    def pair_breach(self, one: Lesson, other: Lesson, amount: int = 1) -> Breach:
        """It says when each of the two is."""
        return Breach(amount, f"{self.at(one)} and {self.at(other)}", (one, other))

    def set_breaches(self, amount: int, what: str) -> Iterator[Breach]:
        """One for all the placed lessons, "with ... it is <what>", if the amount is above 0."""
        if amount > 0 and (placed := self.placed):
            titles = listing((lesson.title for lesson in placed), most=3)
            yield Breach(amount, f"with {titles} it is {what}", tuple(placed))
