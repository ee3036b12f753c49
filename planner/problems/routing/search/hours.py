"""Drivers' hours for compiled code, in integer milliseconds. The check shares none of it."""

from planner.problems.routing.hours import BreakRule
from planner.search.compiled import Struct, inline

NEVER = 1 << 40
"""Later than any time, and longer than any duration."""


class DrivingClock(Struct):
    """Counts the driving since the last break along one route, and takes breaks as late as it may.

    Its first fields are those of a `BreakRule`. Where there is no rule, they are all NEVER.
    """

    max_driving: int = NEVER
    whole_break: int = NEVER
    first_part: int = NEVER
    second_part: int = NEVER
    driven: int = 0
    has_first_part: bool = False

    @inline
    def reset(self) -> None:
        """The driver is rested."""
        self.driven = 0
        self.has_first_part = False

    @inline
    def drive(self, time: int) -> int:
        """How long a drive takes, with the breaks that fall due on the way."""
        self.driven += time
        while self.driven > self.max_driving:
            self.driven -= self.max_driving
            rest_of_break = min(self.second_part, self.whole_break)
            time += rest_of_break if self.has_first_part else self.whole_break
            self.has_first_part = False
        return time

    @inline
    def wait(self, time: int) -> None:
        """Count waiting as a break, or as a part of one, if it is long enough."""
        if time >= self.whole_break or (self.has_first_part and time >= self.second_part):
            self.reset()
        elif time >= self.first_part and self.driven > 0:
            self.has_first_part = True


def driving_clock(rule: BreakRule | None) -> DrivingClock:
    if rule is None:
        return DrivingClock()
    return DrivingClock(
        max_driving=round(1000 * rule.max_driving),
        whole_break=round(1000 * rule.whole_break),
        first_part=round(1000 * rule.first_part),
        second_part=round(1000 * rule.second_part),
    )
