"""Ruin and recreate (Schrimpf and others, 2000).

A part of the solution is taken out, and the kind's greedy rule puts it back. The result is kept
unless it is worse by more than a threshold, which falls to nothing.
"""

from dataclasses import dataclass

from planner.files.cells import Number, Whole
from planner.files.tables import column
from planner.search.core.method import Method
from planner.search.core.score import Score
from planner.search.core.search import Search
from planner.search.parts.population import Operators, score_of


@dataclass(frozen=True)
class Parameters:
    ruin: int | None = column(
        "Ruin", Whole(1, 10**6), "The most components taken out. Blank: a quarter, but 25 at most."
    )
    threshold: float | None = column(
        "First threshold", Number(), "In units of cost. Blank: scaled to the problem."
    )


def run_method(search: Search, parameters: Parameters) -> None:
    operators = Operators(search)
    kept, encoding = operators.current(), operators.encoding
    most = parameters.ruin or min(25, 2 + len(encoding.components(kept.solution)) // 4)
    first = search.problem.typical_delta if parameters.threshold is None else parameters.threshold
    for _ in search.rounds():
        threshold = search.metrics["threshold"] = first * (1 - search.progress)
        found = operators.scored(
            encoding.ruined(kept.solution, int(search.draws.integers(1, most + 1)), search.draws)
        )
        if found.score <= Score(kept.score.violation, kept.score.objective + threshold):
            kept = found
        kept = min([kept, *operators.migrants()], key=score_of)


RUIN_RECREATE = Method(
    "ruin-recreate",
    "Takes out a part of the solution, and builds it again greedily.",
    Parameters,
    run_method,
    needs_components=True,
)
