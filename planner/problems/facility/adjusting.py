"""Changes by hand, after which the demand is allocated anew."""

from dataclasses import replace

import numpy as np

from planner.files.edits import delete_rows, with_data
from planner.files.memo import last_results
from planner.geo.coordinates import Points
from planner.problems.facility.allocation import plan_anywhere, plan_for
from planner.problems.facility.case import LocationCase, case_of
from planner.problems.facility.model import SCHEMA, Plan, Region, RegionProject, Site
from planner.problems.facility.reading import Reading, reading_of

MAX_COPIED = 6000
SAMPLED = 2000
"""Of more demand points than the first, only a sample of the second size become candidates."""


def _placed(reading: Reading) -> dict[str, Points]:
    first = len(reading.case.site_of)
    return dict(zip(reading.names[first:], reading.spots[first:], strict=True))


def site_at(case: LocationCase, name: str, spot: Points) -> Site:
    """A site that is placed anywhere, as a row of Sites."""
    site = Site(name, capacity=case.settings.new_capacity)
    x, y = spot.tolist()
    return (
        replace(site, longitude=x, latitude=y) if case.places.on_globe else replace(site, x=x, y=y)
    )


def reallocated(project: RegionProject) -> RegionProject:
    """The same sites open, but for those whose status says otherwise."""
    if not project.plan:
        return project
    reading = reading_of(project.data, project.plan)
    case = reading.case
    if case.anywhere:
        return replace(project, plan=plan_anywhere(case, _placed(reading)))
    return replace(project, plan=plan_for(case, (reading.open | case.kept) & case.allowed))


def toggled(project: RegionProject, name: str, period: int) -> RegionProject:
    """With a site opened or closed, from a period on."""
    reading = reading_of(project.data, plan_or_today(project))
    case = reading.case
    if case.anywhere:
        others = {key: spot for key, spot in _placed(reading).items() if key != name}
        return _counted(replace(project, plan=plan_anywhere(case, others)))
    opened = reading.open | case.kept
    site = case.site_of[name]
    opened[period:, site] = not reading.open[period, site]
    return _counted(replace(project, plan=plan_for(case, opened)))


def _counted(project: RegionProject) -> RegionProject:
    """Sites to open follows a plan that is made by hand."""
    counts = set(reading_of(project.data, project.plan).open.sum(axis=1).tolist())
    if project.data.settings.p is None or len(counts) > 1 or counts == {0}:
        return project
    return with_data(project, settings=replace(project.data.settings, p=counts.pop()))


def moved(project: RegionProject, name: str, spot: Points) -> RegionProject:
    """For a site that is placed anywhere."""
    reading = reading_of(project.data, project.plan)
    return replace(project, plan=plan_anywhere(reading.case, _placed(reading) | {name: spot}))


def with_status(project: RegionProject, name: str, status: str) -> RegionProject:
    """A site placed anywhere becomes a row of Sites."""
    reading = reading_of(project.data, project.plan)
    sites = project.data.sites
    if name in (placed := _placed(reading)):
        sites = (*sites, site_at(reading.case, name, placed[name]))
    changed = (replace(site, status=status) if site.name == name else site for site in sites)
    return reallocated(with_data(project, sites=tuple(changed)))


@last_results
def today(data: Region) -> Plan:
    """The existing sites, and no others."""
    case = case_of(data)
    return plan_for(case, np.tile(case.existing, (case.periods, 1)))


def plan_or_today(project: RegionProject) -> Plan:
    exist = any(site.status == "existing" for site in project.data.sites)
    return project.plan or (today(project.data) if exist else ())


def with_candidates(project: RegionProject) -> RegionProject:
    """With a candidate at each demand point, or at a sample of very many."""
    data = project.data
    taken = {site.name for site in project.data.sites}
    points = [point for point in data.demand if point.name not in taken]
    where = "each demand point"
    if len(points) > MAX_COPIED:
        chosen = np.random.default_rng(0).choice(len(points), SAMPLED, replace=False)
        points = [points[k] for k in sorted(chosen)]
        where = f"{SAMPLED:,} of the demand points"
    made = tuple(
        Site(p.name, latitude=p.latitude, longitude=p.longitude, x=p.x, y=p.y, copied=True)
        for p in points
    )
    notes = (f"Sites has been given a candidate at {where}.",) if made else ()
    return replace(with_data(project, sites=data.sites + made), notes=project.notes + notes)


def after_import(project: RegionProject) -> RegionProject:
    """Demand points stand in for candidates until there are some of the planner's own."""
    sites = project.data.sites
    candidates = {k: site for k, site in enumerate(sites) if site.status == "candidate"}
    if not candidates:
        return project if project.data.distances else with_candidates(project)
    stand_ins = {
        k
        for k, s in candidates.items()
        if s == Site(s.name, latitude=s.latitude, longitude=s.longitude, x=s.x, y=s.y, copied=True)
    }
    if not stand_ins or all(site.copied for site in candidates.values()) or project.plan:
        return project
    note = "The candidates that stood at the demand points have made way for your own."
    project = delete_rows(SCHEMA, project, SCHEMA.table("sites"), stand_ins)
    return replace(project, notes=(*project.notes, note))
