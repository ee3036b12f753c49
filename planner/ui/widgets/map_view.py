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
from PySide6.QtWidgets import QToolTip, QWidget

from planner.geo.roads import CREDIT
from planner.render.pixmaps import blank_pixmap
from planner.render.sketch import SketchPainter
from planner.render.text import sized
from planner.reports.sketch import Frame, Line, Mark, Sketch, points_of
from planner.ui import theme
from planner.ui.language import tr
from planner.ui.widgets.basics import action, draw_hint, tip
from planner.ui.widgets.gestures import ARROWS, clamp, is_drag, key_zoom_steps, wheel_zoom_steps

if TYPE_CHECKING:
    from planner.ui.widgets.tiles import Tiles

REACH = 9
"""Pixels within which a click hits something."""
SETTLE_MILLISECONDS = 120
ZOOM_STEP = 1.4
PAN_PIXELS = 60
"""For each press of an arrow key."""


class MapView(QWidget):
    """A sketch that the user can pan and zoom, and whose marks can be clicked and dragged.

    Drawing is slow, so the ground and the routes are each kept as a pixmap. While the map moves it
    shows those shifted, and it draws them anew at rest.
    """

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
        self._strong_lines: Sequence[Line] = ()
        self._strong_marks: Sequence[Mark] = ()
        self._tiles: Tiles | None = None
        self._online = False
        self._follows = True
        """Whether it still frames each new sketch by itself."""
        self._layers: dict[str, tuple[QPixmap, Frame]] = {}
        self._pressed: tuple[QPointF, Frame, Mark | None] | None = None
        """Where the button went down, the frame at that time, and the mark that is held."""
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
        has_new_ground = sketch.ground and not before.ground
        has_new_points = sketch.marks != before.marks or sketch.dots
        if has_new_ground or (self._follows and has_new_points):
            self.fit()
        self.update()

    def highlight(self, lines: Sequence[Line], marks: Sequence[Mark]) -> None:
        """Show these strongly, and the other lines faintly."""
        self._strong_lines = lines
        self._strong_marks = marks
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
        """The point `at`, or else the middle, stays where it is."""
        frame = self.frame
        at = at or QRectF(self.rect()).center()
        scale = clamp(frame.scale * factor, *self.scales)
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
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("base"))
            self._put(painter, "ground", self._paint_ground)
            painter.setOpacity(0.3 if self._strong_lines else 1)
            self._put(painter, "routes", self._paint_routes)
            painter.setOpacity(1)
            paint = self._sketch_painter(painter)
            paint.lines(self._strong_lines, wider=1)
            paint.marks(self._strong_marks, larger=1.3 * self.sketch.mark_scale)
            if dragged := self._dragged_mark():
                paint.marks([dragged], larger=1.5)
            paint.furniture(
                self.sketch.metres_a_unit, CREDIT if self._online else self.sketch.credit
            )
            painter.setFont(self.font())
            if not (self.sketch.marks or self.sketch.ground or self.sketch.dots):
                draw_hint(painter, self.rect(), self.hint)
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
        self.zoom(ZOOM_STEP ** wheel_zoom_steps(event), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = event.position(), self.frame, self.mark_at(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        start, frame, mark = self._pressed
        if self._dragged_to is None and not is_drag(start, event.position()):
            return
        self._dragged_to = event.position()
        if mark and self.movable:
            self.update()
        else:
            self._pressed = start, frame, None
            shift = event.position() - start
            self._look(frame.panned(-shift.x(), -shift.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed = self._pressed
        dragged = self._dragged_to
        self._pressed = None
        self._dragged_to = None
        if pressed is None:
            return
        _, _, mark = pressed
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
        key = Qt.Key(event.key())
        if arrow := ARROWS.get(key):
            self._look(self.frame.panned(PAN_PIXELS * arrow.right, PAN_PIXELS * arrow.down))
        elif steps := key_zoom_steps(event):
            self.zoom(ZOOM_STEP**steps)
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
        places = self.frame.to_box(points_of(marks))
        distances = np.linalg.norm(places - (point.x(), point.y()), axis=1)
        return marks[int(distances.argmin())] if marks and distances.min() <= REACH else None

    def _dragged_mark(self) -> Mark | None:
        """The mark that is held, where the mouse has taken it."""
        if not (self._pressed and self._dragged_to):
            return None
        _, _, mark = self._pressed
        x, y = self.frame.to_plane(self._dragged_to.x(), self._dragged_to.y())
        return mark._replace(x=x, y=y) if mark else None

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
            pixmap = blank_pixmap(self.size(), self.devicePixelRatioF())
            with QPainter(pixmap) as onto:
                draw(self._sketch_painter(onto))
            self._layers[layer] = pixmap, self.frame
        pixmap, drawn = self._layers[layer]
        corners = np.array([drawn.to_plane(0, 0), drawn.to_plane(drawn.width, drawn.height)])
        top_left, bottom_right = self.frame.to_box(corners)
        target = QRectF(QPointF(*top_left), QPointF(*bottom_right))
        painter.drawPixmap(target, pixmap, QRectF(pixmap.rect()))
