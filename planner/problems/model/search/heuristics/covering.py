"""Set covering by a primal-dual scheme, after Caserta (2007).

The dual phase raises a Lagrangian bound, and its reduced costs choose a core of the columns. In the
primal phase a tabu search on the core keeps just under the best cost, and weights the rows that
stay uncovered (Gao and others, 2015). The best cover then gives the next dual phase its start.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.problems.model.search.formulation import lists_in
from planner.problems.model.search.heuristics.lagrangian import SubgradientAscent
from planner.problems.model.search.structure import BinaryProgram
from planner.search.compiled import Flags, Floats, Ints, Longs, Struct, inline, kernel
from planner.search.compiled.containers import Bag, Lists, empty_bag
from planner.search.compiled.rng import Rng
from planner.search.core.deadline import is_cut_short
from planner.search.core.score import TOLERANCE
from planner.search.core.search import Search
from planner.search.parts.subgradient import StepRule

MAX_TENURE = 3
"""Iterations for which a dropped column stays out. The weights do most against cycling."""
FIRST_WEIGHT = 20
"""Of a row at the mean multiplier. The higher, the longer the multipliers guide the tabu search."""
PRIMAL_SHARE = 0.1
MULTIPLIER_NOISE = 0.1
"""A dual phase starts so far toward the best cover's multipliers, and with so much noise.

Many multipliers give nearly the same bound, and each gives another core.
"""
TERMS_PER_MOVE = 2000
"""Of the matrix, for counting subgradient steps in an iteration budget."""
_NEVER_MOVED = -9


@dataclass(frozen=True)
class CoveringParameters:
    """A small core is searched well, but may lack a column of the best cover."""

    core_columns: int = column(
        "Core columns",
        Integer(1, 1000),
        "Covering: the core has so many of each row's best, and as many of the best overall.",
        default=5,
    )
    step_factor: float = column(
        "Step factor", Number(0.001, 2), "Covering: of the first subgradient step.", default=1 / 6
    )
    step_patience: int = column(
        "Step patience",
        Integer(1, 10**6),
        "Covering: subgradient steps with no gain that halve the factor.",
        default=20,
    )
    primal_steps: int = column(
        "Primal steps",
        Integer(1, 10**6),
        "Covering: iterations of tabu search on one core, for each row.",
        default=600,
    )


class PartialCover(Struct):
    """Some of the core's columns. Between iterations they cost less than `best_cost`."""

    rows_of: Lists
    columns_of: Lists
    costs: Floats
    chosen: Bag
    uncovered: Bag
    times_covered: Ints
    column_sum: Longs
    """By row: the sum of its chosen columns, which is the column if there is one."""
    weight: Floats
    score: Floats
    """By column: the weight that it alone covers, or would."""
    moved_at: Longs
    """By column. It breaks ties by age, and so serves as the tabu memory too."""
    best: Flags
    best_cost: float
    cost: float = 0.0
    iteration: int = 0

    def _flip(self, flipped: int) -> None:
        adding = self.chosen.position[flipped] < 0
        sign = 1 if adding else -1
        self.chosen.put(flipped, adding)
        self.cost += sign * self.costs[flipped]
        self.moved_at[flipped] = self.iteration
        own_score = self.score[flipped]
        for k in self.rows_of.span(flipped):
            row = self.rows_of.items[k]
            others = self.times_covered[row] - (0 if adding else 1)
            if others == 0:
                self.uncovered.put(row, not adding)
                self._add_to_scores(row, -sign * self.weight[row])
            elif others == 1:
                other = self.column_sum[row] - (0 if adding else flipped)
                self.score[other] -= sign * self.weight[row]
            self.times_covered[row] += sign
            self.column_sum[row] += sign * flipped
        self.score[flipped] = own_score

    @inline
    def _add_to_scores(self, row: int, amount: float) -> None:
        for k in self.columns_of.span(row):
            self.score[self.columns_of.items[k]] += amount

    @inline
    def _is_preferred(self, one: int, other: int, sign: float) -> bool:
        """By score over cost, high for a sign of 1 and low for -1, and then by age."""
        if other < 0:
            return True
        lead = sign * (self.score[one] * self.costs[other] - self.score[other] * self.costs[one])
        return bool(lead > 0 or (lead == 0 and self.moved_at[one] < self.moved_at[other]))

    def cover_a_row(self, rng: Rng) -> None:
        row = self.uncovered.pick(rng)
        tenure = 1 + rng.below(MAX_TENURE)
        best = -1
        for k in self.columns_of.span(row):
            candidate = int(self.columns_of.items[k])
            is_tabu = self.moved_at[candidate] + tenure >= self.iteration
            if not is_tabu and self._is_preferred(candidate, best, 1):
                best = candidate
        self._flip(self.columns_of.pick(row, rng) if best < 0 else best)

    def drop_a_column(self, rng: Rng) -> None:
        best = -1
        for k in range(self.chosen.size):
            candidate = int(self.chosen.items[k])
            is_tabu = self.moved_at[candidate] >= self.iteration
            if not is_tabu and self._is_preferred(candidate, best, -1):
                best = candidate
        self._flip(self.chosen.pick(rng) if best < 0 else best)

    @inline
    def keep_if_best(self) -> None:
        if not self.uncovered.size and self.cost < self.best_cost - TOLERANCE:
            self.best_cost = self.cost
            for k in range(len(self.costs)):
                self.best[k] = self.chosen.position[k] >= 0

    @inline
    def raise_weights(self) -> None:
        for k in range(self.uncovered.size):
            row = self.uncovered.items[k]
            self.weight[row] += 1
            self._add_to_scores(row, 1)


