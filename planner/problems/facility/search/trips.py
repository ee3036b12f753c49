"""The trips that a search may use: for each demand point, a candidate list of its nearest sites."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from planner.problems.facility.case import LocationCase
from planner.search.compiled import Floats, Ints, Struct
from planner.search.compiled.containers import Lists

NONE = -1
ALL_PAIRS = 3_000_000
"""Up to so many pairs of a point and a site, every point lists every site."""
MAX_PAIRS = 16_000_000
"""The lists are cut to this length in all, to bound their memory."""
OPEN_IN_A_LIST = 12
"""In a large case a point lists so many sites that about this many of them are open."""
STEEPNESS = 4
"""The p-centre is sought by way of the sum of this power of all trips. Unlike the worst trip
alone, that changes with nearly every move."""


class Trips(Struct):
    """The legal pairs of a point and a site. A trip is an index into `sites.items`."""

    sites: Lists
    """By point: the sites that it may use, the nearest first."""
    point: Ints
    value: Floats
    """What the trip costs for a unit of weight. It never falls along a point's list."""
    to_site: Lists
    """By site: the trips that lead to it."""


def trips_for(case: LocationCase) -> tuple[Trips, NDArray[np.bool_]]:
    """The trips, and for each point whether its list is truncated: it lacks some legal trips."""
    allowed = np.flatnonzero(case.allowed)
    points = len(case.point_of)
    length = _list_length(case, points, len(allowed))
    nearest, distance = case.places.nearest(allowed, length)
    limit = case.radius if case.optional else case.limit
    legal = np.isfinite(distance) & (distance <= limit)
    counts = legal.sum(axis=1)
    value = distance[legal]
    if case.question in ("coverage", "fewest"):
        value = (value > case.radius).astype(float)
    elif case.question == "centre":
        value **= STEEPNESS
    point = np.repeat(np.arange(points, dtype=np.int32), counts)
    trips = _listed(point, nearest[legal], value, points, len(case.allowed))
    if case.capacitated:  # An ejection looks among the points that are nearest to a site.
        trips.to_site.items[:] = np.lexsort((distance[legal], trips.sites.items))
    return trips, (counts == length) & (length < len(allowed))


def _list_length(case: LocationCase, points: int, sites: int) -> int:
    if points * sites <= ALL_PAIRS:
        return sites
    wanted = sites
    if case.p and case.question != "coverage":
        wanted = max(50, OPEN_IN_A_LIST * sites // case.p)
    return min(sites, wanted, max(20, MAX_PAIRS // points))


def cheaper_than(trips: Trips, value: float) -> Trips:
    """Only the trips whose value is lower."""
    kept = trips.value < value
    points = len(trips.sites.first) - 1
    sites = len(trips.to_site.first) - 1
    return _listed(trips.point[kept], trips.sites.items[kept], trips.value[kept], points, sites)


def dearest_values(trips: Trips) -> Floats:
    """By point: the value of the last trip in its list, or 0 if it has none."""
    first = trips.sites.first
    if not len(trips.value):
        return np.zeros(len(first) - 1)
    return np.where(np.diff(first) > 0, trips.value[first[1:] - 1], 0)


def _listed(point: Ints, site: Ints, value: Floats, points: int, sites: int) -> Trips:
    first = np.append(0, np.bincount(point, minlength=points).cumsum()).astype(np.int32)
    numbers = np.arange(len(site), dtype=np.int32)
    by_site = csr_array((numbers, site, first), (points, sites)).tocsc()
    return Trips(
        sites=Lists(first=first, items=site),
        point=point,
        value=value,
        to_site=Lists(first=by_site.indptr.astype(np.int32), items=by_site.data),
    )
