"""The days of a cycle of weeks on the calendar, and making a second week from the first."""

import datetime
from dataclasses import replace
from typing import Any, NamedTuple

from planner.files.errors import Fault, InputError
from planner.files.project import Project
from planner.files.words import fold
from planner.problems.timetable.entities.cells import Time
from planner.problems.timetable.model import WEEKDAYS, Day, Placement, Rule, School, SchoolProject
from planner.problems.timetable.rules.base.family import Scope
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.starter import numbered

WEEKS = "AB"


def weeks_of(school: School) -> dict[str, list[Day]]:
    return {day.week: [d for d in school.days if d.week == day.week] for day in school.days}


class Offsets(NamedTuple):
    """How many days after the cycle's first Monday each day is, and a note if that was assumed."""

    days: list[int]
    notes: list[str]


def offsets(school: School) -> Offsets:
    found = []
    notes = []
    for number, days in enumerate(weeks_of(school).values()):
        named = [weekday for day in days if (weekday := _weekday(day)) is not None]
        if len(set(named)) < len(days):
            if len(days) > len(WEEKDAYS) or any(day.weekday for day in days):
                message = (
                    "Each day of a week needs a Weekday of its own. In a longer cycle, set Week."
                )
                raise InputError([Fault("Days", message)])
            named = list(range(len(days)))
            notes.append(
                f"{days[0].name} was taken to be Monday, and so on. "
                "If it is not, set Weekday in Days."
            )
        found += [7 * number + weekday for weekday in named]
    return Offsets(found, notes)


def _weekday(day: Day) -> int | None:
    name = fold(day.weekday or day.name).rstrip(".")
    found = (k for k, full in enumerate(WEEKDAYS) if len(name) > 1 and fold(full).startswith(name))
    return next(found, None)


def offset_on(school: School, date: datetime.date) -> int:
    """A date's place in the cycle, which begins with the week of Term start."""
    weeks = len(weeks_of(school))
    first = school.settings.term_start
    if weeks > 1 and first is None:
        raise InputError([Fault("Settings", "Set Term start, whose week is the cycle's first.")])
    first = first or date
    return ((date - first).days + first.weekday()) % (7 * weeks)


def with_two_weeks(project: SchoolProject) -> SchoolProject:
    """Weeks A and B, each with its own copy of the days, the lessons and the timetable."""
    school = project.data
    weekdays = offsets(project.data).days

    def times(given: frozenset[Time], weeks: str = WEEKS) -> frozenset[Time]:
        return frozenset((f"{day} {week}", period) for day, period in given for week in weeks)

    rows = [replace(row, week="B", numbers=(), group=None) for row in school.lessons]
    lessons = (*(replace(row, week="A") for row in school.lessons), *rows)
    lessons = numbered(Project(project.kind, replace(school, lessons=lessons))).data.lessons
    numbers = [number for row in lessons for number in row.numbers]
    twin = dict(zip(numbers, numbers[len(numbers) // 2 :], strict=False))

    def placed(plan: tuple[Placement, ...]) -> tuple[Placement, ...]:
        first = (replace(row, day=f"{row.day} A") for row in plan)
        return *first, *(replace(r, lesson=twin[r.lesson], day=f"{r.day} B") for r in plan)

    def for_both(rule: Rule) -> list[Rule]:
        if rule.lessons:
            second = replace(rule, lessons=tuple(twin[n] for n in rule.lessons))
            return [
                replace(r, times=times(r.times, w))
                for r, w in zip((rule, second), WEEKS, strict=True)
            ]
        by_week = FAMILIES[rule.family].scope is Scope.ALL and rule.times
        return [replace(rule, times=times(rule.times, w)) for w in (WEEKS if by_week else [WEEKS])]

    tables: dict[str, Any] = {
        key: tuple(replace(row, unavailable=times(row.unavailable)) for row in rows)
        for key, rows in school.with_time_off.items()
    }
    tables["days"] = tuple(
        Day(f"{day.name} {week}", WEEKDAYS[weekday], day.note, week)
        for week in WEEKS
        for day, weekday in zip(school.days, weekdays, strict=True)
    )
    rules = tuple(each for rule in school.rules for each in for_both(rule))
    return replace(
        project,
        data=replace(school, lessons=lessons, rules=rules, pins=placed(school.pins), **tables),
        plan=placed(project.plan),
        versions=tuple(replace(version, plan=placed(version.plan)) for version in project.versions),
    )


def next_year(project: SchoolProject, keep_plan: bool) -> SchoolProject:
    """The same school 52 weeks on, without its pins, cover or kept versions."""
    school = project.data
    year = datetime.timedelta(weeks=52)
    first, last = (
        date and date + year for date in (school.settings.term_start, school.settings.term_end)
    )
    settings = replace(school.settings, term_start=first, term_end=last)
    data = replace(school, settings=settings, pins=(), covers=())
    return Project(project.kind, data, project.plan if keep_plan else ())
