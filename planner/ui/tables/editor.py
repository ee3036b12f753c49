"""A table editor: the grid, with its filter, commands and a line that explains the cell."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QToolButton

from planner.files import edits
from planner.files.importing.inquiry import Inquiry
from planner.files.project import AnyProject
from planner.files.tables import Column, Table
from planner.files.words import listing
from planner.problems.common.findings import Link
from planner.ui.document import Document
from planner.ui.language import count, tr
from planner.ui.panel import Panel, PanelEntry
from planner.ui.tables.model import Computed, TableModel, referred_table
from planner.ui.tables.view import TableView
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import (
    action,
    button,
    column,
    filter_box,
    row,
    tip,
    tool,
)
from planner.ui.widgets.message import Message

_Key = QKeySequence.StandardKey


def shown_columns(table: Table) -> list[Column | Computed]:
    return [each for each in table.columns if not each.hidden]


class _Missing(NamedTuple):
    """Names that bad cells refer to, and the table that lacks them."""

    table: Table
    names: list[str]


class TableEditor(Panel):
    """The panel that edits any declared table, and explains the current cell.

    Rows are typed in at the end, unless `add` makes them in some other way or the table is hidden.
    A subclass can put more in the layouts `tools` and `body`.
    """

    selected = Signal()

    def __init__(
        self,
        document: Document,
        table: Table,
        columns: Sequence[Column | Computed] = (),
        add: Callable[[], object] | None = None,
    ) -> None:
        super().__init__()
        self.document = document
        self.table = table
        open_ended = add is None and not table.hidden
        self.model = TableModel(document, table, columns or shown_columns(table), open_ended)
        self.view = view = TableView(self.model)
        self.setFocusProxy(view)
        self.filter = filter_box(tr(table.title))
        self.message = Message(lines=2)
        self._remedy = button("", self._add_missing, "plus")
        self._following = False

        self._make_actions(add or self._type_new_row)
        self.tools = row((self.filter, 1), *self._tool_buttons())
        self.body = column(self.tools, (view, 1), row((self.message, 1), self._remedy), spacing=4)
        self.setLayout(self.body)

        self.filter.textChanged.connect(self.model.set_filter)
        view.selectionModel().selectionChanged.connect(self._on_selection)
        self.model.modelReset.connect(self._on_selection)
        self.model.marked.connect(self._explain)
        self._explain()

    def _make_actions(self, add: Callable[[], object]) -> None:
        view = self.view
        self.add_action = action(self, tr("Add"), add, "Ctrl++", "plus")
        self.add_action.setVisible(not self.table.hidden)
        self.delete_action = action(
            self, tr("Delete rows"), self.delete_rows, "Ctrl+-", "delete-outline"
        )
        self.delete_action.setIconText(tr("Delete"))
        action(self, tr("Filter"), self.filter.setFocus, _Key.Find)
        action(view, tr("Cut"), self.cut, _Key.Cut, "content-cut")
        action(view, tr("Copy"), view.copy, _Key.Copy, "content-copy")
        action(view, tr("Paste"), self.paste, _Key.Paste, "content-paste")
        action(view, tr("Clear"), self._clear, "Del", "eraser")
        view.addAction(self.delete_action)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def _tool_buttons(self) -> Iterator[QToolButton]:
        if not self.table.hidden:
            yield tool(self.add_action, text=True)
        yield tool(self.delete_action, text=True)
        if self.table.ordered:
            yield tool(action(self, tr("Move up"), lambda: self._shift(-1), "Alt+Up", "arrow-up"))
            yield tool(
                action(self, tr("Move down"), lambda: self._shift(1), "Alt+Down", "arrow-down")
            )

    def go_to(self, link: Link) -> None:
        rows = self.model.rows
        named = (index for index, each in enumerate(rows) if link.name in self.table.names(each))
        source = next(named, None) if link.row is None else link.row
        if source is None or source >= len(rows):
            return
        if source not in self.model.order:
            self.filter.clear()
        keys = [each.key for each in self.model.columns]
        index = self.model.index(
            self.model.order.index(source),
            keys.index(link.column) if link.column and link.column in keys else 0,
        )
        flags = QItemSelectionModel.SelectionFlag
        self._following = True
        self.view.selectionModel().setCurrentIndex(
            index, flags.ClearAndSelect | (flags.NoUpdate if link.column else flags.Rows)
        )
        self._following = False
        self.view.scrollTo(index)

    def paste(self) -> None:
        was_empty = not self.model.rows
        if remark := self.view.paste_block():
            self.message.say(remark, "bad")
        if was_empty:
            self.view.fit_columns()

    def delete_rows(self) -> None:
        schema = self.document.kind.schema
        table = self.table
        rows = set(self.view.selected_rows())
        if not rows:
            return

        def delete(project: AnyProject) -> AnyProject:
            return edits.delete_rows(schema, project, table, rows)

        before = self.document.project
        effects = edits.side_effects(schema, before, delete(before), table, len(rows))
        if not effects or self._confirm_deleting(rows, effects):
            self.document.edit(tr("Delete from {table}", table=tr(table.title)), delete)

    def _confirm_deleting(self, rows: Collection[int], effects: Sequence[str]) -> bool:
        table = self.table
        names: list[str] = []
        if table.naming and not table.naming.automatic:
            doomed = (self.model.rows[index] for index in sorted(rows))
            names = [f"“{name}”" for each in doomed for name in table.names(each)]
        question = tr(
            "Delete {names} from {table}?",
            names=listing(names) or count(len(rows), "row"),
            table=tr(table.title),
        )
        detail = tr("That also {effects}. You can undo it.", effects=listing(effects, most=20))
        return dialogs.ask(self, question, detail, [tr("Delete")])

    def cut(self) -> None:
        self.view.copy()
        self._clear()

    def _clear(self) -> None:
        """Clearing whole rows deletes them."""
        cells_in_rows = len(self.view.selected_rows()) * len(self.model.columns)
        if len(self.view.selected_cells()) == cells_in_rows:
            self.delete_rows()
        else:
            self.view.clear_cells()

    def _type_new_row(self) -> None:
        index = self.model.index(self.model.rowCount() - 1, 0)
        self.view.setFocus()
        self.view.setCurrentIndex(index)
        self.view.edit(index)

    def _shift(self, step: int) -> None:
        rows = list(self.model.rows)
        chosen = self.view.selected_rows()
        if chosen and 0 <= chosen[0] + step < len(rows):
            rows.insert(chosen[0] + step, rows.pop(chosen[0]))
            self.document.edit(
                tr("Reorder {table}", table=tr(self.table.title)),
                lambda project: edits.with_data(project, **{self.table.key: tuple(rows)}),
            )
            self.go_to(Link(self.table.key, row=chosen[0] + step))

    def _on_selection(self) -> None:
        self._explain()
        self.selected.emit()
        chosen = self.view.selected_rows()
        if len(chosen) == 1 and not self._following:
            names = self.table.names(self.model.rows[chosen[0]])
            self.document.pointed.emit(
                (Link(self.table.key, names[0] if names else "", chosen[0]),), self
            )

    def _missing(self) -> _Missing | None:
        """What the current column lacks, or else the first column that lacks anything."""
        columns = self.model.columns
        faulty = self.model.faulty_columns()
        current = columns[max(0, self.view.currentIndex().column())]
        for each in (current, *columns):
            if isinstance(each, Column) and each.key in faulty and (target := referred_table(each)):
                values = (getattr(source, each.key) for source in self.model.rows)
                named = (name for value in values for _, name in each.cell.references(value))
                known = self.model.known[target]
                if names := dict.fromkeys(name for name in named if name not in known):
                    return _Missing(self.document.kind.schema.table(target), list(names))
        return None

    def _explain(self) -> None:
        here = self.view.currentIndex()
        valid = here.isValid() and here.row() < self.model.rowCount()
        fault = self.model.fault(here) if valid else ""
        help = tr(self.model.columns[here.column()].help) if valid else ""
        self.message.say(fault or help or tr(self.table.help), "bad" if fault else "faint")
        self.delete_action.setEnabled(self.view.selectionModel().hasSelection())
        self._offer_remedy(self._missing())

    def _offer_remedy(self, missing: _Missing | None) -> None:
        self._remedy.setVisible(missing is not None)
        if missing is None:
            return
        title = tr(missing.table.title)
        if len(missing.names) > 1:
            text = tr("Add all {number} to {table}", number=len(missing.names), table=title)
        else:
            text = tr("Add to {table}", table=title)
        self._remedy.setText(text)
        self._remedy.setToolTip(tip(listing(missing.names, most=30)))

    def _add_missing(self) -> None:
        if (missing := self._missing()) is None:
            return
        kind = self.document.kind
        table, names = missing
        assert table.naming
        first = len(getattr(self.document.project.data, table.key))
        values = {index: {table.naming.key: name} for index, name in enumerate(names, first)}
        inquiry = Inquiry()

        def add(project: AnyProject) -> AnyProject:
            project = edits.set_cells(kind.schema, project, table, values)
            data = kind.conventions.complete(project.data, table, names, inquiry)
            return replace(project, data=data)

        self.document.edit(tr("Add to {table}", table=tr(table.title)), add)
        self.document.notes += tuple(note.text for note in inquiry.notes)
        self.view.setFocus()


def table_entry(document: Document, key: str, symbol: str) -> PanelEntry:
    """The entry for a table that needs no more than the editor."""
    return PanelEntry(key, symbol, partial(TableEditor, document, document.kind.schema.table(key)))
