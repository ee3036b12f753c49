"""The grid of a table editor, which behaves as a spreadsheet does."""

import csv
import io
from collections.abc import Sequence
from itertools import zip_longest

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFocusEvent, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from planner.files import units
from planner.files.cells import Choice, Number
from planner.files.matching import Closeness, key_of, match_titles
from planner.files.tables import Column
from planner.ui.language import tr
from planner.ui.tables.model import Computed, TableModel, referred_table
from planner.ui.widgets.names import NameEdit
from planner.ui.widgets.text_table import Index

_Hint = QAbstractItemDelegate.EndEditHint
_PASSING = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)
_WIDEST = 190
_NARROWEST = 44


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: "TableView") -> None:
        super().__init__(view)
        self._view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self._view.table_model
        column = model.columns[index.column()]
        table, several = referred_table(column)
        if table:
            return NameEdit(parent, model.known[table], several)
        if isinstance(column, Column) and isinstance(column.cell, Choice):
            return NameEdit(parent, column.cell.options, several=False)
        return QLineEdit(parent, maxLength=1 << 30)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        # A look at another window, or at the list of names, does not end the edit.
        if isinstance(event, QFocusEvent) and event.reason() in _PASSING:
            return False
        return super().eventFilter(editor, event)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # A review can arrive in mid-word, and must not put the old text back.
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """What is typed goes into every selected cell of its column."""
        assert isinstance(editor, QLineEdit)
        view = self._view
        column = view.table_model.columns[index.column()]
        cells = {(index.row(), index.column())}
        if view.selectionModel().isSelected(index) and not (
            isinstance(column, Column) and column.naming
        ):
            cells |= {cell for cell in view.selected_cells() if cell[1] == index.column()}
        view.table_model.type_in(dict.fromkeys(cells, editor.text()))


