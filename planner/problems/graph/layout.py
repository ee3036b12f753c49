"""Where nodes are drawn: at their coordinates, or else by an automatic layout.

Each connected piece is laid out by pivot scaling (Brandes and Pich, 2007), and a small one is then
smoothed by stress majorisation (Gansner, Koren and North, 2005).
"""

import math
from typing import Any

import numpy as np

from planner.files.memo import last_results
from planner.geo.coordinates import Points, from_mercator, kept_together, to_mercator
from planner.problems.graph.metrics import geo_degrees
from planner.problems.graph.network import Network, values_of

PIVOTS = 40
MAX_SMOOTHED = 400
SMOOTHINGS = 120
STEP = 20.0
"""The length of an edge."""


@last_results
def places_of(network: Network) -> Points:
    nodes = network.data.nodes
    drawn = np.column_stack([values_of(nodes, "drawn_x"), values_of(nodes, "drawn_y")])
    places = np.where(network.placed[:, None], _on_plane(network), drawn)
    known = np.isfinite(places).all(axis=1)
    if not known.any():
        return automatic(network)
    if not known.all():
        # Those few wait in a row below the rest, until someone drags them.
        low = places[known].min(axis=0)
        span = np.ptp(places[known], axis=0).max() or 100
        rows, columns = np.divmod(np.arange((~known).sum()), 12)
        places[~known] = low + span / 11 * np.column_stack([columns, -1 - rows])
    return places


def cells_at(network: Network, place: Points, located: bool) -> dict[str, Any]:
    """The cells of a node that is drawn here. If it is `located`, they are its coordinates."""
    if not located:
        return {"drawn_x": round(float(place[0]), 2), "drawn_y": round(float(place[1]), 2)}
    if network.on_globe:
        longitude, latitude = from_mercator(place).round(5).tolist()
        return {"longitude": longitude, "latitude": latitude}
    if network.metric == "geo":
        whole = np.trunc(place)
        place = (whole + (place - whole) * 3 / 5)[::-1]
    span = np.ptp(places_of(network), axis=0).max() if network.size > 1 else 0
    digits = max(0, 3 - round(math.log10(span or 100)))
    return {"x": round(float(place[0]), digits), "y": round(float(place[1]), digits)}


def _on_plane(network: Network) -> Points:
    points = network.points[:, :2]
    if network.on_globe:
        return to_mercator(kept_together(points))
    return geo_degrees(points)[:, ::-1] if network.metric == "geo" else points


def automatic(network: Network) -> Points:
    if not network.size:
        return np.zeros((0, 2))
    lengths = np.ones(len(network.ends))
    if is_complete(network):  # Every node is one step from every other, so only weights tell.
        lengths = network.lengths - min(0, network.lengths.min())
        lengths = (lengths / (lengths.mean() or 1) + 1e-3) * network.size**0.5
    pieces = network.pieces(network.ends)
    order = np.argsort(pieces, kind="stable")
    sizes = np.bincount(pieces)
    joined = network.sparse(lengths, False)[order][:, order]
    shapes = [
        _piece(joined[end - size : end, end - size : end]) if size > 3 else _polygon(size)
        for end, size in zip(np.cumsum(sizes).tolist(), sizes.tolist(), strict=True)
    ]
    places = np.zeros((network.size, 2))
    places[order] = np.concatenate(_shelved(shapes))
    return places * STEP


def is_complete(network: Network) -> bool:
    size = network.size
    return size > 3 and len(network.ends) >= size * (size - 1) // (2 - network.directed)


def _polygon(size: int) -> Points:
    return np.array([(0, 0), (1, 0), (0.5, 0.87)])[:size]


def _piece(joined: Any) -> Points:
    from scipy.sparse.csgraph import dijkstra

    size = joined.shape[0]
    rows = list[Points]()
    nearest = np.full(size, np.inf)
    for _ in range(min(size, PIVOTS)):
        rows.append(dijkstra(joined, False, int(nearest.argmax())))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, axes = np.linalg.eigh(centred.T @ centred)
    places = centred @ axes[:, :-3:-1] / np.maximum(values[:-3:-1], 1e-9) ** 0.25
    places *= rows[-1].max() / (np.ptp(places, axis=0).max() or 1)
    # Nodes with the same neighbours would otherwise hide one another.
    places += np.random.default_rng(0).normal(0, 0.05, places.shape)
    return _smoothed(places, dijkstra(joined, False)) if size <= MAX_SMOOTHED else places


def _smoothed(places: Points, wanted: Points) -> Points:
    np.fill_diagonal(wanted, np.inf)
    pulls = wanted**-2
    inverse = np.linalg.pinv(np.diag(pulls.sum(axis=1)) - pulls, hermitian=True)
    for _ in range(SMOOTHINGS):
        spots = places @ (1, 1j)
        pushes = 1 / (wanted * (np.abs(spots[:, None] - spots) + 1e-9))
        places = inverse @ (pushes.sum(axis=1)[:, None] * places - pushes @ places)
    return places


def _shelved(shapes: list[Points]) -> list[Points]:
    """The pieces side by side in rows, the tallest first."""
    boxes = np.array([np.ptp(shape, axis=0) + 1 for shape in shapes])
    width = max(boxes[:, 0].max(), 1.3 * (boxes[:, 0] @ boxes[:, 1]) ** 0.5)
    placed = list(shapes)
    x = 0.0
    top = 0.0
    height = 0.0
    for k in np.argsort(-boxes[:, 1], kind="stable").tolist():
        if x + boxes[k, 0] > width:
            x = 0.0
            top = top - height
            height = 0.0
        placed[k] = shapes[k] - shapes[k].min(axis=0) + (x, top - boxes[k, 1])
        x = x + boxes[k, 0]
        height = max(height, boxes[k, 1])
    return placed
