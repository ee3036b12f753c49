"""The methods of Prim (1957) and Kruskal (1956), one step at a time.

Required edges come first. An edge is refused if one of its ends is at its degree limit, and the
tree is then no longer sure to be the cheapest, or whole.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.files import effort
from planner.files.memo import last_results
from planner.files.words import figure
from planner.problems.common.highs import Indices, Values
from planner.problems.graph.drawing import Step
from planner.problems.graph.neighbours import near_pairs
from planner.problems.graph.network import Network
from planner.problems.graph.pairs import distinct_pairs
from planner.problems.graph.tree.check import is_straight, limits_of

MAX_ALL_PAIRS = 300


class Choices(NamedTuple):
    """The pairs that a tree may take, the required and then the cheapest first."""

    pairs: Indices
    lengths: Values
    required: int
    """How many."""
    complete: bool
    """If not, the pairs still hold a cheapest tree without degree limits."""


@last_results
def choices_of(network: Network) -> Choices:
    size, straight, groups = network.size, is_straight(network), [network.ends]
    if straight and size <= MAX_ALL_PAIRS:
        groups.append(np.column_stack(np.triu_indices(size, 1)))
    elif straight:
        groups.append(near_pairs(network, 8))
        flat = network.metric in ("euclidean", "att") and not network.points[:, 2].any()
        if not (flat and np.isnan(network.weights).all()):
            groups.append(_over_all_pairs(network))
    pairs = distinct_pairs(size, *groups)
    lengths = network.between(pairs, False, "straight" if straight else "barred")
    free = ~np.isin(network.keys(pairs, False), network.keys(network.ends[network.required], False))
    order = np.lexsort((lengths, free))
    complete = not straight or size <= MAX_ALL_PAIRS
    return Choices(pairs[order], lengths[order], int((~free).sum()), complete)


def _over_all_pairs(network: Network) -> Indices:
    """A cheapest tree of the pairs that no edge joins, where Delaunay's triangles may miss it."""
    listed = network.sparse(np.ones(len(network.ends)), False)
    listed = (listed + listed.T).tocsr()
    nodes, node, tree = np.arange(1, network.size), 0, []
    reach, parent = np.full(len(nodes), np.inf), np.zeros(len(nodes), np.intp)
    while len(nodes):
        effort.report("Measuring all pairs", 1 - len(nodes) / network.size)
        lengths = network.straight(np.array([node]), nodes)
        lengths[np.isin(nodes, listed.indices[listed.indptr[node] : listed.indptr[node + 1]])] = (
            np.inf
        )
        parent[lengths < reach], reach = node, np.minimum(reach, lengths)
        node = nodes[at := reach.argmin()]
        tree.append((parent[at], node))
        nodes, reach, parent = (np.delete(each, at) for each in (nodes, reach, parent))
    return np.array(tree)


class _Growth:
    def __init__(self, network: Network) -> None:
        self.network, self.choices = network, choices_of(network)
        self.room = limits_of(network).tolist()

    def step(self, one: int, other: int, rank: int, closes_ring: bool) -> Step:
        names = self.network.names
        edge = f"{names[one]} – {names[other]} ({figure(self.choices.lengths[rank])})"
        if closes_ring:
            return Step(one, other, False, f"{edge} would close a ring.")
        if full := [names[end] for end in (one, other) if self.room[end] < 1]:
            return Step(one, other, False, f"{edge} is refused, as {full[0]} is full.")
        self.room[one] -= 1
        self.room[other] -= 1
        return Step(one, other, True, f"Take {edge}.")


def kruskal(network: Network) -> Iterator[Step]:
    """The cheapest edge anywhere that closes no ring."""
    from scipy.cluster.hierarchy import DisjointSet

    growth, pieces = _Growth(network), DisjointSet(range(network.size))
    for rank, (one, other) in enumerate(growth.choices.pairs.tolist()):
        if pieces.n_subsets == 1:
            return
        yield (step := growth.step(one, other, rank, pieces.connected(one, other)))
        if step.taken:
            pieces.merge(one, other)


def prim(network: Network) -> Iterator[Step]:
    """The cheapest edge that leads out of the tree so far."""
    growth, reached = _Growth(network), [False] * network.size
    around: list[list[tuple[int, int, int]]] = [[] for _ in reached]
    for rank, (one, other) in enumerate(growth.choices.pairs.tolist()):
        around[one].append((rank, one, other))
        around[other].append((rank, other, one))
    for root in (node for node in range(network.size) if not reached[node]):
        reached[root], waiting = True, around[root]
        while waiting:
            rank, one, other = heapq.heappop(waiting)
            if not reached[other]:
                yield (step := growth.step(one, other, rank, False))
                reached[other] = step.taken
                for edge in around[other] if step.taken else ():
                    heapq.heappush(waiting, edge)
