"""The second stage for reals that enter linearly: a linear program, with the integers fixed."""

import math
from collections.abc import Callable

import numpy as np

from planner.problems.common.highs import MIN_INTERRUPTED_TERMS, Solver
from planner.problems.common.linear_program import LinearProgram
from planner.problems.model.search.formulation import Formulation
from planner.problems.model.search.point import Point

_MAX_FIXED_PART = 1e28
"""Keeps the limits that HiGHS gets finite, whatever the nonlinear terms come to."""


class LinearSecondStage:
    """Sets a point's reals to the cheapest values, or if none are feasible, the least violated.

    Each of its two programs is solved again from its last basis.
    """

    def __init__(self, formulation: Formulation, point: Point, is_over: Callable[[], bool]) -> None:
        """Once `is_over` says so, it leaves the reals as they are."""
        from scipy.sparse import eye_array, hstack

        arrays = formulation.arrays
        reals = formulation.rows.reals
        columns = arrays.matrix[:, reals]
        self._point = point
        self._reals = reals
        self._rows = np.flatnonzero(np.diff(columns.indptr))
        self._row_lower = arrays.row_lower[self._rows]
        self._row_upper = arrays.row_upper[self._rows]
        self._lower = arrays.lower[reals]
        self._upper = arrays.upper[reals]
        matrix = columns[self._rows]
        cheapest = LinearProgram(
            arrays.costs[reals],
            self._lower,
            self._upper,
            matrix,
            self._row_lower,
            self._row_upper,
            np.zeros(len(reals), bool),
        )
        # Each row gets an elastic variable in each direction, and only those cost.
        identity = eye_array(len(self._rows))
        elastics = 2 * len(self._rows)
        least_violated = LinearProgram(
            np.append(np.zeros(len(reals)), np.ones(elastics)),
            np.append(self._lower, np.zeros(elastics)),
            np.append(self._upper, np.full(elastics, math.inf)),
            hstack([matrix, identity, -identity]).tocsc(),
            self._row_lower,
            self._row_upper,
            np.zeros(len(reals) + elastics, bool),
        )
        # A small one takes no time, and gives even the shortest run a legal solution.
        self._is_over = is_over if matrix.nnz >= MIN_INTERRUPTED_TERMS else lambda: False
        self._solvers = [Solver(cheapest), Solver(least_violated)]
        for solver in self._solvers:
            solver.interrupt_when(is_over)

    def solve(self) -> None:
        """The point must have been evaluated without its reals."""
        fixed_part = np.nan_to_num(self._point.row_value[self._rows], posinf=0, neginf=0)
        fixed_part = fixed_part.clip(-_MAX_FIXED_PART, _MAX_FIXED_PART)
        for solver in self._solvers:
            if self._is_over():
                return
            solver.set_limits(self._row_lower - fixed_part, self._row_upper - fixed_part)
            if (optimum := solver.optimum()) is not None:
                values = optimum[: len(self._reals)]
                self._point.x[self._reals] = values.clip(self._lower, self._upper)
                return
