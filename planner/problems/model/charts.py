"""A model's pictures: its matrix, and for two variables the feasible region."""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from planner.files.words import count, figure
from planner.problems.model.check import SLACK, parsed
from planner.problems.model.expressions import Relation
from planner.problems.model.model import Model, title_of
from planner.reports.chart import Axis, Chart, Patch, Series

Grid = NDArray[np.float64]
POSITIVE = "#8DBBEA"
NEGATIVE = "#F2A65A"
CURVED = "#C9A8EA"
IN_USE = "#1F5FBF"
FEASIBLE = "#A9CAEA"
RELAXED = "#F6D9B8"
MAX_CELLS = 110, 60
MAX_NAMED = 12, 24
FINENESS = 240
MAX_POINTS = 1600


def cells_of(data: Model, values: Mapping[str, float]) -> dict[tuple[int, int], str]:
    """Fills by row and column. In a large model, a cell stands for a block."""
    column = {variable.name: k for k, variable in enumerate(data.variables)}
    relations = parsed(data).relations
    cells = dict[tuple[int, int], str]()
    width, height = _block(data)
    for row, relation in enumerate(relations):
        curved = set(relation.body.names[len(relation.body.linear) :])
        terms = [*relation.body.linear.items(), *((name, 1) for name in curved)]
        for name, factor in terms:
            if factor and cells.get(cell := (row // height, column[name] // width)) != IN_USE:
                sort = CURVED if name in curved else POSITIVE if factor > 0 else NEGATIVE
                cells[cell] = IN_USE if values.get(name) and sort == POSITIVE else sort
    return cells


def _block(data: Model) -> tuple[int, int]:
    width, height = MAX_CELLS
    return 1 + len(data.variables) // width, 1 + len(data.constraints) // height


def matrix_chart(data: Model, values: Mapping[str, float]) -> Chart:
    (width, height), gap = _block(data), 0.06 * (len(data.variables) < MAX_CELLS[0])
    named = len(data.variables) <= MAX_NAMED[0], len(data.constraints) <= MAX_NAMED[1]
    left, top = (-0.5 if each else 0.5 for each in named)
    patches = [
        Patch(
            left + width * column + gap,
            top + height * row + gap,
            left + width * (column + 1) - gap,
            top + height * (row + 1) - gap,
            fill,
            {NEGATIVE: "−", CURVED: "f"}.get(fill, "") * (len(data.variables) <= 40 and named[1]),
        )
        for (row, column), fill in cells_of(data, values).items()
    ]
    across = Axis("Variables", names=[v.name for v in data.variables] * named[0])
    titles = [title_of(constraint, k) for k, constraint in enumerate(data.constraints)]
    up = Axis(names=titles) if named[1] else Axis("Constraints")
    size = (
        f"{count(len(data.constraints), 'constraint')} on {count(len(data.variables), 'variable')}"
    )
    lead = "Blue is positive, and dark if in use. Orange is negative, violet curved."
    return Chart(size, across, up, patches=patches, lead=lead)


class Region:
    """The plane of a model's two variables, as far as it is of interest."""

    def __init__(self, data: Model, values: Mapping[str, float]) -> None:
        self.data, self.model, self._values = data, parsed(data), values
        self.names = [variable.name for variable in data.variables]
        self.sign = -1 if data.settings.sense == "maximize" else 1
        self.limits = self._limits()

    def _at(self, x: Grid, y: Grid) -> dict[str, Grid]:
        return dict(zip(self.names, np.broadcast_arrays(x, y), strict=True))

    def _holds(self, x: Grid, y: Grid, but: int | None = None) -> NDArray[np.bool_]:
        at = self._at(x, y)
        holds = np.ones(np.broadcast(x, y).shape, bool)
        for variable in self.data.variables:
            lower, upper = variable.bounds
            holds &= (at[variable.name] >= lower - SLACK) & (at[variable.name] <= upper + SLACK)
        for index, relation in enumerate(self.model.relations):
            value = relation.body.at(at)
            if index != but:
                holds &= (value >= relation.lower - SLACK) & (value <= relation.upper + SLACK)
        return holds

    def _limits(self) -> list[tuple[float, float]]:
        """Around the solution and the smallest box of a series that holds the feasible region."""
        centres = [
            self._values.get(v.name, float(np.clip(0, *v.bounds))) for v in self.data.variables
        ]
        spans = [(centre - 5, centre + 5) for centre in centres]
        for reach in 10.0 ** np.arange(0.5, 9):
            axes = [np.linspace(centre - reach, centre + reach, 201) for centre in centres]
            holds = self._holds(axes[0][:, None], axes[1])
            if holds.any():
                inside = axes[0][holds.any(axis=1)], axes[1][holds.any(axis=0)]
                found = [(float(each.min()), float(each.max())) for each in inside]
                closed = not (holds[[0, -1]].any() or holds[:, [0, -1]].any())
                spans = found if closed else spans
                if closed:
                    break
        limits = []
        for (low, high), centre, variable in zip(spans, centres, self.data.variables, strict=True):
            low, high, (lower, upper) = min(low, centre), max(high, centre), variable.bounds
            room = max(high - low, 1)
            low = max(low - room / 2, min(lower, centre))
            high = min(high + room / 2, max(upper, centre))
            limits.append((low - room / 20, high + room / 20))
        return limits

    def _axes(self, whole: bool) -> list[Grid]:
        """Fine ones, or with `whole` those of the values that the variables can take."""
        return [
            np.arange(math.ceil(low), high, 1 + (high - low) // FINENESS)
            if whole and variable.whole
            else np.linspace(low, high, FINENESS)
            for (low, high), variable in zip(self.limits, self.data.variables, strict=True)
        ]

    def _priced(self, x: Grid, y: Grid, relaxed: int | None, multiplier: float) -> Grid:
        at = self._at(x, y)
        value = self.model.objective.at(at) + np.zeros(at[self.names[0]].shape)
        if relaxed is not None:
            value = value + self.sign * multiplier * _overrun(self.model.relations[relaxed], at)
        return np.asarray(value)

    def most_multiplier(self, relaxed: int) -> float:
        """Well past the one at which the constraint outweighs the objective."""
        x, y = self._axes(whole=False)
        at = self._at(x[:, None], y)
        spreads = [
            float(np.ptp(finite))
            if len(finite := np.ravel(each)[np.isfinite(np.ravel(each))])
            else 0
            for each in (self.model.objective.at(at), self.model.relations[relaxed].body.at(at))
        ]
        return 2 * spreads[0] / spreads[1] if all(spreads) else 1.0

    def chart(self, relaxed: int | None = None, multiplier: float = 0) -> Chart:
        (x, y), (px, py) = self._axes(whole=False), np.meshgrid(*self._axes(whole=True))
        patches = list(_strips(x, y, self._holds(x, y[:, None], relaxed), RELAXED))
        patches = patches * (relaxed is not None) + list(
            _strips(x, y, self._holds(x, y[:, None]), FEASIBLE)
        )
        series = []
        lead = "Solve to see the objective's line."
        at = self._at(x, y[:, None])
        for relation in self.model.relations:
            for limit in {relation.lower, relation.upper} - {math.inf, -math.inf}:
                series += _contour(x, y, relation.body.at(at) - limit, None, "", 1)
        if px.size <= MAX_POINTS:
            holds = self._holds(px, py)
            series.append(Series(px[holds], py[holds], 0, "Integer points", False, markers=True))
        if self._values:
            best = [self._values[name] for name in self.names]
            level = self.model.objective.at(self._values)
            series += _contour(
                x, y, self._priced(x, y[:, None], None, 0) - level, 2, "Objective", 2
            )
            series.append(Series(best[:1], best[1:], 2, "Solution", False, markers=True))
            lead = f"The solution is {best[0]:.6g}, {best[1]:.6g}, at {figure(level)}."
        priced = self.sign * self._priced(px, py, relaxed, multiplier)
        priced[~(self._holds(px, py, relaxed) & np.isfinite(priced))] = math.inf
        if relaxed is not None and priced.min(initial=math.inf) < math.inf:
            k = priced.argmin()
            level = self.sign * priced.min()
            tilted = self._priced(x, y[:, None], relaxed, multiplier) - level
            series += _contour(x, y, tilted, 1, "Lagrangian", 2)
            series.append(Series([px.flat[k]], [py.flat[k]], 1, "Its best", False, markers=True))
            lead += f" At a multiplier of {multiplier:.3g}, the best in view is {figure(level)}."
        across, up = (Axis(n, limits=s) for n, s in zip(self.names, self.limits, strict=True))
        return Chart("Feasible region", across, up, series, patches, lead=lead)


def _overrun(relation: Relation, at: Mapping[str, Grid]) -> Grid:
    """Negative where there is slack. Of an equation, the signed difference."""
    value = relation.body.at(at)
    if relation.lower == relation.upper:
        return np.asarray(value - relation.upper)
    return np.asarray(np.maximum(value - relation.upper, relation.lower - value))


def _strips(x: Grid, y: Grid, inside: NDArray[np.bool_], fill: str) -> Iterator[Patch]:
    wide = (x[1] - x[0]) / 2
    high = (y[1] - y[0]) * 0.9
    for level, row in zip(y, inside.tolist(), strict=True):
        at = 0
        for holds, run in groupby(row):
            first = at
            at = at + len(list(run))
            if holds:
                yield Patch(x[first] - wide, level - high, x[at - 1] + wide, level + high, fill)


def _contour(
    x: Grid, y: Grid, field: Grid, ink: int | None, name: str, width: float
) -> list[Series]:
    """Where the field is 0, as lines through each point's nearest neighbour."""
    field = np.broadcast_to(field, (len(y), len(x)))
    points = []
    for values, along, across, order in ((field, x, y, 1), (field.T, y, x, -1)):
        one = values[:, :-1]
        other = values[:, 1:]
        rows, steps = np.nonzero(((one > 0) != (other > 0)) & np.isfinite(one + other))
        share = one[rows, steps] / (one[rows, steps] - other[rows, steps])
        crossing = along[steps] + share * (along[1] - along[0])
        points.append(np.column_stack([crossing, across[rows]][::order]))
    left = np.concatenate(points)[:3000]
    lines = list[list[Grid]]()
    cell = np.array([x[1] - x[0], y[1] - y[0]])
    left = left[np.lexsort(left.T[::-1])]
    while len(left):
        far = (
            np.linalg.norm((left - lines[-1][-1]) / cell, axis=1) if lines else np.array([math.inf])
        )
        nearest = int(far.argmin()) if far.min() < 3 else 0
        lines += [] if far.min() < 3 else [[]]
        lines[-1].append(left[nearest])
        left = np.delete(left, nearest, axis=0)
    return [
        Series(np.array(line)[:, 0], np.array(line)[:, 1], ink, name * (k == 0), width=width)
        for k, line in enumerate(each for each in lines if len(each) > 2)
    ]
