"""A choice of items for a knapsack with several limits and demands, and its local search."""

import math

import numpy as np

from planner.problems.common.highs import Values
from planner.problems.model.search.structure import Binary
from planner.search.compiled import Flags, Floats, Floats2, Ints, Struct, inline

DUST = 1e-12
CORE = 70
"""Swaps are among so many items, which the relaxation is least sure of."""


class Items(Struct):
    weights: Floats2
    """By item and row, in shares of the row's total. A demand's, and its limit, are negative."""
    limit: Floats
    profit: Floats
    ranked: Ints
    """The most worth having first."""
    core: Ints
    """By falling profit."""


class Sack(Struct):
    items: Items
    taken: Flags
    room: Floats
    best: Flags
    value: float = 0.0
    best_value: float = -math.inf
    best_excess: float = math.inf

    @inline
    def flip(self, item: int) -> None:
        sign = -1.0 if self.taken[item] else 1.0
        self.taken[item] = not self.taken[item]
        self.value += sign * self.items.profit[item]
        for row in range(len(self.room)):
            self.room[row] -= sign * self.items.weights[item, row]

    def clear(self) -> None:
        self.value = 0.0
        for item in range(len(self.taken)):
            self.taken[item] = False
        for row in range(len(self.room)):
            self.room[row] = self.items.limit[row]

    @inline
    def excess(self, item: int, sign: float) -> float:
        """With so many more of the item."""
        total = 0.0
        for row in range(len(self.room)):
            total += max(0.0, sign * self.items.weights[item, row] - self.room[row] - DUST)
        return total

    @inline
    def _excess_of_swap(self, out: int, into: int, most: float) -> float:
        total = 0.0
        weights = self.items.weights
        for row in range(len(self.room)):
            total += max(0.0, weights[into, row] - weights[out, row] - self.room[row] - DUST)
            if total > most:
                break
        return total

    def _swap(self, excess: float) -> bool:
        """The one that leaves the least excess, or with none, that gains most."""
        core = self.items.core
        profit = self.items.profit
        chosen = -1
        other = -1
        gain = 1e-9
        least = max(0.0, excess - DUST)
        for k in range(len(core) - 1, -1, -1):
            out = core[k]
            for at in range(len(core) if self.taken[out] else 0):
                into = core[at]
                if least == 0 and profit[into] - profit[out] <= gain:
                    break
                if not self.taken[into]:
                    left = self._excess_of_swap(out, into, least)
                    if left <= least:
                        chosen = out
                        other = into
                        gain = profit[into] - profit[out]
                        least = left
        if chosen >= 0:
            self.flip(chosen)
            self.flip(other)
        return chosen >= 0

    def improve(self) -> float:
        """Drop and add by rank, and then swap, while that gains. Returns the excess."""
        ranked = self.items.ranked
        profit = self.items.profit
        excess = self.excess(0, 0)
        for _ in range(len(ranked)):
            for k in range(len(ranked) - 1, -1, -1):
                item = ranked[k]
                if self.taken[item] and (excess > 0 or profit[item] < 0):
                    left = self.excess(item, -1)
                    if left < excess or left == 0:
                        self.flip(item)
                        excess = left
            for k in range(len(ranked)):
                item = ranked[k]
                if not self.taken[item] and (excess > 0 or profit[item] > 0):
                    left = self.excess(item, 1)
                    if left < excess or left == 0:
                        self.flip(item)
                        excess = left
            if not self._swap(excess):
                break
            excess = self.excess(0, 0)
        if (excess, -self.value) < (self.best_excess, -self.best_value - 1e-9):
            self.best_excess = excess
            self.best_value = self.value
            for item in range(len(ranked)):
                self.best[item] = self.taken[item]
        return excess


def items_of(binary: Binary, prices: Values) -> tuple[Items, Values]:
    """Also, for each item, the chance that a new solution takes it."""
    matrix = binary.matrix.toarray()
    profit = -binary.costs
    demand = np.isfinite(binary.least)
    charge = -prices @ matrix
    scale = np.where(demand, -1, 1) / matrix.sum(axis=1).clip(1e-9)
    reduced = profit - charge
    worth = reduced if demand.any() else profit / charge.clip(1e-9)
    core = np.argsort(abs(reduced), kind="stable")[:CORE]
    doubt = 2 * np.median(abs(reduced[core])) / 3 + 1e-9
    items = Items(
        weights=matrix.T * scale,
        limit=np.where(demand, binary.least, binary.most) * scale,
        profit=profit,
        ranked=np.argsort(-worth, kind="stable").astype(np.int32),
        core=core[np.argsort(-profit[core], kind="stable")].astype(np.int32),
    )
    return items, (1 + np.tanh(reduced / doubt / 2)) / 2


def empty_sack(items: Items) -> Sack:
    taken, best = np.zeros((2, len(items.profit)), np.uint8)
    return Sack(items=items, taken=taken, room=items.limit.copy(), best=best)
