"""Set covering by Lagrangian prices and tabu search on a core, after Caserta (2007).

The dual side raises a bound by subgradient steps, and its reduced costs choose the core. The primal
side swings just under the best cost, and weights the rows that stay uncovered (Gao and others,
2015). The best cover then gives prices from which the dual side sets out again.
"""

import math

import numpy as np

from planner.problems.model.search.structure import Binary, lists_in
from planner.search.compiled import Flags, Floats, Ints, Longs, Struct, inline, kernel
from planner.search.compiled.containers import Bag, Lists, empty_bag
from planner.search.compiled.rng import Rng
from planner.search.core.search import Search

A_ROW = 5
"""The core has so many of each row's best columns, and as many again of the best overall."""
REVISED_EVERY = 20
FIRST_STEP = 0.5
LAST_STEP = 2e-4
STEPS_A_ROW = 600
"""The primal side's turn."""
FIRST_WEIGHT = 20
"""Of a row at the mean price."""
TERMS_A_MOVE = 2000


class Dual(Struct):
    rows_of: Lists
    costs: Floats
    price: Floats
    best_price: Floats
    slope: Floats
    course: Floats
    best: float = -math.inf
    step: float = FIRST_STEP
    idle: int = 0


@kernel
def ascend(dual: Dual, ceiling: float, steps: int) -> None:
    rows_of = dual.rows_of
    price = dual.price
    slope = dual.slope
    course = dual.course
    for _ in range(steps):
        bound = length = 0.0
        for row in range(len(price)):
            bound = bound + price[row]
            slope[row] = 1
        for column in range(len(dual.costs)):
            reduced = dual.costs[column]
            for k in rows_of.span(column):
                reduced -= price[rows_of.items[k]]
            if reduced < 0:
                bound += reduced
                for k in rows_of.span(column):
                    slope[rows_of.items[k]] -= 1
        dual.idle += 1
        if bound > dual.best:
            dual.best = bound
            dual.idle = 0
            for row in range(len(price)):
                dual.best_price[row] = price[row]
        elif dual.idle == REVISED_EVERY:
            dual.step = dual.step / 2
            dual.idle = 0
        for row in range(len(price)):
            course[row] = 0.7 * course[row] + 0.3 * slope[row]
            length += course[row] ** 2 * (course[row] > 0 or price[row] > 0)
        if dual.step < LAST_STEP or length == 0:
            dual.step = 0
            return
        for row in range(len(price)):
            price[row] = max(
                0, price[row] + dual.step * (ceiling - dual.best) / length * course[row] / 3
            )


class Cover(Struct):
    rows_of: Lists
    columns_of: Lists
    costs: Floats
    chosen: Bag
    bare: Bag
    times: Ints
    sole: Longs
    """By row: the sum of its chosen columns, which is the column if there is one."""
    weight: Floats
    worth: Floats
    """By column: the weight that it alone covers, or would."""
    moved_at: Longs
    best: Flags
    ceiling: float
    cost: float = 0.0
    step: int = 0

    def flip(self, column: int) -> None:
        sign = -1 if self.chosen.position[column] >= 0 else 1
        lists = self.columns_of
        self.chosen.put(column, sign > 0)
        self.cost = self.cost + sign * self.costs[column]
        self.moved_at[column] = self.step
        own = self.worth[column]
        for k in self.rows_of.span(column):
            row = self.rows_of.items[k]
            others = self.times[row] - (sign < 0)
            if others == 0:
                self.bare.put(row, sign < 0)
                for at in lists.span(row):
                    self.worth[lists.items[at]] -= sign * self.weight[row]
            elif others == 1:
                self.worth[self.sole[row] - column * (sign < 0)] -= sign * self.weight[row]
            self.times[row] += sign
            self.sole[row] += sign * column
        self.worth[column] = own

    @inline
    def _beats(self, one: int, other: int, sign: float) -> bool:
        """By worth for cost, and then by having stood longer."""
        if other < 0:
            return True
        lead = sign * (self.worth[one] * self.costs[other] - self.worth[other] * self.costs[one])
        return bool(lead > 0 or (lead == 0 and self.moved_at[one] < self.moved_at[other]))

    def add_for(self, row: int, tenure: int, rng: Rng) -> None:
        best = -1
        for k in self.columns_of.span(row):
            column = int(self.columns_of.items[k])
            if self.moved_at[column] + tenure < self.step and self._beats(column, best, 1):
                best = column
        self.flip(self.columns_of.pick(row, rng) if best < 0 else best)

    def drop(self, rng: Rng) -> None:
        best = -1
        for k in range(self.chosen.size):
            column = int(self.chosen.items[k])
            if self.moved_at[column] < self.step and self._beats(column, best, -1):
                best = column
        self.flip(self.chosen.pick(rng) if best < 0 else best)


