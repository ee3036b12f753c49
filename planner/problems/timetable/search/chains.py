"""Chains of moves: one lesson moves, then one that it disturbs, until nothing new is broken."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planner.problems.timetable.search.board import NOWHERE
from planner.problems.timetable.search.problem import TimetableProblem
from planner.problems.timetable.search.state import TimetableState
from planner.search.compiled import Flags, Floats2, Ints, Struct, kernel
from planner.search.compiled.rng import Rng, seeded
from planner.search.core.incumbent import Incumbent, copy_out, restore

WIDEST = 40
"""The most moves that are followed up from one position."""


class Chain(NamedTuple):
    cost: float
    units: tuple[int, ...]
    solution: Ints


class Shifter(Struct):
    state: TimetableState
    rng: Rng
    cheapest: Ints
    """Choices that leave every room open."""
    kept: Ints
    excused: Flags
    """By fault: whether it was broken before the chain began."""

    def shift(self, unit: int, start: int, choices: Ints) -> None:
        state = self.state
        state.move.put(unit, start, choices, self.rng)
        state.ledger.change(state.move, np.inf)
        state.commit()

    def open_fault(self) -> int:
        """A must that the chain has broken: a clash if there is one."""
        broken, fault = self.state.ledger.broken, NOWHERE
        for k in range(broken.size):
            if not self.excused[broken.items[k]]:
                fault = max(fault, broken.items[k])
        return fault


@kernel
def _shift(shifter: Shifter, unit: int, start: int, choices: Ints) -> int:
    shifter.shift(unit, start, choices)
    return shifter.open_fault()


@kernel
def _try_all(shifter: Shifter, unit: int, scores: Floats2) -> None:
    """For each start of the unit: the violation, the objective, and the fault that is left."""
    board, state = shifter.state.board, shifter.state
    layout, home = board.layout, state.move.start_of(unit)
    for m in layout.members.span(unit):
        shifter.kept[layout.members.items[m]] = board.choice[layout.members.items[m]]
    for k in layout.starts.span(unit):
        start = layout.starts.items[k]
        shifter.shift(unit, start, shifter.cheapest)
        scores[start, 0], scores[start, 1] = state.violation, state.objective
        scores[start, 2] = shifter.open_fault()
        shifter.shift(unit, home, shifter.kept)


class Chains:
    """Shorter chains are found first, and moves that break little are followed up first."""

    def __init__(self, problem: TimetableProblem, solution: Ints) -> None:
        self._problem, self._layout, self._solution = problem, problem.layout, solution
        self._state = state = problem.new_state()
        restore(state, Incumbent(solution=solution), Incumbent(solution=solution.copy()), seeded(0))
        self._shifter = Shifter(
            state=state,
            rng=seeded(0),
            cheapest=np.full(len(state.board.start), NOWHERE, np.int32),
            kept=state.board.choice.copy(),
            excused=(state.ledger.broken.position >= 0).astype(np.uint8),
        )
        self._violation, self._until = state.violation, 0.0

    def of(self, unit: int, target: int | None, longest: int, seconds: float) -> Iterator[Chain]:
        """Chains that begin by moving the unit, to `target` if that is given."""
        self._until = time.perf_counter() + seconds
        for fault in np.flatnonzero(self._shifter.excused).tolist():
            if fault >= len(self._problem.terms) and unit in self._culprits(fault):
                self._shifter.excused[fault] = False
        home = self._solution[self._layout.members.items[self._layout.members.first[unit]]]
        starts = [s for s in range(len(self._layout.day_of)) if s != home and target in (None, s)]
        for length in range(1, longest + 1):
            yield from self._grown((), [unit], length, starts)

    def _grown(
        self, chain: tuple[int, ...], units: Sequence[int], left: int, starts: Sequence[int] = ()
    ) -> Iterator[Chain]:
        """The chains of exactly `left` more moves."""
        shifter, board, moves = self._shifter, self._state.board, []
        for unit in units:
            scores = np.full((len(self._layout.day_of), 3), np.inf)
            _try_all(shifter, unit, scores)
            done = (scores[:, 2] == NOWHERE) & (scores[:, 0] <= self._violation)
            wanted = done if left == 1 else np.isfinite(scores[:, 2]) & (scores[:, 2] != NOWHERE)
            for start in np.flatnonzero(wanted).tolist():
                if chain or start in starts:
                    moves.append((*scores[start, :2].tolist(), unit, start))
        choices = board.choice.copy()
        for _, cost, unit, start in sorted(moves)[
            : WIDEST >> max(0, len(chain) - 1) if chain else None
        ]:
            if time.perf_counter() > self._until:
                return
            home = int(board.start[self._layout.members.items[self._layout.members.first[unit]]])
            fault = _shift(shifter, unit, start, shifter.cheapest)
            if left == 1:
                copy_out(self._state, solution := self._solution.copy())
                yield Chain(cost, (*chain, unit), solution)
            elif fault != NOWHERE:
                others = sorted(self._culprits(fault) - {*chain, unit})
                yield from self._grown((*chain, unit), others, left - 1)
            _shift(shifter, unit, home, choices)

    def _culprits(self, fault: int) -> set[int]:
        layout, board, terms = self._layout, self._state.board, self._problem.terms
        if fault < len(terms):
            return {int(layout.unit_of[lesson.index]) for lesson in terms[fault].lessons}
        resource, slot = divmod(fault - len(terms), len(layout.day_of))
        users = layout.users.items[slice(*layout.users.first[resource : resource + 2])]
        there = (board.start[users] <= slot) & (slot < board.start[users] + layout.length[users])
        if resource >= layout.first_room:
            there &= layout.rooms.items[board.choice[users]] == resource
        return set(layout.unit_of[users[there]].tolist())


def rehearse(problem: TimetableProblem) -> None:
    chains = Chains(problem, problem.encode(()))
    list(chains.of(0, None, 2, seconds=np.inf))
