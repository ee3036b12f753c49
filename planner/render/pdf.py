"""A report as a PDF file."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF
from PySide6.QtGui import QFontDatabase, QGuiApplication, QPageLayout, QPageSize, QPdfWriter

from planner.files.disk import write_bytes
from planner.files.errors import InputError
from planner.render.pages import paint_report
from planner.render.system import FONT, lacking
from planner.reports.report import Report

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


def need_fonts() -> None:
    if QGuiApplication.instance() is None:
        # Fonts need an application. Only on Linux does the offscreen platform find them.
        offscreen = sys.platform == "linux" and not os.environ.get("QT_QPA_PLATFORM")
        QGuiApplication(["planner", *(["-platform", "offscreen"] if offscreen else [])])
    if not QFontDatabase.families():
        raise lacking([FONT])


def write_pdf(report: Report, path: Path) -> None:
    need_fonts()
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageLayout(page_layout())
    writer.setResolution(300)
    writer.setTitle(report.title)
    writer.setCreator("Planner")
    if not paint_report(report, writer):
        raise InputError("The PDF could not be made.", path)
    write_bytes(path, bytes(buffer.data().data()))
