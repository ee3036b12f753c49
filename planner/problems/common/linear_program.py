"""A linear or integer program as arrays, its scaling, and checks of what a solver says of it."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.arrays import Mask, Values

PLAIN_FACTORS = (1e-4, 1e6)
PLAIN_LIMITS = (1e-4, 1e9)
"""A program whose factors and limits have these sizes suits a solver's tolerances as it is."""
SCALING_PASSES = 12
BOUND_WEIGHT = 0.25
"""A bound counts for less than a factor, as it is often far from any value that is taken."""
MIN_COST = 1e-2
MAX_COST = 1e9
"""Costs are scaled into this range. The dual tolerance is 1e-7, and doubles have 16 digits."""
MIN_TOP_COST = 1e3
"""Branch and bound prunes within 1e-6 of its best, which is a billionth of a cost of this size."""
CANCELLATION = 1e-11
"""A sum that is a smaller share of its terms' sizes is taken for 0, if a solver gave the terms."""
LAST_DIGITS = 1e-15
"""The same for terms that are exact."""


@dataclass(frozen=True)
class LinearProgram:
    """Minimise `costs @ x`, for `lower <= x <= upper` and each row within its limits."""

    costs: Values
    lower: Values
    upper: Values
    matrix: Any
    """Sparse, with no stored zeros."""
    row_lower: Values
    row_upper: Values
    """The limits of `matrix @ x`."""
    integer: Mask

    def relaxed(self) -> "LinearProgram":
        return replace(self, integer=np.zeros_like(self.integer))

    def without_costs(self) -> "LinearProgram":
        return replace(self, costs=np.zeros_like(self.costs))

    def without_fixed_terms(self) -> "LinearProgram":
        """What the fixed variables add to each row is moved into its limits."""
        fixed = self.lower == self.upper
        values = np.where(fixed, self.lower, 0.0)
        used = self.matrix @ values
        size = abs(self.matrix) @ abs(values)
        matrix = self.matrix.multiply(~fixed).tocsc()
        matrix.eliminate_zeros()
        row_lower = _unless_cancelled(self.row_lower - used, size, LAST_DIGITS)
        row_upper = _unless_cancelled(self.row_upper - used, size, LAST_DIGITS)
        return replace(self, matrix=matrix, row_lower=row_lower, row_upper=row_upper)

    def recession_cone(self) -> "LinearProgram":
        """Of the directions in which a solution of the relaxation can move without end."""
        lower, upper, row_lower, row_upper = (
            np.where(np.isfinite(limits), 0.0, limits)
            for limits in (self.lower, self.upper, self.row_lower, self.row_upper)
        )
        return replace(
            self.relaxed(), lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper
        )

    def is_improving_ray(self, ray: Values) -> bool:
        """Whether the cost falls without end in this direction, and no limit is ever met."""
        cone = self.recession_cone()
        ray = ray.clip(cone.lower, cone.upper)
        change = _unless_cancelled(self.matrix @ ray, abs(self.matrix) @ abs(ray))
        falls = self.costs @ ray < -CANCELLATION * (abs(self.costs) @ abs(ray))
        return bool(falls and (cone.row_lower <= change).all() and (change <= cone.row_upper).all())

    def dual_bound(self, duals: Values, noise: Values | float = 0.0) -> float:
        """The Lagrangian bound, which holds for any duals (Neumaier and Shcherbina, 2004).

        It rests on none of a solver's tolerances. It is -inf if the duals prove nothing.
        A reduced cost of up to `noise` is taken for 0.
        """
        duals = np.where(
            np.isfinite(np.where(duals > 0, self.row_lower, self.row_upper)), duals, 0.0
        )
        sizes = abs(self.costs) + abs(self.matrix).T @ abs(duals)
        reduced = _unless_cancelled(self.costs - self.matrix.T @ duals, sizes)
        reduced[abs(reduced) <= noise] = 0
        terms = np.append(
            _min_products(duals, self.row_lower, self.row_upper),
            _min_products(reduced, self.lower, self.upper),
        )
        return float(_unless_cancelled(terms.sum(), abs(terms).sum(), LAST_DIGITS))


def _unless_cancelled(sums: Any, sizes: Any, share: float = CANCELLATION) -> Values:
    return np.where(np.isfinite(sums) & (abs(sums) <= share * sizes), 0.0, sums)


