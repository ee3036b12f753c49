"""A read-only table of text, for previews and comparisons."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QTableView

from planner.render.text import LEFT
from planner.reports.report import as_text
from planner.ui.widgets.basics import draw_hint

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
DISPLAY = int(Qt.ItemDataRole.DisplayRole)
HORIZONTAL = Qt.Orientation.Horizontal


class _Texts(QAbstractTableModel):
    """The rows as they were given. Sorting changes only `order`, and puts numbers before text."""

    heads: Sequence[str] = ()
    rows: Sequence[Sequence[str | float]] = ()
    order: Sequence[int] = ()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        def key(row: int) -> tuple[bool, str | float]:
            return isinstance(cell := self.rows[row][column], str), cell

        self.beginResetModel()
        self.order = range(len(self.rows))
        if 0 <= column < len(self.heads):
            self.order = sorted(self.order, key=key, reverse=order == Qt.SortOrder.DescendingOrder)
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.heads)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        return (
            as_text(self.rows[self.order[index.row()]][index.column()]) if role == DISPLAY else None
        )

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        return self.heads[section] if role == DISPLAY and orientation == HORIZONTAL else None


class TextTable(QTableView):
    """Rows of text and numbers under their heads, of which one row can be selected."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._texts = _Texts(self)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.hint = ""
        """Shown while there are no rows."""
        self.setModel(self._texts)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag(LEFT))
        self.horizontalHeader().setResizeContentsPrecision(50)
        self.horizontalHeader().setMaximumSectionSize(600)

    @property
    def rows(self) -> Sequence[Sequence[str | float]]:
        return self._texts.rows

    def source_row(self, row: int) -> int:
        """Where a row stood before any sorting."""
        return self._texts.order[row]

    def show_rows(self, heads: Sequence[str], rows: Sequence[Sequence[str | float]]) -> None:
        header = self.horizontalHeader()
        if heads != self._texts.heads:
            header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._texts.heads = heads
        self._texts.rows = rows
        self._texts.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self.resizeColumnsToContents()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._texts.rows:
            with QPainter(self.viewport()) as painter:
                draw_hint(painter, self.viewport().rect(), self.hint, margin=12)
