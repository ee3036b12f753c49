"""The timetable's entry in the registry."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from planner.files.project import Project
from planner.files.validation import BadCell
from planner.problems.common.findings import Finding, Verdict
from planner.problems.kind import Family, Kind, PlanReader, Reader, Sample, Writer
from planner.problems.timetable.check import check
from planner.problems.timetable.check.diagnose import diagnose
from planner.problems.timetable.formats import asc, ctt, tim
from planner.problems.timetable.formats.common import read_checked
from planner.problems.timetable.formats.fet.read import read_fet
from planner.problems.timetable.formats.fet.write import write_fet
from planner.problems.timetable.formats.ics import write_ics
from planner.problems.timetable.formats.sheets.conventions import SchoolConventions
from planner.problems.timetable.model import SCHEMA, Course, Placement, School, SchoolProject
from planner.problems.timetable.pages import report as pages
from planner.problems.timetable.pages.drawing import sketch_of
from planner.problems.timetable.pages.views import Views
from planner.problems.timetable.school.demands import demands_of
from planner.problems.timetable.school.starter import new_school, numbered
from planner.problems.timetable.school.validation import cross_check
from planner.problems.timetable.school.week import lesson_titles
from planner.reports.report import Listing, Report
from planner.reports.sketch import Sketch

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem


class TimetableKind(Kind[School, Placement]):
    """School and course timetables. Only `own_methods` and `problem` load the compiled search."""

    name = "timetable"
    family = Family(
        name,
        "School timetable",
        "Place every lesson in a period and a room, under your school's rules and wishes.",
        "timetable",
        "timetables",
    )
    violation_label = "Broken musts"
    schema = SCHEMA
    conventions = SchoolConventions()
    readers = (
        Reader(".fet", "FET file", read_fet),
        Reader(".xml", "aSc Timetables XML", partial(read_checked, asc.read)),
        Reader(".ctt", "Curriculum-based courses", partial(read_checked, ctt.read)),
        Reader(".tim", "Courses after enrolment", partial(read_checked, tim.read)),
    )
    plan_readers = (PlanReader(".sol", ctt.read_solution), PlanReader(".sln", tim.read_solution))
    writers = (
        Writer(".ics", "Calendar", write_ics),
        Writer(
            ".fet",
            "FET file, with the lessons locked",
            write_fet,
            needs_plan=False,
            has_parts=False,
        ),
        Writer(".ctt", "Curriculum-based courses", ctt.write, needs_plan=False, has_parts=False),
        Writer(".sol", "Solution of those", ctt.write_solution, has_parts=False),
        Writer(".tim", "Courses after enrolment", tim.write, needs_plan=False, has_parts=False),
        Writer(".sln", "Solution of those", tim.write_solution, has_parts=False),
    )
    samples = (
        Sample(
            "primary-school.plan",
            "Primary school",
            "12 classes, with shared specialists and one hall",
        ),
        Sample(
            "secondary-school.plan", "Secondary school", "30 classes, with labs and option groups"
        ),
        Sample(
            "secondary-school.xlsx",
            "School workbook",
            "The same school, to try the import",
        ),
        Sample("university.plan", "University", "240 students, who each choose their modules"),
        Sample(
            "tutorials/lessons.xlsx", "Tutorial's lessons", "The workbook of the manual's tutorial"
        ),
    )
    report_parts = pages.PARTS
    parts_on_request = pages.ON_REQUEST

    def new(self) -> SchoolProject:
        return Project(self.name, new_school())

    def objective_label(self, data: School) -> str:
        return "Cost (points)"

    def tidy(self, project: SchoolProject) -> SchoolProject:
        return numbered(project)

    def has_plan(self, project: SchoolProject) -> bool:
        school = project.data
        fixed = {pin.lesson for pin in school.pins}
        fixed.update(
            n
            for rule in school.rules
            if rule.family == "starts-at" and len(rule.times) == 1
            for n in rule.lessons
        )
        placed = {row.lesson for row in project.plan}
        active = {number for course in school.lessons if course.active for number in course.numbers}
        return bool(placed) and (active <= placed or not placed <= fixed)

    def pinned(self, data: School) -> tuple[Placement, ...]:
        return data.pins

    def plan_label(self, project: SchoolProject, row: Placement) -> str:
        return lesson_titles(project.data).get(row.lesson, row.lesson)

    def cross_check(self, data: School) -> Iterable[BadCell]:
        return cross_check(data)

    def diagnose(self, data: School) -> Sequence[Finding]:
        return diagnose(data)

    def check(self, data: School, plan: Sequence[Placement]) -> Verdict:
        return check(data, plan)

    def report(self, project: SchoolProject, parts: Collection[str]) -> Report:
        return pages.report(project, parts)

    def sketch(self, project: SchoolProject) -> Sketch:
        views = Views(demands_of(project.data))
        return sketch_of(
            views, views.week.timetable(project.plan), self.check(project.data, project.plan)
        )

    def listing(self, project: SchoolProject) -> Listing:
        return pages.listing(project)

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.timetable.search.auto import AUTO

        return {AUTO.name: AUTO}

    def problem(self, data: School) -> "Problem[Placement]":
        from planner.problems.timetable.search.problem import TimetableProblem

        return TimetableProblem(demands_of(data))

    def tiny(self) -> School:
        """Its lesson is longer than a day, so no method is done before its first move."""
        return replace(new_school(), lessons=(Course(split=(20,), numbers=("1",)),))
