"""A choice of items for a knapsack with several limits and demands, and its local search."""

import math

import numpy as np

from planner.problems.model.search.structure import BinaryProgram
from planner.search.compiled import Flags, Floats, Floats2, Ints, Struct, inline

WEIGHT_TOLERANCE = 1e-12
PROFIT_TOLERANCE = 1e-9
"""Smaller differences are rounding errors."""


class Items(Struct):
    """Every row is an upper limit: a demand has its weights and its limit negated."""

    weights: Floats2
    """By item and row, in shares of the row's total, so that rows can be added."""
    limit: Floats
    profit: Floats
    ranked: Ints
    """By falling efficiency at the relaxation's duals."""
    core: Ints
    """Those of which the relaxation is least sure, by falling profit. Swaps are among them."""
    chance: Floats
    """That a random solution takes the item. It rises with the reduced profit."""


class Packing(Struct):
    """The items taken, and the best local optimum so far: by least excess, and then by profit."""

    items: Items
    taken: Flags
    slack: Floats
    """By row. It is negative where the limit is passed."""
    best: Flags
    profit: float = 0.0
    best_profit: float = -math.inf
    best_excess: float = math.inf

    @inline
    def flip(self, item: int) -> None:
        sign = -1.0 if self.taken[item] else 1.0
        self.taken[item] = not self.taken[item]
        self.profit += sign * self.items.profit[item]
        for row in range(len(self.slack)):
            self.slack[row] -= sign * self.items.weights[item, row]

    def clear(self) -> None:
        self.profit = 0.0
        for item in range(len(self.taken)):
            self.taken[item] = False
        for row in range(len(self.slack)):
            self.slack[row] = self.items.limit[row]

    def improve(self) -> float:
        """Drop and add by rank, and then swap, while that gains. Returns the excess."""
        ranked = self.items.ranked
        profit = self.items.profit
        excess = self._excess()
        for _ in range(len(ranked)):
            for k in range(len(ranked) - 1, -1, -1):
                item = ranked[k]
                if self.taken[item] and (excess > 0 or profit[item] < 0):
                    excess = self._try_flip(item, -1, excess)
            for k in range(len(ranked)):
                item = ranked[k]
                if not self.taken[item] and (excess > 0 or profit[item] > 0):
                    excess = self._try_flip(item, 1, excess)
            if not self._make_best_swap(excess):
                break
            excess = self._excess()
        if (excess, -self.profit) < (self.best_excess, -self.best_profit - PROFIT_TOLERANCE):
            self.best_excess = excess
            self.best_profit = self.profit
            for item in range(len(ranked)):
                self.best[item] = self.taken[item]
        return excess

    @inline
    def _excess(self) -> float:
        return self._excess_with(0, 0)

    @inline
    def _excess_with(self, item: int, copies: float) -> float:
        total = 0.0
        weights = self.items.weights
        for row in range(len(self.slack)):
            total += max(0.0, copies * weights[item, row] - self.slack[row] - WEIGHT_TOLERANCE)
        return total

    @inline
    def _try_flip(self, item: int, copies: float, excess: float) -> float:
        """Flip it if that lowers the excess or leaves none. Returns the excess."""
        after = self._excess_with(item, copies)
        if after < excess or after == 0:
            self.flip(item)
            return after
        return excess

    @inline
    def _excess_of_swap(self, dropped: int, added: int, cutoff: float) -> float:
        """Above the cutoff it is not exact."""
        total = 0.0
        weights = self.items.weights
        for row in range(len(self.slack)):
            change = weights[added, row] - weights[dropped, row]
            total += max(0.0, change - self.slack[row] - WEIGHT_TOLERANCE)
            if total > cutoff:
                break
        return total

    def _make_best_swap(self, excess: float) -> bool:
        """The one that leaves the least excess, or with none, that gains most. Says whether."""
        core = self.items.core
        profit = self.items.profit
        best_dropped = best_added = -1
        best_gain = PROFIT_TOLERANCE
        best_excess = max(0.0, excess - WEIGHT_TOLERANCE)
        for k in range(len(core) - 1, -1, -1):
            dropped = core[k]
            if not self.taken[dropped]:
                continue
            for at in range(len(core)):
                added = core[at]
                gain = profit[added] - profit[dropped]
                if best_excess == 0 and gain <= best_gain:
                    break
                if not self.taken[added]:
                    after = self._excess_of_swap(dropped, added, best_excess)
                    if after <= best_excess:
                        best_dropped = dropped
                        best_added = added
                        best_gain = gain
                        best_excess = after
        if best_dropped >= 0:
            self.flip(best_dropped)
            self.flip(best_added)
        return best_dropped >= 0


def items_of(binary: BinaryProgram, duals: Floats, core_size: int) -> Items:
    matrix = binary.matrix.toarray()
    profit = -binary.costs
    is_demand = np.isfinite(binary.row_lower)
    scale = np.where(is_demand, -1, 1) / matrix.sum(axis=1).clip(1e-9)
    surrogate_weight = -duals @ matrix
    reduced_profit = profit - surrogate_weight
    # Demands can make a surrogate weight negative, and a ratio then means nothing.
    efficiency = reduced_profit if is_demand.any() else profit / surrogate_weight.clip(1e-9)
    core = np.argsort(abs(reduced_profit), kind="stable")[:core_size]
    # The chances are a logistic curve, so wide that the core's middle item has 18% or 82%.
    width = 2 * np.median(abs(reduced_profit[core])) / 3 + 1e-9
    return Items(
        weights=matrix.T * scale,
        limit=np.where(is_demand, binary.row_lower, binary.row_upper) * scale,
        profit=profit,
        ranked=np.argsort(-efficiency, kind="stable").astype(np.int32),
        core=core[np.argsort(-profit[core], kind="stable")].astype(np.int32),
        chance=(1 + np.tanh(reduced_profit / width / 2)) / 2,
    )


def empty_packing(items: Items) -> Packing:
    size = len(items.profit)
    return Packing(
        items=items,
        taken=np.zeros(size, np.uint8),
        slack=items.limit.copy(),
        best=np.zeros(size, np.uint8),
    )
