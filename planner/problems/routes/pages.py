"""A plan of routes as pages: a summary and a sheet for each driver. Also its list, and GPX."""

from collections.abc import Collection
from pathlib import Path

from planner.files.words import count, time_of_day
from planner.geo.tracks import Journey, write_journeys
from planner.problems.common.findings import Level
from planner.problems.routes.case import Action, case_of
from planner.problems.routes.check import check
from planner.problems.routes.drawing import sketch_of
from planner.problems.routes.model import SCHEMA, RoundProject
from planner.problems.routes.tours import Tour, tours_of
from planner.reports.report import Listing, Report, Section

PARTS = {"summary": "Summary", "map": "Map", "vehicles": "Driver sheets"}
Row = list[str | float]


def _tours(project: RoundProject, parts: Collection[str] = ("vehicles",)) -> list[Tour]:
    tours = tours_of(case_of(project.data), project.plan).values()
    return [t for t in tours if "vehicles" in parts or f"vehicles:{t.shift.name}" in parts]


def report(project: RoundProject, parts: Collection[str]) -> Report:
    case = case_of(project.data)
    tours = _tours(project)
    verdict = check(case, project.plan)
    lead = " · ".join(map(": ".join, verdict.figures))
    rows: list[Row] = [
        [
            tour.shift.name,
            len(tour.calls),
            round(max(tour.loads), 6),
            *map(time_of_day, (tour.leaves, tour.returns)),
            round(tour.km, 1),
        ]
        for tour in tours
    ]
    heads = ["Vehicle", "Stops", "Most load", "Leaves", "Back", "Distance"]
    summary = [Listing("Summary", heads, rows, lead)]
    for title, texts in (("Problems", verdict.violations), ("Taxis", verdict.texts(Level.WISH))):
        summary += [Listing(title, [title], [[text] for text in texts])] * bool(texts)
    pages = {
        "summary": summary * ("summary" in parts),
        "map": [Listing("Map", (), (), lead, sketch_of(case, tours))] if "map" in parts else [],
        "vehicles": list(map(_driver_sheet, _tours(project, parts))),
    }
    broken = len(verdict.violations)
    return Report(
        project.data.settings.title or "Delivery routes",
        [Section(PARTS[key], each) for key, each in pages.items() if each],
        f"Not a legal plan: {count(broken, 'problem')}." if broken else "",
    )


def _stops(tour: Tour) -> list[tuple[int, float, str]]:
    """Each one's site and time, and what is done there."""
    sites = tour.case.data.sites
    shift = tour.shift
    stops = [(shift.home, tour.leaves, "Leave")]
    for call, start in zip(tour.calls, tour.starts, strict=True):
        onward = f" to {sites[call.leaves_from].name}" * (call.action is Action.STREET)
        onward += f", {count(abs(call.chairs), 'wheelchair')}" * bool(call.chairs)
        stops.append(
            (call.site, start, "Deliver" if call.action is Action.CUSTOMER else call.title + onward)
        )
    return [*stops, (shift.end, tour.returns, "Back")]


def _driver_sheet(tour: Tour) -> Listing:
    case = tour.case
    vehicle = tour.shift.vehicle
    changes = [tour.loads[0], *(call.load_change for call in tour.calls), 0]
    own_notes = ["", *(call.job.note for call in tour.calls), ""]
    lead = f"{count(len(tour.calls), 'stop')} · {case.ground.length(tour.km)}"
    if tour.shift.loading:
        lead += f" · Load from {time_of_day(tour.leaves - tour.shift.loading)}"
    rows: list[Row] = [
        [
            time_of_day(time),
            what,
            case.data.sites[site].name,
            round(abs(change), 6) or "",
            " · ".join(filter(None, (case.data.sites[site].note, note))),
            case.ground.coordinates(site),
        ]
        for (site, time, what), change, note in zip(_stops(tour), changes, own_notes, strict=True)
    ]
    return Listing(
        ", ".join(filter(None, (vehicle.name, vehicle.driver))),
        ["Time", "What", "Where", "Load", "Note", "Coordinates"],
        rows,
        lead,
        sketch_of(case, [tour], alone=True),
    )


def listing(project: RoundProject) -> Listing:
    case = case_of(project.data)
    columns = SCHEMA.plan.columns
    rows: list[Row] = [
        [
            *(column.show(case.visit(tour.shift, call), {}) for column in columns),
            case.data.sites[call.leaves_from].name * (call.action is Action.STREET),
            time_of_day(start),
            round(load, 6),
            round(km, 3),
        ]
        for tour in _tours(project)
        for call, start, load, km in zip(
            tour.calls, tour.starts, tour.loads[1:], tour.drives, strict=False
        )
    ]
    heads = [*(column.title for column in columns), "To", "Time", "Load after", "Drive"]
    return Listing(SCHEMA.plan.title, heads, rows)


def _journey(tour: Tour) -> Journey:
    ground = tour.case.ground
    sites = tour.case.data.sites
    stops = [
        (ground.points[site], sites[site].name, f"{time_of_day(time)} {what}")
        for site, time, what in _stops(tour)
    ]
    legs = [ground.way(*tour.legs[0])]
    for call, leg in zip(tour.calls, tour.legs[1:], strict=True):
        legs += [ground.points[[call.site, call.leaves_from]]] * (call.action is Action.STREET)
        legs.append(ground.way(*leg))
    return Journey(tour.shift.name, stops, legs)


def write_gpx(project: RoundProject, path: Path, parts: Collection[str]) -> list[str]:
    """Of every vehicle, unless the parts name some."""
    case_of(project.data).ground.require_globe(path)
    named = [part for part in parts if part.startswith("vehicles:")]
    write_journeys(path, map(_journey, _tours(project, named or ["vehicles"])))
    return []
