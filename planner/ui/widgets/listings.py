"""Some tables of a report, in tabs, with a button that prints them."""

from collections.abc import Sequence

from PySide6.QtWidgets import QTabWidget

from planner.reports.report import Listing, Report, Section
from planner.ui.language import tr
from planner.ui.widgets.basics import action, literal, tool
from planner.ui.widgets.printing import preview
from planner.ui.widgets.text_table import TextTable


class Listings(QTabWidget):
    """A tab for each listing that has rows. Print takes them all."""

    def __init__(self, title: str, listings: Sequence[Listing]) -> None:
        super().__init__()
        shown = [listing for listing in listings if listing.rows]
        for listing in shown:
            table = TextTable(listing.title)
            self.addTab(table, literal(listing.title))
            table.show_rows(listing.heads, listing.rows)
            table.setSortingEnabled(True)
        report = Report(title, [Section(title, shown)])
        printing = action(
            self, tr("Print…"), lambda: preview(self, report), "Ctrl+P", "printer-outline"
        )
        printing.setEnabled(bool(shown))
        self.setCornerWidget(tool(printing, text=True))
