"""Genetic algorithms (Holland, 1975), with tournaments, crossover and mutation by random moves.

- generational: children replace all but the best.
- steady-state: each child replaces the worst (Whitley, 1989).
- cellular: members stand on a torus, and mate with their neighbours (Alba and Dorronsoro, 2008).
- islands: several populations, whose best move on to the next now and then (Levine, 1996).

Gene pool recombination draws each component from many parents (Mühlenbein and Voigt, 1996).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from planner.files.cells import Number
from planner.files.tables import choice_column, column
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import Member
from planner.search.parts.population import Operators, population_column, score_of

ISLANDS, MIGRATION = 4, 10
POOLED = 8


@dataclass(frozen=True)
class Parameters:
    scheme: str = choice_column(
        "Scheme",
        ("generational", "steady-state", "cellular", "islands"),
        "Who mates, and who is replaced.",
    )
    recombination: str = choice_column(
        "Recombination",
        ("two-parent", "gene-pool"),
        f"gene-pool has {POOLED} parents for each child.",
    )
    population: int = population_column(36)
    mutation: float = column(
        "Mutation", Number(0, 1000), "The mean number of random moves on a child.", default=0.5
    )


class Evolution:
    def __init__(self, operators: Operators, parameters: Parameters) -> None:
        self.operators, self.parameters = operators, parameters

    def child(self, mates: Sequence[Member]) -> Member:
        operators, many = (
            self.operators,
            POOLED if self.parameters.recombination == "gene-pool" else 2,
        )
        if operators.search.over:
            return mates[0]
        child = operators.crossover([operators.winner(mates) for _ in range(many)])
        kicks = int(operators.draws.poisson(self.parameters.mutation))
        return operators.mutated(kicks) if kicks else child

    def generational(self, members: list[Member]) -> list[Member]:
        return [min(members, key=score_of), *(self.child(members) for _ in members[1:])]

    def steady_state(self, members: list[Member]) -> list[Member]:
        for _ in range(len(members)):
            self.operators.admit(members, self.child(members))
        return members

    def cellular(self, members: list[Member]) -> list[Member]:
        size, width = len(members), math.isqrt(len(members))
        around = (
            [members[(k + step) % size] for step in (0, 1, -1, width, -width)] for k in range(size)
        )
        return [min(self.child(mates), mates[0], key=score_of) for mates in around]

    def islands(self, members: list[Member], generation: int) -> list[Member]:
        size = max(2, math.ceil(len(members) / ISLANDS))
        islands = [self.steady_state(members[k : k + size]) for k in range(0, len(members), size)]
        if generation % MIGRATION == MIGRATION - 1:
            leaving = [min(island, key=score_of) for island in islands]
            for island, migrant in zip(islands, [*leaving[1:], leaving[0]], strict=True):
                self.operators.admit(island, migrant)
        return [member for island in islands for member in island]

    def next(self, members: list[Member], generation: int) -> list[Member]:
        if self.parameters.scheme == "islands":
            return self.islands(members, generation)
        schemes = {
            "generational": self.generational,
            "steady-state": self.steady_state,
            "cellular": self.cellular,
        }
        return schemes[self.parameters.scheme](members)


def run_method(search: Search, parameters: Parameters) -> None:
    operators = Operators(search)
    evolution, members = (
        Evolution(operators, parameters),
        operators.initial_population(parameters.population, False),
    )
    for generation in search.rounds():
        operators.show_diversity(members)
        members = evolution.next(members, generation)
        for migrant in operators.migrants():
            operators.admit(members, migrant)


GENETIC = Method(
    "genetic",
    "Breeds a population by selection, crossover and mutation.",
    Parameters,
    run_method,
    needs_components=True,
)
