"""A model's solution as its whole variables, each at a value."""

from typing import TYPE_CHECKING

import numpy as np

from planner.problems.model.search.state import OPEN
from planner.search.compiled import Floats, Ints, Longs
from planner.search.core.encoding import Encoding
from planner.search.core.state import State

if TYPE_CHECKING:
    from planner.problems.model.search.problem import ModelProblem

OFFSETS = np.array([-13, -8, -5, -3, -2, -1, 0, 1, 2, 3, 5, 8, 13])
"""The candidate values, from the relaxation's."""
SPREAD = np.linspace(0, 1, 33)
"""With random construction there is no relaxation, and they lie evenly over the range."""


class Settings(Encoding):
    """A component has the variable's number in its upper 32 bits, and its value in the lower."""

    def __init__(self, problem: "ModelProblem") -> None:
        self._problem = problem
        self._blank = problem.encode(())
        self._decisions = own = problem.rows.decisions.astype(np.int64)
        low = problem.low[own, None]
        high = problem.high[own, None]
        if problem.data.settings.construction == "random":
            values = (low + SPREAD * (high - low)).round()
            appeal = np.ones(values.shape)
        else:
            centre = problem.relaxed[own, None]
            values = (centre.round() + OFFSETS).clip(low, high)
            # Among many variables, few should stray from the relaxation at once.
            appeal = 1 / (abs(values - centre) + 1 / np.sqrt(len(own) + 1))
        parts = (own[:, None] << 32) + values.astype(np.int64) - OPEN
        self.candidates, first = np.unique(parts, return_index=True)
        self.appeal = appeal.ravel()[first]

    def components(self, solution: Ints) -> Longs:
        return np.asarray((self._decisions << 32) + solution[: len(self._decisions)] - OPEN)

    def assembled(self, ranked: Longs) -> Ints:
        solution, (variables, values) = self._blank.copy(), np.divmod(ranked[::-1], 1 << 32)
        solution[np.searchsorted(self._decisions, variables)] = values + OPEN
        return solution

    def signature(self, solution: Ints) -> Longs:
        """Variables at 0 are left out, or sparse solutions would all look alike."""
        return np.compress(solution[: len(self._decisions)] != 0, self.components(solution))

    def costs(self, state: State, components: Longs) -> Floats:
        variables, values = np.divmod(components, 1 << 32)
        problem = self._problem
        costs = self._problem.arrays.costs[variables]
        cheapest = np.where(costs > 0, problem.low[variables], problem.high[variables])
        return np.asarray(abs(costs * (values + OPEN - cheapest)) + problem.typical_delta / 10)
