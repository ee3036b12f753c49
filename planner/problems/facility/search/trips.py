"""The trips that a search may use: for each demand point, its nearest sites in order."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from planner.problems.facility.case import Case
from planner.search.compiled import Floats, Ints, Struct
from planner.search.compiled.containers import Lists

NONE = -1
ALL_PAIRS = 3_000_000
MAX_PAIRS = 16_000_000
DEPTH = 12
"""In a large case a point lists so many sites that about this many of them are open."""
STEEPNESS = 4
"""The worst trip is made least by way of the sum of this power of all trips."""


class Trips(Struct):
    """A trip is an index into `sites.items`. `to_site` lists each site's trips."""

    sites: Lists
    point: Ints
    value: Floats
    """What the trip costs for a unit of weight. It never falls along a point's list."""
    to_site: Lists


def trips_for(case: Case) -> tuple[Trips, NDArray[np.bool_]]:
    """And for each point, whether its list leaves out trips that are legal."""
    allowed, size = np.flatnonzero(case.allowed), len(case.point_of)
    limit, depth = case.radius if case.optional else case.limit, len(allowed)
    if size * depth > ALL_PAIRS:
        by_reach = case.question == "coverage" or not case.p
        wanted = depth if by_reach else max(50, DEPTH * depth // (case.p or 1))
        depth = min(depth, wanted, max(20, MAX_PAIRS // size))
    order, far = case.places.nearest(allowed, depth)
    legal = np.isfinite(far) & (far <= limit)
    counts, value = legal.sum(axis=1), far[legal]
    if case.question in ("coverage", "fewest"):
        value = (value > case.radius).astype(float)
    elif case.question == "centre":
        value **= STEEPNESS
    point = np.repeat(np.arange(size, dtype=np.int32), counts)
    trips = _listed(point, order[legal], value, size, len(case.allowed))
    if case.capacitated:
        site = trips.sites.items
        trips.to_site.items[:] = np.lexsort((far[legal], site))
    return trips, (counts == depth) & (depth < len(allowed))


def below(trips: Trips, value: float) -> Trips:
    """Only the trips that cost less."""
    kept = trips.value < value
    size, width = len(trips.sites.first) - 1, len(trips.to_site.first) - 1
    return _listed(trips.point[kept], trips.sites.items[kept], trips.value[kept], size, width)


def _listed(point: Ints, site: Ints, value: Floats, size: int, width: int) -> Trips:
    first = np.append(0, np.bincount(point, minlength=size).cumsum()).astype(np.int32)
    back = csr_array((np.arange(len(site), dtype=np.int32), site, first), (size, width)).tocsc()
    return Trips(
        sites=Lists(first=first, items=site),
        point=point,
        value=value,
        to_site=Lists(first=back.indptr.astype(np.int32), items=back.data),
    )
