"""Variable neighbourhood search (Mladenović and Hansen, 1997).

The kth neighbourhood is what k random moves reach. Shake within it and descend. On a gain, go back
to the first neighbourhood, and otherwise on to the next.
"""

import math
from dataclasses import dataclass

from planner.files.cells import Whole
from planner.files.tables import column
from planner.search.methods.climbing import descend, kick, patience_column
from planner.search.protocols import Method
from planner.search.walk import TENTHS, Walk


@dataclass(frozen=True)
class Parameters:
    widest: int | None = column(
        "Widest", Whole(1, 10**6), "The most moves in a shake. Blank: 5 + √decisions."
    )
    patience: int | None = patience_column()


def search(walk: Walk, parameters: Parameters) -> None:
    widest = parameters.widest or 5 + math.isqrt(walk.problem.size)
    kept, width = descend(walk, parameters.patience), 1
    for _ in walk.rounds():
        walk.gauges["neighbourhood"] = width
        if not (walk.is_due(*TENTHS) and walk.catch_up()):
            kick(walk, width)
        found = descend(walk, parameters.patience)
        kept, width = (found, 1) if found.score.beats(kept.score) else (kept, width % widest + 1)
        walk.begin(kept.solution)


VNS = Method(
    "vns",
    "Variable neighbourhood search: shakes ever harder until a descent gains.",
    Parameters,
    search,
)
