"""The state of a search on a model (Pedroso, 2001): it sets the whole variables, and a second stage
sets the reals."""

import math

from planner.problems.model.search.point import Point, Rows
from planner.problems.model.search.simplex import Simplex
from planner.search.compiled import Flags, Floats, Ints, inline, kernel
from planner.search.compiled.containers import Bag, Table
from planner.search.compiled.entries import call_python
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

MOVE_NAMES = ("one variable", "two variables", "more variables", "hunt", "reals")
HUNT = 3
REALS = 4
NO_STAGE, LINEAR, SIMPLEX = range(3)
NEAR_ZERO, RANDOM, STATIC, DYNAMIC = range(4)
OPEN = -(1 << 31)
"""In a solution, for a variable that is yet to be set."""
SECOND_STAGE = -1
"""Asks Python for the reals. A number from 0 up is the seed for a dynamic construction."""


@kernel
def drawn(rng: Rng, triangular: bool, low: float, centre: float, high: float) -> float:
    """A whole number from low to high, whose mean is about the centre."""
    if not triangular:
        return min(max(math.floor(centre + rng.unit()), low), high) + 0.0
    a = low - 0.5
    b = high + 0.5
    centre = min(max(centre, low), high)
    end = a if rng.unit() < (b - centre) / (b - a) else b
    return min(max(math.floor(end + (centre - end) * math.sqrt(rng.unit()) + 0.5), low), high) + 0.0


