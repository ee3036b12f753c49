"""Single lessons, the people who attend them, and where they are placed."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from planner.files.words import listing
from planner.problems.timetable.entities.rows import Course


@dataclass(eq=False)
class Person:
    """A teacher, or pupils who have the same lessons and rules. None can be in two places."""

    table: str
    name: str
    """For messages."""
    names: frozenset[str]
    """The rows of `table` that it belongs to."""
    copies: int = 1
    """How many subgroups it stands for. A wish is charged for each."""
    lessons: list["Lesson"] = field(default_factory=list)


@dataclass(eq=False)
class Lesson:
    """One meeting of a row of Lessons. Two are equal only if they are the same object."""

    index: int
    """Its place among the lessons that are switched on."""
    number: str
    course: Course
    row: int
    part: int
    """Its position among its row's lessons, from 1."""
    length: int
    size: int
    people: tuple[Person, ...]
    classes: tuple[str, ...]
    """Those of its row, or else the students who take its subject."""

    @cached_property
    def title(self) -> str:
        return lesson_title(self.course, self.number)


def indices(lessons: Iterable[Lesson]) -> list[int]:
    return [lesson.index for lesson in lessons]


def lesson_title(course: Course, number: str) -> str:
    """For example, "Maths 7A (12)"."""
    return f"{course.subject} {listing(course.classes, most=3)}".strip() + f" ({number})"


class Spot(NamedTuple):
    """A lesson's first slot and its room, if it has one."""

    slot: int
    room: str = ""
    real: tuple[str, ...] = ()
    """The real rooms that a virtual one takes."""

    @property
    def rooms(self) -> tuple[str, ...]:
        return (self.room, *self.real) if self.room else ()


Timetable = dict[Lesson, Spot]
