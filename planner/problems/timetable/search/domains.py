"""The starts that each unit can have, and what the wishes charge for them."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.school.demands import Demand, Demands
from planner.problems.timetable.school.reach import TIME_FAMILIES
from planner.problems.timetable.search.rooms import Rooms


class Domains:
    """Where the musts leave a lesson nothing, it gets what breaks the least of them."""

    def __init__(self, demands: Demands) -> None:
        self.demands = demands
        self.week = week = demands.week
        self.slots = len(week.times)
        self.unavoidable = sum(lesson.length > week.periods for lesson in week.lessons)
        """How much of the musts every solution breaks."""
        rooms = Rooms(demands)
        self.lessons, self.rooms, self.deputies = rooms.lessons, rooms.choices, rooms.deputies
        self.unavoidable += rooms.unavoidable
        tied = list(dict.fromkeys(demands.together.values()))
        self.units = [
            (*unit, *(d for x in unit for d in self.deputies.get(x, ()))) for unit in tied
        ]
        self.unit_of = np.zeros(len(self.lessons), np.int32)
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

        self.allowed = np.zeros((len(self.units), self.slots), bool)
        self.start_cost = np.zeros((len(self.units), self.slots))
        for index, unit in enumerate(tied):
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
            rooms = tuple(each.room for each in self.rooms[lesson.index])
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


def _narrowed(allowed: NDArray[np.bool_], wanted: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return allowed & wanted if (allowed & wanted).any() else allowed
