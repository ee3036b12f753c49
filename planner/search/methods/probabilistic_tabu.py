"""Probabilistic tabu search (Glover and Løkketangen, 1996).

The candidates are ranked, with the tabu ones last. Going down the list, each is taken with the
same probability. Chance then does much of what a long tenure would.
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
from planner.search.core.search import TENTHS, Search
from planner.search.core.state import State
from planner.search.methods.tabu_search import Memory, candidates_column, memory_for, tenure_column

RANKED = 32
TABU_CHARGE = 1e30


@dataclass(frozen=True)
class Parameters:
    probability: float = column(
        "Probability", Number(0.01, 1), "Of taking the best candidate that is left.", default=0.7
    )
    tenure: int | None = tenure_column()
    candidates: int | None = candidates_column()


class Ranking(Struct):
    bits: Longs
    values: Floats
    probability: float
    size: int = 0
    ranks_taken: int = 0

    def add(self, bits: int, value: float) -> None:
        at = self.size
        self.size = min(RANKED, self.size + 1)
        while at and value < self.values[at - 1]:
            self.bits[at], self.values[at] = self.bits[at - 1], self.values[at - 1]
            at -= 1
        self.bits[at], self.values[at] = bits, value


@kernel
def ranked_steps(
    state: State, rng: Rng, best: Incumbent, memory: Memory, ranking: Ranking, moves: int
) -> None:
    choice = memory.choice
    choice.grant(state, moves)
    while choice.begin(state):
        ranking.size, rank = 0, 0
        for _ in range(choice.candidates):
            bits = rng.bits
            change = state.propose(rng, math.inf)
            if change < math.inf:
                ranking.add(bits, TABU_CHARGE if memory.forbids(state, best, change) else change)
            state.drop()
        while rank + 1 < ranking.size and rng.unit() > ranking.probability:
            rank += 1
        if ranking.size:
            choice.bits, choice.value = ranking.bits[rank], ranking.values[rank]
        if choice.again(state, rng):
            memory.commit(state, rng, best)
        memory.step, ranking.ranks_taken = memory.step + 1, ranking.ranks_taken + rank + 1


def run_method(search: Search, parameters: Parameters) -> None:
    memory = memory_for(search, parameters.tenure, parameters.candidates)
    ranking = Ranking(
        bits=np.zeros(RANKED + 1, np.int64),
        values=np.zeros(RANKED + 1),
        probability=parameters.probability,
    )
    for moves in search.chunks():
        if search.is_due(*TENTHS):
            search.catch_up()
        ranked_steps(search.state, search.rng, search.incumbent, memory, ranking, moves)
        search.metrics["mean rank taken"] = ranking.ranks_taken / max(1, memory.step)


PROBABILISTIC_TABU = Method(
    "probabilistic-tabu",
    "Tabu search that now and then passes over the best move for the next best.",
    Parameters,
    run_method,
)
