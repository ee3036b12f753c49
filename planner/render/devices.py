"""Qt's paint devices, and the PDF or PNG content that is painted on them."""

import os
import sys
from collections.abc import Callable, Generator

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import (
    QFont,
    QFontDatabase,
    QGuiApplication,
    QImage,
    QImageWriter,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)

from planner.files.errors import InputError
from planner.render.pages import paint_by_page
from planner.render.shapes import on_paper
from planner.render.sketch import paint_in_box
from planner.render.system import FONT, lacking
from planner.reports.chart import Chart
from planner.reports.report import Report
from planner.reports.sketch import Sketch
from planner.reports.svg import CHART_SIZE, PICTURE_SIZE

ZOOM = 2
"""The pixels of a PNG file that stand for one pixel of the screen."""
_POINTS_A_PIXEL = 0.75
_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


def page_layout() -> QPageLayout:
    """The local paper on its side, with 10 mm margins."""
    letter = QLocale.system().territory() in _LETTER_COUNTRIES
    return QPageLayout(
        QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4),
        QPageLayout.Orientation.Landscape,
        QMarginsF(10, 10, 10, 10),
        QPageLayout.Unit.Millimeter,
    )


def report_pdf(report: Report) -> Generator[None, None, bytes]:
    """It pauses after each page."""
    _need_fonts()
    buffer = _open_buffer()
    writer = QPdfWriter(buffer)
    writer.setPageLayout(page_layout())
    writer.setResolution(300)
    writer.setTitle(report.title)
    writer.setCreator("Planner")
    painter = QPainter()
    if not painter.begin(writer):
        raise InputError("The PDF could not be made.")
    yield from paint_by_page(report, painter, writer)
    return _content(buffer)


def chart_pdf(chart: Chart) -> bytes:
    """On a page of its own size, to be put in a paper."""
    _need_fonts()
    buffer = _open_buffer()
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QSizeF(*CHART_SIZE) * _POINTS_A_PIXEL, QPageSize.Unit.Point))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(chart.title)
    with QPainter(writer) as painter:
        on_paper(chart, painter, writer.width() / CHART_SIZE[0])
    return _content(buffer)


def chart_png(chart: Chart) -> bytes:
    return _png(CHART_SIZE, lambda painter: on_paper(chart, painter, ZOOM))


def sketch_png(sketch: Sketch) -> bytes:
    def paint(painter: QPainter) -> None:
        paint_in_box(painter, sketch, QRectF(painter.window()), QFont(), ZOOM)

    return _png(PICTURE_SIZE, paint)


def _png(size: tuple[int, int], paint: Callable[[QPainter], None]) -> bytes:
    _need_fonts()
    image = QImage(QSize(*size) * ZOOM, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        paint(painter)
    buffer = _open_buffer()
    QImageWriter(buffer, b"png").write(image)
    return _content(buffer)


def _need_fonts() -> None:
    if QGuiApplication.instance() is None:
        # Fonts need an application. Only on Linux does the offscreen platform find them.
        offscreen = sys.platform == "linux" and not os.environ.get("QT_QPA_PLATFORM")
        QGuiApplication(["planner", *(["-platform", "offscreen"] if offscreen else [])])
    if not QFontDatabase.families():
        raise lacking([FONT])


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def _content(buffer: QBuffer) -> bytes:
    return bytes(buffer.data().data())
