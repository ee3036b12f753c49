"""Ruin and recreate (Schrimpf and others, 2000).

A part of the solution is taken out, and the kind's greedy rule puts it back. The result is kept
unless it is worse by more than a threshold, which falls to nothing.
"""

from dataclasses import dataclass

from planner.files.cells import Number, Whole
from planner.files.tables import column
from planner.search.methods.breeding import Nursery, score_of
from planner.search.protocols import Method
from planner.search.score import Score
from planner.search.walk import Walk


@dataclass(frozen=True)
class Parameters:
    ruin: int | None = column(
        "Ruin", Whole(1, 10**6), "The most components taken out. Blank: a quarter, but 25 at most."
    )
    threshold: float | None = column(
        "First threshold", Number(), "In units of cost. Blank: scaled to the problem."
    )


def search(walk: Walk, parameters: Parameters) -> None:
    nursery = Nursery(walk)
    kept, genome = nursery.current(), nursery.genome
    most = parameters.ruin or min(25, 2 + len(genome.components(kept.solution)) // 4)
    first = walk.problem.grain if parameters.threshold is None else parameters.threshold
    for _ in walk.rounds():
        threshold = walk.gauges["threshold"] = first * (1 - walk.spent)
        found = nursery.scored(
            genome.ruined(walk, kept.solution, int(walk.draws.integers(1, most + 1)))
        )
        if found.score <= Score(kept.score.violation, kept.score.objective + threshold):
            kept = found
        kept = min([kept, *nursery.visitors()], key=score_of)


RUIN_RECREATE = Method(
    "ruin-recreate",
    "Takes out a part of the solution, and builds it again greedily.",
    Parameters,
    search,
    needs_components=True,
)
