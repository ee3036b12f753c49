"""One of a document's tables as a Qt model, with its own sorting and filtering."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt, Signal

from planner.files import edits
from planner.files.cells import Cell, Flag, Number, Ref, Refs
from planner.files.project import AnyProject, TypedText
from planner.files.tables import Column, Row, Table
from planner.files.typed import Place, typed_in, with_typed
from planner.files.words import fold
from planner.problems.common.findings import Finding, Level
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.theme import colour, icon
from planner.ui.widgets.basics import tip
from planner.ui.widgets.text_table import DISPLAY, HORIZONTAL, ROOT, Index

# Looking up a Qt enum takes microseconds, which a table would pay for every cell.
_Role = Qt.ItemDataRole
EDIT = int(_Role.EditRole)
_CHECK = int(_Role.CheckStateRole)
_TIP = int(_Role.ToolTipRole)
_FILL = int(_Role.BackgroundRole)
_INK = int(_Role.ForegroundRole)
_SYMBOL = int(_Role.DecorationRole)
_ROLES = {DISPLAY, EDIT, _CHECK, _TIP, _FILL, _INK, _SYMBOL}
_TICKS = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}
_SHOWN = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_TYPED = _SHOWN | Qt.ItemFlag.ItemIsEditable
_TICKED = _SHOWN | Qt.ItemFlag.ItemIsUserCheckable


class ShownCell(NamedTuple):
    """A cell by where it is on the screen, after sorting and filtering."""

    row: int
    position: int


@dataclass(frozen=True)
class Computed:
    """A column that is worked out from a row, and not stored."""

    title: str
    text: Callable[[Row], str]
    help: str = ""
    warning: Callable[[Row], str] = lambda row: ""
    key: str = ""


class TableModel(QAbstractTableModel):
    """One table of a document. It holds no edits of its own: each goes to the document at once.

    A *source* is a row's index in the table, and `order` lists the sources that are shown. If the
    model is `open_ended`, a blank row at the end becomes a new row when it is typed in.
    """

    marked = Signal()
    """The cells, or which of them are faulty, have changed."""

    def __init__(
        self,
        document: Document,
        table: Table,
        columns: Sequence[Column | Computed],
        open_ended: bool,
    ) -> None:
        super().__init__(document)
        self.document = document
        self.table = table
        self.columns = columns
        self.open_ended = open_ended
        self.rows: tuple[Row, ...] = getattr(document.project.data, table.key)
        self.known = document.kind.schema.known(document.project.data)
        self.order = list(range(len(self.rows)))
        """The index in the table of each row that is shown."""
        self._sort_position = -1
        self._descending = False
        self._words = [""]
        self._is_switchable = any(each.key == "active" for each in table.columns)
        """Its rows can be switched off, and then show faintly."""
        self._faults: dict[Place, str] = {}
        self._typed = typed_in(document.project, table.key)
        self._editing = False
        self._data = document.project.data
        self._reviewed_data = None
        self._alert = icon("alert-circle", "bad")
        document.changed.connect(self._refresh)
        document.reviewed.connect(self._take_review)
        self._take_review()

    @property
    def prompt(self) -> str:
        """What the blank row says."""
        return tr("New {noun}…", noun=tr(self.table.noun))

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.order) + self.open_ended

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def source(self, shown: int) -> int:
        """The index in the table of a shown row. Rows past the end count on from its length."""
        if shown < len(self.order):
            return self.order[shown]
        return len(self.rows) + shown - len(self.order)

    def text(self, source: int, column: Column | Computed) -> str:
        if typed := self._typed.get((source, column.key)):
            return typed.text
        return self._stored_text(source, column)

    def _stored_text(self, source: int, column: Column | Computed) -> str:
        if source >= len(self.rows):
            return ""
        row = self.rows[source]
        return column.text(row) if isinstance(column, Computed) else column.show(row, self.known)

    def fault(self, index: Index) -> str:
        """What is wrong with a cell, if anything."""
        source = self.source(index.row())
        column = self.columns[index.column()]
        if typed := self._typed.get((source, column.key)):
            return typed.cause
        if (
            isinstance(column, Computed)
            and source < len(self.rows)
            and (text := column.warning(self.rows[source]))
        ):
            return text
        return self._faults.get((source, column.key), "")

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in _ROLES:
            return None
        source = self.source(index.row())
        column = self.columns[index.column()]
        row = self.rows[source] if source < len(self.rows) else None
        if isinstance(cell_of(column), Flag):
            return _TICKS[getattr(row, column.key)] if role == _CHECK and row is not None else None
        is_prompt = row is None and index.column() == 0
        if role == DISPLAY and is_prompt:
            return self.prompt
        if role in (DISPLAY, EDIT):
            return self.text(source, column)
        if role == _INK:
            return colour("faint") if is_prompt or self._is_off(row) else None
        fault = self.fault(index)
        if role == _TIP:
            return tip(fault or self.text(source, column))
        return {_FILL: colour("bad-fill"), _SYMBOL: self._alert}.get(role) if fault else None

    def _is_off(self, row: Row | None) -> bool:
        return row is not None and self._is_switchable and not row.active

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation == HORIZONTAL:
            column = self.columns[section]
            if role == _TIP:
                return tip(tr(column.help))
            return tr(column.title) if role == DISPLAY else None
        if role == DISPLAY:
            return str(self.order[section] + 1) if section < len(self.order) else "+"
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        column = self.columns[index.column()]
        if isinstance(column, Computed) or column.automatic:
            return _SHOWN
        return _TICKED if isinstance(column.cell, Flag) else _TYPED

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        text = Flag().show(Qt.CheckState(value) == _TICKS[True], {}) if role == _CHECK else value
        self.type_in({ShownCell(index.row(), index.column()): text})
        return True

    def type_in(self, texts: Mapping[ShownCell, str], label: str = "") -> None:
        """Enter texts as one step to undo. Those that cannot be read are kept as typed."""
        values: dict[int, dict[str, Any]] = {}
        mended: list[Place] = []
        typed: list[TypedText] = []
        taken = set(self.known[self.table.key])
        for (shown, position), text in sorted(texts.items()):
            source = self.source(shown)
            column = self.columns[position]
            new = source >= len(self.rows)
            if isinstance(column, Computed) or column.automatic or (new and not self.open_ended):
                continue
            mended.append((source, column.key))
            if text == self._stored_text(source, column):
                continue
            cells = values.setdefault(source, {})
            try:
                cells[column.key] = self._parsed(source, column, text, taken)
            except ValueError as error:
                typed.append(TypedText(self.table.key, source, column.key, text, str(error)))

        def change(project: AnyProject) -> AnyProject:
            if values:
                project = edits.set_cells(self.document.kind.schema, project, self.table, values)
            return with_typed(project, self.table.key, set(mended), typed)

        self._editing = True
        try:
            self.document.edit(label or tr("Edit {table}", table=tr(self.table.title)), change)
        finally:
            self._editing = False
        self._repaint()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort_position = column
        self._descending = order == Qt.SortOrder.DescendingOrder
        self._arrange()

    def set_filter(self, text: str) -> None:
        self._words = fold(text).split()
        self._arrange()

    def _parsed(self, source: int, column: Column, text: str, taken: set[str]) -> Any:
        """`taken` has the table's names, and follows a renaming. Raises ValueError."""
        value = column.parse(text, self.known)
        if not column.naming:
            return value
        noun = tr(self.table.noun)
        if source < len(self.rows) and (old_name := getattr(self.rows[source], column.key)):
            if not value:
                raise ValueError(
                    tr("A {noun} needs a name. To be rid of it, delete the row.", noun=noun)
                )
            taken.discard(old_name)
        if value:
            if value in taken:
                raise ValueError(tr("There is already a {noun} “{value}”.", noun=noun, value=value))
            taken.add(value)
        return value

    def _arrange(self) -> None:
        order = list(range(len(self.rows)))
        if any(self._words):
            order = list(filter(self._passes_filter, order))
        if self._sort_position >= 0:
            column = self.columns[self._sort_position]
            order.sort(key=lambda source: self._sort_key(source, column), reverse=self._descending)
        self.beginResetModel()
        self.order = order
        self.endResetModel()

    def _passes_filter(self, source: int) -> bool:
        line = fold(" ".join(self.text(source, column) for column in self.columns))
        return all(word in line for word in self._words)

    def _sort_key(self, source: int, column: Column | Computed) -> Any:
        if isinstance(cell_of(column), Number):
            value = getattr(self.rows[source], column.key)
            return value is None, value or 0
        # 7A comes before 10A.
        parts = re.split(r"(\d{1,18})", fold(self.text(source, column)))
        return [int(part) if k % 2 else part for k, part in enumerate(parts)]

    def _refresh(self) -> None:
        """Rows keep their places while they are edited, whatever the sorting and the filter."""
        typed = typed_in(self.document.project, self.table.key)
        if self._data is self.document.project.data and typed == self._typed:
            return
        if typed != self._typed:
            self._typed = typed
            self._forget_faults()
        self._data = self.document.project.data
        before = self.rows
        rows = getattr(self.document.project.data, self.table.key)
        self.known = self.document.kind.schema.known(self.document.project.data)
        if rows != before and not self._editing:
            self._forget_faults()
        if len(rows) < len(before) or (len(rows) > len(before) and not self._editing):
            self.rows = rows
            self.order = []
            self._arrange()
        elif added := len(rows) - len(before):
            # The blank row becomes the first new one, so that the cursor stays on it.
            first = self.rowCount()
            self.beginInsertRows(ROOT, first, first + added - 1)
            self.rows = rows
            self.order += range(len(before), len(rows))
            self.endInsertRows()
        self.rows = rows
        self._repaint()

    def _forget_faults(self) -> None:
        self._faults = {}
        self._reviewed_data = None

    def _take_review(self) -> None:
        review = self.document.review
        if not (review and self.document.up_to_date) or self._reviewed_data is self._data:
            return
        self._reviewed_data = self._data
        self._faults = dict(self._bad_cells(review.verdict.findings))
        self._repaint()

    def _bad_cells(self, findings: Sequence[Finding]) -> Iterator[tuple[Place, str]]:
        """Each with its cause alone. A column that is not shown passes its faults to the row."""
        shown = {column.key for column in self.columns}
        for finding in (each for each in findings if each.level is Level.BAD_DATA):
            for link in finding.links:
                if link.table == self.table.key and link.row is not None:
                    key = link.column if link.column in shown else ""
                    yield (link.row, key), finding.cause

    def faulty_columns(self) -> set[str]:
        return {key for _, key in self._faults}

    def _repaint(self) -> None:
        if self.rowCount():
            self.dataChanged.emit(
                self.index(0, 0), self.index(self.rowCount() - 1, len(self.columns) - 1)
            )
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)
        self.marked.emit()


def cell_of(column: Column | Computed) -> Cell[Any] | None:
    """How a column's values are read and shown. A computed one has only text."""
    return column.cell if isinstance(column, Column) else None


def referred_table(column: Column | Computed) -> str:
    """The key of the table whose names a column takes, if it takes any."""
    cell = cell_of(column)
    return cell.table if isinstance(cell, Ref | Refs) else ""
