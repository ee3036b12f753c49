"""Minimum 1-trees: a spanning tree, and a second edge at one of its leaves.

Every tour is a 1-tree, so the cheapest one bounds them all (Held and Karp, 1970). An edge costs its
two ends' Lagrange multipliers too.
"""

import math

import numpy as np

from planner.arrays import Indices, Values
from planner.problems.graph.search.spanning import NONE, Spanner, span
from planner.problems.graph.tour.search.costs import Costs, costs_at
from planner.search.compiled import Floats, Ints, Struct, kernel


def sparse_one_tree(tree: Spanner, multipliers: Values) -> float:
    """Its Lagrangian value among the spanner's pairs alone. It leaves the degrees in `tree`."""
    cost = span(tree, multipliers) + _add_second_edge(tree, multipliers)
    return cost - 2 * float(multipliers.sum())


@kernel
def _add_second_edge(tree: Spanner, multipliers: Floats) -> float:
    """At the node that was reached last, which is a leaf. Returns the edge's cost."""
    leaf = tree.order[len(multipliers) - 1]
    nearest = 0
    least = math.inf
    for k in tree.adjacency.span(leaf):
        other = tree.adjacency.items[k]
        cost = tree.cost[k] + multipliers[other]
        if other != tree.parent[leaf] and cost < least:
            nearest = other
            least = cost
    tree.degree[leaf] += 1
    tree.degree[nearest] += 1
    return float(least + multipliers[leaf])


def dearest_on_paths(tree: Spanner, pairs: Indices) -> Values:
    """For each pair, the dearest edge on the tree's path between them, which it would replace."""
    dearest = np.zeros(len(pairs))
    ones, others = np.ascontiguousarray(pairs.T, np.int32)
    _climb_paths(tree, ones, others, dearest)
    return dearest


@kernel
def _climb_paths(tree: Spanner, ones: Ints, others: Ints, dearest: Floats) -> None:
    """A node is reached after its parent, so the later of two is never above the other."""
    reached_at = np.zeros(len(tree.order), np.int32)
    for k in range(len(reached_at)):
        reached_at[tree.order[k]] = k
    for k in range(len(dearest)):
        one = ones[k]
        other = others[k]
        dearest[k] = -math.inf
        while one != other:
            if reached_at[one] < reached_at[other]:
                one, other = other, one
            dearest[k] = max(dearest[k], tree.reach[one])
            one = tree.parent[one] if tree.parent[one] != NONE else other


class DenseTree(Struct):
    """Prim's (1957) method over all pairs, which takes n² steps and so can be broken off.

    The first `outside` places of the arrays are the nodes not yet reached. A node that is reached
    goes just behind those, so in the end the last one stands first.
    """

    costs: Costs
    multipliers: Floats
    nodes: Ints
    """All but node 0, which is the root."""
    parent: Ints
    """For each of `nodes`, its nearest in the tree."""
    reach: Floats
    """The cost to that."""
    outside: int
    latest: int = 0
    total: float = 0.0


def new_dense_tree(costs: Costs, multipliers: Values) -> DenseTree:
    size = len(multipliers)
    return DenseTree(
        costs=costs,
        multipliers=multipliers,
        nodes=np.arange(1, size, dtype=np.int32),
        parent=np.zeros(size - 1, np.int32),
        reach=np.full(size - 1, np.inf),
        outside=size - 1,
    )


@kernel
def grow(tree: DenseTree, steps: int) -> None:
    """Reach up to so many more nodes."""
    nodes = tree.nodes
    multipliers = tree.multipliers
    for _ in range(min(steps, tree.outside)):
        latest = tree.latest
        best = 0
        least = math.inf
        for k in range(tree.outside):
            cost = tree.costs.of(latest, nodes[k]) + multipliers[latest] + multipliers[nodes[k]]
            if cost < tree.reach[k]:
                tree.reach[k] = cost
                tree.parent[k] = latest
            if tree.reach[k] < least:
                best = k
                least = tree.reach[k]
        tree.latest = nodes[best]
        tree.total += least
        tree.outside -= 1
        last = tree.outside
        nodes[best], nodes[last] = nodes[last], nodes[best]
        tree.parent[best], tree.parent[last] = tree.parent[last], tree.parent[best]
        tree.reach[best] = tree.reach[last]


def dense_one_tree(tree: DenseTree) -> float:
    """The Lagrangian value of a fully grown tree, with the second edge of its last leaf."""
    multipliers = tree.multipliers
    leaf = tree.latest
    others = np.setdiff1d(np.arange(len(multipliers)), [leaf, tree.parent[0]])
    spokes = np.column_stack([np.full(len(others), leaf), others])
    second_edge = (costs_at(tree.costs, spokes) + multipliers[others]).min() + multipliers[leaf]
    return float(tree.total + second_edge - 2 * multipliers.sum())
