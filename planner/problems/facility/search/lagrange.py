"""A lower bound by Lagrangian relaxation of "every unit is served" (Beasley, 1993).

It leaves out capacities, and over several periods the costs of opening and closing.
"""

import math

import numpy as np
from numpy.typing import NDArray

from planner.problems.facility.search.problem import FacilityProblem
from planner.problems.facility.search.state import Terms
from planner.search.compiled import Floats, Floats2, kernel

PATIENCE = 25
SMALLEST_STEP = 1e-4
MEMORY = 0.7
"""The share of the last direction in the next, which damps the zigzag."""


@kernel
def _offers(terms: Terms, prices: Floats, worth: Floats2) -> None:
    trips = terms.trips
    for unit in range(len(prices)):
        for trip in trips.sites.span(terms.point[unit]):
            saving = terms.weight[unit] * trips.value[trip] - prices[unit]
            if saving >= 0:
                break
            worth[terms.period[unit], trips.sites.items[trip]] += saving


@kernel
def _shortfalls(terms: Terms, prices: Floats, opened: Floats2, short: Floats) -> None:
    trips = terms.trips
    for unit in range(len(prices)):
        for trip in trips.sites.span(terms.point[unit]):
            if terms.weight[unit] * trips.value[trip] >= prices[unit]:
                break
            short[unit] -= opened[terms.period[unit], trips.sites.items[trip]]


class Relaxation:
    def __init__(self, problem: FacilityProblem) -> None:
        self._case, self._terms = problem.case, problem.terms
        terms = problem.terms
        self._fixed, self._anyway = problem.site_costs()
        # No price may rise to where a site beyond the end of a list would want the unit.
        last = terms.weight * problem.last_values()[terms.point]
        self._highest = np.where(problem.cut[terms.point], last, terms.miss)
        self._prices, self._direction = np.zeros((2, len(terms.point)))
        weighted = self._case.question != "fewest" and terms.weight.any()
        self._scale = terms.weight / terms.weight.mean() + 1e-6 if weighted else 1.0
        """A heavier unit's price has further to go, and so takes longer steps."""
        self._step, self._waited, self._best = 2.0, 0, -math.inf
        self.opened = np.tile(self._case.kept, (terms.periods, 1))
        """The sites of the best bound so far, which make a good start for a search."""

    @property
    def settled(self) -> bool:
        return self._step < SMALLEST_STEP

    @property
    def bound(self) -> float:
        return self._best

    def step(self, target: float) -> None:
        """`target` is the cost of the best plan."""
        worth = np.tile(self._fixed, (self._terms.periods, 1))
        _offers(self._terms, self._prices, worth)
        opened = self._choose(worth)
        value = float(worth[opened].sum() + self._prices.sum()) + self._anyway
        self._waited += 1
        if value > self._best:
            self._waited *= value < self._best + 1e-3 * (target - value)
            self._best, self.opened = value, opened
        if self._waited >= PATIENCE:
            self._step, self._waited = self._step / 2, 0
        short = np.ones(len(self._prices))
        _shortfalls(self._terms, self._prices, opened.astype(float), short)
        self._direction = short + MEMORY * self._direction
        self._direction[(self._prices >= self._highest) & (self._direction > 0)] = 0
        course = self._scale * self._direction
        length = self._step * max(0, target - value) / max(1e-6, (course * self._direction).sum())
        self._prices = np.clip(self._prices + length * course, 0, self._highest)

    def _choose(self, worth: Floats2) -> NDArray[np.bool_]:
        case = self._case
        rank = np.where(case.kept, -np.inf, np.where(case.allowed, worth, np.inf))
        if not case.p:
            return np.asarray(rank < 0)
        opened = np.zeros(worth.shape, bool)
        np.put_along_axis(opened, np.argpartition(rank, case.p - 1)[:, : case.p], True, 1)
        return opened
