"""Choosing the best of a sample of moves. The generator's bits stand for a move."""

import math

from planner.search.compiled import Struct, inline
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.search import Search
from planner.search.core.state import State

MIN_CANDIDATES = 100
MAX_CANDIDATES = 2000
"""A larger sample finds a better move, but leaves time for fewer steps."""
ADAPT_EVERY = 2000
"""Moves between two adaptations of the penalties."""


class Choice(Struct):
    candidates: int
    adapting: bool = True
    credit: int = 0
    """Moves that have been granted and not yet tried."""
    tried: int = 0
    bits: int = 0
    value: float = math.inf

    @inline
    def grant(self, state: State, moves: int) -> None:
        """Add a chunk's moves to the credit. What was left of it comes before them in the count."""
        state.evaluations -= self.credit
        self.credit += moves

    @inline
    def begin(self, state: State) -> bool:
        """Says whether there is credit for another step."""
        if self.credit < self.candidates:
            return False
        self.credit, self.tried = self.credit - self.candidates, self.tried + self.candidates
        self.value = math.inf
        if self.adapting and self.tried >= ADAPT_EVERY:
            self.tried = 0
            state.adapt()
        return True

    def sample(self, state: State, rng: Rng) -> None:
        """Choose by the change in energy alone."""
        for _ in range(self.candidates):
            bits = rng.bits
            change = state.propose(rng, self.value)
            state.drop()
            if change < self.value:
                self.bits, self.value = bits, change

    def again(self, state: State, rng: Rng) -> bool:
        """Propose the chosen move once more, to be committed. Says whether there is one."""
        if self.value == math.inf:
            return False
        bits, rng.bits = rng.bits, self.bits
        possible = state.propose(rng, math.inf) < math.inf
        state.evaluations -= 1  # It was counted when it was sampled.
        rng.bits = bits
        if not possible:
            state.drop()
        return possible

    def make(self, state: State, rng: Rng, best: Incumbent) -> bool:
        """Says whether that gave a new best solution."""
        if not self.again(state, rng):
            return False
        state.commit()
        return best.update(state)


def choice_for(search: Search, candidates: int | None) -> Choice:
    problem = search.problem
    usual = problem.sample_size or min(MAX_CANDIDATES, MIN_CANDIDATES + problem.size)
    return Choice(candidates=candidates or usual)
