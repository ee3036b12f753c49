"""What can be said of a region from its data alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from planner.arrays import Indices
from planner.files.edits import with_data
from planner.files.memo import last_results
from planner.files.validation import BadCell
from planner.files.words import count, listing
from planner.geo.profile import LIGHT_LORRY
from planner.geo.tables import bad_places
from planner.problems.common.findings import Finding, Level, Link, Remedy
from planner.problems.common.road_data import roads_of
from planner.problems.common.road_findings import road_findings, unused_limits
from planner.problems.facility.case import LocationCase, case_of
from planner.problems.facility.check import amount
from planner.problems.facility.model import Region, RegionProject
from planner.problems.facility.places import link_lengths, on_globe, travel_mode
from planner.problems.facility.shortage import Shortage, shortages

_MAX_SHORTAGES = 10


def cross_check(data: Region) -> Iterator[BadCell]:
    needed = travel_mode(data) not in ("matrix", "links")
    globe = on_globe(data)
    yield from bad_places("demand", data.demand, globe, needed, roads_of(data), near=False)
    yield from bad_places("sites", data.sites, globe, needed, roads_of(data), near=False)
    yield from (BadCell("settings", 0, key, text) for key, text in _bad_settings(data))
    for index in (k for k, row in enumerate(data.demand) if not row.name):
        yield BadCell("demand", index, "name", "This cell must be filled in.")
    seen: dict[tuple[object, ...], float | None] = {}
    given: list[tuple[str, str, int, tuple[object, ...], float | None]] = [
        ("distances", "distance", k, (r.point, r.site), r.distance)
        for k, r in enumerate(data.distances)
    ]
    given += [
        ("forecast", "weight", k, (r.point, r.period), r.weight)
        for k, r in enumerate(data.forecast)
    ]
    for table, column, index, pair, value in given:
        if (earlier := seen.setdefault(pair, value)) != value:
            yield BadCell(
                table, index, column, f"An earlier row gives {earlier} for the same pair."
            )


def _bad_settings(data: Region) -> Iterator[tuple[str, str]]:
    settings = data.settings
    mode = travel_mode(data)
    if settings.p is None and settings.objective not in ("fewest", "cost"):
        yield "p", "This question needs a number of sites."
    if settings.radius is None and settings.objective in ("coverage", "fewest"):
        yield "radius", "This question needs a reach: how far from a site still counts."
    if settings.objective == "weber" and settings.periods > 1:
        yield "periods", "Sites anywhere are planned for one period."
    if mode.startswith("road") and not (data.network and on_globe(data)):
        yield "travel", "Travel by road needs roads, and places with Latitude and Longitude."
    if mode == "straight" and on_globe(data) and settings.metric != "euclidean":
        yield "metric", "Latitude and Longitude have great-circle distances. Choose euclidean."


@last_results
def diagnose(data: Region) -> Sequence[Finding]:
    if not data.demand:
        return [Finding(Level.NOTE, "There is no demand yet.", links=(Link("demand"),))]
    case = case_of(data)
    return [
        *_counts(case),
        *_reach(case),
        *_capacity(case),
        *_opposite_links(case),
        *_roads(case),
        *_notes(case),
    ]


def _names(case: LocationCase, points: Indices) -> tuple[str, tuple[Link, ...]]:
    names = [case.data.demand[point].name for point in points]
    return listing(names, most=12), (Link("demand", names[0]),)


def _counts(case: LocationCase) -> Iterator[Finding]:
    kept = case.kept.sum()
    allowed = case.allowed.sum()
    links = (Link("sites"),)
    if case.p is not None and kept > case.p:
        text = f"{kept} sites must be open, but Sites to open is {case.p}. It counts them too."
        yield Finding(Level.IMPOSSIBLE, text, links=links)
    if not case.anywhere and allowed < (case.p or 1):
        text = f"Only {count(allowed, 'site')} can open, of {case.p or 1} wanted. Add candidates."
        yield Finding(Level.IMPOSSIBLE, text, links=links)


def _reach(case: LocationCase) -> Iterator[Finding]:
    limit = case.radius if case.optional else case.limit
    if (
        case.anywhere
        or not case.allowed.any()
        or (np.isinf(limit) and case.places.mode == "straight")
    ):
        return
    far = case.places.nearest(np.flatnonzero(case.allowed), 1)[1][:, 0]
    if len(beyond := np.flatnonzero((far > limit) | np.isinf(far))):
        names, links = _names(case, beyond)
        text = f"No site that may open reaches {names}."
        if np.isfinite(far).all():
            text += f" That would take {amount(far.max())}{case.places.unit}, not {limit:g}."
        yield Finding(Level.WARNING if case.optional else Level.IMPOSSIBLE, text, links=links)


def _capacity(case: LocationCase) -> Iterator[Finding]:
    if case.optional or not case.capacitated:
        return
    spare = None if case.p is None else max(0, case.p - int(case.kept.sum()))
    free = np.sort(case.capacity[case.allowed & ~case.kept])[::-1][:spare]
    if case.anywhere:
        free = np.full(spare or 0, case.new_capacity)
    best = np.append(case.capacity[case.kept], free)
    wanted = case.loads.sum(axis=1).max()
    most = best.sum()
    if wanted > most * (1 + 1e-9):
        text = (
            f"The demand is {amount(wanted)}, and {count(len(best), 'site')} can take at most "
            f"{amount(most)}. {amount(wanted - most)} of capacity is missing."
        )
        yield Finding(Level.IMPOSSIBLE, text, links=(Link("sites"),))
    if not case.split and len(
        large := np.flatnonzero(case.loads.max(axis=0) > best.max(initial=0))
    ):
        names, links = _names(case, large)
        text = f"No site is large enough for {names}. Raise a capacity, or turn on Split demand."
        yield Finding(Level.IMPOSSIBLE, text, links=links)
    elif not case.anywhere:
        for shortage in shortages(case)[:_MAX_SHORTAGES]:
            if len(shortage.sites) < case.allowed.sum():  # Or else the sum above has told of it.
                yield _about_shortage(case, shortage)


def _about_shortage(case: LocationCase, shortage: Shortage) -> Finding:
    points, links = _names(case, shortage.points)
    sites = [case.data.sites[site].name for site in shortage.sites]
    need = "needs" if len(shortage.points) == 1 else "need"
    when = f" in period {shortage.period + 1}" if case.periods > 1 else ""
    hold = "site in reach, holds" if len(sites) == 1 else "sites in reach, hold"
    text = (
        f"{points} {need} {amount(shortage.needed)}{when}, and {listing(sites, most=12)}, the only "
        f"{hold} {amount(shortage.held)}. Raise a capacity, add a site or allow longer trips."
    )
    return Finding(Level.IMPOSSIBLE, text, links=(Link("sites", sites[0]), *links))


def _opposite_links(case: LocationCase) -> Iterator[Finding]:
    lengths = link_lengths(case.data.links) if case.places.mode == "links" else {}
    unequal = [
        (one, other)
        for (one, other), length in lengths.items()
        if lengths.get((other, one), length) > length
    ]
    if not unequal:
        return
    one, other = unequal[0]
    text = (
        f"Links has two lengths for {count(len(unequal), 'pair')}: {one} to {other} is "
        f"{lengths[one, other]:g}, and the way back {lengths[other, one]:g}. "
    )
    if case.settings.opposite_links == "each-way":
        text += f"Each holds in its own direction, and Direction is {case.settings.direction}."
        yield Finding(Level.NOTE, text, links=(Link("links"),))
    else:
        text += (
            "The shorter is used both ways, and Direction does not apply, unless Opposite links "
            "in Settings is each-way."
        )
        remedy = Remedy("Use each length in its own direction", _with_links_each_way)
        yield Finding(Level.WARNING, text, links=(Link("links"),), remedies=(remedy,))


def _with_links_each_way(project: RegionProject) -> RegionProject:
    return with_data(project, settings=replace(project.data.settings, opposite_links="each-way"))


def _roads(case: LocationCase) -> Iterator[Finding]:
    data = case.data
    router = case.places.router
    yield from unused_limits(router, data.road_limits)
    if router is None or not data.sites:
        return
    points = np.arange(len(data.demand))
    sites = np.arange(len(data.sites))
    has_way = np.isfinite(case.places.between(points[:, None], sites))
    is_cut_off = ~np.concatenate([has_way.any(axis=1), has_way.any(axis=0)])
    # The router has the demand points first, and then the sites.
    hub = len(points) + int(has_way.sum(axis=0).argmax())
    is_cut_off[hub] = False
    links = [Link("demand", row.name) for row in data.demand]
    links += [Link("sites", row.name) for row in data.sites]
    yield from road_findings(router, [LIGHT_LORRY], links, hub, is_cut_off)
    rules = router.layer(LIGHT_LORRY).rules
    if rules.has_any("max_tonnes") or rules.has_any("max_height"):
        text = (
            f"Distances are along the roads that a lorry of {LIGHT_LORRY.tonnes:g} t and "
            f"{LIGHT_LORRY.height:g} m may use."
        )
        yield Finding(Level.NOTE, text)


def _notes(case: LocationCase) -> Iterator[Finding]:
    data = case.data
    settings = case.settings
    places = case.places
    costs = case.fixed_cost.any() or case.opening_cost.any() or case.closing_cost.any()
    unused = {
        "The sites' costs count only in the question of least cost.": costs
        and case.question != "cost",
        "Capacities are switched off.": not settings.capacities
        and any(s.capacity for s in data.sites),
        "Sites anywhere are measured in straight lines, unrounded.": case.anywhere
        and (data.distances or data.links or data.network or settings.rounding != "none"),
        "With sites anywhere, existing sites stay open.": case.anywhere and settings.may_close,
        "Forecast has rows beyond the last period.": any(
            (row.period or 0) > case.periods for row in data.forecast
        ),
        "Distances is not used: see Travel.": data.distances
        and places.mode != "matrix"
        and not case.anywhere,
        "Links is not used: see Travel.": data.links
        and places.mode != "links"
        and not case.anywhere,
    }
    yield from (Finding(Level.NOTE, text) for text, applies in unused.items() if applies)
    if places.mode == "matrix":
        named = {row.site for row in data.distances} | case.point_of.keys()
        if lost := [site.name for site in data.sites if site.name not in named]:
            text = f"Distances has no rows for {listing(lost)}, which can serve nobody."
            yield Finding(Level.WARNING, text, links=(Link("sites", lost[0]),))
