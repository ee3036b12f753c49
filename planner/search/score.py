"""How good a plan is."""

from typing import NamedTuple

TOLERANCE = 1e-7
"""Objectives nearer than this are equal. Incremental sums drift by less."""
ROUNDING = 1e-11
"""The share by which a large sum can differ when it is added up in another order."""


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
        return self.objective <= bound + TOLERANCE + ROUNDING * abs(self.objective)
