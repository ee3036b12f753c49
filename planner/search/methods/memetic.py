"""The memetic algorithm (Moscato, 1989): a population of local optima.

Each child descends before it competes. A population that has come to one solution is shaken, but
for its best (Merz and Freisleben, 2000).
"""

from dataclasses import dataclass

from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import patience_column
from planner.search.parts.population import Operators, population_column, score_of

STALL = 3
"""Children in vain, for each member, before the shake."""


@dataclass(frozen=True)
class Parameters:
    population: int = population_column(10)
    patience: int | None = patience_column()


def run_method(search: Search, parameters: Parameters) -> None:
    operators, idle = Operators(search, parameters.patience), 0
    members = operators.initial_population(parameters.population, True)
    for _ in search.rounds():
        operators.show_diversity(members)
        one, other = search.draws.choice(len(members), 2, replace=False)
        operators.crossover([members[one], members[other]])
        operators.mutated(1)
        admitted = [
            operators.admit(members, each) for each in (operators.improved(), *operators.migrants())
        ]
        idle = 0 if any(admitted) else idle + 1
        if idle >= STALL * len(members):
            members.sort(key=score_of)
            for k in (k for k in range(1, len(members)) if not search.over):
                search.begin(members[k].solution)
                operators.mutated(3 + search.problem.size // 10)
                members[k], idle = operators.improved(), 0


MEMETIC = Method(
    "memetic",
    "Breeds a few solutions, and lets every child descend.",
    Parameters,
    run_method,
    needs_components=True,
)
