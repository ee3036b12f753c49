""" "How many sites?": the result for each number of sites, of which any can be chosen."""

import threading
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QSpinBox, QWidget

from planner.files.edits import with_data
from planner.files.effort import CancelledError
from planner.files.errors import InputError
from planner.operations.result import Result
from planner.operations.solving import Solve
from planner.problems.facility.check import MEASURES, amount
from planner.problems.facility.model import Region, RegionProject
from planner.search.core.options import Options
from planner.ui import theme
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.widgets.basics import button, column, label, row, say
from planner.ui.widgets.text_table import TextTable

MAX_POINTS = 15
SECONDS_A_POINT = 1.5


def _with_p(data: Region, p: int | None) -> Region:
    return replace(data, settings=replace(data.settings, p=p))


def _solved(project: RegionProject, p: int, stop: threading.Event) -> Result | None:
    project = replace(project, data=_with_p(project.data, p))
    solve = Solve(project, Options(seconds=SECONDS_A_POINT), stop)
    try:
        return solve.judged(solve.search())
    except CancelledError:
        return None


class Curve(QWidget):
    """Solves for one number of sites after another. Its results go when the data changes."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._task = Task(self)
        self._stop = threading.Event()
        self.results: list[Result] = []
        self._project = document.project
        self._waiting = list[int]()
        self.plot: Any = None
        self.fewest, self.most = (QSpinBox(minimum=1, maximum=10_000) for _ in range(2))
        self.fewest.setAccessibleName(tr("Fewest sites"))
        self.most.setAccessibleName(tr("Most sites"))
        data = document.project.data
        self.fewest.setValue(sum(site.status in ("existing", "required") for site in data.sites))
        self.most.setValue(max(self.fewest.value() + 7, 2 * (data.settings.p or 0)))
        self.button = button(tr("Try"), self._start_or_stop)
        self.table = TextTable(tr("Results"))
        self._note = label(
            tr("Solves for each number of sites, and draws the curve."), "faint", wrap=True
        )
        numbers = row((self.fewest, 1), label("to"), (self.most, 1), self.button)
        self._body = column(numbers, self._note, (self.table, 1), margin=4, spacing=4)
        self.setLayout(self._body)
        self.table.clicked.connect(lambda index: self.choose(index.row()))
        self.table.activated.connect(lambda index: self.choose(index.row()))
        document.changed.connect(self._drop_if_stale)
        theme.notifier.changed.connect(self._draw)

    @property
    def busy(self) -> bool:
        return self._task.busy

    def choose(self, position: int) -> None:
        chosen = self.results[position].project
        self.table.selectRow(position)
        self._document.edit(
            tr("Choose the number of sites"),
            lambda project: replace(
                with_data(project, settings=chosen.data.settings), plan=chosen.plan
            ),
        )

    def _start_or_stop(self) -> None:
        if self.busy:
            self._end(tr("Stopped."))
            return
        self._document.about_to_change.emit()
        self._project = self._document.project
        self._stop = threading.Event()
        if self._project.data.settings.objective == "fewest":
            self._end(tr("This question finds the number itself. Choose another to see a curve."))
            return
        numbers = np.linspace(self.fewest.value(), self.most.value(), MAX_POINTS)
        self.results = []
        self._waiting = sorted(set(numbers.round().astype(int).tolist()))
        self.button.setText(tr("Stop"))
        self._next()

    def _next(self) -> None:
        self._draw()
        if not self._waiting:
            self._end(tr("Click a point to see its plan."))
            return
        p = self._waiting.pop(0)
        say(self._note, tr("Trying {p}…", p=p), "faint")
        self._task.start(partial(_solved, self._project, p, self._stop), self._take, self._refused)

    def _take(self, result: Result | None) -> None:
        self.results += filter(None, [result])
        self._next()

    def _refused(self, error: InputError) -> None:
        self._end(str(error.faults[0]))

    def _end(self, text: str) -> None:
        self._stop.set()
        self._task.cancel()
        self.button.setText(tr("Try"))
        say(self._note, text, "faint")

    def _drop_if_stale(self) -> None:
        now, then = (_with_p(each.data, None) for each in (self._document.project, self._project))
        if (self.results or self.busy) and now != then:
            self.results = []
            self._end(tr("The data has changed. Try again."))
            self._draw()

    def _draw(self) -> None:
        question = self._project.data.settings.objective
        measure = tr("Demand within reach") if question == "coverage" else MEASURES[question].label
        points = [
            (each.project.data.settings.p, each.objective, k)
            for k, each in enumerate(self.results)
            if each.feasible
        ]
        self.table.show_rows(
            [tr("Sites"), measure],
            [
                (
                    each.project.data.settings.p,
                    amount(each.objective) if each.feasible else tr("no legal plan"),
                )
                for each in self.results
            ],
        )
        if points or self.plot:
            self._plot(np.array(points).reshape(-1, 3), measure)

    def _plot(self, points: np.ndarray, measure: str) -> None:
        from planner.ui.widgets.plots import still_plot, style_axes

        if self.plot is None:
            self.plot = still_plot(tr("Result by number of sites"))
            self.plot.setMinimumHeight(150)
            self._body.insertWidget(2, self.plot, 3)
        self.plot.clear()
        style_axes(self.plot, tr("Sites"), measure)
        ink = theme.colour("accent")
        curve = self.plot.plot(
            *points.T[:2], pen=ink, symbol="o", symbolBrush=ink, symbolPen=ink, antialias=True
        )
        curve.sigPointsClicked.connect(lambda _, hit: self.choose(int(points[hit[0].index(), 2])))
