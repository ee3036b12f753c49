"""Laying a haulier's work out as the arrays of the search."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from planner.problems.haulage.search.instance import Instance
from planner.problems.haulage.search.routes import Routes
from planner.problems.haulage.search.timer import Queues, Timer
from planner.problems.haulage.work import CHANGE_COST, NO_LIMIT, Load, Shift, Work
from planner.problems.routing.search import NONE
from planner.problems.routing.search.hours import driving_clock
from planner.problems.routing.search.segments import empty_segments
from planner.search.compiled import Flags2, Floats, Floats2, Ints
from planner.search.compiled.containers import lists_of

NEIGHBOURS = 80
"""Of each load. String removal seldom reaches further."""
NEIGHBOUR_NOISE = 0.3
"""Loads with the same mill tie. Noise of up to this share on distances varies their neighbours."""
CROWDED_SHARE = 0.8
"""The share of its capacity from which a site is crowded."""
MIN_CROWDED_VISITS = 5
"""With fewer, the search closes the gaps by itself."""
NO_WAY = 1e7
"""The distance of a drive that there is no way for. Its time rules it out."""


def _milliseconds(seconds: ArrayLike) -> Ints:
    """Rounded up, so that the search is never more hopeful than the check."""
    return np.asarray(np.ceil(1000 * np.minimum(seconds, NO_LIMIT + 1) - 1e-6), np.int32)


def instance_of(work: Work) -> Instance:
    loads = work.loads
    shifts = list(work.shifts.values())
    trucks = [shift.truck for shift in shifts]
    homes = [shift.home for shift in shifts]
    travel = work.places.travel
    objective = work.data.settings.objective
    distance = np.minimum(travel.seconds / 60 if objective == "empty-time" else travel.km, NO_WAY)
    fits = _fits(work, shifts)
    free = [load for load in loads if fits[load.index].any()]
    day_numbers = [load.order.day for load in loads] + [shift.day for shift in shifts]
    day = np.array([work.days.index(number) for number in day_numbers])
    windows = [window for site in work.windows for window in site]
    reopens = len(windows) > len(work.sites)

    def rates(costs: Iterable[float | None], otherwise: float) -> Floats:
        """The trucks' own, if the objective is the cost."""
        return np.array([(cost or 0) if objective == "cost" else otherwise for cost in costs])

    return Instance(
        loads=len(loads),
        segments_suffice=not (any(work.bays) or work.breaks or work.data.replan or reopens),
        change_cost=CHANGE_COST,
        origin=np.array([load.landing for load in loads] + homes),
        destination=np.array([load.mill for load in loads] + homes),
        day=day,
        nodes_of_day=lists_of([np.flatnonzero(day == k).tolist() for k in range(len(work.days))]),
        earliest_loading=_milliseconds([load.earliest for load in loads]),
        latest_unloading=_milliseconds([load.latest for load in loads]),
        worth=np.array([load.worth for load in loads]),
        begun_at=np.array([_begun_at(load) for load in loads]).reshape(-1, 2),
        agreed_shift=np.array([x.agreed.shift.index if x.agreed else NONE for x in loads]),
        agreed_position=np.array([x.agreed.position if x.agreed else NONE for x in loads]),
        fits=fits,
        neighbours=lists_of(_neighbours(work, free, distance.min(axis=0))),
        free=np.array([load.index for load in free]),
        block=np.array([shift.layer * len(work.sites) for shift in shifts]),
        earliest_departure=_milliseconds([_earliest_departure(shift) for shift in shifts]),
        latest_return=_milliseconds([shift.until for shift in shifts]),
        max_duration=_milliseconds([shift.max_duration for shift in shifts]),
        max_driving=_milliseconds([shift.max_driving for shift in shifts]),
        empty_rate=rates((truck.empty_cost for truck in trucks), 1),
        loaded_rate=rates((truck.loaded_cost for truck in trucks), 0),
        hour_rate=rates((truck.hour_cost for truck in trucks), 0),
        fixed_cost=rates((truck.fixed_cost for truck in trucks), 0),
        distance=np.concatenate(distance),
        distance_to=np.concatenate(distance.transpose(0, 2, 1)),
        drive_time=_milliseconds(np.concatenate(travel.seconds)),
        service=_milliseconds(work.service),
        opens=lists_of([[round(1000 * window.opens) for window in site] for site in work.windows]),
        closes=_milliseconds([window.closes for window in windows]),
    )


