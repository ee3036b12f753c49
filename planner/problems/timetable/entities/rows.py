"""The rows of a school's tables. Code above the rules imports them from `model`."""

import datetime
from dataclasses import dataclass
from typing import Any

from planner.files.cells import Choice, Clock, Date, Flag, Integer, Number, Ref, Refs, Text, Zone
from planner.files.tables import column, name_column, note_column
from planner.problems.timetable.entities import vocabulary
from planner.problems.timetable.entities.cells import (
    MAX_PERIODS,
    LessonNumbers,
    RoomSets,
    Split,
    Time,
    Times,
)

PEOPLE = ("teachers", "classes")
TARGETS = (*PEOPLE, "rooms", "lessons", "school")
MAX_WEIGHT = 1000
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def _short() -> Any:
    help = "Shown where there is little space."
    aliases = ("Code", "Abbreviation", "Initials", "Short name")
    return column("Short", Text(), help, aliases=aliases, code=True)


def _unavailable() -> Any:
    help = "Times with no lessons, like “Mon 1-3; Tue pm; Fri”."
    aliases = ("Not available", "Absent", "Unavailability", "Time off", "Days off")
    return column("Unavailable", Times(), help, aliases=aliases)


def _home_room() -> Any:
    help = "Used for its own lessons, unless a lesson needs another room."
    return column("Home room", Ref("rooms"), help, aliases=("Room", "Classroom"))


@dataclass(frozen=True)
class Settings:
    """What holds for the whole school, and what its calendars need."""

    school: str = column("School", Text(), "Printed on every page.", aliases=("Name",))
    term_start: datetime.date | None = column("Term start", Date(), "The first day, for calendars.")
    term_end: datetime.date | None = column("Term end", Date(), "The last day, for calendars.")
    time_zone: str = column(
        "Time zone", Zone(), "For calendars, like Europe/Oslo. Blank: this computer's."
    )
    rooms_for_all: bool = column(
        "Rooms for all", Flag(), "Every lesson needs a room, and any will do unless it says which."
    )
    usual_wishes: bool = column(
        "Usual wishes", Flag(), "Beside the rules, wish for fewer teacher gaps and for even days."
    )
    note: str = note_column()


@dataclass(frozen=True)
class Day:
    """A day of the week, or of a cycle of weeks. The rows are in the order of time."""

    name: str = name_column("Day")
    weekday: str = column(
        "Weekday", Choice(WEEKDAYS), "For calendars, if the name does not say it."
    )
    note: str = note_column()
    week: str = column("Week", Text(), "In a cycle of several weeks, such as A or B.")


@dataclass(frozen=True)
class Period:
    """A part of every day. Breaks are periods too, so that slots are evenly numbered."""

    name: str = name_column("Period", "Hour")
    starts: int | None = column("Starts", Clock(), aliases=("Start", "From", "Start time"))
    ends: int | None = column("Ends", Clock(), aliases=("End", "To", "Until", "End time"))
    is_break: bool = column(
        "Break", Flag(), "No lessons on any day. It does not count as a gap.", inferred=True
    )
    note: str = note_column()


@dataclass(frozen=True)
class Subject:
    """What is taught. Rules can choose lessons by it, and it gives a card its colour."""

    name: str = name_column("Subject")
    short: str = _short()
    note: str = note_column()


@dataclass(frozen=True)
class Tag:
    """A label on lessons that has no meaning until a rule names it."""

    name: str = name_column("Tag")
    note: str = note_column()


@dataclass(frozen=True)
class Feature:
    """Something that a room can have and a lesson can need."""

    name: str = name_column("Feature")
    note: str = note_column()


@dataclass(frozen=True)
class Teacher:
    """Someone who can be in only one lesson at a time."""

    name: str = name_column("Teacher")
    short: str = _short()
    unavailable: frozenset[Time] = _unavailable()
    home_room: str = _home_room()
    note: str = note_column()


