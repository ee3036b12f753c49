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
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from planner.render.text import CENTRED, LEFT, draw_line, sized
from planner.reports.inks import INK
from planner.ui.icons import draw_icon
from planner.ui.language import tr
from planner.ui.theme import colour, faded
from planner.ui.widgets.basics import draw_hint, tip
from planner.ui.widgets.gestures import (
    ARROWS,
    clamp,
    fit_scroll_bar,
    is_drag,
    key_zoom_steps,
    overrules,
    scroll_between,
    wheel_zoom_steps,
)

MAX_ZOOM = 40
ZOOM_STEP = 1.3
_TAKING_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Return)


class Look(NamedTuple):
    """How one sort of bar is drawn. Height and pattern tell the sorts apart without colour."""

    fill: str
    height: float
    pattern: Qt.BrushStyle = Qt.BrushStyle.SolidPattern
    underlined: bool = False


class Bar(NamedTuple):
    """A span of time in a lane. Bars with the same key are chosen and dragged together."""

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
    """One row of the chart, such as a truck or a machine. Its bars are in order of time."""

    label: str
    bars: Sequence[Bar]
    ink: str = ""
    alert: bool = False


class _Aim(NamedTuple):
    """Where the carried bars are being held."""

    row: int
    time: float


class _Landing(NamedTuple):
    """When the carried bars would start if they were dropped, and the tone of how well."""

    time: float
    tone: str


