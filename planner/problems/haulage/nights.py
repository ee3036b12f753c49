"""What goes wrong around midnight, since each day of a plan has a clock of its own."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from planner.files.edits import with_data
from planner.files.words import count, listing
from planner.problems.common.findings import Finding, Level, Link, Remedy
from planner.problems.haulage.cells import Hours, clock
from planner.problems.haulage.model import HaulageProject, Truck
from planner.problems.haulage.rules import load_link, who
from planner.problems.haulage.schedule import DAY, Day, Step, services
from planner.problems.haulage.work import HOUR, NO_LIMIT, Work
from planner.problems.routing.hours import SLACK

USUAL_SHIFT_HOURS = 13
"""Taken for a truck with neither Until nor Max hours: a day less the regular daily rest."""


def shared_bays(work: Work, days: Iterable[Day]) -> Iterator[Finding]:
    """Services that find every bay in use, some of them by trucks of another day."""
    by_site: dict[int, list[tuple[float, Step, Day]]] = defaultdict(list)
    for (_, site), served in services(days).items() if work.days[1:] else ():
        if work.bays[site]:
            by_site[site] += ((day.midnight + step.start, step, day) for step, day in served)
    for site, starts in by_site.items():
        bays = work.bays[site]
        in_service: list[tuple[float, Day]] = []
        for start, step, day in sorted(starts, key=lambda each: each[0]):
            in_service = [(end, other) for end, other in in_service if end > start + SLACK]
            others = [other for _, other in in_service if other.shift.day != day.shift.day]
            if others and len(in_service) >= bays and step.load:
                name = work.sites[site].name
                text = (
                    f"{who(work, day.shift)} is served at {name} at {clock(step.start)}, when its "
                    f"{count(bays, 'bay is', 'bays are')} in use by {who(work, others[0].shift)}. "
                    "Queues are planned for each day alone: keep the two days' shifts apart."
                )
                yield Finding(Level.BROKEN, text, 1, (load_link(step.load), Link("sites", name)))
            in_service.append((start + work.service[site], day))


def unrepeated_hours(work: Work) -> Iterator[Finding]:
    """Sites that are taken as closed to some truck at hours when, day by day, they are open."""
    spans = {truck.name: _span_of(truck) for truck in work.data.trucks if truck.active}
    for index in sorted({site for load in work.loads for site in (load.landing, load.mill)}):
        windows = work.windows[index]
        missed: dict[tuple[int, int], None] = {}
        trucks: dict[str, None] = {}
        for opens, closes in _repeats(windows):
            for name, (leaves, until) in spans.items():
                first = max(opens, leaves)
                last = min(closes, until)
                if first < last and not any(a <= first and last <= b for a, b in windows):
                    missed[round(opens / 60), round(closes / 60)] = None
                    trucks[name] = None
        if missed:
            name = work.sites[index].name
            hours = listing(f"{clock(60 * opens)}-{clock(60 * closes)}" for opens, closes in missed)
            text = (
                f"Opening hours do not repeat past midnight, so {name} is taken as closed to "
                f"{listing(trucks)} at {hours}. If it is open then, add that under Also open."
            )
            remedy = Remedy(f"Open {name} then too", partial(_also_open, name, tuple(missed)))
            link = Link("sites", name, column="more_hours")
            yield Finding(Level.WARNING, text, links=(link,), remedies=(remedy,))


def _span_of(truck: Truck) -> tuple[float, float]:
    leaves = 60 * (truck.starts or 0)
    if truck.until is not None:
        return leaves, 60 * truck.until
    return leaves, leaves + HOUR * (truck.most_hours or USUAL_SHIFT_HOURS)


def _repeats(windows: Iterable[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """The same hours a day earlier and a day later, within the two days that a cell can hold."""
    for opens, closes in windows:
        for offset in (-DAY, DAY):
            first = max(0, opens + offset)
            last = min(2 * DAY, closes + offset)
            if closes < NO_LIMIT and first < last:
                yield first, last


def _also_open(name: str, hours: Hours, project: HaulageProject) -> HaulageProject:
    sites = tuple(
        replace(site, more_hours=(*site.more_hours, *hours)) if site.name == name else site
        for site in project.data.sites
    )
    return with_data(project, sites=sites)
