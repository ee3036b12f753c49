"""The starts that each unit can have, and what the soft constraints charge for them."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from planner.problems.timetable.entities.lessons import Lesson, Spot, indices
from planner.problems.timetable.rules.base.family import Confines
from planner.problems.timetable.school.demands import Demand, Demands
from planner.problems.timetable.school.virtual import one_from_each
from planner.problems.timetable.search.rooms import RoomDomains


class Domains:
    """Every unit has a start. If hard constraints leave none, it gets the least violating."""

    def __init__(self, demands: Demands) -> None:
        self.demands = demands
        self.week = week = demands.week
        self.days = week.days
        self.slots = len(week.times)
        self.unavoidable = sum(lesson.length > week.periods for lesson in week.lessons)
        """The violation that every solution has."""
        rooms = RoomDomains(demands)
        self.lessons = rooms.lessons
        self.rooms = rooms.choices
        self.deputies = rooms.deputies
        self.unavoidable += rooms.unavoidable
        tied = list(dict.fromkeys(demands.together.values()))
        self.units = [
            (*unit, *(d for lesson in unit for d in self.deputies.get(lesson, ()))) for unit in tied
        ]
        self.unit_of = np.zeros(len(self.lessons), np.int32)
        for index, unit in enumerate(self.units):
            self.unit_of[indices(unit)] = index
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
        """Cut to a day, so that a lesson that is too long still has a start."""
        return min(lesson.length, self.week.periods)

    def units_of(self, lessons: Sequence[Lesson]) -> list[int]:
        units: list[int] = self.unit_of[indices(lessons)].tolist()
        return units

    def usable_days(self, lessons: Sequence[Lesson]) -> int:
        starts = self.allowed[self.units_of(lessons)].any(axis=0)
        return int(starts.reshape(self.days, -1).any(axis=1).sum())

    def usable_rooms(self, lessons: Sequence[Lesson]) -> set[str]:
        return {choice.room for lesson in lessons for choice in self.rooms[lesson.index]} - {""}

    def usable_buildings(self, lessons: Sequence[Lesson]) -> set[str]:
        return {self.week.rooms[room].building for room in self.usable_rooms(lessons)} - {""}

    def room_positions(self, lesson: Lesson, spot: Spot) -> Iterator[tuple[int, int]]:
        """The indices of a lesson and its deputies, each with its room's place in its choices."""
        rooms = [choice.room for choice in self.rooms[lesson.index]]
        if spot.room not in rooms:
            return
        own = rooms.index(spot.room)
        yield lesson.index, own
        deputies = indices(self.deputies.get(lesson, ()))
        sets = [
            {each.room: k for k, each in enumerate(self.rooms[index]) if each.goes_with == own}
            for index in deputies
        ]
        real = one_from_each([list(each) for each in sets if "" not in each], spot.real)
        for index, positions, room in zip_longest(deputies, sets, real):
            yield index, positions.get(room, min(positions.values()))

    def _starts(self, unit: tuple[Lesson, ...]) -> tuple[NDArray[np.bool_], NDArray[np.float64]]:
        """By slot: whether the unit can start there, and at what cost. A pin beats other rules."""
        periods = self.week.periods
        allowed = np.arange(self.slots) % periods + max(map(self.length, unit)) <= periods
        violation = np.zeros(self.slots)
        cost = np.zeros(self.slots)
        for lesson in unit:
            for demand in self.demands.on_lesson[lesson]:
                if not demand.family.confines:
                    continue
                amounts = self._amounts(demand, self.length(lesson))
                if not demand.rule.must:
                    cost += demand.price * amounts
                    continue
                violation += amounts
                if demand.origin.table == "pins":
                    allowed = _narrowed(allowed, amounts == 0)
        self.unavoidable += int(least := violation[allowed].min())
        allowed &= violation == least
        for lesson in unit:
            rooms = tuple(each.room for each in self.rooms[lesson.index])
            allowed = _narrowed(allowed, self._open(rooms, self.length(lesson)))
        return allowed, cost

    def _amounts(self, demand: Demand, length: int) -> NDArray[np.int64]:
        """How far a rule about times is violation, for each start."""
        if demand.family.confines is Confines.START:
            length = 1
        inside = self._counted(demand.slots, length)
        return inside if demand.family.confines is Confines.OUTSIDE else length - inside

    def _starts_with_a_room_open(self, rooms: tuple[str, ...], length: int) -> NDArray[np.bool_]:
        starts = np.zeros(self.slots, bool)
        for room in rooms:
            closed = self.demands.room_closed(room) if room else frozenset()
            starts |= self._counted(closed, length) == 0
        return starts

    def _count_from_each_start(self, slots: frozenset[int], length: int) -> NDArray[np.int64]:
        marked = np.zeros(self.slots + length, np.int64)
        marked[[slot + 1 for slot in slots]] = 1
        before = marked.cumsum()
        counts: NDArray[np.int64] = before[length:] - before[: self.slots]
        return counts


def _narrowed(allowed: NDArray[np.bool_], wanted: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return allowed & wanted if (allowed & wanted).any() else allowed
