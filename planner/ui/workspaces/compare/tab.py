"""A comparison's tab: what is compared, beside the race, the experiment and the tuning."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QSplitter, QTabWidget

from planner.lab.experiment import Experiment
from planner.lab.store import Store
from planner.ui.language import tr
from planner.ui.widgets.basics import column
from planner.ui.workspaces.compare.experiment_page import ExperimentPage
from planner.ui.workspaces.compare.page import Page
from planner.ui.workspaces.compare.race_page import RacePage
from planner.ui.workspaces.compare.setup import Named, Setup
from planner.ui.workspaces.compare.tuning_page import TuningPage
from planner.ui.workspaces.tool_tab import ToolTab


class CompareTab(ToolTab):
    """One setup that three pages share. At most one of them runs at a time."""

    page = "compare"

    def __init__(
        self, experiment: Experiment, store: Store | None, documents: Callable[[], Sequence[Named]]
    ) -> None:
        super().__init__()
        self.setup = Setup(experiment, documents)
        self.experiment = ExperimentPage(self.setup, store)
        self.race = RacePage(self.setup)
        self.tuning = TuningPage(self.setup)
        self.pages = QTabWidget()
        self._all: tuple[Page, ...] = self.experiment, self.race, self.tuning
        titles = tr("Experiment"), tr("Race"), tr("Tuning")
        for page, title in zip(self._all, titles, strict=True):
            self.pages.addTab(page, title)
            page.state_changed.connect(self._follow_state)
            page.told.connect(self.told)
        sides = QSplitter(childrenCollapsible=False, handleWidth=8)
        sides.addWidget(self.setup)
        sides.addWidget(self.pages)
        sides.setSizes([290, 1070])
        sides.setStretchFactor(1, 1)
        self.setLayout(column(sides, margin=6))
        self.pages.currentChanged.connect(self.tuning.follow_setup)

    @property
    def running(self) -> bool:
        return any(page.running for page in self._all)

    def start_or_stop(self) -> None:
        self._current_page().button.click()

    def export(self) -> None:
        self._current_page().exporter.showMenu()

    def shut(self) -> None:
        for page in self._all:
            page.stop.set()

    def _current_page(self) -> Page:
        return self._all[self.pages.currentIndex()]

    def _follow_state(self) -> None:
        """One thing runs at a time, or each would slow the others."""
        self.setup.setEnabled(not self.running)
        for page in self._all:
            page.button.setEnabled(page.running or not self.running)
        self.state_changed.emit()
