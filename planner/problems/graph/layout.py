"""Where nodes are drawn: at their coordinates, or else by an automatic layout.

Each connected component is laid out by pivot MDS (Brandes and Pich, 2007), and a small one is then
smoothed by stress majorisation (Gansner, Koren and North, 2005).
"""

import math
from typing import Any

import numpy as np

from planner.files.memo import last_results
from planner.geo.coordinates import Points, from_mercator, kept_together, to_mercator
from planner.problems.graph.metrics import geo_coordinates, geo_degrees
from planner.problems.graph.network import Network, values_of

PIVOTS = 40
"""More give a truer outline, and each costs a shortest-path search."""
MAX_MAJORISED = 400
"""In nodes, as each step takes all pairs."""
MAJORISATION_STEPS = 120
EDGE_LENGTH = 20.0
WAITING_IN_A_ROW = 12
"""Nodes that have no place while others have one wait in rows below, until they are dragged."""


@last_results
def places_of(network: Network) -> Points:
    """Each node's point in the picture."""
    nodes = network.data.nodes
    drawn = np.column_stack([values_of(nodes, "drawn_x"), values_of(nodes, "drawn_y")])
    places = np.where(network.placed[:, None], _on_plane(network), drawn)
    known = np.isfinite(places).all(axis=1)
    if not known.any():
        return automatic(network)
    if not known.all():
        low = places[known].min(axis=0)
        span = np.ptp(places[known], axis=0).max() or 100
        rows, columns = np.divmod(np.arange((~known).sum()), WAITING_IN_A_ROW)
        places[~known] = low + span / (WAITING_IN_A_ROW - 1) * np.column_stack([columns, -1 - rows])
    return places


def cells_at(network: Network, place: Points, located: bool) -> dict[str, Any]:
    """The cells of a node that is drawn here. If it is `located`, they are its coordinates."""
    if not located:
        return {"drawn_x": round(float(place[0]), 2), "drawn_y": round(float(place[1]), 2)}
    if network.on_globe:
        longitude, latitude = from_mercator(place).round(5).tolist()
        return {"longitude": longitude, "latitude": latitude}
    if network.metric == "geo":
        place = geo_coordinates(place)[::-1]
    span = np.ptp(places_of(network), axis=0).max() if network.size > 1 else 0
    digits = max(0, 3 - round(math.log10(span or 100)))
    return {"x": round(float(place[0]), digits), "y": round(float(place[1]), digits)}


def _on_plane(network: Network) -> Points:
    points = network.points[:, :2]
    if network.on_globe:
        return to_mercator(kept_together(points))
    return geo_degrees(points)[:, ::-1] if network.metric == "geo" else points


def automatic(network: Network) -> Points:
    """A layout from the edges alone."""
    if not network.size:
        return np.zeros((0, 2))
    lengths = np.ones(len(network.ends))
    if network.data.is_complete:  # Every node is one step from every other, so only weights tell.
        lengths = network.lengths - min(0, network.lengths.min())
        lengths = (lengths / (lengths.mean() or 1) + 1e-3) * network.size**0.5
    component = network.pieces(network.ends)
    order = np.argsort(component, kind="stable")
    sizes = np.bincount(component)
    matrix = network.sparse(lengths, False)[order][:, order]
    shapes = [
        _component(matrix[end - size : end, end - size : end]) if size > 3 else _polygon(size)
        for end, size in zip(np.cumsum(sizes).tolist(), sizes.tolist(), strict=True)
    ]
    places = np.zeros((network.size, 2))
    places[order] = np.concatenate(_shelved(shapes))
    return places * EDGE_LENGTH


def _polygon(size: int) -> Points:
    return np.array([(0, 0), (1, 0), (0.5, 0.87)])[:size]


def _component(matrix: Any) -> Points:
    from scipy.sparse.csgraph import dijkstra

    places = _pivot_mds(matrix)
    # Nodes with the same neighbours would otherwise hide one another.
    places += np.random.default_rng(0).normal(0, 0.05, places.shape)
    if len(places) > MAX_MAJORISED:
        return places
    return _majorised(places, dijkstra(matrix, directed=False))


def _pivot_mds(matrix: Any) -> Points:
    """Classical scaling of the distances to some pivots, each the farthest from those before."""
    from scipy.sparse.csgraph import dijkstra

    size = matrix.shape[0]
    distances = list[Points]()
    to_nearest_pivot = np.full(size, np.inf)
    for _ in range(min(size, PIVOTS)):
        distances.append(dijkstra(matrix, directed=False, indices=int(to_nearest_pivot.argmax())))
        to_nearest_pivot = np.minimum(to_nearest_pivot, distances[-1])
    squares = np.array(distances).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, axes = np.linalg.eigh(centred.T @ centred)
    largest_two = slice(None, -3, -1)
    places = centred @ axes[:, largest_two] / np.maximum(values[largest_two], 1e-9) ** 0.25
    return np.asarray(places * (distances[-1].max() / (np.ptp(places, axis=0).max() or 1)))


def _majorised(places: Points, distances: Points) -> Points:
    """Lower the stress, in which each pair weighs the inverse square of its distance."""
    np.fill_diagonal(distances, np.inf)
    weights = distances**-2
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(MAJORISATION_STEPS):
        points = places @ (1, 1j)
        ratios = 1 / (distances * (np.abs(points[:, None] - points) + 1e-9))
        places = inverse @ (ratios.sum(axis=1)[:, None] * places - ratios @ places)
    return places


def _shelved(shapes: list[Points]) -> list[Points]:
    """The components side by side in rows, the tallest first."""
    boxes = np.array([np.ptp(shape, axis=0) + 1 for shape in shapes])
    width = max(boxes[:, 0].max(), 1.3 * (boxes[:, 0] @ boxes[:, 1]) ** 0.5)
    placed = list(shapes)
    x = 0.0
    top = 0.0
    height = 0.0
    for k in np.argsort(-boxes[:, 1], kind="stable").tolist():
        if x + boxes[k, 0] > width:
            x = 0.0
            top -= height
            height = 0.0
        placed[k] = shapes[k] - shapes[k].min(axis=0) + (x, top - boxes[k, 1])
        x += boxes[k, 0]
        height = max(height, boxes[k, 1])
    return placed
