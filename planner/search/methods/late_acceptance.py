"""Late acceptance (Burke and Bykov, 2017).

A move is taken if it leaves the energy no higher than it is now, or than it was some moves ago.
"""

from dataclasses import dataclass

import numpy as np

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.compiled import Floats, Struct, kernel
from planner.search.methods.annealing import TRADES
from planner.search.methods.choosing import Choice
from planner.search.protocols import Method
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.score import TOLERANCE
from planner.search.state import State
from planner.search.walk import Walk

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
def accept(state: State, rng: Rng, best: Record, past: Past, moves: int) -> None:
    past.pace.grant(state, moves)
    while past.pace.begin(state):
        limit = max(past.energies[past.at] - past.energy, 0.0) + TOLERANCE
        change = state.propose(rng, limit)
        if change <= limit:
            state.commit()
            best.note(state)
            past.energy += change
        else:
            state.drop()
        past.energies[past.at] = past.energy
        past.at = (past.at + 1) % len(past.energies)


def _past(length: int, slack: float) -> Past:
    return Past(energies=np.full(length, slack), pace=Choice(candidates=1))


def search(walk: Walk, parameters: Parameters) -> None:
    """With no history given, the first fiftieth of the budget is a descent that gauges the pace."""
    past, size = _past(parameters.history or 1, 0), max(1, walk.problem.size)
    for moves in walk.chunks():
        if not parameters.history and walk.is_due(0.02):
            length = min(10**6, 2 + int(walk.iterations / walk.spent / (SETTLING * size)))
            past = _past(length, walk.problem.grain * size**0.5 * min(10, length**0.5))
        if walk.is_due(*TRADES):
            walk.catch_up()
        accept(walk.state, walk.rng, walk.record, past, moves)
        walk.gauges["allowance"] = float((past.energies - past.energy).clip(0).mean())


LATE_ACCEPTANCE = Method(
    "late-acceptance",
    "Takes a move that is no worse than things were a while ago.",
    Parameters,
    search,
)
