"""GRASP (Feo and Resende, 1995): a greedy start with some chance in it, then a descent, many times.

A share of the components is drawn at random from the most appealing, and the kind's greedy rule
does the rest (Resende and Werneck, 2004). With path relinking, each local optimum is also joined to
one of an elite, and the best solution on the way descends too (Laguna and Martí, 1999).
"""

from dataclasses import dataclass

import numpy as np

from planner.files.cells import Flag, Number
from planner.files.tables import column
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import Member, patience_column
from planner.search.parts.population import Operators

ELITE = 6
LISTED = 3
"""The restricted candidate list has so many components for each one of a solution."""


@dataclass(frozen=True)
class Parameters:
    randomness: float = column(
        "Randomness", Number(0, 1), "The share of components that are drawn at random.", default=0.2
    )
    relinking: bool = column("Path relinking", Flag(), default=True)
    patience: int | None = patience_column()


def run_method(search: Search, parameters: Parameters) -> None:
    operators, elite = Operators(search, parameters.patience), list[Member]()
    encoding, parts = operators.encoding, len(operators.encoding.components(search.solution()))
    for number in search.rounds():
        if number:
            listed = np.lexsort((search.draws.random(len(encoding.appeal)), -encoding.appeal))[
                : LISTED * parts
            ]
            drawn = search.draws.permutation(listed)[: int(np.ceil(parameters.randomness * parts))]
            operators.scored(encoding.assembled(encoding.candidates[drawn]))
        found = [operators.improved(), *operators.migrants()]
        if parameters.relinking and elite:
            operators.path_relinking(elite[search.draws.integers(len(elite))], found[0])
            found.append(operators.improved())
        for member in found:
            if len(elite) < ELITE:
                elite.append(member)
            else:
                operators.admit(elite, member)
        operators.show_diversity(elite)


GRASP = Method(
    "grasp",
    "Builds greedily with some chance, descends, and seeks between the best results.",
    Parameters,
    run_method,
    needs_components=True,
)