class TableView(QTableView):
    opened = Signal()
    """Enter or a double click on a cell that cannot be typed in."""

    def __init__(self, model: TableModel) -> None:
        super().__init__()
        self.table_model = model
        self._entry_column: int | None = None
        """Where a run of Tab presses began, and so where Enter returns to."""
        self.setModel(model)
        self.setItemDelegate(_Delegate(self))
        self.setAccessibleName(tr(model.table.title))
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(not model.table.ordered)
        self.doubleClicked.connect(self._open_if_fixed)
        self.pressed.connect(self._end_run)
        self.fit_columns()

    def fit_columns(self) -> None:
        model = self.table_model
        metrics = self.fontMetrics()
        sample = range(0, len(model.rows), len(model.rows) // 60 + 1)
        for position, column in enumerate(model.columns):
            widths = sorted(metrics.horizontalAdvance(model.text(k, column)) for k in sample)
            names = referred_table(column)[0] or position == 0
            usual = widths[len(widths) * 9 // 10] if widths else 90 if names else 0
            least = (
                metrics.horizontalAdvance(tr("New {noun}…", noun=tr(model.table.noun)))
                if position == 0 and model.open_ended
                else 0
            )
            wanted = max(metrics.horizontalAdvance(tr(column.title)) + 8, usual, least) + 16
            self.setColumnWidth(position, max(_NARROWEST, min(_WIDEST, wanted)))

    def selected_cells(self) -> list[tuple[int, int]]:
        """By shown row and column, without the blank row."""
        shown = len(self.table_model.order)
        return [
            (row, position)
            for block in self.selectionModel().selection().toList()
            for row in range(block.top(), min(shown, block.bottom() + 1))
            for position in range(block.left(), block.right() + 1)
        ]

    def selected_rows(self) -> list[int]:
        """By their index in the table."""
        return sorted({self.table_model.source(row) for row, _ in self.selected_cells()})

    def copy(self) -> None:
        model = self.table_model
        cells = self.selected_cells()
        rows, positions = (sorted({cell[axis] for cell in cells}) for axis in (0, 1))
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows(
            [model.text(model.source(row), model.columns[k]) for k in positions] for row in rows
        )
        QGuiApplication.clipboard().setText(text.getvalue())

    def paste_block(self) -> str:
        """Returns a remark on anything that did not fit."""
        model = self.table_model
        cells = self.selected_cells()
        here = self.currentIndex()
        text = QGuiApplication.clipboard().text()
        block = [
            row for row in csv.reader(io.StringIO(text, newline=""), delimiter="\t") if any(row)
        ]
        if not block:
            return ""
        top, left = (
            min(cells)
            if cells
            else (here.row(), here.column())
            if here.isValid()
            else (len(model.order), 0)
        )
        if len(block) == len(block[0]) == 1 and cells:
            model.type_in(dict.fromkeys(cells, block[0][0]), tr("Paste"))
            return ""
        width = max(map(len, block))
        positions = self._titled(block[0]) or []
        if positions:
            block = _with_units(block[0], block[1:], [model.columns[k] for k in positions])
        positions = positions or list(range(left, min(left + width, len(model.columns))))
        texts = {
            (top + k, p): cell
            for k, row in enumerate(block)
            for p, cell in zip(positions, row, strict=False)
        }
        model.type_in(texts, tr("Paste"))
        spilt = any(cell.strip() for row in block for cell in row[len(positions) :])
        return (
            tr("The clipboard has more columns than fit here, and the last ones were not pasted.")
            * spilt
        )

    def clear_cells(self) -> None:
        self.table_model.type_in(dict.fromkeys(self.selected_cells(), ""), tr("Clear"))

    def _titled(self, first_row: list[str]) -> list[int] | None:
        """The columns that a pasted header row names, if that is what it is."""
        keys = [column.key for column in self.table_model.columns]
        matches = match_titles(first_row, self.table_model.table)
        found = [
            keys.index(match.column.key)
            for match in matches
            if match and match.closeness <= Closeness.INFLECTED and match.column.key in keys
        ]
        return found if len(set(found)) == len(first_row) else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        here = self.currentIndex()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and here.isValid():
            if self.state() == QTableView.State.EditingState:
                return
            if self.table_model.open_ended:
                self._next_row()
            else:
                self.opened.emit()
            return
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._end_run()
        elif event.key() == Qt.Key.Key_Tab and self._entry_column is None:
            self._entry_column = here.column()
        super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, _Hint.NoHint)
        if hint == _Hint.SubmitModelCache:
            self._next_row()
        elif hint in (_Hint.EditNextItem, _Hint.EditPreviousItem):
            self.focusNextPrevChild(hint == _Hint.EditNextItem)

    def _next_row(self) -> None:
        here = self.currentIndex()
        position = here.column() if self._entry_column is None else self._entry_column
        self._end_run()
        self.setCurrentIndex(
            self.model().index(min(here.row() + 1, self.model().rowCount() - 1), position)
        )

    def _end_run(self) -> None:
        self._entry_column = None

    def _open_if_fixed(self, index: Index) -> None:
        if not index.flags() & (Qt.ItemFlag.ItemIsEditable | Qt.ItemFlag.ItemIsUserCheckable):
            self.opened.emit()


def _with_units(
    titles: Sequence[str], rows: Sequence[Sequence[str]], columns: Sequence[Column | Computed]
) -> list[list[str]]:
    """A pasted title's unit goes to each of its numbers, which then convert or are refused."""
    stated = []
    for title, column in zip(titles, columns, strict=True):
        cell = column.cell if isinstance(column, Column) else None
        ending = units.ending(title) if key_of(title) != key_of(column.title) else None
        readings = units.in_brackets(title) or (ending.units if ending else ())
        if isinstance(cell, Number) and not cell.is_count and readings:
            stated.append(f" {units.likeliest(readings, cell.dimensions)}")
        else:
            stated.append("")
    return [
        [
            text + unit if text.strip()[-1:].isdigit() else text
            for text, unit in zip_longest(row, stated[: len(row)], fillvalue="")
        ]
        for row in rows
    ]
