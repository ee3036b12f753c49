"""A timetable as weekly calendar events over a term."""

import datetime
from collections.abc import Collection
from pathlib import Path

from planner.files.errors import Fault, InputError
from planner.files.words import listing
from planner.problems.timetable.model import School, SchoolProject
from planner.problems.timetable.pages.report import chosen_names
from planner.problems.timetable.pages.views import VIEWS, Views
from planner.problems.timetable.school import cycle
from planner.problems.timetable.school.demands import demands_of
from planner.reports.calendar import Event, time_zone, write_calendar


def write_ics(project: SchoolProject, path: Path, parts: Collection[str]) -> list[str]:
    """Every lesson, unless the parts name only some classes, teachers or rooms."""
    school = project.data
    views = Views(demands_of(project.data))
    week = views.week
    settings = school.settings
    timetable = week.timetable(project.plan)
    names = [(view, name) for view in VIEWS for name in chosen_names(views, view, parts)]
    whole = any(":" not in part for part in parts)
    if not whole:
        chosen = {lesson for view, name in names for lesson in views.lessons(view, name, timetable)}
        timetable = {lesson: spot for lesson, spot in timetable.items() if lesson in chosen}
    used = {
        s % week.periods
        for lesson, spot in timetable.items()
        for s in week.covered(lesson, spot.slot)
    }
    first, last = _term(school, used, path)
    days, notes = cycle.offsets(school)
    zone, zone_notes = time_zone(settings.time_zone)
    events = []
    for lesson, (slot, room, real) in timetable.items():
        course = lesson.course
        slots = week.covered(lesson, slot)
        date = first + datetime.timedelta(
            (days[slot // week.periods] - first.weekday()) % (7 * len(week.cycle))
        )
        midnight = datetime.datetime.combine(date, datetime.time(), zone)
        starts = school.periods[slots[0] % week.periods].starts or 0
        ends = school.periods[slots[-1] % week.periods].ends or 0
        if date <= last:
            events.append(
                Event(
                    key=("lesson", settings.school, _half_year(first), lesson.number),
                    title=f"{course.subject} {', '.join(course.classes)}".strip(),
                    starts=midnight + datetime.timedelta(minutes=starts),
                    ends=midnight + datetime.timedelta(minutes=ends),
                    place=", ".join(real) or room,
                    detail=", ".join(course.teachers),
                    weekly_until=last,
                    every=len(week.cycle),
                )
            )
    title = settings.school or "Timetable"
    write_calendar(
        title if whole else f"{listing(name for _, name in names)}, {title}", events, path
    )
    return notes + zone_notes


def _half_year(term_start: datetime.date) -> str:
    """Names the term, so that its events outlast a change of dates but differ from next year's."""
    return f"{term_start.year}-{'spring' if term_start.month <= 6 else 'autumn'}"


def _term(school: School, used: set[int], path: Path) -> tuple[datetime.date, datetime.date]:
    """The first and last day. Raises InputError with all that a calendar still needs."""
    first = school.settings.term_start
    last = school.settings.term_end
    faults = []
    if not (first and last):
        message = (
            "A calendar needs Term start and Term end. On the command line, give them like "
            "--set term-start=2027-09-01 --set term-end=2027-12-17."
        )
        faults.append(Fault("Settings", message))
    untimed = [
        p.name for k, p in enumerate(school.periods) if k in used and None in (p.starts, p.ends)
    ]
    if untimed:
        faults.append(Fault("Periods", f"A calendar needs Starts and Ends for {listing(untimed)}."))
    if faults or not (first and last):
        raise InputError(faults, path)
    return first, last
