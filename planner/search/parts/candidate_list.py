"""A candidate list strategy: each step chooses among a random sample of the neighbourhood."""

import math
from typing import Any

from planner.files.cells import Integer
from planner.files.tables import column
from planner.search.compiled import Struct, inline
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.problem import Problem
from planner.search.core.state import State
from planner.search.parts.penalty_clock import PenaltyClock

MIN_CANDIDATES = 100
MAX_CANDIDATES = 2000
"""A larger sample finds a better move, but leaves time for fewer steps."""


def candidates_column(help: str = "Moves sampled for each step.") -> Any:
    return column("Candidates", Integer(1, 10**6), f"{help} Blank: scaled to the problem.")


def default_candidates(problem: Problem[Any]) -> int:
    return problem.sample_size or min(MAX_CANDIDATES, MIN_CANDIDATES + problem.size)


class CandidateList(Struct):
    """The move that a step has chosen so far, and the moves that the budget still allows.

    No move is stored. The generator's bits stand for one, as they give it again from the same
    state. A step is never split between chunks: moves that are too few for one wait as credit.
    """

    candidates: int
    """Moves sampled for each step."""
    clock: PenaltyClock = PenaltyClock()
    credit: int = 0
    """Moves that have been granted and not yet tried."""
    bits: int = 0
    """The generator's bits before it drew the chosen move."""
    value: float = math.inf
    """What the chosen move was judged at. Infinite while there is none."""

    def __init__(self, *, candidates: int, adapting: bool = True) -> None:
        super().__init__(candidates=candidates, clock=PenaltyClock(running=adapting))

    @inline
    def grant(self, state: State, moves: int) -> None:
        """Add a chunk's moves to the credit. What was left of it comes before them in the count."""
        state.evaluations -= self.credit
        self.credit += moves

    @inline
    def begin(self, state: State) -> bool:
        """Begin a step, if there is credit for one. Says whether there was."""
        if self.credit < self.candidates:
            return False
        self.credit -= self.candidates
        self.value = math.inf
        self.clock.tick(state, self.candidates)
        return True

    @inline
    def choose(self, bits: int, value: float) -> None:
        self.bits = bits
        self.value = value

    def choose_best(self, state: State, rng: Rng) -> None:
        """Sample the candidates, and choose the one of the lowest delta."""
        for _ in range(self.candidates):
            bits = rng.bits
            delta = state.propose(rng, self.value)
            state.drop()
            if delta < self.value:
                self.choose(bits, delta)

    def propose_chosen(self, state: State, rng: Rng) -> bool:
        """Propose the chosen move once more, to be committed. Says whether there is one."""
        if self.value == math.inf:
            return False
        next_bits = rng.bits
        rng.bits = self.bits
        possible = state.propose(rng, math.inf) < math.inf
        state.evaluations -= 1  # It was counted when it was sampled.
        rng.bits = next_bits
        if not possible:
            state.drop()
        return possible

    def commit_chosen(self, state: State, rng: Rng, best: Incumbent) -> bool:
        """Make the chosen move, if there is one. Says whether that gave a new best solution."""
        if not self.propose_chosen(state, rng):
            return False
        state.commit()
        return best.update(state)
