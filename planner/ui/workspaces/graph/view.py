"""The graph's picture, on which nodes are added, joined, moved and selected."""

import enum
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication

from planner.problems.graph.drawing import LATEST, Drawing, Stroke
from planner.render.sketch import SketchPainter
from planner.reports.sketch import MAX_LABELS, Mark
from planner.ui import theme
from planner.ui.language import tr
from planner.ui.widgets.map_view import REACH, MapView

MAX_RINGS = 2000
_LEFT = Qt.MouseButton.LeftButton


class ToolTraits(NamedTuple):
    """How a tool is offered in the editor's bar."""

    title: str
    key: str
    symbol: str
    help: str


class Tool(enum.Enum):
    """What a click or a drag with the left button does."""

    DRAW = enum.auto()
    MOVE = enum.auto()
    SELECT = enum.auto()

    @property
    def traits(self) -> ToolTraits:
        match self:
            case Tool.DRAW:
                hint = tr("Click to add a node. Drag from a node to join it to another.")
                return ToolTraits(tr("Draw"), "D", "pencil-outline", hint)
            case Tool.MOVE:
                hint = tr("Drag a node to move it, or the background to pan. Right-click for more.")
                return ToolTraits(tr("Move"), "M", "cursor-move", hint)
            case Tool.SELECT:
                hint = tr("Drag a band around nodes. With Shift, they join the selection.")
                return ToolTraits(tr("Select"), "S", "selection-drag", hint)


class _Press(NamedTuple):
    """Where the left button went down, and on which node, if any."""

    point: QPointF
    node: str | None


