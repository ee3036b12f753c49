"""Scatter search for knapsacks with demands (after Hvattum and Løkketangen, 2007)."""

from planner.problems.model.search.heuristics.knapsack.packing import Packing
from planner.search.compiled import Struct, inline, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.score import Score
from planner.search.parts.compiled_pool import CompiledPool

MAX_MUTATIONS = 3
"""Flips of core items in a child. With none, its local search often leads back to a parent."""


class ReferenceSet(Struct):
    """Its members are ranked by excess and then by profit, and all their pairs combine in turn."""

    child: Packing
    pool: CompiledPool
    min_distance: int
    patience: int
    """Children that do not get in, after which the set is emptied."""
    pair: int = 0
    since_change: int = 0

    @inline
    def diversify(self, rng: Rng) -> None:
        child = self.child
        for item in range(len(child.taken)):
            if rng.unit() < child.items.chance[item]:
                child.flip(item)

    @inline
    def combine(self, one: int, other: int, rng: Rng) -> None:
        """The child has what both have, and each item of only one with even odds."""
        members = self.pool.solutions
        for item in range(len(self.child.taken)):
            votes = members[one, item] + members[other, item]
            if votes == 2 or (votes == 1 and rng.unit() < 0.5):
                self.child.flip(item)

    @inline
    def mutate(self, rng: Rng) -> None:
        core = self.child.items.core
        for _ in range(rng.below(MAX_MUTATIONS + 1)):
            self.child.flip(core[rng.below(len(core))])


@kernel
def scatter(references: ReferenceSet, rng: Rng, children: int) -> None:
    """A child is random while the set is not full, and where a member is paired with itself."""
    child = references.child
    pool = references.pool
    for _ in range(children):
        references.pair += 1
        references.since_change += 1
        if references.since_change > references.patience:
            pool.clear()
            references.since_change = 0
        one = references.pair % pool.capacity
        other = references.pair // pool.capacity % pool.capacity
        child.clear()
        if pool.is_full() and one != other:
            references.combine(one, other, rng)
        else:
            references.diversify(rng)
        references.mutate(rng)
        excess = child.improve()
        if pool.replace_near(child.taken, Score(excess, -child.profit), references.min_distance):
            references.since_change = 0
