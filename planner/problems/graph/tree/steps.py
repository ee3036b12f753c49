"""The methods of Prim (1957) and Kruskal (1956), one step at a time.

Required edges come first. An edge is refused if one of its ends is at its degree limit, and the
tree is then no longer sure to be the cheapest, or to span the graph.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from planner.files.words import figure
from planner.problems.graph.drawing import Step
from planner.problems.graph.network import Network
from planner.problems.graph.tree.candidates import candidate_edges
from planner.problems.graph.tree.check import limits_of


class _RankedEdge(NamedTuple):
    """A candidate edge as seen from `one`. Of two, the one to try first is the lesser."""

    rank: int
    one: int
    other: int


class _Forest:
    """Takes or refuses each edge that it is offered, and never lets a node exceed its limit."""

    def __init__(self, network: Network) -> None:
        self._names = network.names
        self._candidates = candidate_edges(network)
        self._room = limits_of(network).tolist()

    def candidates(self) -> Iterator[_RankedEdge]:
        for rank, (one, other) in enumerate(self._candidates.ends.tolist()):
            yield _RankedEdge(rank, one, other)

    def offer(self, edge: _RankedEdge, closes_cycle: bool) -> Step:
        rank, one, other = edge
        names = self._names
        text = f"{names[one]} – {names[other]} ({figure(self._candidates.lengths[rank])})"
        if closes_cycle:
            return Step(one, other, False, f"{text} would close a ring.")
        for end in (one, other):
            if self._room[end] < 1:
                return Step(one, other, False, f"{text} is refused, as {names[end]} is full.")
        self._room[one] -= 1
        self._room[other] -= 1
        return Step(one, other, True, f"Take {text}.")


def kruskal(network: Network) -> Iterator[Step]:
    """The cheapest edge anywhere that closes no cycle."""
    from scipy.cluster.hierarchy import DisjointSet

    forest = _Forest(network)
    pieces = DisjointSet(range(network.size))
    for edge in forest.candidates():
        if pieces.n_subsets == 1:
            return
        step = forest.offer(edge, closes_cycle=pieces.connected(edge.one, edge.other))
        yield step
        if step.taken:
            pieces.merge(edge.one, edge.other)


def prim(network: Network) -> Iterator[Step]:
    """The cheapest edge that leads out of the tree so far."""
    forest = _Forest(network)
    edges_at: list[list[_RankedEdge]] = [[] for _ in range(network.size)]
    for edge in forest.candidates():
        edges_at[edge.one].append(edge)
        edges_at[edge.other].append(_RankedEdge(edge.rank, edge.other, edge.one))
    reached = [False] * network.size
    for root in range(network.size):
        if reached[root]:
            continue
        reached[root] = True
        frontier = edges_at[root]  # It is sorted, and so a heap already.
        while frontier:
            edge = heapq.heappop(frontier)
            if reached[edge.other]:
                continue
            step = forest.offer(edge, closes_cycle=False)
            yield step
            if step.taken:
                reached[edge.other] = True
                for onward in edges_at[edge.other]:
                    heapq.heappush(frontier, onward)