@kernel
def _iterate(cover: PartialCover, rng: Rng, iterations: int) -> None:
    for _ in range(iterations):
        cover.iteration += 1
        if cover.uncovered.size:
            cover.cover_a_row(rng)
        while cover.chosen.size and (
            cover.cost > cover.best_cost - TOLERANCE or not cover.uncovered.size
        ):
            cover.keep_if_best()
            cover.drop_a_column(rng)
        if cover.best_cost < math.inf:
            cover.raise_weights()


class PrimalDual:
    """It is in the dual phase while it has an ascent. A short primal phase comes first."""

    def __init__(
        self, search: Search, binary: BinaryProgram, parameters: CoveringParameters
    ) -> None:
        matrix = binary.matrix
        self._search = search
        self._binary = binary
        self._parameters = parameters
        self._by_column = matrix.tocsc()
        cost_per_row = binary.costs / np.diff(self._by_column.indptr).clip(1)
        self._multipliers = np.minimum.reduceat(cost_per_row[matrix.indices], matrix.indptr[:-1])
        self._best = np.zeros(len(binary.costs))
        self._best_cost = math.inf
        self._ascent: SubgradientAscent | None = None
        self._begin_primal(steps_per_row=1)

    def advance(self, moves: int) -> None:
        if self._ascent:
            self._advance_dual(self._ascent, 1 + moves * TERMS_PER_MOVE // self._by_column.nnz)
        else:
            self._advance_primal(moves)

    def _advance_dual(self, ascent: SubgradientAscent, steps: int) -> None:
        for _ in range(steps):
            ascent.step(self._best_cost)
            if ascent.has_converged or is_cut_short(self._search):
                break
        self._prove(ascent.best_bound)
        if ascent.has_converged:
            self._multipliers = ascent.best_multipliers
            self._ascent = None
            self._begin_primal(self._parameters.primal_steps)

    def _advance_primal(self, iterations: int) -> None:
        cover = self._cover
        _iterate(cover, self._search.rng, iterations)
        if cover.best_cost < self._best_cost:
            self._best_cost = cover.best_cost
            self._best[:] = 0
            self._best[self._core] = cover.best
            self._binary.submit(self._search, self._best)
        if cover.iteration > self._primal_length and self._best_cost < math.inf:
            self._begin_dual()

    def _prove(self, bound: float) -> None:
        bound -= 1e-9 * (1 + abs(bound))  # More than the rounding errors of its sum.
        is_integral = not (self._binary.costs % 1).any()
        self._search.prove(self._binary.offset + (math.ceil(bound) if is_integral else bound))

    def _begin_dual(self) -> None:
        from_cover = self._cover_multipliers()
        start = (1 - PRIMAL_SHARE) * self._multipliers + PRIMAL_SHARE * from_cover
        start *= self._search.draws.uniform(1 - MULTIPLIER_NOISE, 1 + MULTIPLIER_NOISE, len(start))
        rule = StepRule(
            factor=self._parameters.step_factor, patience=self._parameters.step_patience
        )
        self._ascent = SubgradientAscent(lists_in(self._by_column), self._binary.costs, start, rule)

    def _cover_multipliers(self) -> Floats:
        """Each of the best cover's columns shares its cost among the rows that it alone covers."""
        matrix = self._binary.matrix
        is_covered_once = matrix @ self._best == 1
        shares = self._best * self._binary.costs / (matrix.T @ is_covered_once).clip(1)
        return np.asarray(is_covered_once * (matrix @ shares))

    def _choose_core(self) -> Longs:
        """By reduced cost, and with the best cover's columns."""
        per_row = self._parameters.core_columns
        reduced_costs = self._binary.costs - self._binary.matrix.T @ self._multipliers
        order = np.argsort(reduced_costs, kind="stable")
        ranked = self._by_column[:, order].tocsr()
        ranked.sort_indices()
        rank_in_row = np.arange(ranked.nnz) - np.repeat(ranked.indptr[:-1], np.diff(ranked.indptr))
        best_of_rows = order[ranked.indices[rank_in_row < per_row]]
        best_overall = order[: per_row * len(self._multipliers)]
        return np.unique(np.concatenate([best_of_rows, best_overall, np.flatnonzero(self._best)]))

    def _begin_primal(self, steps_per_row: int) -> None:
        multipliers = self._multipliers
        height = len(multipliers)
        self._core = self._choose_core()
        self._primal_length = steps_per_row * height
        core = self._by_column[:, self._core]
        weight = (1 + FIRST_WEIGHT * multipliers / multipliers.mean().clip(1e-12)).round()
        all_rows = np.arange(height, dtype=np.int32)
        self._cover = PartialCover(
            rows_of=lists_in(core),
            columns_of=lists_in(core.tocsr()),
            costs=self._binary.costs[self._core],
            chosen=empty_bag(len(self._core)),
            uncovered=Bag(items=all_rows, position=all_rows.copy(), size=height),
            times_covered=np.zeros(height, np.int32),
            column_sum=np.zeros(height, np.int64),
            weight=weight,
            score=core.T @ weight,
            moved_at=np.full(len(self._core), _NEVER_MOVED),
            best=np.zeros(len(self._core), np.uint8),
            best_cost=self._best_cost,
        )
