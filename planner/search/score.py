"""How good a plan is."""

from typing import NamedTuple

TOLERANCE = 1e-7
"""Objectives nearer than this are equal. Incremental sums drift by less."""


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
        return self.legal and bound is not None and self.objective <= bound + TOLERANCE
