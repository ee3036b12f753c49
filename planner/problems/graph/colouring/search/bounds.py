"""Lower bounds on a colouring, from cliques and odd cycles."""

import math

import numpy as np

from planner.problems.graph.colouring.search.instance import (
    INTERFERENCE,
    NONE,
    SPAN,
    ColouringInstance,
)
from planner.problems.graph.pairs import adjacency_matrix
from planner.search.compiled import Flags, Ints, Struct, kernel
from planner.search.compiled.containers import Lists
from planner.search.compiled.rng import Rng, seeded

WORK_AN_ARC = 1000
MAX_WORK = 20_000_000
"""Looks at a neighbour. More may find a larger clique, and they delay every solve."""
STEPS_A_MEMBER = 4
SPARE_STEPS = 20
"""With the above, times the largest clique so far, the steps from one seed node."""
NEARLY_LARGEST = 3
"""A clique that is smaller by more than this is not worth working out a span for."""
_FAR = 1 << 30


def lower_bound(instance: ColouringInstance) -> float:
    """Infinite if a clique has more nodes than there are copies of the allowed colours."""
    if instance.goal == INTERFERENCE:
        return 0
    cliques = CliqueSearch(
        adjacency=instance.adjacency,
        separation=instance.separation,
        members=np.zeros(instance.size, np.int32),
        is_member=np.zeros(instance.size, np.uint8),
        adjacent_members=np.zeros(instance.size, np.int32),
        reach=np.zeros(instance.size, np.int32),
        work_left=min(MAX_WORK, WORK_AN_ARC * len(instance.arcs) + 1),
    )
    _search_cliques(cliques, seeded(0))
    if instance.goal == SPAN:
        return float(max(cliques.widest_span, 1 + instance.separation.max(initial=0)))
    colours = 3 if cliques.largest == 2 and _has_odd_cycle(instance) else cliques.largest
    return math.inf if instance.types and colours > sum(instance.copies) else colours


def _has_odd_cycle(instance: ColouringInstance) -> bool:
    """Then some node is connected with its twin in the bipartite double cover."""
    from scipy.sparse.csgraph import connected_components

    size = instance.size
    cover = adjacency_matrix(instance.arcs + np.array([0, size]), 2 * size)
    _, component = connected_components(cover, directed=False)
    return bool((component[:size] == component[size:]).any())


class CliqueSearch(Struct):
    """Local search by add and swap moves. The first `size` members are always a clique.

    The first of them is the seed, which stays, so only its neighbours need to be looked at.
    """

    adjacency: Lists
    separation: Ints
    members: Ints
    is_member: Flags
    adjacent_members: Ints
    """For each node, how many members it is joined to."""
    reach: Ints
    """Scratch space for `spanning_tree`."""
    work_left: int
    size: int = 0
    tabu: int = NONE
    """The node that was last swapped out."""
    largest: int = 1
    widest_span: int = 1

    def search_from(self, seed: int, rng: Rng) -> None:
        """Add a node that is joined to all members, or else swap in one that lacks one edge."""
        degree = self.adjacency.size(seed)
        node = seed
        for _ in range(STEPS_A_MEMBER * self.largest + SPARE_STEPS):
            self.add(node)
            node = self.next_member(rng)
            self.work_left -= 3 * degree + 1
            if node != NONE and self.adjacent_members[node] == self.size:
                continue
            self.largest = max(self.largest, self.size)
            if self.size + NEARLY_LARGEST >= self.largest:
                self.widest_span = max(self.widest_span, 1 + self.spanning_tree())
                self.work_left -= self.size * degree
            if node == NONE:
                break
            self.make_room_for(node)
        while self.size:
            self.remove_at(0)

    def add(self, node: int) -> None:
        self.members[self.size] = node
        self.size += 1
        self.is_member[node] = True
        for k in self.adjacency.span(node):
            self.adjacent_members[self.adjacency.items[k]] += 1

    def remove_at(self, at: int) -> None:
        node = self.members[at]
        self.size -= 1
        self.members[at] = self.members[self.size]
        self.is_member[node] = False
        for k in self.adjacency.span(node):
            self.adjacent_members[self.adjacency.items[k]] -= 1

    def next_member(self, rng: Rng) -> int:
        """Any node that can be added, or else any that can be swapped in, or else NONE."""
        chosen = NONE
        most_adjacent = self.size - 1
        ties = 0
        for k in self.adjacency.span(self.members[0]):
            node = self.adjacency.items[k]
            adjacent = self.adjacent_members[node]
            if self.is_member[node] or node == self.tabu or adjacent < most_adjacent:
                continue
            ties = ties + 1 if adjacent == most_adjacent else 1
            most_adjacent = adjacent
            if rng.below(ties) == 0:
                chosen = node
        return chosen

    def make_room_for(self, node: int) -> None:
        """Remove the one member that it is not joined to."""
        for at in range(1, self.size):
            if not self.separation_of(node, self.members[at]):
                self.tabu = self.members[at]
                self.remove_at(at)
                return

    def separation_of(self, one: int, other: int) -> int:
        """By binary search. It is 0 if they are not joined."""
        low = self.adjacency.first[one]
        high = self.adjacency.first[one + 1]
        while low < high:
            middle = (low + high) // 2
            if self.adjacency.items[middle] == other:
                return int(self.separation[middle])
            if self.adjacency.items[middle] < other:
                low = middle + 1
            else:
                high = middle
        return 0

    def spanning_tree(self) -> int:
        """The least total separation of a tree on the members, by Prim's (1957) method.

        A clique's channels, in order, are a path through it, so they span no less than that.
        """
        reach = self.reach  # 0 for a member that is in the tree.
        for at in range(self.size):
            reach[at] = _FAR
        total = 0
        latest = 0
        for _ in range(self.size - 1):
            reach[latest] = 0
            nearest = NONE
            for at in range(self.size):
                if reach[at]:
                    separation = self.separation_of(self.members[latest], self.members[at])
                    reach[at] = min(reach[at], separation)
                    if nearest == NONE or reach[at] < reach[nearest]:
                        nearest = at
            total += reach[nearest]
            latest = nearest
        return total


@kernel
def _search_cliques(cliques: CliqueSearch, rng: Rng) -> None:
    while cliques.work_left > 0:
        cliques.search_from(rng.below(len(cliques.members)), rng)
