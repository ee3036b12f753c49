"""A chart laid out as lines and text in a box, with y downward."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from planner.files.words import figure
from planner.reports.chart import Axis, Chart, Patch, Series
from planner.reports.inks import FAINT_INK, INK
from planner.reports.sketch import INKS, SHAPES, Points

TEXT = "text"
FAINT = "faint"
GRID = "line"
PAPER_TONES = {TEXT: INK, FAINT: FAINT_INK, GRID: "#D9DEE6"}
"""A shape's colour is one of these tones, which the window takes from its theme, or else RGB."""
LETTER_WIDTH = 7.0
LINE_HEIGHT = 16
"""About how wide and high the 12-pixel text is."""
_MIN_DECADES = 0.7
"""A shorter logarithmic axis has too few of 1, 2 and 5 in it, and gets even ticks instead."""
_DASHES = ((), (6, 3), (2, 2), (8, 3, 2, 3), (11, 3))
_MARKERS = ("circle", "square", "triangle", "diamond", "house")


class PathShape(NamedTuple):
    """A polyline, or with no width a filled polygon. `key` says what a marker stands for."""

    points: Points
    colour: str
    width: float = 0
    strength: float = 1
    dashes: tuple[int, ...] = ()
    key: str = ""


class TextShape(NamedTuple):
    """One line of text. `y` is its middle, and `anchor` says which part of it is at `x`."""

    x: float
    y: float
    text: str
    anchor: str = "middle"
    colour: str = TEXT
    upright: bool = False
    bold: bool = False


Shape = PathShape | TextShape


def paper_colour(colour: str) -> str:
    """A shape's colour as RGB, on white."""
    return PAPER_TONES.get(colour, colour)


class _Tick(NamedTuple):
    value: float
    text: str


class _Style(NamedTuple):
    """What tells one series from another, in colour and without it."""

    colour: str
    dashes: tuple[int, ...]
    marker: Points


class _Area(NamedTuple):
    """The part of the box that lies within the axes."""

    left: float
    top: float
    right: float
    bottom: float


class _Scale:
    """Maps an axis's values from `low` and `high` to pixels from `start` to `end`.

    On a logarithmic axis, `low` and `high` are exponents of ten.
    """

    def __init__(self, axis: Axis, values: list[np.ndarray]) -> None:
        self.axis = axis
        self.start = 0.0
        self.end = 1.0
        self.low, self.high = self._limits(values)

    def _limits(self, values: list[np.ndarray]) -> tuple[float, float]:
        if self.axis.names:
            return -0.5, len(self.axis.names) - 0.5
        if self.axis.limits:
            low, high = self._linearised(np.array(self.axis.limits))
            return low, high
        known = self._linearised(
            np.concatenate([np.ravel(each) for each in [*values, np.zeros(0)]])
        )
        known = known[np.isfinite(known)]
        low = float(known.min()) if len(known) else 0.0
        high = float(known.max()) if len(known) else 1.0
        margin = (high - low) / 30 or abs(low) / 100 or 1
        return low - margin, high + margin

    def _linearised(self, values: np.ndarray) -> Points:
        values = np.asarray(values, float)
        return np.log10(np.where(values > 0, values, np.nan)) if self.axis.log else values

    def __call__(self, values: object) -> Points:
        share = (self._linearised(np.asarray(values)) - self.low) / (self.high - self.low)
        return np.asarray(self.start + (self.end - self.start) * share.clip(0, 1))

    def ticks(self, max_count: float) -> list[_Tick]:
        if self.axis.ticks is not None:
            values = self.axis.ticks
        elif self.axis.names:
            return [_Tick(*each) for each in enumerate(self.axis.names)]
        elif not self.axis.log:
            values = _round_numbers(self.low, self.high, max_count)
        elif self.high - self.low > _MIN_DECADES:
            values = _decades(self.low, self.high, max_count)
        else:
            values = _round_numbers(10**self.low, 10**self.high, max_count)
        return [_Tick(value, _short(value)) for value in values]


