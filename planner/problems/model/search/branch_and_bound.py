"""Branch and bound by HiGHS, which trades solutions with the heuristics.

A claim must hold for all that the check accepts, and the check lets a constraint be passed by its
tolerance. So HiGHS gets limits that are as wide, wherever that could change the answer.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from planner.arrays import Values
from planner.problems.common.highs import Solver, SolverResult, has_improving_ray, solve_or_abandon
from planner.problems.common.linear_program import LinearProgram
from planner.problems.model.arrays import ModelArrays
from planner.problems.model.search.problem import ModelSearch
from planner.problems.model.search.verified import verified_bound
from planner.search.core.score import NO_SCORE, TOLERANCE
from planner.search.parts.local_search import descend

MAX_NODES = 500
"""The limit under an iteration budget."""
MAX_VERIFIED_NODES = 5000
"""Some seconds of `verified_bound`. If they do not settle a model, the heuristic gets the rest."""
TOLERANCE_GAIN = 1e-6
"""A solution that leans on the check's tolerance can be this share below a sound bound."""
DESCENT_PATIENCE = 100
"""Of the descent from each solution that it finds."""
RELATIVE_GAP = 1e-9
"""A solution this near to the last bound is optimal, unless every objective is an integer."""
GRACE_SECONDS = 0.1
"""At the end of a run, HiGHS has this long to hand over what it has."""

Answer = TypeVar("Answer")


def _widened(arrays: ModelArrays, rows: NDArray[np.bool_]) -> LinearProgram:
    """With the limits of some rows moved out by the check's tolerance."""
    lower = arrays.row_lower - arrays.lower_tolerance * rows
    upper = arrays.row_upper + arrays.upper_tolerance * rows
    # A sum of integers is an integer, and HiGHS finds more structure in a row with such limits.
    fractional = arrays.matrix.copy()
    fractional.data = (fractional.data % 1 != 0) | ~arrays.is_integer[fractional.indices]
    integral = fractional.sum(axis=1) == 0
    return replace(
        arrays.program,
        row_lower=np.where(integral, np.ceil(lower), lower),
        row_upper=np.where(integral, np.floor(upper), upper),
    )


