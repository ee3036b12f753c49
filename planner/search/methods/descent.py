"""Descent, or hill climbing: the local search that accepts no worsening move.

The textbook's scans the neighbourhood, and ends at a local optimum. Here moves are sampled, so best
improvement takes the best of a sample, and the search goes on until the budget ends.
"""

from dataclasses import dataclass

from planner.files.cells import Flag
from planner.files.tables import choice_column, column
from planner.search.compiled import kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.score import TOLERANCE
from planner.search.core.search import Search
from planner.search.core.state import State
from planner.search.parts.candidate_list import CandidateList, candidates_column, default_candidates


@dataclass(frozen=True)
class Parameters:
    """The pivoting rule, and whether plateaus are crossed."""

    sideways: bool = column(
        "Sideways moves", Flag(), "Also accept moves that leave the cost as it is.", default=True
    )
    improvement: str = choice_column(
        "Improvement", ("first", "best"), "Take the first improving move, or the best of a sample."
    )
    candidates: int | None = candidates_column("The sample, for best.")


@kernel
def descent_steps(
    state: State, rng: Rng, best: Incumbent, sample: CandidateList, limit: float, moves: int
) -> None:
    """Take the best of each sample if its delta is within the limit."""
    sample.grant(state, moves)
    while sample.begin(state):
        if sample.candidates > 1:
            sample.choose_best(state, rng)
            if sample.value <= limit:
                sample.commit_chosen(state, rng, best)
        elif state.propose(rng, limit) <= limit:  # A lone candidate need not be proposed twice.
            state.commit()
            best.update(state)
        else:
            state.drop()


def descend(search: Search, parameters: Parameters) -> None:
    limit = TOLERANCE if parameters.sideways else -TOLERANCE
    candidates = 1
    if parameters.improvement == "best":
        candidates = parameters.candidates or default_candidates(search.problem)
    # Penalties that adapt would lead it out of local optima, and it would be no descent.
    sample = CandidateList(candidates=candidates, adapting=False)
    for moves in search.chunks():
        descent_steps(search.state, search.rng, search.incumbent, sample, limit, moves)


DESCENT = Method(
    "descent",
    "Local search that accepts no worsening move. Quick, but stays in its first local optimum.",
    Parameters,
    descend,
)
