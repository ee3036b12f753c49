"""A small week on which times are painted."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from planner.problems.timetable.entities.cells import Time
from planner.problems.timetable.model import School
from planner.render.text import CENTRED, LEFT, draw_line
from planner.ui.theme import colour, faded
from planner.ui.widgets.gestures import ARROWS, clamp

_LEFT = 78
_MAX_HEIGHT = 190
_HEAD = -1


class _Square(NamedTuple):
    """A day and a period by their places. Either can be `_HEAD`."""

    day: int
    period: int


def _between(names: list[str], one: int, other: int) -> list[str]:
    """Both ends count, in either order. A head stands for all."""
    first, last = sorted((one, other))
    return names if first == _HEAD else names[first : last + 1]


class TimesGrid(QWidget):
    """A week with days down and periods across, on which a set of times is painted.

    A drag paints a block, and a head a whole day or period. Starting on what is marked clears it.
    """

    painted = Signal(object, bool)
    """Some times, and whether they are now marked."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.times: frozenset[Time] = frozenset()
        self._are_wanted = False
        self._days: list[str] = []
        self._periods: list[str] = []
        self._breaks: set[str] = set()
        self._anchor: _Square | None = None
        self._cursor = _Square(0, 0)
        self._marking = True
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_times(self, school: School, times: frozenset[Time]) -> None:
        self.times = times
        self._days = [day.name for day in school.days if day.name]
        self._periods = [period.name for period in school.periods if period.name]
        self._breaks = {period.name for period in school.periods if period.is_break}
        self.setFixedHeight(
            min(_MAX_HEIGHT, (len(self._days) + 1) * (self.fontMetrics().height() + 3))
        )
        self.update()

    def mark_as(self, wanted: bool) -> None:
        """Show the marked times as ones to use, or as ones to avoid."""
        self._are_wanted = wanted
        self.update()

    def box(self, day: int, period: int) -> QRectF:
        """-1 stands for the heads."""
        width = (self.width() - _LEFT) / max(1, len(self._periods))
        height = self.height() / (len(self._days) + 1)
        top = (day + 1) * height
        if period == _HEAD:
            return QRectF(0, top, _LEFT - 1, height - 1)
        return QRectF(_LEFT + period * width, top, width - 1, height - 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint_heads(painter)
            self._paint_squares(painter)
            if self.hasFocus():
                painter.setPen(QPen(colour("text"), 1, Qt.PenStyle.DotLine))
                painter.drawRect(self.box(*self._cursor))

    def _paint_heads(self, painter: QPainter) -> None:
        painter.setPen(colour("faint"))
        for column, period in enumerate(self._periods):
            box = self.box(_HEAD, column)
            fits = painter.fontMetrics().horizontalAdvance(period) <= box.width()
            draw_line(painter, box, period if fits else period[:2].rstrip(":."))
        for row, day in enumerate(self._days):
            draw_line(painter, self.box(row, _HEAD), day, LEFT)

    def _paint_squares(self, painter: QPainter) -> None:
        times = self._times_after_drag() if self.isEnabled() else frozenset()
        tone = "good" if self._are_wanted else "bad"
        painter.setPen(colour(tone))
        for row, day in enumerate(self._days):
            for column, period in enumerate(self._periods):
                box = self.box(row, column)
                shut = period in self._breaks or not self.isEnabled()
                painter.fillRect(box.adjusted(-1, -1, 1, 1), colour("line"))
                painter.fillRect(box, colour("window" if shut else "base"))
                if (day, period) in times:
                    painter.fillRect(box, faded(tone, 70))
                    painter.drawText(box, CENTRED, "✓" if self._are_wanted else "✕")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._begin(self._square_at(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._anchor:
            day, period = self._square_at(event.position())
            # Only a drag that began on the heads may go back to them.
            self._cursor = _Square(
                max(day, min(0, self._anchor.day)), max(period, min(0, self._anchor.period))
            )
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := ARROWS.get(Qt.Key(event.key())):
            self._cursor = self._clamped(
                self._cursor.day + step.down, self._cursor.period + step.right
            )
            self.update()
        elif event.key() == Qt.Key.Key_Space:
            self._begin(self._cursor)
            self._finish()
        else:
            super().keyPressEvent(event)

    def _begin(self, square: _Square) -> None:
        self._anchor = square
        self._cursor = square
        self._marking = not self._block() <= self.times
        self.update()

    def _finish(self) -> None:
        block = self._block()
        self.times = self._times_after_drag()
        self._anchor = None
        if block:
            self.painted.emit(block, self._marking)
        self.update()

    def _times_after_drag(self) -> frozenset[Time]:
        return self.times | self._block() if self._marking else self.times - self._block()

    def _block(self) -> frozenset[Time]:
        """The times under the drag that is under way."""
        if self._anchor is None:
            return frozenset()
        days = _between(self._days, self._anchor.day, self._cursor.day)
        periods = _between(self._periods, self._anchor.period, self._cursor.period)
        return frozenset((day, period) for day in days for period in periods)

    def _square_at(self, point: QPointF) -> _Square:
        first = self.box(0, 0)
        day = point.y() // (first.height() + 1) - 1
        period = (point.x() - _LEFT) // (first.width() + 1)
        return self._clamped(int(day), int(period))

    def _clamped(self, day: int, period: int) -> _Square:
        return _Square(
            clamp(day, _HEAD, len(self._days) - 1), clamp(period, _HEAD, len(self._periods) - 1)
        )
