"""A road network cut into directed stretches between junctions, as one vehicle finds them."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from planner.geo.coordinates import Points, metres_between
from planner.geo.joining import Joins
from planner.geo.restrictions import Access
from planner.geo.road_rules import BACKWARD, FORWARD, RoadRules
from planner.geo.roads import ROAD_CLASSES

NO_NODE = -1
MIN_SECONDS = 1e-6
"""A sparse matrix takes a weight of 0 for no edge."""


class Stretches:
    """Every stretch that one-way rules allow, whether it is open or closed.

    A *junction* is a fork, an end, a barrier, or the point at which a site joins. Only these matter
    to a search. No site's junction is a barrier, so a stretch that touches one shares its access.
    """

    def __init__(self, rules: RoadRules, joins: Joins, speeds: Mapping[str, float]) -> None:
        roads = rules.roads
        site_nodes, path, way_at, points = _with_sites(rules, joins)
        self._line = points[path]
        node_access = np.zeros(len(points), np.int64)
        node_access[: len(roads.nodes)] = rules.node_access

        is_junction = (np.bincount(path, minlength=len(points)) > 1) | (node_access != Access.OPEN)
        for nodes in (site_nodes, roads.path[roads.first[:-1]], roads.path[roads.first[1:] - 1]):
            is_junction[nodes] = True
        junction_of = is_junction.cumsum() - 1
        self.junctions = int(is_junction.sum())
        self.site_junctions: NDArray[np.intp] = junction_of[site_nodes]
        self.node_at = np.flatnonzero(is_junction)
        """Each junction's node in the roads. A point between nodes has none."""
        self.node_at[self.node_at >= len(roads.nodes)] = NO_NODE

        stops = np.flatnonzero(is_junction[path])
        begin = stops[:-1]
        end = stops[1:]
        allowed = rules.may_drive[way_at[begin]] & (way_at[begin] == way_at[end])[:, None]
        forward = allowed[:, FORWARD]
        backward = allowed[:, BACKWARD]
        self._begin = np.concatenate([begin[forward], end[backward]])
        self._end = np.concatenate([end[forward], begin[backward]])
        self.direction = np.where(self._begin < self._end, FORWARD, BACKWARD)
        self.way = way_at[self._begin]
        self.tail = junction_of[path[self._begin]]
        self.head = junction_of[path[self._end]]
        self.access = np.maximum(
            rules.way_access[self.way, self.direction],
            np.maximum(node_access[path[self._begin]], node_access[path[self._end]]),
        )

        steps = metres_between(self._line[:-1], self._line[1:], True)
        along = np.concatenate([[0], steps.cumsum()])
        self.metres = np.abs(along[self._end] - along[self._begin])
        by_class = np.array([speeds[name] for name in ROAD_CLASSES], float)
        speed = np.minimum(
            by_class[roads.classes[self.way]], rules.max_speed[self.way, self.direction]
        )
        self.seconds = np.maximum(self.metres * 3.6 / speed, MIN_SECONDS)

    def line(self, stretch: int) -> Points:
        """Longitudes and latitudes, in driving order."""
        begin = self._begin[stretch]
        end = self._end[stretch]
        return self._line[begin : end + 1] if begin < end else self._line[end : begin + 1][::-1]


def _with_sites(
    rules: RoadRules, joins: Joins
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp], Points]:
    """Each site's node, and the roads' `path`, `way_at` and `points` with those nodes put in."""
    roads = rules.roads
    site_nodes = roads.path[joins.entry + (joins.share == 1)].astype(np.intp)
    is_between = (joins.share > 0) & (joins.share < 1)
    is_joined = np.isfinite(joins.off_road)
    # A site at a barrier gets a node of its own, just on its side of it.
    new = np.flatnonzero(is_joined & (is_between | (rules.node_access[site_nodes] != Access.OPEN)))
    places = np.column_stack([joins.entry[new], joins.share[new]])
    _, firsts, numbers = np.unique(places, axis=0, return_index=True, return_inverse=True)
    site_nodes[new] = len(roads.nodes) + numbers.ravel()
    added = new[firsts]
    before = joins.entry[added] + 1
    path = np.insert(roads.path.astype(np.intp), before, site_nodes[added])
    way_at = np.insert(roads.way_at, before, roads.way_at[before])
    # A site with no road to join gets a node that is on none.
    alone = np.flatnonzero(~is_joined)
    site_nodes[alone] = len(roads.nodes) + len(added) + np.arange(len(alone))
    points = np.concatenate([roads.points, joins.points[added], joins.points[alone]])
    return site_nodes, path, way_at, points
