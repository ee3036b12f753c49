"""The map that serves every workspace: a sketch to pan and zoom, with marks that can be dragged."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QAction,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from planner.geo.roads import CREDIT
from planner.render.sketch import SketchPainter
from planner.render.text import CENTRED, WRAPPED, sized
from planner.reports.sketch import Frame, Line, Mark, Sketch
from planner.ui import theme
from planner.ui.language import tr
from planner.ui.widgets.basics import ARROWS, action, tip

if TYPE_CHECKING:
    from planner.ui.widgets.tiles import Tiles

REACH = 9
"""Pixels within which a click hits something."""
SETTLE_MILLISECONDS = 120
ZOOM_STEP = 1.4


class MapView(QWidget):
    """While it is panned or zoomed it shows its last picture shifted, and draws anew at rest."""

    mark_clicked = Signal(str)
    mark_moved = Signal(str, object)
    """A mark's label, and its new point on the plane."""
    clicked = Signal(object, QPoint)
    """A click beside the marks: its point on the plane, and on the screen."""
    told = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.sketch = Sketch()
        self.frame = Frame.around(self.sketch, 400, 400)
        self.movable = True
        self.scales = 5e-6, 5.0
        """The limits of zooming, in pixels for a unit."""
        self.hint = ""
        """Shown while there is nothing on the map."""
        self._highlights: tuple[Sequence[Line], Sequence[Mark]] = (), ()
        self._tiles: Tiles | None = None
        self._online = False
        self._follows = True
        self._layers: dict[str, tuple[QPixmap, Frame]] = {}
        self._pressed: tuple[QPointF, Frame, Mark | None] | None = None
        self._dragged_to: QPointF | None = None
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MILLISECONDS)
        self._settle.timeout.connect(self._redraw)
        theme.notifier.changed.connect(self._redraw)
        self.setAccessibleName(tr("Map"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(160, 120)

    def show_sketch(self, sketch: Sketch) -> None:
        before = self.sketch
        self.sketch = sketch
        if sketch.ground is not before.ground:
            self._layers.pop("ground", None)
        self._layers.pop("routes", None)
        if (sketch.ground and not before.ground) or (
            self._follows and (sketch.marks != before.marks or bool(sketch.dots))
        ):
            self.fit()
        self.update()

    def highlight(self, lines: Sequence[Line], marks: Sequence[Mark]) -> None:
        """Show these strongly, and the other lines faintly."""
        self._highlights = lines, marks
        self.update()

    def set_online(self, online: bool) -> None:
        if online and self._tiles is None:
            from planner.ui.widgets.tiles import Tiles

            self._tiles = Tiles(self)
            self._tiles.arrived.connect(self._settle.start)
            self._tiles.failed.connect(self.told)
        if self._tiles:
            self._tiles.stop()
        self._online = online
        self._redraw()

    def fit(self) -> None:
        """Show everything, and go on doing so until the user moves the map or acts on it."""
        self.frame = Frame.around(self.sketch, self.width(), self.height())
        self._follows = True
        self._redraw()

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        frame = self.frame
        at = at or QRectF(self.rect()).center()
        scale = min(max(frame.scale * factor, self.scales[0]), self.scales[1])
        x, y = frame.to_plane(at.x(), at.y())
        shrink = frame.scale / scale
        self._look(
            replace(frame, x=x + (frame.x - x) * shrink, y=y + (frame.y - y) * shrink, scale=scale)
        )

    def zoom_actions(self) -> list[QAction]:
        return [
            action(
                self, tr("Zoom in"), partial(self.zoom, ZOOM_STEP), symbol="magnify-plus-outline"
            ),
            action(
                self,
                tr("Zoom out"),
                partial(self.zoom, 1 / ZOOM_STEP),
                symbol="magnify-minus-outline",
            ),
            action(self, tr("Show all"), self.fit, symbol="fit-to-screen-outline"),
        ]

    def place_of(self, label: str) -> QPoint:
        mark = next(mark for mark in self.sketch.marks if mark.label == label)
        return QPointF(*self.frame.to_box(np.array([mark.x, mark.y]))).toPoint()

    def paintEvent(self, event: QPaintEvent) -> None:
        lines, marks = self._highlights
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("base"))
            self._put(painter, "ground", self._paint_ground)
            painter.setOpacity(0.3 if lines else 1)
            self._put(painter, "routes", self._paint_routes)
            painter.setOpacity(1)
            paint = self._sketch_painter(painter)
            paint.lines(lines, wider=1)
            paint.marks(marks, larger=1.3 * self.sketch.mark_scale)
            if self._pressed and self._pressed[2] and self._dragged_to:
                x, y = self.frame.to_plane(self._dragged_to.x(), self._dragged_to.y())
                paint.marks([self._pressed[2]._replace(x=x, y=y)], larger=1.5)
            paint.furniture(
                self.sketch.metres_a_unit, CREDIT if self._online else self.sketch.credit
            )
            painter.setFont(self.font())
            painter.setPen(theme.colour("faint"))
            if not (self.sketch.marks or self.sketch.ground or self.sketch.dots):
                painter.drawText(self.rect().adjusted(20, 0, -20, 0), CENTRED | WRAPPED, self.hint)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(theme.colour("accent" if self.hasFocus() else "line"))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._follows:
            self.frame = Frame.around(self.sketch, self.width(), self.height())
        self.frame = replace(self.frame, width=self.width(), height=self.height())
        self._settle.start()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = event.position(), self.frame, self.mark_at(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        start, frame, mark = self._pressed
        way = event.position() - start
        if self._dragged_to is None and way.manhattanLength() < QApplication.startDragDistance():
            return
        self._dragged_to = event.position()
        if mark and self.movable:
            self.update()
        else:
            self._pressed = start, frame, None
            self._look(
                replace(frame, x=frame.x - way.x() / frame.scale, y=frame.y + way.y() / frame.scale)
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed = self._pressed
        dragged = self._dragged_to
        self._pressed = None
        self._dragged_to = None
        if pressed is None:
            return
        mark = pressed[2]
        point = self.frame.to_plane(event.position().x(), event.position().y())
        self._follows = False
        if mark and dragged is not None:
            self.mark_moved.emit(mark.label, point)
        elif mark:
            self.mark_clicked.emit(mark.label)
        elif dragged is None:
            self.clicked.emit(point, event.globalPosition().toPoint())
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        frame = self.frame
        key = Qt.Key(event.key())
        if key in ARROWS:
            right, down = (60 * step / frame.scale for step in ARROWS[key])
            self._look(replace(frame, x=frame.x + right, y=frame.y - down))
        elif event.text() in ("+", "=", "-"):
            self.zoom(1 / ZOOM_STEP if event.text() == "-" else ZOOM_STEP)
        elif key == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            mark = self.mark_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tip(mark.label if mark else ""), self)
            return True
        return super().event(event)

    def mark_at(self, point: QPointF) -> Mark | None:
        marks = self.sketch.marks
        places = self.frame.to_box(np.array([(mark.x, mark.y) for mark in marks]).reshape(-1, 2))
        distances = np.linalg.norm(places - (point.x(), point.y()), axis=1)
        return marks[int(distances.argmin())] if marks and distances.min() <= REACH else None

    def _look(self, frame: Frame) -> None:
        self.frame = frame
        self._follows = False
        self._settle.start()
        self.update()

    def _redraw(self) -> None:
        self._layers.clear()
        self.update()

    def _sketch_painter(self, painter: QPainter) -> SketchPainter:
        painter.setFont(sized(self.font(), self.fontInfo().pixelSize() - 1))
        return SketchPainter(painter, self.frame, theme.colour("text"), theme.colour("base"))

    def _paint_ground(self, paint: SketchPainter) -> None:
        if self._online and self._tiles:
            paint.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            self._tiles.paint(paint.painter, self.frame)
        paint.lines(self.sketch.ground, opacity=0.8)

    def _paint_routes(self, paint: SketchPainter) -> None:
        paint.lines(self.sketch.lines, opacity=0.8)
        paint.dots(self.sketch.dots)
        paint.captions(self.sketch.captions)
        paint.marks(self.sketch.marks, self.sketch.mark_scale)

    def _put(self, painter: QPainter, layer: str, draw: Callable[[SketchPainter], None]) -> None:
        if layer not in self._layers:
            pixmap = QPixmap(self.size() * self.devicePixelRatioF())
            pixmap.setDevicePixelRatio(self.devicePixelRatioF())
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as onto:
                draw(self._sketch_painter(onto))
            self._layers[layer] = pixmap, self.frame
        pixmap, then = self._layers[layer]
        corners = self.frame.to_box(
            np.array([then.to_plane(0, 0), then.to_plane(then.width, then.height)])
        )
        painter.drawPixmap(
            QRectF(QPointF(*corners[0]), QPointF(*corners[1])), pixmap, QRectF(pixmap.rect())
        )
