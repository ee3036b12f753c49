"""A model as the engine searches it."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from planner.files.effort import heed
from planner.problems.model.arrays import arrays_of
from planner.problems.model.check import values_of
from planner.problems.model.model import Model, Plan, Value
from planner.problems.model.search import construction
from planner.problems.model.search.encoding import IntegerEncoding
from planner.problems.model.search.formulation import NELDER_MEAD, NO_REALS, Formulation
from planner.problems.model.search.nelder_mead import POLL, nelder_mead
from planner.problems.model.search.point import Point, evaluate_anew
from planner.problems.model.search.relaxation import Relaxation
from planner.problems.model.search.second_stage import LinearSecondStage
from planner.problems.model.search.state import MOVE_NAMES, OPEN, SOLVE_SECOND_STAGE, ModelState
from planner.problems.model.search.structure import BinaryProgram, binary_program
from planner.search.compiled import Flags, Floats, Ints
from planner.search.compiled.containers import empty_bag
from planner.search.compiled.entries import PythonCall
from planner.search.core.deadline import current_deadline
from planner.search.core.problem import Problem
from planner.search.core.search import Search

MIN_SAMPLE = 20
MAX_SAMPLE = 500
SECOND_STAGE_SAMPLE = 10
"""Moves in a step of tabu search. One that runs a second stage costs as much as thousands."""
PENALTY_FACTOR = 1.5
NELDER_MEAD_PENALTY_FACTOR = 30
"""A typical step's violation weighs so many times its gain, at first.

