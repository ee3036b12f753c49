"""A timetable as the starts of its units. Rooms are chosen anew each time."""

import numpy as np

from planner.problems.timetable.search.board import NOWHERE, Board, Layout
from planner.problems.timetable.search.state import TimetableState
from planner.search.compiled import Floats, Ints, Longs, kernel
from planner.search.core.encoding import Encoding


@kernel
def _place(layout: Layout, ranked: Longs, starts: Ints) -> None:
    """Each unit gets the first of its starts at which none of its people is busy."""
    slots = len(layout.day_of)
    busy = np.zeros((layout.first_room, slots), np.bool_)
    for component in ranked:
        unit, start = component // slots, component % slots
        free = starts[layout.members.head(unit)] == NOWHERE
        for booking in (False, True):
            for m in layout.members.span(unit):
                if not free:
                    break
                lesson = layout.members.items[m]
                starts[lesson] = start if booking else NOWHERE
                for k in layout.people.span(lesson):
                    for slot in range(start, start + layout.length[lesson]):
                        free &= booking or not busy[layout.people.items[k], slot]
                        busy[layout.people.items[k], slot] |= booking


@kernel
def _clashes(board: Board, found: Floats) -> None:
    layout = board.layout
    for lesson in range(len(board.start)):
        for slot in range(board.start[lesson], board.start[lesson] + layout.length[lesson]):
            for k in layout.people.span(lesson):
                found[layout.unit_of[lesson]] += board.excess(layout.people.items[k], slot)


class Starts(Encoding[TimetableState]):
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._heads = layout.members.items[layout.members.first[:-1]]
        self.candidates = np.flatnonzero(layout.allowed)
        # Units with few starts come early in a draw, as they do when they are placed greedily.
        scarcity = (1 / layout.allowed.sum(axis=1, keepdims=True).clip(1)) ** 0.5
        self.appeal = (scarcity / (1 + layout.start_cost)).ravel()[self.candidates]

    def components(self, solution: Ints) -> Longs:
        return np.asarray(
            np.arange(len(self._heads)) * len(self._layout.day_of) + solution[self._heads]
        )

    def assembled(self, ranked: Longs) -> Ints:
        solution = np.full(2 * len(self._layout.length), NOWHERE, np.int32)
        _place(self._layout, np.ascontiguousarray(ranked), solution)
        return solution

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Some of one person's lessons and some of anybody's. The rest keep their rooms."""
        layout, partial = self._layout, solution.copy()
        person = draws.integers(max(1, len(layout.users.first) - 1))
        own = layout.users.items[slice(*layout.users.first[person : person + 2])]
        lessons = np.append(
            draws.permutation(own)[:count],
            draws.integers(len(layout.length), size=count),
        )
        partial[: len(layout.length)][np.isin(layout.unit_of, layout.unit_of[lessons[:count]])] = (
            NOWHERE
        )
        return partial

    def costs(self, state: TimetableState, components: Longs) -> Floats:
        found = 0.1 + self._layout.start_cost.ravel()[components]
        _clashes(state.board, found)
        return found
