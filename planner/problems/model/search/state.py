"""A model under search (Pedroso, 2001): moves set the integers, and a second stage the reals."""

import math

from planner.problems.model.search.construction import DYNAMIC, RANDOM, Sampler
from planner.problems.model.search.formulation import LINEAR_PROGRAM, NELDER_MEAD
from planner.problems.model.search.nelder_mead import NelderMead
from planner.problems.model.search.point import Point, Rows
from planner.search.compiled import Flags, Floats, Ints, inline
from planner.search.compiled.containers import Bag, Table
from planner.search.compiled.entries import call_python
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

MOVE_NAMES = ("one variable", "two variables", "more variables", "hunt", "reals")
ONE_VARIABLE, TWO_VARIABLES, MORE_VARIABLES, HUNT, REALS = range(5)
OPEN = -(1 << 31)
"""In a solution, for an integer that is yet to be set."""
VALUE_BITS = 32
"""A component is a variable's number above so many bits, and in them its value less `OPEN`."""
SOLVE_SECOND_STAGE = -1
"""Asks Python for the reals. A number from 0 up is the seed for a dynamic construction."""
UNNARROWED_ONE_IN = 8
"""So many of the moves begin anywhere, as the narrowed neighbourhood can miss a way out."""
REALS_ONE_IN = 10
"""So many of the moves draw a real anew, as Nelder-Mead finds only local optima."""
VARIABLE_DRAWS = 8
ROW_DRAWS = 6
"""The tries to find a row's variable that can move, and a variable's row that is violated."""
WEIGHT_RISE = 1.5
WEIGHT_DECAY = 0.9
MAX_WEIGHT_FACTOR = 1e9
"""A violated row's weight rises faster than a met one's falls, so the search is mostly feasible."""


