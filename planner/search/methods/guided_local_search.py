"""Guided local search (Voudouris and Tsang, 1999).

It descends on the energy plus penalties on components. At a local optimum, the components with the
most cost for each penalty so far get one more, until the search is pushed out.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Number, Whole
from planner.files.tables import column
from planner.search.compiled import kernel
from planner.search.compiled.containers import TABLE_SIZE, Table, empty_table
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import TENTHS, Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import Choice
from planner.search.parts.population import Operators


@dataclass(frozen=True)
class Parameters:
    penalty: float | None = column(
        "Penalty", Number(), "What each costs, in units of cost. Blank: scaled to the problem."
    )
    features: int | None = column(
        "Features", Whole(1, 10**6), "Penalised at a time. Blank: one for each 100 decisions."
    )


@kernel
def guided_moves(
    state: State, rng: Rng, best: Incumbent, pace: Choice, penalties: Table, price: float
) -> int:
    """Returns how many gained."""
    gains = 0
    while pace.begin(state):
        change = state.propose(rng, math.inf)
        if change < math.inf:
            change += price * state.weigh(penalties)
        if change <= TOLERANCE:
            state.commit()
            best.update(state)
            gains += change < -TOLERANCE
        else:
            state.drop()
    return gains


def run_method(search: Search, parameters: Parameters) -> None:
    encoding, size = Operators(search).encoding, search.problem.size
    price = search.problem.typical_delta / 2 if parameters.penalty is None else parameters.penalty
    penalties, pace, many = (
        empty_table(),
        Choice(candidates=1),
        parameters.features or 1 + size // 100,
    )
    spell, given = min(5000, 200 + 5 * size), 0
    for _ in search.rounds():
        gains = 0
        for moves in search.chunks(spell):
            pace.credit = moves
            gains += guided_moves(
                search.state, search.rng, search.incumbent, pace, penalties, price
            )
        if gains <= many:
            parts = encoding.components(search.solution())
            utility = encoding.costs(search.state, parts) / (
                1 + penalties.values[parts % TABLE_SIZE]
            )
            worst = np.lexsort((search.draws.random(len(parts)), -utility))[:many]
            penalties.values[parts[worst] % TABLE_SIZE] += 1
            search.metrics["penalties"] = given = given + len(worst)
        if search.is_due(*TENTHS):
            search.catch_up()


GUIDED = Method(
    "guided",
    "Guided local search: when stuck, it puts a penalty on the costliest parts of the solution.",
    Parameters,
    run_method,
    needs_components=True,
)
