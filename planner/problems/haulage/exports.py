"""A transport plan for other programs: GPX for satnavs, GeoJSON for maps, and calendars."""

import datetime
from collections.abc import Collection
from pathlib import Path

from planner.files.errors import InputError
from planner.geo.coordinates import Points
from planner.geo.layers import feature, write_features
from planner.geo.tracks import Journey, write_journeys
from planner.problems.haulage.cells import clock
from planner.problems.haulage.model import HaulageProject
from planner.problems.haulage.pages import chosen_days, date_of
from planner.problems.haulage.roster import roster_of
from planner.problems.haulage.rules import who
from planner.problems.haulage.schedule import SERVICE, Day, Doing, Leg
from planner.problems.haulage.work import Work
from planner.reports.calendar import Event, time_zone, write_calendar


def _days(project: HaulageProject, parts: Collection[str]) -> tuple[Work, list[Day]]:
    """Every truck, unless the parts name some."""
    roster = roster_of(project.data, project.plan)
    return roster.work, chosen_days(
        roster, [p for p in parts if p.startswith("trucks:")] or ["trucks"]
    )


def _path(day: Day, leg: Leg) -> Points:
    return day.work.places.path(day.work.profiles[day.shift.truck.name], leg.origin, leg.goal)


def _journey(day: Day) -> Journey:
    work = day.work
    home = day.shift.home
    served = (
        (s.site, f"{clock(s.start)} {s.doing.value} {s.load.title}")
        for s in day.steps
        if s.doing in SERVICE and s.load
    )
    stops = [
        (home, f"{clock(day.route.leaves)} Leave"),
        *served,
        (home, f"{clock(day.steps[-1].end)} Home"),
    ]
    return Journey(
        who(work, day.shift),
        [(work.places.points[site], work.sites[site].name, what) for site, what in stops],
        [_path(day, leg) for leg in day.legs],
    )


def write_gpx(project: HaulageProject, path: Path, parts: Collection[str]) -> list[str]:
    work, days = _days(project, parts)
    work.places.require_globe(path)
    write_journeys(path, map(_journey, days))
    return []


def write_geojson(project: HaulageProject, path: Path, parts: Collection[str]) -> list[str]:
    """A point for each site, and a line for each leg."""
    work, days = _days(project, parts)
    if not work.places.located:
        raise InputError("GeoJSON needs coordinates for every site.", path)

    features = [
        feature("Point", point, name=site.name, type=site.type)
        for site, point in zip(work.sites, work.places.points.tolist(), strict=True)
    ]
    for day in days:
        for number, leg in enumerate(day.legs, 1):
            ends = {"from": work.sites[leg.origin].name, "to": work.sites[leg.goal].name}
            features.append(
                feature(
                    "LineString",
                    _path(day, leg).round(7).tolist(),
                    truck=day.shift.truck.name,
                    day=day.shift.day,
                    leg=number,
                    loaded=leg.loaded,
                    order=leg.load.order.name if leg.load and leg.loaded else None,
                    km=round(day.km_of(leg), 3),
                    **ends,
                )
            )
    return write_features(path, features, work.places.on_globe)


def write_ics(project: HaulageProject, path: Path, parts: Collection[str]) -> list[str]:
    """An event for each load, from the start of loading to the end of unloading."""
    work, days = _days(project, parts)
    settings = project.data.settings
    zone, notes = time_zone(settings.time_zone)
    events = []
    for day in days:
        if (date := date_of(work, day.shift.day)) is None:
            message = (
                "A calendar needs Date in Settings. On the command line: --set date=2027-03-01."
            )
            raise InputError(message, path)
        midnight = datetime.datetime.combine(date, datetime.time(), zone)
        loadings, unloadings = (
            [s for s in day.steps if s.doing is each] for each in (Doing.LOADING, Doing.UNLOADING)
        )
        for load, first, last in zip(day.route.loads, loadings, unloadings, strict=True):
            order = load.order
            cargo = f"{order.tonnes or 0:g} t {order.product}".strip()
            sites = (project.data.sites[site] for site in (load.landing, load.mill))
            remarks = [order.note, *(f"{site.name}: {site.note}" for site in sites if site.note)]
            events.append(
                Event(
                    # Date tells this plan from the next, whose orders may have the same names.
                    key=("load", settings.company, settings.date, order.name, load.number),
                    title=f"{day.shift.truck.name}: {load.title}, {order.landing} to {order.mill}",
                    starts=midnight + datetime.timedelta(seconds=round(first.start)),
                    ends=midnight + datetime.timedelta(seconds=round(last.end)),
                    place=f"{order.landing} {work.places.coordinates(load.landing)}".strip(),
                    detail="\n".join(
                        [f"{cargo}. Unload at {clock(last.start)}.", *filter(None, remarks)]
                    ),
                )
            )
    write_calendar(settings.company or "Log transport", events, path)
    return notes
