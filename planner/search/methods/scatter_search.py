"""Scatter search (Glover, 1998).

A small reference set holds the best solutions and the most unlike ones. Every pair that is new is
combined by a vote that favours the better, and improved. When nothing more gets in, the unlike half
is made anew.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import Member, patience_column
from planner.search.parts.population import Operators, population_column, score_of

VOTES = np.array([2.0, 1.0])


@dataclass(frozen=True)
class Parameters:
    reference: int = population_column(6, "Reference set")
    patience: int | None = patience_column()


def reference_set(operators: Operators, pool: list[Member], size: int) -> list[Member]:
    """The better half by score. Then, one by one, whichever is farthest from all that are in."""
    pool = sorted(pool, key=score_of)
    chosen, rest = pool[: (size + 1) // 2], pool[(size + 1) // 2 :]
    while rest and len(chosen) < size:
        far = [min(operators.distance(each, member) for member in chosen) for each in rest]
        chosen.append(rest.pop(int(np.argmax(far))))
    return chosen


def run_method(search: Search, parameters: Parameters) -> None:
    operators, size = Operators(search, parameters.patience), parameters.reference
    members = reference_set(operators, operators.initial_population(2 * size, True), size)
    fresh = members.copy()
    for _ in search.rounds():
        operators.show_diversity(members)
        before = members.copy()
        for pair in itertools.combinations(sorted(before, key=score_of), 2):
            if not search.over and any(each is new for each in pair for new in fresh):
                operators.crossover(pair, VOTES)
                operators.admit(members, operators.improved())
        for migrant in operators.migrants():
            operators.admit(members, migrant)
        if all(map(lambda now, then: now is then, members, before)):
            kept = sorted(members, key=score_of)[: (size + 1) // 2]
            members = reference_set(
                operators, kept + operators.initial_population(size + 1, True)[1:], size
            )
        fresh = [each for each in members if not any(each is old for old in before)]


SCATTER = Method(
    "scatter",
    "Scatter search: combines every pair from a small set of good and of unlike solutions.",
    Parameters,
    run_method,
    needs_components=True,
)
