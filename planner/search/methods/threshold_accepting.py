"""Threshold accepting (Dueck and Scheuer, 1990).

Every move is accepted that raises the energy by no more than a threshold, which falls to nothing.

The paper steps through a list of thresholds. Here the threshold falls linearly with the budget.
"""

from dataclasses import dataclass

from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.cooling import initial_level_column
from planner.search.parts.falling_threshold import accept_within_threshold

INITIAL_THRESHOLD = 1.5
"""In typical deltas. Higher explores more, but leaves less of the budget for converging."""


@dataclass(frozen=True)
class Parameters:
    """The threshold falls from here to 0 at the end of the budget."""

    threshold: float | None = initial_level_column("Initial threshold")


def threshold_accepting(search: Search, parameters: Parameters) -> None:
    initial = parameters.threshold
    if initial is None:
        initial = INITIAL_THRESHOLD * search.problem.typical_delta
    accept_within_threshold(search, initial, metric="threshold", noisy=False)


THRESHOLD = Method(
    "threshold",
    "Threshold accepting: accepts any move that is worse by less than a falling threshold.",
    Parameters,
    threshold_accepting,
)
