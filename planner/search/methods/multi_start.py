"""Multi-start local search: descents from independent starts, of which the best is kept.

A kind builds its solutions greedily, and not uniformly at random. So each new start is such a
solution after one random move for each decision.
"""

from dataclasses import dataclass

from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import descend, kick, patience_column


@dataclass(frozen=True)
class Parameters:
    """When a descent ends, and so how many starts fit the budget."""

    patience: int | None = patience_column()


def multi_start(search: Search, parameters: Parameters) -> None:
    for restarts in search.rounds():
        if restarts:
            _begin_at_random(search)
        descend(search, parameters.patience)
        search.metrics["starts"] = restarts + 1


def _begin_at_random(search: Search) -> None:
    problem = search.problem
    search.spend(problem.size)  # Building a solution counts as one move for each decision.
    search.begin(problem.encode(()))
    kick(search, problem.size)


MULTI_START = Method(
    "multi-start",
    "Descends again and again, each time from a new random start.",
    Parameters,
    multi_start,
)
