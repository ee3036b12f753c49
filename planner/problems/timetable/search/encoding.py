"""A timetable as the starts of its units. Rooms are chosen anew each time."""

import numpy as np

from planner.problems.timetable.rules.base.measuring import NOWHERE
from planner.problems.timetable.search.board import Board
from planner.problems.timetable.search.instance import Instance
from planner.problems.timetable.search.state import TimetableState
from planner.search.compiled import Floats, Ints, Longs, kernel
from planner.search.core.encoding import Encoding

BASE_COST = 0.1
"""What any component is blamed for, so that none is safe from guided local search."""


@kernel
def _place(instance: Instance, ranked: Longs, starts: Ints) -> None:
    """Each unit gets the first of its starts at which none of its people is busy."""
    slots = len(instance.day_of)
    busy = np.zeros((instance.first_room, slots), np.bool_)
    for component in ranked:
        unit = component // slots
        start = component % slots
        free = starts[instance.members.head(unit)] == NOWHERE
        for booking in (False, True):
            for member in instance.members.span(unit):
                if not free:
                    break
                lesson = instance.members.items[member]
                starts[lesson] = start if booking else NOWHERE
                for k in instance.people.span(lesson):
                    for slot in range(start, start + instance.length[lesson]):
                        free &= booking or not busy[instance.people.items[k], slot]
                        busy[instance.people.items[k], slot] |= booking


@kernel
def _add_clashes(board: Board, costs: Floats) -> None:
    instance = board.instance
    for lesson in range(len(board.start)):
        for slot in range(board.start[lesson], board.start[lesson] + instance.length[lesson]):
            for k in instance.people.span(lesson):
                costs[instance.unit_of[lesson]] += board.excess(instance.people.items[k], slot)


class StartEncoding(Encoding[TimetableState]):
    """A component is a unit at a start: the unit times the number of slots, plus the slot."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._heads = instance.members.items[instance.members.first[:-1]]
        self.candidates = np.flatnonzero(instance.allowed)
        # Units with few starts come early in a draw, as they do when they are placed greedily.
        scarcity = (1 / instance.allowed.sum(axis=1, keepdims=True).clip(1)) ** 0.5
        self.appeal = (scarcity / (1 + instance.start_cost)).ravel()[self.candidates]

    def components(self, solution: Ints) -> Longs:
        return np.asarray(
            np.arange(len(self._heads)) * len(self._instance.day_of) + solution[self._heads]
        )

    def assembled(self, ranked: Longs) -> Ints:
        solution = np.full(2 * len(self._instance.length), NOWHERE, np.int32)
        _place(self._instance, np.ascontiguousarray(ranked), solution)
        return solution

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Some of one person's lessons and some of anybody's. The rest keep their rooms."""
        instance = self._instance
        partial = solution.copy()
        person = draws.integers(max(1, len(instance.users.first) - 1))
        own = instance.users.items[slice(*instance.users.first[person : person + 2])]
        lessons = np.append(
            draws.permutation(own)[:count],
            draws.integers(len(instance.length), size=count),
        )
        removed = np.isin(instance.unit_of, instance.unit_of[lessons[:count]])
        partial[: len(instance.length)][removed] = NOWHERE
        return partial

    def costs(self, state: TimetableState, components: Longs) -> Floats:
        costs = BASE_COST + self._instance.start_cost.ravel()[components]
        _add_clashes(state.board, costs)
        return costs
