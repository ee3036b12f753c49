"""The edges that a spanning tree may take: the graph's own, and any straight ones."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Indices, Values
from planner.files import effort
from planner.files.memo import last_results
from planner.problems.graph.neighbours import near_pairs
from planner.problems.graph.network import Network
from planner.problems.graph.pairs import distinct_pairs
from planner.problems.graph.tree.check import is_straight

MAX_ALL_PAIRS = 300
"""Up to so many nodes, every straight edge is a candidate, and the Lagrangian bound holds."""
NEAR_NEIGHBOURS = 8
"""Beyond that, each node has so many. More leave room for tighter degree limits, but are slower."""


class CandidateEdges(NamedTuple):
    """Each pair of nodes at most once. The required edges come first, and then the cheapest."""

    ends: Indices
    lengths: Values
    required: int
    """How many."""
    is_complete: bool
    """If not, they still hold a minimum spanning tree without degree limits."""


@last_results
def candidate_edges(network: Network) -> CandidateEdges:
    straight = is_straight(network)
    ends = distinct_pairs(network.size, network.ends, *(_straight(network) if straight else ()))
    lengths = network.between(ends, False, "straight" if straight else "barred")
    required_keys = network.keys(network.ends[network.required], False)
    is_required = np.isin(network.keys(ends, False), required_keys)
    order = np.lexsort((lengths, ~is_required))
    is_complete = not straight or network.size <= MAX_ALL_PAIRS
    return CandidateEdges(ends[order], lengths[order], int(is_required.sum()), is_complete)


def _straight(network: Network) -> list[Indices]:
    """Groups of pairs to join by straight lines, which may overlap."""
    if network.size <= MAX_ALL_PAIRS:
        return [np.column_stack(np.triu_indices(network.size, 1))]
    near = near_pairs(network, NEAR_NEIGHBOURS)
    is_planar = network.metric in ("euclidean", "att") and not network.points[:, 2].any()
    if is_planar and np.isnan(network.weights).all():
        return [near]  # Delaunay's triangles are among them, and hold a minimum spanning tree.
    return [near, _dense_prim(network)]


def _dense_prim(network: Network) -> Indices:
    """A minimum spanning tree of the pairs that no edge joins, in quadratic time (Prim, 1957)."""
    listed = network.sparse(np.ones(len(network.ends)), False)
    listed = (listed + listed.T).tocsr()
    outside = np.arange(1, network.size)
    distance = np.full(len(outside), np.inf)
    parent = np.zeros(len(outside), np.intp)
    node = 0
    tree = []
    while len(outside):
        effort.report("Measuring all pairs", 1 - len(outside) / network.size)
        lengths = network.straight(np.array([node]), outside)
        neighbours = listed.indices[listed.indptr[node] : listed.indptr[node + 1]]
        lengths[np.isin(outside, neighbours)] = np.inf
        parent[lengths < distance] = node
        distance = np.minimum(distance, lengths)
        nearest = distance.argmin()
        node = outside[nearest]
        tree.append((parent[nearest], node))
        outside = np.delete(outside, nearest)
        distance = np.delete(distance, nearest)
        parent = np.delete(parent, nearest)
    return np.array(tree)
