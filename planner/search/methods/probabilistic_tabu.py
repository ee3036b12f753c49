"""Probabilistic tabu search (Glover and Løkketangen, 1996).

The candidates are ranked by their deltas. Going down the list, each is accepted with the same
probability. Chance then does much of what a long tenure would.

The paper ranks the simplex pivots of a zero-one program, and passes over the tabu ones. Here the
candidates are a sample of any problem's moves, and the tabu ones come last.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Number
from planner.files.tables import column
from planner.search.compiled import Floats, Longs, Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import candidates_column
from planner.search.parts.tabu_step import TabuStep, tabu_step, tenure_column

MAX_RANKED = 32
"""Only a very low probability would reach further down, and a longer list is slower to keep."""
TABU_VALUE = 1e30
"""It ranks a tabu move after all others. Infinity would mean no move at all."""


@dataclass(frozen=True)
class Parameters:
    """With a probability of 1, every step takes the best admissible move."""

    probability: float = column(
        "Acceptance probability",
        Number(0.01, 1),
        "Of taking the best candidate that is left.",
        default=0.7,
    )
    tenure: int | None = tenure_column()
    candidates: int | None = candidates_column()


class RankedMoves(Struct):
    """The best `size` candidates of a step, in order. A spare place takes the overflow."""

    bits: Longs
    values: Floats
    probability: float
    size: int = 0
    rank_sum: int = 0
    """Of the moves that were drawn in all steps, where the best has rank 1."""

    def rank_sample(self, state: State, rng: Rng, best: Incumbent, tabu: TabuStep) -> None:
        self.size = 0
        for _ in range(tabu.sample.candidates):
            bits = rng.bits
            delta = state.propose(rng, math.inf)
            if delta < math.inf:
                self.insert(bits, delta if tabu.is_admissible(state, best, delta) else TABU_VALUE)
            state.drop()

    def insert(self, bits: int, value: float) -> None:
        place = self.size
        self.size = min(MAX_RANKED, self.size + 1)
        while place and value < self.values[place - 1]:
            self.bits[place] = self.bits[place - 1]
            self.values[place] = self.values[place - 1]
            place -= 1
        self.bits[place] = bits
        self.values[place] = value

    def draw(self, rng: Rng) -> int:
        """The place of the first move that is accepted, or else of the last."""
        place = 0
        while place + 1 < self.size and rng.unit() > self.probability:
            place += 1
        self.rank_sum += place + 1
        return place


@kernel
def probabilistic_steps(
    state: State, rng: Rng, best: Incumbent, tabu: TabuStep, ranked: RankedMoves, moves: int
) -> None:
    tabu.sample.grant(state, moves)
    while tabu.sample.begin(state):
        ranked.rank_sample(state, rng, best, tabu)
        place = ranked.draw(rng)
        if ranked.size:
            tabu.sample.choose(ranked.bits[place], ranked.values[place])
        if tabu.sample.propose_chosen(state, rng):
            tabu.commit(state, rng, best)
        tabu.memory.next_step()


def probabilistic_tabu_search(search: Search, parameters: Parameters) -> None:
    tabu = tabu_step(search.problem, parameters.tenure, parameters.candidates)
    ranked = RankedMoves(
        bits=np.zeros(MAX_RANKED + 1, np.int64),
        values=np.zeros(MAX_RANKED + 1),
        probability=parameters.probability,
    )
    for moves in search.chunks():
        search.catch_up_if_due()
        probabilistic_steps(search.state, search.rng, search.incumbent, tabu, ranked, moves)
        search.metrics["mean rank taken"] = ranked.rank_sum / max(1, tabu.memory.step)


PROBABILISTIC_TABU = Method(
    "probabilistic-tabu",
    "Tabu search that now and then passes over the best move for the next best.",
    Parameters,
    probabilistic_tabu_search,
)
