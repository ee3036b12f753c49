"""Guided local search (Voudouris and Tsang, 1999).

It descends on the energy plus penalties on components. At a local optimum, the components with the
most cost for each penalty so far get one more, until the search is pushed out.

The paper scans its neighbourhoods, and penalises only the features of the highest utility. Here
moves are sampled, a spell with few gains counts as a local optimum, and a large problem has several
features penalised at a time.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.search.compiled import kernel
from planner.search.compiled.containers import TABLE_SIZE, Table, empty_table
from planner.search.compiled.rng import Rng
from planner.search.core.encoding import Encoding
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import TENTHS, Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import CandidateList
from planner.search.parts.population import Operators

DECISIONS_PER_FEATURE = 100
"""With one feature at a time, a large problem would be stuck for most of its budget."""
MIN_SPELL = 200
SPELL_PER_DECISION = 5
MAX_SPELL = 5000
"""Moves between two penalties. A longer spell is surer of a local optimum, but slower."""


@dataclass(frozen=True)
class Parameters:
    """`penalty` is the paper's lambda, and a feature is a component."""

    penalty: float | None = column(
        "Penalty", Number(), "What each costs, in units of cost. Blank: scaled to the problem."
    )
    features: int | None = column(
        "Features",
        Integer(1, 10**6),
        f"Penalised at a time. Blank: one for each {DECISIONS_PER_FEATURE} decisions.",
    )


@kernel
def guided_moves(
    state: State, rng: Rng, best: Incumbent, pace: CandidateList, penalties: Table, weight: float
) -> int:
    """Descend on the augmented cost while `pace` has credit. Returns how many moves gained."""
    gains = 0
    while pace.begin(state):
        change = state.propose(rng, math.inf)
        if change < math.inf:
            change += weight * state.weigh(penalties)
        if change <= TOLERANCE:
            state.commit()
            best.update(state)
            gains += change < -TOLERANCE
        else:
            state.drop()
    return gains


def guide(search: Search, parameters: Parameters) -> None:
    """Descend for a spell, and penalise some features if it gained little."""
    encoding = Operators(search).encoding
    problem = search.problem
    weight = problem.typical_delta / 2 if parameters.penalty is None else parameters.penalty
    features = parameters.features or 1 + problem.size // DECISIONS_PER_FEATURE
    spell = min(MAX_SPELL, MIN_SPELL + SPELL_PER_DECISION * problem.size)
    penalties = empty_table()
    pace = CandidateList(candidates=1)
    penalised = 0
    for _ in search.rounds():
        gains = 0
        for moves in search.chunks(spell):
            pace.credit = moves
            gains += guided_moves(
                search.state, search.rng, search.incumbent, pace, penalties, weight
            )
        # Each feature that was last penalised may account for one gain.
        if gains <= features:
            penalised += _penalise(search, encoding, penalties, features)
            search.metrics["penalties"] = penalised
        if search.is_due(*TENTHS):
            search.catch_up()


def _penalise(search: Search, encoding: Encoding, penalties: Table, count: int) -> int:
    """Add one to the features of the highest utility, cost / (1 + penalty). Returns how many."""
    features = encoding.components(search.solution())
    slots = features % TABLE_SIZE
    utility = encoding.costs(search.state, features) / (1 + penalties.values[slots])
    ties = search.draws.random(len(features))
    chosen = np.lexsort((ties, -utility))[:count]
    penalties.values[slots[chosen]] += 1
    return len(chosen)


GUIDED = Method(
    "guided",
    "Guided local search: when stuck, it puts a penalty on the costliest parts of the solution.",
    Parameters,
    guide,
    needs_components=True,
)
