"""A comparison's tab: what is compared, beside the race, the experiment and the tuning."""

from collections.abc import Callable, Sequence
from typing import cast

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
    page = "compare"

    def __init__(
        self, experiment: Experiment, store: Store | None, documents: Callable[[], Sequence[Named]]
    ) -> None:
        super().__init__()
        self.setup, self.pages = Setup(experiment, documents), QTabWidget()
        self.experiment, self.race, self.tuning = (
            ExperimentPage(self.setup, store),
            RacePage(self.setup),
            TuningPage(self.setup),
        )
        self._all: dict[str, Page] = {
            tr("Experiment"): self.experiment,
            tr("Race"): self.race,
            tr("Tuning"): self.tuning,
        }
        for title, page in self._all.items():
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
        return any(page.running for page in self._all.values())

    def start_or_stop(self) -> None:
        cast(Page, self.pages.currentWidget()).button.click()

    def export(self) -> None:
        cast(Page, self.pages.currentWidget()).exporter.showMenu()

    def shut(self) -> None:
        for page in self._all.values():
            page.stop.set()

    def _follow_state(self) -> None:
        """One thing runs at a time, or each would slow the others."""
        self.setup.setEnabled(not self.running)
        for page in self._all.values():
            page.button.setEnabled(page.running or not self.running)
        self.state_changed.emit()
