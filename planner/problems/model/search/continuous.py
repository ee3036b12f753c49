"""The continuous problems within a model: its relaxation, and its reals once the rest is fixed."""

import math
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from planner.problems.common.highs import MIN_INTERRUPTED_TERMS, Indices, Solver, Values
from planner.problems.common.linear_program import LinearProgram
from planner.problems.model.search.point import Point
from planner.problems.model.search.state import drawn
from planner.search.compiled import Flags, Floats, Floats2, Ints, kernel
from planner.search.compiled.rng import seeded

if TYPE_CHECKING:
    from planner.problems.model.search.problem import ModelProblem

MAX_RESOLVES = 400
MAX_CURVED = 150
"""Variables for which a curved relaxation is tried."""
MAX_DESCENT_STEPS = 60
MAX_DESCENT_WORK = 30_000_000
"""SLSQP takes so many steps, or fewer if they would take more operations, which are some tenths of
a second. A dive gets as many operations for all its descents."""
DIFFERENCE_STEP = 1.5e-8
"""The square root of a double's precision balances rounding against curvature."""
UNDEFINED_VALUE = 1e12


@kernel
def measure(point: Point) -> None:
    point.recount()
    point.measure()


@kernel
def measure_neighbours(point: Point, variables: Ints, steps: Floats, values: Floats2) -> None:
    """The rows' values a step away in each of the variables, for forward differences."""
    for k in range(len(variables)):
        before = point.x[variables[k]]
        point.x[variables[k]] = before + steps[k]
        point.recount()
        point.measure()
        point.x[variables[k]] = before
        for row in range(len(point.value)):
            values[k, row] = point.value[row]


def _defined(values: Values) -> Values:
    return np.nan_to_num(
        values, nan=UNDEFINED_VALUE, posinf=UNDEFINED_VALUE, neginf=UNDEFINED_VALUE
    )


class SecondStage:
    """A linear program, solved from its last basis. If it has no solution, the least violation."""

    def __init__(self, problem: "ModelProblem", point: Point, over: Callable[[], bool]) -> None:
        """Once `over` says so, it leaves the reals as they are."""
        from scipy.sparse import eye_array, hstack

        arrays = problem.arrays
        reals = problem.rows.reals
        self._x = point.x
        self._value = point.value
        self._reals = reals
        matrix = arrays.matrix[:, reals]
        self._rows = np.flatnonzero(np.diff(matrix.indptr))
        matrix = matrix[self._rows]
        height = len(self._rows)
        self._limits = arrays.least[self._rows], arrays.most[self._rows]
        self._bounds = lower, upper = arrays.lower[reals], arrays.upper[reals]
        ones = np.ones(2 * height)
        both = hstack([matrix, eye_array(height), -eye_array(height)])
        cheapest = LinearProgram(
            arrays.costs[reals], lower, upper, matrix, *self._limits, np.zeros(len(reals), bool)
        )
        least_violated = LinearProgram(
            np.append(np.zeros(len(reals)), ones),
            np.append(lower, 0 * ones),
            np.append(upper, math.inf * ones),
            both.tocsc(),
            *self._limits,
            np.zeros(both.shape[1], bool),
        )
        # A small one takes no time, and gives even the shortest run a legal solution.
        self._over = over if matrix.nnz >= MIN_INTERRUPTED_TERMS else lambda: False
        self._solvers = Solver(cheapest), Solver(least_violated)
        for solver in self._solvers:
            solver.interrupt_when(over)

    def solve(self) -> None:
        fixed = np.nan_to_num(self._value[self._rows], posinf=0, neginf=0).clip(-1e28, 1e28)
        least, most = (limit - fixed for limit in self._limits)
        for solver in self._solvers:
            if self._over():
                return
            solver.set_limits(least, most)
            if (found := solver.optimum()) is not None:
                self._x[self._reals] = found[: len(self._reals)].clip(*self._bounds)
                return


