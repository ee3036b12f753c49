"""Cheapest spanning trees when each node has a price on its edges, for Lagrangian bounds."""

import math

import numpy as np

from planner.problems.common.highs import Indices, Values
from planner.problems.graph.search.adjacency import neighbours
from planner.search.compiled import Floats, Ints, Struct, kernel
from planner.search.compiled.containers import Heap, Lists, empty_heap

NONE = -1


class Spanner(Struct):
    """The tree that `span` last grew. Each piece of the graph has one root, with no parent."""

    around: Lists
    pair_of: Ints
    cost: Floats
    """Of each place in `around`."""
    parent: Ints
    via: Ints
    """The pair that joins a node to its parent."""
    reach: Floats
    """That pair's cost with prices."""
    order: Ints
    degree: Ints
    heap: Heap


def spanner_for(pairs: Indices, costs: Values, size: int) -> Spanner:
    around, pair_of = neighbours(pairs, size)
    parent, via, order, degree = np.zeros((4, size), np.int32)
    return Spanner(
        around=around,
        pair_of=pair_of,
        cost=costs[pair_of],
        parent=parent,
        via=via,
        reach=np.zeros(size),
        order=order,
        degree=degree,
        heap=empty_heap(size),
    )


@kernel
def span(tree: Spanner, prices: Floats) -> float:
    """Prim's (1957) method. Returns the tree's cost with prices."""
    size = len(prices)
    total = 0.0
    joined = 0
    for node in range(size):
        tree.degree[node] = NONE
        tree.reach[node] = math.inf
    for root in range(size):
        if tree.degree[root] == NONE:
            tree.parent[root] = NONE
            tree.via[root] = NONE
            tree.reach[root] = 0
            tree.heap.put(root, 0)
        while tree.heap.size:
            node = tree.heap.pop()
            tree.order[joined] = node
            tree.degree[node] = 0
            joined = joined + 1
            total = total + tree.reach[node]
            if node != root:
                tree.degree[node] += 1
                tree.degree[tree.parent[node]] += 1
            for k in tree.around.span(node):
                other = tree.around.items[k]
                cost = tree.cost[k] + prices[node] + prices[other]
                if cost < tree.reach[other] and tree.degree[other] == NONE:
                    tree.reach[other] = cost
                    tree.parent[other] = node
                    tree.via[other] = tree.pair_of[k]
                    tree.heap.put(other, cost)
    return total
