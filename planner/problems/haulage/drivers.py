"""Warnings about drivers, whom the search does not know: it plans each truck's day by itself."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from planner.files.words import fold, listing
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.haulage.cells import clock
from planner.problems.haulage.rules import who
from planner.problems.haulage.schedule import Day
from planner.problems.haulage.work import HOUR, Work
from planner.problems.routing.hours import (
    REDUCED_DAILY_REST,
    SLACK,
    lacks_working_break,
    longest_stretch,
)

MAX_DAY = 24 * HOUR - REDUCED_DAILY_REST
GRAVE_STRETCH = 9 * HOUR
"""Most full days lack a little break, which gets a note. So long without any gets a warning."""


def driver_cautions(work: Work, days: Sequence[Day]) -> Iterator[Finding]:
    by_driver: dict[tuple[str, str], list[Day]] = defaultdict(list)
    for day in sorted(days, key=lambda day: day.midnight + day.route.leaves):
        truck = day.shift.truck
        key = ("driver", fold(truck.driver)) if truck.driver else ("truck", truck.name)
        by_driver[key].append(day)
    for own in by_driver.values():
        for first, second in pairwise(own):
            if text := _between(work, first, second):
                links = (Link("trucks", second.shift.truck.name, column="driver"),)
                yield Finding(Level.WARNING, text, links=links)
    if work.breaks:
        yield from _long_days(work, days)
        yield from _working_time(work, days)


def _between(work: Work, first: Day, second: Day) -> str:
    """What is wrong between two days of one driver. Blank if nothing is."""
    home = first.steps[-1].end
    leaves = second.route.leaves
    rest = second.midnight + leaves - (first.midnight + home)
    driver = first.shift.truck.driver or f"The driver of {first.shift.truck.name}"
    both = f"{who(work, first.shift)} and {who(work, second.shift)}"
    if rest < -SLACK:
        return (
            f"{driver} drives {both} at once, from {clock(leaves)}. "
            "Give each truck its own driver, or switch one off."
        )
    if not work.breaks or rest >= REDUCED_DAILY_REST - SLACK:
        return ""
    if first.shift.day == second.shift.day:
        return (
            f"{driver} drives both {both}. Breaks and driving hours are counted for each truck "
            "alone, so check their sum."
        )
    return (
        f"{driver} has {_span(rest)} of rest between {both}, where 11 h, or at least 9, are due. "
        "Daily rest is not planned: narrow From and Until in Trucks."
    )


def _long_days(work: Work, days: Sequence[Day]) -> Iterator[Finding]:
    if long := [day for day in days if day.seconds > MAX_DAY + SLACK]:
        longest = max(long, key=lambda day: day.seconds)
        text = (
            f"A day away of up to {_span(longest.seconds)} leaves less than 9 h of daily rest in "
            f"24 for {listing(who(work, day.shift) for day in long)}. "
            "Daily rest is not planned: give Max hours of 13, or at most 15, in Trucks."
        )
        link = Link("trucks", longest.shift.truck.name, column="most_hours")
        yield Finding(Level.WARNING, text, links=(link,))


def _working_time(work: Work, days: Sequence[Day]) -> Iterator[Finding]:
    if short := [day for day in days if lacks_working_break(day.spells)]:
        text = (
            "Breaks are planned for driving time only. With loading and unloading, the rule on "
            "working time (a break within 6 h, 30 minutes in all, and 45 beyond 9 h) asks for "
            f"more break for {listing(who(work, day.shift) for day in short)}."
        )
        links = tuple(dict.fromkeys(Link("trucks", day.shift.truck.name) for day in short))
        grave = max(longest_stretch(day.spells) for day in short) > GRAVE_STRETCH
        yield Finding(Level.WARNING if grave else Level.NOTE, text, links=links)


def _span(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02}"
