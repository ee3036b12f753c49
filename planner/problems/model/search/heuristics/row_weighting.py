"""Local search with row weighting, for integer linear programs (after Lin, Zou and Cai, 2024).

The objective is one more row, which must beat the best solution. Each step makes the best of a
sample of tight moves, and at a local optimum the violated rows' weights rise.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Integer
from planner.files.tables import column
from planner.problems.model.search.point import Rows
from planner.problems.model.search.problem import ModelSearch
from planner.search.compiled import Floats, Struct, inline, kernel
from planner.search.compiled.containers import Bag, empty_bag
from planner.search.compiled.rng import Rng
from planner.search.parts.tabu_memory import TabuMemory, empty_tabu_memory

SAMPLED_ROWS = 3
SAMPLED_VARIABLES = 25
"""Of the violated rows, and of each one's variables. More make better steps, and slower ones."""
MIN_TENURE = 2
TENURE_SPREAD = 8
"""A variable may not turn back for a few steps. The weights do most against cycling."""
OBJECTIVE_WEIGHT_RISE = 0.25
"""While other rows are violated too. Theirs is 1, so that feasibility comes first."""
TIE_NOISE = 1e-6
MOVES_PER_STEP = 10
"""What a step counts for in an iteration budget."""


@dataclass(frozen=True)
class RowWeightingParameters:
    """Weights only rise, so a long run forgets nothing unless it restarts."""

    restart_steps: int = column(
        "Restart steps",
        Integer(1),
        "Integer linear models: steps of row weighting before it may restart.",
        default=100_000,
    )


class WeightedRows(Struct):
    """`activity` and `violated` always agree with `x`, and with `cutoff` for the objective."""

    rows: Rows
    x: Floats
    activity: Floats
    weight: Floats
    unit: Floats
    """A row's typical factor."""
    violated: Bag
    memory: TabuMemory
    """An attribute is a variable with a direction."""
    best: Floats
    min_gain: float
    cutoff: float
    """The most that the objective's row may be, which is `min_gain` below the best solution's."""
    chosen_variable: int = -1
    chosen_step: float = 0.0
    chosen_gain: float = 0.0

    @inline
    def violation(self, row: int, value: float) -> float:
        if row == self.rows.objective_row:
            return max(0.0, value - self.cutoff)
        return self.rows.violation(row, value)

    @inline
    def _penalty(self, row: int, value: float) -> float:
        """It is concave and begins with a jump, so that meeting a row counts for the most."""
        violation = self.violation(row, value) / self.unit[row]
        return 0.5 + math.sqrt(violation) if violation > 0 else 0.0

    @inline
    def _attribute(self, variable: int, step: float) -> int:
        return 2 * variable + (step > 0)

    def _gain(self, variable: int, step: float) -> float:
        rows = self.rows
        total = 0.0
        for k in rows.rows_of.span(variable):
            row = rows.rows_of.items[k]
            before = self.activity[row]
            after = before + step * rows.column_factors[k]
            total += self.weight[row] * (self._penalty(row, before) - self._penalty(row, after))
        return total

    def _tight_step(self, row: int, k: int) -> float:
        """The step of the k-th term's variable that just meets its row, within the bounds."""
        rows = self.rows
        value = self.activity[row]
        factor = rows.row_factors[k]
        size = max(1.0, math.ceil(self.violation(row, value) / abs(factor) - 1e-9))
        step = size if (value < rows.row_lower[row]) == (factor > 0) else -size
        variable = rows.integers_of.items[k]
        return rows.clipped_step(variable, self.x[variable], step)

    @inline
    def keep_as_best(self) -> None:
        for variable in range(len(self.x)):
            self.best[variable] = self.x[variable]
        self.cutoff = self.activity[self.rows.objective_row] - self.min_gain
        self.violated.put(self.rows.objective_row, True)

    @inline
    def choose_move(self, rng: Rng) -> None:
        integers_of = self.rows.integers_of
        self.chosen_variable = -1
        self.chosen_gain = -math.inf
        for _ in range(min(SAMPLED_ROWS, self.violated.size)):
            row = self.violated.pick(rng)
            size = integers_of.size(row)
            for turn in range(min(size, SAMPLED_VARIABLES)):
                place = turn if size <= SAMPLED_VARIABLES else rng.below(size)
                self._consider(row, integers_of.first[row] + place, rng)

    @inline
    def _consider(self, row: int, k: int, rng: Rng) -> None:
        variable = self.rows.integers_of.items[k]
        step = self._tight_step(row, k)
        if step and not self.memory.is_tabu(self._attribute(variable, step)):
            gain = self._gain(variable, step) + rng.unit() * TIE_NOISE
            if gain > self.chosen_gain:
                self.chosen_variable = variable
                self.chosen_step = step
                self.chosen_gain = gain

    @inline
    def raise_weights(self) -> None:
        for k in range(self.violated.size):
            row = self.violated.items[k]
            is_secondary = row == self.rows.objective_row and self.violated.size > 1
            self.weight[row] += OBJECTIVE_WEIGHT_RISE if is_secondary else 1

    def make_move(self, rng: Rng) -> None:
        rows = self.rows
        variable = self.chosen_variable
        step = self.chosen_step
        self.x[variable] += step
        for k in rows.rows_of.span(variable):
            row = rows.rows_of.items[k]
            self.activity[row] += step * rows.column_factors[k]
            self.violated.put(row, self.violation(row, self.activity[row]) > 0)
        tenure = MIN_TENURE + rng.below(TENURE_SPREAD)
        self.memory.forbid(self._attribute(variable, -step), tenure)


