"""What can be said from the data alone: loads that no truck can take, and doubtful sites."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.files.memo import last_results
from planner.files.words import count, listing
from planner.problems.findings import Finding, Level, Link
from planner.problems.haulage.model import Haulage
from planner.problems.haulage.reasons import no_time_fits, no_truck_fits
from planner.problems.haulage.supply import shortfalls
from planner.problems.haulage.work import NO_LIMIT, Work, work_of

FAR_METRES = 500


@last_results
def diagnose(data: Haulage) -> list[Finding]:
    work = work_of(data)
    return [*_hopeless(work), *_overfull(work), *_sites(work), *_travel(work), *shortfalls(work)]


def _hopeless(work: Work) -> Iterator[Finding]:
    # Lack of time is a proof only if no detour is a short cut, and breaks are left out of it.
    timeless = work.places.mode == "matrix"
    if work.breaks and not timeless:
        work = Work(replace(work.data, settings=replace(work.data.settings, breaks="none")))
    seen = set()
    for load in work.loads:
        if not load.begun and (key := (load.order.name, load.pinned_to)) not in seen:
            seen.add(key)
            if reason := no_truck_fits(work, load) or (
                "" if timeless else no_time_fits(work, load)
            ):
                order = load.order
                text = f"{order.name} ({order.landing} to {order.mill}) cannot be served: {reason}."
                yield Finding(Level.IMPOSSIBLE, text, links=(Link("orders", order.name),))


def _overfull(work: Work) -> Iterator[Finding]:
    visits = Counter(
        (x.order.day, site) for x in work.loads if not x.begun for site in (x.landing, x.mill)
    )
    for (day, site), loads in visits.items():
        if work.windows[site][-1][1] < NO_LIMIT and loads > (most := work.most_visits(site)):
            name, when = work.sites[site].name, f" on day {day}" * bool(work.days[1:])
            text = f"{name} has {loads} loads{when}, but its hours and bays allow only {most:g}."
            yield Finding(Level.IMPOSSIBLE, text, links=(Link("sites", name),))


def _sites(work: Work) -> Iterator[Finding]:
    travel = work.places.travel
    ways = np.isfinite(travel.seconds).any(axis=0)
    joined = (ways & ways.T).sum(axis=1)
    for index, site in enumerate(work.sites):
        texts = []
        if travel.router and travel.router.off_road[index] > FAR_METRES:
            texts.append(
                f"is {travel.router.off_road[index] / 1000:,.1f} "
                "km from the nearest road. Check its place"
            )
        if travel.router and joined[index] < joined.max() + (joined.max() == 1 < len(joined)):
            texts.append("is cut off: no truck can get both there and back by road")
        unused = (
            site.opens,
            site.closes,
            site.service,
            site.bays,
            site.most_tonnes,
            site.more_hours,
        )
        if site.type == "home" and any(unused):
            texts.append("is a home, so its hours, service, bays and weight limit are not used")
        yield from (
            Finding(Level.WARNING, f"{site.name} {text}.", links=(Link("sites", site.name),))
            for text in texts
        )


def _travel(work: Work) -> Iterator[Finding]:
    data, travel = work.data, work.places.travel
    if data.distances and work.places.mode != "matrix":
        yield Finding(
            Level.NOTE, f"Distances is not used, since Travel is set to {work.places.mode}."
        )
    known = set(work.places.roads.ids.tolist()) if work.places.roads else set()
    for index, row in enumerate(data.road_limits):
        if row.road not in known or not travel.router:
            cause = (
                "is not in the road network"
                if travel.router
                else "has no effect, since travel is not by road"
            )
            yield Finding(
                Level.WARNING,
                f"The limit on road {row.road} {cause}.",
                links=(Link("road_limits", row=index),),
            )
    if travel.estimated is None:
        return
    landings, mills = ({getattr(load, end) for load in work.loads} for end in ("landing", "mill"))
    homes = {shift.home for shift in work.shifts.values()}
    wanted = {
        (a, b)
        for origins, goals in ((homes | mills, landings), (mills, homes))
        for a in origins
        for b in goals
    }
    if missing := sorted(pair for pair in wanted if travel.estimated[pair]):
        pairs = listing(
            (f"{work.sites[a].name} to {work.sites[b].name}" for a, b in missing), most=4
        )
        effect = "Straight lines are used" if work.places.located else "No truck is sent that way"
        yield Finding(
            Level.WARNING,
            f"Distances lacks {count(len(missing), 'pair')}: {pairs}. {effect}.",
            links=(Link("distances"),),
        )
