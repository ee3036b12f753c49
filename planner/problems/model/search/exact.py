"""Branch and bound by HiGHS, which trades solutions with the heuristics."""

import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from planner.problems import highs
from planner.problems.model.search.problem import ModelProblem
from planner.search.methods.climbing import descend
from planner.search.walk import NO_SCORE, Walk

NODES = 500
"""The limit under an iteration budget."""
PATIENCE = 100
"""Of the descent from each solution that it finds."""


class BranchAndBound:
    def __init__(self, walk: Walk, meanwhile: Callable[[], None]) -> None:
        """`meanwhile` is called often, and may run a heuristic for a moment."""
        self._walk, self._meanwhile, self._given = walk, meanwhile, NO_SCORE
        self._problem = cast(ModelProblem, walk.problem)

    def run(self) -> None:
        walk, arrays = self._walk, self._problem.arrays
        solver = self._solver(arrays.costs)
        if walk.leader[0].legal:
            x, self._given = self._problem.values(walk.leader[1]), walk.leader[0]
            solver.setSolution(len(x), np.arange(len(x), dtype=np.int32), x)
        solver.cbMipImprovingSolution += self._take
        solver.cbMipUserSolution += self._give
        solver.run()
        status, info = solver.getModelStatus().name, solver.getInfo()
        self._take_last(solver)
        if status == "kOptimal":
            optimum, (score, _) = info.objective_function_value + arrays.offset, walk.best_of_all
            same = score.legal and abs(score.objective - optimum) <= 1e-6 * max(1, abs(optimum))
            walk.prove(score.objective) if same else self._prove(optimum - arrays.offset)
        elif status in ("kUnbounded", "kUnboundedOrInfeasible", "kInfeasible"):
            self._settle_endless(status)
        elif arrays.whole.any():
            self._prove(info.mip_dual_bound)

    def _solver(self, costs: highs.Values, whole: bool = True) -> Any:
        walk, arrays = self._walk, self._problem.arrays
        limits = arrays.matrix, arrays.least, arrays.most
        solver = highs.loaded(costs, arrays.lower, arrays.upper, *limits, arrays.whole & whole)
        solver.setOptionValue("mip_rel_gap", 0.0)
        solver.setOptionValue("time_limit", max(0.01, walk.seconds_left))
        if not walk.timed:
            solver.setOptionValue("mip_max_nodes", NODES)
        solver.cbMipInterrupt += lambda event: self._pause(event, costs is arrays.costs)
        solver.cbSimplexInterrupt += lambda event: event.interrupt(walk.over)
        return solver

    def _settle_endless(self, status: str) -> None:
        """A model with a solution is unbounded if its relaxation is."""
        walk, costs = self._walk, self._problem.arrays.costs
        if status != "kInfeasible" and not walk.sibling_is_legal:
            (solver := self._solver(0 * costs)).run()
            status = solver.getModelStatus().name
            self._take_last(solver)
        if walk.sibling_is_legal:
            (solver := self._solver(costs, whole=False)).run()
            if solver.getModelStatus().name in ("kUnbounded", "kUnboundedOrInfeasible"):
                walk.prove(-math.inf)
        elif status == "kInfeasible":
            walk.prove(math.inf)

    def _prove(self, bound: float) -> None:
        if abs(bound) < 1e19:
            score, bound = self._walk.best_of_all[0], bound + self._problem.arrays.offset
            bound -= 1e-9 * abs(bound)
            self._walk.prove(min(bound, score.objective) if score.legal else bound)

    def _pause(self, event: Any, bounding: bool) -> None:
        if bounding:
            self._prove(event.data_out.mip_dual_bound)
            self._meanwhile()
        event.interrupt(self._walk.over)

    def _take_last(self, solver: Any) -> None:
        if solver.getInfo().primal_solution_status == highs.FEASIBLE:
            self._walk.begin(self._problem.solution_of(np.array(solver.getSolution().col_value)))

    def _take(self, event: Any) -> None:
        walk = self._walk
        walk.begin(self._problem.solution_of(np.array(event.data_out.mip_solution)))
        if walk.current.legal and not walk.best.beats(walk.current) and walk.best != self._given:
            self._given = walk.best
            descend(walk, PATIENCE)

    def _give(self, event: Any) -> None:
        score, solution = self._walk.leader
        if score.legal and score.beats(self._given):
            self._given = score
            event.data_in.setSolution(self._problem.values(solution))
