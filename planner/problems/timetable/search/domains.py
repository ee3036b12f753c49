"""The starts and rooms that each lesson can have, and what the wishes charge for them."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from planner.problems.timetable.demands import Demand, Demands
from planner.problems.timetable.week import Lesson

TIME_FAMILIES = ("break", "unavailable", "starts-at", "within")


class Domains:
    """Where the musts leave a lesson nothing, it gets what breaks the least of them."""

    def __init__(self, demands: Demands) -> None:
        self.demands = demands
        self.week = week = demands.week
        self.slots = len(week.times)
        self.unavoidable = sum(lesson.length > week.periods for lesson in week.lessons)
        """How much of the musts every solution breaks."""
        self.units = list(dict.fromkeys(demands.together.values()))
        self.unit_of = np.zeros(len(week.lessons), np.int32)
        for index, unit in enumerate(self.units):
            self.unit_of[[lesson.index for lesson in unit]] = index
        self._counted: Callable[[frozenset[int], int], NDArray[np.int64]]
        self._counted = cache(self._count_from_each_start)
        self._open = cache(self._starts_with_a_room_open)

        self.closed = {room: np.zeros(self.slots, np.int32) for room in week.rooms}
        self.slot_cost = {room: np.zeros(self.slots) for room in week.rooms}
        for room, on_room in demands.on_room.items():
            for demand in on_room:
                self.closed[room][list(demand.slots)] += demand.rule.must
                self.slot_cost[room][list(demand.slots)] += demand.price
        self._scored_rooms: dict[object, tuple[int, dict[str, float]]] = {}
        self.rooms = [self._rooms(lesson) for lesson in week.lessons]
        """For each lesson, the cost of each room that it can have, cheapest first."""

        self.allowed = np.zeros((len(self.units), self.slots), bool)
        self.start_cost = np.zeros((len(self.units), self.slots))
        for index, unit in enumerate(self.units):
            self.allowed[index], self.start_cost[index] = self._starts(unit)

    def length(self, lesson: Lesson) -> int:
        return min(lesson.length, self.week.periods)

    def _starts(self, unit: tuple[Lesson, ...]) -> tuple[NDArray[np.bool_], NDArray[np.float64]]:
        periods = self.week.periods
        allowed = np.arange(self.slots) % periods + max(map(self.length, unit)) <= periods
        broken, cost = np.zeros(self.slots), np.zeros(self.slots)
        for lesson in unit:
            for demand in self.demands.on_lesson[lesson]:
                if demand.rule.family not in TIME_FAMILIES:
                    continue
                amounts = self._amounts(demand, self.length(lesson))
                if not demand.rule.must:
                    cost += demand.price * amounts
                    continue
                broken += amounts
                if demand.origin.table == "pins":
                    allowed = _narrowed(allowed, amounts == 0)
        self.unavoidable += int(least := broken[allowed].min())
        allowed &= broken == least
        for lesson in unit:
            rooms = tuple(self.rooms[lesson.index])
            allowed = _narrowed(allowed, self._open(rooms, self.length(lesson)))
        return allowed, cost

    def _amounts(self, demand: Demand, length: int) -> NDArray[np.int64]:
        """How far a rule about times is broken, for each start."""
        if demand.rule.family == "starts-at":
            length = 1
        inside = self._counted(demand.slots, length)
        return inside if demand.rule.family in ("break", "unavailable") else length - inside

    def _starts_with_a_room_open(self, rooms: tuple[str, ...], length: int) -> NDArray[np.bool_]:
        starts = np.zeros(self.slots, bool)
        for room in rooms:
            musts = (d.slots for d in self.demands.on_room.get(room, ()) if d.rule.must)
            starts |= self._counted(frozenset().union(*musts), length) == 0
        return starts

    def _count_from_each_start(self, slots: frozenset[int], length: int) -> NDArray[np.int64]:
        marked = np.zeros(self.slots + length, np.int64)
        marked[[slot + 1 for slot in slots]] = 1
        before = marked.cumsum()
        counts: NDArray[np.int64] = before[length:] - before[: self.slots]
        return counts

    def _rooms(self, lesson: Lesson) -> dict[str, float]:
        rules = self.demands.for_rooms[lesson]
        alike = (lesson.size, *(id(demand.rule) for demand in rules.preferred + rules.home))
        if alike not in self._scored_rooms:
            self._scored_rooms[alike] = self._score_rooms(lesson)
        broken, rooms = self._scored_rooms[alike]
        self.unavoidable += broken
        return rooms

    def _score_rooms(self, lesson: Lesson) -> tuple[int, dict[str, float]]:
        """The fewest musts that any room breaks, and the cost of each room that breaks no more."""
        rules = self.demands.for_rooms[lesson]
        preferred, home = _named(rules.preferred), _named(rules.home)
        needs_room = any(demand.rule.must for demand in rules.preferred)
        scored: dict[str, tuple[int, float]] = {}
        for room in [*preferred, *home, ""]:
            applying = [demand for demand in rules.preferred if room not in demand.rule.rooms]
            if not needs_room and room not in preferred:
                away = (demand for demand in rules.home if room not in demand.rule.rooms)
                applying += [demand for demand in away if demand.rule.must or room not in home]
            broken = sum(demand.rule.must for demand in applying)
            if room:
                seats = self.week.rooms[room].capacity
                broken += (seats is not None and lesson.size > seats) + bool(
                    self.week.rooms[room].virtual
                )
            scored[room] = broken, sum(demand.price for demand in applying)
        pinned = _named(demand for demand in rules.preferred if demand.origin.table == "pins")
        scored = {room: scored[room] for room in pinned or scored}
        least = min(broken for broken, _ in scored.values())
        in_order = sorted(scored.items(), key=lambda item: item[1])
        return least, {room: cost for room, (broken, cost) in in_order if broken == least}


def _named(demands: Iterable[Demand]) -> dict[str, None]:
    return dict.fromkeys(room for demand in demands for room in demand.rule.rooms)


def _narrowed(allowed: NDArray[np.bool_], wanted: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return allowed & wanted if (allowed & wanted).any() else allowed
