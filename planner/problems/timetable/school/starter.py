"""What a new school starts with, and the lesson numbers that every edit keeps in step."""

from dataclasses import replace
from itertools import count

from planner.files.edits import follow, with_data
from planner.problems.timetable.model import (
    SCHEMA,
    WEEKDAYS,
    Day,
    Period,
    Rule,
    School,
    SchoolProject,
)

USUAL_RULES = (
    Rule("max-gaps-week", "classes", limit=0, weight=100),
    Rule("early-start", "classes", limit=0, weight=100),
    Rule("min-days", "lessons", limit=1, weight=95),
    Rule("max-gaps-week", "teachers", limit=0, weight=20),
)
_USUAL_MINUTES = {"1": 50, "2": 50, "Break": 20, "3": 50, "4": 50, "Lunch": 50, "5": 50, "6": 50}


def new_school() -> School:
    periods = []
    clock = 8 * 60 + 30
    for name, minutes in _USUAL_MINUTES.items():
        periods.append(Period(name, clock, clock + minutes, is_break=not name.isdigit()))
        clock += minutes
    return School(days=tuple(map(Day, WEEKDAYS[:5])), periods=tuple(periods), rules=USUAL_RULES)


def numbered(project: SchoolProject) -> SchoolProject:
    """Give every lesson a number, and forget the numbers of lessons that are no more."""
    courses = project.data.lessons
    if all(len(course.numbers) == len(course.split) for course in courses):
        return project
    taken = [int(n) for course in courses for n in course.numbers if n.isdecimal()]
    fresh = map(str, count(max(taken, default=0) + 1))
    gone = {n: None for course in courses for n in course.numbers[len(course.split) :]}
    rows = []
    for course in courses:
        added = [next(fresh) for _ in range(len(course.numbers), len(course.split))]
        numbers = (*course.numbers, *added)[: len(course.split)]
        group = None if added else course.group
        rows.append(
            course if numbers == course.numbers else replace(course, numbers=numbers, group=group)
        )
    return follow(SCHEMA, with_data(project, lessons=tuple(rows)), "lessons", gone)
