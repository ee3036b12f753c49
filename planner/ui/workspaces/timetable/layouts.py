"""Where slots lie on the screen: in one week, or in the whole school with a week a row."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize, QSizeF

from planner.problems.timetable.pages.views import period_head
from planner.problems.timetable.school.week import Week
from planner.ui.widgets.gestures import clamp

BREAK_SHARE = 0.3
"""How much of a period's room a break gets."""
_MAX_HEAD_LENGTH = 5
"""In the whole school, a period with a longer name is headed by its number."""


class GridCell(NamedTuple):
    """A slot in one row of a scene. A single week has only row 0."""

    row: int
    slot: int


class Head(NamedTuple):
    """The label of a day, a period or a row, with its box on the sheet."""

    box: QRectF
    title: str
    detail: str = ""


class GridLayout(ABC):
    """Maps cells to boxes and back, once it has been fitted to a space.

    Boxes are in the coordinates of the whole sheet, whose heads take `top` and `left`.
    """

    left: float
    top: float
    size: QSizeF
    compact: bool
    """Its cards have room only for short names."""
    _day: float
    """The width of a day."""

    def __init__(self, week: Week, names: Sequence[str]) -> None:
        self.week = week
        self.names = names
        self._shares = [BREAK_SHARE if period.is_break else 1 for period in week.school.periods]
        self._edges: list[float] = []
        """Where each period begins, along a day."""

    @abstractmethod
    def fit(self, space: QSize, unit: float) -> None:
        """Fill the space if that leaves cells readable. `unit` is the height of a line of text."""

    @abstractmethod
    def box(self, cell: GridCell, length: int = 1, lane: int = 0, lanes: int = 1) -> QRectF:
        """That of `length` periods from a cell, in one of the lanes that share them."""

    @abstractmethod
    def cell_at(self, point: QPointF) -> GridCell | None: ...

    @abstractmethod
    def rows_in(self, area: QRectF) -> range: ...

    @abstractmethod
    def top_heads(self, slots: range) -> Iterator[Head]: ...

    @abstractmethod
    def left_heads(self, rows: range) -> Iterator[Head]: ...

    @abstractmethod
    def step(self, cell: GridCell, right: int, down: int) -> GridCell:
        """The cell that an arrow key leads to."""

    def slots_in(self, area: QRectF) -> range:
        """Those of the days that are in sight."""
        first, last = (int((x - self.left) // self._day) for x in (area.left(), area.right()))
        return range(
            max(0, first) * self.week.periods, min(self.week.days, last + 1) * self.week.periods
        )

    def _space_periods(self, period: float) -> None:
        self._edges = list(accumulate((share * period for share in self._shares), initial=0.0))

    def _along_day(self, slot: int, length: int) -> tuple[float, float]:
        """Where some periods begin and how far they reach, cut at the end of the day."""
        period = slot % self.week.periods
        begin = self._edges[period]
        return begin, self._edges[min(period + length, self.week.periods)] - begin

    def _period_at(self, distance: float) -> int:
        return bisect_right(self._edges, distance) - 1


class WeekLayout(GridLayout):
    """One week, with days across and periods down."""

    compact = False

    def fit(self, space: QSize, unit: float) -> None:
        self.left = 5.2 * unit
        self.top = 1.6 * unit
        self._day = max(3.5 * unit, (space.width() - self.left) / self.week.days)
        self._space_periods(max(2 * unit, (space.height() - self.top) / sum(self._shares)))
        self.size = QSizeF(self.left + self._day * self.week.days, self.top + self._edges[-1])

    def box(self, cell: GridCell, length: int = 1, lane: int = 0, lanes: int = 1) -> QRectF:
        begin, height = self._along_day(cell.slot, length)
        day = cell.slot // self.week.periods + lane / lanes
        return QRectF(self.left + day * self._day, self.top + begin, self._day / lanes, height)

    def cell_at(self, point: QPointF) -> GridCell | None:
        day = math.floor((point.x() - self.left) / self._day)
        period = self._period_at(point.y() - self.top)
        inside = 0 <= day < self.week.days and 0 <= period < self.week.periods
        return GridCell(0, day * self.week.periods + period) if inside else None

    def rows_in(self, area: QRectF) -> range:
        return range(1)

    def top_heads(self, slots: range) -> Iterator[Head]:
        for index, day in enumerate(self.week.school.days):
            yield Head(QRectF(self.left + index * self._day, 0, self._day, self.top), day.name)

    def left_heads(self, rows: range) -> Iterator[Head]:
        for index, period in enumerate(self.week.school.periods):
            begin, height = self._along_day(index, 1)
            title, _, times = period_head(period).partition("\n")
            yield Head(
                QRectF(0, self.top + begin, self.left, height),
                title,
                "" if period.is_break else times,
            )

    def step(self, cell: GridCell, right: int, down: int) -> GridCell:
        day, period = divmod(cell.slot, self.week.periods)
        day = _within(day + right, self.week.days)
        period = _within(period + down, self.week.periods)
        return GridCell(0, day * self.week.periods + period)


class SchoolLayout(GridLayout):
    """A row for each class, teacher or room, with the week across."""

    compact = True

    def fit(self, space: QSize, unit: float) -> None:
        self.left = 6 * unit
        self.top = 2.5 * unit
        self._row = 1.9 * unit
        wanted = (space.width() - self.left) / self.week.days / sum(self._shares)
        self._space_periods(max(1.7 * unit, wanted))
        self._day = self._edges[-1]
        self.size = QSizeF(
            self.left + self._day * self.week.days, self.top + self._row * len(self.names)
        )

    def box(self, cell: GridCell, length: int = 1, lane: int = 0, lanes: int = 1) -> QRectF:
        begin, width = self._along_day(cell.slot, length)
        x = self.left + cell.slot // self.week.periods * self._day + begin
        return QRectF(x, self.top + (cell.row + lane / lanes) * self._row, width, self._row / lanes)

    def cell_at(self, point: QPointF) -> GridCell | None:
        day, along = divmod(point.x() - self.left, self._day)
        row = math.floor((point.y() - self.top) / self._row)
        inside = 0 <= day < self.week.days and 0 <= row < len(self.names)
        return (
            GridCell(row, int(day) * self.week.periods + self._period_at(along)) if inside else None
        )

    def rows_in(self, area: QRectF) -> range:
        first, last = (int((y - self.top) // self._row) for y in (area.top(), area.bottom()))
        return range(max(0, first), min(len(self.names), last + 1))

    def top_heads(self, slots: range) -> Iterator[Head]:
        half = self.top / 2
        for index, day in enumerate(self.week.school.days):
            yield Head(QRectF(self.left + index * self._day, 0, self._day, half), day.name)
        for slot in slots:
            _, period = self.week.times[slot]
            box = self.box(GridCell(0, slot))
            is_break = self._shares[slot % self.week.periods] < 1
            name = period if len(period) <= _MAX_HEAD_LENGTH else str(slot % self.week.periods + 1)
            yield Head(QRectF(box.left(), half, box.width(), half), "", "" if is_break else name)

    def left_heads(self, rows: range) -> Iterator[Head]:
        for row in rows:
            yield Head(QRectF(0, self.top + row * self._row, self.left, self._row), self.names[row])

    def step(self, cell: GridCell, right: int, down: int) -> GridCell:
        return GridCell(
            _within(cell.row + down, len(self.names)),
            _within(cell.slot + right, len(self.week.times)),
        )


def _within(index: int, size: int) -> int:
    return clamp(index, 0, size - 1)