@dataclass(frozen=True)
class Class:
    """A year, class, group or subgroup, or one student."""

    name: str = name_column("Class", "Group", "Student")
    part_of: tuple[str, ...] = column(
        "Part of",
        Refs("classes"),
        "The year or class that its pupils belong to.",
        aliases=("Parent",),
        inferred=True,
    )
    division: str = column(
        "Division",
        Text(),
        "Groups of one class can have lessons at once if they are in the same division, such as "
        "Language. Groups of different divisions share pupils.",
    )
    size: int | None = column("Pupils", Integer(), aliases=("Size", "Students", "Class size"))
    unavailable: frozenset[Time] = _unavailable()
    home_room: str = _home_room()
    takes: tuple[str, ...] = column(
        "Takes",
        Refs("subjects"),
        "For a student who enrols alone: the subjects whose lessons name no class.",
        aliases=("Enrolled", "Enrolments", "Courses", "Modules"),
    )
    note: str = note_column()


@dataclass(frozen=True)
class Room:
    """A place for one lesson at a time, or a virtual one that stands for several real rooms."""

    name: str = name_column("Room")
    capacity: int | None = column("Capacity", Integer(), "Blank: no limit.", aliases=("Seats",))
    building: str = column("Building", Text())
    unavailable: frozenset[Time] = _unavailable()
    features: tuple[str, ...] = column(
        "Features", Refs("features"), "What it has, such as a projector.", aliases=("Equipment",)
    )
    virtual: tuple[tuple[str, ...], ...] = column(
        "Virtual",
        RoomSets(),
        "A virtual room takes one real room from each set. Write it like “Lab 1; Lab 2 + Hall”.",
    )
    note: str = note_column()


@dataclass(frozen=True)
class Course:
    """One row of the Lessons table: a week's lessons in one subject for the same people."""

    subject: str = column(
        "Subject", Ref("subjects"), vital=True, block=True, looks=vocabulary.SUBJECTS
    )
    classes: tuple[str, ...] = column(
        "Classes",
        Refs("classes"),
        "Who attends. Put ; between several.",
        aliases=("Class", "Groups", "Group", "Students", "Form"),
        vital=True,
        block=True,
        looks=vocabulary.CLASSES,
    )
    teachers: tuple[str, ...] = column(
        "Teachers",
        Refs("teachers"),
        "Put ; between several.",
        aliases=("Teacher", "Staff"),
        block=True,
    )
    split: tuple[int, ...] = column(
        "Per week",
        Split(),
        "4 is four singles, 2+2+1 two doubles and a single, 1x2 one double.",
        aliases=("Split", "Periods", "Hours", "Periods per week", "Hours per week", "Weekly"),
        guess="(lessons|periods|hours|hrs|pds)(a|per|p)?(week|wk|w)?|weekly(lessons|periods|hours)",
        default=(1,),
        required=True,
    )
    rooms: tuple[str, ...] = column(
        "Rooms",
        Refs("rooms"),
        "It must be held in one of these.",
        aliases=("Room",),
        alternatives=True,
    )
    tags: tuple[str, ...] = column(
        "Tags", Refs("tags"), "Labels by which rules can choose lessons.", aliases=("Tag",)
    )
    size: int | None = column(
        "Pupils",
        Integer(),
        "Blank: all of its classes.",
        aliases=("Size", "Students", "Class size"),
    )
    needs: tuple[str, ...] = column(
        "Needs", Refs("features"), "It must be held in a room with all of these features."
    )
    week: str = column("Week", Text(), "In a cycle of weeks, the one it is in. Blank: any.")
    active: bool = column("On", Flag(), "Lessons that are off are left out.", default=True)
    note: str = note_column()
    numbers: tuple[str, ...] = column(
        "Numbers", LessonNumbers("lessons"), "One for each lesson.", naming=True, automatic=True
    )
    group: int | None = column(
        "FET group", Integer(), "The group of activities that this row is a part of.", hidden=True
    )


