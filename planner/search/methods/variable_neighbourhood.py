"""Basic variable neighbourhood search (Mladenović and Hansen, 1997).

Shake within the kth neighbourhood, and descend. On an improvement, move there and go back to the
first neighbourhood, and otherwise on to the next.

The paper's neighbourhoods are chosen for the problem. Here the kth is what k random moves reach.
"""

import math
from dataclasses import dataclass

from planner.files.cells import Integer
from planner.files.tables import column
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import descend, kick, patience_column

BASE_K_MAX = 5
"""Wider shakes leave deeper valleys, but it takes longer to come back to the narrow ones."""


@dataclass(frozen=True)
class Parameters:
    """`widest` is the paper's k_max."""

    widest: int | None = column(
        "Widest neighbourhood",
        Integer(1, 10**6),
        f"k_max: the most moves in a shake. Blank: {BASE_K_MAX} + √decisions.",
    )
    patience: int | None = patience_column()


def variable_neighbourhood_search(search: Search, parameters: Parameters) -> None:
    k_max = parameters.widest or BASE_K_MAX + math.isqrt(search.problem.size)
    current = descend(search, parameters.patience)
    k = 1
    for _ in search.rounds():
        search.metrics["neighbourhood"] = k
        if not search.catch_up_if_due():  # A migrant takes the place of a shake.
            kick(search, k)
        candidate = descend(search, parameters.patience)
        if candidate.score.beats(current.score):
            current = candidate
            k = 1
        else:
            k = k % k_max + 1
        search.begin(current.solution)


VNS = Method(
    "vns",
    "Variable neighbourhood search: shakes ever harder until a descent improves.",
    Parameters,
    variable_neighbourhood_search,
)
