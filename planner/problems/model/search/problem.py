"""A model as the engine searches it, and values as solutions and back."""

import math
from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from planner.files.effort import heed
from planner.problems.common.highs import Values
from planner.problems.model.arrays import arrays_of
from planner.problems.model.check import WIDEST, values_of
from planner.problems.model.model import Model, Plan, Value
from planner.problems.model.search import state as states
from planner.problems.model.search.continuous import Relaxation, SecondStage, measure
from planner.problems.model.search.encoding import Settings
from planner.problems.model.search.machine import Program
from planner.problems.model.search.point import Point, Rows
from planner.problems.model.search.simplex import POLL, POLL_WORK, Simplex
from planner.problems.model.search.state import OPEN, ModelState
from planner.problems.model.search.structure import Binary, binary_part
from planner.search.compiled import Ints
from planner.search.compiled.containers import Lists, empty_bag
from planner.search.compiled.entries import PythonCall
from planner.search.core.deadline import current_deadline
from planner.search.core.problem import Problem

LARGE = 50_000
"""Terms above which the first solution does not wait for the relaxation."""
WINDOW = 100
"""A variable with no bound is drawn within this of its first value."""
WIDEST_LINEAR = 1e100
WIDEST_CURVED = 1e15
"""Reals are kept within these, so that their terms stay finite."""
LINEAR_SLACK = 0.99
CURVED_SLACK = 0.1
"""Shares of the check's tolerance that the search allows. Nelder-Mead would use it all."""
_CONSTRUCTIONS = {"random": states.RANDOM, "static": states.STATIC, "dynamic": states.DYNAMIC}


