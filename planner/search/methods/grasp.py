"""GRASP (Feo and Resende, 1995): a greedy start with some chance in it, then a descent, many times.

A share of the components is drawn at random from the most appealing, and the kind's greedy rule
does the rest (Resende and Werneck, 2004). With path relinking, each local optimum is also joined to
one of an elite, and the best solution on the way descends too (Laguna and Martí, 1999).
"""

from dataclasses import dataclass

import numpy as np

from planner.files.cells import Flag, Number
from planner.files.tables import column
from planner.search.methods.breeding import Nursery
from planner.search.methods.climbing import Member, patience_column
from planner.search.protocols import Method
from planner.search.walk import Walk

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


def search(walk: Walk, parameters: Parameters) -> None:
    nursery, elite = Nursery(walk, parameters.patience), list[Member]()
    genome, parts = nursery.genome, len(nursery.genome.components(walk.solution()))
    for number in walk.rounds():
        if number:
            listed = np.lexsort((walk.draws.random(len(genome.appeal)), -genome.appeal))[
                : LISTED * parts
            ]
            drawn = walk.draws.permutation(listed)[: int(np.ceil(parameters.randomness * parts))]
            nursery.scored(genome.assembled(genome.candidates[drawn]))
        found = [nursery.improved(), *nursery.visitors()]
        if parameters.relinking and elite:
            nursery.relinked(elite[walk.draws.integers(len(elite))], found[0])
            found.append(nursery.improved())
        for member in found:
            if len(elite) < ELITE:
                elite.append(member)
            else:
                nursery.admit(elite, member)
        nursery.show_diversity(elite)


GRASP = Method(
    "grasp",
    "Builds greedily with some chance, descends, and seeks between the best results.",
    Parameters,
    search,
    needs_components=True,
)
