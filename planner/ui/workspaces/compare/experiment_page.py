"""Running an experiment, and looking through its plots and tables."""

import datetime
import shutil
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QComboBox, QFileDialog, QListWidget, QStackedWidget

from planner.files.disk import home
from planner.files.errors import InputError
from planner.files.words import duration, figure
from planner.lab import tables
from planner.lab.experiment import Experiment
from planner.lab.figure import Figure
from planner.lab.reporting import EXPORTS, PLOTS, Plot
from planner.lab.results import FinishedRun, Results
from planner.lab.store import DESIGN, Store
from planner.reports.chart import Chart
from planner.reports.report import Listing
from planner.ui.language import count, tr
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import STRETCH, column, label, row
from planner.ui.widgets.chart_view import ChartView
from planner.ui.widgets.message import Message
from planner.ui.widgets.text_table import TextTable
from planner.ui.workspaces.compare.page import Page, refill
from planner.ui.workspaces.compare.setup import Setup

REDRAW_SECONDS = 3.0
"""While it runs, since working out the plots takes time from the runs."""
_HINT = tr("Add problems and methods on the left, and press Run.")

View = Plot | Callable[[Results], Listing]
"""A plot, or what makes a table."""
_VIEWS: dict[str, View] = {**PLOTS, **tables.TABLES}


class ViewContent(NamedTuple):
    """All that one view shows. It is worked out in the background, and then shown at once."""

    view: View
    results: Results
    verdict: str = ""
    figures: Sequence[Figure] = ()
    listing: Listing | None = None


def _worked_out(
    experiment: Experiment,
    store: Store,
    known: Results | None,
    view: View,
    problem: int,
    method: int,
) -> ViewContent:
    """`known` is used again if it still holds, since it keeps its tests."""
    fresh = known and known.experiment is experiment and known.store is store and not known.stale
    results = known if known and fresh else Results(experiment, store)
    if not results.done:
        return ViewContent(view, results)
    if isinstance(view, Plot):
        figures = list(view.charts(results, problem, method))
        return ViewContent(view, results, results.verdict, figures)
    return ViewContent(view, results, results.verdict, listing=view(results))


