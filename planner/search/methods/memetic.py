"""The memetic algorithm (Moscato, 1989): a population of local optima.

Each child descends before it competes. A population that has converged is restarted by mutating
all but its best (Merz and Freisleben, 2000). Here convergence is judged only by children that fail
to get in, and not by the distances between members.
"""

from dataclasses import dataclass

from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.elite_pool import ElitePool
from planner.search.parts.local_search import Member, patience_column
from planner.search.parts.population import (
    Operators,
    crossover_column,
    population_column,
    score_of,
)

MAX_FAILURES_PER_MEMBER = 3
"""Children in a row that do not get in, before a restart."""
MIN_RESTART_MOVES = 3
DECISIONS_PER_RESTART_MOVE = 10
"""A restart must be too strong for a descent to undo, and yet keep most of each member."""


@dataclass(frozen=True)
class Parameters:
    """The population is small, since each child costs a whole descent."""

    population: int = population_column(10)
    patience: int | None = patience_column()
    crossover: str = crossover_column()


def evolve_local_optima(search: Search, parameters: Parameters) -> None:
    """Cross two members, mutate the child, let it descend, and put it in place of the worst."""
    operators = Operators(search, parameters.patience, parameters.crossover)
    initial = operators.initial_population(parameters.population, improving=True)
    population = operators.pool(parameters.population, initial)
    stalled = 0
    for _ in search.rounds():
        operators.show_diversity(population.members)
        one, other = search.draws.choice(len(population), 2, replace=False)
        operators.crossover([population[one], population[other]])
        operators.mutate_current(1)
        newcomers = [operators.improve_current(), *operators.migrants()]
        admitted = [population.replace_worst(newcomer) for newcomer in newcomers]
        stalled = 0 if any(admitted) else stalled + 1
        if stalled >= MAX_FAILURES_PER_MEMBER * len(population):
            _restart(operators, population)
            stalled = 0


def _restart(operators: Operators, population: ElitePool[Member]) -> None:
    """Mutate every member but the best, and let it descend again."""
    search = operators.search
    moves = MIN_RESTART_MOVES + search.problem.size // DECISIONS_PER_RESTART_MOVE
    population.members.sort(key=score_of)
    for index in range(1, len(population)):
        if search.over:
            return
        search.begin(population[index].solution)
        operators.mutate_current(moves)
        population.members[index] = operators.improve_current()


MEMETIC = Method(
    "memetic",
    "Breeds a few solutions, and lets every child descend.",
    Parameters,
    evolve_local_optima,
    needs_components=True,
)
