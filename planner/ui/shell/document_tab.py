"""A document's tab: its data beside its picture, over the problems and the progress plot."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from planner.problems.common.findings import Link
from planner.ui.document import Document
from planner.ui.language import count, tr
from planner.ui.recovery import Autosave
from planner.ui.shell import output
from planner.ui.shell.data_panels import DataPanels
from planner.ui.shell.history import ProgressHistory
from planner.ui.shell.problems_panel import ProblemsPanel
from planner.ui.shell.progress_plot import ProgressPlot
from planner.ui.shell.solve_bar import SolveBar
from planner.ui.shell.versions_panel import VersionsPanel
from planner.ui.solver import BackgroundSolver
from planner.ui.widgets.basics import column, holder, row
from planner.ui.workspaces.base import ReportPart
from planner.ui.workspaces.registry import workspace_for

if TYPE_CHECKING:
    from planner.search.core.run import Progress

MAX_WAITS = 100
WAIT_MILLISECONDS = 25
"""Compiling waits for the first picture in steps of this length, but not for ever."""
_UPPER_WIDTH = 1220
"""What the tables and the picture share, on a screen 1,366 pixels wide."""


class DocumentTab(QWidget):
    """One document, with its solver, its autosave and every pane that shows it.

    The panes follow the document and not one another. Only this class knows where they lie, and
    the menus reach them through its methods.
    """

    state_changed = Signal()
    """The title, the undo history or the solver's state has changed."""
    told = Signal(str)
    """A line for the status bar."""

    def __init__(self, document: Document, recovered_copy: Path | None = None) -> None:
        super().__init__()
        self.document = document
        document.setParent(self)
        self.solver = BackgroundSolver(document)
        self.autosave = Autosave(document, recovered_copy)
        self.output = output.Output(self, document)
        self.workspace = workspace_for(document)
        self.bar = SolveBar(document, self.solver)
        self.data = DataPanels(document, self.workspace.panels())
        self.problems = ProblemsPanel(document)
        self.versions = VersionsPanel(document)
        self._history = ProgressHistory()
        self.plot = ProgressPlot(self._history)
        self.lists = QTabWidget()
        self._lay_out()
        self.data.show_panel(self.workspace.first_panel())
        self._connect()

    @property
    def page(self) -> str:
        """Its page of the manual."""
        return self.document.kind.family.page

    @property
    def running(self) -> bool:
        return self.solver.running

    def start_or_stop(self) -> None:
        self.bar.solve_or_stop()

    def choose_options(self) -> None:
        """Open the Advanced dialog, unless a solve is under way."""
        self.bar.advanced.click()

    def export(self) -> None:
        self.output.export(self._current_part())

    def print(self) -> None:
        self.output.print(self._current_part())

    def keep_version(self) -> None:
        self.lists.setCurrentWidget(self.versions)
        self.versions.keep()

    def clear_plan(self) -> None:
        kind = self.document.kind
        self.document.edit(
            tr("Clear the plan"), lambda project: replace(project, plan=kind.pinned(project.data))
        )

    def finish_typing(self) -> None:
        """Enter the cell that is being typed in, by taking the focus from it."""
        self.bar.button.setFocus()

    def toggle_tables(self) -> None:
        self.data.setVisible(self.data.isHidden())

    def focus_data(self) -> None:
        self.data.current_panel().setFocus()

    def focus_next_area(self) -> None:
        areas = [
            self.bar.button,
            self.data.rail,
            self.data.current_panel(),
            self.workspace,
            self.lists,
        ]
        areas = [area for area in areas if area.isVisible()]
        focus = self.focusWidget()
        has_focus = [area is focus or area.isAncestorOf(focus) for area in areas]
        following = has_focus.index(True) + 1 if any(has_focus) else 0
        areas[following % len(areas)].setFocus()

    def shut(self) -> None:
        """Before the tab is deleted. Workers hold only frozen data, and end by themselves."""
        self.solver.interrupt()
        self.document.effort.stop.set()
        self.autosave.close()
        self.document.history.indexChanged.disconnect(self._announce)

    def _lay_out(self) -> None:
        self.lists.addTab(self.problems, tr("Problems"))
        self.lists.addTab(self.versions, tr("Versions"))
        upper = _splitter(
            Qt.Orientation.Horizontal,
            {
                self.data: self.workspace.data_width,
                self.workspace: _UPPER_WIDTH - self.workspace.data_width,
            },
        )
        lower = _splitter(Qt.Orientation.Horizontal, {self.lists: 880, self.plot: 470})
        top = holder(row(self.data.rail, (upper, 1)))
        whole = _splitter(Qt.Orientation.Vertical, {top: 500, lower: 150})
        whole.setStretchFactor(0, 1)
        whole.setCollapsible(1, True)
        self.setLayout(column(self.bar, (whole, 1), margin=6))

    def _connect(self) -> None:
        document = self.document
        self.problems.chosen.connect(self._go_to)
        self.problems.counted.connect(self._count_problems)
        self.bar.export_wanted.connect(self.export)
        self.bar.print_wanted.connect(self.print)
        self.workspace.solve_wanted.connect(self.bar.solve_or_stop)
        self.solver.started.connect(self._start_plot)
        self.solver.progressed.connect(self._plot_progress)
        self.output.told.connect(self.told)
        self.autosave.failed.connect(self.told)
        document.reviewed.connect(self._warm, Qt.ConnectionType.SingleShotConnection)
        document.switched.connect(self._start_over)
        for signal in (
            document.saved,
            document.history.indexChanged,
            self.solver.started,
            self.solver.finished,
            self.solver.warmed,
        ):
            signal.connect(self._announce)

    def _current_part(self) -> ReportPart | None:
        part = self.workspace.current_part()
        return ReportPart(*part) if part else None

    def _announce(self) -> None:
        self.state_changed.emit()

    def _warm(self, waits: int = MAX_WAITS) -> None:
        """Only once the document is on show, since compiling competes for the interpreter."""
        if waits and not self.workspace.up_to_date:
            QTimer.singleShot(WAIT_MILLISECONDS, self, partial(self._warm, waits - 1))
            return
        self.solver.warm()
        self.state_changed.emit()

    def _start_over(self) -> None:
        """The document is now of another kind, of which the last search says nothing."""
        self._start_plot()
        self.plot.draw()
        self.solver.warm()

    def _count_problems(self, musts: int, wishes: int) -> None:
        unmet = tr(" · {wishes} not met", wishes=count(wishes, "wish", "wishes")) if wishes else ""
        title = tr("Problems ({musts:,}){unmet}", musts=musts, unmet=unmet)
        self.lists.setTabText(self.lists.indexOf(self.problems), title)

    def _go_to(self, links: Sequence[Link]) -> None:
        self.data.go_to(links)
        self.document.pointed.emit(links, self.problems)

    def _start_plot(self) -> None:
        kind = self.document.kind
        data = self.document.project.data
        self._history.clear(
            kind.violation_label, kind.objective_label(data), partial(kind.plotted, data)
        )

    def _plot_progress(self, progress: "Progress[Any]") -> None:
        self._history.add(progress)
        self.plot.refresh()


def _splitter(orientation: Qt.Orientation, sizes: dict[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=8)
    for widget in sizes:
        splitter.addWidget(widget)
    splitter.setSizes(list(sizes.values()))
    return splitter
