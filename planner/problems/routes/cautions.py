"""Warnings about a fleet's cells that have no effect, and about what the search does not know."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from planner.files.words import fold, listing, time_of_day
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.routes.case import Action, DeliveryCase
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


def late_departures(tours: Iterable[Tour]) -> Iterator[Finding]:
    """A depot's Closes bounds only the tours that end there."""
    for tour in tours:
        depot = tour.case.data.sites[tour.shift.home]
        elsewhere = tour.shift.home != tour.shift.end
        if elsewhere and depot.closes is not None and tour.leaves > depot.closes + SLACK:
            text = (
                f"{tour.shift.name} leaves {depot.name} at {time_of_day(tour.leaves)}, after it "
                "closes. A depot's Closes counts only for the tours that end there."
            )
            yield Finding(Level.WARNING, text, links=(Link("sites", depot.name, column="closes"),))


def unused_cells(case: DeliveryCase) -> Iterator[Finding]:
    yield from _unused_sites(case)
    yield from _unused_settings(case)
    passed = [street.name for street in case.data.streets if not street.serve and street.deadline]
    if passed:
        text = f"Serve is off for {listing(passed)}, so the Deadline there is not used."
        yield Finding(Level.WARNING, text, links=(Link("streets", passed[0], column="serve"),))


def _unused_sites(case: DeliveryCase) -> Iterator[Finding]:
    if not case.shifts:
        return
    shifts = case.shifts.values()
    served = {call.site for call in case.calls if call.action is not Action.STREET}
    homes = {shift.home for shift in shifts}
    ends = {shift.end for shift in shifts}
    loading = {shift.home for shift in shifts if shift.loading}
    columns = (
        ("opens", "Opens", served | homes, "no tour starts or serves anything there"),
        (
            "closes",
            "Closes",
            served | ends | homes,
            "no tour starts, ends or serves anything there",
        ),
        ("service", "Service minutes", served | loading, "nothing is loaded or served there"),
    )
    for key, title, used, cause in columns:
        sites = enumerate(case.data.sites)
        if names := [site.name for k, site in sites if getattr(site, key) and k not in used]:
            text = f"{title} is not used for {listing(names)}, as {cause}."
            yield Finding(Level.WARNING, text, links=(Link("sites", names[0], column=key),))


def _unused_settings(case: DeliveryCase) -> Iterator[Finding]:
    data = case.data
    settings = data.settings
    usual = Settings()
    if case.ground.plain and (settings.speed, settings.detour) != (usual.speed, usual.detour):
        text = "Speed and Detour are not used, as Units in Settings is plain."
        yield Finding(Level.WARNING, text, links=(Link("settings", row=0, column="units"),))
    by_road = case.ground.mode == "roads"
    if data.road_limits and not by_road:
        text = "Road limits is not used, as travel is not by road."
        yield Finding(Level.WARNING, text, links=(Link("road_limits"),))
    if by_road and settings.rounding != "none":
        text = "Rounding is only for straight drives, and travel is by road."
        yield Finding(Level.WARNING, text, links=(Link("settings", row=0, column="rounding"),))
