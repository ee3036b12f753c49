"""Variable neighbourhood search (Mladenović and Hansen, 1997).

The kth neighbourhood is what k random moves reach. Shake within it and descend. On a gain, go back
to the first neighbourhood, and otherwise on to the next.
"""

import math
from dataclasses import dataclass

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.core.method import Method
from planner.search.core.search import TENTHS, Search
from planner.search.parts.local_search import descend, kick, patience_column


@dataclass(frozen=True)
class Parameters:
    widest: int | None = column(
        "Widest", Whole(1, 10**6), "The most moves in a shake. Blank: 5 + √decisions."
    )
    patience: int | None = patience_column()


def run_method(search: Search, parameters: Parameters) -> None:
    widest = parameters.widest or 5 + math.isqrt(search.problem.size)
    kept, width = descend(search, parameters.patience), 1
    for _ in search.rounds():
        search.metrics["neighbourhood"] = width
        if not (search.is_due(*TENTHS) and search.catch_up()):
            kick(search, width)
        found = descend(search, parameters.patience)
        kept, width = (found, 1) if found.score.beats(kept.score) else (kept, width % widest + 1)
        search.begin(kept.solution)


VNS = Method(
    "vns",
    "Variable neighbourhood search: shakes ever harder until a descent gains.",
    Parameters,
    run_method,
)
