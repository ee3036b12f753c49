"""Recognising knapsacks, coverings and partitions among linear models of binary variables."""

import math
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from planner.problems.common.highs import Values
from planner.problems.model.search.continuous import Relaxation
from planner.search.compiled import Flags
from planner.search.compiled.containers import Lists
from planner.search.core.deadline import is_cut_short
from planner.search.core.search import Search

if TYPE_CHECKING:
    from planner.problems.model.search.problem import ModelProblem

MAX_DENSE = 2_000_000


class Searcher(Protocol):
    """A heuristic that can be run a chunk at a time, and hands its finds to its search."""

    def work(self, moves: int) -> None: ...


class Binary:
    """The free variables, and the rows that can still be broken once the others are fixed."""

    def __init__(self, problem: "ModelProblem") -> None:
        arrays = problem.arrays
        free = problem.rows.decisions
        self._problem = problem
        base = problem.rows.lower
        matrix = arrays.matrix[:, free]
        used = arrays.matrix @ base
        least = arrays.least - used
        most = arrays.most - used
        positive = not (matrix.data < 0).any()
        least[(least <= 0) & positive] = -math.inf
        self._kept = kept = np.isfinite(least) | np.isfinite(most)
        self.matrix: Any = matrix[np.flatnonzero(kept)]
        self.least = least[kept]
        self.most = most[kept]
        self.costs = arrays.costs[free]
        self.offset = float(arrays.offset + arrays.costs @ base)
        height, size = self.matrix.shape
        sets = (self.matrix.data == 1).all() and (self.least == 1).all()
        sets = sets and np.diff(self.matrix.indptr).all() and (self.costs > 0).all()
        one_sided = not (np.isfinite(self.least) & np.isfinite(self.most)).any()
        dense = height <= 40 or self.matrix.nnz > height * size / 4
        self.structure = ""
        if height and sets and np.isinf(self.most).all():
            self.structure = "covering"
        elif height and sets and (self.most == 1).all():
            self.structure = "partitioning"
        elif height and positive and one_sided and dense and height * size <= MAX_DENSE:
            self.structure = "knapsack"

    def prices(self, search: Search) -> Values:
        """Of the rows, in the relaxation."""
        relaxation = Relaxation(self._problem, lambda: is_cut_short(search))
        return np.compress(self._kept, relaxation.prices())

    def hand_in(self, search: Search, chosen: Flags | Values) -> None:
        x = self._problem.rows.lower.copy()
        x[self._problem.rows.decisions] = chosen
        search.begin(self._problem.solution_of(x))


def lists_in(matrix: Any) -> Lists:
    """Of a compressed sparse matrix, along its main axis."""
    return Lists(first=matrix.indptr, items=matrix.indices)


def binary_part(problem: "ModelProblem") -> Binary | None:
    rows = problem.rows
    free = problem.rows.decisions
    binary = (rows.lower[free] == 0).all() and (rows.upper[free] == 1).all()
    if len(free) and binary and not len(rows.reals) and problem.arrays.model.is_linear:
        return Binary(problem)
    return None
