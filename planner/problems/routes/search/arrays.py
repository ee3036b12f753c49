"""Laying a case out as the arrays of the search."""

import math
from itertools import groupby

import numpy as np

from planner.problems.routes.case import Action, DeliveryCase, Shift
from planner.problems.routes.search.instance import ENTRY, EXIT, Instance
from planner.problems.routing.search import NONE
from planner.search.compiled import Floats, Floats2, Ints2

UNLIMITED = 1e12
"""Stands for no limit, as sums of infinities would have no value. A drive with no way is longer."""
NEIGHBOURS = 100
"""Of each call. String removal seldom reaches further."""
TIME_GAP_WEIGHT = 0.25
"""Between rides, a minute between their windows counts as this share of a minute's drive."""


def vehicle_types(case: DeliveryCase) -> list[list[Shift]]:
    """The vehicles that can stand in for one another. One with a pin is a type of its own."""
    pinned = {job.pin for job in case.jobs}

    def traits(shift: Shift) -> tuple[float, ...]:
        hours = (shift.opens, shift.closes, shift.max_duration)
        room = (shift.capacity, shift.vehicle.chairs or 0)
        identity = shift.index if shift in pinned else NONE
        return shift.home, shift.end, *hours, *room, *shift.rates, identity

    return [list(alike) for _, alike in groupby(sorted(case.shifts.values(), key=traits), traits)]


def instance_of(case: DeliveryCase, types: list[list[Shift]]) -> Instance:
    calls = case.calls
    size = len(calls)
    shifts = [shift for alike in types for shift in alike]
    vehicle_of = {shift: vehicle for vehicle, shift in enumerate(shifts)}
    has_no_way = ~np.isfinite(case.ground.km)
    distance = np.where(has_no_way, 0, case.ground.km)
    ends = [(call.site, call.leaves_from) for call in calls] + [(s.end, s.home) for s in shifts]
    site = np.reshape(ends, (-1, 2)).astype(np.int32)
    opens, closes = _time_windows(case, shifts)
    has_ride_limits = any(job.max_ride < math.inf for job in case.jobs)
    has_time_limits = bool(
        has_no_way.any()
        or any(each.closes < math.inf for each in calls)
        or any(min(s.closes, s.max_duration) < math.inf or s.rates.per_minute for s in shifts)
    )
    depot_distance = distance[np.ix_(site[size:, EXIT], site[:size, ENTRY])]
    sort_keys = _sort_keys(case, depot_distance.min(axis=0, initial=UNLIMITED))
    if has_time_limits:
        sort_keys += _time_sort_keys(opens[:size], closes[:size])
    return Instance(
        calls=size,
        is_timed=has_time_limits or has_ride_limits,
        has_rides=bool(case.data.rides),
        has_ride_limits=has_ride_limits,
        distance=distance,
        distance_to=distance if np.array_equal(distance, distance.T) else distance.T,
        drive_time=np.where(has_no_way, 2 * UNLIMITED, case.ground.minutes),
        site=site,
        opens=opens,
        closes=closes,
        service=np.array([call.service for call in calls] + [0] * len(shifts)),
        demand=np.array([call.demand for call in calls]),
        load_change=np.array([call.load_change for call in calls]),
        chairs=np.array([call.chairs for call in calls]),
        length=np.array([call.km for call in calls]),
        is_two_way=np.array([bool(call.turned) for call in calls]),
        job=np.array([call.job.calls[0].index for call in calls]),
        is_pickup=np.array([call.action is Action.PICKUP for call in calls]),
        max_ride=np.array([call.job.max_ride for call in calls]),
        pin=np.array([vehicle_of[call.job.pin] if call.job.pin else NONE for call in calls]),
        price=np.array(
            [math.inf if c.job.price is None or c.job.pin else c.job.price for c in calls]
        ),
        neighbours=_neighbours(case, site[:size], opens[:size], closes[:size]),
        sort_keys=np.reshape(sort_keys, (len(sort_keys), size)),
        vehicle_type=np.array([k for k, alike in enumerate(types) for _ in alike]),
        capacity=np.array([shift.capacity for shift in shifts]),
        chair_places=np.array([shift.vehicle.chairs or 0 for shift in shifts]),
        max_duration=np.array([min(shift.max_duration, UNLIMITED) for shift in shifts]),
        fixed_cost=np.array([shift.rates.fixed + (case.tier or 0) for shift in shifts]),
        km_rate=np.array([shift.rates.per_km for shift in shifts]),
        minute_rate=np.array([shift.rates.per_minute for shift in shifts]),
        first_of_type=np.cumsum([0, *map(len, types)], dtype=np.int32),
    )


def _time_windows(case: DeliveryCase, shifts: list[Shift]) -> tuple[Floats, Floats]:
    """By node. A ride's limit tightens them, so that most bad places are seen at once."""
    opens = np.array([call.opens for call in case.calls] + [s.opens for s in shifts], float)
    closes = np.array([call.closes for call in case.calls] + [s.closes for s in shifts], float)
    for job in case.jobs:
        if job.max_ride < math.inf:
            pickup, delivery = job.calls
            max_gap = pickup.service + job.max_ride
            opens[pickup.index] = max(pickup.opens, delivery.opens - max_gap)
            closes[delivery.index] = min(delivery.closes, pickup.closes + max_gap)
    return opens, closes.clip(max=UNLIMITED)


def _sort_keys(case: DeliveryCase, depot_distance: Floats) -> list[Floats]:
    """The largest, the furthest and the nearest first, weighted 4 : 2 : 1 as in SISR."""
    size = np.array([abs(call.load_change) for call in case.calls])
    return [-size] * 4 + [-depot_distance] * 2 + [depot_distance]


def _time_sort_keys(opens: Floats, closes: Floats) -> list[Floats]:
    """The narrowest window first, twice as often as the first to open or the last to close."""
    return [closes - opens] * 2 + [opens, -closes]


def _neighbours(case: DeliveryCase, site: Ints2, opens: Floats, closes: Floats) -> Ints2:
    """Between rides, the time between their windows counts too."""
    distance: Floats2 = np.where(np.isfinite(case.ground.km), case.ground.km, UNLIMITED)
    apart = distance[np.ix_(site[:, EXIT], site[:, ENTRY])]
    if case.data.streets:
        apart += distance[np.ix_(site[:, ENTRY], site[:, EXIT])]
    if case.data.rides:
        gap = (opens[:, None] - closes).clip(0)
        apart += np.maximum(gap, gap.T) * case.ground.speed / 60 * TIME_GAP_WEIGHT
    np.fill_diagonal(apart, -1)
    return np.argsort(apart, axis=1, kind="stable")[:, :NEIGHBOURS].astype(np.int32)
