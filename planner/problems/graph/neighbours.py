"""The pairs of points that are worth joining, found without a table of all pairs."""

import numpy as np

from planner.problems.common.highs import Indices, Values
from planner.problems.graph.metrics import geo_degrees
from planner.problems.graph.network import Network


def distinct_pairs(size: int, *groups: Indices, directed: bool = False) -> Indices:
    pairs = np.vstack(groups).astype(np.intp)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    keys = np.sort((pairs if directed else np.sort(pairs, axis=1)) @ (size, 1))
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], size))


def with_each(near: Indices) -> Indices:
    """Pairs of each row's number and the entries of that row."""
    return np.column_stack([np.arange(len(near)).repeat(near.shape[1]), near.ravel()])


def near_pairs(network: Network, most: int, nodes: Indices | None = None) -> Indices:
    """Each node with its nearest, and Delaunay's triangles, which bridge any gaps."""
    from scipy.spatial import Delaunay, KDTree

    nodes = np.arange(network.size) if nodes is None else nodes
    points = _parted(_in_space(network, network.points[nodes]))
    ranks = list(range(1, min(most + 1, len(nodes)) + 1))
    groups = [with_each(KDTree(points).query(points, ranks)[1])]
    flat = _parted(network.points[nodes, :2])
    if len(nodes) > most + 1 and (span := np.ptp(flat, axis=0).max()):
        corners = Delaunay((flat - flat.mean(axis=0)) / span, qhull_options="QJ").simplices
        groups += [corners[:, [0, 1]], corners[:, [1, 2]], corners[:, [2, 0]]]
    return np.asarray(nodes[distinct_pairs(len(nodes), *groups)])


def _parted(points: Values) -> Values:
    """Many points on one spot would take quadratic time, so each is nudged."""
    nudge = 1e-7 * (np.ptp(points, axis=0).max() or 1) if len(points) else 0
    return points + nudge * np.random.default_rng(0).random(points.shape)


def _in_space(network: Network, points: Values) -> Values:
    if network.metric not in ("globe", "geo"):
        return points
    east, north = np.radians(points[:, :2] if network.on_globe else geo_degrees(points)[:, 1::-1]).T
    return np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
