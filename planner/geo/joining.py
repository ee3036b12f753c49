"""Where each site joins the roads: at the nearest point of a road that suits the vehicle."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from planner.geo.coordinates import Points, from_mercator, metres_between, to_mercator
from planner.geo.restrictions import Access
from planner.geo.road_rules import BACKWARD, FORWARD, RoadRules
from planner.geo.roads import ROAD_CLASSES, Roads

STRAY_METRES = 250
"""A site passes over a road that is closed or leads nowhere, if a good one is this little further.

A site that stands on such a road far from any other is cut off, and not sent across country.
"""
_SAME_PLACE_METRES = 1
"""A site this near to a node joins there, as coordinates are often rounded."""


@dataclass(frozen=True)
class Joins:
    """For each site, a point on a road."""

    entry: NDArray[np.intp]
    """The entry of the roads' path at which its segment begins."""
    share: NDArray[np.float64]
    """How far along the segment it lies, from 0 to 1."""
    points: Points
    off_road: NDArray[np.float64]
    """Metres from the site. Infinite if there is no road that a site can join."""


def nearest_joins(roads: Roads, sites: Points) -> Joins:
    """Whatever the vehicle, and whether or not the road is open."""
    entries, lines = _joinable(roads)
    if not len(entries):
        entry = np.zeros(len(sites), np.intp)
        return Joins(entry, np.zeros(len(sites)), sites.copy(), np.full(len(sites), np.inf))
    return _nearest(roads, entries, lines, sites)


def suitable_joins(rules: RoadRules, sites: Points, nearest: Joins) -> Joins:
    """A road of the main network is best, then any that the vehicle can use, then the nearest."""
    roads = rules.roads
    entries, lines = _joinable(roads)
    joins = Joins(*(array.copy() for array in vars(nearest).values()))
    unsettled = np.isfinite(nearest.off_road)
    for suits in _main_and_usable(rules):
        unsettled &= ~suits[nearest.entry]
        chosen = suits[entries]
        if not (unsettled.any() and chosen.any()):
            continue
        which = np.flatnonzero(unsettled)
        other = _nearest(roads, entries[chosen], lines[chosen], sites[which])
        # The further a site is from any road, the less it belongs to the nearest.
        is_near = other.off_road <= 2 * nearest.off_road[which] + STRAY_METRES
        for name, values in vars(other).items():
            getattr(joins, name)[which[is_near]] = values[is_near]
        unsettled[which[is_near]] = False
    return joins


@lru_cache(maxsize=2)
def _joinable(roads: Roads) -> tuple[NDArray[np.intp], Any]:
    """The segments at which a vehicle can leave the road, and their lines on the map."""
    is_fenced = np.array(
        [("motorroad", "yes") in tags or ("tunnel", "yes") in tags for tags in roads.tag_sets]
    )
    ways = (roads.classes != ROAD_CLASSES.index("motorway")) & ~is_fenced[roads.way_tags]
    entries = roads.segments[ways[roads.way_at[roads.segments]]]
    ends = roads.path[entries[:, None] + np.arange(2)]
    return entries, shapely.linestrings(roads.drawn[ends])


def _nearest(roads: Roads, entries: NDArray[np.intp], lines: Any, sites: Points) -> Joins:
    # Mercator's plane keeps angles, so the foot of the perpendicular there is the true one.
    drawn = to_mercator(sites)
    _, found = shapely.STRtree(lines).query_nearest(shapely.points(drawn), all_matches=False)
    entry = entries[found]
    start = roads.drawn[roads.path[entry]]
    step = roads.drawn[roads.path[entry + 1]] - start
    squared_length = np.maximum((step**2).sum(axis=1), 1e-9)
    share = np.clip(((drawn - start) * step).sum(axis=1) / squared_length, 0, 1)
    points = from_mercator(start + share[:, None] * step)
    for end in (0, 1):
        node = roads.points[roads.path[entry + end]]
        is_there = metres_between(points, node, True) < _SAME_PLACE_METRES
        share[is_there] = end
        points[is_there] = node[is_there]
    return Joins(entry, share, points, metres_between(sites, points, True))


def _main_and_usable(rules: RoadRules) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """By entry of the path: whether its segment is in the main network, and whether it is usable.

    The main network is the strongly connected component with the most nodes.
    """
    roads = rules.roads
    entries = roads.segments
    tails = roads.path[entries]
    heads = roads.path[entries + 1]
    allowed = (rules.may_drive & (rules.way_access != Access.CLOSED))[roads.way_at[entries]]
    is_blocked = rules.node_access == Access.CLOSED
    is_clear = ~is_blocked[tails] & ~is_blocked[heads]
    forward = allowed[:, FORWARD] & is_clear
    backward = allowed[:, BACKWARD] & is_clear
    origins = np.concatenate([tails[forward], heads[backward]])
    goals = np.concatenate([heads[forward], tails[backward]])
    links = csr_array((np.ones(len(origins)), (origins, goals)), shape=(len(roads.nodes),) * 2)
    component = connected_components(links, connection="strong")[1]
    in_main = (component == np.bincount(component).argmax()) & ~is_blocked

    is_usable = np.zeros(len(roads.path), np.bool_)
    is_usable[entries] = allowed.any(axis=1)
    is_main = np.zeros(len(roads.path), np.bool_)
    # A vehicle can drive up to a barrier, and turn there.
    to_barrier = allowed.all(axis=1) & ~is_clear & (in_main[tails] | in_main[heads])
    is_main[entries] = (in_main[tails] & in_main[heads]) | to_barrier
    return is_main & is_usable, is_usable
