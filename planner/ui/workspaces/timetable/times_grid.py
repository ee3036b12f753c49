"""A small week on which times are painted."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from planner.problems.timetable.entities.cells import Time
from planner.problems.timetable.model import School
from planner.render.text import CENTRED, LEFT, draw_line
from planner.ui.theme import colour, faded
from planner.ui.widgets.basics import ARROWS

_LEFT = 78
_MAX_HEIGHT = 190


class TimesGrid(QWidget):
    """Days run down and periods across. A drag paints a block, and a head a whole day or period."""

    painted = Signal(object, bool)
    """Some times, and whether they are now marked."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.times: frozenset[Time] = frozenset()
        self.tone, self.mark = "bad", "✕"
        self._days: list[str] = []
        self._periods: list[str] = []
        self._breaks: set[str] = set()
        self._anchor: tuple[int, int] | None = None
        self._cursor, self._marking = (0, 0), True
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

    def box(self, day: int, period: int) -> QRectF:
        """-1 stands for the heads."""
        width, height = (
            (self.width() - _LEFT) / max(1, len(self._periods)),
            self.height() / (len(self._days) + 1),
        )
        left, width = (_LEFT + period * width, width) if period >= 0 else (0, _LEFT)
        return QRectF(left, (day + 1) * height, width - 1, height - 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        block = self._block()
        times = (
            (self.times | block if self._marking else self.times - block)
            if self.isEnabled()
            else frozenset()
        )
        with QPainter(self) as painter:
            painter.setPen(colour("faint"))
            for p, period in enumerate(self._periods):
                fits = painter.fontMetrics().horizontalAdvance(period) <= self.box(-1, p).width()
                draw_line(painter, self.box(-1, p), period if fits else period[:2].rstrip(":."))
            for d, day in enumerate(self._days):
                painter.setPen(colour("faint"))
                draw_line(painter, self.box(d, -1), day, LEFT)
                painter.setPen(colour(self.tone))
                for p, period in enumerate(self._periods):
                    shut = period in self._breaks or not self.isEnabled()
                    painter.fillRect(self.box(d, p).adjusted(-1, -1, 1, 1), colour("line"))
                    painter.fillRect(self.box(d, p), colour("window" if shut else "base"))
                    if (day, period) in times:
                        painter.fillRect(self.box(d, p), faded(self.tone, 70))
                        painter.drawText(self.box(d, p), CENTRED, self.mark)
            if self.hasFocus():
                painter.setPen(QPen(colour("text"), 1, Qt.PenStyle.DotLine))
                painter.drawRect(self.box(*self._cursor))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._begin(self._cell_at(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._anchor:
            day, period = self._cell_at(event.position())
            self._cursor = max(day, min(0, self._anchor[0])), max(period, min(0, self._anchor[1]))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := ARROWS.get(Qt.Key(event.key())):
            self._cursor = self._clamped(self._cursor[0] + step[1], self._cursor[1] + step[0])
            self.update()
        elif event.key() == Qt.Key.Key_Space:
            self._begin(self._cursor)
            self._finish()
        else:
            super().keyPressEvent(event)

    def _begin(self, cell: tuple[int, int]) -> None:
        self._anchor = self._cursor = cell
        self._marking = not self._block() <= self.times
        self.update()

    def _finish(self) -> None:
        block, self._anchor = self._block(), None
        if block:
            self.times = self.times | block if self._marking else self.times - block
            self.painted.emit(block, self._marking)
        self.update()

    def _block(self) -> frozenset[Time]:
        if self._anchor is None:
            return frozenset()
        days, periods = (
            names if min(ends) < 0 else names[min(ends) : max(ends) + 1]
            for names, *ends in zip(
                (self._days, self._periods), self._anchor, self._cursor, strict=True
            )
        )
        return frozenset((day, period) for day in days for period in periods)

    def _cell_at(self, point: QPointF) -> tuple[int, int]:
        first = self.box(0, 0)
        day, period = (
            point.y() // (first.height() + 1) - 1,
            (point.x() - _LEFT) // (first.width() + 1),
        )
        return self._clamped(int(day), int(period))

    def _clamped(self, day: int, period: int) -> tuple[int, int]:
        return max(-1, min(day, len(self._days) - 1)), max(-1, min(period, len(self._periods) - 1))
