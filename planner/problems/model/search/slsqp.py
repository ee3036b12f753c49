"""A local optimum of a nonlinear model's relaxation, by Kraft's (1988) SLSQP."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.problems.model.arrays import ModelArrays
from planner.problems.model.search.formulation import Formulation
from planner.problems.model.search.point import Point, evaluate_anew
from planner.search.compiled import Floats, Floats2, Ints, Longs, kernel

MAX_VARIABLES = 150
"""Its matrices are dense, so it is not tried on more free ones."""
MAX_STEPS = 60
MAX_WORK = 30_000_000
"""It takes fewer steps if they would take more operations, which are some tenths of a second."""
DIFFERENCE_STEP = 1.5e-8
"""The square root of a double's precision balances rounding against curvature."""
INEQUALITY_MARGIN = 1e-8
"""It ends a little outside a limit as often as inside, so it gets limits that are this tighter."""
UNDEFINED_VALUE = 1e12
"""Stands for a row that has no value, as SLSQP needs numbers."""


class LocalOptimum(NamedTuple):
    """`x` is None if none was found. It need not be feasible."""

    x: Floats | None
    work: int = 0
    """The operations that it took, roughly."""


@kernel
def _evaluate_neighbours(point: Point, variables: Ints, steps: Floats, values: Floats2) -> None:
    """The rows' values a step away in each of the variables."""
    for k in range(len(variables)):
        before = point.x[variables[k]]
        point.x[variables[k]] = before + steps[k]
        point.recompute_activity()
        point.evaluate()
        point.x[variables[k]] = before
        for row in range(len(point.row_value)):
            values[k, row] = point.row_value[row]


def _defined(values: Floats) -> Floats:
    return np.nan_to_num(
        values, nan=UNDEFINED_VALUE, posinf=UNDEFINED_VALUE, neginf=UNDEFINED_VALUE
    )


class _RowFunctions:
    """The rows, with the objective last, as functions of a point's free variables."""

    def __init__(self, point: Point, free: Ints, upper: Floats) -> None:
        self._point = point
        self._free = free
        self._upper = upper[free]
        self._jacobians: dict[bytes, Floats2] = {}
        """Only the last, as the objective and the constraints ask at the same point."""

    def values(self, x: Floats) -> Floats:
        self._point.x[self._free] = x
        evaluate_anew(self._point)
        return _defined(self._point.row_value)

    def jacobian(self, x: Floats) -> Floats2:
        if (key := x.tobytes()) not in self._jacobians:
            self._jacobians = {key: self._forward_differences(x)}
        return self._jacobians[key]

    def _forward_differences(self, x: Floats) -> Floats2:
        here = self.values(x)
        steps = DIFFERENCE_STEP * np.maximum(1, abs(x))
        steps[x + steps > self._upper] *= -1
        nearby = np.zeros((len(x), len(here)))
        _evaluate_neighbours(self._point, self._free, steps, nearby)
        return np.ascontiguousarray((_defined(nearby) - here).T / steps)

    def constraints(self, arrays: ModelArrays) -> list[dict[str, object]]:
        """As SciPy takes them. It refuses more equations than variables, so those are left out."""
        is_equation = arrays.row_lower == arrays.row_upper
        constraints = []
        for limits, sign in ((arrays.row_lower, 1), (arrays.row_upper, -1)):
            if len(rows := np.flatnonzero(~is_equation & np.isfinite(limits))):
                constraints.append(self._constraint("ineq", rows, limits, sign))
        if 0 < is_equation.sum() <= len(self._free):
            equations = np.flatnonzero(is_equation)
            constraints.append(self._constraint("eq", equations, arrays.row_upper, 1))
        return constraints

    def _constraint(self, sort: str, rows: Longs, limits: Floats, sign: int) -> dict[str, object]:
        margin = INEQUALITY_MARGIN if sort == "ineq" else 0
        return {
            "type": sort,
            "fun": lambda x: sign * (self.values(x)[rows] - limits[rows]) - margin,
            "jac": lambda x: sign * self.jacobian(x)[rows],
        }


def local_optimum(
    formulation: Formulation,
    lower: Floats,
    upper: Floats,
    start: Floats,
    is_over: Callable[[], bool],
) -> LocalOptimum:
    """Within these bounds. Once `is_over` says so, it ends where it is."""
    from scipy.optimize import Bounds, minimize

    free = np.flatnonzero(lower < upper).astype(np.int32)
    # A step takes a Jacobian, and a dense least-squares problem with a row for each limit.
    height = len(formulation.arrays.row_lower)
    step_work = len(free) * (formulation.evaluation_work + len(free) * height)
    if not 0 < len(free) <= MAX_VARIABLES or step_work > MAX_WORK:
        return LocalOptimum(None)

    def heed_deadline(_: Floats) -> None:
        if is_over():
            raise StopIteration

    x = start.clip(lower, upper)
    functions = _RowFunctions(formulation.new_point(x), free, upper)
    scale = max(1, abs(functions.values(x[free])[-1]))
    with warnings.catch_warnings(action="ignore"):
        result = minimize(
            lambda at: functions.values(at)[-1] / scale,
            x[free],
            method="SLSQP",
            jac=lambda at: functions.jacobian(at)[-1] / scale,
            bounds=Bounds(lower[free], upper[free]),
            constraints=functions.constraints(formulation.arrays),
            callback=heed_deadline,
            options={"ftol": 1e-12, "maxiter": min(MAX_STEPS, MAX_WORK // step_work)},
        )
    x[free] = result.x
    is_finite = np.isfinite(result.x).all()
    return LocalOptimum(x.clip(lower, upper) if is_finite else None, result.nit * step_work)
