"""The feasible region of a model of two variables, and its Lagrangian relaxations."""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from planner.files.words import figure
from planner.problems.model.check import ABSOLUTE_TOLERANCE, parsed
from planner.problems.model.expressions import Relation
from planner.problems.model.model import Model
from planner.reports.chart import Axis, Chart, Patch, Series

Grid = NDArray[np.float64]
FEASIBLE = "#A9CAEA"
RELAXED = "#F6D9B8"
GRID_POINTS = 240
"""Along each axis."""
MAX_INTEGER_POINTS = 1600
"""More would hide the region."""
MAX_CONTOUR_POINTS = 3000
MAX_CONTOUR_GAP = 3
"""In cells of the grid. A point that is further from the last begins a new line."""
_POINT_INK, _LAGRANGIAN_INK, _OBJECTIVE_INK = range(3)


class Region:
    """The plane of a model's two variables, as far as it is of interest.

    Where a method takes `relaxed`, that is the index of a constraint that need not hold, or None.
    """

    def __init__(self, data: Model, values: Mapping[str, float]) -> None:
        self.data = data
        self._model = parsed(data)
        self._values = values
        self._names = [variable.name for variable in data.variables]
        self._sign = data.settings.sign
        self.limits = self._limits()
        self._x, self._y = (np.linspace(low, high, GRID_POINTS) for low, high in self.limits)

    def _at(self, x: Grid, y: Grid) -> dict[str, Grid]:
        return dict(zip(self._names, np.broadcast_arrays(x, y), strict=True))

    def _is_feasible(self, x: Grid, y: Grid, relaxed: int | None = None) -> NDArray[np.bool_]:
        at = self._at(x, y)
        is_feasible = np.ones(np.broadcast(x, y).shape, bool)
        for variable in self.data.variables:
            is_feasible &= _is_within(at[variable.name], *variable.bounds)
        for index, relation in enumerate(self._model.relations):
            if index != relaxed:
                is_feasible &= _is_within(relation.body.at(at), relation.lower, relation.upper)
        return is_feasible

    def _limits(self) -> list[tuple[float, float]]:
        """Around the solution and the feasible region, with some room within the bounds."""
        variables = self.data.variables
        centres = [self._values.get(v.name, float(np.clip(0, *v.bounds))) for v in variables]
        spans = self._feasible_box(centres) or [(centre - 5, centre + 5) for centre in centres]
        limits = []
        for span, centre, variable in zip(spans, centres, variables, strict=True):
            lower, upper = variable.bounds
            low = min(*span, centre)
            high = max(*span, centre)
            room = max(high - low, 1)
            low = max(low - room / 2, min(lower, centre))
            high = min(high + room / 2, max(upper, centre))
            limits.append((low - room / 20, high + room / 20))
        return limits

    def _feasible_box(self, centres: list[float]) -> list[tuple[float, float]] | None:
        """As seen in the first of ever larger squares whose edge the region does not touch."""
        for reach in 10.0 ** np.arange(0.5, 9):
            x, y = (np.linspace(centre - reach, centre + reach, 201) for centre in centres)
            inside = self._is_feasible(x[:, None], y)
            touches_edge = inside[[0, -1]].any() or inside[:, [0, -1]].any()
            if inside.any() and not touches_edge:
                ranges = x[inside.any(axis=1)], y[inside.any(axis=0)]
                return [(float(each.min()), float(each.max())) for each in ranges]
        return None

    def _lattice(self) -> tuple[Grid, ...]:
        """The points that the variables can take, thinned out to no more than the grid's."""
        axes = [
            np.arange(math.ceil(low), high, 1 + (high - low) // GRID_POINTS)
            if variable.is_integer
            else np.linspace(low, high, GRID_POINTS)
            for (low, high), variable in zip(self.limits, self.data.variables, strict=True)
        ]
        return tuple(np.meshgrid(*axes))

    def _lagrangian(self, x: Grid, y: Grid, relaxed: int, multiplier: float) -> Grid:
        at = self._at(x, y)
        penalty = self._sign * multiplier * _overrun(self._model.relations[relaxed], at)
        value = self._model.objective.at(at) + penalty
        return np.asarray(np.broadcast_to(value, np.broadcast(x, y).shape))

    def max_multiplier(self, relaxed: int) -> float:
        """Well past the one at which the constraint outweighs the objective."""
        at = self._at(self._x[:, None], self._y)
        of_objective = _spread(self._model.objective.at(at))
        of_constraint = _spread(self._model.relations[relaxed].body.at(at))
        return 2 * of_objective / of_constraint if of_objective and of_constraint else 1.0

    def chart(self, relaxed: int | None = None, multiplier: float = 0) -> Chart:
        x = self._x
        y = self._y
        patches = list(_strips(x, y, self._is_feasible(x, y[:, None]), FEASIBLE))
        series = [*self._borders(), *self._integer_points()]
        lead = "Solve to see the objective's line."
        if self._values:
            lead = self._draw_solution(series)
        if relaxed is not None:
            patches[:0] = _strips(x, y, self._is_feasible(x, y[:, None], relaxed), RELAXED)
            lead += self._draw_lagrangian(series, relaxed, multiplier)
        across, up = (Axis(n, limits=s) for n, s in zip(self._names, self.limits, strict=True))
        return Chart("Feasible region", across, up, series, patches, lead=lead)

    def _borders(self) -> Iterator[Series]:
        at = self._at(self._x, self._y[:, None])
        for relation in self._model.relations:
            for limit in {relation.lower, relation.upper} - {math.inf, -math.inf}:
                yield from _contour(self._x, self._y, relation.body.at(at) - limit, None, "", 1)

    def _integer_points(self) -> Iterator[Series]:
        x, y = self._lattice()
        if x.size <= MAX_INTEGER_POINTS:
            inside = self._is_feasible(x, y)
            yield Series(x[inside], y[inside], _POINT_INK, "Integer points", False, markers=True)

    def _draw_solution(self, series: list[Series]) -> str:
        """With the objective's level line through it. Returns a sentence on it."""
        x, y = (self._values[name] for name in self._names)
        level = self._model.objective.at(self._values)
        field = self._model.objective.at(self._at(self._x, self._y[:, None])) - level
        series += _contour(self._x, self._y, field, _OBJECTIVE_INK, "Objective", 2)
        series.append(Series([x], [y], _OBJECTIVE_INK, "Solution", False, markers=True))
        return f"The solution is {x:.6g}, {y:.6g}, at {figure(level)}."

    def _draw_lagrangian(self, series: list[Series], relaxed: int, multiplier: float) -> str:
        """The relaxation's best point in view, and its level line. Returns a sentence on it."""
        x, y = self._lattice()
        costs = self._sign * self._lagrangian(x, y, relaxed, multiplier)
        costs[~(self._is_feasible(x, y, relaxed) & np.isfinite(costs))] = math.inf
        if costs.min(initial=math.inf) == math.inf:
            return ""
        best = costs.argmin()
        level = self._sign * costs.min()
        field = self._lagrangian(self._x, self._y[:, None], relaxed, multiplier) - level
        series += _contour(self._x, self._y, field, _LAGRANGIAN_INK, "Lagrangian", 2)
        series.append(
            Series([x.flat[best]], [y.flat[best]], _LAGRANGIAN_INK, "Its best", False, markers=True)
        )
        return f" At a multiplier of {multiplier:.3g}, the best in view is {figure(level)}."


def _is_within(values: Grid, lower: float, upper: float) -> NDArray[np.bool_]:
    return (values >= lower - ABSOLUTE_TOLERANCE) & (values <= upper + ABSOLUTE_TOLERANCE)


def _spread(values: Grid) -> float:
    finite = np.extract(np.isfinite(values), values)
    return float(np.ptp(finite)) if len(finite) else 0.0


def _overrun(relation: Relation, at: Mapping[str, Grid]) -> Grid:
    """Negative where there is slack. Of an equation, the signed difference."""
    value = relation.body.at(at)
    if relation.lower == relation.upper:
        return np.asarray(value - relation.upper)
    return np.asarray(np.maximum(value - relation.upper, relation.lower - value))


def _strips(x: Grid, y: Grid, inside: NDArray[np.bool_], fill: str) -> Iterator[Patch]:
    """A patch for each run of points in a row. Rows overlap, so that no seam shows."""
    half_width = (x[1] - x[0]) / 2
    half_height = (y[1] - y[0]) * 0.9
    for level, row in zip(y, inside.tolist(), strict=True):
        end = 0
        for is_inside, run in groupby(row):
            first = end
            end += len(list(run))
            if is_inside:
                left = x[first] - half_width
                right = x[end - 1] + half_width
                yield Patch(left, level - half_height, right, level + half_height, fill)


def _zero_crossings(field: Grid, along: Grid, across: Grid) -> Grid:
    """Where each row of the field changes sign, by linear interpolation: along, and across."""
    one = field[:, :-1]
    other = field[:, 1:]
    rows, steps = np.nonzero(((one > 0) != (other > 0)) & np.isfinite(one + other))
    share = one[rows, steps] / (one[rows, steps] - other[rows, steps])
    return np.column_stack([along[steps] + share * (along[1] - along[0]), across[rows]])


def _chained(points: Grid, cell: Grid) -> list[Grid]:
    """Lines that go on to the nearest point, each from the leftmost that remains."""
    remaining = points[np.lexsort(points.T[::-1])]
    lines = []
    while len(remaining):
        line = [remaining[0]]
        remaining = remaining[1:]
        while len(remaining):
            distances = np.linalg.norm((remaining - line[-1]) / cell, axis=1)
            if distances.min() >= MAX_CONTOUR_GAP:
                break
            line.append(remaining[distances.argmin()])
            remaining = np.delete(remaining, distances.argmin(), axis=0)
        lines.append(np.array(line))
    return lines


def _contour(
    x: Grid, y: Grid, field: Grid, ink: int | None, name: str, width: float
) -> list[Series]:
    """Where the field is 0. Only the first line has the name, for the legend."""
    field = np.broadcast_to(field, (len(y), len(x)))
    points = np.concatenate([_zero_crossings(field, x, y), _zero_crossings(field.T, y, x)[:, ::-1]])
    cell = np.array([x[1] - x[0], y[1] - y[0]])
    lines = [line for line in _chained(points[:MAX_CONTOUR_POINTS], cell) if len(line) > 2]
    return [
        Series(line[:, 0], line[:, 1], ink, "" if k else name, width=width)
        for k, line in enumerate(lines)
    ]
