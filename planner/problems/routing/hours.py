"""Drivers' hours: the law's limits, a clock that places breaks, and judges of the result.

Breaks for driving time are planned. Daily rest (Regulation (EC) 561/2006, article 8) and working
time (Directive 2002/15/EC, article 5) are only judged. Times are in seconds. The search has a
compiled clock of its own, in `search/hours.py`.
"""

import enum
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

SLACK = 1.01
"""Seconds by which a limit may be missed, since plans give their times to the second."""
EPSILON = 0.001
"""Seconds that count as nothing, since sums of floats gather errors."""

REDUCED_DAILY_REST = 9 * 3600
MAX_STRETCH = 6 * 3600
"""Of work without a break."""
MIN_BREAK = 15 * 60
"""A shorter rest does not count against working time."""
BREAKS_DUE = ((9 * 3600, 45 * 60), (6 * 3600, 30 * 60))
"""For more than so much work in a day, so much break in all."""


class BreakRule(NamedTuple):
    """A limit on driving without a break, as in Regulation (EC) 561/2006.

    The break is taken whole, or as a first part and later a second. Waiting counts as a break.
    """

    max_driving: float
    whole_break: float
    first_part: float
    second_part: float


class Stint(NamedTuple):
    """Driving without a stop, and the break that follows it, which is 0 at the end of the drive."""

    driving: float
    pause: float


class Driver:
    """Counts one driver's driving since the last break, and takes each break as late as it may."""

    def __init__(self, rule: BreakRule | None) -> None:
        self._rule = rule
        self._driven = 0.0
        self._has_first_part = False

    def drive(self, seconds: float) -> Iterator[Stint]:
        """A drive, cut up by the breaks that fall due on the way."""
        rule = self._rule
        while (
            rule and math.isfinite(seconds) and self._driven + seconds > rule.max_driving + EPSILON
        ):
            driving = max(0, rule.max_driving - self._driven)
            rest_of_break = min(rule.whole_break, rule.second_part)
            yield Stint(driving, rest_of_break if self._has_first_part else rule.whole_break)
            seconds -= driving
            self._reset()
        self._driven += seconds
        yield Stint(seconds, 0)

    def wait(self, seconds: float) -> bool:
        """Returns whether the waiting counts as a break, or as a part of one."""
        rule = self._rule
        if not rule or not self._driven:
            return False
        seconds += SLACK
        if seconds >= rule.whole_break or (self._has_first_part and seconds >= rule.second_part):
            self._reset()
            return True
        is_first_part = seconds >= rule.first_part and not self._has_first_part
        self._has_first_part |= is_first_part
        return is_first_part

    def _reset(self) -> None:
        self._driven = 0
        self._has_first_part = False


class Activity(enum.Enum):
    """What a driver does, as the law sees it. Waiting is taken as rest."""

    DRIVING = enum.auto()
    OTHER_WORK = enum.auto()
    REST = enum.auto()


class Spell(NamedTuple):
    """A time of one activity. A day is judged as a list of these, in order."""

    start: float
    end: float
    activity: Activity

    @property
    def length(self) -> float:
        return self.end - self.start


class Overrun(NamedTuple):
    """Too much driving without a break: how much in all, and when the spell ended."""

    driven: float
    time: float


def first_overrun(rule: BreakRule, spells: Iterable[Spell]) -> Overrun | None:
    """Of the limit on driving time. It does not use `Driver`, whose breaks it tests."""
    driven = 0.0
    rested_once = False
    for spell in spells:
        if spell.activity is Activity.DRIVING:
            driven += spell.length
            if driven > rule.max_driving + SLACK:
                return Overrun(driven, spell.end)
        elif spell.activity is Activity.REST and driven:
            needed = min(rule.whole_break, rule.second_part) if rested_once else rule.whole_break
            if spell.length + SLACK >= needed:
                driven = 0
                rested_once = False
            elif spell.length + SLACK >= rule.first_part:
                rested_once = True
    return None


def _is_break(spell: Spell) -> bool:
    return spell.activity is Activity.REST and spell.length + SLACK >= MIN_BREAK


def _work(spells: Iterable[Spell]) -> float:
    return sum(spell.length for spell in spells if spell.activity is not Activity.REST)


def longest_stretch(spells: Iterable[Spell]) -> float:
    """Of work between two breaks."""
    return max(_work(stretch) for _, stretch in groupby(spells, key=_is_break))


def lacks_working_break(spells: Sequence[Spell]) -> bool:
    """Whether a day has less break than the rule on working time asks for."""
    if longest_stretch(spells) > MAX_STRETCH + SLACK:
        return True
    worked = _work(spells)
    rested = sum(spell.length for spell in spells if _is_break(spell))
    return any(worked > limit + SLACK and rested + SLACK < due for limit, due in BREAKS_DUE)
