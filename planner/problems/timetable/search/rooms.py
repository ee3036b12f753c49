"""The rooms that each lesson can have.

A lesson that can be in a virtual room has a *deputy* for each set: a lesson with no people, in the
same unit, that holds one real room. Each of its choices goes with one choice of its principal.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.rules.registry import SIZE_FAMILIES
from planner.problems.timetable.school.demands import Demand, Demands, RoomDemands


class RoomChoice(NamedTuple):
    """A room that a lesson can have, or blank for none, and what soft constraints charge for it."""

    room: str
    cost: float = 0.0
    goes_with: int = 0
    """For a deputy: a place among its principal's choices."""


class RoomDomains:
    """Every lesson has a choice. If hard constraints leave none, it gets the least violating."""

    def __init__(self, demands: Demands) -> None:
        self._demands = demands
        self._rooms = demands.week.rooms
        self.lessons = list(demands.week.lessons)
        """The week's, and then the deputies."""
        self.choices: list[list[RoomChoice]] = []
        """By lesson, the cheapest first."""
        self.deputies: dict[Lesson, list[Lesson]] = {}
        self.unavoidable = 0
        scored: dict[object, tuple[int, list[RoomChoice]]] = {}
        for lesson in self.lessons:
            rules = demands.for_rooms[lesson]
            alike = (
                lesson.size,
                *(id(demand.rule) for demand in rules.preferred + rules.home + rules.fitting),
            )
            if alike not in scored:
                scored[alike] = self._best(lesson, rules)
            violation, choices = scored[alike]
            self.unavoidable += violation
            self.choices.append(choices)
        if any(room.virtual for room in self._rooms.values()):
            for lesson in demands.week.lessons:
                self._add_deputies(lesson)

    def _best(self, lesson: Lesson, rules: RoomDemands) -> tuple[int, list[RoomChoice]]:
        """The least violation that any room has, and the rooms that have no more."""
        preferred = _named(rules.preferred)
        home = _named(rules.home)
        needs_room = any(demand.rule.must for demand in rules.preferred)
        pinned = _named(demand for demand in rules.preferred if demand.origin.table == "pins")
        scored: dict[str, tuple[int, float]] = {}
        for room in pinned or [*preferred, *home, ""]:
            unmet = [demand for demand in rules.preferred if not self._meets(room, demand)]
            if not needs_room and room not in preferred:
                away = (demand for demand in rules.home if room not in demand.rule.rooms)
                unmet += [demand for demand in away if demand.rule.must or room not in home]
            amounts = [*((demand, 1) for demand in unmet), *self._misfits(lesson, rules, room)]
            scored[room] = (
                sum(amount for demand, amount in amounts if not demand or demand.rule.must),
                sum(amount * demand.price for demand, amount in amounts if demand),
            )
        least = min(violation for violation, _ in scored.values())
        in_order = sorted(scored.items(), key=lambda item: item[1])
        return least, [
            RoomChoice(room, cost) for room, (violation, cost) in in_order if violation == least
        ]

    def _meets(self, room: str, demand: Demand) -> bool:
        real = set(demand.rule.real_rooms)
        return room in demand.rule.rooms and not (
            real and any(map(real.isdisjoint, self._rooms[room].virtual))
        )

    def _misfits(
        self, lesson: Lesson, rules: RoomDemands, room: str
    ) -> Iterator[tuple[Demand | None, int]]:
        """None stands for the usual hard constraint on seats."""
        if not room or (seats := self._rooms[room].capacity) is None:
            return
        if all(demand.rule.family != "seats" for demand in rules.fitting):
            yield None, lesson.size > seats
        for demand in rules.fitting:
            family = SIZE_FAMILIES[demand.rule.family]
            yield demand, family.measure_room(demand.rule.limit or 0, lesson.size, seats)

    def _add_deputies(self, lesson: Lesson) -> None:
        sets = [self._sets(lesson, each.room) for each in self.choices[lesson.index]]
        for k in range(max(map(len, sets))):
            self.lessons.append(replace(lesson, index=len(self.lessons), people=()))
            self.deputies.setdefault(lesson, []).append(self.lessons[-1])
            options = (each[k] if k < len(each) else [""] for each in sets)
            self.choices.append(
                [
                    RoomChoice(room, 0, place)
                    for place, rooms in enumerate(options)
                    for room in rooms
                ]
            )

    def _sets(self, lesson: Lesson, room: str) -> list[list[str]]:
        sets = [list(each) for each in self._rooms[room].virtual] if room else []
        for rule in (demand.rule for demand in self._demands.for_rooms[lesson].preferred):
            if rule.real_rooms and room in rule.rooms:
                sets = [[r for r in each if r in rule.real_rooms] or each for each in sets]
        return sets


def _named(demands: Iterable[Demand]) -> dict[str, None]:
    return dict.fromkeys(room for demand in demands for room in demand.rule.rooms)
