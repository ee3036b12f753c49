"""What a family of rules is. A rule is one family applied to a target, and reads as a sentence."""

import enum
from dataclasses import dataclass

LESSONS = ("lessons",)


class Scope(enum.Enum):
    """What one application of a rule looks at."""

    SCHOOL = enum.auto()
    PERSON = enum.auto()
    """The week of one teacher, one set of pupils or one room."""
    LESSON = enum.auto()
    ROW = enum.auto()
    """The lessons listed by number, or else those of each row of the Lessons table."""
    ACROSS = enum.auto()
    """The lessons listed, or else the first lessons of all the rows, the second ones, and so on."""
    ALL = enum.auto()
    """All the chosen lessons together."""


@dataclass(frozen=True)
class Family:
    """In `wording`, {has|have} follows the subject's number, and {limit:gap} counts a noun."""

    key: str
    title: str
    wording: str
    cost: str
    """What a wish's weight is charged for."""
    scope: Scope
    targets: tuple[str, ...]
    limit: int | None = None
    """The limit that a new rule starts with, if the family has one."""
    option: str = ""
    """The words that the rule's option adds, if the family has one."""
    by_tag: bool = False
    """Whether it can count only the lessons with certain tags."""
    weekly: bool = False
    """In a cycle of several weeks, it applies to each."""
    filling: bool = False
    """Whether more lessons can mend a breach. Such a rule says nothing of a part of its lessons."""
    counting: bool = False
    """Whether it asks something even of a set of one lesson."""

    @property
    def has_times(self) -> bool:
        return "{times}" in self.wording

    @property
    def easier(self) -> int:
        """The change in the limit that asks for less."""
        return -1 if "at least {limit" in self.wording else 1

    @property
    def has_rooms(self) -> bool:
        return "{rooms}" in self.wording
