"""Heuristics for models of no known structure.

A linear one of whole variables gets row weighting (Lin, Zou and Cai, 2024): the objective is one
more row, which must beat the best solution, and rows that stay broken weigh more. Any other gets
dynamic constructions, each followed by a short annealing.
"""

import math
from functools import partial
from typing import cast

import numpy as np

from planner.problems.model.search.continuous import Relaxation
from planner.problems.model.search.point import Rows
from planner.problems.model.search.problem import ModelProblem
from planner.problems.model.search.state import SIMPLEX
from planner.search.compiled import Floats, Ints, Longs2, Struct, inline, kernel
from planner.search.compiled.containers import Bag, empty_bag
from planner.search.compiled.rng import Rng
from planner.search.core.deadline import is_cut_short
from planner.search.core.search import Search
from planner.search.parts.metropolis import Annealer, metropolis

SAMPLED_ROWS = 3
SAMPLED_VARIABLES = 25
RESTART_AFTER = 100_000
MOVES_A_STEP = 10
DIVING = 0.9
CURVED_DIVING = 0.1
"""The shares of restarts that are dynamic constructions. The rest are random."""
DESCENT_SHARE = 0.2
"""Curved dives wait while they have taken more than this share of the annealing's operations."""


class Weighting(Struct):
    rows: Rows
    x: Floats
    activity: Floats
    weight: Floats
    unit: Floats
    """A row's typical factor."""
    broken: Bag
    barred_until: Longs2
    """By variable, for falling and for rising."""
    best: Floats
    finest: float
    """The least gain in the objective that is asked for."""
    ceiling: float = math.inf
    step: int = 0

    @inline
    def excess(self, row: int, value: float) -> float:
        if row == len(self.weight) - 1:
            return max(0.0, value - self.ceiling)
        return self.rows.excess(row, value)

    @inline
    def _pain(self, row: int, value: float) -> float:
        over = self.excess(row, value) / self.unit[row]
        return 0.5 + math.sqrt(over) if over > 0 else 0.0

    def gain(self, variable: int, step: float) -> float:
        lists = self.rows.of_variable
        total = 0.0
        for k in lists.span(variable):
            row = lists.items[k]
            after = self.activity[row] + step * self.rows.factors_down[k]
            total += self.weight[row] * (
                self._pain(row, self.activity[row]) - self._pain(row, after)
            )
        return total

    def change(self, variable: int, step: float) -> None:
        self.x[variable] += step
        for k in self.rows.of_variable.span(variable):
            row = self.rows.of_variable.items[k]
            self.activity[row] += step * self.rows.factors_down[k]
            self.broken.put(row, self.excess(row, self.activity[row]) > 0)

    def mending(self, row: int, k: int) -> float:
        """The step of the row's k-th term that mends the row, as far as the bounds allow."""
        rows = self.rows
        value = self.activity[row]
        variable = rows.of_row.items[k]
        over = self.excess(row, value)
        size = max(1.0, math.ceil(over / abs(rows.factors_across[k]) - 1e-9))
        step = size if (value < rows.least[row]) == (rows.factors_across[k] > 0) else -size
        return float(
            min(max(self.x[variable] + step, rows.lower[variable]), rows.upper[variable])
            - self.x[variable]
        )


@kernel
def weigh_rows(search: Weighting, rng: Rng, steps: int) -> None:
    rows = search.rows
    aim = len(search.weight) - 1
    for _ in range(steps):
        search.step += 1
        if not search.broken.size:
            for variable in range(len(search.x)):
                search.best[variable] = search.x[variable]
            search.ceiling = search.activity[aim] - search.finest
            search.broken.put(aim, True)
        chosen = -1
        chosen_step = 0.0
        most = -math.inf
        for _ in range(min(SAMPLED_ROWS, search.broken.size)):
            row = search.broken.pick(rng)
            size = rows.of_row.size(row)
            for turn in range(min(size, SAMPLED_VARIABLES)):
                k = rows.of_row.first[row] + (
                    turn if size <= SAMPLED_VARIABLES else rng.below(size)
                )
                variable = rows.of_row.items[k]
                step = search.mending(row, k)
                if step and search.barred_until[variable, int(step > 0)] <= search.step:
                    gain = search.gain(variable, step) + rng.unit() * 1e-6
                    if gain > most:
                        chosen = variable
                        chosen_step = step
                        most = gain
        for k in range(search.broken.size if most <= 1e-6 else 0):
            row = search.broken.items[k]
            search.weight[row] += 1 if row != aim or search.broken.size == 1 else 0.25
        if chosen >= 0:
            search.change(chosen, chosen_step)
            search.barred_until[chosen, int(chosen_step < 0)] = search.step + 3 + rng.below(8)