class ExperimentPage(Page):
    """Runs the setup's experiment into `store`, and shows one view of the runs that are done."""

    stop_text = tr("Pause")
    stop_symbol = "pause"
    opened = Signal(str, object)
    """A run's title, and the project with its plan."""
    saved = Signal(Path)

    def __init__(self, setup: Setup, store: Store | None) -> None:
        super().__init__(setup, tr("Run"))
        stamp = datetime.datetime.now().strftime("%Y-%m-%d %H.%M.%S")
        self.store = store or Store(home() / "experiments" / f"Comparison {stamp}")
        self.shown: ViewContent | None = None
        self._drawing = Task(self)
        self._drawn_at = 0.0
        self._ended: list[float] = []
        """When each run has ended since Run was pressed. The work adds to it."""
        self._left = 0
        """The runs that were left to do then."""
        self.verdict = label(wrap=True, scale=1)
        self.views = QListWidget()
        self.problem = QComboBox()
        self.method = QComboBox()
        self.figure = QComboBox()
        self.plot = ChartView(_HINT)
        self.table = TextTable(tr("Results"))
        self._lead = Message(lines=2)
        self._stack = QStackedWidget()
        self._lay_out()
        self.plot.describe = self._describe
        self.plot.chosen.connect(self._open)
        self.table.activated.connect(self._open_row)
        for signal in (self.views.currentRowChanged, self.problem.activated, self.method.activated):
            signal.connect(self.refresh)
        self.figure.activated.connect(self._show_chart)
        setup.changed.connect(self._follow_setup)
        self._follow_setup()

    @property
    def up_to_date(self) -> bool:
        return bool(self.shown and not self._drawing.busy)

    def work(self) -> Callable[[], object]:
        experiment = self.setup.experiment
        store = self.store
        ended: list[float] = []
        experiment.check()
        store.save(experiment)
        self.saved.emit(store.folder / DESIGN)
        self._ended = ended
        self._left = len(store.left(experiment))
        return partial(
            store.conduct,
            experiment,
            self.setup.executor,
            self.stop,
            lambda _: ended.append(time.monotonic()),
        )

    def tick(self) -> None:
        if not self.running:
            self.refresh()
            return
        total = len(self.setup.experiment.jobs)
        ended = self._ended
        left = self._left - len(ended)
        pace = (ended[-1] - ended[0]) / (len(ended) - 2) if len(ended) > 3 else 0
        self.show_share(1 - left / total if ended else None)
        rest = tr(", about {pace} left", pace=duration(pace * left)) if pace else ""
        self.status.say(
            tr("{done:,} of {total:,} runs{rest}", done=total - left, total=total, rest=rest)
            if ended
            else tr("Preparing the solvers and the first runs…")
        )
        if ended and not self._drawing.busy and time.monotonic() > self._drawn_at + REDRAW_SECONDS:
            self.refresh()

    def chart(self) -> Chart:
        return self.plot.chart if self._stack.currentWidget() is self.plot else Chart("")

    def more_exports(self) -> None:
        results = self.shown.results if self.shown and self.shown.results.done else None
        self.export_menu.addSeparator()
        for title, (suffix, write) in EXPORTS.items():
            entry = self.export_menu.addAction(f"{title}…")
            entry.setEnabled(results is not None)
            if results:
                entry.triggered.connect(
                    partial(self.export, tr("Comparison"), suffix, partial(write, results))
                )
        self.export_menu.addAction(tr("The whole experiment, to a folder…"), self._copy).setEnabled(
            results is not None
        )

    def refresh(self) -> None:
        view = list(_VIEWS.values())[self.views.currentRow()]
        self.problem.setVisible(isinstance(view, Plot) and view.by_problem)
        self.method.setVisible(isinstance(view, Plot) and view.by_method)
        work = partial(
            _worked_out,
            self.setup.experiment,
            self.store,
            self.shown.results if self.shown else None,
            view,
            self.problem.currentIndex(),
            self.method.currentIndex(),
        )
        self._drawing.start(work, self._take, lambda error: self._lead.say(str(error), "bad"))

    def _lay_out(self) -> None:
        self.views.addItems(list(_VIEWS))
        self.views.setCurrentRow(0)
        self.views.setObjectName("rail")
        self.views.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.views.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, _VIEWS)) + 44)
        names = {
            self.views: tr("Plots and tables"),
            self.problem: tr("Problem"),
            self.method: tr("Method"),
            self.figure: tr("Figure"),
        }
        for widget, name in names.items():
            widget.setAccessibleName(name)
        for box in (self.problem, self.method, self.figure):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.setMaximumWidth(280)
        self.table.hint = _HINT
        self.table.setSortingEnabled(True)
        self._stack.addWidget(self.plot)
        self._stack.addWidget(self.table)
        choices = row(self.problem, self.method, self.figure, STRETCH)
        body = row(self.views, column(choices, (self._stack, 1), self._lead, spacing=4))
        body.setStretch(1, 1)
        top = row(self.button, self.bar, (self.status, 1), self.exporter, spacing=10)
        self.setLayout(column(top, self.verdict, body, margin=6))

    def _follow_setup(self) -> None:
        experiment = self.setup.experiment
        refill(self.problem, (entry.name for entry in experiment.entries))
        refill(self.method, experiment.configurations)
        self.refresh()

    def _take(self, shown: ViewContent) -> None:
        self.shown = shown
        self._drawn_at = time.monotonic()
        self.verdict.setText(shown.verdict)
        chosen = self.figure.currentIndex()
        self.figure.clear()
        self.figure.addItems([each.name for each in shown.figures])
        self.figure.setCurrentIndex(max(0, min(chosen, len(shown.figures) - 1)))
        self.figure.setVisible(len(shown.figures) > 1)
        self._stack.setCurrentWidget(self.plot if isinstance(shown.view, Plot) else self.table)
        self.plot.hint = (
            tr("There is nothing to plot for this choice.") if shown.results.done else _HINT
        )
        self._show_chart()
        if listing := shown.listing:
            self.table.show_rows(listing.heads, listing.rows)
            self._lead.say(listing.lead or tr("Double-click a run to open its plan."), "faint")
        else:
            self.table.show_rows((), ())
        if not self.running:
            self._show_standing(shown.results)

    def _show_chart(self) -> None:
        figures = self.shown.figures if self.shown else ()
        chart = figures[self.figure.currentIndex()] if figures else Chart("")
        self.plot.show_chart(chart)
        lead = chart.lead
        if any(series.keys for series in chart.series):
            lead += tr(" Click a mark to open that run's plan.")
        self._lead.say(lead, "faint")

    def _show_standing(self, results: Results) -> None:
        done = len(results.done)
        total = len(results.experiment.jobs)
        failed = sum(bool(each.run.error) for each in results.done)
        self.verb = tr("Resume") if 0 < done < total else tr("Run")
        trouble = tr(" {runs} failed: see Conditions.", runs=count(failed, "run")) if failed else ""
        text = tr(
            "{done:,} of {total:,} runs are done.{trouble}", done=done, total=total, trouble=trouble
        )
        self.status.say(text if total else "", "warning" if failed else "faint")
        self.show_state()

    def _shown_run(self, key: str) -> FinishedRun | None:
        runs = self.shown.results.done if self.shown else ()
        return next((done for done in runs if done.job.key == key), None)

    def _describe(self, key: str) -> str:
        if (done := self._shown_run(key)) is None:
            return ""
        return tr(
            "{configuration}, seed {seed}: {objective}",
            configuration=done.job.configuration,
            seed=done.job.options.seed,
            objective=figure(done.run.objective or 0),
        )

    def _open_row(self, index: QModelIndex) -> None:
        if self.shown and self.shown.view is tables.runs:
            self._open(self.shown.results.done[self.table.source_row(index.row())].job.key)

    def _open(self, key: str) -> None:
        if (done := self._shown_run(key)) is None:
            return
        if done.run.error:
            dialogs.tell(self, tr("This run failed."), [done.run.error])
            return
        job = done.job
        title = tr(
            "{entry}, {method}, seed {seed}",
            entry=job.entry.name,
            method=job.configuration.method,
            seed=job.options.seed,
        )
        Task(self).start(
            partial(self.store.solution, job),
            partial(self.opened.emit, title),
            partial(dialogs.tell_error, self, tr("open")),
        )

    def _copy(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, tr("Copy the experiment into")):
            target = Path(name) / self.store.folder.name
            Task(self).start(
                partial(_copied, self.store, self.setup.experiment, target),
                lambda _: self.told.emit(tr("Wrote {target}", target=target)),
                partial(dialogs.tell_error, self, tr("export")),
            )


def _copied(store: Store, experiment: Experiment, target: Path) -> None:
    store.save(experiment)
    try:
        shutil.copytree(store.folder, target)
    except OSError as error:
        raise InputError(
            tr("It cannot be written: {strerror}.", strerror=error.strerror or error), target
        ) from error
