"""The continuous problems within a model: its relaxation, and its reals once the rest is fixed."""

import math
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.problems import highs
from planner.problems.highs import Values
from planner.problems.model.search.point import Point
from planner.problems.model.search.state import drawn
from planner.search.compiled import Flags, kernel
from planner.search.rng import seeded

if TYPE_CHECKING:
    from planner.problems.model.search.problem import ModelProblem

MOST_RESOLVES = 400
MOST_CURVED = 150
"""Variables for which a curved relaxation is tried."""


@kernel
def measure(point: Point) -> None:
    point.recount()
    point.measure()


class SecondStage:
    """A linear program, solved from its last basis. If it has no solution, the least violation."""

    def __init__(self, problem: "ModelProblem", point: Point) -> None:
        from scipy.sparse import eye_array, hstack

        arrays, reals = problem.arrays, problem.rows.reals
        self._x, self._value, self._reals = point.x, point.value, reals
        matrix = arrays.matrix[:, reals]
        self._rows = np.flatnonzero(np.diff(matrix.indptr))
        matrix, height = matrix[self._rows], len(self._rows)
        self._limits = arrays.least[self._rows], arrays.most[self._rows]
        self._bounds = lower, upper = arrays.lower[reals], arrays.upper[reals]
        ones, both = np.ones(2 * height), hstack([matrix, eye_array(height), -eye_array(height)])
        self._solvers = (
            highs.loaded(arrays.costs[reals], lower, upper, matrix, *self._limits),
            highs.loaded(
                np.append(np.zeros(len(reals)), ones),
                np.append(lower, 0 * ones),
                np.append(upper, math.inf * ones),
                both,
                *self._limits,
            ),
        )
        self._places = np.arange(height, dtype=np.int32)

    def solve(self) -> None:
        fixed = np.nan_to_num(self._value[self._rows], posinf=0, neginf=0).clip(-1e18, 1e18)
        least, most = (limit - fixed for limit in self._limits)
        for solver in self._solvers:
            solver.changeRowsBounds(len(fixed), self._places, least, most)
            solver.run()
            if highs.is_optimal(solver):
                found = solver.getSolution().col_value[: len(self._reals)]
                self._x[self._reals] = np.clip(found, *self._bounds)
                return


class Relaxation:
    """Of a curved model it gives a local optimum, by Kraft's (1988) SLSQP."""

    def __init__(self, problem: "ModelProblem") -> None:
        self._problem, arrays = problem, problem.arrays
        self._solver: Any = None
        if arrays.model.is_linear:
            limits = arrays.matrix, arrays.least, arrays.most
            self._solver = highs.loaded(arrays.costs, arrays.lower, arrays.upper, *limits)

    def solve(self, lower: Values, upper: Values, start: Values) -> Values | None:
        if self._solver is None:
            return self._descended(lower, upper, start.clip(lower, upper))
        self._solver.changeColsBounds(
            len(lower), np.arange(len(lower), dtype=np.int32), lower, upper
        )
        self._solver.run()
        found = highs.is_optimal(self._solver)
        return np.array(self._solver.getSolution().col_value) if found else None

    def prices(self) -> Values:
        """Of the rows, at the optimum. All 0 if there is none."""
        arrays = self._problem.arrays
        if self.solve(arrays.lower, arrays.upper, arrays.lower) is None:
            return np.zeros(len(arrays.least))
        return np.array(self._solver.getSolution().row_dual)

    def _descended(self, lower: Values, upper: Values, start: Values) -> Values | None:
        from scipy.optimize import Bounds, minimize

        point, free, arrays = self._problem.new_point(), lower < upper, self._problem.arrays
        if not 0 < free.sum() <= MOST_CURVED:
            return None
        point.x[:], equal = start, arrays.least == arrays.most

        def values(x: Values) -> Values:
            point.x[free] = x
            measure(point)
            return np.nan_to_num(point.value, nan=1e12, posinf=1e12, neginf=1e12)

        def room(x: Values) -> Values:
            rows = values(x)[:-1]
            both = np.append((rows - arrays.least)[~equal], (arrays.most - rows)[~equal])
            return np.append(both[np.isfinite(both)] - 1e-8, 1)

        scale = max(1, abs(values(start[free])[-1]))
        rules = [{"type": "ineq", "fun": room}]
        if 0 < equal.sum() <= free.sum():
            rules.append({"type": "eq", "fun": lambda x: (values(x)[:-1] - arrays.most)[equal]})
        with warnings.catch_warnings(action="ignore"):
            found = minimize(
                lambda x: values(x)[-1] / scale,
                start[free],
                method="SLSQP",
                bounds=Bounds(lower[free], upper[free]),
                constraints=rules,
                options={"ftol": 1e-12, "maxiter": 60},
            ).x
        point.x[free] = found
        return point.x.clip(lower, upper) if np.isfinite(found).all() else None

    def dive(self, x: Values, is_open: Flags, seed: int) -> None:
        """The dynamic construction: draw one open variable at a time, and solve again.

        A value that leaves no solution gives way to the one on its other side.
        """
        problem, rng = self._problem, seeded(seed)
        decisions, triangular = problem.rows.decisions, problem.triangular
        lower, upper = problem.arrays.lower.copy(), problem.arrays.upper.copy()
        settled, left = decisions[is_open[decisions] == 0], decisions[is_open[decisions] > 0]
        lower[settled] = upper[settled] = x[settled]
        relaxed, solves = self.solve(lower, upper, problem.relaxed), 0
        relaxed = problem.relaxed if relaxed is None else relaxed
        left = np.random.default_rng(seed).permutation(left)
        while len(left):
            at = int((abs(relaxed[left] - relaxed[left].round()) > 1e-6).argmax())
            variable, left = left[at], np.delete(left, at)
            centre, limits = (
                round(relaxed[variable], 6),
                (problem.rows.lower[variable], problem.rows.upper[variable]),
            )
            low, high = (
                min(problem.low[variable], centre // 1),
                max(problem.high[variable], -(-centre // 1)),
            )
            first = drawn(rng, triangular, low, centre, high)
            for value in np.clip([first, first + (1 if first < centre else -1)], *limits):
                x[variable] = lower[variable] = upper[variable] = value
                if value == centre or (solves := solves + 1) > MOST_RESOLVES:
                    break
                if (again := self.solve(lower, upper, relaxed)) is not None:
                    relaxed = again
                    break
            else:
                solves = MOST_RESOLVES
            is_open[variable] = False