@kernel
def _find_violated(weighted: WeightedRows) -> None:
    for row in range(len(weighted.activity)):
        weighted.violated.put(row, weighted.violation(row, weighted.activity[row]) > 0)


@kernel
def _iterate(weighted: WeightedRows, rng: Rng, steps: int) -> None:
    for _ in range(steps):
        weighted.memory.next_step()
        if not weighted.violated.size:
            weighted.keep_as_best()
        weighted.choose_move(rng)
        if weighted.chosen_gain <= TIE_NOISE:
            weighted.raise_weights()
        if weighted.chosen_variable >= 0:
            weighted.make_move(rng)


class RowWeighting:
    """It restarts from the best solution or from a new construction, each half of the time."""

    def __init__(self, search: ModelSearch, parameters: RowWeightingParameters) -> None:
        self._search = search
        self._parameters = parameters
        self._weighted = self._at_current_solution()

    def advance(self, moves: int) -> None:
        search = self._search
        formulation = search.problem.formulation
        weighted = self._weighted
        cutoff = weighted.cutoff
        _iterate(weighted, search.rng, 1 + moves // MOVES_PER_STEP)
        if weighted.cutoff < cutoff:
            search.begin(formulation.solution_of(weighted.best))
        elif weighted.memory.step > self._parameters.restart_steps:
            search.begin(formulation.solution_of(weighted.x))  # It may be the least violated yet.
            _, best = search.leader
            search.begin(best if search.draws.random() < 0.5 else search.problem.encode(()))
            self._weighted = self._at_current_solution()

    def _at_current_solution(self) -> WeightedRows:
        formulation = self._search.problem.formulation
        rows = formulation.rows
        costs = formulation.arrays.costs
        best = self._search.best
        x = formulation.values_in(self._search.solution())
        objective = float(costs @ x)
        activity = np.append(formulation.arrays.matrix @ x, objective)
        min_gain = 1e-6 * (1 + abs(objective)) if (costs % 1).any() else 0.5
        weighted = WeightedRows(
            rows=rows,
            x=x,
            activity=activity,
            weight=np.ones(len(activity)),
            unit=np.where(formulation.mean_factors > 0, formulation.mean_factors, 1),
            violated=empty_bag(len(activity)),
            memory=empty_tabu_memory(2 * len(x)),
            best=x.copy(),
            min_gain=min_gain,
            cutoff=best.objective - rows.offset - min_gain if best.legal else math.inf,
        )
        _find_violated(weighted)
        return weighted
