"""The pairs of points that are worth joining, found without a table of all pairs."""

import numpy as np

from planner.arrays import Indices, Values
from planner.problems.graph.metrics import geo_degrees
from planner.problems.graph.network import Network
from planner.problems.graph.pairs import distinct_pairs, with_each


def near_pairs(network: Network, count: int, nodes: Indices | None = None) -> Indices:
    """Each node with its nearest, and Delaunay's triangles, which bridge any gaps."""
    from scipy.spatial import Delaunay, KDTree

    nodes = np.arange(network.size) if nodes is None else nodes
    points = _jittered(_in_space(network, network.points[nodes]))
    ranks = list(range(1, min(count + 1, len(nodes)) + 1))
    groups = [with_each(KDTree(points).query(points, ranks)[1])]
    flat = _jittered(network.points[nodes, :2])
    if len(nodes) > count + 1 and (span := np.ptp(flat, axis=0).max()):
        corners = Delaunay((flat - flat.mean(axis=0)) / span, qhull_options="QJ").simplices
        groups += [corners[:, [0, 1]], corners[:, [1, 2]], corners[:, [2, 0]]]
    return np.asarray(nodes[distinct_pairs(len(nodes), *groups)])


def _jittered(points: Values) -> Values:
    """Many points on one spot would take quadratic time, so each is nudged."""
    nudge = 1e-7 * (np.ptp(points, axis=0).max() or 1) if len(points) else 0
    return points + nudge * np.random.default_rng(0).random(points.shape)


def _in_space(network: Network, points: Values) -> Values:
    """Points on the Earth go on the unit sphere, where the nearest are the same."""
    if network.metric not in ("globe", "geo"):
        return points
    east, north = np.radians(points[:, :2] if network.on_globe else geo_degrees(points)[:, 1::-1]).T
    return np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
