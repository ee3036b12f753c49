"""A value for every variable, with the constraints' violations kept up as they change."""

import math

from planner.problems.model.check import UNDEFINED
from planner.problems.model.search.machine import Machine
from planner.search.compiled import Floats, Ints, Struct, inline
from planner.search.compiled.containers import Lists


class Rows(Struct):
    """The linear part, both ways round. The objective is one more row, with no limits."""

    of_variable: Lists
    factors_down: Floats
    of_row: Lists
    """Only the whole variables that are free."""
    factors_across: Floats
    least: Floats
    most: Floats
    lower: Floats
    upper: Floats
    decisions: Ints
    reals: Ints
    """The free ones."""
    slack_below: Floats
    slack_above: Floats
    """By how much each row may be passed."""
    offset: float
    sign: float
    """What the objective's curved terms are multiplied by."""

    @inline
    def excess(self, row: int, value: float) -> float:
        least = self.least[row]
        most = self.most[row]
        if least <= value <= most and abs(value) < math.inf:
            return 0.0
        if not math.isfinite(value):
            return UNDEFINED
        if value > most:
            return float(value - most) if value - most > self.slack_above[row] else 0.0
        return float(least - value) if least - value > self.slack_below[row] else 0.0


class Point(Struct):
    rows: Rows
    machine: Machine
    x: Floats
    activity: Floats
    """The rows' linear terms, but for the free reals."""
    value: Floats
    over: Floats
    weight: Floats
    plain: bool
    """Linear with no free reals, so that `activity` is all, and `change` keeps the rest."""
    penalty: float = 0.0
    violation: float = 0.0
    """Kept by `measure` alone."""
    objective: float = 0.0

    @inline
    def energy(self) -> float:
        return self.objective + self.penalty

    def change(self, variable: int, step: float) -> None:
        rows = self.rows
        self.x[variable] += step
        for k in rows.of_variable.span(variable):
            row = rows.of_variable.items[k]
            self.activity[row] += step * rows.factors_down[k]
            if self.plain:
                over = rows.excess(row, self.activity[row])
                self.penalty += self.weight[row] * (over - self.over[row])
                self.over[row] = over
                self.value[row] = self.activity[row]
        if self.plain:
            self.objective = self.activity[len(self.activity) - 1] + rows.offset

    def recount(self) -> None:
        """`activity` from `x`."""
        rows = self.rows
        real = 0
        for row in range(len(self.activity)):
            self.activity[row] = 0
        for variable in range(len(self.x)):
            if real < len(rows.reals) and rows.reals[real] == variable:
                real += 1
            elif self.x[variable]:
                for k in rows.of_variable.span(variable):
                    self.activity[rows.of_variable.items[k]] += (
                        self.x[variable] * rows.factors_down[k]
                    )

    def without_reals(self) -> None:
        """`value` with the curved terms, but not yet the reals' linear ones."""
        aim = len(self.value) - 1
        for row in range(aim + 1):
            curved = self.machine.value(row, self.x)
            self.value[row] = self.activity[row] + (self.rows.sign if row == aim else 1) * curved

    def measure(self) -> None:
        rows = self.rows
        aim = len(self.value) - 1
        self.without_reals()
        for real in range(len(rows.reals)):
            variable = rows.reals[real]
            for k in rows.of_variable.span(variable):
                self.value[rows.of_variable.items[k]] += self.x[variable] * rows.factors_down[k]
        self.penalty = self.violation = 0.0
        for row in range(aim + 1):
            self.over[row] = rows.excess(row, self.value[row])
            self.violation += self.over[row]
            self.penalty += self.weight[row] * self.over[row]
        self.objective = 0.0 if self.over[aim] else self.value[aim] + rows.offset
