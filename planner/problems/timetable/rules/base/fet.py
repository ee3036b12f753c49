"""How a family declares FET's tags for it. `formats/fet` reads and writes by these declarations."""

import enum
from dataclasses import dataclass
from typing import Any, NamedTuple

ONE_TIME = "one time"
"""For `FetTag.times`: a day and an hour, either of which can be left open."""
INTERVAL = "interval"
"""For `FetTag.times`: the same run of hours on every day."""


class Whom(enum.Enum):
    """How a tag says what it applies to."""

    ALL = enum.auto()
    NAMED = enum.auto()
    """One teacher, class or room."""
    ONE = enum.auto()
    """One activity."""
    LISTED = enum.auto()
    PAIR = enum.auto()
    TRIPLE = enum.auto()
    FILTER = enum.auto()
    """Activities by teacher, students, subject, tag and duration."""
    PART_FILTER = enum.auto()
    SUBJECT = enum.auto()
    TAG = enum.auto()
    SUBJECT_TAG = enum.auto()


class FetOption(NamedTuple):
    """The child that holds a rule's option, as true or false."""

    child: str
    inverted: bool = False
    """Whether false stands for the option."""
    default: bool = False
    """What a missing child says."""
    honoured: bool = True
    """If FET ignores or refuses the option here, a rule that has it is not exported."""
    written: bool = True


@dataclass(frozen=True)
class FetTag:
    """One of FET's constraints: whom it is for, and the children that hold a rule's columns."""

    name: str
    target: str
    whom: Whom
    who: str = ""
    """The child that names the teacher, class or room."""
    limit: str = ""
    tag: str = ""
    """The child that names the activity tag of a rule about people."""
    later_tag: str = ""
    times: str = ""
    """The child that holds each time, or else ONE_TIME or INTERVAL."""
    one_room: bool = False
    option: FetOption | None = None
    with_option: bool = False
    """The tag itself stands for the option."""
    wishable: bool = False
    """Whether FET takes it at a weight below 100%."""
    family: str = ""
    """The key of the family that declares it. `formats/fet/tags.py` fills it in."""


def class_tags(stem: str, **children: Any) -> list[FetTag]:
    """ConstraintStudents<stem> for all classes, and ConstraintStudentsSet<stem> for one."""
    return [
        FetTag(f"ConstraintStudents{stem}", "classes", Whom.ALL, **children),
        FetTag(f"ConstraintStudentsSet{stem}", "classes", Whom.NAMED, "Students", **children),
    ]


def teacher_tags(stem: str, who: str = "Teacher_Name", **children: Any) -> list[FetTag]:
    """ConstraintTeachers<stem> for all teachers, and ConstraintTeacher<stem> for one."""
    return [
        FetTag(f"ConstraintTeachers{stem}", "teachers", Whom.ALL, **children),
        FetTag(f"ConstraintTeacher{stem}", "teachers", Whom.NAMED, who, **children),
    ]


def people_tags(stem: str, who: str = "Teacher_Name", **children: Any) -> list[FetTag]:
    """The four tags for classes and teachers. `who` is the child that names a teacher."""
    return [*class_tags(stem, **children), *teacher_tags(stem, who, **children)]


def lesson_tag(name: str, whom: Whom = Whom.LISTED, **children: Any) -> FetTag:
    """Constraint<name>, for activities."""
    return FetTag(f"Constraint{name}", "lessons", whom, **children)
