"""The list of a document's tables, and beside it the panel of the chosen one."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QScrollArea, QStackedWidget, QWidget

from planner.files.edits import with_data
from planner.files.project import TypedText
from planner.files.tables import Column, Row
from planner.files.typed import Place, typed_in, with_typed
from planner.problems.common.findings import Level, Link
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.theme import icon
from planner.ui.widgets.basics import STRETCH, column, holder
from planner.ui.widgets.form import Form
from planner.ui.workspaces.base import Panel, PanelEntry

SETTINGS = "settings"


class SettingsPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.form = Form(document.project.data.settings)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setWidget(holder(column(self.form, STRETCH, margin=6)))
        self.setLayout(column(area))
        self.form.edited.connect(self._take)
        self.form.typed.connect(self._keep_typed)
        document.changed.connect(self._refresh)
        self._typed: dict[Place, TypedText] = {}
        self._refresh()

    def go_to(self, link: Link) -> None:
        if field := self.form.fields.get(link.column):
            field.setFocus()

    def _take(self, settings: Row) -> None:
        self._document.edit(
            tr("Edit Settings"), lambda project: with_data(project, settings=settings)
        )

    def _keep_typed(self, column: Column, text: str, cause: str) -> None:
        typed = [TypedText(SETTINGS, 0, column.key, text, cause)] if cause else []
        before = self._typed.get((0, column.key))
        if typed != ([before] if before else []):
            self._document.edit(
                tr("Edit Settings"), lambda p: with_typed(p, SETTINGS, [(0, column.key)], typed)
            )

    def _refresh(self) -> None:
        project = self._document.project
        typed = typed_in(project, SETTINGS)
        if project.data.settings != self.form.row or typed != self._typed:
            self._typed = typed
            self.form.show_row(project.data.settings)
            for cell in typed.values():
                self.form.show_typed(cell.column, cell.text, cell.cause)


class DataPanels(QStackedWidget):
    """`rail` is the list. Clicking its chosen entry again puts the panel away."""

    def __init__(self, document: Document, entries: Sequence[PanelEntry]) -> None:
        super().__init__()
        self._document = document
        self._entries = [
            *entries,
            PanelEntry(SETTINGS, "cog-outline", lambda: SettingsPanel(document)),
        ]
        self._keys = [entry.key for entry in self._entries]
        self._panels: dict[str, Panel] = {}
        self.current = ""
        self.rail = QListWidget()
        self.rail.setObjectName("rail")
        self.rail.setAccessibleName(tr("Tables"))
        self.rail.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.rail.setIconSize(QSize(18, 18))
        for _ in self._entries:
            self.rail.addItem(QListWidgetItem())
        self.rail.setFixedWidth(self.fontMetrics().horizontalAdvance("Demand  100,000") + 40)
        self._was_current = False
        self.rail.currentRowChanged.connect(self._choose)
        self.rail.itemClicked.connect(self._clicked)
        document.reviewed.connect(self._label)
        document.pointed.connect(self._follow)
        self._label()

    def panel(self, key: str) -> Panel:
        if key not in self._panels:
            self._panels[key] = self._entries[self._keys.index(key)].make()
            self.addWidget(self._panels[key])
        return self._panels[key]

    def show_panel(self, key: str) -> None:
        self.rail.setCurrentRow(self._keys.index(key))
        self._was_current = True
        self.setVisible(True)

    def go_to(self, links: Sequence[Link]) -> None:
        """Open the panel for the first link that has one."""
        if link := next((link for link in links if link.table in self._keys), None):
            self.show_panel(link.table)
            self.panel(link.table).go_to(link)

    def _choose(self, position: int) -> None:
        if position >= 0:
            self.current = self._keys[position]
            self._was_current = False
            self.setCurrentWidget(self.panel(self.current))
            self.setVisible(True)

    def _clicked(self) -> None:
        if self._was_current:
            self.setVisible(self.isHidden())
        self._was_current = True
        self.panel(self.current).setFocus()

    def _follow(self, links: Sequence[Link], source: QWidget) -> None:
        link = next((link for link in links if link.table == self.current), None)
        if link and not self.isAncestorOf(source):
            self.panel(self.current).go_to(link)

    def _label(self) -> None:
        document = self._document
        schema = self._document.kind.schema
        findings = document.review.verdict.findings if document.review else ()
        faulty = {f.links[0].table for f in findings if f.level is Level.BAD_DATA}
        for position, entry in enumerate(self._entries):
            item = self.rail.item(position)
            table = schema.settings if entry.key == SETTINGS else schema.table(entry.key)
            rows = 0 if entry.key == SETTINGS else len(getattr(document.project.data, entry.key))
            item.setText(
                f"{tr(table.title)}  {rows:,}" if rows and not table.hidden else tr(table.title)
            )
            item.setIcon(
                icon("alert-circle", "bad") if entry.key in faulty else icon(entry.symbol, "faint")
            )
            item.setHidden(table.hidden and not rows)