class RowWeighting:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._problem = cast(ModelProblem, search.problem)
        self._begin()

    def _begin(self) -> None:
        problem = self._problem
        search = self._search
        rows = self._problem.rows
        x = problem.values(search.solution())
        height = len(rows.least)
        costs = problem.arrays.costs
        activity = np.append(problem.arrays.matrix @ x, costs @ x)
        owners = rows.of_variable.items
        unit = np.bincount(owners, abs(rows.factors_down), height) / np.bincount(
            owners, minlength=height
        ).clip(1)
        finest = 1e-6 * (1 + abs(activity[-1])) if (costs % 1).any() else 0.5
        ceiling = search.best.objective - rows.offset - finest if search.best.legal else math.inf
        broken = empty_bag(height)
        wrong = np.flatnonzero(
            (activity < rows.least - rows.slack_below)
            | (activity > np.append(rows.most[:-1], ceiling) + rows.slack_above)
        )
        broken.items[: len(wrong)] = wrong
        broken.position[wrong] = range(len(wrong))
        broken.size = len(wrong)
        self._weighting = Weighting(
            rows=rows,
            x=x,
            activity=activity,
            weight=np.ones(height),
            unit=np.where(unit > 0, unit, 1),
            broken=broken,
            barred_until=np.zeros((len(x), 2), np.int64),
            best=x.copy(),
            finest=finest,
            ceiling=ceiling,
        )

    def work(self, moves: int) -> None:
        search = self._search
        weighting = self._weighting
        before = weighting.ceiling
        weigh_rows(weighting, search.rng, 1 + moves // MOVES_A_STEP)
        if weighting.ceiling < before:
            search.begin(self._problem.solution_of(weighting.best))
        elif weighting.step > RESTART_AFTER:
            search.begin(self._problem.solution_of(weighting.x))
            search.begin(
                search.leader[1] if search.draws.random() < 0.5 else self._problem.encode(())
            )
            self._begin()


class Dives:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._problem = cast(ModelProblem, search.problem)
        self._relaxation = Relaxation(self._problem, partial(is_cut_short, search))
        self._annealer = Annealer(temperature=0, adapt_every=100)
        self._length = self._left = 50
        self._annealing_work = 0
        self._polished = search.best._replace(violation=math.inf)

    def work(self, moves: int) -> None:
        while moves and not is_cut_short(self._search):
            moves -= self._anneal(min(moves, self._left))

    def _anneal(self, moves: int) -> int:
        search = self._search
        self._annealer.temperature = self._problem.typical_delta * 0.02 ** (
            1 - self._left / self._length
        )
        metropolis(search.state, search.rng, search.incumbent, self._annealer, moves)
        self._left -= moves
        self._annealing_work += moves * self._problem.evaluation_work
        if self._problem.stage == SIMPLEX and (
            search.best.beats(self._polished)
            or (not self._left and search.draws.random() < CURVED_DIVING)
        ):
            self._polish(
                search.solution() if search.best == self._polished else search.incumbent.solution
            )
        if not self._left:
            self._restart()
        return moves

    def _polish(self, solution: Ints) -> None:
        """The simplex is slow to settle on a curved constraint."""
        x = self._problem.values(solution)
        arrays = self._problem.arrays
        lower, upper = (np.where(arrays.whole, x, limit) for limit in (arrays.lower, arrays.upper))
        if (found := self._relaxation.solve(lower, upper, x)) is not None:
            self._search.begin(self._problem.solution_of(found))
        self._polished = self._search.best

    def _restart(self) -> None:
        """Some of the best solution's variables are drawn anew, or all."""
        search = self._search
        problem = self._problem
        x = problem.values(search.leader[1])
        share = search.draws.choice([0.1, 0.3, 0.6, 1])
        is_open = (search.draws.random(len(x)) < (share if search.best.legal else 1)).astype(
            np.uint8
        )
        diving = DIVING if problem.arrays.model.is_linear else CURVED_DIVING
        affordable = problem.stage == SIMPLEX or (
            self._relaxation.descent_work <= DESCENT_SHARE * self._annealing_work
        )
        if problem.size and not problem.large and search.draws.random() < diving and affordable:
            self._relaxation.dive(x, is_open, int(search.draws.integers(1 << 32)))
        else:
            x = np.where(is_open, search.draws.uniform(problem.low - 0.5, problem.high + 0.5), x)
        search.begin(problem.solution_of(x))
        longest = 100 + 20 * problem.size if search.best.legal else 10 + 3 * problem.size
        self._length = self._left = int(longest ** search.draws.uniform(0.4, 1))
