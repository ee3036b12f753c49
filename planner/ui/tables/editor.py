"""A table editor: the grid, with its filter, commands and a line that explains the cell."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeySequence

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


class TableEditor(Panel):
    """Rows are typed in at the end, unless `add` makes them in some other way or is not allowed."""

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

        self.add_action = action(self, tr("Add"), add or self._type_new_row, "Ctrl++", "plus")
        self.add_action.setVisible(not table.hidden)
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
        self.tools = row(
            (self.filter, 1),
            *(tool(a, text=True) for a in (self.add_action, self.delete_action) if a.isVisible()),
        )
        if table.ordered:
            self.tools.addWidget(
                tool(action(self, tr("Move up"), lambda: self._shift(-1), "Alt+Up", "arrow-up"))
            )
            self.tools.addWidget(
                tool(
                    action(self, tr("Move down"), lambda: self._shift(1), "Alt+Down", "arrow-down")
                )
            )
        self.body = column(self.tools, (view, 1), row((self.message, 1), self._remedy), spacing=4)
        self.setLayout(self.body)

        self.filter.textChanged.connect(self.model.set_filter)
        view.selectionModel().selectionChanged.connect(self._on_selection)
        self.model.modelReset.connect(self._on_selection)
        self.model.marked.connect(self._explain)
        self._explain()

    def go_to(self, link: Link) -> None:
        rows = self.model.rows
        named = (k for k, each in enumerate(rows) if link.name in self.table.names(each))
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
        if effects := edits.side_effects(schema, before, delete(before), table, len(rows)):
            named = table.naming and not table.naming.automatic
            names = [
                f"“{name}”"
                for k in sorted(rows)
                for name in table.names(self.model.rows[k])
                if named
            ]
            question = tr(
                "Delete {names} from {table}?",
                names=listing(names) or count(len(rows), "row"),
                table=tr(table.title),
            )
            if not dialogs.ask(
                self,
                question,
                tr("That also {effects}. You can undo it.", effects=listing(effects, most=20)),
                [tr("Delete")],
            ):
                return
        self.document.edit(tr("Delete from {table}", table=tr(table.title)), delete)

    def cut(self) -> None:
        self.view.copy()
        self._clear()

    def _clear(self) -> None:
        whole_rows = len(self.view.selected_cells()) == len(self.view.selected_rows()) * len(
            self.model.columns
        )
        if whole_rows:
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
                lambda p: edits.with_data(p, **{self.table.key: tuple(rows)}),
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

    def _missing(self) -> tuple[str, list[str]]:
        """A table that bad cells refer to, and the names it lacks. The current column first."""
        columns = self.model.columns
        faulty = self.model.faulty_columns()
        for each in (columns[max(0, self.view.currentIndex().column())], *columns):
            if (
                isinstance(each, Column)
                and each.key in faulty
                and (target := referred_table(each)[0])
            ):
                cells = (each.cell.references(getattr(x, each.key)) for x in self.model.rows)
                named = (name for cell in cells for _, name in cell)
                if missing := dict.fromkeys(n for n in named if n not in self.model.known[target]):
                    return target, list(missing)
        return "", []

    def _explain(self) -> None:
        here = self.view.currentIndex()
        valid = here.isValid() and here.row() < self.model.rowCount()
        fault = self.model.fault(here) if valid else ""
        help = tr(self.model.columns[here.column()].help) if valid else ""
        self.message.say(fault or help or tr(self.table.help), "bad" if fault else "faint")
        self.delete_action.setEnabled(self.view.selectionModel().hasSelection())
        target, missing = self._missing()
        self._remedy.setVisible(bool(missing))
        if missing:
            title = tr(self.document.kind.schema.table(target).title)
            self._remedy.setText(
                tr("Add all {number} to {table}", number=len(missing), table=title)
                if missing[1:]
                else tr("Add to {table}", table=title)
            )
            self._remedy.setToolTip(tip(listing(missing, most=30)))

    def _add_missing(self) -> None:
        schema = self.document.kind.schema
        target, missing = self._missing()
        table = schema.table(target)
        assert table.naming
        key = table.naming.key
        first = len(getattr(self.document.project.data, target))
        values = {first + k: {key: name} for k, name in enumerate(missing)}

        def add(project: AnyProject) -> AnyProject:
            project = edits.set_cells(schema, project, table, values)
            data = self.document.kind.conventions.complete(project.data, table, missing, inquiry)
            return replace(project, data=data)

        inquiry = Inquiry()
        self.document.edit(tr("Add to {table}", table=tr(table.title)), add)
        self.document.notes += tuple(note.text for note in inquiry.notes)
        self.view.setFocus()


def table_entry(document: Document, key: str, symbol: str) -> PanelEntry:
    """The entry for a table that needs no more than the editor."""
    return PanelEntry(key, symbol, partial(TableEditor, document, document.kind.schema.table(key)))
