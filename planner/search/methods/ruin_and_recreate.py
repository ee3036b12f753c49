"""Ruin and recreate (Schrimpf and others, 2000).

A part of the solution is taken out, and the kind's greedy rule puts it back. The result is kept
unless it is worse by more than a threshold, which falls to nothing.

The paper mixes radial, random and sequential ruins of routes. Here each encoding has one ruin, and
the threshold falls in a straight line over the budget.
"""

from dataclasses import dataclass

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.search.core.method import Method
from planner.search.core.score import Score
from planner.search.core.search import Search
from planner.search.parts.cooling import LinearSchedule
from planner.search.parts.population import Operators, score_of

MAX_USUAL_RUIN = 25
"""A larger ruin can leave a deeper valley, but the greedy rule seldom rebuilds it as well."""


@dataclass(frozen=True)
class Parameters:
    """Each ruin has a random size, from 1 up to `ruin`."""

    ruin: int | None = column(
        "Ruin",
        Integer(1, 10**6),
        f"The most components taken out. Blank: a quarter, but {MAX_USUAL_RUIN} at most.",
    )
    threshold: float | None = column(
        "First threshold", Number(), "In units of cost. Blank: scaled to the problem."
    )


def ruin_and_recreate(search: Search, parameters: Parameters) -> None:
    """Threshold accepting, in which a move is one ruin and its repair."""
    operators = Operators(search)
    encoding = operators.encoding
    current = operators.current()
    solution_size = len(encoding.components(current.solution))
    max_ruin = parameters.ruin or min(MAX_USUAL_RUIN, 2 + solution_size // 4)
    first = search.problem.typical_delta if parameters.threshold is None else parameters.threshold
    schedule = LinearSchedule(search, first)
    for _ in search.rounds():
        threshold = schedule.temperature
        search.metrics["threshold"] = threshold
        ruin = int(search.draws.integers(1, max_ruin + 1))
        recreated = operators.scored(encoding.ruined(current.solution, ruin, search.draws))
        if recreated.score <= Score(current.score.violation, current.score.objective + threshold):
            current = recreated
        current = min([current, *operators.migrants()], key=score_of)


RUIN_RECREATE = Method(
    "ruin-recreate",
    "Takes out a part of the solution, and builds it again greedily.",
    Parameters,
    ruin_and_recreate,
    needs_components=True,
)