class Relaxation:
    """Of a curved model it gives a local optimum, by Kraft's (1988) SLSQP."""

    def __init__(self, problem: "ModelProblem", over: Callable[[], bool]) -> None:
        """Once `over` says so, it gives up."""
        self._problem = problem
        self._over = over
        self._solver: Solver | None = None
        self.descent_work = 0
        """The operations that SLSQP has taken so far, roughly."""
        if problem.arrays.model.is_linear:
            self._solver = Solver(problem.arrays.program.relaxed())
            self._solver.interrupt_when(over)

    def solve(self, lower: Values, upper: Values, start: Values) -> Values | None:
        if self._over():
            return None
        if self._solver is None:
            return self._descended(lower, upper, start.clip(lower, upper))
        self._solver.set_bounds(lower, upper)
        return self._solver.optimum()

    def prices(self) -> Values:
        """Of the rows, at the optimum. All 0 if there is none."""
        arrays = self._problem.arrays
        if self._solver is None or self.solve(arrays.lower, arrays.upper, arrays.lower) is None:
            return np.zeros(len(arrays.least))
        return self._solver.duals()

    def _descended(self, lower: Values, upper: Values, start: Values) -> Values | None:
        from scipy.optimize import Bounds, minimize

        arrays = self._problem.arrays
        free = np.flatnonzero(lower < upper).astype(np.int32)
        if not 0 < len(free) <= MAX_CURVED:
            return None
        point = self._problem.new_point()
        point.x[:] = start

        def values(x: Values) -> Values:
            """Of the rows, and last of the objective."""
            point.x[free] = x
            measure(point)
            return _defined(point.value)

        @lru_cache(maxsize=1)  # The objective and the constraints ask at the same point.
        def jacobian_at(key: bytes) -> Values:
            x = np.frombuffer(key)
            here = values(x)
            steps = DIFFERENCE_STEP * np.maximum(1, abs(x))
            steps[x + steps > upper[free]] *= -1
            nearby = np.zeros((len(free), len(here)))
            measure_neighbours(point, free, steps, nearby)
            return np.ascontiguousarray((_defined(nearby) - here).T / steps)

        def rule(sort: str, rows: Indices, limits: Values, sign: int) -> dict[str, object]:
            margin = 1e-8 * (sort == "ineq")
            return {
                "type": sort,
                "fun": lambda x: sign * (values(x)[rows] - limits[rows]) - margin,
                "jac": lambda x: sign * jacobian_at(x.tobytes())[rows],
            }

        def heed_deadline(_: Values) -> None:
            if self._over():
                raise StopIteration

        equal = arrays.least == arrays.most
        rules = [
            rule("ineq", rows, limits, sign)
            for limits, sign in ((arrays.least, 1), (arrays.most, -1))
            if len(rows := np.flatnonzero(~equal & np.isfinite(limits)))
        ]
        if 0 < equal.sum() <= len(free):
            rules.append(rule("eq", np.flatnonzero(equal), arrays.most, 1))
        scale = max(1, abs(values(start[free])[-1]))
        # A step takes a Jacobian, and a dense least-squares problem with a row for each limit.
        step_work = len(free) * (self._problem.evaluation_work + len(free) * len(equal))
        if step_work > MAX_DESCENT_WORK:
            return None
        steps = min(MAX_DESCENT_STEPS, MAX_DESCENT_WORK // step_work)
        with warnings.catch_warnings(action="ignore"):
            result = minimize(
                lambda x: values(x)[-1] / scale,
                start[free],
                method="SLSQP",
                jac=lambda x: jacobian_at(x.tobytes())[-1] / scale,
                bounds=Bounds(lower[free], upper[free]),
                constraints=rules,
                callback=heed_deadline,
                options={"ftol": 1e-12, "maxiter": steps},
            )
        self.descent_work += result.nit * step_work
        point.x[free] = found = result.x
        return point.x.clip(lower, upper) if np.isfinite(found).all() else None

    def dive(self, x: Values, is_open: Flags, seed: int) -> None:
        """The dynamic construction: draw one open variable at a time, and solve again.

        A value that leaves no solution gives way to the one on its other side.
        """
        problem = self._problem
        rng = seeded(seed)
        decisions = problem.rows.decisions
        triangular = problem.triangular
        lower = problem.arrays.lower.copy()
        upper = problem.arrays.upper.copy()
        settled = decisions[is_open[decisions] == 0]
        left = decisions[is_open[decisions] > 0]
        lower[settled] = upper[settled] = x[settled]
        last_work = self.descent_work + MAX_DESCENT_WORK
        relaxed = self.solve(lower, upper, problem.relaxed)
        solves = 0
        relaxed = problem.relaxed if relaxed is None else relaxed
        left = np.random.default_rng(seed).permutation(left)
        while len(left):
            if self._over():
                x[left] = (
                    relaxed[left].round().clip(problem.rows.lower[left], problem.rows.upper[left])
                )
                is_open[left] = False
                return
            at = int((abs(relaxed[left] - relaxed[left].round()) > 1e-6).argmax())
            variable = left[at]
            left = np.delete(left, at)
            centre = round(relaxed[variable], 6)
            limits = (problem.rows.lower[variable], problem.rows.upper[variable])
            low = min(problem.low[variable], centre // 1)
            high = max(problem.high[variable], -(-centre // 1))
            first = drawn(rng, triangular, low, centre, high)
            for value in np.clip([first, first + (1 if first < centre else -1)], *limits):
                x[variable] = lower[variable] = upper[variable] = value
                solves += value != centre
                if value == centre or solves > MAX_RESOLVES or self.descent_work > last_work:
                    break
                if (again := self.solve(lower, upper, relaxed)) is not None:
                    relaxed = again
                    break
            else:
                solves = MAX_RESOLVES
            is_open[variable] = False
