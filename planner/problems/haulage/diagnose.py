"""What can be said from the data alone: loads that no truck can take, and doubtful sites."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from planner.files.memo import last_results
from planner.files.words import count, listing
from planner.geo.profile import LOG_TRUCK_HEIGHT
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.haulage.model import Haulage
from planner.problems.haulage.reasons import no_time_fits, no_truck_fits
from planner.problems.haulage.supply import shortfalls
from planner.problems.haulage.work import NO_LIMIT, Work, work_of

MAX_LIKELY_TONNES = 500
"""Well above the heaviest road train."""


@last_results
def diagnose(data: Haulage) -> list[Finding]:
    work = work_of(data)
    return [
        *_unservable_loads(work),
        *_overfull_sites(work),
        *work.places.road_findings(),
        *_homes(work),
        *_truck_sizes(work),
        *_travel(work),
        *_unlikely_weights(work),
        *shortfalls(work),
    ]


def _unlikely_weights(work: Work) -> Iterator[Finding]:
    trucks = work.data.trucks
    if heavy := [t for t in trucks if max(t.payload or 0, t.gross or 0) > MAX_LIKELY_TONNES]:
        text = (
            f"The weights of {listing(truck.name for truck in heavy)} are over {MAX_LIKELY_TONNES} "
            "t. If they are in kg or lbs, they set no limit: give them in tonnes."
        )
        yield Finding(Level.WARNING, text, links=(Link("trucks", heavy[0].name),))


def _unservable_loads(work: Work) -> Iterator[Finding]:
    # Lack of time is a proof only if no detour is a short cut, and breaks are left out of it.
    timeless = work.places.has_shortcuts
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


def _overfull_sites(work: Work) -> Iterator[Finding]:
    visits = Counter(
        (x.order.day, site) for x in work.loads if not x.begun for site in (x.landing, x.mill)
    )
    for (day, site), loads in visits.items():
        if work.windows[site][-1].closes < NO_LIMIT and loads > (most := work.max_visits(site)):
            name = work.sites[site].name
            when = f" on day {day}" * bool(work.days[1:])
            text = f"{name} has {loads} loads{when}, but its hours and bays allow only {most:g}."
            yield Finding(Level.IMPOSSIBLE, text, links=(Link("sites", name),))


def _homes(work: Work) -> Iterator[Finding]:
    for site in work.sites:
        unused = (
            site.opens,
            site.closes,
            site.service,
            site.bays,
            site.most_tonnes,
            site.more_hours,
        )
        if site.type == "home" and any(unused):
            text = (
                f"{site.name} is a home, so its hours, service, bays and weight limit are not used."
            )
            yield Finding(Level.WARNING, text, links=(Link("sites", site.name),))


def _truck_sizes(work: Work) -> Iterator[Finding]:
    """What is assumed for a blank weight or height, if any limit makes it matter."""
    trucks = [truck for truck in work.data.trucks if truck.active]
    has_weight_limits = work.places.roads_have("max_tonnes") or any(
        site.most_tonnes is not None and site.type != "home" for site in work.sites
    )
    if has_weight_limits and (unweighed := [truck for truck in trucks if not truck.gross]):
        assumed = (f"{each.name} ({work.profiles[each.name].tonnes:g} t)" for each in unweighed)
        text = (
            f"Gross weight is blank for {listing(assumed)}, so only a full load is counted against "
            "weight limits. Fill it in, as the truck itself adds to that."
        )
        yield Finding(Level.WARNING, text, links=(Link("trucks", unweighed[0].name),))
    for truck in trucks if has_weight_limits else ():
        if truck.gross and truck.gross < (truck.payload or 0):
            text = (
                f"{truck.name} has a Gross weight of {truck.gross:g} t, less than its Payload. "
                "Give its weight with a full load."
            )
            yield Finding(Level.WARNING, text, links=(Link("trucks", truck.name),))
    unmeasured = [truck.name for truck in trucks if not truck.height]
    if unmeasured and work.places.roads_have("max_height"):
        text = f"Height is blank for {listing(unmeasured)}, so {LOG_TRUCK_HEIGHT:g} m is assumed."
        yield Finding(Level.NOTE, text, links=(Link("trucks", unmeasured[0]),))


def _travel(work: Work) -> Iterator[Finding]:
    data = work.data
    travel = work.places.travel
    if data.distances and work.places.mode != "matrix":
        yield Finding(
            Level.NOTE, f"Distances is not used, since Travel is set to {work.places.mode}."
        )
    if travel.estimated is None:
        return
    landings = {load.landing for load in work.loads}
    mills = {load.mill for load in work.loads}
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
