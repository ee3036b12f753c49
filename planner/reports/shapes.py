"""A chart laid out as lines and text in a box, with y downward."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from planner.files.words import figure
from planner.reports.chart import Axis, Chart, Series
from planner.reports.sketch import INKS, SHAPES, Points

TEXT = "text"
FAINT = "faint"
GRID = "line"
DARK = "#1C2430"
PAPER_TONES = {TEXT: DARK, FAINT: "#5B6675", GRID: "#D9DEE6"}
LETTER = 7.0
LINE = 16
"""About how wide and high the 12-pixel text is."""
_DASHES = ((), (6, 3), (2, 2), (8, 3, 2, 3), (11, 3))
_MARKERS = ("circle", "square", "triangle", "diamond", "house")


class Path(NamedTuple):
    """With no width, it is filled."""

    points: Points
    colour: str
    width: float = 0
    strength: float = 1
    dashes: tuple[int, ...] = ()
    key: str = ""


class Text(NamedTuple):
    """`y` is the middle of the line."""

    x: float
    y: float
    text: str
    anchor: str = "middle"
    colour: str = TEXT
    upright: bool = False
    bold: bool = False


Shape = Path | Text


class _Scale:
    def __init__(self, axis: Axis, values: list[np.ndarray]) -> None:
        self.axis = axis
        self.start = 0.0
        self.end = 1.0
        known = self._plain(np.concatenate([np.ravel(each) for each in [*values, np.zeros(0)]]))
        known = known[np.isfinite(known)]
        self.low, self.high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
        margin = (self.high - self.low) / 30 or abs(self.low) / 100 or 1
        self.low = self.low - margin
        self.high = self.high + margin
        if axis.names:
            self.low = -0.5
            self.high = len(axis.names) - 0.5
        elif axis.limits:
            self.low, self.high = self._plain(np.array(axis.limits))

    def _plain(self, values: np.ndarray) -> Points:
        values = np.asarray(values, float)
        return np.log10(np.where(values > 0, values, np.nan)) if self.axis.log else values

    def __call__(self, values: object) -> Points:
        share = (self._plain(np.asarray(values)) - self.low) / (self.high - self.low)
        return np.asarray(self.start + (self.end - self.start) * share.clip(0, 1))

    def ticks(self, most: float) -> list[tuple[float, str]]:
        if self.axis.ticks is not None:
            return [(value, _short(value)) for value in self.axis.ticks]
        if self.axis.names:
            return list(enumerate(self.axis.names))
        if self.axis.log and self.high - self.low > 0.7:
            leads = (1, 2, 5) if 3 * (self.high - self.low) < most else (1,)
            powers = range(
                math.floor(self.low), math.ceil(self.high), math.ceil((self.high - self.low) / most)
            )
            values = [lead * 10.0**power for power in powers for lead in leads]
            return [(v, _short(v)) for v in values if self.low <= math.log10(v) <= self.high]
        low, high = (10**self.low, 10**self.high) if self.axis.log else (self.low, self.high)
        power = 10 ** math.floor(math.log10((high - low) / most))
        step = next(k * power for k in (1, 2, 5, 10, 20) if k * power * most >= high - low)
        return [
            (k * step, _short(k * step))
            for k in range(math.ceil(low / step), math.floor(high / step) + 1)
        ]


def _short(value: float) -> str:
    return f"{value / 1e6:g} M" if abs(value) >= 1e6 and not value % 1e4 else figure(value)


def _cut(text: str, room: float) -> str:
    most = max(3, int(room / LETTER))
    return text if len(text) <= most else text[: most // 2] + "…" + text[-((most - 1) // 2) :]


def _line(*corners: tuple[float, float]) -> Points:
    return np.array(corners, float)


def _look(series: Series) -> tuple[str, tuple[int, ...], Points]:
    ink = series.ink or 0
    colour = TEXT if series.ink is None else INKS[ink % len(INKS)]
    return (
        colour,
        _DASHES[ink % len(_DASHES)],
        3.2 * np.array(SHAPES[_MARKERS[ink % len(_MARKERS)]]),
    )


def laid_out(chart: Chart, width: float, height: float, titled: bool = True) -> list[Shape]:
    bands = [np.asarray(edge) for each in chart.series for edge in each.band or ()]
    corners = np.array([patch[:4] for patch in chart.patches]).reshape(-1, 4)
    across = _Scale(chart.across, [corners[:, ::2], *(np.asarray(each.x) for each in chart.series)])
    up = _Scale(
        chart.up, [corners[:, 1::2], *bands, *(np.asarray(each.y) for each in chart.series)]
    )
    ups = [(at, _cut(text, width / 3.5)) for at, text in up.ticks(max(2, height / 60))]
    left = (
        14 + LINE * bool(chart.up.label) + LETTER * max((len(text) for _, text in ups), default=0)
    )
    shapes: list[Shape] = [Text(left, 12, chart.title, "start", bold=True)] * titled
    top = 10.0 + 20 * titled
    if legend := list(_legend(chart, left, top + 4, width)):
        top = max(shape.y for shape in legend if isinstance(shape, Text)) + LINE
    right = width - 22
    bottom = height - 24 - LINE * bool(chart.across.label)
    across.start = left
    across.end = right
    up.start, up.end = (top, bottom) if chart.up.names else (bottom, top)
    for at, text in ups:
        y = float(up(at))
        shapes += [
            Path(_line((left, y), (right, y)), GRID, 1),
            Text(left - 6, y, text, "end", FAINT),
        ]
    for at, text in (ticks := across.ticks(max(2, width / 100))):
        x = float(across(at))
        room = (right - left) / len(ticks)
        shapes += [
            Path(_line((x, top), (x, bottom)), GRID, 1),
            Text(x, bottom + 12, _cut(text, room), colour=FAINT),
        ]
    shapes += [
        Path(_line(*[(left, top)] * bool(ups), (left, bottom), (right, bottom)), FAINT, 1),
        Text((left + right) / 2, height - 11, chart.across.label),
        Text(11, (top + bottom) / 2, chart.up.label, upright=True),
    ]
    for x0, y0, x1, y1, fill, text in chart.patches:
        box = np.column_stack([across([x0, x1, x1, x0]), up([y0, y0, y1, y1])])
        x, y = box.mean(axis=0)
        shapes += [
            Path(box, fill),
            Text(x, y, _cut(text, np.ptp(box[:, 0])), colour=DARK),
        ]
    for series in chart.series:
        shapes += _drawn(series, across, up)
    shapes += [
        Text(float(across(x)), float(up(y)), text, anchor) for x, y, text, anchor in chart.notes
    ]
    return [shape for shape in (*shapes, *legend) if isinstance(shape, Path) or shape.text]


def _legend(chart: Chart, left: float, top: float, width: float) -> Iterator[Shape]:
    x = left
    for series in (each for each in chart.series if each.name):
        (colour, dashes, marker), name = _look(series), _cut(series.name, width - left - 60)
        if x > left and x + 30 + LETTER * len(name) > width:
            x = left
            top = top + LINE
        if series.line:
            yield Path(_line((x, top), (x + 24, top)), colour, 2, dashes=dashes)
        if series.markers:
            yield Path(marker + np.array([x + 12, top]), colour)
        yield Text(x + 29, top, name, "start")
        x += 44 + LETTER * len(name)


def _drawn(series: Series, across: _Scale, up: _Scale) -> Iterator[Path]:
    colour, dashes, marker = _look(series)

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

    if series.band and len(
        outline := np.vstack([traced(series.band[0]), traced(series.band[1])[::-1]])
    ):
        yield Path(outline, colour, strength=0.16)
    if series.line and len(points := traced(series.y)) > 1:
        yield Path(points, colour, series.width, series.strength, dashes)
    for index, point in enumerate(placed(series.y) if series.markers else ()):
        if np.isfinite(point).all():
            key = series.keys[index] if series.keys else ""
            yield Path(marker + point, colour, strength=series.strength, key=key)
