"""Checking a timetable, as a whole or only around some lessons."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from planner.files.words import count, listing
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.timetable.check.cases import breaches_of
from planner.problems.timetable.entities.lessons import Lesson, Person, Spot, Timetable
from planner.problems.timetable.rules.base.family import Confines, RoomFamily
from planner.problems.timetable.rules.base.judging import Breach
from planner.problems.timetable.school.demands import Demand, Demands
from planner.problems.timetable.school.sentences import sentence
from planner.problems.timetable.school.virtual import one_from_each


class Checker:
    """Holds the timetable by reference, so a caller can move lessons and ask again."""

    def __init__(self, demands: Demands, timetable: Timetable) -> None:
        self.demands = demands
        self.week = demands.week
        self.timetable = timetable

    def everything(self) -> Iterator[Finding]:
        """What the placed lessons break."""
        demands = (demand for demand in self.demands.all if not demand.room)
        return self._findings(self.week.lessons, self.week.people, self.week.rooms, demands)

    def around(self, lessons: Collection[Lesson], rooms: Collection[str]) -> Iterator[Finding]:
        """All the findings that moving `lessons` within `rooms` can change."""
        people = dict.fromkeys(person for lesson in lessons for person in lesson.people)
        touched = dict.fromkeys(d for lesson in lessons for d in self.demands.on_lesson[lesson])
        touched |= dict.fromkeys(d for person in people for d in self.demands.watching[person])
        demands = (self._narrowed(demand, lessons) for demand in touched)
        return self._findings(lessons, people, rooms, demands)

    def _narrowed(self, demand: Demand, lessons: Collection[Lesson]) -> Demand:
        """A break or time off is on very many lessons, and is judged lesson by lesson."""
        if demand.family.confines is not Confines.OUTSIDE:
            return demand
        own = (lesson for lesson in lessons if demand in self.demands.on_lesson[lesson])
        return replace(demand, lessons=tuple(own))

    def _findings(
        self,
        lessons: Iterable[Lesson],
        people: Iterable[Person],
        rooms: Collection[str],
        demands: Iterable[Demand],
    ) -> Iterator[Finding]:
        for person in people:
            yield from self._clashes(person.name, person.lessons)
        in_room = defaultdict(list)
        if rooms:
            for lesson, spot in self.timetable.items():
                for room in spot.rooms:
                    if room in rooms:
                        in_room[room].append(lesson)
        for room, held in in_room.items():
            if not self.week.rooms[room].virtual:
                yield from self._clashes(f"Room {room}", held)
            for demand in self.demands.on_room[room]:
                yield from self._judge(replace(demand, lessons=tuple(held)))
        for lesson in lessons:
            if lesson in self.timetable:
                if not self.week.fits_day(lesson, self.timetable[lesson].slot):
                    yield _broken(f"{lesson.title} runs past the end of the day.", [lesson])
                yield from self.room_findings(lesson, self.timetable[lesson].room)
                yield from self._real_rooms(lesson, self.timetable[lesson])
        for demand in demands:
            if not isinstance(demand.family, RoomFamily):
                yield from self._judge(demand)

    def _clashes(self, name: str, lessons: Iterable[Lesson]) -> Iterator[Finding]:
        at = defaultdict(list)
        for lesson in lessons:
            if spot := self.timetable.get(lesson):
                for slot in self.week.covered(lesson, spot.slot):
                    at[slot].append(lesson)
        for slot, together in at.items():
            if len(together) > 1:
                titles = listing(lesson.title for lesson in together)
                text = f"{name} has {len(together)} lessons at {self.week.when(slot)}: {titles}."
                yield _broken(text, together, len(together) - 1)

    def room_findings(self, lesson: Lesson, room: str) -> Iterator[Finding]:
        """What holding a lesson in a room, or in none, breaks at any time."""
        rules = self.demands.for_rooms[lesson]
        alone = {lesson: Spot(0, room)}
        seats = self.week.rooms[room].capacity if room else None
        too_small = seats is not None and lesson.size > seats
        if too_small and not any(demand.rule.family == "seats" for demand in rules.fitting):
            pupils = count(lesson.size, "pupil")
            yield _broken(f"{lesson.title} has {pupils}, but {room} seats {seats}.", [lesson])
        unmet = [demand for demand in rules.preferred if room not in demand.rule.rooms]
        # A room that the lesson prefers, or needs, takes the place of its home room.
        if len(unmet) == len(rules.preferred) and not any(demand.rule.must for demand in unmet):
            at_home = any(room in demand.rule.rooms for demand in rules.home)
            unmet += [
                demand
                for demand in rules.home
                if room not in demand.rule.rooms and (demand.rule.must or not at_home)
            ]
        for demand in rules.fitting + unmet:
            yield from self._told(demand, breaches_of(demand, self.demands, alone))

    def _real_rooms(self, lesson: Lesson, spot: Spot) -> Iterator[Finding]:
        sets = self.week.rooms[spot.room].virtual if spot.room else ()
        if not (sets or spot.real):
            return
        taken = f"{lesson.title} takes {listing(spot.real) or 'no real rooms'}"
        if len(spot.real) != len(sets) or not one_from_each(sets, spot.real):
            needed = f"{spot.room} needs one from each set" if sets else "it is in no virtual room"
            yield _broken(f"{taken}, but {needed}.", [lesson])
        for demand in self.demands.for_rooms[lesson].preferred:
            wanted = set(demand.rule.real_rooms)
            if wanted and spot.room in demand.rule.rooms and not wanted.issuperset(spot.real):
                yield from self._told(demand, [Breach(1, taken, (lesson,))])

    def _judge(self, demand: Demand) -> Iterator[Finding]:
        return self._told(demand, breaches_of(demand, self.demands, self.timetable))

    def _told(self, demand: Demand, breaches: Iterable[Breach]) -> Iterator[Finding]:
        for breach in breaches:
            must = demand.rule.must or breach.always_must
            if must or demand.price:
                pinned = "A pin says: " * (demand.origin.table == "pins")
                text = f"{pinned}{sentence(demand.rule, self.demands.known)}, but {breach.detail}."
                yield Finding(
                    Level.BROKEN if must else Level.WISH,
                    text,
                    breach.amount * (1 if must else demand.price),
                    (*links_to(breach.lessons), *_whose(demand.person), demand.origin),
                )


def links_to(lessons: Iterable[Lesson]) -> tuple[Link, ...]:
    return tuple(Link("plan", lesson.number) for lesson in lessons)


def _whose(person: Person | None) -> tuple[Link, ...]:
    return (Link(person.table, person.name),) if person and person.name in person.names else ()


def _broken(text: str, lessons: Iterable[Lesson], amount: int = 1) -> Finding:
    return Finding(Level.BROKEN, text, amount, links_to(lessons))
