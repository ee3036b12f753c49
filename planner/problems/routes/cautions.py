"""Warnings about a fleet's cells that have no effect, and about what the search does not know."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from planner.files.words import fold, listing, time_of_day
from planner.problems.findings import Finding, Level, Link
from planner.problems.routes.case import Case
from planner.problems.routes.model import Settings
from planner.problems.routes.tours import SLACK, Tour


def shared_drivers(tours: Iterable[Tour]) -> Iterator[Finding]:
    by_driver: dict[str, list[Tour]] = defaultdict(list)
    for tour in sorted(tours, key=lambda tour: tour.leaves):
        if driver := fold(tour.shift.vehicle.driver):
            by_driver[driver].append(tour)
    for own in by_driver.values():
        for first, second in pairwise(own):
            if second.leaves < first.returns - SLACK:
                text = (
                    f"{first.shift.vehicle.driver} drives {first.shift.name} and "
                    f"{second.shift.name} at once, from {time_of_day(second.leaves)}. "
                    "Give each its own driver, or hours that do not overlap."
                )
                link = Link("vehicles", second.shift.name, column="driver")
                yield Finding(Level.WARNING, text, links=(link,))


def unused_cells(case: Case) -> Iterator[Finding]:
    yield from _unused_sites(case)
    yield from _unused_settings(case)
    passed = [street.name for street in case.data.streets if not street.serve and street.deadline]
    if passed:
        text = f"Serve is off for {listing(passed)}, so the Deadline there is not used."
        yield Finding(Level.WARNING, text, links=(Link("streets", passed[0], column="serve"),))


def _unused_sites(case: Case) -> Iterator[Finding]:
    if not case.shifts:
        return
    shifts = case.shifts.values()
    served = {call.site for call in case.calls if call.doing != "Serve"}
    homes = {shift.home for shift in shifts}
    ends = {shift.end for shift in shifts}
    loading = {shift.home for shift in shifts if shift.loading}
    columns = (
        ("opens", "Opens", served | homes, "no tour starts or serves anything there"),
        ("closes", "Closes", served | ends, "no tour ends or serves anything there"),
        ("service", "Service minutes", served | loading, "nothing is loaded or served there"),
    )
    for key, title, used, cause in columns:
        sites = enumerate(case.data.sites)
        if names := [site.name for k, site in sites if getattr(site, key) and k not in used]:
            text = f"{title} is not used for {listing(names)}, as {cause}."
            yield Finding(Level.WARNING, text, links=(Link("sites", names[0], column=key),))


def _unused_settings(case: Case) -> Iterator[Finding]:
    data = case.data
    settings = data.settings
    usual = Settings()
    if case.ground.plain and (settings.speed, settings.detour) != (usual.speed, usual.detour):
        text = "Speed and Detour are not used, as Units in Settings is plain."
        yield Finding(Level.WARNING, text, links=(Link("settings", row=0, column="units"),))
    if case.ground.mode != "roads":
        if data.road_limits:
            text = "Road limits is not used, as travel is not by road."
            yield Finding(Level.WARNING, text, links=(Link("road_limits"),))
        return
    if settings.rounding != "none":
        text = "Rounding is only for straight drives, and travel is by road."
        yield Finding(Level.WARNING, text, links=(Link("settings", row=0, column="rounding"),))
    weighed = [k for k, row in enumerate(data.road_limits) if row.most_tonnes is not None]
    if weighed:
        text = "Weight limits on roads are not heeded, as vehicles have no weight. Close the road."
        link = Link("road_limits", row=weighed[0], column="most_tonnes")
        yield Finding(Level.WARNING, text, links=(link,))
