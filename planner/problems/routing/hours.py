"""Drivers' hours: the rule on breaks, a clock that places breaks, and a judge of the result.

Times are in seconds. The search has a compiled clock of its own, in `search/hours.py`.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

SLACK = 1.01
"""Seconds by which a limit may be missed, since plans give their times to the second."""
EPSILON = 0.001
"""Seconds that count as nothing, since sums of floats gather errors."""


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


class Spell(NamedTuple):
    """A time of driving, or else of rest. Other work is neither, and has no spell."""

    start: float
    end: float
    is_driving: bool


class Overrun(NamedTuple):
    """Too much driving without a break: how much in all, and when the spell ended."""

    driven: float
    time: float


def first_overrun(rule: BreakRule, spells: Iterable[Spell]) -> Overrun | None:
    """The check's judgement of a day. It does not use `Driver`, whose breaks it tests."""
    driven = 0.0
    rested_once = False
    for spell in spells:
        length = spell.end - spell.start
        if spell.is_driving:
            driven += length
            if driven > rule.max_driving + SLACK:
                return Overrun(driven, spell.end)
        elif driven:
            needed = min(rule.whole_break, rule.second_part) if rested_once else rule.whole_break
            if length + SLACK >= needed:
                driven = 0
                rested_once = False
            elif length + SLACK >= rule.first_part:
                rested_once = True
    return None
