"""How good a plan is."""

import math
from typing import NamedTuple

TOLERANCE = 1e-7
"""Objectives nearer than this are equal. Incremental sums drift by less."""
ROUNDING = 1e-11
"""The share by which a large sum can differ when it is added up in another order."""
MAX_ROUNDING = 0.25
"""Whatever their size, two sums of integers that differ are not equal."""
DIGITS = 8
"""Of an objective, after the point. Beyond them, a sum of deltas holds only rounding error."""
FINEST = 1e-5
"""Where costs are smaller, TOLERANCE is over a hundredth of them, and a bound proves nothing."""


class Score(NamedTuple):
    """Compared in order: the violation of hard constraints, then the cost. Lower is better."""

    violation: float
    objective: float

    @property
    def legal(self) -> bool:
        return self.violation == 0

    def beats(self, other: "Score") -> bool:
        """Unlike `<`, it takes objectives within TOLERANCE for equal."""
        if self.violation != other.violation:
            return self.violation < other.violation
        return self.objective < other.objective - TOLERANCE

    def reaches(self, bound: float | None) -> bool:
        """Whether the plan is legal and a lower bound proves that none is better."""
        if bound is None or not self.legal:
            return False
        size = abs(self.objective)
        rounding = min(ROUNDING * size, max(MAX_ROUNDING, 4 * math.ulp(size)))
        return self.objective <= bound + TOLERANCE + rounding


NO_SCORE = Score(math.inf, math.inf)
"""Stands for no solution yet. Every real score beats it."""


def rounded_score(violation: float, objective: float) -> Score:
    """Without the rounding error that a sum of deltas gathers, such as -1e-13 for 0."""
    return Score(violation, round(objective, DIGITS) + 0.0)  # Adding 0 turns -0.0 into 0.0.
