"""Recognising knapsacks, coverings and partitionings among linear models of binary variables."""

import math
from enum import StrEnum
from typing import Any

import numpy as np

from planner.problems.model.search.formulation import Formulation
from planner.problems.model.search.relaxation import Relaxation
from planner.search.compiled import Flags, Floats
from planner.search.core.deadline import is_cut_short
from planner.search.core.search import Search

MAX_SPARSE_KNAPSACK_ROWS = 40
MIN_KNAPSACK_DENSITY = 0.25
MAX_KNAPSACK_ENTRIES = 2_000_000
"""The knapsack searches keep a full matrix, which must be flat or dense, and not huge."""


class Structure(StrEnum):
    """The models that have a heuristic of their own."""

    KNAPSACK = "knapsack"
    COVERING = "covering"
    PARTITIONING = "partitioning"


class BinaryProgram:
    """The free variables, and the rows that can still be violated once the others are fixed."""

    def __init__(self, formulation: Formulation) -> None:
        arrays = formulation.arrays
        free = formulation.rows.integers
        base = formulation.rows.lower
        matrix = arrays.matrix[:, free]
        fixed_part = arrays.matrix @ base
        row_lower = arrays.row_lower - fixed_part
        row_upper = arrays.row_upper - fixed_part
        self._is_nonnegative = not (matrix.data < 0).any()
        if self._is_nonnegative:
            row_lower[row_lower <= 0] = -math.inf
        self._formulation = formulation
        self._is_kept = np.isfinite(row_lower) | np.isfinite(row_upper)
        self.matrix: Any = matrix[np.flatnonzero(self._is_kept)]
        self.row_lower = row_lower[self._is_kept]
        self.row_upper = row_upper[self._is_kept]
        self.costs = arrays.costs[free]
        self.offset = float(arrays.offset + arrays.costs @ base)
        self.structure = self._recognised()

    def _recognised(self) -> Structure | None:
        height, size = self.matrix.shape
        if not height:
            return None
        if self._is_set_system():
            if np.isinf(self.row_upper).all():
                return Structure.COVERING
            if (self.row_upper == 1).all():
                return Structure.PARTITIONING
        is_one_sided = not (np.isfinite(self.row_lower) & np.isfinite(self.row_upper)).any()
        is_dense = self.matrix.nnz > MIN_KNAPSACK_DENSITY * height * size
        suits_full_matrix = height * size <= MAX_KNAPSACK_ENTRIES and (
            height <= MAX_SPARSE_KNAPSACK_ROWS or is_dense
        )
        is_knapsack = self._is_nonnegative and is_one_sided and suits_full_matrix
        return Structure.KNAPSACK if is_knapsack else None

    def _is_set_system(self) -> bool:
        """Whether each row needs one of its columns and has some, and every column costs."""
        return bool(
            (self.matrix.data == 1).all()
            and (self.row_lower == 1).all()
            and np.diff(self.matrix.indptr).all()
            and (self.costs > 0).all()
        )

    def duals(self, search: Search) -> Floats:
        """Of the rows, in the relaxation."""
        relaxation = Relaxation(self._formulation, lambda: is_cut_short(search))
        return np.compress(self._is_kept, relaxation.duals())

    def submit(self, search: Search, chosen: Flags | Floats) -> None:
        """Make these values of the free variables the search's current solution."""
        rows = self._formulation.rows
        x = rows.lower.copy()
        x[rows.integers] = chosen
        search.begin(self._formulation.solution_of(x))


def binary_program(formulation: Formulation) -> BinaryProgram | None:
    """None unless the model is linear, and has free variables that are all binary."""
    rows = formulation.rows
    free = rows.integers
    is_binary = (rows.lower[free] == 0).all() and (rows.upper[free] == 1).all()
    if len(free) and is_binary and formulation.is_integer_linear:
        return BinaryProgram(formulation)
    return None
