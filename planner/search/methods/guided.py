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
from planner.search.containers import TABLE_SIZE, Table, empty_table
from planner.search.methods.breeding import Nursery
from planner.search.methods.choosing import Choice
from planner.search.protocols import Method
from planner.search.record import Record
from planner.search.rng import Rng
from planner.search.score import TOLERANCE
from planner.search.state import State
from planner.search.walk import TENTHS, Walk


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
    state: State, rng: Rng, best: Record, pace: Choice, penalties: Table, price: float
) -> int:
    """Returns how many gained."""
    gains = 0
    while pace.begin(state):
        change = state.propose(rng, math.inf)
        if change < math.inf:
            change += price * state.weigh(penalties)
        if change <= TOLERANCE:
            state.commit()
            best.note(state)
            gains += change < -TOLERANCE
        else:
            state.drop()
    return gains


def search(walk: Walk, parameters: Parameters) -> None:
    genome, size = Nursery(walk).genome, walk.problem.size
    price = walk.problem.grain / 2 if parameters.penalty is None else parameters.penalty
    penalties, pace, many = (
        empty_table(),
        Choice(candidates=1),
        parameters.features or 1 + size // 100,
    )
    spell, given = min(5000, 200 + 5 * size), 0
    for _ in walk.rounds():
        gains = 0
        for moves in walk.chunks(spell):
            pace.credit = moves
            gains += guided_moves(walk.state, walk.rng, walk.record, pace, penalties, price)
        if gains <= many:
            parts = genome.components(walk.solution())
            utility = genome.costs(walk, parts) / (1 + penalties.values[parts % TABLE_SIZE])
            worst = np.lexsort((walk.draws.random(len(parts)), -utility))[:many]
            penalties.values[parts[worst] % TABLE_SIZE] += 1
            walk.gauges["penalties"] = given = given + len(worst)
        if walk.is_due(*TENTHS):
            walk.catch_up()


GUIDED = Method(
    "guided",
    "Guided local search: when stuck, it puts a penalty on the costliest parts of the solution.",
    Parameters,
    search,
    needs_components=True,
)
