"""Painting a sketch, for the window's map and for printed pages."""

import struct
from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPainterPath, QPen, QPolygonF

from planner.render.text import sized
from planner.reports.inks import INK
from planner.reports.sketch import (
    MARK_SIZE,
    MAX_LABELS,
    MAX_MINOR,
    SHAPES,
    Caption,
    Dots,
    Frame,
    Line,
    Mark,
    Points,
    Sketch,
    points_of,
)

_ELEMENT = np.dtype([("kind", ">i4"), ("x", ">f8"), ("y", ">f8")])
"""An element of a QPainterPath as QDataStream writes it. Kind 0 moves the pen, and 1 draws."""
_MAX_ROUND_DOTS = 4000
_MAX_SMOOTH_LINES = 20_000
"""Beyond these, looks give way to speed: dots become specks, and lines thin and jagged."""
_SPECK = 2
"""The side of a speck, in pixels."""
_POINTS_A_STROKE = 400
"""Qt strokes one long wide path far more slowly than many short ones."""


def _path(points: Points, begins: np.ndarray) -> QPainterPath:
    """Read from a stream, since adding points one by one from Python is a hundred times slower."""
    elements = np.empty(len(points), _ELEMENT)
    elements["kind"] = ~begins
    elements["x"] = points[:, 0]
    elements["y"] = points[:, 1]
    elements["kind"][0] = 0
    content = QByteArray(struct.pack(">i", len(points)) + elements.tobytes() + bytes(8))
    path = QPainterPath()
    QDataStream(content) >> path
    return path


