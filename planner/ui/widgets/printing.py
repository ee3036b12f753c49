"""Previewing and printing pages."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from planner.reports.report import Report
from planner.ui.language import tr
from planner.ui.widgets import dialogs


def preview(parent: QWidget, report: Report) -> None:
    """Show the pages in a dialog from which they can be printed."""
    from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog

    from planner.render.devices import page_layout
    from planner.render.pages import paint_report

    started = []

    def paint(device: QPrinter) -> None:
        started.append(paint_report(report, device, max(1, device.fromPage()), device.toPage()))

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageLayout(page_layout())
    printer.setDocName(report.title)
    dialog = QPrintPreviewDialog(printer, parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.resize(parent.size().expandedTo(parent.screen().availableSize() * 0.8) * 0.9)
    dialog.paintRequested.connect(paint)
    dialog.exec()
    if not all(started):
        dialogs.tell(parent, tr("The printer did not start."), [])
