"""The greedy-edge tour: the cheapest edges that fit on one tour, joined end to nearest end."""

import numpy as np

from planner.arrays import Indices
from planner.problems.graph.tour.search.costs import NONE, Costs
from planner.problems.graph.tour.search.instance import TourInstance
from planner.search.compiled import Ints, Ints2, kernel
from planner.search.compiled.containers import Bag, Groups, empty_bag, single_groups

FIRST, SECOND = range(2)
"""A node's two slots for neighbours. If directed, they are its successor and its predecessor."""


def greedy_tour(instance: TourInstance, preferred: Indices | None = None) -> Ints:
    """It takes any preferred edges first, in their order, as far as they fit."""
    size = instance.size
    edges = instance.cheapest_first
    if preferred is not None:
        edges = np.vstack([preferred, edges])
    neighbours = np.full((size, 2), NONE, np.int32)
    _grow_fragments(edges.astype(np.int32), instance.directed, single_groups(size), neighbours)
    order = np.zeros(size, np.int32)
    _join_fragments(instance.costs, neighbours, empty_bag(size), order)
    return order


@kernel
def _grow_fragments(edges: Ints2, directed: bool, fragments: Groups, neighbours: Ints2) -> None:
    """Take each edge that has a free slot at both ends, and closes no cycle."""
    for k in range(len(edges)):
        tail = edges[k, 0]
        head = edges[k, 1]
        tail_slot = FIRST if directed or neighbours[tail, FIRST] == NONE else SECOND
        head_slot = SECOND if directed or neighbours[head, FIRST] != NONE else FIRST
        are_free = neighbours[tail, tail_slot] == NONE and neighbours[head, head_slot] == NONE
        if are_free and fragments.join(tail, head):
            neighbours[tail, tail_slot] = head
            neighbours[head, head_slot] = tail


@kernel
def _join_fragments(costs: Costs, neighbours: Ints2, starts: Bag, order: Ints) -> None:
    """Follow a fragment to its end, and go on with the one that starts nearest."""
    for node in range(len(order)):
        starts.put(node, neighbours[node, SECOND] == NONE)
    before = NONE
    node = starts.items[0]
    for at in range(len(order)):
        order[at] = node
        starts.put(node, False)
        following = neighbours[node, FIRST if neighbours[node, FIRST] != before else SECOND]
        before = node
        if following == NONE:
            before = NONE
            following = costs.nearest_among(starts, node)
        node = following
