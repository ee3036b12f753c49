"""Proving that some demands allow no timetable, with an integer model that asks for no more."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import combinations, pairwise

import numpy as np

from planner.arrays import Indices
from planner.problems.common.findings import Level
from planner.problems.common.highs import Model
from planner.problems.timetable.check import Checker
from planner.problems.timetable.check.cases import breaches_of
from planner.problems.timetable.entities.lessons import Lesson, Spot
from planner.problems.timetable.rules.base.family import Pairs
from planner.problems.timetable.school.demands import Demand, Demands
from planner.problems.timetable.school.reach import open_starts
from planner.problems.timetable.school.unhonoured import voids_proofs

MAX_LESSONS = 200
"""With more, the solver seldom finishes in the seconds that it has."""


def is_impossible(demands: Demands, seconds: float) -> bool:
    """False means only that no proof was found."""
    if not 0 < len(demands.week.lessons) <= MAX_LESSONS:
        return False
    if voids_proofs(demands.week.school):
        return False
    return _Relaxation(demands).model.solve(seconds=seconds).bound == np.inf


class _Relaxation:
    """Rules that it has no rows for are left out, which keeps a proof sound."""

    def __init__(self, demands: Demands) -> None:
        self.demands = demands
        self.week = demands.week
        self.model = Model()
        self.slots = np.arange(len(self.week.times))
        self.days = self.slots.reshape(self.week.days, -1)
        self.starts: dict[Lesson, Indices] = {}
        for lesson in self.week.lessons:
            bits = open_starts(demands, lesson)
            most = [bits >> slot & 1 for slot in self.slots.tolist()]
            self.starts[lesson] = self.model.variables(0 * self.slots, upper=most, integer=True)
            self.model.put(self.model.rows(1, 1), self.starts[lesson])
        for person in self.week.people:
            self._held(person.lessons, 1)
        self._rooms()
        for demand in (each for each in demands.all if each.rule.must and each.lessons):
            if demand.person:
                self._week(demand)
            else:
                self._set(demand)

    def _held(self, lessons: Iterable[Lesson], most: object) -> Indices:
        """A variable for the number of the lessons in each slot."""
        held = self.model.variables(0 * self.slots, upper=np.asarray(most))
        rows = self.model.rows(0, 0, (held, -1))
        for lesson in lessons:
            for offset in range(min(lesson.length, len(rows))):
                self.model.put(rows[offset:], self.starts[lesson][: len(rows) - offset])
        return held

    def _rooms(self) -> None:
        checker = Checker(self.demands, {})
        needing = defaultdict(list)
        for lesson, rules in self.demands.for_rooms.items():
            fitting = (
                room
                for room in [*rules.named, ""]
                if all(
                    finding.level > Level.BROKEN for finding in checker.room_findings(lesson, room)
                )
            )
            if "" not in (rooms := frozenset(fitting)):
                needing[rooms].append(lesson)
        for rooms in needing:
            if any(self.week.rooms[room].virtual for room in rooms):
                continue
            free = np.full(len(self.slots), len(rooms))
            for room in rooms:
                free[list(self.demands.room_closed(room))] -= 1
            self._held(
                (lesson for others in needing if others <= rooms for lesson in needing[others]),
                free,
            )

    def _set(self, demand: Demand) -> None:
        family = demand.rule.family
        limit = demand.rule.limit or 0
        if demand.family.pairs is Pairs.ALL or (family == "grouped" and len(demand.lessons) == 2):
            for pair in combinations(demand.lessons, 2):
                self._pair(demand, pair)
        elif demand.family.pairs is Pairs.NEIGHBOURS:
            for pair in pairwise(demand.lessons):
                self._pair(demand, pair)
        if family == "min-days" and limit:
            rows = self._each_day(0, 1)
            for lesson in demand.lessons:
                self.model.put(rows, self.starts[lesson][self.days])
        elif family == "not-overlap":
            self._held(demand.lessons, 1)
        elif family == "max-at-once":
            self._held(demand.lessons, np.where(self._among(demand.slots), limit, np.inf))

    def _pair(self, demand: Demand, pair: tuple[Lesson, Lesson]) -> None:
        """Each start of the one needs a start of the other that the check accepts with it."""
        alone = Demand(demand.rule, demand.origin, demand.slots, pair)

        def fits(*starts: int) -> bool:
            timetable = dict(zip(pair, map(Spot, starts), strict=True))
            return not any(breaches_of(alone, self.demands, timetable))

        slots = self.slots.tolist()
        rows = self.model.rows(0, np.inf, (self.starts[pair[0]], -1))
        self.model.put(
            rows[:, None], self.starts[pair[1]], [[fits(a, b) for b in slots] for a in slots]
        )

    def _among(self, slots: Collection[int]) -> Indices:
        return np.isin(self.slots, list(slots)).astype(np.intp)

    def _each_day(self, least: float, most: float) -> Indices:
        return self.model.rows(np.full((self.week.days, 1), least), most)

    def _week(self, demand: Demand) -> None:
        model = self.model
        family = demand.rule.family
        limit = demand.rule.limit or 0
        busy = self._held(demand.lessons, 1)[self.days]
        in_week = self._among(demand.week or self.slots)[self.days]
        if family == "max-hours-day":
            model.put(self._each_day(0, limit), busy)
        elif family == "max-in-a-row":
            for first in range(self.week.periods - limit):
                model.put(self._each_day(0, limit), busy[:, first : first + limit + 1])
        elif family == "max-span":
            for apart in range(limit + demand.rule.option, self.week.periods):
                model.rows(0, 1, (busy[:, apart:], 1), (busy[:, : self.week.periods - apart], 1))
        elif family in ("max-days", "max-days-at", "min-days-week", "min-hours-day"):
            counted = self._among(demand.slots)[self.days] if family == "max-days-at" else 1
            self._days_used(demand, busy, counted * in_week)
        elif family in ("max-gaps-day", "max-gaps-week", "early-start"):
            assert demand.person
            self._idle(
                demand,
                busy,
                in_week * (1 - self._among(self.demands.closed[demand.person])[self.days]),
            )

    def _days_used(self, demand: Demand, busy: Indices, counted: Indices) -> None:
        model = self.model
        family = demand.rule.family
        limit = demand.rule.limit or 0
        daily = family == "min-hours-day"
        used = model.variables(
            np.zeros((len(busy), 1)), int(daily and demand.rule.option), integer=True
        )
        model.rows(0, np.inf, (used, 1), (busy, -counted))
        model.put(model.rows(0, np.inf, (used, -limit if daily else -1)), busy, counted)
        if not daily:
            ends = (limit, np.inf) if family == "min-days-week" else (0, limit)
            model.put(model.rows(*ends), used)

    def _idle(self, demand: Demand, busy: Indices, counted: Indices) -> None:
        """A period is idle if it is free, the day has begun, and a lesson is still to come."""
        model = self.model
        family = demand.rule.family
        limit = demand.rule.limit or 0
        begun, to_come, idle = (model.variables(0 * self.days) for _ in range(3))
        for rising in (begun, to_come[:, ::-1]):
            model.rows(0, np.inf, (rising[:, 1:], 1), (rising[:, :-1], -1))
        for each in (begun, to_come):
            model.rows(0, np.inf, (each, 1), (busy, -1))
        if family == "early-start":
            model.rows(0, np.inf, (idle, 1), (to_come, -1), (begun, 1))
            model.put(
                model.rows(0, np.inf, (begun, -1)).ravel()[:, None], busy.ravel(), self._earlier()
            )
            model.put(self._each_day(0, 1), idle, counted)
        else:
            model.rows(-1, np.inf, (idle, 1), (begun, -1), (to_come, -1), (busy, 1))
        rows = self._each_day(0, limit) if family == "max-gaps-day" else model.rows(0, limit)
        model.put(rows, idle, counted)

    def _earlier(self) -> Indices:
        """Whether a slot, across, is on the same day as one down, and no later."""
        return np.kron(np.eye(self.week.days), np.tri(self.week.periods)).astype(np.intp)
