"""A model as the searches compute with it."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.problems.model.arrays import ModelArrays
from planner.problems.model.check import MAX_INTEGER
from planner.problems.model.search.point import Point, Rows
from planner.problems.model.search.stack_machine import PostfixCode
from planner.search.compiled import Floats, Ints
from planner.search.compiled.containers import Lists

NO_REALS, LINEAR_PROGRAM, NELDER_MEAD = range(3)
"""The second stage, which sets the reals once the integers are chosen."""
LARGE_TERMS = 50_000
"""With more, solving the relaxation would take much of a short run."""
MAX_LINEAR_REAL = 1e100
MAX_NONLINEAR_REAL = 1e15
"""Reals are kept within these, so that their terms stay finite."""
LINEAR_TOLERANCE_SHARE = 0.99
NONLINEAR_TOLERANCE_SHARE = 0.1
"""How much of the check's tolerance the search allows. Nelder-Mead would use it all."""


def lists_in(matrix: Any) -> Lists:
    """Of a compressed sparse matrix, along its main axis."""
    return Lists(first=matrix.indptr, items=matrix.indices)


class Formulation:
    """Frozen, and shared by all threads. It minimises, in the unit of scores.

    A solution has the values of `rows.integers`, and then the bits of those of `rows.reals`.
    """

    def __init__(self, arrays: ModelArrays) -> None:
        self.arrays = arrays.as_scored()
        model = arrays.model
        sums = [*(relation.body for relation in model.relations), model.objective]
        is_free_real = arrays.is_free_real
        if any(is_free_real[arrays.index[name]] for each in sums for name in each.nonlinear_names):
            self.second_stage = NELDER_MEAD
        else:
            self.second_stage = LINEAR_PROGRAM if is_free_real.any() else NO_REALS
        self.rows = self._rows(is_free_real)
        self._code = PostfixCode(sums, arrays.index)
        self.is_linear = model.is_linear
        self.is_large = arrays.matrix.nnz > LARGE_TERMS
        self.evaluation_work = arrays.matrix.nnz + len(arrays.costs) + self._code.length
        """About the operations that it takes to evaluate a point anew."""

    def _rows(self, is_free_real: NDArray[np.bool_]) -> Rows:
        from scipy.sparse import csr_array, vstack

        arrays = self.arrays
        max_real = MAX_LINEAR_REAL if self.second_stage == LINEAR_PROGRAM else MAX_NONLINEAR_REAL
        max_size = np.where(arrays.is_integer, MAX_INTEGER, max_real)
        lower = arrays.lower.clip(-max_size, max_size)
        upper = np.maximum(lower, arrays.upper.clip(-max_size, max_size))
        is_free_integer = arrays.is_integer & (lower < upper)
        matrix = vstack([arrays.matrix, csr_array(arrays.costs[None])], format="csr")
        by_column = matrix.tocsc()
        by_row = csr_array(matrix * is_free_integer)
        by_row.eliminate_zeros()
        by_nelder_mead = self.second_stage == NELDER_MEAD
        share = NONLINEAR_TOLERANCE_SHARE if by_nelder_mead else LINEAR_TOLERANCE_SHARE
        return Rows(
            rows_of=lists_in(by_column),
            column_factors=by_column.data,
            integers_of=lists_in(by_row),
            row_factors=by_row.data,
            row_lower=np.append(arrays.row_lower, -math.inf),
            row_upper=np.append(arrays.row_upper, math.inf),
            lower_tolerance=np.append(arrays.lower_tolerance * share, 0),
            upper_tolerance=np.append(arrays.upper_tolerance * share, 0),
            lower=lower,
            upper=upper,
            integers=np.flatnonzero(is_free_integer).astype(np.int32),
            reals=np.flatnonzero(is_free_real).astype(np.int32),
            objective_row=len(arrays.row_lower),
            offset=arrays.offset,
            objective_factor=arrays.sign * arrays.model.objective_scale,
        )

    @property
    def is_integer_linear(self) -> bool:
        """Whether it is linear, and all its free variables are integers."""
        return self.is_linear and self.second_stage == NO_REALS

    @cached_property
    def mean_factors(self) -> Floats:
        """By row: the mean size of its linear terms' factors, or 0."""
        height = len(self.rows.row_lower)
        rows = self.rows.rows_of.items
        totals = np.bincount(rows, abs(self.rows.column_factors), height)
        return np.asarray(totals / np.bincount(rows, minlength=height).clip(1))

    def new_point(self, x: Floats) -> Point:
        """At a copy of `x`, with weights of 1. It is not yet evaluated."""
        height = len(self.rows.row_lower)
        return Point(
            rows=self.rows,
            machine=self._code.new_machine(),
            x=x.copy(),
            activity=np.zeros(height),
            row_value=np.zeros(height),
            row_violation=np.zeros(height),
            weight=np.ones(height),
            is_incremental=self.is_integer_linear,
        )

    def solution_of(self, x: Floats) -> Ints:
        """The nearest within the bounds."""
        rows = self.rows
        x = x.clip(rows.lower, rows.upper)
        return np.append(x[rows.integers].round().astype(np.int32), x[rows.reals].view(np.int32))

    def values_in(self, solution: Ints) -> Floats:
        """Of all the variables."""
        rows = self.rows
        size = len(rows.integers)
        x = rows.lower.copy()
        x[rows.integers] = solution[:size]
        x[rows.reals] = solution[size:].copy().view(np.float64)
        return x
