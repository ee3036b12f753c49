"""Linear and integer models, built from arrays and solved by HiGHS.

HiGHS works to absolute tolerances, so it drops tiny factors and overlooks tiny costs. `Solver`
therefore scales what it is given, and passes on only the claims that can be relied on.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Indices, Values
from planner.problems.common.big_m import leverage, narrowed
from planner.problems.common.linear_program import (
    LinearProgram,
    is_plain,
    scaling_for,
    sizes,
    within,
)

FEASIBLE = 2
"""The `primal_solution_status` of HiGHS when it has a solution."""
TRUSTED_FACTORS = (1e-6, 1e6)
TRUSTED_LIMITS = (1e-5, 1e12)
MAX_ROW_SPREAD = 1e7
"""Branch and bound is believed only if the scaled numbers have these sizes, and no row's factors
differ by more than this ratio. Beyond that, its presolve and cuts remove true solutions."""
STRICT_LEVERAGE = 1e7
MAX_LEVERAGE = 1e9
"""Above the first, tolerances are tightened, and above the second HiGHS is not believed. On small
random models it called soluble ones infeasible from 1e8, and with tight tolerances from 1e10."""
NEGLIGIBLE_COST = 1e-5
"""HiGHS may overlook a cost that is below this even when scaled."""
DUAL_NOISE = 1e-12
"""The share of the largest cost that rounding leaves in the reduced costs of a sound program."""
STRICT_TOLERANCE = 1e-9
POLL_SECONDS = 0.02
MIN_INTERRUPTED_TERMS = 5000
"""A smaller linear program ends sooner than asking at each pivot would be worth."""


class SolverResult(NamedTuple):
    """What HiGHS found, as far as it can be relied on.

    `bound` is inf if the model has no solution, and -inf if nothing is known.
    `proved` says that the search ended, and for an integer model also that it can be believed.
    """

    values: Values | None
    bound: float
    proved: bool
    duals: Values | None = None
    """Of the rows, if no variable is an integer."""


class Model:
    """A linear or integer program that is built up block by block. It minimises."""

    def __init__(self) -> None:
        self.size = 0
        self._height = 0
        self._columns: list[Values] = []
        self._rows: list[Values] = []
        self._entries: list[Values] = []

    def variables(
        self, costs: ArrayLike, lower: ArrayLike = 0, upper: ArrayLike = 1, integer: bool = False
    ) -> Indices:
        """One for each cost, numbered in the same shape."""
        self._columns.append(_table(costs, lower, upper, integer))
        first = self.size
        self.size += np.size(costs)
        return np.arange(first, self.size).reshape(np.shape(costs))

    def rows(
        self, lower: ArrayLike, upper: ArrayLike, *terms: tuple[ArrayLike, ArrayLike]
    ) -> Indices:
        """One for each pair of limits. A term has a variable and a factor for each row."""
        shape = np.broadcast_shapes(*map(np.shape, (lower, upper, *(term[0] for term in terms))))
        self._rows.append(_table(lower, upper, np.zeros(shape))[:2])
        first = self._height
        self._height += math.prod(shape)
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
    ) -> SolverResult:
        """See `Solver.solve`."""
        return Solver(self._program()).solve(stop, nodes, gap, seconds, start, found)

    def _program(self) -> LinearProgram:
        from scipy.sparse import csc_array

        costs, lower, upper, integer = np.hstack(self._columns)
        rows, variables, factors = np.hstack(self._entries)
        places = rows.astype(np.int32), variables.astype(np.int32)
        matrix = csc_array((factors, places), shape=(self._height, self.size))
        matrix.eliminate_zeros()
        row_lower, row_upper = np.hstack(self._rows)
        return LinearProgram(costs, lower, upper, matrix, row_lower, row_upper, integer > 0)


class Solver:
    """HiGHS, quiet and on one thread. All that goes in and out is in the program's own units."""

    def __init__(
        self, program: LinearProgram, strict: bool = False, equilibrate: bool = True
    ) -> None:
        """`strict` tightens the tolerances, which is slower and sometimes fails."""
        import highspy

        self._integer = bool(program.integer.any())
        if self._integer and not is_plain(program):
            program = narrowed(program)
        self._program = program
        self._leverage = leverage(program) if self._integer else 1.0
        self._scaling = scaling_for(program, equilibrate)
        self._scaled = scaled = self._scaling.applied(program)
        self._highs: Any = highspy.Highs()
        self._set(output_flag=False, threads=1, mip_abs_gap=0.0)
        self._set(small_matrix_value=1e-12, large_matrix_value=1e30, infinite_bound=1e30)
        if strict or self._leverage > STRICT_LEVERAGE:
            self._set(
                mip_feasibility_tolerance=STRICT_TOLERANCE,
                primal_feasibility_tolerance=STRICT_TOLERANCE,
                dual_feasibility_tolerance=STRICT_TOLERANCE,
            )
        matrix = scaled.matrix
        status = self._highs.passModel(
            *(len(scaled.costs), len(scaled.row_lower), matrix.nnz),
            *(1, 1, 0.0),  # By columns, minimising, with no constant.
            *(scaled.costs, scaled.lower, scaled.upper, scaled.row_lower, scaled.row_upper),
            *(matrix.indptr, matrix.indices, matrix.data, scaled.integer.astype(np.int32)),
        )
        self._loaded = status != highspy.HighsStatus.kError

    def _set(self, **options: float) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def set_bounds(self, lower: Values, upper: Values) -> None:
        """For `optimum`, which goes on from its last basis."""
        units = self._scaling.columns
        places = np.arange(len(units), dtype=np.int32)
        self._highs.changeColsBounds(len(units), places, lower / units, upper / units)

    def set_limits(self, row_lower: Values, row_upper: Values) -> None:
        """Of the rows, for `optimum`."""
        scales = self._scaling.rows
        places = np.arange(len(scales), dtype=np.int32)
        self._highs.changeRowsBounds(len(scales), places, row_lower * scales, row_upper * scales)

    def interrupt_when(self, over: Callable[[], bool]) -> None:
        """For `optimum`."""
        if self._scaled.matrix.nnz >= MIN_INTERRUPTED_TERMS:
            self._highs.cbSimplexInterrupt += lambda event: event.interrupt(over())

    def optimum(self) -> Values | None:
        """Of a linear program, for a heuristic: nothing is verified, and None proves nothing."""
        return self._values() if self._run() == "kOptimal" else None

    def duals(self) -> Values:
        """Of the rows, at the last optimum."""
        duals = np.array(self._highs.getSolution().row_dual)
        return np.asarray(duals * self._scaling.rows / self._scaling.objective)

    def solve(
        self,
        stop: Callable[[float], bool] | None = None,
        nodes: int | None = None,
        gap: float = 0,
        seconds: float = math.inf,
        start: tuple[Indices, ArrayLike] | None = None,
        found: Callable[[Values], None] | None = None,
        wanted: Callable[[], Values | None] | None = None,
    ) -> SolverResult:
        """`stop` is asked now and then, and is told the bound so far.

        `start` has some variables and their values in a known solution. `found` gets better ones,
        and `wanted` is asked for any that was found elsewhere.
        """
        highs = self._highs
        units = self._scaling.columns
        doubt = self._doubt() if self._integer else 0.0

        def bound_from(scaled_bound: float) -> float:
            # While the search goes on, an infinite one is no proof that there is no solution.
            known = math.isfinite(scaled_bound)
            return scaled_bound / self._scaling.objective - doubt if known else -math.inf

        def give(event: Any) -> None:
            if wanted and (values := wanted()) is not None:
                event.data_in.setSolution(values / units)

        self._set(mip_rel_gap=float(gap), time_limit=float(seconds))
        if nodes:
            self._set(mip_max_nodes=nodes)
        if stop:
            highs.cbMipInterrupt += lambda e: e.interrupt(
                stop(bound_from(e.data_out.mip_dual_bound))
            )
            highs.cbSimplexInterrupt += lambda e: e.interrupt(stop(-math.inf))
        if start and self._loaded:
            places = start[0]
            values = np.asarray(start[1], float)
            highs.setSolution(len(places), places.astype(np.int32), values / units[places])
        if found:
            highs.cbMipImprovingSolution += lambda e: found(e.data_out.mip_solution * units)
        if wanted:
            highs.cbMipUserSolution += give
        status = self._run()
        if status == "kInfeasible":
            proved = self._is_trusted() or self._has_farkas_proof()
            return SolverResult(None, math.inf if proved else -math.inf, proved)
        info = highs.getInfo()
        solution = self._values() if info.primal_solution_status == FEASIBLE else None
        if not self._integer and status == "kOptimal":
            duals = self.duals()
            return SolverResult(solution, self._dual_bound(duals), True, duals)
        if not self._integer or "Unbounded" in status or "Error" in status:
            return SolverResult(solution, -math.inf, False)
        return SolverResult(
            solution, bound_from(info.mip_dual_bound), status == "kOptimal" and not doubt
        )

    @property
    def ran_out_of_nodes(self) -> bool:
        return bool(self._highs.getModelStatus().name == "kSolutionLimit")

    def _run(self) -> str:
        """Returns the name of the status."""
        if not self._loaded:
            return "kModelError"
        self._highs.run()
        return str(self._highs.getModelStatus().name)

    def _values(self) -> Values:
        return np.asarray(self._highs.getSolution().col_value * self._scaling.columns)

    def _is_trusted(self) -> bool:
        scaled = self._scaled
        rows = abs(scaled.matrix).tocsr()
        firsts = rows.indptr[:-1][np.diff(rows.indptr) > 0]
        spreads = np.maximum.reduceat(rows.data, firsts) / np.minimum.reduceat(rows.data, firsts)
        limits = sizes(scaled.lower, scaled.upper, scaled.row_lower, scaled.row_upper)
        return (
            self._leverage <= MAX_LEVERAGE
            and within(rows.data, TRUSTED_FACTORS)
            and within(limits, TRUSTED_LIMITS)
            and bool((spreads <= MAX_ROW_SPREAD).all())
        )

    def _doubt(self) -> float:
        """By how much the bounds of branch and bound may be too high."""
        if not self._is_trusted():
            return math.inf
        program = self._program
        overlooked = (program.costs != 0) & (abs(self._scaled.costs) < NEGLIGIBLE_COST)
        return float(abs(program.costs[overlooked]) @ (program.upper - program.lower)[overlooked])

    def _dual_bound(self, duals: Values) -> float:
        bound = self._program.dual_bound(duals)
        costs = sizes(self._scaled.costs)
        if bound == -math.inf and len(costs) and self._is_trusted():
            noise = min(DUAL_NOISE * costs.max(), costs.min() / MAX_ROW_SPREAD)
            units = self._scaling.columns * self._scaling.objective
            return self._program.dual_bound(duals, noise / units)
        return bound

    def _has_farkas_proof(self) -> bool:
        """With no costs, a bound above 0 shows that there is no solution."""
        if self._integer:
            return False
        _, has_ray, ray = self._highs.getDualRay()
        bound = self._program.without_costs().dual_bound
        return bool(has_ray and bound(ray * self._scaling.rows) > 0)


def solve_or_abandon(
    solve: Callable[[], SolverResult], over: Callable[[], bool], grace_seconds: float
) -> SolverResult | None:
    """Solve in a thread of its own. None if that goes on for the grace after the run is over.

    HiGHS can be deaf for seconds, so it is then left to stop by itself.
    """
    pool = ThreadPoolExecutor(1, "planner-highs")
    solving = pool.submit(solve)
    pool.shutdown(wait=False)
    while not (wait([solving], POLL_SECONDS).done or over()):
        pass
    return solving.result() if wait([solving], grace_seconds).done else None


def has_improving_ray(program: LinearProgram, stop: Callable[[float], bool]) -> bool:
    """If so, and if the program has a solution at all, it is unbounded."""
    cone = program.recession_cone()
    units = scaling_for(cone).columns
    boxed = replace(cone, lower=cone.lower.clip(-units), upper=cone.upper.clip(max=units))
    ray = Solver(boxed, strict=True).solve(stop).values
    return ray is not None and program.is_improving_ray(ray)


def _table(*columns: ArrayLike) -> Values:
    return np.array([each.ravel() for each in np.broadcast_arrays(*columns)], float)
