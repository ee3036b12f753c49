"""A transport plan for other programs: GPX for satnavs, GeoJSON for maps, and calendars."""

import datetime
from collections.abc import Collection
from pathlib import Path

from planner.files.disk import write_bytes
from planner.files.errors import InputError
from planner.geo.layers import feature, write_features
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


def _path(day: Day, leg: Leg) -> list[list[float]]:
    points = day.work.places.path(day.shift.truck.gross or 0, leg.origin, leg.goal)
    return list(points.round(7).tolist())


def write_gpx(project: HaulageProject, path: Path, parts: Collection[str]) -> list[str]:
    """For each truck, a route of its stops and a track of the way between them."""
    from gpxpy import gpx

    work, days = _days(project, parts)
    if not (work.places.on_globe and work.places.located):
        raise InputError("GPX needs a Latitude and a Longitude for every site.", path)
    document = gpx.GPX()
    document.creator = "Planner"
    for day in days:
        name = who(work, day.shift)
        stops = [(day.shift.home, f"{clock(day.route.leaves)} Leave")]
        stops += [
            (s.site, f"{clock(s.start)} {s.doing.value} {s.load.title}")
            for s in day.steps
            if s.doing in SERVICE and s.load
        ]
        route, track = gpx.GPXRoute(name), gpx.GPXTrack(name)
        for site, what in [*stops, (day.shift.home, f"{clock(day.steps[-1].end)} Home")]:
            longitude, latitude = work.places.points[site].tolist()
            route.points.append(
                gpx.GPXRoutePoint(latitude, longitude, name=work.sites[site].name, description=what)
            )
        for leg in day.legs:
            track.segments.append(
                gpx.GPXTrackSegment([gpx.GPXTrackPoint(y, x) for x, y in _path(day, leg)])
            )
        document.routes.append(route)
        document.tracks.append(track)
    write_bytes(path, document.to_xml().encode())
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
                    _path(day, leg),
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
            events.append(
                Event(
                    key=f"{settings.company} {date} {load.title}",
                    title=f"{day.shift.truck.name}: {load.title}, {order.landing} to {order.mill}",
                    starts=midnight + datetime.timedelta(seconds=round(first.start)),
                    ends=midnight + datetime.timedelta(seconds=round(last.end)),
                    place=f"{order.landing} {work.places.coordinates(load.landing)}".strip(),
                    detail=f"{order.tonnes or 0:g} t {order.product}".strip()
                    + f". Unload at {clock(last.start)}.",
                )
            )
    write_calendar(settings.company or "Log transport", events, path)
    return notes
