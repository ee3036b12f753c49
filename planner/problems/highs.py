"""Linear and integer models, built from arrays and solved by HiGHS."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Values = NDArray[np.float64]
Indices = NDArray[np.intp]
FEASIBLE = 2
"""The status of a solution."""


class Outcome(NamedTuple):
    """`bound` is infinite if the model has no solution. `proved` says that the search ended."""

    values: Values | None
    bound: float
    proved: bool
    prices: Values | None = None
    """Of the rows, if no variable is whole."""


class Model:
    """It minimises. No variable is below 0."""

    def __init__(self) -> None:
        self.size = self._height = 0
        self._columns: list[Values] = []
        self._rows: list[Values] = []
        self._entries: list[Values] = []

    def variables(
        self, costs: ArrayLike, least: ArrayLike = 0, most: ArrayLike = 1, whole: bool = False
    ) -> Indices:
        """One for each cost, numbered in the same shape."""
        self._columns.append(_table(costs, least, most, whole))
        first, self.size = self.size, self.size + np.size(costs)
        return np.arange(first, self.size).reshape(np.shape(costs))

    def rows(
        self, least: ArrayLike, most: ArrayLike, *terms: tuple[ArrayLike, ArrayLike]
    ) -> Indices:
        """One for each pair of limits. A term has a variable and a factor for each row."""
        shape = np.broadcast_shapes(*map(np.shape, (least, most, *(term[0] for term in terms))))
        self._rows.append(_table(least, most, np.zeros(shape))[:2])
        first, self._height = self._height, self._height + math.prod(shape)
        rows = np.arange(first, self._height).reshape(shape)
        for variables, factors in terms:
            self.put(rows, variables, factors)
        return rows

    def put(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike = 1) -> None:
        self._entries.append(_table(rows, variables, factors))

    def solve(
        self,
        stop: Callable[[float], bool] | None = None,
        nodes: int | None = None,
        gap: float = 0,
        seconds: float = math.inf,
        start: tuple[Indices, ArrayLike] | None = None,
        found: Callable[[Values], None] | None = None,
    ) -> Outcome:
        """`stop` is asked now and then, and is told the bound so far.

        `start` has some variables and their values in a known solution. `found` gets better ones.
        """
        import highspy

        solver, integer = self._loaded()
        options = {"mip_rel_gap": float(gap), "time_limit": float(seconds)}
        for name, value in (options | ({"mip_max_nodes": nodes} if nodes else {})).items():
            solver.setOptionValue(name, value)
        if stop:
            solver.cbMipInterrupt += lambda e: e.interrupt(stop(e.data_out.mip_dual_bound))
            solver.cbSimplexInterrupt += lambda e: e.interrupt(stop(-math.inf))
        if start:
            solver.setSolution(
                len(start[0]), start[0].astype(np.int32), np.asarray(start[1], float)
            )
        if found:
            solver.cbMipImprovingSolution += lambda e: found(np.array(e.data_out.mip_solution))
        solver.run()
        status, info = solver.getModelStatus(), solver.getInfo()
        if status == highspy.HighsModelStatus.kInfeasible:
            return Outcome(None, math.inf, True)
        proved = is_optimal(solver)
        solved = info.primal_solution_status == FEASIBLE
        bound = (
            info.mip_dual_bound
            if integer
            else info.objective_function_value
            if proved
            else -math.inf
        )
        solution = solver.getSolution()
        prices = np.array(solution.row_dual) if proved and not integer else None
        return Outcome(np.array(solution.col_value) if solved else None, bound, proved, prices)

    def _loaded(self) -> tuple[Any, bool]:
        from scipy.sparse import csc_array

        costs, least, most, whole = np.hstack(self._columns)
        rows, variables, factors = np.hstack(self._entries)
        places = rows.astype(np.int32), variables.astype(np.int32)
        matrix = csc_array((factors, places), shape=(self._height, self.size))
        matrix.eliminate_zeros()
        limits = np.hstack(self._rows)
        return loaded(costs, least, most, matrix, limits[0], limits[1], whole), bool(whole.any())


def loaded(
    costs: Values,
    lower: Values,
    upper: Values,
    matrix: Any,
    least: Values,
    most: Values,
    whole: ArrayLike = False,
) -> Any:
    """A quiet solver on one thread, with a model to minimise. `least` and `most` limit the rows."""
    import highspy

    solver, matrix = highspy.Highs(), matrix.tocsc()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    integrality = np.broadcast_to(whole, len(costs)).astype(np.int32)
    solver.passModel(
        *(len(costs), len(least), matrix.nnz, 1, 1, 0.0),  # By columns, minimising.
        *(costs, lower, upper, least, most),
        *(matrix.indptr, matrix.indices, matrix.data, integrality),
    )
    return solver


def is_optimal(solver: Any) -> bool:
    return bool(solver.getModelStatus().name == "kOptimal")


def _table(*columns: ArrayLike) -> Values:
    return np.array([each.ravel() for each in np.broadcast_arrays(*columns)], float)
