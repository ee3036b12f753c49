"""The grid of a table editor, which behaves as a spreadsheet does."""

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

from planner.files.cells import Choice, Refs
from planner.files.tables import Column
from planner.ui.language import tr
from planner.ui.tables import pasting
from planner.ui.tables.model import ShownCell, TableModel, cell_of, referred_table
from planner.ui.widgets.basics import MAX_TEXT_LENGTH
from planner.ui.widgets.gestures import ARROWS, clamp
from planner.ui.widgets.names import NameEdit
from planner.ui.widgets.text_table import Index

_Hint = QAbstractItemDelegate.EndEditHint
_PASSING = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)
_MAX_COLUMN_WIDTH = 190
_MIN_COLUMN_WIDTH = 44
_NAME_WIDTH = 90
"""What a column of names gets while the table is empty."""
_MEASURED_ROWS = 60
"""About so many rows, evenly spread, decide how wide the columns are."""


class _Delegate(QStyledItemDelegate):
    """Edits a cell as text, with completion where it takes known names."""

    def __init__(self, view: "TableView") -> None:
        super().__init__(view)
        self._view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self._view.table_model
        column = model.columns[index.column()]
        cell = cell_of(column)
        if table := referred_table(column):
            return NameEdit(parent, model.known[table], several=isinstance(cell, Refs))
        if isinstance(cell, Choice):
            return NameEdit(parent, cell.options, several=False)
        return QLineEdit(parent, maxLength=MAX_TEXT_LENGTH)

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
        cells = {ShownCell(index.row(), index.column())}
        is_unique = isinstance(column, Column) and column.naming
        if view.selectionModel().isSelected(index) and not is_unique:
            cells |= {cell for cell in view.selected_cells() if cell.position == index.column()}
        view.table_model.type_in(dict.fromkeys(cells, editor.text()))


class TableView(QTableView):
    """Shows a `TableModel`, with a spreadsheet's keys and its tab-separated clipboard."""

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
        """Make each column wide enough for its title and for nine in ten of its cells."""
        model = self.table_model
        width_of = self.fontMetrics().horizontalAdvance
        sample = range(0, len(model.rows), len(model.rows) // _MEASURED_ROWS + 1)
        for position, column in enumerate(model.columns):
            needs = [width_of(tr(column.title)) + 8]
            if widths := sorted(width_of(model.text(source, column)) for source in sample):
                needs.append(widths[len(widths) * 9 // 10])
            elif position == 0 or referred_table(column):
                needs.append(_NAME_WIDTH)
            if position == 0 and model.open_ended:
                needs.append(width_of(model.prompt))
            width = clamp(max(needs) + 16, _MIN_COLUMN_WIDTH, _MAX_COLUMN_WIDTH)
            self.setColumnWidth(position, width)

    def selected_cells(self) -> list[ShownCell]:
        """Without the blank row."""
        shown = len(self.table_model.order)
        return [
            ShownCell(row, position)
            for block in self.selectionModel().selection().toList()
            for row in range(block.top(), min(shown, block.bottom() + 1))
            for position in range(block.left(), block.right() + 1)
        ]

    def selected_rows(self) -> list[int]:
        """By their index in the table."""
        return sorted({self.table_model.source(cell.row) for cell in self.selected_cells()})

    def copy(self) -> None:
        model = self.table_model
        cells = self.selected_cells()
        sources = [model.source(row) for row in sorted({cell.row for cell in cells})]
        columns = [model.columns[each] for each in sorted({cell.position for cell in cells})]
        block = [[model.text(source, column) for column in columns] for source in sources]
        QGuiApplication.clipboard().setText(pasting.as_text(block))

    def paste_block(self) -> str:
        """Returns a remark on anything that did not fit.

        One value fills the selection. A block under a header row goes to the columns that it names.
        """
        model = self.table_model
        block = pasting.as_block(QGuiApplication.clipboard().text())
        if not block:
            return ""
        first, *others = block
        if len(first) == 1 and not others and (cells := self.selected_cells()):
            model.type_in(dict.fromkeys(cells, first[0]), tr("Paste"))
            return ""
        top, left = self._paste_corner()
        if positions := pasting.titled_positions(first, model):
            columns = [model.columns[position] for position in positions]
            block = pasting.with_units(first, others, columns)
        else:
            positions = list(range(left, min(left + max(map(len, block)), len(model.columns))))
        texts = {
            ShownCell(row, position): text
            for row, line in enumerate(block, top)
            for position, text in zip(positions, line, strict=False)
        }
        model.type_in(texts, tr("Paste"))
        if any(text.strip() for line in block for text in line[len(positions) :]):
            return tr(
                "The clipboard has more columns than fit here, and the last ones were not pasted."
            )
        return ""

    def clear_cells(self) -> None:
        self.table_model.type_in(dict.fromkeys(self.selected_cells(), ""), tr("Clear"))

    def _paste_corner(self) -> ShownCell:
        if cells := self.selected_cells():
            return min(cells)
        here = self.currentIndex()
        if here.isValid():
            return ShownCell(here.row(), here.column())
        return ShownCell(len(self.table_model.order), 0)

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
        if event.key() in ARROWS:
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
