"""Changes made by hand to a timetable and its pins."""

from collections.abc import Collection
from dataclasses import replace

from planner.files.edits import with_data
from planner.problems.common.moving import repinned
from planner.problems.timetable.editing.moves import Changes
from planner.problems.timetable.model import SchoolProject
from planner.problems.timetable.school.week import Week


def moved(project: SchoolProject, week: Week, changes: Changes) -> SchoolProject:
    """A pin goes along with its lesson, and is lost in the tray."""
    new = {lesson.number: spot and week.placement(lesson, spot) for lesson, spot in changes.items()}
    plan = {row.lesson: row for row in project.plan} | new
    pins = tuple(row for pin in project.data.pins if (row := new.get(pin.lesson, pin)))
    project = project if pins == project.data.pins else with_data(project, pins=pins)
    return replace(project, plan=tuple(filter(None, plan.values())))


def pinned(project: SchoolProject, numbers: Collection[str], on: bool) -> SchoolProject:
    """Pin placed lessons at their time and room, or take their pins away."""
    pins = ((pin.lesson, pin) for pin in project.data.pins)
    placed = ((row.lesson, row) for row in project.plan)
    return repinned(project, numbers, on, pins=pins, placed=placed)
