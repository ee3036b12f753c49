"""What the search term of a rule is written with. No judge may use any of it.

A *measure* says how far one term is broken. It is a plain function here, so that the check needs no
Numba, and `search/dispatch.py` compiles it. It may use integers, `range` loops, its `Meter`, the
bit functions below, and other functions that are marked `@compiled`. It may not allocate.
"""

import enum
from collections.abc import Callable, MutableSequence, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from planner.problems.timetable.entities.lessons import Lesson, Person

Function = TypeVar("Function", bound=Callable[..., Any])

NOWHERE = -1
"""The start of a lesson that is not placed, and the room of one that has none."""
FAR = 1 << 30
"""More periods than any limit."""
HELPERS: list[Callable[..., Any]] = []
"""The functions that are marked `@compiled`."""


def compiled(function: Function) -> Function:
    """Mark a module's function as one that measures may call. It must be annotated in full."""
    HELPERS.append(function)
    return function


def bit_count(bits: int) -> int:
    return bits.bit_count()


def lowest_bit(bits: int) -> int:
    """The position of the lowest set bit, or 64."""
    return (bits & -bits).bit_length() - 1 if bits else 64


def highest_bit(bits: int) -> int:
    """The position of the highest set bit, or -1."""
    return bits.bit_length() - 1


class WeekMeter(Protocol):
    """One term's view of a resource's week. A day is an integer with a bit for each period."""

    days: int
    periods: int
    limit: int
    option: int
    hard: bool
    """Whether the rule is a must."""

    @property
    def scratch(self) -> MutableSequence[int]:
        """Working space, with a place for each slot. It holds whatever was left in it."""

    def busy(self, day: int) -> int:
        """The periods in which the term's lessons are held."""

    def counted(self, day: int) -> int:
        """The rule's times, or else all periods. It is 0 outside a weekly rule's own week."""


class Meter(WeekMeter, Protocol):
    """Adds the term's lessons, which are numbered from 0 in its own order, and are all placed."""

    size: int
    """How many there are."""

    def start(self, lesson: int) -> int: ...

    def end(self, lesson: int) -> int:
        """The slot after its last."""

    def day(self, lesson: int) -> int: ...

    def between(self, one: int, other: int) -> int:
        """The periods between two lessons: below 0 for an overlap, and FAR on different days."""

    def room(self, lesson: int) -> int:
        """A number for its room, or NOWHERE."""

    def building(self, lesson: int) -> int:
        """A number for its building, or NOWHERE."""

    def pupils_busy(self, lesson: int) -> int:
        """The periods of its day in which any of its pupils have a lesson. See `watches_pupils`."""

    def held(self, slot: int) -> int:
        """How many of the lessons are in the slot. See `tallied`."""

    def is_break(self, slot: int) -> bool: ...


class Summed(enum.Enum):
    """What a measure's function is called for. The term's amount is the sum of its results."""

    ONCE = enum.auto()
    OVER_DAYS = enum.auto()
    OVER_PAIRS = enum.auto()


@dataclass(frozen=True)
class TermMeasure:
    """A function that the search compiles, and when it must be called again."""

    function: Callable[..., float]
    summed: Summed
    of_week: bool
    """If so, it changes only with its resource's busy periods. Else only when its lessons move."""


def each_day(function: Callable[[WeekMeter, int], int]) -> TermMeasure:
    """For a measure of the busy periods of one day."""
    return TermMeasure(function, Summed.OVER_DAYS, of_week=True)


def whole_week(function: Callable[[WeekMeter], int]) -> TermMeasure:
    """For a measure of the busy periods of all days."""
    return TermMeasure(function, Summed.ONCE, of_week=True)


def each_pair(function: Callable[[Meter, int, int], int]) -> TermMeasure:
    """For a measure of two lessons. The first comes before the second in the term's order."""
    return TermMeasure(function, Summed.OVER_PAIRS, of_week=False)


def whole_set(function: Callable[[Meter], int]) -> TermMeasure:
    """For a measure of all the lessons' starts and rooms."""
    return TermMeasure(function, Summed.ONCE, of_week=False)


class Tie(enum.IntEnum):
    """What a term's lessons should share. The search then often moves them together."""

    OFFSET = enum.auto()
    """The distance between their starts."""
    DAY = enum.auto()
    PERIOD = enum.auto()
    ROOM = enum.auto()


@dataclass(frozen=True)
class Term:
    """One constraint of the search: a measure, what it is taken of, and what a unit of it costs."""

    measure: TermMeasure
    hard: bool
    weight: float
    """What a unit adds to the objective, or for a hard term 1."""
    lessons: tuple[Lesson, ...]
    limit: int = 0
    option: int = 0
    """The rule's option, or any other number that the family has for its measure."""
    person: Person | None = None
    """Set for the terms on a person's week. They count only `lessons` of that person."""
    counted: frozenset[int] = frozenset()
    """The slots behind `Meter.counted`."""
    lower_bound: float = 0.0
    """The least that a soft term costs in any feasible timetable."""
    copies: int = 1
    """How many equivalent people it stands for."""
    tie: Tie | None = None
    tallied: bool = False
    watches_pupils: bool = False

    @property
    def needs_tally(self) -> bool:
        """Whether the search must keep a count of just these lessons in each slot."""
        if self.person:
            return len(self.lessons) < len(self.person.lessons)
        return self.tallied or self.measure.of_week


class SearchSpace(Protocol):
    """What the hard constraints on single lessons leave open, as `RuleFamily.terms` may ask."""

    @property
    def days(self) -> int: ...

    def usable_days(self, lessons: Sequence[Lesson]) -> int:
        """On how many days any of them can start."""

    def usable_rooms(self, lessons: Sequence[Lesson]) -> set[str]:
        """The rooms that any of them can have."""

    def usable_buildings(self, lessons: Sequence[Lesson]) -> set[str]: ...
