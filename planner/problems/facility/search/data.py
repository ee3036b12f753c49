"""A location case as compiled code reads it. Every question becomes a sum of costs."""

import numpy as np
from numpy.typing import NDArray

from planner.problems.facility.case import LocationCase
from planner.problems.facility.search.trips import Trips, dearest_values
from planner.search.compiled import Flags, Floats, Floats2, Ints, Struct

FIXED, OPENING, CLOSING, REOPENING = range(4)
"""The columns of `LocationData.site_costs`."""
FORBIDDEN, FREE, REQUIRED = range(3)
"""The values of `LocationData.status`."""
PIECES_IN_A_SITE = 8
MAX_PIECES = 16
"""Demand that may be split is cut into pieces, of which the smallest site holds about
`PIECES_IN_A_SITE`. Finer pieces fill sites more exactly, and make every move slower."""
BEYOND_THE_LIST = 1.5
"""A site that a point does not list counts as this many times as far as the last that it does."""


class LocationData(Struct):
    """Frozen, and shared by all threads.

    A unit is a point's demand in one period, or a piece of it if demand may be split.
    """

    trips: Trips
    first_unit: Ints
    """By period × points + point."""
    point: Ints
    """By unit, as are the next four."""
    period: Ints
    weight: Floats
    load: Floats
    unserved_cost: Floats
    """Infinite where it is not legal to leave the unit unserved."""
    status: Ints
    """By site, as are the next three."""
    existing: Flags
    capacity: Floats
    site_costs: Floats2
    points: int
    periods: int
    p: int
    """How many sites are to be open, or 0 for any number."""
    spread: int
    """About how many sites there are for each that is open."""
    capacitated: bool
    minimax: bool
    """Whether the objective is the worst trip, as in the p-centre problem."""
    typical_delta: float
    mean_load: float


def location_data(case: LocationCase, trips: Trips, truncated: NDArray[np.bool_]) -> LocationData:
    """`truncated` marks the points whose lists lack some legal trips."""
    loads = case.loads.ravel()
    pieces = _pieces(case)
    owners = np.repeat(np.arange(len(loads), dtype=np.int32), pieces)
    period, point = np.divmod(owners, len(case.point_of))
    weight = np.repeat(case.weights.ravel() / pieces, pieces)
    if case.question == "cost":
        weight *= case.settings.rate
    elif case.question == "centre":
        weight[:] = 1

    unserved_cost = weight.copy() if case.optional else np.full(len(weight), np.inf)
    if np.isinf(case.limit) and not case.capacitated and case.question in ("median", "cost"):
        # Such a unit is served all the same, by a site that its list does not reach.
        estimate = BEYOND_THE_LIST * weight * dearest_values(trips)[point]
        unserved_cost[truncated[point]] = estimate[truncated[point]] + 1e-9

    site_costs = _site_costs(case)
    spread = max(1, int(case.allowed.sum()) // (case.p or 8))
    share_of_a_site = float(site_costs.sum()) / (50 * len(site_costs) or 1)
    typical_delta = _typical_trip(case, trips, weight, spread) + share_of_a_site
    return LocationData(
        trips=trips,
        first_unit=np.append(0, pieces.cumsum()).astype(np.int32),
        point=point,
        period=period,
        weight=weight,
        load=np.repeat(loads / pieces, pieces),
        unserved_cost=unserved_cost,
        status=np.select([case.kept, case.allowed], [REQUIRED, FREE], FORBIDDEN),
        existing=case.existing.astype(np.uint8),
        capacity=case.capacity,
        site_costs=site_costs,
        points=len(case.point_of),
        periods=case.periods,
        p=case.p or 0,
        spread=spread,
        capacitated=case.capacitated,
        minimax=case.question == "centre",
        typical_delta=typical_delta or 1.0,
        mean_load=float(np.mean(loads / pieces)) or 1.0,
    )


def _pieces(case: LocationCase) -> NDArray[np.intp]:
    """How many units each point has in each period."""
    loads = case.loads.ravel()
    if not case.split:
        return np.ones(len(loads), np.intp)
    smallest = case.capacity[case.allowed & (case.capacity > 0)].min(initial=np.inf)
    pieces = np.ceil(PIECES_IN_A_SITE * loads / smallest)
    return np.asarray(pieces.clip(1, MAX_PIECES), np.intp)


def _site_costs(case: LocationCase) -> Floats2:
    costs = np.zeros((len(case.kept), 4))
    if case.question == "cost":
        costs[:, FIXED] = case.fixed_cost
        costs[:, OPENING] = case.opening_cost
        costs[:, CLOSING] = case.closing_cost
        costs[:, REOPENING] = case.reopening_cost
    elif case.question == "fewest":
        costs[:, FIXED] = 1
    return costs


def _typical_trip(case: LocationCase, trips: Trips, weight: Floats, spread: int) -> float:
    """About what a unit's trip costs in a fair plan, where one site in `spread` is open."""
    first = trips.sites.first
    if case.question == "fewest":
        return 0.5
    if case.question == "coverage" or not len(trips.value):
        return float(weight.mean())
    typical = np.minimum(first[:-1] + (spread + 1) // 2, first[1:] - 1)
    return float(weight.mean() * trips.value[typical].mean())
