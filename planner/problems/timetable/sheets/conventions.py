"""What the import knows of a school's sheets."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from planner.files.importing.conventions import Conventions
from planner.files.importing.inquiry import Inquiry
from planner.files.importing.layout import Layout
from planner.files.sheet import Sheet
from planner.files.tables import Table
from planner.files.words import count, listing
from planner.problems.timetable.model import School
from planner.problems.timetable.sheets.groups import group_of, groups_among, with_groups
from planner.problems.timetable.sheets.load_matrix import load_matrix

_GROUPINGS = {
    "groups": "Groups: those of one sort can have lessons at once",
    "overlapping": "Groups that may all share pupils",
    "classes": "Separate classes",
}


class SchoolConventions(Conventions):
    """Matrices of teaching loads, and groups that are named after their class."""

    def own_layout(self, sheet: Sheet, inquiry: Inquiry) -> Layout | None:
        return load_matrix(sheet, inquiry)

    def is_expected(self, table: Table, name: str, names: Collection[str]) -> bool:
        return table.key == "classes" and group_of(name, names) is not None

    def complete(
        self, data: School, table: Table, names: Collection[str], inquiry: Inquiry
    ) -> School:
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
            groups = {name: replace(group, division=name) for name, group in groups.items()}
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
