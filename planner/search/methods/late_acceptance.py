"""Late acceptance (Burke and Bykov, 2017).

A move is taken if it leaves the energy no higher than it is now, or than it was some moves ago.
"""

from dataclasses import dataclass

import numpy as np

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.compiled import Floats, Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import Choice
from planner.search.parts.metropolis import SHARING_POINTS

SETTLING = 100
"""It settles after about this many moves for each decision and each place in the history."""


@dataclass(frozen=True)
class Parameters:
    history: int | None = column(
        "History", Whole(1, 10**7), "How many moves it looks back. Blank: scaled to the budget."
    )


class Past(Struct):
    energies: Floats
    pace: Choice
    energy: float = 0.0
    at: int = 0


@kernel
def accept(state: State, rng: Rng, best: Incumbent, past: Past, moves: int) -> None:
    past.pace.grant(state, moves)
    while past.pace.begin(state):
        limit = max(past.energies[past.at] - past.energy, 0.0) + TOLERANCE
        change = state.propose(rng, limit)
        if change <= limit:
            state.commit()
            best.update(state)
            past.energy += change
        else:
            state.drop()
        past.energies[past.at] = past.energy
        past.at = (past.at + 1) % len(past.energies)


def _past(length: int, slack: float) -> Past:
    return Past(energies=np.full(length, slack), pace=Choice(candidates=1))


def run_method(search: Search, parameters: Parameters) -> None:
    """With no history given, the first fiftieth of the budget is a descent that gauges the pace."""
    past, size = _past(parameters.history or 1, 0), max(1, search.problem.size)
    for moves in search.chunks():
        if not parameters.history and search.is_due(0.02):
            length = min(10**6, 2 + int(search.iterations / search.progress / (SETTLING * size)))
            past = _past(length, search.problem.typical_delta * size**0.5 * min(10, length**0.5))
        if search.is_due(*SHARING_POINTS):
            search.catch_up()
        accept(search.state, search.rng, search.incumbent, past, moves)
        search.metrics["allowance"] = float((past.energies - past.energy).clip(0).mean())


LATE_ACCEPTANCE = Method(
    "late-acceptance",
    "Takes a move that is no worse than things were a while ago.",
    Parameters,
    run_method,
)
