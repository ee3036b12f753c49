"""Cells of a school that are bad in view of other cells."""

from collections.abc import Iterator
from graphlib import CycleError
from itertools import groupby

from planner.files.validation import BadCell
from planner.files.words import listing
from planner.problems.timetable.entities.cells import MAX_DAYS, MAX_PERIODS
from planner.problems.timetable.model import SCHEMA, Rule, School
from planner.problems.timetable.rules.base.family import Scope
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.implied import rooms_with
from planner.problems.timetable.school.pupils import MAX_SUBGROUPS, Hierarchy

_ALWAYS = {"family", "target", "weight", "active", "note"}
_FILTERS = {"teachers", "classes", "subjects", "tags", "lessons", "length", "part"}
_EXCEPTIONS = {"except_teachers", "except_classes", "except_subjects"}


def cross_check(school: School) -> Iterator[BadCell]:
    yield from _calendar(school)
    yield from _classes(school)
    yield from _rooms(school)
    weeks = {day.week for day in school.days}
    for index, course in enumerate(school.lessons):
        if course.week and course.week not in weeks:
            yield BadCell("lessons", index, "week", f"No row of Days is in week “{course.week}”.")
        if not (course.subject or course.teachers or course.classes):
            yield BadCell("lessons", index, "subject", "Give the lesson a subject.")
        if len(course.numbers) != len(course.split):
            yield BadCell("lessons", index, "numbers", "There must be one number for each lesson.")
    for index, rule in enumerate(school.rules):
        for column, message in rule_faults(rule):
            yield BadCell("rules", index, column, message)


def columns_used(family_key: str, target: str) -> set[str]:
    """The columns of Rules that mean something for a family and a target."""
    family = FAMILIES[family_key]
    used = {
        "limit": family.limit is not None,
        "times": family.has_times,
        "rooms": family.has_rooms,
        "option": bool(family.option),
        "tags": family.has_tags,
        "later_tags": "{later_tags}" in family.wording,
        "real_rooms": "{real_rooms}" in family.wording,
    }
    whom = _FILTERS | _EXCEPTIONS if target == "lessons" else {target, f"except_{target}"}
    return _ALWAYS | whom | {column for column, is_used in used.items() if is_used}


def rule_faults(rule: Rule) -> Iterator[tuple[str, str]]:
    """Column keys with what is wrong there."""
    family = FAMILIES.get(rule.family)
    if family is None or not rule.target:
        return
    if rule.target not in family.targets:
        yield "target", f"The rule {family.key} is for {listing(family.targets, 'or')}."
        return
    used = columns_used(rule.family, rule.target)
    for column in SCHEMA.table("rules").columns:
        if column.key not in used and getattr(rule, column.key) != column.default:
            yield column.key, f"The rule {family.key} makes no use of {column.title}. Clear it."
    if family.limit is not None and rule.limit is None:
        yield "limit", "Give the rule a limit."
    if family.has_rooms and not rule.rooms:
        yield "rooms", "Choose at least one room."
    yield from family.faults(rule)
    if family.scope is Scope.ACROSS and not any(getattr(rule, key) for key in _FILTERS):
        yield "lessons", "Choose which lessons the rule ties together."


def _calendar(school: School) -> Iterator[BadCell]:
    sizes = ("days", len(school.days), MAX_DAYS), ("periods", len(school.periods), MAX_PERIODS)
    for table, size, max_size in sizes:
        if not size:
            yield BadCell(table, 0, "name", f"There are no {table}. Add at least one.")
        elif size > max_size:
            yield BadCell(table, max_size, "name", f"There can be at most {max_size} {table}.")
    for index, period in enumerate(school.periods):
        if period.starts is not None and period.ends is not None and period.ends <= period.starts:
            message = "The period ends before it starts. Write afternoon times like 13:00 or 1 pm."
            yield BadCell("periods", index, "ends", message)
    week_of_day = [day.week for day in school.days]
    runs = [week for week, _ in groupby(week_of_day)]
    if len(runs) > 1 and not (all(runs) and len(set(runs)) == len(runs)):
        message = "Give every day a Week, and keep the days of each week together."
        yield BadCell("days", week_of_day.index(runs[1]), "week", message)
    settings = school.settings
    if settings.term_start and settings.term_end and settings.term_end < settings.term_start:
        yield BadCell("settings", 0, "term_end", "The term ends before it starts.")


def _rooms(school: School) -> Iterator[BadCell]:
    virtual = {room.name for room in school.rooms if room.virtual}
    for index, room in enumerate(school.rooms):
        if inner := virtual.intersection(name for names in room.virtual for name in names):
            yield BadCell(
                "rooms", index, "virtual", f"{min(inner)} is virtual too. Use real rooms."
            )
    for index, course in enumerate(school.lessons):
        if course.needs and not rooms_with(school, course.needs):
            yield BadCell("lessons", index, "needs", f"No room has {listing(course.needs)}.")
    if school.settings.rooms_for_all and not school.rooms:
        yield BadCell("settings", 0, "rooms_for_all", "There are no rooms. Add some.")


def _classes(school: School) -> Iterator[BadCell]:
    try:
        subgroups = Hierarchy(school.classes).subgroup_count()
    except CycleError as error:
        ring = error.args[1]
        index = next(i for i, row in enumerate(school.classes) if row.name == ring[0])
        yield BadCell(
            "classes", index, "part_of", f"A class is part of itself: {' → '.join(ring)}."
        )
        return
    if subgroups > MAX_SUBGROUPS:
        message = (
            f"The divisions cut the classes into {subgroups:,} sets of pupils, and the most is "
            f"{MAX_SUBGROUPS:,}. Put groups that share no pupils in one division."
        )
        yield BadCell("classes", 0, "division", message)
