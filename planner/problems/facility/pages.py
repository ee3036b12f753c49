"""A facility plan as pages, as a list, and as GeoJSON."""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from planner.files.errors import InputError
from planner.geo.layers import feature, to_degrees, write_features
from planner.problems.facility.adjusting import today
from planner.problems.facility.check import amount, check, figures
from planner.problems.facility.drawing import Drawing
from planner.problems.facility.model import QUESTIONS, RegionProject
from planner.problems.facility.reading import Reading, reading_of
from planner.reports.report import Listing, Report, Section

PARTS = {"map": "Map", "summary": "Summary", "open-sites": "Open sites", "trips": "Trips by length"}
BINS = 8


def histogram(reading: Reading, period: int) -> list[tuple[str, float]]:
    """The weight that travels each range of distances."""
    now = (reading.period == period) & np.isfinite(reading.far)
    longest = reading.far[now].max(initial=0) or 1
    power = 10 ** np.floor(np.log10(longest / BINS))
    step = next(s * power for s in (1, 2, 2.5, 5, 10, 20) if s * power * BINS >= longest)
    totals = np.bincount(
        np.ceil(reading.far[now] / step).clip(1).astype(int) - 1, reading.weight[now]
    )
    unit = reading.case.places.unit
    bins = [
        (f"{amount(k * step)}–{amount((k + 1) * step)}{unit}", float(w))
        for k, w in enumerate(totals)
    ]
    left = reading.case.weights[period] @ (1 - reading.served[period]).clip(0)
    return bins + [("Unserved", float(left))] * bool(left > 1e-6)


def comparison(reading: Reading) -> Listing:
    """The plan's figures, beside those of the existing sites if there are some."""
    data, proposed = reading.case.data, figures(reading)
    if not reading.case.existing.any():
        return Listing("Summary", ["Figure", "Proposal"], proposed)
    before = Reading(data, today(data))
    rows = [
        [name, was, text] for (name, text), (_, was) in zip(proposed, figures(before), strict=True)
    ]
    shares = ((each.weight.sum() / (each.case.weights.sum() or 1)) for each in (before, reading))
    return Listing(
        "Summary",
        ["Figure", "Today", "Proposal"],
        [*rows, ["Served", *(f"{s:.1%}" for s in shares)]],
    )


def _open_sites(reading: Reading, period: int, title: str) -> Listing:
    sites, rows = reading.case.data.sites, []
    for site in np.flatnonzero(reading.open[period]):
        trips = (reading.period == period) & (reading.site == site) & np.isfinite(reading.far)
        weight, far, capacity = reading.weight[trips], reading.far[trips], reading.capacity[site]
        status = sites[site].status if site < len(sites) else "candidate"
        row: list[str | float] = [
            reading.names[site],
            status.replace("candidate", "new"),
            int(trips.sum()),
        ]
        row += [
            round(float(reading.loads[period, site]), 2),
            float(capacity) if np.isfinite(capacity) else "",
        ]
        row += [
            round(float(x), 2) for x in (weight @ far / (weight.sum() or 1), far.max(initial=0))
        ]
        rows.append(row + ["" if np.isnan(x) else round(float(x), 5) for x in reading.spots[site]])
    unit = f" ({reading.case.places.unit.strip()})" * bool(reading.case.places.unit)
    where = ["Longitude", "Latitude"] if reading.case.places.on_globe else ["X", "Y"]
    heads = ["Site", "Status", "Points", "Load", "Capacity", f"Mean trip{unit}", f"Longest{unit}"]
    return Listing(title, heads + where, rows)


def report(project: RegionProject, parts: Collection[str]) -> Report:
    reading, verdict = reading_of(project.data, project.plan), check(project.data, project.plan)
    case = reading.case
    lead = f"{QUESTIONS[case.question]} ({verdict.wording.format(verdict.score.objective)})."

    def page(part: str, period: int) -> Listing:
        title = PARTS[part] + f", period {period + 1}" * (case.periods > 1)
        if part == "map":
            key = (
                " Houses exist, squares are required, "
                "triangles are new. Red demand is out of reach."
            )
            return Listing(title, (), (), lead + key, Drawing(reading, period).sketch)
        if part == "trips":
            bins = [(name, round(weight, 2)) for name, weight in histogram(reading, period)]
            return Listing(title, ["Trip", "Weight"], bins)
        return _open_sites(reading, period, title)

    sections = [
        Section(
            title,
            [comparison(reading)]
            if part == "summary"
            else [page(part, k) for k in range(case.periods)],
        )
        for part, title in PARTS.items()
        if part in parts
    ]
    warning = "" if verdict.score.legal else f"Not legal: {verdict.violations[0]}"
    return Report(case.settings.title or "Facility map", sections, warning)


def listing(project: RegionProject) -> Listing:
    reading = reading_of(project.data, project.plan)
    trips = zip(
        *(x.tolist() for x in (reading.period, reading.point, reading.site, reading.far)),
        strict=True,
    )
    demand = project.data.demand
    far = {
        (t + 1, demand[i].name, reading.names[j]): round(d, 6) for t, i, j, d in trips if d < np.inf
    }
    rows: list[Sequence[str | float]] = [
        [
            *(row.demand, row.facility, row.share),
            *("" if value is None else value for value in (row.x, row.y)),
            row.period,
            far.get((row.period, row.demand, row.facility), ""),
        ]
        for row in project.plan
    ]
    return Listing("Plan", ["Demand", "Facility", "Share", "X", "Y", "Period", "Distance"], rows)


def write_geojson(project: RegionProject, path: Path, parts: Collection[str]) -> list[str]:
    """A point for each open site and each demand point, and a line for each allocation."""
    reading = reading_of(project.data, project.plan)
    case, places, system = reading.case, reading.case.places, project.data.settings.projection
    if not places.located:
        raise InputError("GeoJSON needs coordinates for every point and site.", path)
    points, spots = (
        (to_degrees(each, system) if system and not places.on_globe else each).tolist()
        for each in (places.demand, reading.spots)
    )
    features = [
        feature(
            "Point",
            spots[site],
            kind="site",
            name=reading.names[site],
            period=period + 1,
            load=reading.loads[period, site],
            capacity=reading.capacity[site] if np.isfinite(reading.capacity[site]) else None,
        )
        for period, site in np.argwhere(reading.open).tolist()
    ]
    trips = [
        *zip(
            *(
                x.tolist()
                for x in (reading.period, reading.point, reading.site, reading.share, reading.far)
            ),
            strict=True,
        )
    ]
    main = {
        point: reading.names[site]
        for period, point, site, *_ in sorted(trips, key=lambda t: t[3])
        if not period
    }
    features += [
        feature(
            "Point",
            points[k],
            kind="demand",
            name=row.name,
            weight=row.weight,
            facility=main.get(k),
        )
        for k, row in enumerate(case.data.demand)
    ]
    features += [
        feature(
            "LineString",
            [points[point], spots[site]],
            kind="allocation",
            demand=case.data.demand[point].name,
            facility=reading.names[site],
            period=period + 1,
            share=share,
            distance=far if np.isfinite(far) else None,
        )
        for period, point, site, share, far in trips
    ]
    return write_features(path, features, places.on_globe or bool(system))
