"""A value for every variable, with the constraints' violations kept up as they change."""

import math

from planner.problems.model.check import UNDEFINED_VIOLATION
from planner.problems.model.search.stack_machine import StackMachine
from planner.search.compiled import Floats, Ints, Struct, inline, kernel
from planner.search.compiled.containers import Lists


class Rows(Struct):
    """The linear part, by columns and by rows. The objective is the last row, and has no limits."""

    rows_of: Lists
    """By variable."""
    column_factors: Floats
    """Beside `rows_of.items`."""
    integers_of: Lists
    """By row: its variables that are among `integers`."""
    row_factors: Floats
    """Beside `integers_of.items`."""
    row_lower: Floats
    row_upper: Floats
    lower_tolerance: Floats
    upper_tolerance: Floats
    """By how much each row may pass its limits."""
    lower: Floats
    upper: Floats
    integers: Ints
    reals: Ints
    """Both have only the variables that are not fixed, in rising order."""
    objective_row: int
    offset: float
    objective_factor: float
    """What the objective's nonlinear terms are multiplied by, for its sense and its scale."""

    @inline
    def violation(self, row: int, value: float) -> float:
        lower = self.row_lower[row]
        upper = self.row_upper[row]
        if lower <= value <= upper and abs(value) < math.inf:
            return 0.0
        if not math.isfinite(value):
            return UNDEFINED_VIOLATION
        if value > upper:
            return float(value - upper) if value - upper > self.upper_tolerance[row] else 0.0
        return float(lower - value) if lower - value > self.lower_tolerance[row] else 0.0

    @inline
    def clipped_step(self, variable: int, value: float, step: float) -> float:
        """As much of a step from the value as the variable's bounds allow."""
        return float(min(max(value + step, self.lower[variable]), self.upper[variable]) - value)


class Point(Struct):
    """`activity` always agrees with the integers in `x`. The rest is as `evaluate` last left it."""

    rows: Rows
    machine: StackMachine
    x: Floats
    activity: Floats
    """The rows' linear terms, but for the free reals."""
    row_value: Floats
    row_violation: Floats
    weight: Floats
    """Of each row's violation in the penalty."""
    is_incremental: bool
    """For a linear model with no free reals, `change` keeps up all but `violation`."""
    penalty: float = 0.0
    violation: float = 0.0
    objective: float = 0.0

    @inline
    def energy(self) -> float:
        return self.objective + self.penalty

    def change(self, integer: int, step: float) -> None:
        rows = self.rows
        self.x[integer] += step
        for k in rows.rows_of.span(integer):
            row = rows.rows_of.items[k]
            self.activity[row] += step * rows.column_factors[k]
            if self.is_incremental:
                violation = rows.violation(row, self.activity[row])
                self.penalty += self.weight[row] * (violation - self.row_violation[row])
                self.row_violation[row] = violation
                self.row_value[row] = self.activity[row]
        if self.is_incremental:
            self.objective = self.activity[rows.objective_row] + rows.offset

    def recompute_activity(self) -> None:
        """After `x` was set by other means than `change`."""
        rows = self.rows
        reals_passed = 0
        for row in range(len(self.activity)):
            self.activity[row] = 0
        for variable in range(len(self.x)):
            if reals_passed < len(rows.reals) and rows.reals[reals_passed] == variable:
                reals_passed += 1
            elif self.x[variable]:
                self._add_terms(variable, self.activity)

    @inline
    def _add_terms(self, variable: int, sums: Floats) -> None:
        rows = self.rows
        for k in rows.rows_of.span(variable):
            sums[rows.rows_of.items[k]] += self.x[variable] * rows.column_factors[k]

    def evaluate_without_reals(self) -> None:
        """Set `row_value` to all but the free reals' linear terms."""
        rows = self.rows
        for row in range(len(self.row_value)):
            factor = rows.objective_factor if row == rows.objective_row else 1
            self.row_value[row] = self.activity[row] + factor * self.machine.value(row, self.x)

    def evaluate(self) -> None:
        rows = self.rows
        self.evaluate_without_reals()
        for k in range(len(rows.reals)):
            self._add_terms(rows.reals[k], self.row_value)
        self.penalty = self.violation = 0.0
        for row in range(len(self.row_value)):
            self.row_violation[row] = rows.violation(row, self.row_value[row])
            self.violation += self.row_violation[row]
            self.penalty += self.weight[row] * self.row_violation[row]
        is_undefined = self.row_violation[rows.objective_row] > 0
        self.objective = 0.0 if is_undefined else self.row_value[rows.objective_row] + rows.offset


@kernel
def evaluate_anew(point: Point) -> None:
    """From `x` alone."""
    point.recompute_activity()
    point.evaluate()