class SketchPainter:
    """Paints the parts of a sketch that lie in a frame. Its caller decides their order.

    `ink` is for text and outlines, and `paper` is what lies behind labels.
    """

    def __init__(self, painter: QPainter, frame: Frame, ink: QColor, paper: QColor) -> None:
        self.painter = painter
        self.frame = frame
        self._ink = ink
        self._paper = paper
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def lines(self, lines: Iterable[Line], wider: float = 0, opacity: float = 1) -> None:
        painter = self.painter
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for line in lines:
            colour = QColor(line.colour)
            colour.setAlphaF(opacity)
            pen = QPen(
                colour, line.width + wider, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin
            )
            if line.dashed:
                pen.setDashPattern([5 / pen.widthF(), 4 / pen.widthF()])
            points, begins = self.frame.visible(line)
            if begins.sum() > _MAX_SMOOTH_LINES:
                pen.setWidth(0)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(pen)
            for first in range(0, len(points) - 1, _POINTS_A_STROKE):
                part = slice(first, first + _POINTS_A_STROKE + 1)
                painter.drawPath(_path(points[part], begins[part]))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def dots(self, groups: Sequence[Dots]) -> None:
        shown = [self.frame.in_box(dots.points) for dots in groups]
        if sum(map(len, shown)) > _MAX_ROUND_DOTS:
            self._speckle(groups, shown)
            return
        small = min(1, max(0.5, min(self.frame.width, self.frame.height) / 300))
        for dots, places in zip(groups, shown, strict=True):
            self.painter.setPen(
                QPen(QColor(dots.colour), small * dots.size, c=Qt.PenCapStyle.RoundCap)
            )
            if len(places):
                self.painter.drawPointsNp(*np.ascontiguousarray(places.T))

    def _speckle(self, groups: Sequence[Dots], shown: Sequence[Points]) -> None:
        """Each dot as one large pixel, which is a hundred times quicker than drawing it."""
        width, height = (int(side / _SPECK) + 1 for side in (self.frame.width, self.frame.height))
        pixels = np.zeros((height, width), np.uint32)
        for dots, places in zip(groups, shown, strict=True):
            columns, rows = (places / _SPECK).astype(np.intp).T
            pixels[rows, columns] = QColor(dots.colour).rgba()
        image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32).copy()
        self.painter.drawImage(QRectF(0, 0, width * _SPECK, height * _SPECK), image)

    def marks(self, marks: Sequence[Mark], larger: float = 1) -> None:
        """Labels are left out where they would cover one another, or there are too many."""
        frame = self.frame
        shown = [
            (mark, QPointF(x, y))
            for mark, (x, y) in zip(marks, frame.to_box(points_of(marks)).tolist(), strict=True)
            if 0 <= x <= frame.width and 0 <= y <= frame.height
        ]
        minor = [(mark, place) for mark, place in shown if mark.minor]
        major = [(mark, place) for mark, place in shown if not mark.minor]
        is_crowded = len(major) > MAX_LABELS
        size = MARK_SIZE * larger * (0.65 if is_crowded else 1)
        if len(minor) <= MAX_MINOR:
            self._minor_marks(minor)
        self._major_marks(major, size)
        if not is_crowded:
            self._mark_labels(major, size)

    def _minor_marks(self, placed: Sequence[tuple[Mark, QPointF]]) -> None:
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        for mark, place in placed:
            self.painter.setPen(QPen(QColor(mark.colour), 1))
            self.painter.drawRect(QRectF(place.x() - 3, place.y() - 3, 6, 6))

    def _major_marks(self, placed: Sequence[tuple[Mark, QPointF]], size: float) -> None:
        """The first lies on top."""
        shapes = {
            name: QPolygonF([QPointF(x, y) * size for x, y in corners])
            for name, corners in SHAPES.items()
        }
        self.painter.setPen(QPen(self._ink, 1))
        for mark, place in reversed(placed):
            self.painter.setBrush(QColor(mark.colour))
            self.painter.drawPolygon(shapes[mark.shape].translated(place))

    def _mark_labels(self, placed: Sequence[tuple[Mark, QPointF]], size: float) -> None:
        taken: list[QRectF] = []
        for mark, place in placed:
            box = self._box_for(mark.label)
            box.moveCenter(place - QPointF(0, size + 2 + box.height() / 2))
            box.moveLeft(min(max(box.left(), 0), self.frame.width - box.width()))
            if not any(map(box.intersects, taken)):
                taken.append(box)
                self.label(box, mark.label)

    def _box_for(self, text: str) -> QRectF:
        metrics = self.painter.fontMetrics()
        return QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height() - 2)

    def captions(self, captions: Iterable[Caption]) -> None:
        for caption in (each for each in captions if each.fits(self.frame.scale)):
            box = self._box_for(caption.text)
            box.moveCenter(QPointF(*self.frame.to_box(np.array([caption.x, caption.y]))))
            self.label(box, caption.text)

    def label(self, box: QRectF, text: str) -> None:
        backing = QColor(self._paper)
        backing.setAlpha(190)
        self.painter.fillRect(box, backing)
        self.painter.setPen(self._ink)
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

    def furniture(self, metres_a_unit: float, credit: str) -> None:
        """The scale bar and the credit."""
        painter = self.painter
        frame = self.frame
        metrics = self.painter.fontMetrics()
        line = metrics.height()
        if metres_a_unit:
            length, words = frame.scale_bar(metres_a_unit)
            box = QRectF(8, frame.height - 10 - line, metrics.horizontalAdvance(words) + 4, line)
            self.label(box, words)
            painter.fillRect(QRectF(8, frame.height - 9, length, 3), self._ink)
        if width := metrics.horizontalAdvance(credit):
            self.label(
                QRectF(frame.width - width - 6, frame.height - line, width + 6, line), credit
            )


def paint_in_box(painter: QPainter, sketch: Sketch, box: QRectF, font: QFont, zoom: float) -> None:
    """On white paper. `zoom` is the painter's units for one screen pixel."""
    painter.save()
    painter.setClipRect(box)
    painter.translate(box.topLeft())
    painter.scale(zoom, zoom)
    painter.setFont(sized(font, 11))
    frame = Frame.around(sketch, box.width() / zoom, box.height() / zoom)
    paint = SketchPainter(painter, frame, QColor(INK), QColor("white"))
    paint.lines([*sketch.ground, *sketch.lines])
    paint.dots(sketch.dots)
    paint.captions(sketch.captions)
    paint.marks(sketch.marks, sketch.mark_scale)
    paint.furniture(sketch.metres_a_unit, sketch.credit)
    painter.restore()
