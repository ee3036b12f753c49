"""The Lagrangian relaxation of set covering, with a multiplier on every row."""

import numpy as np

from planner.search.compiled import Floats, Struct, kernel
from planner.search.compiled.containers import Lists
from planner.search.parts.subgradient import StepRule

MOMENTUM = 0.7
"""The share of the last direction in the next. Plain subgradients zigzag."""
MIN_STEP_FACTOR = 2e-4 / 3
"""The ascent ends here. Shorter steps would raise the bound little, and not change the core."""


class _Subproblem(Struct):
    rows_of: Lists
    costs: Floats
    multipliers: Floats
    subgradient: Floats


@kernel
def _solve(subproblem: _Subproblem) -> float:
    """Take each column of negative reduced cost. Sets the subgradient, and returns the bound."""
    rows_of = subproblem.rows_of
    costs = subproblem.costs
    multipliers = subproblem.multipliers
    subgradient = subproblem.subgradient
    bound = 0.0
    for row in range(len(multipliers)):
        bound += multipliers[row]
        subgradient[row] = 1
    for column in range(len(costs)):
        reduced_cost = costs[column]
        for k in rows_of.span(column):
            reduced_cost -= multipliers[rows_of.items[k]]
        if reduced_cost < 0:
            bound += reduced_cost
            for k in rows_of.span(column):
                subgradient[rows_of.items[k]] -= 1
    return bound


class SubgradientAscent:
    """One ascent, a step at a time. No multiplier is ever negative, so every bound holds."""

    def __init__(self, rows_of: Lists, costs: Floats, multipliers: Floats, rule: StepRule) -> None:
        self._subproblem = _Subproblem(
            rows_of=rows_of,
            costs=costs,
            multipliers=multipliers.copy(),
            subgradient=np.zeros(len(multipliers)),
        )
        self._rule = rule
        self._direction = np.zeros(len(multipliers))
        self.best_multipliers = multipliers
        self.has_converged = False

    @property
    def best_bound(self) -> float:
        return self._rule.best

    def step(self, upper_bound: float) -> None:
        rule = self._rule
        multipliers = self._subproblem.multipliers
        if rule.record(_solve(self._subproblem)):
            self.best_multipliers = multipliers.copy()
        self._direction = MOMENTUM * self._direction + (1 - MOMENTUM) * self._subproblem.subgradient
        projected = self._direction * ((self._direction > 0) | (multipliers > 0))
        self.has_converged = rule.factor < MIN_STEP_FACTOR or not projected.any()
        change = rule.polyak_step(upper_bound - rule.best, projected)
        multipliers[:] = np.maximum(0, multipliers + change)
