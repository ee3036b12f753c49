"""What is allowed in a school's data, but is probably not meant."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from planner.files.importing.new_names import is_placeholder
from planner.files.words import count, fold, listing
from planner.problems.common.findings import Finding, Level, Link, Remedy
from planner.problems.timetable.model import School, SchoolProject
from planner.problems.timetable.school.demands import demands_of
from planner.problems.timetable.school.groups import groups_among, with_groups

_ABSENCE = re.compile(r"\b((mon|tues|wednes|thurs|fri)days?|mon|tue|wed|thu|fri)\b")


def remarks(school: School) -> Iterator[Finding]:
    active = [index for index, course in enumerate(school.lessons) if course.active]
    courses = school.lessons
    if rows := [index for index in active if not courses[index].teachers]:
        yield _lacking(school, rows, "teachers", "no teacher, so no teacher is kept free")
    enrolled = {subject for row in school.classes for subject in row.takes}
    if rows := [k for k in active if not courses[k].classes and courses[k].subject not in enrolled]:
        yield _lacking(school, rows, "classes", "no class, so no pupils are kept free")
    if school.rooms and (rows := _roomless(school, active)):
        yield _lacking(school, rows, "rooms", "no room, so no room is kept free")
    for teacher in school.teachers:
        if is_placeholder(teacher.name):
            text = (
                f"“{teacher.name}” is a teacher like any other, so its lessons never meet. If it "
                "stands for no teacher, delete it from Teachers."
            )
            yield Finding(Level.WARNING, text, links=(Link("teachers", teacher.name),))
        if not teacher.unavailable and _ABSENCE.search(fold(teacher.note)):
            text = (
                f"The note on {teacher.name} names a day, but notes are not read as rules. Put any "
                "time off under Unavailable."
            )
            link = Link("teachers", teacher.name, column="unavailable")
            yield Finding(Level.WARNING, text, links=(link,))
    yield from _loose_groups(school)
    yield from _idle_enrolments(school)


def _lacking(school: School, rows: Sequence[int], column: str, what: str) -> Finding:
    lessons = count(sum(len(school.lessons[row].split) for row in rows), "lesson")
    verb = "have" if rows[1:] else "has"
    subjects = listing(dict.fromkeys(school.lessons[row].subject or "no subject" for row in rows))
    text = f"{count(len(rows), 'row')} ({lessons}) {verb} {what} for them: {subjects}."
    return Finding(Level.NOTE, text, links=(Link("lessons", row=rows[0], column=column),))


def _roomless(school: School, active: Sequence[int]) -> list[int]:
    """The rows for which neither a column nor a rule asks for a room."""
    if school.settings.rooms_for_all:
        return []
    demands = demands_of(school)
    housed = {
        lesson.row for lesson, rules in demands.for_rooms.items() if rules.preferred or rules.home
    }
    return [index for index in active if index not in housed]


def _loose_groups(school: School) -> Iterator[Finding]:
    taught = {name for course in school.lessons if course.active for name in course.classes}
    groups = groups_among([row.name for row in school.classes if row.name in taught], school)
    if loose := {name: group for name, group in groups.items() if group.parent in taught}:
        name, group = next(iter(loose.items()))
        text = (
            f"{listing(loose)} may be named after a class, but Part of is blank. So {name} can "
            f"have a lesson while {group.parent} has one."
        )
        remedy = Remedy("Make them groups", partial(_grouped, tuple(loose)))
        yield Finding(Level.WARNING, text, links=(Link("classes", name),), remedies=(remedy,))


def _grouped(names: Sequence[str], project: SchoolProject) -> SchoolProject:
    return replace(project, data=with_groups(project.data, groups_among(names, project.data)))


def _idle_enrolments(school: School) -> Iterator[Finding]:
    """Takes counts only for lessons that name no class."""
    open_subjects = {c.subject for c in school.lessons if c.active and not c.classes}
    idle: dict[str, list[str]] = {}
    for row in school.classes:
        for subject in row.takes:
            if subject not in open_subjects:
                idle.setdefault(subject, []).append(row.name)
    for subject, names in idle.items():
        text = (
            f"{listing(names)} {'get' if names[1:] else 'gets'} no lesson in {subject}: Takes "
            "counts only for lessons that name no class. Name them under Classes there."
        )
        yield Finding(Level.WARNING, text, links=(Link("classes", names[0], column="takes"),))
