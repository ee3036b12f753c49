"""Painting a chart's shapes, in the window or on paper."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from planner.render.text import CENTRED, LEFT, RIGHT, sized
from planner.reports.chart import Chart
from planner.reports.shapes import PAPER_TONES, Path, Shape, laid_out
from planner.reports.svg import CHART_SIZE

_REACH = 2000
_ALIGNMENTS = {"start": (LEFT, 0), "middle": (CENTRED, -_REACH / 2), "end": (RIGHT, -_REACH)}


def paint_shapes(
    painter: QPainter, shapes: Iterable[Shape], ink_of: Callable[[str], QColor]
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    fonts = sized(painter.font(), 12), sized(painter.font(), 13, bold=True)
    for shape in shapes:
        ink = QColor(ink_of(shape.colour))
        if isinstance(shape, Path):
            ink.setAlphaF(shape.strength)
            pen = QPen(ink, shape.width)
            corners = QPolygonF([QPointF(*p) for p in shape.points.tolist()])
            if shape.dashes:
                pen.setCapStyle(Qt.PenCapStyle.FlatCap)
                pen.setDashPattern([length / shape.width for length in shape.dashes])
            painter.setPen(pen if shape.width else Qt.PenStyle.NoPen)
            painter.setBrush(ink)
            (painter.drawPolyline if shape.width else painter.drawPolygon)(corners)
            continue
        align, left = _ALIGNMENTS[shape.anchor]
        painter.save()
        painter.setPen(ink)
        painter.setFont(fonts[shape.bold])
        painter.translate(shape.x, shape.y)
        painter.rotate(-90 * shape.upright)
        painter.drawText(QRectF(left, -10, _REACH, 20), align, shape.text)
        painter.restore()


def on_paper(
    chart: Chart,
    painter: QPainter,
    zoom: float,
    size: tuple[float, float] = CHART_SIZE,
    titled: bool = True,
) -> None:
    painter.scale(zoom, zoom)
    paint_shapes(
        painter, laid_out(chart, *size, titled), lambda tone: QColor(PAPER_TONES.get(tone, tone))
    )