class ModelState(State):
    """A solution has the decisions' values, and then the bits of the reals."""

    rows: Rows
    point: Point
    simplex: Simplex
    broken: Bag
    usual_weight: Floats
    relaxed: Floats
    low: Floats
    high: Floats
    """The range in which a variable is drawn."""
    is_open: Flags
    reals: Floats
    real_bits: Ints
    """The same memory as `reals`, which holds the committed values."""
    changed: Ints
    steps: Floats
    python: int
    stage: int
    construction: int
    triangular: bool
    most_changes: int
    most_step: int
    narrowed: bool
    hunting: bool
    changes: int = 0
    settled: bool = False

    def _settle(self) -> None:
        """The second stage."""
        point = self.point
        if self.stage == SIMPLEX:
            self.simplex.solve()
        elif not point.plain:
            if self.stage == LINEAR:
                point.without_reals()
                call_python(self.python, SECOND_STAGE)
            point.measure()

    def construct(self, rng: Rng) -> None:
        rows = self.rows
        point = self.point
        wanted = False
        for k in range(len(rows.decisions)):
            wanted = wanted or self.is_open[rows.decisions[k]] > 0
        if wanted and self.construction == DYNAMIC:
            call_python(self.python, rng.next())
        for k in range(len(rows.decisions)):
            j = rows.decisions[k]
            if self.is_open[j]:
                low = self.low[j]
                centre = self.relaxed[j]
                high = self.high[j]
                if self.construction == RANDOM:
                    point.x[j] = low + math.floor(rng.unit() * (high - low + 1))
                else:
                    point.x[j] = drawn(rng, self.triangular, low, centre, high)
                self.is_open[j] = False
        point.recount()
        self._settle()
        point.measure()
        self._take_all()

    def _take_all(self) -> None:
        for row in range(len(self.point.over)):
            self.broken.put(row, self.point.over[row] > 0)
        for k in range(len(self.reals)):
            self.reals[k] = self.point.x[self.rows.reals[k]]
        self.violation = self.point.violation
        self.objective = self.point.objective
        self.changes = 0

    def _change(self, variable: int, step: float) -> bool:
        """As far as its bounds allow. Says whether that was at all."""
        x = self.point.x[variable]
        rows = self.rows
        step = min(max(x + step, rows.lower[variable]), rows.upper[variable]) - x
        for k in range(self.changes):
            step = 0 if self.changed[k] == variable else step
        if step:
            self.changed[self.changes] = variable
            self.steps[self.changes] = step
            self.changes += 1
            self.point.change(variable, step)
        return step != 0

    def _change_in(self, row: int, rising: bool, rng: Rng) -> bool:
        """A variable of the row, so that the row rises or falls."""
        rows = self.rows
        for _ in range(min(8, rows.of_row.size(row))):
            k = rows.of_row.first[row] + rng.below(rows.of_row.size(row))
            step = 1 + rng.below(self.most_step)
            if self._change(
                rows.of_row.items[k], step if (rows.factors_across[k] > 0) == rising else -step
            ):
                return True
        return False

    def _change_any(self, rng: Rng) -> bool:
        variable = self.rows.decisions[rng.below(len(self.rows.decisions))]
        step = (1 + rng.below(self.most_step)) * (2 * rng.below(2) - 1)
        return self._change(variable, step) or self._change(variable, -step)

    def _first_change(self, rng: Rng) -> bool:
        """Where the narrowed neighbourhood is empty, and now and then besides, it is any."""
        if self.narrowed and rng.below(8):
            row = len(self.point.over) - 1
            rising = rng.below(2) > 0
            if self.broken.size:
                row = self.broken.pick(rng)
                rising = self.point.value[row] < self.rows.least[row]
            if self._change_in(row, rising, rng):
                return True
        return self._change_any(rng)

    def _next_change(self, rng: Rng) -> bool:
        """It makes up for the last change in one of its rows, and a broken one if it finds any."""
        rows = self.rows
        last = self.changed[self.changes - 1]
        size = rows.of_variable.size(last)
        if size == 0 or not self.narrowed:
            return self._change_any(rng)
        k = first = rows.of_variable.first[last]
        for _ in range(min(size, 6)):
            k = first + rng.below(size)
            if self.point.plain and self.point.over[rows.of_variable.items[k]]:
                break
        row = rows.of_variable.items[k]
        rising = rows.factors_down[k] * self.steps[self.changes - 1] < 0
        if self.point.plain and self.point.over[row]:
            rising = self.point.value[row] < rows.least[row]
        return self._change_in(row, rising, rng) or self._change_any(rng)

    def _hunt(self) -> None:
        """Go on by 2, 4, 8 and so on while that lowers the energy."""
        point = self.point
        variable = self.changed[0]
        step = self.steps[0]
        while (
            self.rows.lower[variable] <= point.x[variable] + 2 * step <= self.rows.upper[variable]
        ):
            before = point.energy()
            step = 2 * step
            point.change(variable, step)
            self._settle()
            if point.energy() >= before:
                point.change(variable, -step)
                self._settle()
                return
            self.steps[0] += step

    def propose(self, rng: Rng, limit: float) -> float:
        point = self.point
        rows = self.rows
        before = self.point.energy()
        self.changes = 0
        self.settled = False
        if self.stage == SIMPLEX and not (len(rows.decisions) and rng.below(10)):
            real = rows.reals[rng.below(len(rows.reals))]
            self.move_type = REALS
            point.x[real] = self.low[real] + rng.unit() * (self.high[real] - self.low[real])
        elif len(rows.decisions) and self._first_change(rng):
            for _ in range(rng.below(self.most_changes)):
                self._next_change(rng)
            self.move_type = min(self.changes, 3) - 1
        else:
            return math.inf
        self._settle()
        self.settled = True
        if self.hunting and self.changes == 1 and point.energy() < before:
            step = self.steps[0]
            self._hunt()
            self.move_type = HUNT if self.steps[0] != step else 0
        return point.energy() - before

    def commit(self) -> None:
        point = self.point
        lists = self.rows.of_variable
        if not point.plain:
            self._take_all()
            return
        for change in range(self.changes):
            for k in lists.span(self.changed[change]):
                self.broken.put(lists.items[k], point.over[lists.items[k]] > 0)
        self.violation = point.penalty = 0.0
        for k in range(self.broken.size):
            row = self.broken.items[k]
            self.violation += point.over[row]
            point.penalty += point.weight[row] * point.over[row]
        self.objective = point.objective
        self.changes = 0

    def drop(self) -> None:
        point = self.point
        for k in range(self.changes):
            point.change(self.changed[k], -self.steps[k])
        if self.settled and not point.plain:
            for k in range(len(self.reals)):
                point.x[self.rows.reals[k]] = self.reals[k]
            point.measure()
        self.changes = 0
        self.settled = False

    def adapt(self) -> None:
        point = self.point
        for row in range(len(point.weight)):
            usual = self.usual_weight[row]
            weight = point.weight[row]
            point.weight[row] = (
                min(1.5 * weight, 1e9 * usual) if point.over[row] else max(0.9 * weight, usual)
            )
        point.recount()
        point.measure()
        self._take_all()

    @inline
    def _component(self, change: int, made: bool) -> int:
        """As the encoding numbers a variable at a value: after the change, or before."""
        value = self.point.x[self.changed[change]] - (0 if made else self.steps[change])
        return int((int(self.changed[change]) << 32) + int(value) - OPEN)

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
        size = len(self.rows.decisions)
        for k in range(size):
            solution[k] = self.point.x[self.rows.decisions[k]]
        for k in range(len(self.real_bits)):
            solution[size + k] = self.real_bits[k]

    def read(self, solution: Ints) -> None:
        """The score waits for `construct`."""
        rows = self.rows
        size = len(self.rows.decisions)
        for k in range(size):
            self.point.x[rows.decisions[k]] = solution[k]
            self.is_open[rows.decisions[k]] = solution[k] == OPEN
        for k in range(len(self.real_bits)):
            self.real_bits[k] = solution[size + k]
        for k in range(len(self.reals)):
            self.point.x[rows.reals[k]] = self.reals[k]
