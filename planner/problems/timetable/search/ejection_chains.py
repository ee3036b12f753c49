"""Ejection chains: one unit moves, then one that it disturbs, until nothing new is violated."""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planner.problems.timetable.entities.lessons import indices
from planner.problems.timetable.rules.base.measuring import NOWHERE
from planner.problems.timetable.search.problem import TimetableProblem
from planner.problems.timetable.search.state import TimetableState
from planner.search.compiled import Flags, Floats, Ints, Struct, kernel
from planner.search.compiled.rng import Rng, seeded
from planner.search.core.incumbent import Incumbent, copy_out, restore

MAX_BRANCHES = 40
"""The most second moves that are followed up. It halves with each further move of a chain."""


class EjectionChain(NamedTuple):
    """The units in the order in which they move, and the solution and objective that result."""

    cost: float
    units: tuple[int, ...]
    solution: Ints


class _Step(NamedTuple):
    """A move of one unit, with the score after it. Steps sort from the best to the worst."""

    violation: float
    objective: float
    unit: int
    start: int


class _Shifter(Struct):
    """Moves one unit at a time, and tells which violations are the chain's own doing."""

    state: TimetableState
    rng: Rng
    open_choices: Ints
    """Choices that leave every room open."""
    kept_choices: Ints
    excused: Flags
    """By constraint: whether it was violated before the chain began."""
    violation_at: Floats
    """By start, as are the next two: what `_try_starts` found there."""
    objective_at: Floats
    violated_at: Ints

    def shift(self, unit: int, start: int, choices: Ints) -> int:
        """Returns a constraint that the chain has violated, by preference a clash, or NOWHERE."""
        state = self.state
        state.move.put(unit, start, choices, self.rng)
        state.penalties.change(state.move, np.inf)
        state.commit()
        violated = state.penalties.violated
        last = NOWHERE
        for k in range(violated.size):
            if not self.excused[violated.items[k]]:
                last = max(last, violated.items[k])
        return last


@kernel
def _shift(shifter: _Shifter, unit: int, start: int, choices: Ints) -> int:
    return shifter.shift(unit, start, choices)


@kernel
def _try_starts(shifter: _Shifter, unit: int) -> None:
    state = shifter.state
    instance = state.board.instance
    home = state.move.start_of(unit)
    for member in instance.members.span(unit):
        lesson = instance.members.items[member]
        shifter.kept_choices[lesson] = state.board.choice[lesson]
    for k in instance.starts.span(unit):
        start = instance.starts.items[k]
        shifter.violated_at[start] = shifter.shift(unit, start, shifter.open_choices)
        shifter.violation_at[start] = state.violation
        shifter.objective_at[start] = state.objective
        shifter.shift(unit, home, shifter.kept_choices)


class EjectionChains:
    """Finds them by iterative deepening, and follows up the least violating moves first."""

    def __init__(self, problem: TimetableProblem, solution: Ints) -> None:
        self._terms = problem.terms
        self._instance = problem.instance
        self._solution = solution
        self._state = state = problem.new_state()
        restore(state, Incumbent(solution=solution), Incumbent(solution=solution.copy()), seeded(0))
        slots = len(self._instance.day_of)
        self._shifter = _Shifter(
            state=state,
            rng=seeded(0),
            open_choices=np.full(len(state.board.start), NOWHERE, np.int32),
            kept_choices=state.board.choice.copy(),
            excused=(state.penalties.violated.position >= 0).astype(np.uint8),
            violation_at=np.zeros(slots),
            objective_at=np.zeros(slots),
            violated_at=np.zeros(slots, np.int32),
        )
        self._first_violation = state.violation
        self._deadline = 0.0

    def of(
        self, unit: int, target: int | None, max_length: int, seconds: float
    ) -> Iterator[EjectionChain]:
        """Chains that begin by moving the unit, to `target` if that is given."""
        self._deadline = time.perf_counter() + seconds
        for constraint in np.flatnonzero(self._shifter.excused).tolist():
            if constraint >= len(self._terms) and unit in self._culprits(constraint):
                self._shifter.excused[constraint] = False
        home = self._solution[self._head(unit)]
        for length in range(1, max_length + 1):
            steps = self._steps([unit], is_last=length == 1)
            firsts = [step for step in steps if step.start != home and target in (None, step.start)]
            yield from self._extended((), firsts, length)

    def _steps(self, units: Sequence[int], is_last: bool) -> list[_Step]:
        """The best first. A last step leaves nothing newly violated, and any other something."""
        shifter = self._shifter
        steps = []
        for unit in units:
            _try_starts(shifter, unit)
            closes = shifter.violated_at == NOWHERE
            wanted = (
                closes & (shifter.violation_at <= self._first_violation) if is_last else ~closes
            )
            steps += [
                _Step(shifter.violation_at[start], float(shifter.objective_at[start]), unit, start)
                for start in np.flatnonzero(wanted & (self._instance.allowed[unit] > 0)).tolist()
            ]
        return sorted(steps)

    def _extended(
        self, chain: tuple[int, ...], steps: Sequence[_Step], left: int
    ) -> Iterator[EjectionChain]:
        """The chains of exactly `left` more moves, of which the first is one of `steps`."""
        board = self._state.board
        choices = board.choice.copy()
        for step in steps:
            if time.perf_counter() > self._deadline:
                return
            longer = (*chain, step.unit)
            home = int(board.start[self._head(step.unit)])
            violated = _shift(self._shifter, step.unit, step.start, self._shifter.open_choices)
            if left == 1:
                copy_out(self._state, solution := self._solution.copy())
                yield EjectionChain(step.objective, longer, solution)
            elif violated != NOWHERE:
                ejected = sorted(self._culprits(violated).difference(longer))
                following = self._steps(ejected, is_last=left == 2)[: MAX_BRANCHES >> len(chain)]
                yield from self._extended(longer, following, left - 1)
            _shift(self._shifter, step.unit, home, choices)

    def _head(self, unit: int) -> int:
        members = self._instance.members
        return int(members.items[members.first[unit]])

    def _culprits(self, constraint: int) -> set[int]:
        """The units that have a part in a violated term or cell."""
        instance = self._instance
        board = self._state.board
        if constraint < len(self._terms):
            return set(instance.unit_of[indices(self._terms[constraint].lessons)].tolist())
        resource, slot = divmod(constraint - len(self._terms), len(instance.day_of))
        users = instance.users.items[slice(*instance.users.first[resource : resource + 2])]
        there = (board.start[users] <= slot) & (slot < board.start[users] + instance.length[users])
        if resource >= instance.first_room:
            there &= instance.rooms.items[board.choice[users]] == resource
        return set(instance.unit_of[users[there]].tolist())


def rehearse(problem: TimetableProblem) -> None:
    chains = EjectionChains(problem, problem.encode(()))
    list(chains.of(0, None, 2, seconds=np.inf))
