"""A model's continuous relaxation."""

from collections.abc import Callable

import numpy as np

from planner.problems.common.highs import Solver
from planner.problems.model.search import slsqp
from planner.problems.model.search.formulation import Formulation
from planner.search.compiled import Floats


class Relaxation:
    """One thread's. A linear one is solved from its last basis, and any other only locally."""

    def __init__(self, formulation: Formulation, is_over: Callable[[], bool]) -> None:
        """Once `is_over` says so, it gives up."""
        self.formulation = formulation
        self.is_over = is_over
        self.nonlinear_work = 0
        """The operations that SLSQP has taken so far, roughly."""
        self._solver: Solver | None = None
        if formulation.is_linear:
            self._solver = Solver(formulation.arrays.program.relaxed())
            self._solver.interrupt_when(is_over)

    def solve(self, lower: Floats, upper: Floats, start: Floats) -> Floats | None:
        """Within these bounds. Only a nonlinear one uses `start`."""
        if self.is_over():
            return None
        if self._solver is None:
            optimum = slsqp.local_optimum(self.formulation, lower, upper, start, self.is_over)
            self.nonlinear_work += optimum.work
            return optimum.x
        self._solver.set_bounds(lower, upper)
        return self._solver.optimum()

    def duals(self) -> Floats:
        """Of the rows, at the optimum. All 0 if there is none."""
        arrays = self.formulation.arrays
        if self._solver is None or self.solve(arrays.lower, arrays.upper, arrays.lower) is None:
            return np.zeros(len(arrays.row_lower))
        return self._solver.duals()
