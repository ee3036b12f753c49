"""GRASP (Feo and Resende, 1995): a greedy start with some chance in it, then a descent, many times.

A share of the components is drawn at random from the most appealing, and the kind's greedy rule
does the rest (Resende and Werneck, 2004). With path relinking, each local optimum is also joined to
one of an elite, and the best solution on the way descends too (Laguna and Martí, 1999).

That is Resende and Werneck's "random plus greedy" construction. Feo and Resende's ranks its
candidates anew after each choice, which would need a greedy function from every kind.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Flag, Number
from planner.files.tables import column
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import Member, patience_column
from planner.search.parts.population import Operators

ELITE_SIZE = 6
"""A larger elite gives more varied paths, which begin at worse solutions."""
CANDIDATES_PER_COMPONENT = 3
"""The restricted candidate list has so many for each component of a solution."""


@dataclass(frozen=True)
class Parameters:
    """With no randomness, starts differ only by the ties of the greedy rule."""

    randomness: float = column(
        "Randomness", Number(0, 1), "The share of components that are drawn at random.", default=0.2
    )
    relinking: bool = column("Path relinking", Flag(), default=True)
    patience: int | None = patience_column()


def construct_and_descend(search: Search, parameters: Parameters) -> None:
    """Descend from the search's own solution, and in each later round from a new one."""
    operators = Operators(search, parameters.patience)
    elite = operators.pool(ELITE_SIZE)
    solution_size = len(operators.encoding.components(search.solution()))
    for iteration in search.rounds():
        if iteration:
            _construct(operators, solution_size, parameters.randomness)
        local_optimum = operators.improve_current()
        found = [local_optimum, *operators.migrants()]
        if parameters.relinking and elite:
            start = elite[int(search.draws.integers(len(elite)))]
            operators.path_relinking(start, local_optimum)
            found.append(operators.improve_current())
        for member in found:
            elite.admit(member)
        operators.show_diversity(elite.members)


def _construct(operators: Operators, solution_size: int, randomness: float) -> Member:
    """Draw from the restricted candidate list, and leave the rest to the kind's greedy rule."""
    encoding = operators.encoding
    ties = operators.draws.random(len(encoding.appeal))
    by_appeal = np.lexsort((ties, -encoding.appeal))
    restricted = by_appeal[: CANDIDATES_PER_COMPONENT * solution_size]
    drawn = operators.draws.permutation(restricted)[: math.ceil(randomness * solution_size)]
    return operators.scored(encoding.assembled(encoding.candidates[drawn]))


GRASP = Method(
    "grasp",
    "Builds greedily with some chance, descends, and seeks between the best results.",
    Parameters,
    construct_and_descend,
    needs_components=True,
)