class BranchAndBound:
    """HiGHS runs in a thread of its own, and uses the search while the search's thread waits."""

    def __init__(self, search: ModelSearch, meanwhile: Callable[[], None]) -> None:
        """`meanwhile` is called often, and may run a heuristic for a moment."""
        self._search = search
        self._meanwhile = meanwhile
        self._formulation = search.problem.formulation
        self._arrays = arrays = self._formulation.arrays
        # In a row with a real, the optimum would only move to the edge of the tolerance.
        self._program = _widened(arrays, ~arrays.has_reals)
        has_cost = arrays.costs != 0
        self._is_integral = arrays.is_integer[has_cost].all() and not (arrays.costs % 1).any()
        self._shared_score = NO_SCORE
        """Of the best solution that HiGHS knows."""
        self._search_lock = threading.Lock()
        self._abandoned = False
        self._out_of_nodes = False

    def run(self) -> None:
        """If HiGHS ends without a proof that holds, it tries again with tighter tolerances."""
        search = self._search
        for strict in (False, True):
            outcome = self._solve(self._program, strict)
            if outcome.bound == math.inf:
                self._confirm_infeasible()
            elif outcome.bound == -math.inf:
                self._confirm_unbounded()
            elif outcome.proved and self._is_beaten(outcome.bound):
                self._confirm_optimal(outcome.bound)
            else:
                self._prove(outcome.bound)
            if search.over or self._out_of_nodes:
                return
        self._verify()

    def _verify(self) -> None:
        """The last resort, which takes no bound on trust."""
        search = self._search
        bound = self._verified_bound(self._program)
        if bound < math.inf:
            self._prove(bound)
        elif search.sibling_is_legal:
            search.prove(search.best_of_all[0].objective)
        elif self._verified_bound(self._most_lenient()) == math.inf and not search.sibling_is_legal:
            search.prove(math.inf)

    def _verified_bound(self, program: LinearProgram) -> float:
        search = self._search

        def is_beaten(bound: float) -> bool:
            self._meanwhile()
            return program is self._program and self._is_beaten(bound)

        nodes = MAX_VERIFIED_NODES if search.timed else MAX_NODES
        return verified_bound(program, nodes, is_beaten, self._improve, lambda: search.over)

    def _most_lenient(self) -> LinearProgram:
        """Its solutions are all those that the check accepts."""
        return _widened(self._arrays, np.ones(len(self._arrays.row_lower), bool)).without_costs()

    def _solve(self, program: LinearProgram, strict: bool = False) -> SolverResult:
        search = self._search
        gives_bounds = program is self._program
        self._shared_score = NO_SCORE
        start = self._new_incumbent()

        def pause(bound: float) -> bool:
            if gives_bounds and program.integer.any():
                self._prove(bound)
                self._meanwhile()
            return search.over

        def solve() -> SolverResult:
            solver = Solver(program, strict)
            outcome = solver.solve(
                stop=lambda bound: self._with_search(lambda: pause(bound), True),
                nodes=None if search.timed else MAX_NODES,
                seconds=max(0.01, search.seconds_left),
                start=None if start is None else (np.arange(len(start)), start),
                found=lambda x: self._with_search(lambda: self._improve(x), None),
                wanted=lambda: self._with_search(self._new_incumbent, None),
            )
            self._out_of_nodes = solver.ran_out_of_nodes
            return outcome

        outcome = self._waited_for(solve)
        if outcome.values is not None:
            search.begin(self._formulation.solution_of(outcome.values))
        return outcome

    def _waited_for(self, solve: Callable[[], SolverResult]) -> SolverResult:
        """Once HiGHS is abandoned, its callbacks must leave the search alone."""
        result = solve_or_abandon(solve, lambda: self._search.over, GRACE_SECONDS)
        if result is not None:
            return result
        with self._search_lock:
            self._abandoned = True
        return SolverResult(None, -math.inf, False)

    def _with_search(self, use: Callable[[], Answer], if_abandoned: Answer) -> Answer:
        with self._search_lock:
            return if_abandoned if self._abandoned else use()

    def _allowed_gap(self, bound: float) -> float:
        gap = 0.5 if self._is_integral else TOLERANCE + RELATIVE_GAP * abs(bound)
        return gap + 4 * math.ulp(abs(bound) + abs(self._arrays.offset))

    def _is_beaten(self, bound: float) -> bool:
        """Whether the best solution is as good as any that has this bound."""
        score = self._search.best_of_all[0]
        gap = score.objective - self._arrays.offset - bound
        return score.legal and math.isfinite(bound) and gap <= self._allowed_gap(bound)

    def _confirm_optimal(self, bound: float) -> None:
        """Unless a known solution is below the bound, which shows that HiGHS has erred."""
        objective = self._search.best_of_all[0].objective
        leeway = self._allowed_gap(bound) + TOLERANCE_GAIN * (1 + abs(bound))
        if objective - self._arrays.offset >= bound - leeway:
            self._search.prove(objective)

    def _confirm_infeasible(self) -> None:
        """There must be no solution within the tolerances either."""
        if self._search.sibling_is_legal:
            return
        if self._arrays.has_reals.any() and self._solve(self._most_lenient()).bound < math.inf:
            return
        if not self._search.sibling_is_legal:
            self._search.prove(math.inf)

    def _confirm_unbounded(self) -> None:
        """A model with a solution is unbounded if its relaxation is (Meyer, 1974)."""
        search = self._search
        if search.over or not has_improving_ray(self._program, lambda _: search.over):
            return
        if (
            not search.sibling_is_legal
            and self._solve(self._program.without_costs()).bound == math.inf
        ):
            self._confirm_infeasible()
        if search.sibling_is_legal:
            search.prove(-math.inf)

    def _prove(self, bound: float) -> None:
        """A bound that a known solution refutes is dropped."""
        if math.isfinite(bound):
            bound += self._arrays.offset - RELATIVE_GAP * abs(bound)
            score = self._search.best_of_all[0]
            if not score.legal or bound <= score.objective + TOLERANCE:
                self._search.prove(bound)

    def _improve(self, x: Values) -> None:
        """Take a solution from HiGHS, and descend from it if it is a new best."""
        search = self._search
        search.begin(self._formulation.solution_of(x))
        is_best = search.current.legal and not search.best.beats(search.current)
        if is_best and search.best != self._shared_score:
            self._shared_score = search.best
            descend(search, DESCENT_PATIENCE)

    def _new_incumbent(self) -> Values | None:
        """The best solution, unless HiGHS has it already."""
        score, solution = self._search.leader
        if not (score.legal and score.beats(self._shared_score)):
            return None
        self._shared_score = score
        return self._formulation.values_in(solution)
