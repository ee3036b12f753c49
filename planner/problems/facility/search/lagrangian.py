"""A lower bound by Lagrangian relaxation of "every unit is served" (Beasley, 1993).

It leaves out capacities, and over several periods the costs of opening and closing.
"""

import numpy as np
from numpy.typing import NDArray

from planner.problems.facility.search.data import LocationData
from planner.problems.facility.search.problem import FacilityProblem
from planner.problems.facility.search.trips import dearest_values
from planner.search.compiled import Floats, Floats2, kernel
from planner.search.parts.subgradient import StepRule

PATIENCE = 25
"""Steps without a gain before the step is halved."""
MIN_GAIN = 1e-3
"""The share of the gap that a step must close to count as a gain."""
MIN_STEP_FACTOR = 1e-4
DEFLECTION = 0.7
"""The share of the last direction in the next, which damps the zigzag."""


@kernel
def _add_reduced_costs(data: LocationData, multipliers: Floats, site_values: Floats2) -> None:
    """An open site takes every unit whose trip costs less than the unit's multiplier."""
    trips = data.trips
    for unit in range(len(multipliers)):
        for trip in trips.sites.span(data.point[unit]):
            reduced_cost = data.weight[unit] * trips.value[trip] - multipliers[unit]
            if reduced_cost >= 0:
                break
            site_values[data.period[unit], trips.sites.items[trip]] += reduced_cost


@kernel
def _subtract_service(
    data: LocationData, multipliers: Floats, opened: Floats2, subgradient: Floats
) -> None:
    """Take one off a unit's entry for each open site that takes it."""
    trips = data.trips
    for unit in range(len(multipliers)):
        for trip in trips.sites.span(data.point[unit]):
            if data.weight[unit] * trips.value[trip] >= multipliers[unit]:
                break
            subgradient[unit] -= opened[data.period[unit], trips.sites.items[trip]]


class Relaxation:
    """Subgradient ascent on a multiplier for each unit. `bound` is valid after every step."""

    def __init__(self, problem: FacilityProblem) -> None:
        self._case = problem.case
        self._data = data = problem.data
        self._site_costs = problem.static_costs()
        # No multiplier may rise to where a site beyond the end of a list would take the unit.
        dearest = data.weight * dearest_values(problem.trips)[data.point]
        self._ceiling = np.where(problem.truncated[data.point], dearest, data.unserved_cost)
        self._multipliers = np.zeros(len(data.point))
        self._direction = np.zeros(len(data.point))
        weighted = self._case.question != "fewest" and data.weight.any()
        self._scale = data.weight / data.weight.mean() + 1e-6 if weighted else 1.0
        """A heavier unit's multiplier has further to go, and so takes longer steps."""
        self._rule = StepRule(patience=PATIENCE)
        self.opened = np.tile(self._case.kept, (data.periods, 1))
        """The sites of the best bound so far, which make a good start for a search."""

    @property
    def has_converged(self) -> bool:
        return self._rule.factor < MIN_STEP_FACTOR

    @property
    def bound(self) -> float:
        return self._rule.best

    def step(self, upper_bound: float) -> None:
        """`upper_bound` is the cost of the best plan."""
        site_values = np.tile(self._site_costs.if_open, (self._data.periods, 1))
        _add_reduced_costs(self._data, self._multipliers, site_values)
        opened = self._best_sites(site_values)
        bound = float(site_values[opened].sum() + self._multipliers.sum())
        bound += self._site_costs.constant
        gap = upper_bound - bound
        if self._rule.record(bound, min_gain=MIN_GAIN * max(0.0, gap)):
            self.opened = opened

        subgradient = np.ones(len(self._multipliers))
        _subtract_service(self._data, self._multipliers, opened.astype(float), subgradient)
        self._direction = subgradient + DEFLECTION * self._direction
        self._direction[(self._multipliers >= self._ceiling) & (self._direction > 0)] = 0
        change = self._rule.polyak_step(gap, self._direction, self._scale)
        self._multipliers = np.clip(self._multipliers + change, 0, self._ceiling)

    def _best_sites(self, site_values: Floats2) -> NDArray[np.bool_]:
        """The relaxed problem's optimum: the p cheapest sites, or all that pay for themselves."""
        case = self._case
        rank = np.where(case.kept, -np.inf, np.where(case.allowed, site_values, np.inf))
        if not case.p:
            return np.asarray(rank < 0)
        opened = np.zeros(site_values.shape, bool)
        np.put_along_axis(opened, np.argpartition(rank, case.p - 1)[:, : case.p], True, 1)
        return opened
