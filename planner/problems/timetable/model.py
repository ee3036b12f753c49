"""A school, as tables."""

from collections.abc import Sequence
from dataclasses import dataclass

from planner.files.cells import Choice
from planner.files.project import Project
from planner.files.tables import Schema, Table, column, table
from planner.problems.timetable.entities.rows import (
    MAX_WEIGHT,
    WEEKDAYS,
    Class,
    Course,
    Cover,
    Day,
    Feature,
    Ignored,
    Period,
    Placement,
    Room,
    RuleFields,
    Settings,
    Subject,
    Tag,
    Teacher,
)
from planner.problems.timetable.rules.registry import FAMILIES

__all__ = [
    "MAX_WEIGHT",
    "SCHEMA",
    "WEEKDAYS",
    "Class",
    "Course",
    "Cover",
    "Day",
    "Feature",
    "Ignored",
    "Period",
    "Placement",
    "Plan",
    "Room",
    "Rule",
    "School",
    "SchoolProject",
    "Settings",
    "Subject",
    "Tag",
    "Teacher",
]


@dataclass(frozen=True)
class Rule(RuleFields):
    """A row of Rules. Its family is one of those in the registry."""

    family: str = column("Rule", Choice(tuple(FAMILIES)), required=True, aliases=("Family",))


@dataclass(frozen=True)
class School:
    """All of a school's data. Rows refer to each other by name, and to lessons by number."""

    settings: Settings = Settings()
    lessons: tuple[Course, ...] = table(
        Course,
        "Lessons",
        "lesson",
        "One row for each subject that a class is taught.",
        aliases=("Activities", "Courses"),
    )
    teachers: tuple[Teacher, ...] = table(
        Teacher, "Teachers", "teacher", "One row for each teacher.", aliases=("Staff",)
    )
    classes: tuple[Class, ...] = table(
        Class,
        "Classes",
        "class",
        "One row for each class, and for each group that a class splits into.",
        aliases=("Students", "Groups"),
    )
    rooms: tuple[Room, ...] = table(
        Room, "Rooms", "room", "Only needed if the timetable should choose or show rooms."
    )
    subjects: tuple[Subject, ...] = table(
        Subject,
        "Subjects",
        "subject",
        "A new subject typed in Lessons is added here.",
        implied=True,
        labels=True,
    )
    tags: tuple[Tag, ...] = table(
        Tag,
        "Tags",
        "tag",
        "Labels for lessons, by which rules can choose them.",
        implied=True,
        labels=True,
    )
    features: tuple[Feature, ...] = table(
        Feature,
        "Features",
        "feature",
        "What rooms have, and lessons need.",
        implied=True,
        labels=True,
        hidden=True,
    )
    days: tuple[Day, ...] = table(
        Day, "Days", "day", "The days of the week, in order.", ordered=True
    )
    periods: tuple[Period, ...] = table(
        Period, "Periods", "period", "The periods and breaks of a day, in order.", ordered=True
    )
    rules: tuple[Rule, ...] = table(
        Rule, "Rules", "rule", "What a timetable must do, and what you wish of it."
    )
    pins: tuple[Placement, ...] = table(
        Placement, "Pins", "pin", "Lessons that stay where they are.", hidden=True
    )
    covers: tuple[Cover, ...] = table(
        Cover,
        "Cover",
        "cover",
        "Who has stood in for whom. It keeps the sharing fair.",
        hidden=True,
    )
    ignored: tuple[Ignored, ...] = table(
        Ignored,
        "Not honoured",
        "rule",
        "Rules from a FET or aSc file that are kept, but neither searched for nor checked.",
        hidden=True,
    )

    @property
    def with_time_off(self) -> dict[str, Sequence[Teacher | Class | Room]]:
        """The tables that have the column Unavailable, by key."""
        return {"teachers": self.teachers, "classes": self.classes, "rooms": self.rooms}


SCHEMA = Schema(School, Table(Placement, "Timetable", "placed lesson", key="plan"))

Plan = tuple[Placement, ...]
SchoolProject = Project[School, Placement]
