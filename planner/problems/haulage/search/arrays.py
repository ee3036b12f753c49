"""Laying a haulier's work out as the arrays of the search."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.problems.haulage.search.fleet import NEVER, NONE, Fleet, Spans
from planner.problems.haulage.search.routes import Routes
from planner.problems.haulage.search.timer import Queues, Timer
from planner.problems.haulage.work import CHANGE_COST, NO_LIMIT, Load, Shift, Work
from planner.search.compiled.containers import lists_of

NEIGHBOURS = 80
CROWDED = 0.8
"""The share of its capacity from which a site is crowded, unless it has only a few visits."""
FEW = 5
NO_WAY = 1e7
"""The measure of a drive that there is no way for. Its time rules it out."""


def milliseconds(seconds: Any) -> NDArray[np.int32]:
    """Rounded up, so that the search is never more hopeful than the check."""
    return np.asarray(np.ceil(1000 * np.minimum(seconds, NO_LIMIT + 1) - 1e-6), np.int32)


def fleet_of(work: Work) -> Fleet:
    loads, shifts, travel = work.loads, list(work.shifts.values()), work.places.travel
    objective, sites = work.data.settings.objective, len(work.sites)
    measure = np.minimum(travel.seconds / 60 if objective == "empty-time" else travel.km, NO_WAY)
    fits = _fits(work, shifts)
    free = [load for load in loads if fits[load.index].any()]
    day = [work.days.index(load.order.day) for load in loads] + [
        work.days.index(s.day) for s in shifts
    ]
    windows = [window for site in work.windows for window in site]

    def rate(name: str, otherwise: float) -> NDArray[np.float64]:
        return np.array(
            [getattr(s.truck, name) or 0 if objective == "cost" else otherwise for s in shifts]
        )

    return Fleet(
        loads=len(loads),
        exact_spans=not (any(work.bays) or work.breaks or work.data.replan or len(windows) > sites),
        change_cost=CHANGE_COST,
        origin=np.array([load.landing for load in loads] + [shift.home for shift in shifts]),
        goal=np.array([load.mill for load in loads] + [shift.home for shift in shifts]),
        day=np.array(day),
        nodes_of_day=lists_of(
            [np.flatnonzero(np.equal(day, k)).tolist() for k in range(len(work.days))]
        ),
        earliest=milliseconds([load.earliest for load in loads]),
        latest=milliseconds([load.latest for load in loads]),
        worth=np.array([load.worth for load in loads]),
        begun_at=np.array([_facts(load) for load in loads]).reshape(-1, 2),
        agreed_shift=np.array([load.agreed[0].index if load.agreed else NONE for load in loads]),
        agreed_place=np.array([load.agreed[1] if load.agreed else NONE for load in loads]),
        fits=fits,
        near=lists_of(_neighbours(work, free, measure.min(axis=0))),
        free=np.array(_indices(free)),
        block=np.array([shift.layer * sites for shift in shifts]),
        leaves=milliseconds([_leaves(shift) for shift in shifts]),
        until=milliseconds([shift.until for shift in shifts]),
        longest=milliseconds([shift.longest for shift in shifts]),
        most_driving=milliseconds([shift.most_driving for shift in shifts]),
        empty_rate=rate("empty_cost", 1),
        loaded_rate=rate("loaded_cost", 0),
        hour_rate=rate("hour_cost", 0),
        fixed_cost=rate("fixed_cost", 0),
        measure=np.concatenate(measure),
        measure_to=np.concatenate(measure.transpose(0, 2, 1)),
        drive=milliseconds(np.concatenate(travel.seconds)),
        service=milliseconds(work.service),
        opens=lists_of([[round(1000 * opens) for opens, _ in site] for site in work.windows]),
        closes=milliseconds([closes for _, closes in windows]),
    )


def empty_routes(work: Work, fleet: Fleet) -> Routes:
    nodes, shifts = len(fleet.origin), len(work.shifts)

    def spans() -> Spans:
        return Spans(
            duration=np.zeros(nodes, np.int64),
            earliest=np.zeros(nodes, np.int64),
            latest=np.zeros(nodes, np.int64),
        )

    return Routes(
        fleet=fleet,
        timer=_timer(work, fleet),
        next=np.full(nodes, NONE, np.int32),
        shift_of=np.full(nodes, NONE, np.int32),
        times=np.zeros((nodes, 2), np.int32),
        before=spans(),
        after=spans(),
        place_block=np.zeros(nodes, np.int32),
        place_goal=np.zeros(nodes, np.int32),
        place_rate=np.ones(nodes),
        place_measure=np.full(nodes, -np.inf),
        driving=np.zeros(shifts, np.int64),
        duration=np.zeros(shifts, np.int64),
        waited=np.zeros(shifts, np.int64),
        cost=np.zeros(shifts),
        booked=np.zeros(shifts, np.uint8),
    )


def _timer(work: Work, fleet: Fleet) -> Timer:
    stops = ((fleet.day[x.index], site) for x in work.loads for site in (x.landing, x.mill))
    visits = Counter(stop for stop in stops if work.bays[stop[1]])
    index = np.full((len(work.days), len(work.sites)), NONE, np.int32)
    for row, stop in enumerate(visits):
        index[stop] = row
    queues = Queues(
        index=index,
        bays=np.array(work.bays),
        starts=np.zeros((len(visits), max(visits.values(), default=0)), np.int32),
        size=np.zeros(len(visits), np.int32),
        crowded=np.array(
            [n >= max(FEW, CROWDED * work.most_visits(site)) for (_, site), n in visits.items()]
        ),
    )
    after, whole, first, second = (
        [round(1000 * time) for time in work.breaks] if work.breaks else [NEVER] * 4
    )
    return Timer(
        fleet=fleet,
        queues=queues,
        break_after=after,
        whole_break=whole,
        first_part=first,
        second_part=second,
        loads=np.zeros(fleet.loads + 1, np.int32),
        starts=np.zeros(2 * fleet.loads + 2, np.int64),
    )


def _indices(loads: list[Load]) -> list[int]:
    return [load.index for load in loads]


def _facts(load: Load) -> list[int]:
    return (
        [1000 * (time or 0) for time in (load.begun.loading, load.begun.unloading)]
        if load.begun
        else [NONE] * 2
    )


def _leaves(shift: Shift) -> float:
    first = shift.begun[0].begun if shift.begun else None
    return (first.leaves or 0) if first else shift.earliest


def _fits(work: Work, shifts: list[Shift]) -> NDArray[np.uint8]:
    """Trucks that are alike are asked only once."""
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
            fits[load.index] *= (
                np.arange(len(shifts)) == work.shifts[load.pinned_to, load.order.day].index
            )
    return fits


def _neighbours(work: Work, free: list[Load], measure: NDArray[np.float64]) -> list[list[int]]:
    """Each free load, and then those of its day with the shortest empty drive to or from it."""
    near: list[list[int]] = [[] for _ in work.loads]
    noise = np.random.default_rng(0)
    for day in work.days:
        loads = [load for load in free if load.order.day == day]
        indices, landings, mills = (
            np.array([(x.index, x.landing, x.mill) for x in loads], int).reshape(-1, 3).T
        )
        for k, load in enumerate(loads):
            # Loads with the same mill tie, and noise gives each of them other neighbours.
            gaps = np.minimum(measure[load.mill, landings], measure[mills, load.landing])
            gaps *= 1 + 0.3 * noise.random(len(loads))
            gaps[k] = -1
            near[load.index] = indices[np.argsort(gaps)[:NEIGHBOURS]].tolist()
    return near
