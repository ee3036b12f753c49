"""What the import knows of a school's sheets."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from planner.files.importing.conventions import Conventions
from planner.files.importing.grid import Grid
from planner.files.importing.inquiry import Inquiry
from planner.files.importing.layout import Layout
from planner.files.sheet import Sheet
from planner.files.tables import Table
from planner.files.words import count, fold, listing
from planner.problems.timetable.entities.vocabulary import BREAKS
from planner.problems.timetable.formats.sheets import columns
from planner.problems.timetable.formats.sheets.load_matrix import load_matrix
from planner.problems.timetable.model import School
from planner.problems.timetable.school.groups import group_of, groups_among, with_groups

_GROUPINGS = {
    "groups": "Groups: those of one sort can have lessons at once",
    "overlapping": "Groups that may all share pupils",
    "classes": "Separate classes",
}


class SchoolConventions(Conventions):
    """Matrices of teaching loads, and groups that are named after their class."""

    def own_layout(self, sheet: Sheet, inquiry: Inquiry) -> Layout | None:
        return load_matrix(sheet, inquiry)

    def revise(self, grid: Grid, inquiry: Inquiry) -> None:
        if grid.table.key == "lessons":
            columns.join_year_and_form(grid, inquiry)
            columns.join_class_and_group(grid, inquiry)
        else:
            columns.invert_availability(grid, inquiry)

    def is_expected(self, table: Table, name: str, names: Collection[str]) -> bool:
        return table.key == "classes" and group_of(name, names) is not None

    def complete(
        self, data: School, table: Table, names: Collection[str], inquiry: Inquiry
    ) -> School:
        if table.key == "periods":
            return _with_breaks(data, names, inquiry)
        groups = groups_among(names, data) if table.key == "classes" else {}
        if not groups:
            return data
        placed = listing(f"{name} of {g.parent} ({g.division})" for name, g in groups.items())
        answer = inquiry.ask(
            "groups",
            "",
            table.title,
            f"{listing(groups)} may be parts of the classes that they are named after.",
            _GROUPINGS,
            "groups",
            f"By their names, these are made Part of a class, each in a division: {placed}. Groups "
            "of one division can have lessons at once, but never while their class has one.",
        )
        if answer == "overlapping":
            groups = {
                name: group if group.division == "Classes" else replace(group, division=name)
                for name, group in groups.items()
            }
        return data if answer == "classes" else with_groups(data, groups)

    def counts(self, data: School) -> list[str]:
        courses = [course for course in data.lessons if course.active]
        teachers: Counter[str] = Counter()
        classes: Counter[str] = Counter()
        for course in courses:
            teachers.update(dict.fromkeys(course.teachers or ["No teacher"], sum(course.split)))
            classes.update(dict.fromkeys(course.classes or ["No class"], sum(course.split)))
        lessons = count(sum(len(course.split) for course in courses), "lesson")
        periods = count(sum(sum(course.split) for course in courses), "period")
        loads = (*teachers.items(), *classes.items())
        return [f"{lessons}, {periods}", *(f"{who}: {count(n, 'period')}" for who, n in loads)]


def _with_breaks(school: School, names: Collection[str], inquiry: Inquiry) -> School:
    breaks = [name for name in names if re.fullmatch(BREAKS, fold(name))]
    options = {"breaks": "Breaks, with no lessons", "periods": "Periods like any other"}
    text = f"{listing(breaks)} may be kept free."
    note = f"In Periods, these are made breaks by their names: {listing(breaks)}."
    if (
        not breaks
        or inquiry.ask("breaks", "", "Periods", text, options, "breaks", note) != "breaks"
    ):
        return school
    periods = (replace(p, is_break=True) if p.name in breaks else p for p in school.periods)
    return replace(school, periods=tuple(periods))
