"""The families of rules. A rule is one family applied to a target, and reads as a sentence."""

import enum
from dataclasses import dataclass

PEOPLE = ("teachers", "classes")
LESSONS = ("lessons",)
TARGETS = (*PEOPLE, "rooms", *LESSONS, "school")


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
    scope: Scope
    targets: tuple[str, ...]
    wording: str
    cost: str
    """What a wish's weight is charged for."""
    limit: int | None = None
    """The limit that a new rule starts with, if the family has one."""
    option: str = ""
    """The words that the rule's option adds, if the family has one."""
    by_tag: bool = False
    """Whether it can count only the lessons with certain tags."""

    @property
    def has_times(self) -> bool:
        return "{times}" in self.wording

    @property
    def has_rooms(self) -> bool:
        return "{rooms}" in self.wording


def _weekly(key: str, title: str, wording: str, cost: str, limit: int) -> Family:
    return Family(key, title, Scope.PERSON, PEOPLE, wording, cost, limit)


_ALL = (
    _weekly(
        "max-gaps-week",
        "Gaps in a week",
        "{has|have} at most {limit:gap} a week",
        "each gap too many",
        2,
    ),
    _weekly(
        "max-gaps-day",
        "Gaps in a day",
        "{has|have} at most {limit:gap} a day",
        "each gap too many",
        1,
    ),
    Family(
        "max-hours-day",
        "Most periods in a day",
        Scope.PERSON,
        PEOPLE,
        "{has|have} at most {limit:period}{tags} a day",
        "each day over the limit",
        limit=6,
        by_tag=True,
    ),
    Family(
        "min-hours-day",
        "Fewest periods in a day",
        Scope.PERSON,
        PEOPLE,
        "{has|have} at least {limit:period} on a day with lessons",
        "each period too few",
        limit=2,
        option="and no free day",
    ),
    Family(
        "max-in-a-row",
        "Periods in a row",
        Scope.PERSON,
        PEOPLE,
        "{has|have} at most {limit:period}{tags} in a row",
        "each run over the limit",
        limit=4,
        by_tag=True,
    ),
    _weekly(
        "max-days",
        "Days in a week",
        "{has|have} lessons on at most {limit:day} a week",
        "each period on the lightest extra days",
        4,
    ),
    _weekly(
        "max-days-at",
        "Days with lessons at certain times",
        "{has|have} lessons at {times} on at most {limit:day} a week",
        "each such period on the lightest extra days",
        2,
    ),
    _weekly(
        "early-start",
        "Early start",
        "{starts|start} the day in the first period, "
        "or in the second on at most {limit:day} a week",
        "each period of lateness beyond that",
        0,
    ),
    _weekly(
        "max-building-changes-day",
        "Changes of building",
        "{changes|change} building at most {limit:time} a day",
        "each change too many",
        1,
    ),
    Family(
        "unavailable",
        "Not available",
        Scope.PERSON,
        (*PEOPLE, "rooms"),
        "{is|are} kept free at {times}",
        "each period used",
    ),
    Family(
        "home-room",
        "Home room",
        Scope.LESSON,
        PEOPLE,
        "{has|have} lessons in {rooms}, unless they need another room",
        "each lesson elsewhere",
    ),
    Family(
        "in-rooms",
        "Rooms",
        Scope.LESSON,
        LESSONS,
        "{is|are} held in {rooms}",
        "each lesson elsewhere",
    ),
    Family(
        "starts-at",
        "Starting times",
        Scope.LESSON,
        LESSONS,
        "{starts|start} at {times}",
        "each lesson that starts at another time",
    ),
    Family(
        "within",
        "Allowed times",
        Scope.LESSON,
        LESSONS,
        "{lies|lie} within {times}",
        "each period outside",
    ),
    Family(
        "ends-day",
        "Last of the day",
        Scope.LESSON,
        LESSONS,
        "{ends|end} the pupils' day",
        "each lesson that another follows",
    ),
    Family(
        "min-days",
        "Spread over the week",
        Scope.ROW,
        LESSONS,
        "are at least {limit:day} apart",
        "each day too close, for each pair",
        limit=1,
        option="and back to back if on one day",
    ),
    Family(
        "same-start",
        "Same time",
        Scope.ACROSS,
        LESSONS,
        "start at the same time",
        "each pair apart",
    ),
    Family("same-day", "Same day", Scope.ACROSS, LESSONS, "are on the same day", "each pair apart"),
    Family(
        "not-overlap",
        "Never at once",
        Scope.ALL,
        LESSONS,
        "never overlap",
        "each period of overlap, for each pair",
    ),
    Family(
        "consecutive",
        "One after another",
        Scope.ROW,
        LESSONS,
        "follow each other directly, in that order",
        "each lesson that does not follow",
    ),
    Family(
        "grouped",
        "Side by side",
        Scope.ROW,
        LESSONS,
        "follow each other directly, in any order",
        "each set that is split",
    ),
    Family(
        "break", "Break", Scope.SCHOOL, ("school",), "has a break at {times}", "each period used"
    ),
)

FAMILIES = {family.key: family for family in _ALL}
