"""The graph's workspace: the question over the picture, beside the answer as a table."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from planner.files.words import figure
from planner.problems.common.findings import Link
from planner.problems.graph.design import marginals
from planner.problems.graph.kinds import question_of
from planner.reports.report import Listing, as_text
from planner.ui.document import Document
from planner.ui.language import count, tr
from planner.ui.panel import PanelEntry
from planner.ui.tables.editor import table_entry
from planner.ui.tasks import Task
from planner.ui.widgets.basics import column, holder, label, row
from planner.ui.widgets.figures import Figures
from planner.ui.widgets.message import Message
from planner.ui.widgets.text_table import TextTable
from planner.ui.workspaces.base import Workspace
from planner.ui.workspaces.graph.editor import GraphEditor
from planner.ui.workspaces.graph.picture import Picture
from planner.ui.workspaces.graph.question_bar import QuestionBar
from planner.ui.workspaces.graph.stepper import Stepper
from planner.ui.workspaces.graph.tables import QuestionTable

_ANSWERED_BY_EDGES = ("spanning-tree", "path", "network-design")
"""A row of their answers begins with two nodes, and one of the others' with one."""


class GraphWorkspace(Workspace):
    """It serves all seven questions. Pictures are made one at a time, off the window's thread."""

    data_width = 310

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.picture: Picture | None = None
        self._wanted: object = None
        """What the latest picture was begun for, so that none is made twice."""
        self._drawing = Task(self)
        self._sampling = Task(self)
        self.question = QuestionBar(document)
        self.figures = Figures()
        self.message = Message()
        self.editor = GraphEditor(document)
        self.stepper = Stepper()
        self.view = self.editor.view
        self.answer = TextTable(tr("Answer"))
        self.marginals = TextTable(marginals.TITLE)
        self.answer.hint = tr("Press Solve, and the answer is listed here.")
        self._lead = label(tone="faint", wrap=True)
        self.side = QTabWidget(usesScrollButtons=False)
        self.side.addTab(self.answer, tr("Answer"))
        self.side.addTab(
            holder(column(self._lead, (self.marginals, 1), spacing=4)), marginals.TITLE
        )
        sides = QSplitter(handleWidth=8)
        sides.addWidget(holder(column((self.editor, 1), self.stepper, spacing=2)))
        sides.addWidget(self.side)
        sides.setSizes([660, 240])
        sides.setCollapsible(0, False)
        top = row(self.question, (self.figures, 1), spacing=20)
        self.setLayout(column(top, (sides, 1), self.message, spacing=4))
        self.setFocusProxy(self.view)
        self._switch()

        for signal in (
            document.changed,
            document.reviewed,
            document.previewed,
            self.stepper.changed,
        ):
            signal.connect(self._refresh)
        document.switched.connect(self._switch)
        document.pointed.connect(self._follow)
        self.editor.told.connect(self.message.say)
        self.view.selected.connect(self._point)
        self.side.currentChanged.connect(self._sample)
        self.answer.selectionModel().selectionChanged.connect(self._choose_row)

    @property
    def up_to_date(self) -> bool:
        shown = self.picture and self.picture.project
        project = self.document.project
        return bool(shown is project and not self._drawing.busy and not self._sampling.busy)

    def panels(self) -> Sequence[PanelEntry]:
        return [
            PanelEntry("nodes", "circle-outline", partial(QuestionTable, self.document, "nodes")),
            PanelEntry("edges", "vector-line", partial(QuestionTable, self.document, "edges")),
            table_entry(self.document, "demands", "swap-horizontal"),
            table_entry(self.document, "colours", "palette-outline"),
        ]

    def _switch(self) -> None:
        kind = question_of(self.document.project)
        self.stepper.offer([name for name, _ in kind.walkthroughs])
        self.side.setTabVisible(1, "marginal-costs" in kind.report_parts)

    def _refresh(self) -> None:
        document = self.document
        review = document.review
        if review is None or not document.up_to_date or self._drawing.busy:
            return
        if review.usable is None:
            self.message.say(
                tr("{violation} See Problems.", violation=review.verdict.violations[0]), "warning"
            )
            return
        project = document.latest if review.usable is review.project else review.usable
        view = self.stepper.chosen, self.stepper.slider.value(), document.live_plan is None
        if (wanted := (id(review), id(project.plan), view)) != self._wanted:
            self._wanted = wanted
            self._drawing.start(partial(Picture, project, *view), self._take)

    def _take(self, picture: Picture) -> None:
        self.picture = picture
        self.view.show_drawing(picture.drawing)
        self.figures.show_figures(picture.figures)
        _show(self.answer, picture.listing)
        self._describe()
        self._sample()
        if picture.steps and self.stepper.chosen is not None:
            self.stepper.slider.setMaximum(len(picture.steps))
        self._refresh()

    def _sample(self) -> None:
        """The marginal costs take a moment, and so wait until someone looks."""
        picture = self.picture
        self._sampling.cancel()
        _show(self.marginals, None)
        self._lead.setText(tr("Solve first."))
        if (
            picture
            and picture.listing
            and picture.project.kind == "network-design"
            and self.side.currentIndex()
        ):
            self._lead.setText(tr("Sampling good designs…"))
            work = partial(marginals.marginal_costs, picture.drawing.network, picture.project.plan)
            self._sampling.start(work, self._show_marginals)

    def _show_marginals(self, listing: Listing) -> None:
        self._lead.setText(listing.lead)
        _show(self.marginals, listing)

    def _describe(self) -> None:
        if self.picture is None:
            return
        view = self.view
        drawing = self.picture.drawing
        steps = self.picture.steps
        network = drawing.network
        if done := min(self.stepper.slider.value(), len(steps)):
            self.message.say(
                tr(
                    "Step {done:,} of {steps:,}. {text}",
                    done=done,
                    steps=len(steps),
                    text=steps[done - 1].text,
                )
            )
        elif view.edge is not None and view.edge < len(network.ends):
            ends = network.pair_name(*network.ends[view.edge])
            self.message.say(
                tr(
                    "The edge {ends}, of length {length}{unit}.",
                    ends=ends,
                    length=figure(network.lengths[view.edge]),
                    unit=network.unit,
                )
            )
        elif len(view.names) == 1:
            nodes = network.numbers(view.names)
            edges = count((network.ends == nodes[0]).any(axis=1).sum(), "edge")
            self.message.say(
                tr("{mark}, with {edges}.", mark=drawing.marks(nodes)[0].label, edges=edges)
            )
        elif view.names:
            self.message.say(tr("{names:,} nodes are selected.", names=len(view.names)))
        else:
            hidden = len(drawing.shown) < len(network.proper)
            parts = (
                drawing.marking.key,
                tr("Every pair is joined, so edges are not drawn.") * hidden,
            )
            self.message.say(" ".join(filter(None, (*parts, view.tool.traits.help))), "faint")

    def _point(self) -> None:
        self._describe()
        links = [Link("nodes", name) for name in self.view.names if len(self.view.names) == 1]
        if self.view.edge is not None:
            links.append(Link("edges", row=self.view.edge))
        if links:
            self.document.pointed.emit(tuple(links), self)
            self.view.setFocus()

    def _follow(self, links: Sequence[Link], source: QWidget) -> None:
        if source is not self and self.picture:
            known = self.picture.drawing.network.index
            names = [link.name for link in links if link.table == "nodes" and link.name in known]
            self.view.select(
                names, next((link.row for link in links if link.table == "edges"), None)
            )
            self._describe()

    def _choose_row(self) -> None:
        picture = self.picture
        rows = self.answer.selectionModel().selectedRows()
        if picture and picture.listing and rows:
            cells = picture.listing.rows[rows[0].row()]
            nodes = 2 if picture.project.kind in _ANSWERED_BY_EDGES else 1
            self.view.select([as_text(cell) for cell in cells[:nodes]])
            self._describe()


def _show(table: TextTable, listing: Listing | None) -> None:
    table.show_rows(*((listing.heads, listing.rows) if listing else ((), ())))
