"""Minimum spanning trees in which an edge costs its ends' Lagrange multipliers too."""

import math

import numpy as np

from planner.arrays import Indices, Values
from planner.problems.graph.search.adjacency import neighbours
from planner.search.compiled import Floats, Ints, Struct, kernel
from planner.search.compiled.containers import Heap, Lists, empty_heap

NONE = -1


class Spanner(Struct):
    """The tree that `span` last grew. Each component of the graph has one root, with no parent."""

    adjacency: Lists
    pair_of: Ints
    cost: Floats
    """Of each place in `adjacency`."""
    parent: Ints
    via: Ints
    """The pair that joins a node to its parent."""
    reach: Floats
    """That pair's cost, with the multipliers."""
    order: Ints
    """The nodes as they were reached, so each comes after its parent."""
    degree: Ints
    """NONE until the node is reached."""
    heap: Heap


def spanner_for(pairs: Indices, costs: Values, size: int) -> Spanner:
    adjacency, pair_of = neighbours(pairs, size)
    parent, via, order, degree = np.zeros((4, size), np.int32)
    return Spanner(
        adjacency=adjacency,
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
def span(tree: Spanner, multipliers: Floats) -> float:
    """Prim's (1957) method. Returns the tree's cost, with the multipliers."""
    size = len(multipliers)
    total = 0.0
    reached = 0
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
            tree.order[reached] = node
            tree.degree[node] = 0
            reached += 1
            total += tree.reach[node]
            if node != root:
                tree.degree[node] += 1
                tree.degree[tree.parent[node]] += 1
            for k in tree.adjacency.span(node):
                other = tree.adjacency.items[k]
                cost = tree.cost[k] + multipliers[node] + multipliers[other]
                if cost < tree.reach[other] and tree.degree[other] == NONE:
                    tree.reach[other] = cost
                    tree.parent[other] = node
                    tree.via[other] = tree.pair_of[k]
                    tree.heap.put(other, cost)
    return total
