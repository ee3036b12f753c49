"""The independent check of a facility plan."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planner.arrays import Indices
from planner.files.words import count, listing
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.facility.model import Region, Service
from planner.problems.facility.reading import Reading, reading_of

SLACK = 1e-6
"""The part of a share or a capacity that is put down to rounding."""
MAX_TOLD = 100
"""Points with the same fault, beyond which the rest share one finding."""


class Measure(NamedTuple):
    """What a question's objective is called: on an axis, and as a format for its value."""

    label: str
    wording: str


MEASURES = {
    "median": Measure("Total travel", "total travel {:,.10g}"),
    "centre": Measure("Longest trip", "longest trip {:,.6g}"),
    "coverage": Measure("Demand out of reach", "{:,.10g} out of reach"),
    "fewest": Measure("Sites", "{:,.0f} sites"),
    "cost": Measure("Cost", "cost {:,.10g}"),
    "weber": Measure("Total travel", "total travel {:,.10g}"),
}


def amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def check(data: Region, plan: Sequence[Service]) -> Verdict:
    reading = reading_of(data, plan)
    case = reading.case
    whole = float(reading.case.weights.sum())
    findings = [Finding(Level.BROKEN, text) for text in reading.faults]
    if plan:
        for period in range(case.periods):
            when = f" in period {period + 1}" * (case.periods > 1)
            findings += [*_sites(reading, period, when), *_points(reading, period, when)]
    elif data.demand:
        findings.append(Finding(Level.BROKEN, "There is no plan yet."))
    objective = {
        "centre": _longest(reading),
        "coverage": whole - _reached(reading),
        "fewest": float(reading.open.sum()),
        "cost": case.settings.rate * _travel(reading) + _site_costs(reading),
    }.get(case.question, _travel(reading))
    wording = MEASURES[case.question].wording
    return Verdict(
        tuple(findings),
        figures(reading) if plan else (),
        base=objective,
        wording=wording.replace(".10g", ".0f" if objective >= 1e5 else ".6g"),
        ceiling=whole if case.question == "coverage" else None,
    )


def figures(reading: Reading) -> tuple[tuple[str, str], ...]:
    case = reading.case
    unit = reading.case.places.unit
    counts = sorted(set(reading.open.sum(axis=1).tolist()))
    shown = {
        "Sites open": f"{counts[0]:,}" + f" to {counts[-1]:,}" * (len(counts) > 1),
        "Mean trip": amount(_travel(reading) / (reading.weight.sum() or 1)) + unit,
        "Longest trip": amount(_longest(reading)) + unit,
    }
    if np.isfinite(case.radius):
        shown["Within reach"] = f"{_reached(reading) / (case.weights.sum() or 1):.1%}"
    if case.question == "cost":
        shown["Site costs"] = amount(_site_costs(reading))
        shown["Travel costs"] = amount(case.settings.rate * _travel(reading))
    return tuple(shown.items())


def _travel(reading: Reading) -> float:
    return float((reading.weight * np.nan_to_num(reading.distance, posinf=0)).sum())


def _longest(reading: Reading) -> float:
    return float(reading.distance[np.isfinite(reading.distance)].max(initial=0))


def _reached(reading: Reading) -> float:
    return float(reading.weight[reading.distance <= reading.case.radius].sum())


def _site_costs(reading: Reading) -> float:
    case = reading.case
    total = 0.0
    before = case.existing
    ever = case.existing
    for now in reading.open[:, : len(before)]:
        total += case.fixed_cost[now].sum() + case.closing_cost[before & ~now].sum()
        total += np.where(ever, case.reopening_cost, case.opening_cost)[now & ~before].sum()
        before = now
        ever = ever | now
    return float(total)


def _sites(reading: Reading, period: int, when: str) -> Iterator[Finding]:
    case = reading.case
    now = reading.open[period]
    loads = reading.loads[period]
    listed = now[: len(case.kept)]

    def about(site: np.intp, text: str) -> Finding:
        name = reading.names[site]
        return Finding(Level.BROKEN, f"{name} {text}{when}.", links=(Link("sites", name),))

    if case.p is not None and now.sum() != case.p:
        text = f"The plan opens {count(now.sum(), 'site')}{when}, and Sites to open is {case.p}."
        yield Finding(Level.BROKEN, text, links=(Link("settings", row=0, column="p"),))
    for site in np.flatnonzero(case.kept & ~listed):
        yield about(site, f"is {case.data.sites[site].status}, but is not open")
    for site in np.flatnonzero(listed & ~case.allowed):
        yield about(site, "is forbidden, but is open")
    for site in np.flatnonzero(loads > reading.capacity * (1 + SLACK) + SLACK):
        load = loads[site]
        most = reading.capacity[site]
        yield about(site, f"has a load of {load:,.8g} for a capacity of {most:,.8g}")


def _points(reading: Reading, period: int, when: str) -> Iterator[Finding]:
    case = reading.case
    served = reading.served[period]
    now = reading.period == period

    def about(points: Indices, text: str) -> Iterator[Finding]:
        names = [case.data.demand[point].name for point in np.unique(points)]
        for name in names[:MAX_TOLD]:
            yield Finding(Level.BROKEN, f"{name} {text}{when}.", links=(Link("demand", name),))
        if rest := names[MAX_TOLD:]:
            yield Finding(Level.BROKEN, f"The same goes for {listing(rest)}.", len(rest))

    if not case.optional:
        yield from about(np.flatnonzero(served == 0), "is served by no site")
        yield from about(
            np.flatnonzero((served > 0) & (served < 1 - SLACK)), "is served only in part"
        )
    yield from about(np.flatnonzero(served > 1 + SLACK), "is served more than once")
    if not case.settings.split:
        parted = now & (reading.share < 1 - SLACK)
        yield from about(reading.point[parted], "is split, but Split demand is off")
    no_way = np.isinf(reading.distance)
    yield from about(reading.point[now & no_way], "has no way to its site")
    too_far = now & ~no_way & (reading.distance > case.limit)
    yield from about(
        reading.point[too_far], f"is over {case.limit:g}{case.places.unit} from its site"
    )
