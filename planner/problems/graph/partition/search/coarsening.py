"""Making a graph smaller by heavy-edge matching (Karypis and Kumar, 1998)."""

import numpy as np

from planner.problems.graph.partition.search.state import NONE, WeightedGraph
from planner.search.compiled import Floats, Ints, kernel
from planner.search.compiled.containers import Lists
from planner.search.compiled.rng import Rng

MATCHED_RATING = 0.5
"""A factor on an edge to a node that is matched already. Without those, stars hardly shrink."""


def match(graph: WeightedGraph, block: Ints, order: Ints, max_weight: float, rng: Rng) -> Ints:
    """Each node's coarse node, from 0. None weighs over `max_weight` by merging, or spans blocks.

    In the given order, each node that is still alone joins the neighbour whose edge rates best.
    """
    return _match(
        graph.adjacency, graph.edge_weight, graph.node_weight, block, order, max_weight, rng
    )


def contracted(graph: WeightedGraph, coarse: Ints) -> WeightedGraph:
    """The graph of the coarse nodes. Weights add up, so each of its cuts is one of the finer's."""
    by_coarse = np.argsort(coarse).astype(np.int32)
    first, items, edge_weight = _contract(graph.adjacency, graph.edge_weight, coarse, by_coarse)
    node_weight = np.bincount(coarse, graph.node_weight).astype(float)
    return WeightedGraph(Lists(first=first, items=items), edge_weight, node_weight)


@kernel
def _match(
    adjacency: Lists,
    edge_weight: Floats,
    node_weight: Floats,
    block: Ints,
    order: Ints,
    max_weight: float,
    rng: Rng,
) -> Ints:
    coarse = np.full(len(node_weight), NONE, np.int32)
    coarse_weight = np.zeros(len(node_weight))
    coarse_nodes = 0
    for node in order:
        if coarse[node] != NONE:
            continue
        mate = NONE
        best_rating = 0.0
        for k in adjacency.span(node):
            other = adjacency.items[k]
            is_alone = coarse[other] == NONE
            weight = node_weight[other] if is_alone else coarse_weight[coarse[other]]
            if block[other] == block[node] and weight + node_weight[node] <= max_weight:
                # Expansion*2 (Holtgrewe, Sanders and Schulz, 2010), with noise.
                rating = edge_weight[k] ** 2 / (weight + 1e-9) * (1 + rng.unit())
                rating *= 1 if is_alone else MATCHED_RATING
                if rating > best_rating:
                    mate = other
                    best_rating = rating
        if mate != NONE and coarse[mate] != NONE:
            coarse[node] = coarse[mate]
        else:
            coarse[node] = coarse_nodes
            coarse_nodes += 1
            if mate != NONE:
                coarse[mate] = coarse[node]
                coarse_weight[coarse[node]] = node_weight[mate]
        coarse_weight[coarse[node]] += node_weight[node]
    return coarse


@kernel
def _contract(
    adjacency: Lists, edge_weight: Floats, coarse: Ints, by_coarse: Ints
) -> tuple[Ints, Ints, Floats]:
    """The `first` and `items` of the coarse adjacency lists, and their weights."""
    coarse_nodes = coarse[by_coarse[-1]] + 1
    first = np.zeros(coarse_nodes + 1, np.int32)
    items = np.zeros(len(edge_weight), np.int32)
    weights = np.zeros(len(edge_weight))
    last_place = np.full(coarse_nodes, NONE)  # Where each coarse node last stood in `items`.
    filled = 0
    for node in by_coarse:
        own = coarse[node]
        for k in adjacency.span(node):
            other = coarse[adjacency.items[k]]
            if other != own:
                if last_place[other] < first[own]:
                    last_place[other] = filled
                    items[filled] = other
                    filled += 1
                weights[last_place[other]] += edge_weight[k]
        first[own + 1] = filled
    return first, items[:filled], weights[:filled]