Nelder-Mead needs more, as it would follow any slope that leads out of the feasible region.
"""
MAX_PROBED = 200
"""Variables that are stepped to find the typical changes of nonlinear rows."""
_CONSTRUCTIONS = {
    "random": construction.RANDOM,
    "static": construction.STATIC,
    "dynamic": construction.DYNAMIC,
}


class ModelProblem(Problem[Value]):
    """Its decisions are the free integers. To make one can take a solve of the relaxation."""

    move_names: tuple[str, ...] = MOVE_NAMES

    def __init__(self, data: Model) -> None:
        self.data = data
        self.formulation = formulation = Formulation(arrays_of(data))
        self.size = len(formulation.rows.integers)
        self.bound: float | None = None
        if formulation.second_stage == NO_REALS:
            self.sample_size = min(MAX_SAMPLE, MIN_SAMPLE + self.size)
        else:
            self.sample_size = SECOND_STAGE_SAMPLE
        usual = construction.NEAR_ZERO if formulation.is_large else construction.STATIC
        self._construction = _CONSTRUCTIONS.get(data.settings.construction, usual)
        bi_triangular = data.settings.draw == "bi-triangular"
        self.sampler = construction.sampler_around(self._centre(), formulation.rows, bi_triangular)
        changes = self._typical_changes()
        objective_change = changes[formulation.rows.objective_row]
        self.typical_delta = float(objective_change) / 2
        by_nelder_mead = formulation.second_stage == NELDER_MEAD
        factor = NELDER_MEAD_PENALTY_FACTOR if by_nelder_mead else PENALTY_FACTOR
        self._weights = factor * objective_change / changes

    def _centre(self) -> Floats:
        formulation = self.formulation
        guess = construction.first_guess(formulation)
        # Without integers, a linear second stage is the relaxation itself.
        is_useful = self.size or formulation.second_stage == NELDER_MEAD
        if self._construction < construction.STATIC or not is_useful:
            return guess
        relaxation = Relaxation(formulation, current_deadline().has_passed)
        relaxed = relaxation.solve(formulation.arrays.lower, formulation.arrays.upper, guess)
        heed()
        if relaxed is None:
            return guess
        return relaxed.round(9).clip(formulation.rows.lower, formulation.rows.upper)

    def _typical_changes(self) -> Floats:
        """By row: its mean change when one of its variables takes a step. Above 0."""
        changes = self.formulation.mean_factors
        if not self.formulation.is_linear and (probed := self._probed_changes()):
            changes = np.sum(probed, axis=0) / np.count_nonzero(probed, axis=0).clip(1)
        return np.where(changes > 1e-12, changes, 1)

    def _probed_changes(self) -> list[Floats]:
        """For a step from the centre by each variable: 1, or a hundredth of a real's range."""
        rows = self.formulation.rows
        sampler = self.sampler
        steps = np.where(self.formulation.arrays.is_integer, 1, (sampler.high - sampler.low) / 100)
        steps[sampler.centre + steps > rows.upper] *= -1
        point = self.formulation.new_point(sampler.centre)
        evaluate_anew(point)
        at_centre = point.row_value.copy()
        changes = []
        for variable in np.flatnonzero(rows.lower < rows.upper)[:MAX_PROBED]:
            point.x[:] = sampler.centre
            point.x[variable] += steps[variable]
            evaluate_anew(point)
            with np.errstate(invalid="ignore"):  # A row may be infinite at both points.
                changes.append(np.nan_to_num(abs(point.row_value - at_centre), posinf=0))
        return changes

    @cached_property
    def encoding(self) -> IntegerEncoding:
        is_random = self._construction == construction.RANDOM
        blank = self.encode(())
        return IntegerEncoding(self.formulation, self.sampler, blank, is_random, self.typical_delta)

    @cached_property
    def binary(self) -> BinaryProgram | None:
        return binary_program(self.formulation)

    def new_state(self) -> ModelState:
        formulation = self.formulation
        settings = self.data.settings
        point = formulation.new_point(self.sampler.centre)
        point.weight[:] = self._weights
        is_open = np.zeros(len(point.x), np.uint8)
        halted = np.zeros(1, np.uint8)
        python = self._python_call(point, is_open, halted)
        reals = np.zeros(len(formulation.rows.reals))
        state = ModelState(
            rows=formulation.rows,
            point=point,
            nelder_mead=nelder_mead(
                point, self._simplex_edges(), formulation.evaluation_work, python.address, halted
            ),
            sampler=self.sampler,
            violated=empty_bag(len(point.row_violation)),
            base_weight=self._weights,
            is_open=is_open,
            reals=reals,
            real_bits=reals.view(np.int32),
            changed=np.zeros(settings.changes, np.int32),
            steps=np.zeros(settings.changes),
            python=python.address,
            second_stage=formulation.second_stage,
            construction=self._construction,
            max_step=settings.step,
            narrowed=settings.narrowed,
            hunting=settings.hunt,
        )
        vars(state)["python_call"] = python  # It must live as long as its address is known.
        return state

    def _simplex_edges(self) -> Floats:
        """A tenth of each real's range, but no more than about its own size."""
        if self.formulation.second_stage != NELDER_MEAD:
            return np.zeros(0)
        sampler = self.sampler
        edges = np.minimum((sampler.high - sampler.low) / 10, 1 + abs(sampler.centre))
        return np.asarray(edges[self.formulation.rows.reals])

    def _python_call(self, point: Point, is_open: Flags, halted: Flags) -> PythonCall:
        """Does what a state cannot in compiled code. Each solver is made when first needed."""
        is_over = current_deadline().has_passed
        second_stage = cache(lambda: LinearSecondStage(self.formulation, point, is_over))
        relaxation = cache(lambda: Relaxation(self.formulation, is_over))

        def answer(request: int) -> None:
            if request == SOLVE_SECOND_STAGE:
                second_stage().solve()
            elif request == POLL:
                halted[0] = is_over()
            else:
                construction.dive(relaxation(), self.sampler, point.x, is_open, seed=request)

        return PythonCall(answer)

    def encode(self, plan: Sequence[Value]) -> Ints:
        if plan:
            return self.formulation.solution_of(np.array(list(values_of(self.data, plan).values())))
        solution = self.formulation.solution_of(self.sampler.centre)
        solution[: self.size] = OPEN
        return solution

    def decode(self, solution: Ints) -> Plan:
        values = self.formulation.values_in(solution) + 0.0  # With no negative zero.
        return tuple(map(Value, self.formulation.arrays.index, values.tolist()))


ModelSearch = Search[ModelProblem, ModelState]
