"""Nelder and Mead's (1965) simplex search, for reals that do not enter linearly.

It descends on the objective plus the penalties, and ends at the best point that it has seen: the
least violated, and then the cheapest.
"""

import math

from planner.problems.model.search.point import Point
from planner.search.compiled import Flags, Floats, Floats2, Struct
from planner.search.compiled.entries import call_python

ROUNDS = 2
STEPS = 60
"""Each round begins with a new simplex, and takes up to so many steps for each real."""
MAX_STEPS = 1500
POLL = -2
"""Asks Python to set `halted` if the run is over."""
POLL_WORK = 5_000_000
"""Operations between two such calls, which is some hundredths of a second."""


class Simplex(Struct):
    point: Point
    corners: Floats2
    """One more than there are reals, then the centre, two trials and the best point."""
    heights: Floats
    reach: Floats
    python: int
    halted: Flags
    poll_every: int
    evaluations: int = 0
    violation: float = math.inf
    objective: float = math.inf

    def _copy(self, source: int, target: int) -> None:
        for k in range(len(self.reach)):
            self.corners[target, k] = self.corners[source, k]
        self.heights[target] = self.heights[source]

    def _try(self, corner: int) -> float:
        point = self.point
        rows = self.point.rows
        for k in range(len(self.reach)):
            real = rows.reals[k]
            point.x[real] = min(max(self.corners[corner, k], rows.lower[real]), rows.upper[real])
            self.corners[corner, k] = point.x[real]
        point.measure()
        self.evaluations += 1
        if self.evaluations % self.poll_every == 0:
            call_python(self.python, POLL)
        self.heights[corner] = point.energy()
        if (point.violation, point.objective) < (self.violation, self.objective):
            self.violation = point.violation
            self.objective = point.objective
            self._copy(corner, len(self.reach) + 4)
        return point.energy()

    def _blend(self, target: int, one: int, other: int, share: float) -> float:
        for k in range(len(self.reach)):
            start = self.corners[one, k]
            self.corners[target, k] = start + share * (self.corners[other, k] - start)
        return self._try(target)

    def _step(self) -> bool:
        """Says whether the corners still differ."""
        size = len(self.reach)
        heights = self.heights
        centre = size + 1
        trial = size + 2
        further = size + 3
        low = high = 0
        for corner in range(size + 1):
            low = corner if heights[corner] < heights[low] else low
            high = corner if heights[corner] >= heights[high] else high
        second = -math.inf
        for k in range(size):
            self.corners[centre, k] = 0
        for corner in range(size + 1):
            if corner != high:
                second = max(second, heights[corner])
                for k in range(size):
                    self.corners[centre, k] += self.corners[corner, k] / size
        if heights[high] - heights[low] <= 1e-11 * (1 + abs(heights[low])):
            return False
        reflected = self._blend(trial, centre, high, -1)
        if reflected < heights[low] and self._blend(further, centre, high, -2) < reflected:
            self._copy(further, high)
        elif reflected < second:
            self._copy(trial, high)
        elif self._blend(further, centre, high, -0.5 if reflected < heights[high] else 0.5) < min(
            reflected, heights[high]
        ):
            self._copy(further, high)
        else:
            for corner in range(size + 1):
                if corner != low and not self.halted[0]:
                    self._blend(corner, low, corner, 0.5)
        return True

    def solve(self) -> None:
        point = self.point
        size = len(self.reach)
        self.violation = self.objective = math.inf
        for k in range(size):
            self.corners[0, k] = point.x[point.rows.reals[k]]
        self._try(0)
        for turn in range(ROUNDS):
            self._copy(size + 4, 0)
            for k in range(size):
                if self.halted[0]:
                    break
                self._copy(0, k + 1)
                step = max(self.reach[k], abs(self.corners[0, k]) / 10) / (1 + 9 * turn)
                fits = self.corners[0, k] + step <= point.rows.upper[point.rows.reals[k]]
                self.corners[k + 1, k] += step if fits else -step
                self._try(k + 1)
            for _ in range(min(MAX_STEPS, STEPS * size)):
                if self.halted[0] or not self._step():
                    break
        self._try(size + 4)
