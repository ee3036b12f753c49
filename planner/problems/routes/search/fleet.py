"""A case as arrays that all threads share.

Nodes are the calls, and after them a home for each vehicle. Vehicles that are alike stand together,
as one sort. A job goes by its first node, and a ride's delivery is the node after that.
"""

import math
from itertools import groupby

import numpy as np

from planner.problems.routes.case import Case, Shift
from planner.search.compiled import Flags, Floats, Floats2, Ints, Ints2, Struct, inline

NONE = -1
NEVER = 1e12
"""Stands for no limit in time. A drive with no way takes longer."""
SLACK = 1e-7
NEIGHBOURS = 100

Span = tuple[float, float, float]
"""Of some calls in a row (Vidal and others, 2013): their least duration, which is infinite if they
cannot be on time, and the first and last start that gives it."""


class Fleet(Struct):
    calls: int
    timed: bool
    paired: bool
    ride_limits: bool
    far: Floats2
    back: Floats2
    """`far` transposed."""
    minutes: Floats2
    site: Ints2
    """By node: where a vehicle comes to it, and where it goes on from."""
    opens: Floats
    closes: Floats
    service: Floats
    brought: Floats
    change: Floats
    chairs: Ints
    length: Floats
    two_way: Flags
    job: Ints
    is_pickup: Flags
    ride: Floats
    pin: Ints
    price: Floats
    """Infinite for a job that must be done."""
    near: Ints2
    """Calls by distance, beginning with the call itself."""
    orders: Floats2
    """Keys by which jobs can be put in turn."""
    sort: Ints
    first_of: Ints
    """By sort: its first vehicle."""
    capacity: Floats
    places: Ints
    longest: Floats
    fixed: Floats
    km_rate: Floats
    minute_rate: Floats

    @inline
    def span(self, node: int) -> Span:
        return self.service[node], self.opens[node], self.closes[node]

    @inline
    def joined(self, one: Span, drive: float, other: Span) -> Span:
        gap = one[0] + drive
        if one[1] + gap > other[2] + SLACK:
            return math.inf, 0.0, 0.0
        wait = max(other[1] - gap - one[2], 0.0)
        return (
            gap + other[0] + wait,
            max(other[1] - gap, one[1]) - wait,
            min(other[2] - gap, one[2]),
        )


def sorts_of(case: Case) -> list[list[Shift]]:
    pinned = {job.pin for job in case.jobs}

    def traits(s: Shift) -> tuple[float, ...]:
        own = s.index if s in pinned else -1
        limits = s.opens, s.closes, s.longest, s.capacity, s.vehicle.chairs or 0
        return s.home, s.end, *limits, *s.rates, own

    return [list(alike) for _, alike in groupby(sorted(case.shifts.values(), key=traits), traits)]


def fleet_of(case: Case, sorts: list[list[Shift]]) -> Fleet:
    calls, shifts, ground = case.calls, [shift for sort in sorts for shift in sort], case.ground
    vehicle = {shift: k for k, shift in enumerate(shifts)}
    barred = ~np.isfinite(ground.km)
    far = np.where(barred, 0, ground.km)
    opens, closes = np.reshape(
        [(c.opens, c.closes) for c in calls] + [(s.opens, s.closes) for s in shifts], (-1, 2)
    ).T
    timed = barred.any() or (closes < math.inf).any()
    timed = timed or any(s.longest < math.inf or s.rates[2] for s in shifts)
    rides = [job for job in case.jobs if job.longest < math.inf]
    for job in rides:  # What the limit implies lets most bad places be seen at once.
        pickup, reach = job.calls[0].index, job.calls[0].service + job.longest
        opens[pickup] = max(opens[pickup], opens[pickup + 1] - reach)
        closes[pickup + 1] = min(closes[pickup + 1], closes[pickup] + reach)
    ends = [*((c.site, c.leaves_from) for c in calls), *((s.end, s.home) for s in shifts)]
    site, padding = np.reshape(ends, (-1, 2)).astype(np.int32), [0] * len(shifts)
    fixed, km_rate, minute_rate = np.reshape([shift.rates for shift in shifts], (-1, 3)).T
    closes = closes.clip(max=NEVER)
    size, outward = len(calls), far[np.ix_(site[len(calls) :, 1], site[: len(calls), 0])]
    remote = outward.min(axis=0, initial=NEVER)
    bulk = np.array([-abs(call.change) for call in calls])
    orders = [bulk, bulk, bulk, bulk, -remote, -remote, remote]
    if timed:
        orders += [(closes - opens)[:size]] * 2 + [opens[:size], -closes[:size]]
    return Fleet(
        calls=size,
        timed=bool(timed or rides),
        paired=bool(case.data.rides),
        ride_limits=bool(rides),
        far=far,
        back=far if np.array_equal(far, far.T) else far.T,
        minutes=np.where(barred, 2 * NEVER, ground.minutes),
        site=site,
        opens=opens,
        closes=closes,
        service=np.array([*(call.service for call in calls), *padding]),
        brought=np.array([call.brought for call in calls]),
        change=np.array([call.change for call in calls]),
        chairs=np.array([call.chairs for call in calls]),
        length=np.array([call.km for call in calls]),
        two_way=np.array([bool(call.turned) for call in calls]),
        job=np.array([call.job.calls[0].index for call in calls]),
        is_pickup=np.array([call.doing == "Fetch" for call in calls]),
        ride=np.array([call.job.longest for call in calls]),
        pin=np.array([vehicle[call.job.pin] if call.job.pin else NONE for call in calls]),
        price=np.array(
            [math.inf if c.job.price is None or c.job.pin else c.job.price for c in calls]
        ),
        near=_nearest(np.where(barred, NEVER, far), site[:size], opens[:size], closes[:size], case),
        orders=np.reshape(orders, (len(orders), size)),
        sort=np.array([k for k, sort in enumerate(sorts) for _ in sort]),
        first_of=np.cumsum([0, *map(len, sorts)], dtype=np.int32),
        capacity=np.array([shift.capacity for shift in shifts]),
        places=np.array([shift.vehicle.chairs or 0 for shift in shifts]),
        longest=np.array([min(shift.longest, NEVER) for shift in shifts]),
        fixed=fixed + (case.tier or 0),
        km_rate=km_rate,
        minute_rate=minute_rate,
    )


def _nearest(far: Floats2, site: Ints2, opens: Floats, closes: Floats, case: Case) -> Ints2:
    """Between rides, the time between their windows counts too."""
    apart = far[np.ix_(site[:, 1], site[:, 0])]
    if case.data.streets:
        apart += far[np.ix_(site[:, 0], site[:, 1])]
    if case.data.rides:
        gap = (opens[:, None] - closes).clip(0)
        apart += np.maximum(gap, gap.T) * case.ground.speed / 60 / 4
    np.fill_diagonal(apart, -1)
    return np.argsort(apart, axis=1, kind="stable")[:, :NEIGHBOURS].astype(np.int32)
