"""Why no timetable is legal: a small set of musts that together block it.

The lessons at fault, and then ever more of their neighbours, are tried until they alone cannot be
placed. That part's musts are then halved and halved again (QuickXplain: Junker, 2004).
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from planner.files import effort
from planner.problems.common.findings import Link
from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.help import trials
from planner.problems.timetable.help.proof import is_impossible
from planner.problems.timetable.model import Plan
from planner.problems.timetable.school.demands import Demand, Demands
from planner.problems.timetable.search.problem import TimetableProblem
from planner.search.core.options import Options

Item = TypeVar("Item")

MOVES_A_LESSON = 3000
MIN_MOVES = 60_000
"""A search that is not legal after the sum of these is taken to have failed."""
PROOF_SECONDS = 5
MAX_FAULTS = 4
MAX_PEOPLE = 12
"""Of so many faults and their people, the lessons are tried alone. Each try is a search."""
FEW_LESSONS = 120
"""Up to so many, it is worth finding out which of them matter."""


@dataclass(frozen=True)
class Conflict:
    """Musts and lessons for which no timetable was found. With `proved`, there is none."""

    musts: dict[Link, list[Demand]]
    """By where each is set. It is empty if the lessons cannot be placed under any rules."""
    lessons: list[Lesson]
    proved: bool


def attempt(demands: Demands, start: Plan = ()) -> Plan:
    """The best timetable of a search whose length suits the number of lessons."""
    moves = MIN_MOVES + MOVES_A_LESSON * len(demands.week.lessons)
    problem = TimetableProblem(demands)
    return trials.searched(problem, Options(iterations=moves, threads=1), start)


def quickxplain(items: Sequence[Item], fails: Callable[[list[Item]], bool]) -> list[Item]:
    """Of items that fail together, some that still do, and of which none can be spared."""

    def needed(kept: list[Item], rest: Sequence[Item], grown: bool) -> list[Item]:
        if not rest or (grown and fails(kept)):
            return []
        if len(rest) == 1:
            return list(rest)
        first = rest[: len(rest) // 2]
        second = rest[len(rest) // 2 :]
        late = needed([*kept, *first], second, True)
        return needed(kept + late, first, bool(late)) + late

    return needed([], items, True)


class ConflictFinder:
    """`demands` have wishes that cost nothing, and `best` is an attempt that breaks some musts."""

    def __init__(self, demands: Demands, best: Plan) -> None:
        self.demands = demands
        self._best = best
        self._faults = trials.breaches(demands, best)
        self._fixed: list[Demand] = []
        self._musts: dict[Link, list[Demand]] = defaultdict(list)
        for demand in demands.all:
            rule = demand.rule
            if (rule.must or demand.family.binds_as_wish) and demand.origin.table != "periods":
                self._musts[demand.origin].append(demand)
            else:
                self._fixed.append(demand)

    def conflict(self) -> Conflict:
        everything = list(self._musts)
        lessons = self.demands.week.lessons
        for ring in self._rings():
            effort.report("Looking for the lessons at fault", 0.2)
            if self._fails(ring, everything):
                lessons = ring
                break
        effort.report("Narrowing down the musts", 0.4)
        blamed = {link for fault in self._faults for link in fault.links}
        inside = set(lessons)
        bearing = [o for o in everything if any(_bears_on(d, inside) for d in self._musts[o])]
        bearing.sort(key=lambda origin: origin not in blamed)
        origins = quickxplain(bearing, lambda some: self._fails(lessons, some))
        if len(lessons) <= FEW_LESSONS:
            lessons = self._fewest(lessons, origins)
        effort.report("Looking for a proof", 0.6)
        proved = is_impossible(self.part(lessons, origins), PROOF_SECONDS)
        return Conflict({origin: self._musts[origin] for origin in origins}, lessons, proved)

    def part(self, lessons: Sequence[Lesson], origins: Sequence[Link]) -> Demands:
        given = [*self._fixed, *(demand for origin in origins for demand in self._musts[origin])]
        return trials.part_of(self.demands, set(lessons), given)

    def _fails(self, lessons: Sequence[Lesson], origins: Sequence[Link]) -> bool:
        part = self.part(lessons, origins)
        return bool(lessons and trials.breaches(part, attempt(part, self._best)))

    def _fewest(self, lessons: list[Lesson], origins: list[Link]) -> list[Lesson]:
        rows = list(dict.fromkeys(lesson.row for lesson in lessons))
        kept = quickxplain(
            rows,
            lambda some: self._fails([lesson for lesson in lessons if lesson.row in some], origins),
        )
        return [lesson for lesson in lessons if lesson.row in kept]

    def _rings(self) -> Iterator[list[Lesson]]:
        """The lessons of each of the first faults, those of each of their people, and wider."""
        week = self.demands.week
        seen = set[frozenset[Lesson]]()
        faults = [
            {week.numbered[link.name] for link in fault.links if link.table == "plan"}
            for fault in self._faults[:MAX_FAULTS]
        ]
        people = dict.fromkeys(
            person for each in faults for lesson in each for person in lesson.people
        )
        rings = sorted(
            [*faults, *(set(person.lessons) for person in list(people)[:MAX_PEOPLE])], key=len
        )
        rings += [self._widened(ring) for ring in faults]
        rings.append(self._widened(set().union(*rings)))
        for ring in map(frozenset, rings):
            if ring not in seen and len(ring) < len(week.lessons):
                seen.add(ring)
                yield [lesson for lesson in week.lessons if lesson in ring]

    def _widened(self, lessons: set[Lesson]) -> set[Lesson]:
        """With all that share a person, a rule between lessons, or a room that they must have."""

        def rooms(lesson: Lesson) -> set[str]:
            rules = (demand.rule for demand in self.demands.for_rooms[lesson].preferred)
            return {room for rule in rules if rule.must for room in rule.rooms}

        wanted = set().union(*map(rooms, lessons))
        wider = lessons | {
            lesson
            for lesson in self.demands.week.lessons
            if (own := rooms(lesson)) and own <= wanted
        }
        wider.update(
            other for lesson in lessons for person in lesson.people for other in person.lessons
        )
        ties = {
            demand
            for lesson in lessons
            for demand in self.demands.on_lesson[lesson]
            if demand.rule.must
        }
        return wider.union(*(demand.lessons for demand in ties if demand.rule.target == "lessons"))


def _bears_on(demand: Demand, lessons: set[Lesson]) -> bool:
    return bool(demand.room) or not lessons.isdisjoint(demand.lessons)