class ModelProblem(Problem[Value]):
    move_names: tuple[str, ...] = states.MOVE_NAMES

    def __init__(self, data: Model) -> None:
        self.data = data
        self.arrays = arrays_of(data).as_scored()
        arrays = self.arrays
        model = self.arrays.model
        settings = data.settings
        sums = [*(relation.body for relation in model.relations), model.objective]
        free_real = ~arrays.whole & (arrays.lower < arrays.upper)
        in_curves = (name for each in sums for name in each.names[len(each.linear) :])
        curved = any(free_real[arrays.index[name]] for name in in_curves)
        self.stage = (
            states.SIMPLEX if curved else states.LINEAR if free_real.any() else states.NO_STAGE
        )
        self.rows = self._rows(free_real)
        self._program = Program(sums, arrays.index)
        self.size = len(self.rows.decisions)
        self.triangular = settings.draw == "bi-triangular"
        self.sample_size = min(500, 20 + self.size) if self.stage == states.NO_STAGE else 10
        self.bound: float | None = None
        self.large = arrays.matrix.nnz > LARGE
        self.evaluation_work = arrays.matrix.nnz + len(arrays.costs) + self._program.length
        """About the operations that it takes to score a point anew."""
        usual = states.NEAR_ZERO if self.large else states.STATIC
        self._construction = _CONSTRUCTIONS.get(settings.construction, usual)
        lower = self.rows.lower
        upper = self.rows.upper
        self.relaxed = np.clip(0, lower, upper)
        self._weights = np.ones(len(sums))
        if not model.is_linear:  # Curves are often flat or undefined at 0.
            self.relaxed = np.where(
                upper - lower < 1e6, (lower + upper) / 2, np.clip(1, lower, upper)
            )
        # Without integers, a linear model's second stage is its relaxation.
        if self._construction >= states.STATIC and (self.size or self.stage == states.SIMPLEX):
            found = Relaxation(self, current_deadline().has_passed).solve(
                arrays.lower, arrays.upper, self.relaxed
            )
            heed()
            self.relaxed = self.relaxed if found is None else found.round(9).clip(lower, upper)
        endless = upper - lower >= WIDEST
        self.low = np.where(endless, np.maximum(lower, self.relaxed.round() - WINDOW), lower)
        self.high = np.where(endless, np.minimum(upper, self.relaxed.round() + WINDOW), upper)
        self.typical_delta, self._weights = self._scales()

    def _rows(self, free_real: Values) -> Rows:
        from scipy.sparse import csr_array, vstack

        arrays = self.arrays
        matrix = vstack([arrays.matrix, csr_array(arrays.costs[None])], format="csr")
        widest = np.where(
            arrays.whole, WIDEST, WIDEST_LINEAR if self.stage == states.LINEAR else WIDEST_CURVED
        )
        lower = arrays.lower.clip(-widest, widest)
        upper = np.maximum(lower, arrays.upper.clip(-widest, widest))
        deciding = arrays.whole & (lower < upper)
        down = matrix.tocsc()
        across = csr_array(matrix * deciding)
        across.eliminate_zeros()
        share = CURVED_SLACK if self.stage == states.SIMPLEX else LINEAR_SLACK
        return Rows(
            of_variable=Lists(first=down.indptr, items=down.indices),
            factors_down=down.data,
            of_row=Lists(first=across.indptr, items=across.indices),
            factors_across=across.data,
            least=np.append(arrays.least, -math.inf),
            most=np.append(arrays.most, math.inf),
            lower=lower,
            upper=upper,
            decisions=np.flatnonzero(deciding).astype(np.int32),
            reals=np.flatnonzero(free_real).astype(np.int32),
            slack_below=np.append(arrays.slack_below * share, 0),
            slack_above=np.append(arrays.slack_above * share, 0),
            offset=arrays.offset,
            sign=arrays.sign * arrays.model.objective_scale,
        )

    def _scales(self) -> tuple[float, Values]:
        """The objective's typical change for a step, and for each row a price that outweighs it."""
        rows = self.rows
        height = len(self.rows.least)
        places = rows.of_variable.items
        typical = np.bincount(places, abs(rows.factors_down), height)
        typical = typical / np.bincount(places, minlength=height).clip(1)
        if not self.arrays.model.is_linear:
            point = self.new_point()
            changes = []
            measure(point)
            here = point.value.copy()
            for variable in np.flatnonzero(rows.lower < rows.upper)[:200]:
                step = 1 if self.arrays.whole[variable] else (self.high - self.low)[variable] / 100
                point.x[:] = self.relaxed
                point.x[variable] += (
                    step if point.x[variable] + step <= rows.upper[variable] else -step
                )
                measure(point)
                with np.errstate(invalid="ignore"):  # A row may be infinite at both points.
                    changes.append(np.nan_to_num(abs(point.value - here), posinf=0))
            typical = (
                np.sum(changes, axis=0) / np.count_nonzero(changes, axis=0).clip(1)
                if changes
                else typical
            )
        typical = np.where(typical > 1e-12, typical, 1)
        firmness = 30 if self.stage == states.SIMPLEX else 1.5
        return float(typical[-1]) / 2, firmness * typical[-1] / typical

    @cached_property
    def encoding(self) -> Settings:
        return Settings(self)

    @cached_property
    def binary(self) -> Binary | None:
        return binary_part(self)

    def new_point(self) -> Point:
        height = len(self.rows.least)
        return Point(
            rows=self.rows,
            machine=self._program.machine(),
            x=self.relaxed.copy(),
            activity=np.zeros(height),
            value=np.zeros(height),
            over=np.zeros(height),
            weight=self._weights.copy(),
            plain=self.stage == states.NO_STAGE and self.arrays.model.is_linear,
        )

    def new_state(self) -> ModelState:
        point = self.new_point()
        settings = self.data.settings
        reals = self.rows.reals
        is_open = np.zeros(len(point.x), np.uint8)
        values = np.zeros(len(reals))
        over = current_deadline().has_passed
        halted = np.zeros(1, np.uint8)
        stage = cache(lambda: SecondStage(self, point, over))
        relaxation = cache(lambda: Relaxation(self, over))

        def answer(asked: int) -> None:
            if asked == states.SECOND_STAGE:
                stage().solve()
            elif asked == POLL:
                halted[0] = over()
            else:
                relaxation().dive(point.x, is_open, asked)

        curved = reals[: len(reals) * (self.stage == states.SIMPLEX)]
        python = PythonCall(answer)
        simplex = Simplex(
            point=point,
            python=python.address,
            halted=halted,
            poll_every=1 + POLL_WORK // (1 + self.evaluation_work + len(curved) ** 2),
            corners=np.zeros((len(curved) + 5, len(curved))),
            heights=np.zeros(len(curved) + 5),
            reach=np.minimum((self.high - self.low)[curved] / 10, 1 + abs(self.relaxed[curved])),
        )
        state = ModelState(
            rows=self.rows,
            point=point,
            simplex=simplex,
            broken=empty_bag(len(point.over)),
            usual_weight=self._weights,
            relaxed=self.relaxed,
            low=self.low,
            high=self.high,
            is_open=is_open,
            reals=values,
            real_bits=values.view(np.int32),
            changed=np.zeros(settings.changes, np.int32),
            steps=np.zeros(settings.changes),
            python=python.address,
            stage=self.stage,
            construction=self._construction,
            triangular=self.triangular,
            most_changes=settings.changes,
            most_step=settings.step,
            narrowed=settings.narrowed,
            hunting=settings.hunt,
        )
        vars(state)["python_call"] = python  # It must live as long as its address is known.
        return state

    def solution_of(self, x: Values) -> Ints:
        """The nearest within the bounds."""
        x = x.clip(self.rows.lower, self.rows.upper)
        return np.append(
            x[self.rows.decisions].round().astype(np.int32), x[self.rows.reals].view(np.int32)
        )

    def values(self, solution: Ints) -> Values:
        x = self.rows.lower.copy()
        x[self.rows.decisions] = solution[: self.size]
        x[self.rows.reals] = solution[self.size :].copy().view(np.float64)
        return x

    def encode(self, plan: Sequence[Value]) -> Ints:
        if plan:
            return self.solution_of(np.array(list(values_of(self.data, plan).values())))
        solution = self.solution_of(self.relaxed)
        solution[: self.size] = OPEN
        return solution

    def decode(self, solution: Ints) -> Plan:
        return tuple(map(Value, self.arrays.index, (self.values(solution) + 0.0).tolist()))