@kernel
def oscillate(cover: Cover, rng: Rng, steps: int) -> None:
    for _ in range(steps):
        cover.step += 1
        if cover.bare.size:
            cover.add_for(cover.bare.pick(rng), 1 + rng.below(3), rng)
        while cover.chosen.size and (cover.cost > cover.ceiling - 1e-7 or not cover.bare.size):
            if not cover.bare.size and cover.cost < cover.ceiling - 1e-7:
                cover.ceiling = cover.cost
                for column in range(len(cover.costs)):
                    cover.best[column] = cover.chosen.position[column] >= 0
            cover.drop(rng)
        for k in range(cover.bare.size if cover.ceiling < math.inf else 0):
            row = cover.bare.items[k]
            cover.weight[row] += 1
            for at in cover.columns_of.span(row):
                cover.worth[cover.columns_of.items[at]] += 1


class Covering:
    def __init__(self, search: Search, binary: Binary) -> None:
        self._search = search
        self._binary = binary
        self._columns = binary.matrix.tocsc()
        matrix = binary.matrix
        costs = binary.costs
        shares = costs / np.diff(self._columns.indptr).clip(1)
        self._price = np.minimum.reduceat(shares[matrix.indices], matrix.indptr[:-1])
        self._best = np.zeros(len(costs))
        self._ceiling = math.inf
        self._dual: Dual | None = None
        self._begin_primal(self._price, matrix.shape[0])

    def work(self, moves: int) -> None:
        if dual := self._dual:
            ascend(dual, self._ceiling, 1 + moves * TERMS_A_MOVE // self._columns.nnz)
            self._prove(dual.best)
            if not dual.step:
                self._price = dual.best_price
                self._dual = None
                self._begin_primal(self._price, STEPS_A_ROW * len(self._price))
            return
        cover = self._cover
        oscillate(cover, self._search.rng, moves)
        if cover.ceiling < self._ceiling:
            self._ceiling, self._best = cover.ceiling, np.zeros(len(self._best))
            self._best[self._core] = cover.best
            self._binary.hand_in(self._search, self._best)
        if cover.step > self._turn and self._ceiling < math.inf:
            self._begin_dual()

    def _prove(self, bound: float) -> None:
        bound -= 1e-9 * (1 + abs(bound))  # More than the rounding errors of its sum.
        whole = not (self._binary.costs % 1).any()
        self._search.prove(self._binary.offset + (math.ceil(bound) if whole else bound))

    def _begin_dual(self) -> None:
        """Each of the best cover's columns shares its cost among the rows that it alone covers."""
        matrix = self._binary.matrix
        costs = self._binary.costs
        alone = matrix @ self._best == 1
        own = alone * (matrix @ (self._best * costs / (matrix.T @ alone).clip(1)))
        price = (0.9 * self._price + 0.1 * own) * self._search.draws.uniform(0.9, 1.1, len(own))
        self._dual = Dual(
            rows_of=lists_in(self._columns),
            costs=costs,
            price=price,
            best_price=price.copy(),
            slope=np.zeros(len(price)),
            course=np.zeros(len(price)),
        )

    def _begin_primal(self, price: Floats, turn: int) -> None:
        matrix = self._binary.matrix
        costs = self._binary.costs
        height = len(price)
        order = np.argsort(costs - matrix.T @ price, kind="stable")
        by_rank = self._columns[:, order].tocsr()
        by_rank.sort_indices()
        places = np.arange(by_rank.nnz) - np.repeat(by_rank.indptr[:-1], np.diff(by_rank.indptr))
        best = (
            order[by_rank.indices[places < A_ROW]],
            order[: A_ROW * height],
            np.flatnonzero(self._best),
        )
        self._core = np.unique(np.concatenate(best))
        self._turn = turn
        core = self._columns[:, self._core]
        weight = (1 + FIRST_WEIGHT * price / price.mean().clip(1e-12)).round()
        everything = np.arange(height, dtype=np.int32)
        self._cover = Cover(
            rows_of=lists_in(core),
            columns_of=lists_in(core.tocsr()),
            costs=costs[self._core],
            chosen=empty_bag(len(self._core)),
            bare=Bag(items=everything, position=everything.copy(), size=height),
            times=np.zeros(height, np.int32),
            sole=np.zeros(height, np.int64),
            weight=weight,
            worth=core.T @ weight,
            moved_at=np.full(len(self._core), -9),
            best=np.zeros(len(self._core), np.uint8),
            ceiling=self._ceiling,
        )
