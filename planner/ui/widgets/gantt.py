"""The Gantt chart that serves every workspace: rows of bars along a time axis."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QBrush,
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QToolTip

from planner.render.text import CENTRED, LEFT, draw_line, sized
from planner.ui.icons import draw_icon
from planner.ui.language import tr
from planner.ui.theme import colour, faded
from planner.ui.widgets.basics import ARROWS, tip

BAR_INK = "#1C2430"
MAX_ZOOM = 40


class Look(NamedTuple):
    """Height and pattern tell the kinds of bar apart without their colours."""

    fill: str
    height: float
    pattern: Qt.BrushStyle = Qt.BrushStyle.SolidPattern
    underlined: bool = False


class Bar(NamedTuple):
    """Bars with the same key are chosen and dragged together."""

    start: float
    end: float
    look: str
    key: int | None = None
    label: str = ""
    about: str = ""
    symbol: str = ""
    fill: str = ""
    """In place of its look's."""


class Lane(NamedTuple):
    label: str
    bars: Sequence[Bar]
    ink: str = ""
    alert: bool = False


class Gantt(QAbstractScrollArea):
    chosen = Signal(int, object)
    """A row, and the key of a bar in it or None."""
    aimed = Signal(int, int, float)
    """A carried key, and the row and time that it is over. The owner answers with `mark`."""
    dropped = Signal(bool)
    """True if Shift is held."""
    cancelled = Signal()

    def __init__(
        self, looks: Mapping[str, Look], steps: Sequence[float], time_text: Callable[[float], str]
    ) -> None:
        """`steps` are the round spacings that the axis can have, in rising order."""
        super().__init__()
        self.lanes: Sequence[Lane] = ()
        self.row = -1
        self.key: int | None = None
        self.movable = True
        self.now: float | None = None
        self.hint = ""
        self.grip = 0.0
        """How long after its start the carried bar was taken hold of."""
        self._looks = looks
        self.steps = steps
        self._time_text = time_text
        self._span = (0.0, 1.0)
        self._zoom = 1.0
        self._pressed: QPointF | None = None
        self._aim: tuple[int, float] | None = None
        self._mark: tuple[float, str] | None = None
        unit = self.fontMetrics().height()
        self._left = 5 * unit
        self._top = 2 * unit + 4
        self._height = unit + 7
        self.setAccessibleName(tr("Gantt chart"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_lanes(self, lanes: Sequence[Lane]) -> None:
        self.lanes = lanes
        self._aim = None
        self._pressed = None
        ends = [
            time for lane in lanes if lane.bars for time in (lane.bars[0].start, lane.bars[-1].end)
        ]
        first = min(ends, default=0)
        last = max(ends, default=self.steps[-1])
        margin = max(last - first, self.steps[0]) / 50
        self._span = first - margin, last + margin
        widest = max(
            (self.fontMetrics().horizontalAdvance(lane.label) for lane in lanes), default=0
        )
        self._left = min(widest + 14, 9 * self.fontMetrics().height())
        self._fit()

    def select(self, row: int, key: int | None) -> None:
        self.row = row
        self.key = key
        bar = self.verticalScrollBar()
        top = row * self._height
        if row >= 0:
            bar.setValue(
                min(
                    max(bar.value(), top + self._height + self._top - self.viewport().height()), top
                )
            )
        self.viewport().update()

    def mark(self, time: float, tone: str) -> None:
        """Show where the carried bars would land, and how well."""
        self._mark = time, tone
        self.viewport().update()

    def point(self, row: int, time: float) -> QPoint:
        return QPointF(self._x(time), self._y(row) + self._height / 2).toPoint()

    def paintEvent(self, event: QPaintEvent) -> None:
        view = QRectF(self.viewport().rect())
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view, colour("base"))
            if not self.lanes:
                painter.setPen(colour("faint"))
                painter.drawText(view, CENTRED | Qt.TextFlag.TextWordWrap, self.hint)
                return
            painter.setFont(sized(self.font(), self.fontInfo().pixelSize() - 1))
            self._paint_head(painter, view)
            painter.setClipRect(view.adjusted(0, self._top, 0, 0))
            first = self.verticalScrollBar().value() // self._height
            for row in range(
                first, min(len(self.lanes), first + int(view.height()) // self._height + 1)
            ):
                self._paint_lane(painter, row, view)
            if self.now is not None and self._x(self.now) > self._left:
                painter.fillRect(QRectF(self._x(self.now) - 1, 0, 2, view.height()), colour("bad"))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._zoom_by(1.3 ** (event.angleDelta().y() / 120), event.position().x())
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (row := self._row_at(event.position().y())) is not None:
            bar = self._bar_at(event.position())
            self._choose(row, bar.key if bar else None)
            self.grip = self._time_at(event.position().x()) - bar.start if bar else 0
            self._pressed = (
                event.position() if event.button() == Qt.MouseButton.LeftButton else None
            )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._pressed is None or self.key is None or not self.movable:
            return
        if (
            self._aim
            or (point - self._pressed).manhattanLength() >= QApplication.startDragDistance()
        ):
            beyond = (point.y() > self.viewport().height()) - (point.y() < self._top)
            self.verticalScrollBar().setValue(
                self.verticalScrollBar().value() + beyond * self._height
            )
            row = self._row_at(min(max(point.y(), self._top), self.viewport().height()))
            self._aim_at(len(self.lanes) - 1 if row is None else row, self._time_at(point.x()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and self._aim:
            self._drop(event.modifiers())
        self._pressed = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in ARROWS and self.lanes:
            self._step(*ARROWS[key])
        elif key in (Qt.Key.Key_Space, Qt.Key.Key_Return) and self._aim:
            self._drop(event.modifiers())
        elif key in (Qt.Key.Key_Space, Qt.Key.Key_Return) and self.key is not None and self.movable:
            self.grip = 0
            self._aim_at(self.row, self._starts(self.row).get(self.key, 0))
        elif key == Qt.Key.Key_Escape and self._aim:
            self._aim = self._pressed = None
            self.viewport().update()
            self.cancelled.emit()
        elif event.text() in ("+", "=", "-"):
            self._zoom_by(1 / 1.3 if event.text() == "-" else 1.3, self._left)
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            bar = self._bar_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tip(bar.about if bar else ""), self)
            return True
        return super().viewportEvent(event)

    def _starts(self, row: int) -> dict[int, float]:
        """When each key's bars begin, in order."""
        starts: dict[int, float] = {}
        for bar in self.lanes[row].bars:
            if bar.key is not None:
                starts.setdefault(bar.key, bar.start)
        return starts

    def _step(self, right: int, down: int) -> None:
        row, time = self._aim or (
            max(0, self.row),
            self._starts(max(0, self.row)).get(self.key or 0, 0),
        )
        row = min(max(row + down, 0), len(self.lanes) - 1)
        starts = self._starts(row)
        times = [*starts.values(), *([self._span[1]] if self._aim or not starts else [])]
        nearest = min(range(len(times)), key=lambda k: abs(times[k] - time))
        index = min(max(nearest + right, 0), len(times) - 1)
        if self._aim:
            self._aim_at(row, times[index])
        else:
            self._choose(row, list(starts)[index] if starts else None)

    def _choose(self, row: int, key: int | None) -> None:
        self.select(row, key)
        self.chosen.emit(row, key)

    def _aim_at(self, row: int, time: float) -> None:
        self._aim = (row, time)
        self._mark = None
        self.aimed.emit(self.key, row, time)

    def _drop(self, modifiers: Qt.KeyboardModifier) -> None:
        self._aim = None
        self.viewport().update()
        self.dropped.emit(bool(modifiers & Qt.KeyboardModifier.ShiftModifier))

    def _scale(self) -> float:
        return (
            max(1, self.viewport().width() - self._left)
            * self._zoom
            / (self._span[1] - self._span[0])
        )

    def _x(self, time: float) -> float:
        return (
            self._left + (time - self._span[0]) * self._scale() - self.horizontalScrollBar().value()
        )

    def _y(self, row: int) -> float:
        return self._top + row * self._height - self.verticalScrollBar().value()

    def _time_at(self, x: float) -> float:
        return self._span[0] + (x - self._x(self._span[0])) / self._scale()

    def _row_at(self, y: float) -> int | None:
        row = math.floor((y - self._y(0)) / self._height)
        return row if y >= self._top and row < len(self.lanes) else None

    def _bar_at(self, point: QPointF) -> Bar | None:
        row = self._row_at(point.y())
        time = self._time_at(point.x())
        bars = self.lanes[row].bars if row is not None and point.x() >= self._left else ()
        return next((bar for bar in bars if bar.start <= time <= bar.end), None)

    def _zoom_by(self, factor: float, x: float) -> None:
        time = self._time_at(x)
        self._zoom = min(max(self._zoom * factor, 1), MAX_ZOOM)
        self._fit()
        self.horizontalScrollBar().setValue(
            self.horizontalScrollBar().value() + round(self._x(time) - x)
        )

    def _fit(self) -> None:
        view = self.viewport()
        for bar, spare, page in (
            (
                self.horizontalScrollBar(),
                (view.width() - self._left) * (self._zoom - 1),
                view.width(),
            ),
            (
                self.verticalScrollBar(),
                self._top + len(self.lanes) * self._height - view.height(),
                view.height(),
            ),
        ):
            bar.setRange(0, max(0, round(spare)))
            bar.setPageStep(page)
            bar.setSingleStep(self._height)
        view.update()

    def _paint_head(self, painter: QPainter, view: QRectF) -> None:
        line = self._top / 2
        metrics = painter.fontMetrics()
        painter.fillRect(QRectF(0, 0, view.width(), self._top), colour("head"))
        x = 5.0
        for name, look in self._looks.items():
            _paint_bar(painter, QRectF(x, 3, 11, line - 5), look)
            painter.setPen(colour("text"))
            painter.drawText(QRectF(x + 14, 0, 200, line), LEFT, name)
            x += metrics.horizontalAdvance(name) + 22
        step = next(
            (s for s in self.steps if s * self._scale() >= metrics.horizontalAdvance("00:00") + 14),
            self.steps[-1],
        )
        painter.setPen(colour("faint"))
        for index in range(
            math.ceil(self._time_at(self._left) / step),
            math.floor(self._time_at(view.width()) / step) + 1,
        ):
            x = self._x(index * step)
            painter.drawText(QRectF(x - 40, line, 80, line), CENTRED, self._time_text(index * step))
            painter.fillRect(QRectF(x, self._top, 1, view.height()), faded("line", 150))

    def _paint_lane(self, painter: QPainter, row: int, view: QRectF) -> None:
        lane = self.lanes[row]
        whole = QRectF(0, self._y(row), view.width(), self._height)
        mark = self._mark if self._aim and self._aim[0] == row else None
        if mark or row == self.row:
            painter.fillRect(whole, faded(mark[1], 50) if mark else faded("selection", 170))
        painter.fillRect(
            QRectF(2, whole.top() + 4, 4, whole.height() - 8), QColor(lane.ink or "transparent")
        )
        painter.setPen(colour("bad" if lane.alert else "text"))
        draw_line(
            painter,
            QRectF(9, whole.top(), self._left - 10, whole.height()),
            "! " * lane.alert + lane.label,
            LEFT,
        )
        painter.save()
        painter.setClipRect(QRectF(self._left, self._top, view.width(), view.height()))
        chosen = QRectF()
        zero = self._x(0)
        scale = self._scale()
        for bar in lane.bars:
            box = QRectF(
                zero + bar.start * scale,
                whole.top() + 3,
                max(1, (bar.end - bar.start) * scale - 0.8),
                whole.height() - 6,
            )
            look = self._looks[bar.look]
            _paint_bar(painter, box, look._replace(fill=bar.fill or look.fill))
            if bar.symbol:
                draw_icon(
                    painter,
                    QRectF(box.left(), box.top(), 11, box.height()).toRect(),
                    bar.symbol,
                    BAR_INK,
                )
            if bar.label and painter.fontMetrics().horizontalAdvance(bar.label) < box.width():
                painter.setPen(QColor(BAR_INK))
                painter.drawText(box, CENTRED, bar.label)
            if bar.key == self.key is not None:
                chosen |= box
        if not chosen.isNull():
            painter.setPen(QPen(colour("accent"), 2))
            painter.drawRect(chosen.adjusted(0, -1, 0, 1))
        if mark:
            painter.fillRect(
                QRectF(self._x(mark[0]) - 2, whole.top(), 4, whole.height()), colour(mark[1])
            )
        painter.restore()


def _paint_bar(painter: QPainter, box: QRectF, look: Look) -> None:
    inset = box.height() * (1 - look.height) / 2
    box = box.adjusted(0, inset, 0, -inset)
    if look.pattern != Qt.BrushStyle.SolidPattern:
        painter.fillRect(box, QColor(look.fill).lighter(170))
    painter.fillRect(box, QBrush(QColor(look.fill), look.pattern))
    if look.underlined:
        painter.fillRect(box.adjusted(0, box.height() - 3, 0, 0), colour("bad"))
