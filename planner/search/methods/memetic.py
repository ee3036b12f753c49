"""The memetic algorithm (Moscato, 1989): a population of local optima.

Each child descends before it competes. A population that has come to one solution is shaken, but
for its best (Merz and Freisleben, 2000).
"""

from dataclasses import dataclass

from planner.search.methods.breeding import Nursery, population_column, score_of
from planner.search.methods.climbing import patience_column
from planner.search.protocols import Method
from planner.search.walk import Walk

STALL = 3
"""Children in vain, for each member, before the shake."""


@dataclass(frozen=True)
class Parameters:
    population: int = population_column(10)
    patience: int | None = patience_column()


def search(walk: Walk, parameters: Parameters) -> None:
    nursery, idle = Nursery(walk, parameters.patience), 0
    members = nursery.founders(parameters.population, True)
    for _ in walk.rounds():
        nursery.show_diversity(members)
        one, other = walk.draws.choice(len(members), 2, replace=False)
        nursery.blended([members[one], members[other]])
        nursery.mutated(1)
        admitted = [
            nursery.admit(members, each) for each in (nursery.improved(), *nursery.visitors())
        ]
        idle = 0 if any(admitted) else idle + 1
        if idle >= STALL * len(members):
            members.sort(key=score_of)
            for k in (k for k in range(1, len(members)) if not walk.over):
                walk.begin(members[k].solution)
                nursery.mutated(3 + walk.problem.size // 10)
                members[k], idle = nursery.improved(), 0


MEMETIC = Method(
    "memetic",
    "Breeds a few solutions, and lets every child descend.",
    Parameters,
    search,
    needs_components=True,
)
