"""A model's workspace: its text, beside its values, slacks, matrix and feasible region."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QSpinBox, QSplitter, QTabWidget

from planner.files import edits
from planner.files.project import Project
from planner.problems.common.findings import Link
from planner.problems.model import pages
from planner.problems.model.check import values_of
from planner.problems.model.matrix_chart import matrix_chart
from planner.problems.model.model import SCHEMA, Model, ModelProject
from planner.problems.model.region import Region
from planner.reports.chart import Chart
from planner.reports.report import Listing
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.panel import PanelEntry
from planner.ui.tables.editor import table_entry
from planner.ui.tasks import Task
from planner.ui.widgets.basics import STRETCH, action, column, holder, label, row, tool
from planner.ui.widgets.chart_view import ChartView
from planner.ui.widgets.figures import Figures
from planner.ui.widgets.message import Message
from planner.ui.widgets.text_table import TextTable
from planner.ui.workspaces.base import Workspace
from planner.ui.workspaces.model.region_pane import RegionPane
from planner.ui.workspaces.model.text_pane import TextPane

VALUES, SLACKS, MATRIX, REGION = range(4)
_NOTHING: ModelProject = Project("model", Model())


class _Picture(NamedTuple):
    project: ModelProject
    page: int
    content: Listing | Chart | Region | None


def _picture(project: ModelProject, page: int) -> _Picture:
    """Of the one page that is in view."""
    data = project.data
    values = values_of(data, project.plan) if project.plan else {}
    if page == REGION:
        return _Picture(project, page, Region(data, values) if len(data.variables) == 2 else None)
    if page == MATRIX:
        return _Picture(project, page, matrix_chart(data, values))
    return _Picture(project, page, (pages.slacks if page == SLACKS else pages.listing)(project))


class ModelWorkspace(Workspace):
    """Only the page in view is drawn, off the window's thread, from the last reviewed project."""

    data_width = 330

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._wanted: object = None
        self._drawing = Task(self)
        self.text = TextPane(document)
        self.figures = Figures()
        self.message = Message(lines=2)
        self.values = TextTable(tr("Values"))
        self.slacks = TextTable(tr("Slacks"))
        self.matrix = ChartView(tr("The constraints' terms will show here."))
        self.region = RegionPane()
        self.instance = QSpinBox(minimum=1, prefix=tr("Problem "))
        self.instance.setKeyboardTracking(False)
        self.instance.setAccessibleName(tr("Problem in the file"))
        self.pin_action = action(self.values, tr("Pin"), self._toggle_pin, "P", "pin-outline")
        self._unpin_all = action(self, tr("Unpin all"), self._unpin, symbol="pin-off-outline")
        self._lay_out()
        for table in (self.values, self.slacks):
            table.hint = tr("Press Solve, and the solution will show here.")
            table.setSortingEnabled(True)
            table.selectionModel().selectionChanged.connect(self._on_choice)
        self.text.marked.connect(self._explain)
        self.instance.valueChanged.connect(self._choose_instance)
        for signal in (
            document.changed,
            document.reviewed,
            document.previewed,
            self.pages.currentChanged,
        ):
            signal.connect(self._refresh)
        self.pages.setCurrentIndex(REGION if len(document.project.data.variables) == 2 else VALUES)

    def _lay_out(self) -> None:
        tools = row(STRETCH, *(tool(a, text=True) for a in (self.pin_action, self._unpin_all)))
        key = label(
            tr("Blue is positive, and dark if in use. Orange is negative, violet nonlinear."),
            "faint",
            wrap=True,
        )
        self.pages = QTabWidget()
        self.pages.addTab(holder(column(tools, (self.values, 1), spacing=0)), tr("Values"))
        self.pages.addTab(self.slacks, tr("Slacks"))
        self.pages.addTab(holder(column((self.matrix, 1), key, margin=4)), tr("Matrix"))
        self.pages.addTab(self.region, tr("Region"))
        sides = QSplitter(childrenCollapsible=False, handleWidth=8)
        sides.addWidget(self.text)
        sides.addWidget(self.pages)
        sides.setSizes([420, 470])
        heading = row(self.instance, (self.figures, 1))
        self.setLayout(column(heading, (sides, 1), self.message, spacing=4))
        self.setFocusProxy(self.text)
        self.instance.hide()

    @property
    def up_to_date(self) -> bool:
        return self.document.up_to_date and not self._drawing.busy

    def panels(self) -> Sequence[PanelEntry]:
        symbols = {"variables": "variable", "constraints": "less-than-or-equal"}
        return [table_entry(self.document, key, symbol) for key, symbol in symbols.items()]

    def _refresh(self) -> None:
        document = self.document
        review = self.document.review
        page = self.pages.currentIndex()
        data = document.project.data
        self.pages.setTabVisible(REGION, len(data.variables) == 2 or page == REGION)
        self.instance.setVisible(bool(data.source))
        for source in data.source:
            with QSignalBlocker(self.instance):
                self.instance.setMaximum(source.count)
                self.instance.setValue(source.number)
        if review is None or review.project.data is not data or self._drawing.busy:
            return
        current = document.up_to_date and document.live_plan is None
        self.figures.show_figures(review.verdict.figures if current else ())
        project = _NOTHING if review.verdict.has_bad_data else document.latest
        if (wanted := (id(project.data), id(project.plan), page)) != self._wanted:
            self._wanted = wanted
            self._drawing.start(partial(_picture, project, page), self._take)

    def _take(self, picture: _Picture) -> None:
        content = picture.content
        if isinstance(content, Listing):
            table = self.slacks if picture.page == SLACKS else self.values
            at = table.currentIndex().row() if table.selectionModel().hasSelection() else -1
            table.show_rows(content.heads, content.rows)
            table.selectRow(at)
        elif isinstance(content, Chart):
            self.matrix.show_chart(content)
        else:
            self.region.show_region(content)
        self._explain()
        self._refresh()

    def _chosen(self, table: TextTable) -> int | None:
        rows = table.selectionModel().selectedRows()
        return table.source_row(rows[0].row()) if rows else None

    def _on_choice(self) -> None:
        self._explain()
        for key, table in (("variables", self.values), ("constraints", self.slacks)):
            if table.hasFocus() and (index := self._chosen(table)) is not None:
                self.document.pointed.emit((Link(key, row=index),), self)

    def _explain(self) -> None:
        variables = self.document.project.data.variables
        index = self._chosen(self.values)
        chosen = variables[index] if index is not None and index < len(variables) else None
        self.pin_action.setEnabled(chosen is not None)
        self.pin_action.setText(tr("Unpin") if chosen and chosen.fixed is not None else tr("Pin"))
        self._unpin_all.setEnabled(any(variable.fixed is not None for variable in variables))
        if error := self.text.error:
            self.message.say(error, "bad")
        elif self.document.project.plan:
            hint = tr(
                "Pin keeps a variable at its value. For another value, use Fixed at in Variables."
            )
            self.message.say(hint, "faint")
        else:
            self.message.say("")

    def _toggle_pin(self) -> None:
        index = self._chosen(self.values)
        assert index is not None

        def pinned(project: ModelProject) -> ModelProject:
            variable = project.data.variables[index]
            value = values_of(project.data, project.plan)[variable.name]
            cell = {"fixed": value if variable.fixed is None else None}
            return edits.set_cells(SCHEMA, project, SCHEMA.table("variables"), {index: cell})

        self.document.edit(self.pin_action.text(), pinned)

    def _unpin(self) -> None:
        freed = tuple(replace(each, fixed=None) for each in self.document.project.data.variables)
        self.document.edit(tr("Unpin all"), partial(edits.with_data, variables=freed))

    def _choose_instance(self, number: int) -> None:
        def chosen(project: ModelProject) -> ModelProject:
            return replace(
                self.document.kind.instance(project, str(number)), versions=project.versions
            )

        self.document.edit(tr("Choose a problem"), chosen)
