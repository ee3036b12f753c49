"""Genetic algorithms (Holland, 1975), with tournaments, crossover and mutation by random moves.

- generational: children replace all but the best.
- steady-state: each child replaces the worst (Whitley, 1989).
- cellular: members stand on a torus, and mate with their neighbours (Alba and Dorronsoro, 2008).
- islands: several populations, whose best move on to the next now and then (Levine, 1996).

Gene pool recombination draws each component from many parents (Mühlenbein and Voigt, 1996).

Unlike Holland's, it selects by tournament and not in proportion to fitness, so that only the ranks
of costs matter. Every child comes of a crossover, and the kind's greedy rule completes it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from planner.files.cells import Number
from planner.files.errors import InputError
from planner.files.tables import choice_column, column
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.elite_pool import ElitePool
from planner.search.parts.local_search import Member
from planner.search.parts.population import (
    Operators,
    crossover_column,
    population_column,
    score_of,
)

ISLANDS = 4
"""More keep the population varied for longer, but each is smaller and converges sooner."""
MIGRATION_INTERVAL = 10
"""In generations. The shorter it is, the sooner the islands are all alike."""
GENE_POOL_PARENTS = 8
"""The more there are, the nearer a child's chances come to the whole population's shares."""


@dataclass(frozen=True)
class Parameters:
    """Who mates, how children are made, and whom they replace."""

    scheme: str = choice_column(
        "Scheme",
        ("generational", "steady-state", "cellular", "islands"),
        "Who mates, and who is replaced.",
    )
    recombination: str = choice_column(
        "Recombination",
        ("two-parent", "gene-pool"),
        f"gene-pool has {GENE_POOL_PARENTS} parents for each child.",
    )
    population: int = population_column(36)
    mutation: float = column(
        "Mutation", Number(0, 1000), "The mean number of random moves on a child.", default=0.5
    )
    crossover: str = crossover_column()


class Evolution:
    """Makes each generation from the last, by one of the schemes. None loses the best member."""

    def __init__(self, operators: Operators, parameters: Parameters) -> None:
        self.operators = operators
        self.parameters = parameters
        self._parents = GENE_POOL_PARENTS if parameters.recombination == "gene-pool" else 2
        if parameters.crossover and self._parents > 2:
            raise InputError(
                f"The crossover “{parameters.crossover}” takes two parents. "
                "Leave it blank, or set recombination to two-parent."
            )

    def next_generation(self, members: list[Member], generation: int) -> list[Member]:
        match self.parameters.scheme:
            case "generational":
                return self._generational(members)
            case "steady-state":
                return self._steady_state(members).members
            case "cellular":
                return self._cellular(members)
            case _:
                return self._islands(members, generation)

    def child(self, mates: Sequence[Member]) -> Member:
        """Select, cross and mutate. Once the run is over, the first mate stands in for it."""
        operators = self.operators
        if operators.search.over:
            return mates[0]
        parents = [operators.tournament(mates) for _ in range(self._parents)]
        child = operators.crossover(parents)
        mutations = int(operators.draws.poisson(self.parameters.mutation))
        return operators.mutate_current(mutations) if mutations else child

    def _generational(self, members: list[Member]) -> list[Member]:
        children = [self.child(members) for _ in range(len(members) - 1)]
        return [min(members, key=score_of), *children]

    def _steady_state(self, members: list[Member]) -> ElitePool[Member]:
        population = self.operators.pool(len(members), members)
        for _ in members:
            population.replace_worst(self.child(population.members))
        return population

    def _cellular(self, members: list[Member]) -> list[Member]:
        """All cells change at once. Each takes its neighbourhood's child, unless that is worse."""
        width = math.isqrt(len(members))
        von_neumann = (0, 1, -1, width, -width)
        survivors = []
        for cell, member in enumerate(members):
            neighbours = [members[(cell + step) % len(members)] for step in von_neumann]
            survivors.append(min(self.child(neighbours), member, key=score_of))
        return survivors

    def _islands(self, members: list[Member], generation: int) -> list[Member]:
        size = max(2, math.ceil(len(members) / ISLANDS))
        starts = range(0, len(members), size)
        islands = [self._steady_state(members[start : start + size]) for start in starts]
        if (generation + 1) % MIGRATION_INTERVAL == 0:
            migrants = [island.best for island in islands]
            for index, migrant in enumerate(migrants):
                islands[index - 1].replace_worst(migrant)
        return [member for island in islands for member in island]


def evolve(search: Search, parameters: Parameters) -> None:
    """Breed one generation after another, and take in what the other threads send."""
    operators = Operators(search, crossover=parameters.crossover)
    evolution = Evolution(operators, parameters)
    initial = operators.initial_population(parameters.population, improving=False)
    population = operators.pool(parameters.population, initial)
    for generation in search.rounds():
        operators.show_diversity(population.members)
        population.members = evolution.next_generation(population.members, generation)
        for migrant in operators.migrants():
            population.replace_worst(migrant)


GENETIC = Method(
    "genetic",
    "Breeds a population by selection, crossover and mutation.",
    Parameters,
    evolve,
    needs_components=True,
)