class Gantt(QAbstractScrollArea):
    """Lanes of bars that can be chosen and carried, by mouse or by keyboard.

    It never moves a bar itself. It says where one is aimed and dropped, and the owner judges that
    and shows new lanes.
    """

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
        self._earliest = 0.0
        self._latest = 1.0
        self._zoom = 1.0
        self._pressed: QPointF | None = None
        self._aim: _Aim | None = None
        self._landing: _Landing | None = None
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
        self._earliest = first - margin
        self._latest = last + margin
        widest = max(
            (self.fontMetrics().horizontalAdvance(lane.label) for lane in lanes), default=0
        )
        self._left = min(widest + 14, 9 * self.fontMetrics().height())
        self._fit()

    def select(self, row: int, key: int | None) -> None:
        self.row = row
        self.key = key
        if row >= 0:
            top = row * self._height
            lowest = top + self._height + self._top - self.viewport().height()
            scroll_between(self.verticalScrollBar(), lowest, top)
        self.viewport().update()

    def mark(self, time: float, tone: str) -> None:
        """Show where the carried bars would land, and how well."""
        self._landing = _Landing(time, tone)
        self.viewport().update()

    def point(self, row: int, time: float) -> QPoint:
        return QPointF(self._x(time), self._y(row) + self._height / 2).toPoint()

    def paintEvent(self, event: QPaintEvent) -> None:
        view = QRectF(self.viewport().rect())
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view, colour("base"))
            if not self.lanes:
                draw_hint(painter, self.viewport().rect(), self.hint, margin=0)
                return
            painter.setFont(sized(self.font(), self.fontInfo().pixelSize() - 1))
            self._paint_head(painter, view)
            painter.setClipRect(view.adjusted(0, self._top, 0, 0))
            first = self.verticalScrollBar().value() // self._height
            in_view = int(view.height()) // self._height + 1
            for row in range(first, min(len(self.lanes), first + in_view)):
                self._paint_lane(painter, row, view)
            if self.now is not None and self._x(self.now) > self._left:
                painter.fillRect(QRectF(self._x(self.now) - 1, 0, 2, view.height()), colour("bad"))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._zoom_by(ZOOM_STEP ** wheel_zoom_steps(event), event.position().x())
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
        if self._aim or is_drag(self._pressed, point):
            bottom = self.viewport().height()
            beyond = (point.y() > bottom) - (point.y() < self._top)
            scroll = self.verticalScrollBar()
            scroll.setValue(scroll.value() + beyond * self._height)
            row = self._row_at(clamp(point.y(), self._top, bottom))
            self._aim_at(len(self.lanes) - 1 if row is None else row, self._time_at(point.x()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and self._aim:
            self._drop(overrules(event))
        self._pressed = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in ARROWS and self.lanes:
            self._step(*ARROWS[key])
        elif key in _TAKING_KEYS and self._aim:
            self._drop(overrules(event))
        elif key in _TAKING_KEYS and self.key is not None and self.movable:
            self.grip = 0
            self._aim_at(self.row, self._starts(self.row).get(self.key, 0))
        elif key == Qt.Key.Key_Escape and self._aim:
            self._aim = None
            self._pressed = None
            self.viewport().update()
            self.cancelled.emit()
        elif steps := key_zoom_steps(event):
            self._zoom_by(ZOOM_STEP**steps, self._left)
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
        """Go to the next bar, or carry to its start. Bars can also be carried to a lane's end."""
        if self._aim:
            row, time = self._aim
        else:
            row = max(0, self.row)
            time = self._starts(row).get(self.key or 0, 0)
        row = clamp(row + down, 0, len(self.lanes) - 1)
        starts = self._starts(row)
        times = list(starts.values())
        if self._aim or not starts:
            times.append(self._latest)
        nearest = min(range(len(times)), key=lambda index: abs(times[index] - time))
        index = clamp(nearest + right, 0, len(times) - 1)
        if self._aim:
            self._aim_at(row, times[index])
        else:
            self._choose(row, list(starts)[index] if starts else None)

    def _choose(self, row: int, key: int | None) -> None:
        self.select(row, key)
        self.chosen.emit(row, key)

    def _aim_at(self, row: int, time: float) -> None:
        self._aim = _Aim(row, time)
        self._landing = None
        self.aimed.emit(self.key, row, time)

    def _drop(self, force: bool) -> None:
        self._aim = None
        self.viewport().update()
        self.dropped.emit(force)

    def _scale(self) -> float:
        """Pixels for a unit of time."""
        width = max(1, self.viewport().width() - self._left)
        return width * self._zoom / (self._latest - self._earliest)

    def _x(self, time: float) -> float:
        scrolled = self.horizontalScrollBar().value()
        return self._left + (time - self._earliest) * self._scale() - scrolled

    def _y(self, row: int) -> float:
        return self._top + row * self._height - self.verticalScrollBar().value()

    def _time_at(self, x: float) -> float:
        return self._earliest + (x - self._x(self._earliest)) / self._scale()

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
        self._zoom = clamp(self._zoom * factor, 1, MAX_ZOOM)
        self._fit()
        self.horizontalScrollBar().setValue(
            self.horizontalScrollBar().value() + round(self._x(time) - x)
        )

    def _fit(self) -> None:
        view = self.viewport()
        hidden_width = (view.width() - self._left) * (self._zoom - 1)
        hidden_height = self._top + len(self.lanes) * self._height - view.height()
        fit_scroll_bar(self.horizontalScrollBar(), hidden_width, view.width(), self._height)
        fit_scroll_bar(self.verticalScrollBar(), hidden_height, view.height(), self._height)
        view.update()

    def _paint_head(self, painter: QPainter, view: QRectF) -> None:
        painter.fillRect(QRectF(0, 0, view.width(), self._top), colour("head"))
        self._paint_legend(painter)
        self._paint_axis(painter, view)

    def _paint_legend(self, painter: QPainter) -> None:
        line = self._top / 2
        x = 5.0
        for name, look in self._looks.items():
            _paint_bar(painter, QRectF(x, 3, 11, line - 5), look)
            painter.setPen(colour("text"))
            painter.drawText(QRectF(x + 14, 0, 200, line), LEFT, name)
            x += painter.fontMetrics().horizontalAdvance(name) + 22

    def _paint_axis(self, painter: QPainter, view: QRectF) -> None:
        """With the finest step that leaves room for its labels."""
        line = self._top / 2
        room = painter.fontMetrics().horizontalAdvance("00:00") + 14
        step = next((each for each in self.steps if each * self._scale() >= room), self.steps[-1])
        first = math.ceil(self._time_at(self._left) / step)
        last = math.floor(self._time_at(view.width()) / step)
        painter.setPen(colour("faint"))
        for index in range(first, last + 1):
            x = self._x(index * step)
            painter.drawText(QRectF(x - 40, line, 80, line), CENTRED, self._time_text(index * step))
            painter.fillRect(QRectF(x, self._top, 1, view.height()), faded("line", 150))

    def _paint_lane(self, painter: QPainter, row: int, view: QRectF) -> None:
        lane = self.lanes[row]
        strip = QRectF(0, self._y(row), view.width(), self._height)
        landing = self._landing if self._aim and self._aim.row == row else None
        if landing:
            painter.fillRect(strip, faded(landing.tone, 50))
        elif row == self.row:
            painter.fillRect(strip, faded("selection", 170))
        self._paint_label(painter, lane, strip)
        painter.save()
        painter.setClipRect(QRectF(self._left, self._top, view.width(), view.height()))
        self._paint_bars(painter, lane, strip)
        if landing:
            post = QRectF(self._x(landing.time) - 2, strip.top(), 4, strip.height())
            painter.fillRect(post, colour(landing.tone))
        painter.restore()

    def _paint_label(self, painter: QPainter, lane: Lane, strip: QRectF) -> None:
        swatch = QRectF(2, strip.top() + 4, 4, strip.height() - 8)
        painter.fillRect(swatch, QColor(lane.ink or "transparent"))
        painter.setPen(colour("bad" if lane.alert else "text"))
        text = f"! {lane.label}" if lane.alert else lane.label
        draw_line(painter, QRectF(9, strip.top(), self._left - 10, strip.height()), text, LEFT)

    def _paint_bars(self, painter: QPainter, lane: Lane, strip: QRectF) -> None:
        chosen = QRectF()
        zero = self._x(0)
        scale = self._scale()
        for bar in lane.bars:
            width = max(1, (bar.end - bar.start) * scale - 0.8)
            box = QRectF(zero + bar.start * scale, strip.top() + 3, width, strip.height() - 6)
            look = self._looks[bar.look]
            _paint_bar(painter, box, look._replace(fill=bar.fill or look.fill))
            if bar.symbol:
                corner = QRectF(box.left(), box.top(), 11, box.height())
                draw_icon(painter, corner.toRect(), bar.symbol, INK)
            if bar.label and painter.fontMetrics().horizontalAdvance(bar.label) < box.width():
                painter.setPen(QColor(INK))
                painter.drawText(box, CENTRED, bar.label)
            if self.key is not None and bar.key == self.key:
                chosen |= box
        if not chosen.isNull():
            painter.setPen(QPen(colour("accent"), 2))
            painter.drawRect(chosen.adjusted(0, -1, 0, 1))


def _paint_bar(painter: QPainter, box: QRectF, look: Look) -> None:
    inset = box.height() * (1 - look.height) / 2
    box = box.adjusted(0, inset, 0, -inset)
    if look.pattern != Qt.BrushStyle.SolidPattern:
        painter.fillRect(box, QColor(look.fill).lighter(170))
    painter.fillRect(box, QBrush(QColor(look.fill), look.pattern))
    if look.underlined:
        painter.fillRect(box.adjusted(0, box.height() - 3, 0, 0), colour("bad"))