def empty_routes(work: Work, instance: Instance) -> Routes:
    nodes = len(instance.origin)
    shifts = len(work.shifts)
    timer = Timer(
        instance=instance,
        queues=_empty_queues(work, instance),
        clock=driving_clock(work.breaks),
        loads=np.zeros(instance.loads + 1, np.int32),
        starts=np.zeros(2 * instance.loads + 2, np.int64),
    )
    return Routes(
        instance=instance,
        timer=timer,
        next=np.full(nodes, NONE, np.int32),
        shift_of=np.full(nodes, NONE, np.int32),
        times=np.zeros((nodes, 2), np.int32),
        prefix=empty_segments(nodes),
        suffix=empty_segments(nodes),
        arc_block=np.zeros(nodes, np.int32),
        arc_end=np.zeros(nodes, np.int32),
        arc_rate=np.ones(nodes),
        arc_distance=np.full(nodes, -np.inf),
        driving=np.zeros(shifts, np.int64),
        duration=np.zeros(shifts, np.int64),
        waited=np.zeros(shifts, np.int64),
        cost=np.zeros(shifts),
        is_booked=np.zeros(shifts, np.uint8),
    )


def _empty_queues(work: Work, instance: Instance) -> Queues:
    visits = Counter(
        (instance.day[load.index], site)
        for load in work.loads
        for site in (load.landing, load.mill)
        if work.bays[site]
    )
    queue_at = np.full((len(work.days), len(work.sites)), NONE, np.int32)
    for queue, (day, site) in enumerate(visits):
        queue_at[day, site] = queue
    is_crowded = [
        count >= max(MIN_CROWDED_VISITS, CROWDED_SHARE * work.max_visits(site))
        for (_, site), count in visits.items()
    ]
    return Queues(
        queue_at=queue_at,
        bays=np.array(work.bays),
        starts=np.zeros((len(visits), max(visits.values(), default=0)), np.int32),
        size=np.zeros(len(visits), np.int32),
        is_crowded=np.array(is_crowded),
    )


def _begun_at(load: Load) -> list[int]:
    if not load.begun:
        return [NONE, NONE]
    return [1000 * (time or 0) for time in (load.begun.loading, load.begun.unloading)]


def _earliest_departure(shift: Shift) -> float:
    first_trip = shift.begun[0].begun if shift.begun else None
    return (first_trip.leaves or 0) if first_trip else shift.earliest


def _fits(work: Work, shifts: list[Shift]) -> Flags2:
    """By load and shift. Trucks that are alike are asked only once."""
    alike: dict[object, list[Shift]] = {}
    for shift in (shift for shift in shifts if not shift.closed):
        truck = shift.truck
        traits = (shift.day, shift.layer, truck.payload, truck.gross, truck.crane)
        alike.setdefault(traits, []).append(shift)
    groups = [(group[0], np.array([shift.index for shift in group])) for group in alike.values()]
    fits = np.zeros((len(work.loads), len(shifts)), np.uint8)
    for load in (load for load in work.loads if not load.begun):
        for shift, indices in groups:
            if shift.day == load.order.day and not work.unfit(load, shift):
                fits[load.index, indices] = 1
        if load.pinned_to:
            pinned = work.shifts[load.pinned_to, load.order.day]
            fits[load.index] *= np.arange(len(shifts)) == pinned.index
    return fits


def _neighbours(work: Work, free: list[Load], distance: Floats2) -> list[list[int]]:
    """Each free load, and then those of its day with the shortest empty drive to or from it."""
    neighbours: list[list[int]] = [[] for _ in work.loads]
    noise = np.random.default_rng(0)
    for day in work.days:
        loads = [load for load in free if load.order.day == day]
        indices = np.array([load.index for load in loads], int)
        landings = np.array([load.landing for load in loads], int)
        mills = np.array([load.mill for load in loads], int)
        for k, load in enumerate(loads):
            drives = np.minimum(distance[load.mill, landings], distance[mills, load.landing])
            drives *= 1 + NEIGHBOUR_NOISE * noise.random(len(loads))
            drives[k] = -1
            neighbours[load.index] = indices[np.argsort(drives)[:NEIGHBOURS]].tolist()
    return neighbours