def _names(title: str, table: str, vital: bool = True) -> Any:
    return column(title, Refs(table), vital=vital)


@dataclass(frozen=True)
class RuleFields:
    """A rule as its family sees it. `model.Rule` adds which families there are to choose from.

    With `target` teachers, classes or rooms, that column names them, and blank means all.
    With `target` lessons, a lesson is chosen if it matches every column that is filled in.
    """

    family: str = ""
    target: str = column("For", Choice(TARGETS), required=True, aliases=("Target",))
    limit: int | None = column("Limit", Integer(0, 10_000))
    weight: float | None = column(
        "Weight",
        Number(0, MAX_WEIGHT, "percent"),
        "How much a wish matters. 100 is one point. Blank: it is a must.",
    )
    teachers: tuple[str, ...] = _names("Teachers", "teachers")
    classes: tuple[str, ...] = _names("Classes", "classes")
    subjects: tuple[str, ...] = _names("Subjects", "subjects")
    tags: tuple[str, ...] = _names("Tags", "tags")
    lessons: tuple[str, ...] = _names("Lessons", "lessons")
    rooms: tuple[str, ...] = _names("Rooms", "rooms")
    times: frozenset[Time] = column("Times", Times(), vital=True)
    length: int | None = column("Length", Integer(1, MAX_PERIODS), "Only lessons this long.")
    part: int | None = column("Part", Integer(1, 10_000), "Only the first, second ... of each row.")
    except_teachers: tuple[str, ...] = _names("Except teachers", "teachers", vital=False)
    except_classes: tuple[str, ...] = _names("Except classes", "classes", vital=False)
    except_subjects: tuple[str, ...] = _names("Except subjects", "subjects", vital=False)
    later_tags: tuple[str, ...] = _names("Later tags", "tags")
    real_rooms: tuple[str, ...] = _names("Real rooms", "rooms", vital=False)
    option: bool = column("Option", Flag(), "Adds the family's extra condition.")
    active: bool = column("On", Flag(), default=True)
    note: str = note_column()

    @property
    def must(self) -> bool:
        return self.weight is None

    @property
    def named(self) -> tuple[str, ...]:
        """The teachers, classes or rooms that it is for. Empty for all, or for another target."""
        columns = {"teachers": self.teachers, "classes": self.classes, "rooms": self.rooms}
        return columns.get(self.target, ())

    @property
    def excepted(self) -> tuple[str, ...]:
        """The teachers or classes that a rule for people leaves out."""
        columns = {"teachers": self.except_teachers, "classes": self.except_classes}
        return columns.get(self.target, ())


@dataclass(frozen=True)
class Placement:
    """When a lesson starts, and where."""

    lesson: str = column(
        "Lesson", Ref("lessons"), naming=True, required=True, vital=True, aliases=("Id", "Activity")
    )
    day: str = column("Day", Ref("days"), required=True, vital=True)
    period: str = column("Period", Ref("periods"), required=True, vital=True, aliases=("Hour",))
    room: str = column("Room", Ref("rooms"))
    real_rooms: tuple[str, ...] = column("Real rooms", Refs("rooms", joiner="|"))


@dataclass(frozen=True)
class Cover:
    """Who takes a lesson on one date, for a teacher who is absent."""

    date: datetime.date | None = column("Date", Date(), required=True)
    lesson: str = column("Lesson", Ref("lessons"), required=True, vital=True)
    absent: str = column("Absent", Ref("teachers"), required=True, vital=True)
    substitute: str = column("Substitute", Ref("teachers"), "Blank: nobody is free.")


@dataclass(frozen=True)
class Ignored:
    """A rule or mode from another program's file that Planner cannot honour."""

    name: str = column("Name", Text(), required=True, automatic=True)
    must: bool = column("Must", Flag(), automatic=True)
    active: bool = column(
        "On", Flag(), "Switch it off to accept timetables that may break it.", default=True
    )
    xml: str = column("As in the file", Text(), automatic=True)
