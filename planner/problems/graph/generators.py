"""Graphs made to a recipe."""

import math
from dataclasses import dataclass, replace

import numpy as np

from planner.files.cells import Number, Whole
from planner.files.errors import InputError
from planner.files.tables import choice_column, column
from planner.problems.common.highs import Indices, Values
from planner.problems.graph.model import MAX_NODES, Edge, Graph, Node

SIDE = 1000
MAX_EDGES = 2_000_000


@dataclass(frozen=True)
class Recipe:
    shape: str = choice_column(
        "Shape",
        ("geometric", "random", "grid", "clustered", "bipartite"),
        "geometric and clustered join points that are near one another.",
    )
    nodes: int = column("Nodes", Whole(1, MAX_NODES), default=60)
    degree: float = column(
        "Edges at a node",
        Number(0, 1000),
        "On average. 0 gives points alone, as for a tour. A grid has up to 4.",
        default=6,
    )
    clusters: int = column("Clusters", Whole(1, 1000), "For the clustered shape.", default=5)
    seed: int = column("Seed", Whole(0), "Another seed gives another graph.", default=1)


def generate(recipe: Recipe) -> Graph:
    draws = np.random.default_rng(recipe.seed)
    size = recipe.nodes
    if (wanted := round(size * recipe.degree / 2)) > MAX_EDGES:
        raise InputError(f"That makes {wanted:,} edges. Ask for {MAX_EDGES:,} at most.")
    nodes = [Node(str(k + 1)) for k in range(size)]
    weights = None
    if recipe.shape == "random":
        ends = _any_pairs(size, wanted, draws)
        weights = draws.integers(1, 100, len(ends)).tolist()
    elif recipe.shape == "bipartite":
        top = size - size // 2
        bottom = size // 2
        picked = np.sort(draws.choice(top * bottom, min(wanted, top * bottom), replace=False))
        ends = np.column_stack(np.divmod(picked, max(1, bottom))) + np.array([0, top])
        nodes = [replace(n, layer="top" if k < top else "bottom") for k, n in enumerate(nodes)]
    else:
        points = draws.uniform(0, SIDE, (size, 2))
        if recipe.shape == "clustered":
            homes = np.arange(size) % recipe.clusters
            points = points[homes] + draws.normal(0, SIDE / 8 / recipe.clusters**0.5, (size, 2))
            nodes = [replace(n, cluster=f"C{k + 1}") for n, k in zip(nodes, homes, strict=True)]
        points, ends = _grid(size) if recipe.shape == "grid" else (points, _near(points, wanted))
        spots = points.round(2).tolist()
        nodes = [replace(n, x=x, y=y) for n, (x, y) in zip(nodes, spots, strict=True)]
    edges = (
        Edge(nodes[one].name, nodes[other].name, float(weights[k]) if weights else None)
        for k, (one, other) in enumerate(ends.tolist() if wanted else ())
    )
    return Graph(nodes=tuple(nodes), edges=tuple(edges))


def _any_pairs(size: int, wanted: int, draws: np.random.Generator) -> Indices:
    pairs = size * (size - 1) // 2
    picked = np.sort(draws.choice(pairs, min(wanted, pairs), replace=False))
    later = ((1 + np.sqrt(1 + 8 * picked)) // 2).astype(np.intp)
    return np.column_stack([picked - later * (later - 1) // 2, later])


def _near(points: Values, wanted: int) -> Indices:
    """Each point's nearest neighbours, then its second nearest and so on, up to enough."""
    from scipy.spatial import KDTree

    size = len(points)
    if not (most := min(size - 1, math.ceil(2 * wanted / size))):
        return np.zeros((0, 2), np.intp)
    near = KDTree(points).query(points, list(range(2, most + 2)))[1]
    pairs = np.sort(np.column_stack([np.tile(np.arange(size), most), near.T.ravel()]), axis=1)
    first = np.sort(np.unique(pairs @ (size, 1), return_index=True)[1])
    return np.unique(pairs[first[:wanted]], axis=0)


def _grid(size: int) -> tuple[Values, Indices]:
    width = math.ceil(size**0.5)
    nodes = np.arange(size)
    across = nodes[:-1][nodes[1:] % width > 0]
    down = nodes[: size - width]
    ends = np.vstack([np.column_stack([across, across + 1]), np.column_stack([down, down + width])])
    return 20.0 * np.column_stack([nodes % width, nodes // width]), ends
