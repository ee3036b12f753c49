"""How good a plan is."""

import math
from typing import NamedTuple

TOLERANCE = 1e-7
"""Objectives nearer than this are equal. Incremental sums drift by less."""
ROUNDING = 1e-11
"""The share by which a large sum can differ when it is added up in another order."""
MAX_ROUNDING = 0.25
"""Whatever their size, two sums of whole numbers that differ are not equal."""
FINEST = 1e-5
"""Where costs are smaller, TOLERANCE is over a hundredth of them, and a bound proves nothing."""


class Score(NamedTuple):
    """Compared in order: how much of the musts is broken, then the cost. Lower is better."""

    violation: float
    objective: float

    @property
    def legal(self) -> bool:
        return self.violation == 0

    def beats(self, other: "Score") -> bool:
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
