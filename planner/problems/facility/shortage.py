"""A proof that some points need more than the sites within their reach hold.

By Hall's theorem, demand that may be split can be served unless such a set of points exists. A
minimum cut of the flow from points to sites finds one.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planner.arrays import Indices, Values
from planner.problems.facility.case import LocationCase
from planner.problems.facility.check import SLACK

MAX_PAIRS = 4_000_000
"""Of points and sites. The proof is sought after every edit, so beyond this it is left to Solve."""
_FLOW_UNITS = 2**30
"""SciPy's flows are 32-bit integers. Rounding can hide a shortage, but never invents one."""


@dataclass(frozen=True)
class Shortage:
    """`sites` are all that may open and that any of `points` can reach."""

    period: int
    points: Indices
    sites: Indices
    needed: float
    held: float


def shortages(case: LocationCase) -> list[Shortage]:
    """Those of the first period that has any. A point that reaches no site at all is left out."""
    sites = np.flatnonzero(case.allowed)
    points = np.arange(len(case.point_of))
    all_in_reach = np.isinf(case.limit) and case.places.mode == "straight"
    if all_in_reach or len(points) * len(sites) > MAX_PAIRS:
        return []
    far = case.places.between(points[:, None], sites)
    reach = np.isfinite(far) & (far <= case.limit)
    capacity = case.capacity[sites]
    bounded = reach.any(axis=1) & ~reach[:, np.isinf(capacity)].any(axis=1)
    for period, loads in enumerate(case.loads):
        if period and np.array_equal(loads, case.loads[period - 1]):
            continue
        asking = points[bounded & (loads > 0)]
        if not len(asking):
            continue
        short = asking[_source_side(reach[asking], loads[asking], capacity)]
        found = []
        for group in _groups(reach[short]):
            near = reach[short[group]].any(axis=0)
            needed = float(loads[short[group]].sum())
            # The check lets each site be a hair over, so a proof must too.
            if needed * (1 - SLACK) > (capacity[near] * (1 + SLACK) + SLACK).sum():
                held = float(capacity[near].sum())
                found.append(Shortage(period, short[group], sites[near], needed, held))
        if found:
            return found
    return []


def _source_side(reach: NDArray[np.bool_], loads: Values, capacity: Values) -> Indices:
    """The points that the source still reaches, once the most has flowed."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    points = np.arange(len(loads))
    sites = len(loads) + np.arange(len(capacity))
    source = len(points) + len(sites)
    sink = source + 1
    point, site = np.nonzero(reach)
    tails = np.concatenate([np.full(len(points), source), point, sites])
    heads = np.concatenate([points, sites[site], np.full(len(sites), sink)])
    shares = np.concatenate([loads, np.full(len(point), np.inf), capacity]) / loads.sum()
    limits = (np.minimum(shares, 1.5) * _FLOW_UNITS).astype(np.int32)
    network = csr_array((limits, (tails, heads)), shape=(sink + 1, sink + 1))
    residual = network > maximum_flow(network, source, sink).flow
    reached = breadth_first_order(residual, source, return_predecessors=False)
    return np.sort(reached[reached < len(points)])


def _groups(reach: NDArray[np.bool_]) -> Iterator[Indices]:
    """The points that compete for sites with each other, directly or through others."""
    from scipy.sparse import block_array, csr_array
    from scipy.sparse.csgraph import connected_components

    if len(reach):
        arcs = csr_array(reach)
        labels = connected_components(block_array([[None, arcs], [arcs.T, None]]))[1][: len(reach)]
        yield from (np.flatnonzero(labels == label) for label in np.unique(labels))