def _min_products(factors: Values, lower: Values, upper: Values) -> Values:
    return factors * np.where(factors > 0, lower, np.where(factors < 0, upper, 0.0))


@dataclass(frozen=True)
class Scaling:
    """Powers of two, so that scaling loses no digit. Integer variables keep their unit."""

    rows: Values
    """What each row is multiplied by."""
    columns: Values
    """The unit in which each variable is counted."""
    objective: float

    def applied(self, program: LinearProgram) -> LinearProgram:
        matrix = program.matrix.tocsc().astype(float)
        matrix.data *= self.rows[matrix.indices] * np.repeat(self.columns, np.diff(matrix.indptr))
        return LinearProgram(
            costs=program.costs * self.columns * self.objective,
            lower=program.lower / self.columns,
            upper=program.upper / self.columns,
            matrix=matrix,
            row_lower=program.row_lower * self.rows,
            row_upper=program.row_upper * self.rows,
            integer=program.integer,
        )


def sizes(*arrays: Values) -> Values:
    """The absolute values, but for 0 and infinity."""
    values = abs(np.concatenate(arrays))
    return np.asarray(values[(values > 0) & (values < math.inf)])


def within(values: Values, span: tuple[float, float]) -> bool:
    return bool(((span[0] <= values) & (values <= span[1])).all())


def is_plain(program: LinearProgram) -> bool:
    limits = sizes(program.lower, program.upper, program.row_lower, program.row_upper)
    return within(abs(program.matrix.data), PLAIN_FACTORS) and within(limits, PLAIN_LIMITS)


def scaling_for(program: LinearProgram, equilibrate: bool = True) -> Scaling:
    """Without `equilibrate`, only the objective is scaled."""
    if equilibrate and not is_plain(program):
        rows, columns = _geometric_scales(program)
    else:
        rows = np.ones(len(program.row_lower))
        columns = np.ones(len(program.costs))
    return Scaling(rows, columns, _objective_scale(program.costs * columns, program))


def _geometric_scales(program: LinearProgram) -> tuple[Values, Values]:
    """Bring the logarithms of factors, limits and bounds near 0 (after Curtis and Reid, 1972)."""
    entries = program.matrix.tocoo()
    height, width = entries.shape
    logs = np.log2(abs(entries.data))
    limit_logs, has_limit = _smaller_logs(program.row_lower, program.row_upper)
    bound_logs, has_bound = _smaller_logs(program.lower, program.upper)
    row_weights = np.bincount(entries.row, minlength=height) + has_limit
    column_weights = np.bincount(entries.col, minlength=width) + BOUND_WEIGHT * has_bound
    rows = np.zeros(height)
    columns = np.zeros(width)
    for _ in range(SCALING_PASSES):
        row_logs = np.bincount(entries.row, logs + columns[entries.col], height) + limit_logs
        rows = -row_logs / row_weights.clip(1)
        column_logs = np.bincount(entries.col, logs + rows[entries.row], width)
        columns = (BOUND_WEIGHT * bound_logs - column_logs) / column_weights.clip(BOUND_WEIGHT)
        columns[program.integer] = 0
    # The clip keeps every product of a scale and a number finite.
    return np.exp2(rows.round().clip(-200, 200)), np.exp2(columns.round().clip(-200, 200))


def smaller_sizes(lower: Values, upper: Values) -> Values:
    """Of each pair of limits, the smaller absolute value that is not 0. It may be inf."""
    both = abs(np.array([lower, upper]))
    return np.asarray(np.where(both > 0, both, math.inf).min(axis=0))


def _smaller_logs(lower: Values, upper: Values) -> tuple[Values, Mask]:
    """The logarithms of `smaller_sizes`, and whether each is finite. If not, it is 0."""
    smaller = smaller_sizes(lower, upper)
    found = np.isfinite(smaller)
    return np.log2(np.where(found, smaller, 1)), found


def _objective_scale(costs: Values, program: LinearProgram) -> float:
    if not len(found := sizes(costs)):
        return 1.0
    scale = max(1.0, MIN_COST / max(found.min(), 1e-200))
    integral = not (costs % 1).any() and program.integer[costs != 0].all()
    if program.integer.any() and not integral:
        scale = max(scale, MIN_TOP_COST / max(found.max(), 1e-200))
    return 2.0 ** math.ceil(math.log2(min(scale, MAX_COST / max(found.max(), 1e-200))))