def _round_numbers(low: float, high: float, max_count: float) -> list[float]:
    """Multiples of the least step of 1, 2 or 5 times a power of ten that gives few enough."""
    power = 10 ** math.floor(math.log10((high - low) / max_count))
    steps = (factor * power for factor in (1, 2, 5, 10, 20))
    step = next(step for step in steps if step * max_count >= high - low)
    return [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _decades(low: float, high: float, max_count: float) -> list[float]:
    """Powers of ten between two exponents, with 2 and 5 times each if there is room."""
    factors = (1, 2, 5) if 3 * (high - low) < max_count else (1,)
    exponents = range(math.floor(low), math.ceil(high), math.ceil((high - low) / max_count))
    values = (factor * 10.0**exponent for exponent in exponents for factor in factors)
    return [value for value in values if low <= math.log10(value) <= high]


def _short(value: float) -> str:
    return f"{value / 1e6:g} M" if abs(value) >= 1e6 and not value % 1e4 else figure(value)


def _elided(text: str, room: float) -> str:
    """With its middle left out, if it is wider than `room`."""
    length = max(3, int(room / LETTER_WIDTH))
    if len(text) <= length:
        return text
    return text[: length // 2] + "…" + text[-((length - 1) // 2) :]


def _line(*corners: tuple[float, float]) -> Points:
    return np.array(corners, float)


def _style(series: Series) -> _Style:
    ink = series.ink or 0
    colour = TEXT if series.ink is None else INKS[ink % len(INKS)]
    marker = 3.2 * np.array(SHAPES[_MARKERS[ink % len(_MARKERS)]])
    return _Style(colour, _DASHES[ink % len(_DASHES)], marker)


def laid_out(chart: Chart, width: float, height: float, titled: bool = True) -> list[Shape]:
    """The shapes in the order to draw them. The labels and the legend decide the margins."""
    across, up = _scales(chart)
    up_ticks = [
        _Tick(value, _elided(text, width / 3.5)) for value, text in up.ticks(max(2, height / 60))
    ]
    longest = max((len(tick.text) for tick in up_ticks), default=0)
    left = 14 + (LINE_HEIGHT if chart.up.label else 0) + LETTER_WIDTH * longest
    top = 30.0 if titled else 10.0
    if legend := list(_legend(chart, left, top + 4, width)):
        top = max(shape.y for shape in legend if isinstance(shape, TextShape)) + LINE_HEIGHT
    area = _Area(left, top, width - 22, height - 24 - (LINE_HEIGHT if chart.across.label else 0))
    across.start = area.left
    across.end = area.right
    up.start = area.top if chart.up.names else area.bottom
    up.end = area.bottom if chart.up.names else area.top

    shapes: list[Shape] = [TextShape(left, 12, chart.title, "start", bold=True)] if titled else []
    shapes += _up_rules(up_ticks, up, area)
    shapes += _across_rules(across.ticks(max(2, width / 100)), across, area)
    shapes += _axes(chart, area, height, has_up_axis=bool(up_ticks))
    for patch in chart.patches:
        shapes += _patch_shapes(patch, across, up)
    for series in chart.series:
        shapes += _series_shapes(series, across, up)
    for note in chart.notes:
        shapes.append(TextShape(float(across(note.x)), float(up(note.y)), note.text, note.anchor))
    return [shape for shape in (*shapes, *legend) if isinstance(shape, PathShape) or shape.text]


def _scales(chart: Chart) -> tuple[_Scale, _Scale]:
    """Across and up, each wide enough for all that is drawn."""
    xs = [np.array([(patch.left, patch.right) for patch in chart.patches])]
    ys = [np.array([(patch.bottom, patch.top) for patch in chart.patches])]
    for series in chart.series:
        xs.append(np.asarray(series.x))
        ys += map(np.asarray, (series.y, *(series.band or ())))
    return _Scale(chart.across, xs), _Scale(chart.up, ys)


def _up_rules(ticks: list[_Tick], up: _Scale, area: _Area) -> Iterator[Shape]:
    for tick in ticks:
        y = float(up(tick.value))
        yield PathShape(_line((area.left, y), (area.right, y)), GRID, 1)
        yield TextShape(area.left - 6, y, tick.text, "end", FAINT)


def _across_rules(ticks: list[_Tick], across: _Scale, area: _Area) -> Iterator[Shape]:
    for tick in ticks:
        x = float(across(tick.value))
        room = (area.right - area.left) / len(ticks)
        yield PathShape(_line((x, area.top), (x, area.bottom)), GRID, 1)
        yield TextShape(x, area.bottom + 12, _elided(tick.text, room), colour=FAINT)


def _axes(chart: Chart, area: _Area, height: float, has_up_axis: bool) -> Iterator[Shape]:
    left, top, right, bottom = area
    corners = [(left, top)] if has_up_axis else []
    yield PathShape(_line(*corners, (left, bottom), (right, bottom)), FAINT, 1)
    yield TextShape((left + right) / 2, height - 11, chart.across.label)
    yield TextShape(11, (top + bottom) / 2, chart.up.label, upright=True)


def _patch_shapes(patch: Patch, across: _Scale, up: _Scale) -> Iterator[Shape]:
    xs = across([patch.left, patch.right, patch.right, patch.left])
    ys = up([patch.bottom, patch.bottom, patch.top, patch.top])
    corners = np.column_stack([xs, ys])
    x, y = corners.mean(axis=0)
    yield PathShape(corners, patch.fill)
    yield TextShape(x, y, _elided(patch.text, np.ptp(xs)), colour=INK)


def _legend(chart: Chart, left: float, top: float, width: float) -> Iterator[Shape]:
    x = left
    for series in (each for each in chart.series if each.name):
        colour, dashes, marker = _style(series)
        name = _elided(series.name, width - left - 60)
        if x > left and x + 30 + LETTER_WIDTH * len(name) > width:
            x = left
            top += LINE_HEIGHT
        if series.line:
            yield PathShape(_line((x, top), (x + 24, top)), colour, 2, dashes=dashes)
        if series.markers:
            yield PathShape(marker + np.array([x + 12, top]), colour)
        yield TextShape(x + 29, top, name, "start")
        x += 44 + LETTER_WIDTH * len(name)


def _series_shapes(series: Series, across: _Scale, up: _Scale) -> Iterator[PathShape]:
    colour, dashes, marker = _style(series)

    def placed(values: ArrayLike) -> Points:
        return np.column_stack(
            [across(series.x), up(np.where(np.isfinite(values), values, np.nan))]
        )

    def traced(values: ArrayLike) -> Points:
        points = placed(values)
        points = points[np.isfinite(points).all(axis=1)]
        if not series.steps:
            return points
        return np.column_stack([points[:, 0].repeat(2)[1:], points[:, 1].repeat(2)[:-1]])

    if series.band:
        lower, upper = series.band
        outline = np.vstack([traced(lower), traced(upper)[::-1]])
        if len(outline):
            yield PathShape(outline, colour, strength=0.16)
    if series.line and len(points := traced(series.y)) > 1:
        yield PathShape(points, colour, series.width, series.strength, dashes)
    for index, point in enumerate(placed(series.y) if series.markers else ()):
        if np.isfinite(point).all():
            key = series.keys[index] if series.keys else ""
            yield PathShape(marker + point, colour, strength=series.strength, key=key)