class GraphView(MapView):
    """It keeps the selection, and only signals the edits that are asked for. It makes none."""

    node_wanted = Signal(object)
    edge_wanted = Signal(str, object)
    """From a node, to another's name or to a point on the plane."""
    dragged = Signal(str, object)
    """The node that was held, and how distances the selection is to move on the plane."""
    selected = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.drawing: Drawing | None = None
        self.tool = Tool.MOVE
        self.movable = False
        self.names: set[str] = set()
        self.edge: int | None = None
        """With `names`, the selection."""
        self._held: _Press | None = None
        self._now: QPointF | None = None
        """Where the mouse is, once a press has become a drag."""
        self.setAccessibleName(tr("Graph"))

    def use(self, tool: Tool) -> None:
        self.tool = tool
        self._held = None
        self.setCursor(
            Qt.CursorShape.ArrowCursor if tool is Tool.MOVE else Qt.CursorShape.CrossCursor
        )

    def show_drawing(self, drawing: Drawing) -> None:
        before = self.drawing
        self.drawing = drawing
        span = drawing.span or 100
        network = drawing.network
        self.scales = 20 / span, 2000 * max(1, network.size**0.5) / span
        self.names &= network.index.keys()
        if before and len(before.network.ends) != len(network.ends):
            self.edge = None
        self.show_sketch(drawing.sketch)
        rearranged = before and (before.marking.places is None) != (drawing.marking.places is None)
        if not before or rearranged or not len(self.frame.in_box(drawing.places)):
            self.fit()

    def select(self, names: Collection[str] = (), edge: int | None = None) -> None:
        self.names = set(names)
        self.edge = edge
        self.update()

    def place_of(self, label: str) -> QPoint:
        assert self.drawing
        place = self.drawing.places[self.drawing.network.index[label]]
        return QPointF(*self.frame.to_box(place)).toPoint()

    def node_at(self, point: QPointF) -> str | None:
        if not (self.drawing and self.drawing.network.size):
            return None
        distances = np.abs(
            (self.frame.to_box(self.drawing.places) - (point.x(), point.y())) @ (1, 1j)
        )
        return self.drawing.network.names[distances.argmin()] if distances.min() <= REACH else None

    def edge_at(self, point: QPointF) -> int | None:
        if not (self.drawing and len(shown := self.drawing.shown)):
            return None
        places = (self.frame.to_box(self.drawing.places) - (point.x(), point.y())) @ (1, 1j)
        one, other = places[self.drawing.network.ends[shown]].T
        along = (-one / (other - one + 1e-9)).real.clip(0, 1)
        distances = np.abs(one + along * (other - one))
        return int(shown[distances.argmin()]) if distances.min() <= REACH / 2 else None

    def mark_at(self, point: QPointF) -> Mark | None:
        name = self.node_at(point)
        return (
            self.drawing.marks(self.drawing.network.numbers([name]))[0]
            if self.drawing and name
            else None
        )

    def select_at(self, point: QPointF, toggling: bool = False) -> None:
        name = self.node_at(point)
        self.select(
            self.names ^ {name} if name and toggling else [name] if name else (),
            None if name else self.edge_at(point),
        )
        self.selected.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """The middle button pans with any tool."""
        point = event.position()
        shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        name = self.node_at(point)
        panning = self.tool is Tool.MOVE and not name and not shifted
        if event.button() == Qt.MouseButton.MiddleButton or (event.button() == _LEFT and panning):
            self._pressed = point, self.frame, None
        elif event.button() == _LEFT:
            self._held = _Press(point, name)
            self._now = None
            self._follows = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is None:
            super().mouseMoveEvent(event)
            return
        start, name = self._held
        if self._now is None:
            if (event.position() - start).manhattanLength() < QApplication.startDragDistance():
                return
            if name and name not in self.names and self.tool is not Tool.DRAW:
                self.select_at(start)
        self._now = event.position()
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held = self._held
        end = self._now
        self._held = None
        self._now = None
        adding = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if held is None:
            if self._pressed and self._dragged_to is None and event.button() == _LEFT:
                self.select_at(event.position())
            self._pressed = self._dragged_to = None
        elif end is None and self.tool is Tool.DRAW and not held.node:
            self.node_wanted.emit(self._on_plane(held.point))
        elif end is None:
            self.select_at(held.point, adding)
        elif not held.node:
            self._select_in(QRectF(held.point, end).normalized(), adding)
        elif self.tool is not Tool.DRAW:
            self.dragged.emit(held.node, self._on_plane(end) - self._on_plane(held.point))
        elif (other := self.node_at(end)) != held.node:
            self.edge_wanted.emit(held.node, other or self._on_plane(end))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.drawing is None:
            return
        network = self.drawing.network
        accent = theme.colour("accent")
        offset = QPointF()
        with QPainter(self) as painter:
            if self.edge is not None and self.edge < len(network.ends):
                chosen = self.drawing.lines(Stroke(network.ends[[self.edge]], LATEST, 6))
                self._sketch_painter(painter).lines(chosen, opacity=0.7)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(accent, 2))
            if self._held and self._now is not None:
                start, name = self._held
                if not name:
                    painter.setBrush(QColor(accent.red(), accent.green(), accent.blue(), 30))
                    painter.drawRect(QRectF(start, self._now))
                elif self.tool is Tool.DRAW:
                    painter.drawLine(QLineF(start, self._now))
                else:
                    offset = self._now - start
            painter.setBrush(Qt.BrushStyle.NoBrush)
            places = self.drawing.places[network.numbers(self.names & network.index.keys())]
            for x, y in self.frame.in_box(places)[:MAX_RINGS].tolist():
                painter.drawEllipse(QPointF(x, y) + offset, REACH + 1, REACH + 1)

    def _paint_routes(self, paint: SketchPainter) -> None:
        """The nodes of a crowd get their shapes and names when few of them are in view."""
        super()._paint_routes(paint)
        if self.drawing and self.sketch.dots:
            places = self.frame.to_box(self.drawing.places)
            seen = np.flatnonzero(((places >= 0) & (places <= self.size().toTuple())).all(axis=1))
            paint.marks(self.drawing.marks(seen) if len(seen) <= MAX_LABELS else ())

    def _on_plane(self, point: QPointF) -> np.ndarray:
        return self.frame.to_plane(point.x(), point.y())

    def _select_in(self, band: QRectF, adding: bool) -> None:
        if self.drawing:
            x, y = self.frame.to_box(self.drawing.places).T
            inside = (
                (band.left() <= x) & (x <= band.right()) & (band.top() <= y) & (y <= band.bottom())
            )
            names = {self.drawing.network.names[node] for node in np.flatnonzero(inside)}
            self.select(names | self.names if adding else names)
            self.selected.emit()
