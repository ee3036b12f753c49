"""Subgradient ascent on Lagrange multipliers (Held, Wolfe and Crowder, 1974)."""

import math
from dataclasses import dataclass

import numpy as np

from planner.search.compiled import Floats

_SHORTEST_DIRECTION = 1e-6
"""Its squared length is taken to be at least this, so that a step stays finite."""


@dataclass
class StepRule:
    """A factor on the step, which shrinks whenever the bound has stalled for some steps."""

    factor: float = 2.0
    """Polyak's steps converge for a factor between 0 and 2."""
    patience: float = 20
    shrink: float = 0.5
    growth: float = 1.0
    """Above 1, a gain lengthens the step again."""
    best: float = -math.inf
    """The best bound so far."""
    stalled: int = 0

    def record(self, bound: float, min_gain: float = 0.0) -> bool:
        """Take in a step's bound, and say whether it is the best so far.

        A gain of no more than `min_gain` still counts as a stall.
        """
        is_best = bound > self.best
        if bound > self.best + min_gain:
            self.stalled = 0
            self.factor *= self.growth
        else:
            self.stalled += 1
        self.best = max(self.best, bound)
        if self.stalled >= self.patience:
            self.stalled = 0
            self.factor *= self.shrink
        return is_best

    def polyak_step(self, gap: float, direction: Floats, scale: Floats | float = 1.0) -> Floats:
        """The change in the multipliers that would close the gap if the bound were linear.

        That is Polyak's (1969) step, times the factor. `scale` lengthens it for some multipliers.
        """
        scaled = scale * direction
        length = self.factor * max(0.0, gap) / max(_SHORTEST_DIRECTION, (scaled * direction).sum())
        return np.asarray(length * scaled)
