"""A facility plan as pages, and as a list."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from planner.problems.facility.adjusting import today
from planner.problems.facility.check import amount, check, figures
from planner.problems.facility.drawing import Drawing
from planner.problems.facility.model import QUESTIONS, RegionProject
from planner.problems.facility.reading import Reading, reading_of
from planner.reports.report import Listing, Report, Section

PARTS = {"map": "Map", "summary": "Summary", "open-sites": "Open sites", "trips": "Trips by length"}
BINS = 8


class Bin(NamedTuple):
    """The weight that travels a range of distances, or that is not served."""

    label: str
    weight: float
    served: bool = True


def histogram(reading: Reading, period: int) -> list[Bin]:
    """At most `BINS` ranges of a round width, and then any demand that is unserved."""
    now = (reading.period == period) & np.isfinite(reading.distance)
    longest = reading.distance[now].max(initial=0) or 1
    power = 10 ** np.floor(np.log10(longest / BINS))
    width = next(s * power for s in (1, 2, 2.5, 5, 10, 20) if s * power * BINS >= longest)
    numbers = np.ceil(reading.distance[now] / width).clip(1).astype(int) - 1
    unit = reading.case.places.unit
    bins = [
        Bin(f"{amount(k * width)}–{amount((k + 1) * width)}{unit}", float(weight))
        for k, weight in enumerate(np.bincount(numbers, reading.weight[now]))
    ]
    unserved = reading.case.weights[period] @ (1 - reading.served[period]).clip(0)
    if unserved > 1e-6:
        bins.append(Bin("Unserved", float(unserved), served=False))
    return bins


def comparison(reading: Reading) -> Listing:
    """The plan's figures, beside those of the existing sites if there are some."""
    data = reading.case.data
    proposed = figures(reading)
    if not reading.case.existing.any():
        return Listing("Summary", ["Figure", "Proposal"], proposed)
    before = reading_of(data, today(data))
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
    sites = reading.case.data.sites
    rows = []
    for site in np.flatnonzero(reading.open[period]):
        trips = (reading.period == period) & (reading.site == site) & np.isfinite(reading.distance)
        weight = reading.weight[trips]
        distance = reading.distance[trips]
        capacity = reading.capacity[site]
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
            round(float(x), 2)
            for x in (weight @ distance / (weight.sum() or 1), distance.max(initial=0))
        ]
        rows.append(row + ["" if np.isnan(x) else round(float(x), 5) for x in reading.spots[site]])
    unit = f" ({reading.case.places.unit.strip()})" * bool(reading.case.places.unit)
    where = ["Longitude", "Latitude"] if reading.case.places.on_globe else ["X", "Y"]
    heads = ["Site", "Status", "Points", "Load", "Capacity", f"Mean trip{unit}", f"Longest{unit}"]
    return Listing(title, heads + where, rows)


def report(project: RegionProject, parts: Collection[str]) -> Report:
    reading = reading_of(project.data, project.plan)
    verdict = check(project.data, project.plan)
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
            bins = [(each.label, round(each.weight, 2)) for each in histogram(reading, period)]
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
    demand = project.data.demand
    distance = {
        (period + 1, demand[point].name, reading.names[site]): round(distance, 6)
        for period, point, site, _, distance in reading.trips()
        if distance < np.inf
    }
    rows: list[Sequence[str | float]] = [
        [
            *(row.demand, row.facility, row.share),
            *("" if value is None else value for value in (row.x, row.y)),
            row.period,
            distance.get((row.period, row.demand, row.facility), ""),
        ]
        for row in project.plan
    ]
    return Listing("Plan", ["Demand", "Facility", "Share", "X", "Y", "Period", "Distance"], rows)
