"""A chart as a PNG or PDF file."""

from pathlib import Path as File

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QSizeF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from planner.files.disk import write_bytes
from planner.render.pdf import need_fonts
from planner.render.png import write_painted
from planner.render.shapes import on_paper
from planner.reports.chart import Chart
from planner.reports.svg import CHART_SIZE


def write_chart_png(chart: Chart, path: File) -> None:
    write_painted(path, CHART_SIZE, lambda painter, zoom: on_paper(chart, painter, zoom))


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
        on_paper(chart, painter, writer.width() / CHART_SIZE[0])
    write_bytes(path, bytes(buffer.data().data()))
