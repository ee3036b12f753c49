"""Painting a chart, in the window or as a PNG or PDF file."""

from collections.abc import Callable, Iterable
from pathlib import Path as File

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPageSize, QPainter, QPdfWriter, QPen, QPolygonF

from planner.files.disk import write_bytes
from planner.render.pdf import need_fonts
from planner.render.png import write_painted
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
            pen, corners = (
                QPen(ink, shape.width),
                QPolygonF([QPointF(*p) for p in shape.points.tolist()]),
            )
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


def _on_paper(chart: Chart, painter: QPainter, zoom: float) -> None:
    painter.scale(zoom, zoom)
    paint_shapes(
        painter, laid_out(chart, *CHART_SIZE), lambda tone: QColor(PAPER_TONES.get(tone, tone))
    )


def write_chart_png(chart: Chart, path: File) -> None:
    write_painted(path, CHART_SIZE, lambda painter, zoom: _on_paper(chart, painter, zoom))


def write_chart_pdf(chart: Chart, path: File) -> None:
    """On a page of its own size, to be put in a paper."""
    need_fonts()
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QSizeF(*CHART_SIZE) * 0.75, QPageSize.Unit.Point))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(chart.title)
    with QPainter(writer) as painter:
        _on_paper(chart, painter, writer.width() / CHART_SIZE[0])
    write_bytes(path, bytes(buffer.data().data()))
