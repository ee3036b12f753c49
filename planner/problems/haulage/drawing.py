"""Sites and routes as a sketch. Loaded legs are solid and empty ones dashed."""

from collections.abc import Iterable, Iterator

from planner.problems.haulage.schedule import Day, Leg
from planner.problems.haulage.work import Work
from planner.reports.sketch import INKS, Line, Mark, Points, Sketch, joined

LOOKS = {
    "mill": ("square", "#7A3E9D"),
    "landing": ("triangle", "#2E7D32"),
    "home": ("house", "#6B7686"),
}
"""In the order in which their labels get room."""
LOADED_ASIDE = 1.5
EMPTY_ASIDE = 4.5
"""How far lines are drawn beside their road, so that one does not hide another."""
THIN_ABOVE = 25
"""With more routes than this, lines are thin."""


def truck_ink(day: Day) -> str:
    return INKS[day.shift.index % len(day.work.data.trucks) % len(INKS)]


def leg_points(day: Day, leg: Leg) -> Points:
    return day.work.places.drawn_path(day.work.profiles[day.shift.truck.name], leg.origin, leg.goal)


def route_lines(day: Day, width: float) -> Iterator[Line]:
    for loaded in (False, True):
        points = joined([leg_points(day, leg) for leg in day.legs if leg.loaded == loaded])
        yield Line(
            points,
            truck_ink(day),
            width if loaded else max(1, width - 0.8),
            not loaded,
            aside=LOADED_ASIDE if loaded else EMPTY_ASIDE,
        )


def sketch_of(work: Work, days: list[Day], sites: Iterable[int] | None = None) -> Sketch:
    """With all sites, unless some are named."""
    places = work.places
    order = list(LOOKS)
    indices = sorted(
        range(len(work.sites)) if sites is None else set(sites),
        key=lambda k: order.index(work.sites[k].type),
    )
    marks = [
        Mark(places.drawn[k, 0], places.drawn[k, 1], *LOOKS[work.sites[k].type], work.sites[k].name)
        for k in indices
    ]
    lines = [
        line for day in days for line in route_lines(day, 2.2 if len(days) <= THIN_ABOVE else 1)
    ]
    return places.sketch(lines, marks)
