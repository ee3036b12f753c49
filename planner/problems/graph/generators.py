"""Graphs made to a recipe."""

import math
from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Indices, Values
from planner.files.cells import Integer, Number
from planner.files.errors import InputError
from planner.files.tables import choice_column, column
from planner.problems.graph.model import MAX_NODES, Edge, Graph, Node, numbered
from planner.problems.graph.pairs import pairs_at

SIDE = 1000
MAX_WEIGHT = 99
MAX_EDGES = 2_000_000


@dataclass(frozen=True)
class Recipe:
    """What the Generate dialog asks. One recipe always gives the same graph."""

    shape: str = choice_column(
        "Shape",
        ("geometric", "random", "grid", "clustered", "bipartite"),
        "geometric and clustered join points that are near one another.",
    )
    nodes: int = column("Nodes", Integer(1, MAX_NODES), default=60)
    degree: float = column(
        "Edges at a node",
        Number(0, 1000),
        "On average. 0 gives points alone, as for a tour. A grid has up to 4.",
        default=6,
    )
    clusters: int = column("Clusters", Integer(1, 1000), "For the clustered shape.", default=5)
    seed: int = column("Seed", Integer(0), "Another seed gives another graph.", default=1)


def generate(recipe: Recipe) -> Graph:
    """Its nodes are numbered from 1. It has the wanted edges as nearly as its shape allows."""
    draws = np.random.default_rng(recipe.seed)
    if (wanted := round(recipe.nodes * recipe.degree / 2)) > MAX_EDGES:
        raise InputError(f"That makes {wanted:,} edges. Ask for {MAX_EDGES:,} at most.")
    nodes = numbered(recipe.nodes)
    if recipe.shape == "random":
        return _random(nodes, wanted, draws)
    if recipe.shape == "bipartite":
        return _bipartite(nodes, wanted, draws)
    return _on_plane(recipe, nodes, wanted, draws)


def _random(nodes: tuple[Node, ...], wanted: int, draws: np.random.Generator) -> Graph:
    """G(n, m) of Erdős and Rényi, with integer weights."""
    edges = _edges(nodes, _any_pairs(len(nodes), wanted, draws))
    weights = draws.integers(1, MAX_WEIGHT + 1, len(edges)).astype(float).tolist()
    weighted = (Edge(e.one, e.other, weight) for e, weight in zip(edges, weights, strict=True))
    return Graph(nodes=nodes, edges=tuple(weighted))


def _bipartite(nodes: tuple[Node, ...], wanted: int, draws: np.random.Generator) -> Graph:
    bottom = len(nodes) // 2
    top = len(nodes) - bottom
    picked = np.sort(draws.choice(top * bottom, min(wanted, top * bottom), replace=False))
    ends = pairs_at(picked, max(1, bottom)) + np.array([0, top])
    layered = (replace(node, layer="top" if k < top else "bottom") for k, node in enumerate(nodes))
    return Graph(nodes=tuple(layered), edges=_edges(nodes, ends))


def _on_plane(
    recipe: Recipe, nodes: tuple[Node, ...], wanted: int, draws: np.random.Generator
) -> Graph:
    size = len(nodes)
    points = draws.uniform(0, SIDE, (size, 2))
    if recipe.shape == "clustered":
        clusters = np.arange(size) % recipe.clusters
        points = points[clusters] + draws.normal(0, SIDE / 8 / recipe.clusters**0.5, (size, 2))
        nodes = tuple(replace(n, cluster=f"C{k + 1}") for n, k in zip(nodes, clusters, strict=True))
    points, ends = _grid(size) if recipe.shape == "grid" else (points, _near(points, wanted))
    places = zip(nodes, points.round(2).tolist(), strict=True)
    placed = tuple(replace(node, x=x, y=y) for node, (x, y) in places)
    return Graph(nodes=placed, edges=_edges(nodes, ends) if wanted else ())


def _edges(nodes: tuple[Node, ...], ends: Indices) -> tuple[Edge, ...]:
    return tuple(Edge(nodes[one].name, nodes[other].name) for one, other in ends.tolist())


def _any_pairs(size: int, wanted: int, draws: np.random.Generator) -> Indices:
    """Distinct ones, drawn by their numbers in a lower triangle."""
    pairs = size * (size - 1) // 2
    picked = np.sort(draws.choice(pairs, min(wanted, pairs), replace=False))
    later = ((1 + np.sqrt(1 + 8 * picked)) // 2).astype(np.intp)
    return np.column_stack([picked - later * (later - 1) // 2, later])


def _near(points: Values, wanted: int) -> Indices:
    """Each point's nearest neighbours, then its second nearest and so on, up to enough."""
    from scipy.spatial import KDTree

    size = len(points)
    if not (ranks := min(size - 1, math.ceil(2 * wanted / size))):
        return np.zeros((0, 2), np.intp)
    near = KDTree(points).query(points, list(range(2, ranks + 2)))[1]
    pairs = np.sort(np.column_stack([np.tile(np.arange(size), ranks), near.T.ravel()]), axis=1)
    first = np.sort(np.unique(pairs @ (size, 1), return_index=True)[1])
    return np.unique(pairs[first[:wanted]], axis=0)


def _grid(size: int) -> tuple[Values, Indices]:
    width = math.ceil(size**0.5)
    nodes = np.arange(size)
    across = nodes[:-1][nodes[1:] % width > 0]
    down = nodes[: size - width]
    ends = np.vstack([np.column_stack([across, across + 1]), np.column_stack([down, down + width])])
    return 20.0 * np.column_stack([nodes % width, nodes // width]), ends
