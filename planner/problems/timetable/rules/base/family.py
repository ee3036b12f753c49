"""What a family of rules is. A rule is one family applied to a target, and reads as a sentence."""

import enum
import inspect
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from planner.problems.timetable.entities.rows import PEOPLE, RuleFields
from planner.problems.timetable.rules.base.fet import FetTag
from planner.problems.timetable.rules.base.judging import Breach, RuleCase
from planner.problems.timetable.rules.base.measuring import SearchSpace, Term, TermMeasure, Tie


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


class Confines(enum.Enum):
    """How a rule's times restrict each of its lessons, wherever the others are."""

    OUTSIDE = enum.auto()
    """No period of the lesson is at one of them."""
    INSIDE = enum.auto()
    """Every period of the lesson is."""
    START = enum.auto()
    """Its first period is."""


class Pairs(enum.Enum):
    """The pairs of lessons for which a must holds whenever it holds for the whole set."""

    ALL = enum.auto()
    NEIGHBOURS = enum.auto()
    """Each lesson with the next in the rule's order."""


class RuleFamily(ABC):
    """All that Planner knows of one sort of rule: its sentence, judge, search term and file tags.

    The judge and the term give the same amount for every timetable, and share no code, so that a
    mistake in one shows against the other.
    """

    key: str
    """Its name in files, so it never changes. A class without one is only a base."""
    title: str
    wording: str
    """{has|have} follows the subject's number, and {limit:gap} counts a noun. A rule has the
    columns that {times}, {rooms}, {real_rooms}, {tags} and {later_tags} name."""
    wording_at_zero = ""
    """Takes the place of `wording` where the limit is 0."""
    cost: str
    """What a wish's weight is charged for."""
    limit: int | None = None
    """The limit that a new rule starts with, if the family has one."""
    limit_is_maximum = True
    """If not, it is a minimum, and a lower one asks for less."""
    option = ""
    """The words that the rule's option adds, if the family has one."""

    scope: Scope
    targets: tuple[str, ...]
    weekly = False
    """In a cycle of several weeks, it applies to each."""
    filling = False
    """Whether more lessons can mend a breach. Such a rule says nothing of a part of its lessons."""
    counting = False
    """Whether it asks something even of a set of one lesson."""
    all_or_nothing = False
    """Whether it asks nothing once a lesson that it lists is switched off."""
    watches_pupils = False
    """Whether any other lesson of its lesson's pupils can break it."""
    binds_as_wish = ""
    """If a wish still carries a must, the words that say which."""
    pairs: Pairs | None = None
    """Lets "Why not?" use the judge in its proofs, and an export say the rule pair by pair."""
    confines: Confines | None = None
    """If set, the search prices or forbids each start beforehand, and needs no `measure`."""

    measure: TermMeasure | None = None
    """The search's term: a function under one of the decorators of `measuring`."""
    counts_open_slots = False
    """Whether `Meter.counted` leaves out the person's breaks and unavailable times."""
    tallied = False
    """Whether the measure reads `Meter.held`."""
    tie: Tie | None = None

    fet: Sequence[FetTag] = ()
    """An export takes the first of them that can hold a rule."""

    @abstractmethod
    def judge(self, case: RuleCase) -> Iterator[Breach]:
        """Where the placed lessons break the rule. Some of its lessons may not be placed."""

    def terms(self, term: Term, rule: RuleFields, space: SearchSpace) -> Iterator[Term]:
        """What the search is to measure for one application. `term` is the usual answer."""
        yield term

    def faults(self, rule: RuleFields) -> Iterator[tuple[str, str]]:
        """Column keys with what is wrong there, beyond what is checked for every family."""
        return iter(())

    def means_the_same_in_fet(self, rule: RuleFields, days: int) -> bool:
        """If not, an export writes the rule for one set of lessons at a time, or leaves it out."""
        return True

    @property
    def measures(self) -> list[TermMeasure]:
        """`measure`, and any others that it defines for `terms` to use."""
        members = inspect.getmembers(type(self), lambda member: isinstance(member, TermMeasure))
        return [measure for _, measure in members]

    @property
    def has_tags(self) -> bool:
        """Whether it can count only the lessons with certain tags."""
        return "{tags}" in self.wording

    @property
    def has_times(self) -> bool:
        return "{times}" in self.wording

    @property
    def has_rooms(self) -> bool:
        return "{rooms}" in self.wording

    @property
    def easier(self) -> int:
        """The change in the limit that asks for less."""
        return 1 if self.limit_is_maximum else -1


class PersonFamily(RuleFamily):
    """Applies to the week of each chosen teacher, or each set of pupils in the chosen classes."""

    scope = Scope.PERSON
    targets: tuple[str, ...] = PEOPLE


class LessonFamily(RuleFamily):
    """Applies to each chosen lesson alone."""

    scope = Scope.LESSON
    targets: tuple[str, ...] = ("lessons",)


class SetFamily(RuleFamily):
    """Applies to sets of the chosen lessons. Its `scope` says which lessons make a set."""

    scope = Scope.ROW
    targets: tuple[str, ...] = ("lessons",)


class RoomFamily(LessonFamily):
    """Applies to a lesson's room, at any time. The search prices each room beforehand."""


class RoomSizeFamily(RoomFamily):
    """Compares a lesson's pupils with its room's seats. A room with no capacity meets it."""

    @abstractmethod
    def measure_room(self, limit: int, pupils: int, seats: int) -> int:
        """The search's term. It runs before the search, and so is not compiled."""
