"""Painting a chart's shapes, in the window or on paper."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF

from planner.render.text import CENTRED, LEFT, RIGHT, sized
from planner.reports.chart import Chart
from planner.reports.shapes import PathShape, Shape, TextShape, laid_out, paper_colour
from planner.reports.svg import CHART_SIZE

_REACH = 2000
"""Text is aligned in a box of this width, which is more than any needs."""
_ALIGNMENTS = {"start": (LEFT, 0), "middle": (CENTRED, -_REACH / 2), "end": (RIGHT, -_REACH)}


def paint_shapes(
    painter: QPainter, shapes: Iterable[Shape], ink_of: Callable[[str], QColor]
) -> None:
    """`ink_of` gives the colour for a tone or for RGB."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    plain = sized(painter.font(), 12)
    bold = sized(painter.font(), 13, bold=True)
    for shape in shapes:
        ink = QColor(ink_of(shape.colour))
        if isinstance(shape, PathShape):
            _paint_path(painter, shape, ink)
        else:
            _paint_text(painter, shape, ink, bold if shape.bold else plain)


def _paint_path(painter: QPainter, shape: PathShape, ink: QColor) -> None:
    ink.setAlphaF(shape.strength)
    corners = QPolygonF([QPointF(x, y) for x, y in shape.points.tolist()])
    painter.setBrush(ink)
    if not shape.width:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawPolygon(corners)
        return
    pen = QPen(ink, shape.width)
    if shape.dashes:
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        pen.setDashPattern([length / shape.width for length in shape.dashes])
    painter.setPen(pen)
    painter.drawPolyline(corners)


def _paint_text(painter: QPainter, shape: TextShape, ink: QColor, font: QFont) -> None:
    align, left = _ALIGNMENTS[shape.anchor]
    painter.save()
    painter.setPen(ink)
    painter.setFont(font)
    painter.translate(shape.x, shape.y)
    if shape.upright:
        painter.rotate(-90)
    painter.drawText(QRectF(left, -10, _REACH, 20), align, shape.text)
    painter.restore()


def on_paper(
    chart: Chart,
    painter: QPainter,
    zoom: float,
    size: tuple[float, float] = CHART_SIZE,
    titled: bool = True,
) -> None:
    """`zoom` is the painter's units for one of the pixels that `size` is in."""
    painter.scale(zoom, zoom)
    paint_shapes(painter, laid_out(chart, *size, titled), lambda tone: QColor(paper_colour(tone)))