class ModelState(State):
    """The point is that of the move being tried. Its energy weights each row's violation."""

    rows: Rows
    point: Point
    nelder_mead: NelderMead
    sampler: Sampler
    violated: Bag
    """The rows that the committed solution violates."""
    base_weight: Floats
    is_open: Flags
    reals: Floats
    """The committed values."""
    real_bits: Ints
    """The same memory as `reals`."""
    changed: Ints
    steps: Floats
    """The move's variables, and by how much it changes each. Their length is the most it may."""
    python: int
    second_stage: int
    construction: int
    max_step: int
    narrowed: bool
    hunting: bool
    changes: int = 0
    needs_evaluation: bool = False
    """Whether the point must be evaluated again if the move is dropped."""

    def _run_second_stage(self) -> None:
        """It leaves the point evaluated."""
        point = self.point
        if self.second_stage == NELDER_MEAD:
            self.nelder_mead.solve()
        elif not point.is_incremental:
            if self.second_stage == LINEAR_PROGRAM:
                point.evaluate_without_reals()
                call_python(self.python, SOLVE_SECOND_STAGE)
            point.evaluate()

    def construct(self, rng: Rng) -> None:
        integers = self.rows.integers
        point = self.point
        any_open = False
        for k in range(len(integers)):
            any_open |= self.is_open[integers[k]] > 0
        if any_open and self.construction == DYNAMIC:
            call_python(self.python, rng.next())
        for k in range(len(integers)):
            variable = integers[k]
            if self.is_open[variable]:
                if self.construction == RANDOM:
                    point.x[variable] = self.sampler.any_integer(variable, rng)
                else:
                    point.x[variable] = self.sampler.near_centre(variable, rng)
                self.is_open[variable] = False
        point.recompute_activity()
        self._run_second_stage()
        point.evaluate()
        self._commit_whole_point()

    def propose(self, rng: Rng, limit: float) -> float:
        point = self.point
        rows = self.rows
        before = point.energy()
        self.changes = 0
        self.needs_evaluation = False
        has_integers = len(rows.integers) > 0
        if self.second_stage == NELDER_MEAD and not (has_integers and rng.below(REALS_ONE_IN)):
            real = rows.reals[rng.below(len(rows.reals))]
            point.x[real] = self.sampler.any_real(real, rng)
            self.move_type = REALS
        elif has_integers and self._first_change(rng):
            for _ in range(rng.below(len(self.changed))):
                self._compensating_change(rng)
            self.move_type = min(self.changes - 1, MORE_VARIABLES)
        else:
            return math.inf
        self._run_second_stage()
        self.needs_evaluation = True
        if self.hunting and self.changes == 1 and point.energy() < before:
            self._hunt()
        return point.energy() - before

    def _first_change(self, rng: Rng) -> bool:
        """In the narrowed neighbourhood it is in a violated row, or with none, in the objective."""
        if self.narrowed and rng.below(UNNARROWED_ONE_IN):
            row = self.rows.objective_row
            rising = rng.below(2) > 0
            if self.violated.size:
                row = self.violated.pick(rng)
                rising = self._is_too_low(row)
            if self._change_in_row(row, rising, rng):
                return True
        return self._change_any(rng)

    def _compensating_change(self, rng: Rng) -> bool:
        """It makes up for the last change in one of its rows, if it can in a violated one."""
        rows = self.rows
        last = self.changed[self.changes - 1]
        size = rows.rows_of.size(last)
        if size == 0 or not self.narrowed:
            return self._change_any(rng)
        k = first = rows.rows_of.first[last]
        for _ in range(min(size, ROW_DRAWS)):
            k = first + rng.below(size)
            if self._is_seen_violated(rows.rows_of.items[k]):
                break
        row = rows.rows_of.items[k]
        if self._is_seen_violated(row):
            rising = self._is_too_low(row)
        else:
            rising = rows.column_factors[k] * self.steps[self.changes - 1] < 0
        return self._change_in_row(row, rising, rng) or self._change_any(rng)

    @inline
    def _is_seen_violated(self, row: int) -> bool:
        """Only an incremental point knows that in the middle of a move."""
        return bool(self.point.is_incremental and self.point.row_violation[row] > 0)

    @inline
    def _is_too_low(self, row: int) -> bool:
        return bool(self.point.row_value[row] < self.rows.row_lower[row])

    def _change_in_row(self, row: int, rising: bool, rng: Rng) -> bool:
        """One of its integers, so that the row rises or falls."""
        integers_of = self.rows.integers_of
        for _ in range(min(VARIABLE_DRAWS, integers_of.size(row))):
            k = integers_of.first[row] + rng.below(integers_of.size(row))
            size = 1 + rng.below(self.max_step)
            step = size if (self.rows.row_factors[k] > 0) == rising else -size
            if self._change(integers_of.items[k], step):
                return True
        return False

    def _change_any(self, rng: Rng) -> bool:
        variable = self.rows.integers[rng.below(len(self.rows.integers))]
        step = (1 + rng.below(self.max_step)) * (2 * rng.below(2) - 1)
        return self._change(variable, step) or self._change(variable, -step)

    def _change(self, variable: int, step: float) -> bool:
        """As far as its bounds allow, and only once in a move. Says whether it changed."""
        for k in range(self.changes):
            if self.changed[k] == variable:
                return False
        step = self.rows.clipped_step(variable, self.point.x[variable], step)
        if step:
            self.changed[self.changes] = variable
            self.steps[self.changes] = step
            self.changes += 1
            self.point.change(variable, step)
        return step != 0

    def _hunt(self) -> None:
        """Go on by 2, 4, 8 and so on times the move's one step, while that lowers the energy."""
        point = self.point
        rows = self.rows
        variable = self.changed[0]
        step = 2 * self.steps[0]
        while rows.lower[variable] <= point.x[variable] + step <= rows.upper[variable]:
            before = point.energy()
            point.change(variable, step)
            self._run_second_stage()
            if point.energy() >= before:
                point.change(variable, -step)
                self._run_second_stage()
                return
            self.steps[0] += step
            self.move_type = HUNT
            step *= 2

    def commit(self) -> None:
        point = self.point
        if not point.is_incremental:
            self._commit_whole_point()
            return
        rows_of = self.rows.rows_of
        for change in range(self.changes):
            for k in rows_of.span(self.changed[change]):
                row = rows_of.items[k]
                self.violated.put(row, point.row_violation[row] > 0)
        # Summing anew keeps rounding errors from building up.
        self.violation = point.penalty = 0.0
        for k in range(self.violated.size):
            row = self.violated.items[k]
            self.violation += point.row_violation[row]
            point.penalty += point.weight[row] * point.row_violation[row]
        self.objective = point.objective
        self.changes = 0

    def _commit_whole_point(self) -> None:
        point = self.point
        for row in range(len(point.row_violation)):
            self.violated.put(row, point.row_violation[row] > 0)
        for k in range(len(self.reals)):
            self.reals[k] = point.x[self.rows.reals[k]]
        self.violation = point.violation
        self.objective = point.objective
        self.changes = 0

    def drop(self) -> None:
        point = self.point
        for k in range(self.changes):
            point.change(self.changed[k], -self.steps[k])
        if self.needs_evaluation and not point.is_incremental:
            self._restore_reals()
            point.evaluate()
        self.changes = 0
        self.needs_evaluation = False

    @inline
    def _restore_reals(self) -> None:
        for k in range(len(self.reals)):
            self.point.x[self.rows.reals[k]] = self.reals[k]

    def adapt(self) -> None:
        point = self.point
        for row in range(len(point.weight)):
            base = self.base_weight[row]
            if point.row_violation[row]:
                point.weight[row] = min(WEIGHT_RISE * point.weight[row], MAX_WEIGHT_FACTOR * base)
            else:
                point.weight[row] = max(WEIGHT_DECAY * point.weight[row], base)
        point.recompute_activity()
        point.evaluate()
        self._commit_whole_point()

    @inline
    def _component(self, change: int, after: bool) -> int:
        """A changed variable at its value after the move, or before."""
        variable = int(self.changed[change])
        value = self.point.x[variable] - (0 if after else self.steps[change])
        return int((variable << VALUE_BITS) + int(value) - OPEN)

    def entering(self) -> int:
        return self._component(0, True) if self.changes else 0

    def leaving(self) -> int:
        return self._component(0, False) if self.changes else 1

    def weigh(self, table: Table) -> float:
        total = 0.0
        for k in range(self.changes):
            total += table.of(self._component(k, True)) - table.of(self._component(k, False))
        return total

    def write(self, solution: Ints) -> None:
        integers = self.rows.integers
        for k in range(len(integers)):
            solution[k] = self.point.x[integers[k]]
        for k in range(len(self.real_bits)):
            solution[len(integers) + k] = self.real_bits[k]

    def read(self, solution: Ints) -> None:
        """The score waits for `construct`."""
        integers = self.rows.integers
        for k in range(len(integers)):
            self.point.x[integers[k]] = solution[k]
            self.is_open[integers[k]] = solution[k] == OPEN
        for k in range(len(self.real_bits)):
            self.real_bits[k] = solution[len(integers) + k]
        self._restore_reals()
