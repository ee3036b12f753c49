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
from planner.ui.panel import Panel, PanelEntry
from planner.ui.theme import icon
from planner.ui.widgets.basics import STRETCH, column, holder
from planner.ui.widgets.form import Form

SETTINGS = "settings"


class SettingsPanel(Panel):
    """A project's settings as a form. Text that cannot be read is kept in the project as typed."""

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
        place = (0, column.key)  # The settings are a table of one row.
        typed = [TypedText(SETTINGS, 0, column.key, text, cause)] if cause else []
        before = [self._typed[place]] if place in self._typed else []
        if typed != before:
            self._document.edit(
                tr("Edit Settings"), lambda project: with_typed(project, SETTINGS, [place], typed)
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
    """The panels of a document's tables, one in view at a time.

    `rail` is the list that chooses among them. Clicking its chosen entry again puts the panel away.
    """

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
        document.reviewed.connect(self._label_rail)
        document.pointed.connect(self._follow)
        self._label_rail()

    def panel(self, key: str) -> Panel:
        if key not in self._panels:
            self._panels[key] = self._entries[self._keys.index(key)].make()
            self.addWidget(self._panels[key])
        return self._panels[key]

    def current_panel(self) -> Panel:
        return self.panel(self.current)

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
            self.setCurrentWidget(self.current_panel())
            self.setVisible(True)

    def _clicked(self) -> None:
        if self._was_current:
            self.setVisible(self.isHidden())
        self._was_current = True
        self.current_panel().setFocus()

    def _follow(self, links: Sequence[Link], source: QWidget) -> None:
        link = next((link for link in links if link.table == self.current), None)
        if link and not self.isAncestorOf(source):
            self.current_panel().go_to(link)

    def _label_rail(self) -> None:
        """Give each entry its table's title and length, and mark those that have bad cells."""
        document = self._document
        schema = document.kind.schema
        findings = document.review.verdict.findings if document.review else ()
        faulty = {each.links[0].table for each in findings if each.level is Level.BAD_DATA}
        lengths = {table.key: len(rows) for table, rows in schema.contents(document.project.data)}
        for position, entry in enumerate(self._entries):
            table = schema.settings if entry.key == SETTINGS else schema.table(entry.key)
            length = lengths.get(entry.key, 0)
            title = tr(table.title)
            item = self.rail.item(position)
            item.setText(f"{title}  {length:,}" if length and not table.hidden else title)
            item.setIcon(
                icon("alert-circle", "bad") if entry.key in faulty else icon(entry.symbol, "faint")
            )
            item.setHidden(table.hidden and not length)
