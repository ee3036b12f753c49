"""One sheet in the preview of an import, as it is read."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from planner.files.importing.grid import Grid, Line
from planner.files.importing.layout import Layout
from planner.files.sheet import Unreadable, column_letters
from planner.ui.language import tr
from planner.ui.theme import colour
from planner.ui.widgets.basics import tip

UNMATCHED = tr("(not matched)")
IGNORED = tr("(ignore)")
MAX_ROWS = 200
MAX_COLUMNS = 100
_MAX_COLUMN_WIDTH = 260


class SheetPreview(QTableWidget):
    """A sheet's first rows, under a row of choices that say what each column is read as.

    Rows that are no data are struck out, with the reason.
    """

    column_chosen = Signal(int, object)
    """A position, and a column's title. That is blank to ignore it, and None to leave it open."""

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setAccessibleName(tr("Preview"))

    def show_sheet(self, layout: Layout, grid: Grid | None) -> None:
        """A sheet that is not read has no grid, and is shown as it stands."""
        focused = next((k for k in range(self.columnCount()) if self._has_focus(k)), None)
        scrolled = self.horizontalScrollBar().value()
        if grid:
            titles = [
                f"{title} → {grid.converted[position]}" if position in grid.converted else title
                for position, title in enumerate(grid.titles[:MAX_COLUMNS])
            ]
            lines = grid.all_lines[:MAX_ROWS]
        else:
            titles = [""] * min(MAX_COLUMNS, len(layout.titles))
            lines = [Line(k, list(row)) for k, row in enumerate(layout.sheet.rows[:MAX_ROWS], 1)]
        self.clear()
        self.setRowCount(len(lines) + 1)
        self.setColumnCount(len(titles))
        self.setHorizontalHeaderLabels(
            [title or column_letters(position) for position, title in enumerate(titles)]
        )
        self.setVerticalHeaderLabels([tr("Read as"), *(_label(layout, line) for line in lines)])
        self.setRowHidden(0, grid is None)
        for index, line in enumerate(lines, 1):
            for position, text in enumerate(line.cells[: len(titles)]):
                self.setItem(index, position, _item(text, line))
        if grid:
            for position in range(len(titles)):
                self.setCellWidget(0, position, self._choice(layout, grid, position))
        self.resizeColumnsToContents()
        for position in range(len(titles)):
            self.setColumnWidth(position, min(_MAX_COLUMN_WIDTH, self.columnWidth(position)))
        self.horizontalScrollBar().setValue(scrolled)
        if focused is not None and (choice := self.cellWidget(0, focused)):
            choice.setFocus()

    def _has_focus(self, position: int) -> bool:
        choice = self.cellWidget(0, position)
        return bool(choice and choice.hasFocus())

    def _choice(self, layout: Layout, grid: Grid, position: int) -> QComboBox:
        choice = QComboBox()
        choice.setAccessibleName(tr("Read {title} as", title=grid.title(position)))
        matched = grid.columns[position]
        if not matched and position not in grid.settled:
            choice.addItem(UNMATCHED, None)
        choice.addItem(IGNORED, "")
        for column in grid.table.columns:
            choice.addItem(tr(column.title), column.title)
        if matched:
            choice.setCurrentIndex(choice.findData(matched.title))
        # A column that was made from headings is changed by the question about those.
        choice.setEnabled(position < len(layout.titles))
        choice.activated.connect(partial(self._choose, position, choice))
        return choice

    def _choose(self, position: int, choice: QComboBox, index: int) -> None:
        self.column_chosen.emit(position, choice.itemData(index))


def _label(layout: Layout, line: Line) -> str:
    origins = layout.sheet.origins
    place = origins[line.number - 1].removeprefix("cell ") if origins else str(line.number)
    return f"{place}  {tr(line.skipped)}" if line.skipped else place


def _item(text: str, line: Line) -> QTableWidgetItem:
    item = QTableWidgetItem(str(text))
    if line.skipped:
        font = item.font()
        font.setStrikeOut(True)
        item.setFont(font)
        item.setForeground(colour("faint"))
    elif isinstance(text, Unreadable):
        item.setBackground(colour("bad-fill"))
        item.setToolTip(tip(text.cause))
    return item
