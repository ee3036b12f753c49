"""A school, as tables."""

import datetime
from dataclasses import dataclass
from typing import Any

from planner.files.cells import Choice, Clock, Date, Flag, Number, Ref, Refs, Text, Whole, Zone
from planner.files.project import Project
from planner.files.tables import Schema, Table, column, name_column, note_column, table
from planner.problems.timetable.cells import MAX_PERIODS, Numbers, RoomSets, Split, Time, Times
from planner.problems.timetable.families import FAMILIES
from planner.problems.timetable.family import TARGETS
from planner.problems.timetable.sheets import vocabulary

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
    name: str = name_column("Day")
    weekday: str = column(
        "Weekday", Choice(WEEKDAYS), "For calendars, if the name does not say it."
    )
    note: str = note_column()
    week: str = column("Week", Text(), "In a cycle of several weeks, such as A or B.")


@dataclass(frozen=True)
class Period:
    name: str = name_column("Period", "Hour")
    starts: int | None = column("Starts", Clock(), aliases=("Start", "From", "Start time"))
    ends: int | None = column("Ends", Clock(), aliases=("End", "To", "Until", "End time"))
    is_break: bool = column(
        "Break", Flag(), "No lessons on any day. It does not count as a gap.", inferred=True
    )
    note: str = note_column()


@dataclass(frozen=True)
class Subject:
    name: str = name_column("Subject")
    short: str = _short()
    note: str = note_column()


@dataclass(frozen=True)
class Tag:
    name: str = name_column("Tag")
    note: str = note_column()


@dataclass(frozen=True)
class Feature:
    name: str = name_column("Feature")
    note: str = note_column()


@dataclass(frozen=True)
class Teacher:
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
    size: int | None = column("Pupils", Whole(), aliases=("Size", "Students", "Class size"))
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
    name: str = name_column("Room")
    capacity: int | None = column("Capacity", Whole(), "Blank: no limit.", aliases=("Seats",))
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
        "Pupils", Whole(), "Blank: all of its classes.", aliases=("Size", "Students", "Class size")
    )
    needs: tuple[str, ...] = column(
        "Needs", Refs("features"), "It must be held in a room with all of these features."
    )
    week: str = column("Week", Text(), "In a cycle of weeks, the one it is in. Blank: any.")
    active: bool = column("On", Flag(), "Lessons that are off are left out.", default=True)
    note: str = note_column()
    numbers: tuple[str, ...] = column(
        "Numbers", Numbers("lessons"), "One for each lesson.", naming=True, automatic=True
    )
    group: int | None = column(
        "FET group", Whole(), "The group of activities that this row is a part of.", hidden=True
    )


def _names(title: str, table: str, vital: bool = True) -> Any:
    return column(title, Refs(table), vital=vital)


@dataclass(frozen=True)
class Rule:
    """With `target` teachers, classes or rooms, that column names them, and blank means all.

    With `target` lessons, a lesson is chosen if it matches every column that is filled in.
    """

    family: str = column("Rule", Choice(tuple(FAMILIES)), required=True, aliases=("Family",))
    target: str = column("For", Choice(TARGETS), required=True, aliases=("Target",))
    limit: int | None = column("Limit", Whole(0, 10_000))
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
    length: int | None = column("Length", Whole(1, MAX_PERIODS), "Only lessons this long.")
    part: int | None = column("Part", Whole(1, 10_000), "Only the first, second ... of each row.")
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


@dataclass(frozen=True)
class School:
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


SCHEMA = Schema(School, Table(Placement, "Timetable", "placed lesson", key="plan"))

Plan = tuple[Placement, ...]
SchoolProject = Project[School, Placement]
