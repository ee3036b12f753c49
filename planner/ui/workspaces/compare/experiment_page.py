"""Running an experiment, and looking through its plots and tables."""

import datetime
import shutil
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QComboBox, QFileDialog, QListWidget, QStackedWidget

from planner.files.disk import home
from planner.files.errors import InputError
from planner.files.words import duration, figure
from planner.lab.experiment import Experiment
from planner.lab.reporting import EXPORTS, PLOTS
from planner.lab.results import Results
from planner.lab.store import DESIGN, Store
from planner.lab.tables import TABLES
from planner.reports.chart import Chart
from planner.reports.report import Listing
from planner.ui.language import count, tr
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import STRETCH, column, label, row
from planner.ui.widgets.chart_view import ChartView
from planner.ui.widgets.message import Message
from planner.ui.widgets.text_table import TextTable
from planner.ui.workspaces.compare.page import Page
from planner.ui.workspaces.compare.setup import Setup

REDRAW_SECONDS = 3.0
"""While it runs, since working out the plots takes time from the runs."""
_HINT = tr("Add problems and methods on the left, and press Run.")


class Shown(NamedTuple):
    results: Results
    verdict: str
    charts: list[Chart]
    listing: Listing | None


def _worked_out(
    experiment: Experiment, store: Store, known: Results | None, view: str, *choice: int
) -> Shown:
    fresh = known and known.experiment is experiment and known.store is store and not known.stale
    results = known if known and fresh else Results(experiment, store)
    if not results.done:
        return Shown(results, "", [], None)
    if view in TABLES:
        return Shown(results, results.verdict, [], TABLES[view](results))
    return Shown(results, results.verdict, list(PLOTS[view].charts(results, *choice)), None)


class ExperimentPage(Page):
    halt = tr("Pause"), "pause"
    opened = Signal(str, object)
    """A run's title, and the project with its plan."""
    saved = Signal(Path)

    def __init__(self, setup: Setup, store: Store | None) -> None:
        super().__init__(setup, tr("Run"))
        stamp = datetime.datetime.now().strftime("%Y-%m-%d %H.%M.%S")
        self.store = store or Store(home() / "experiments" / f"Comparison {stamp}")
        self.shown: Shown | None = None
        self._drawing, self._drawn_at, self._ended = Task(self), 0.0, list[float]()
        self._left = 0
        self.verdict, self._lead = label(wrap=True, scale=1), Message(lines=2)
        self.views, self.plot, self.table = (
            QListWidget(),
            ChartView(_HINT),
            TextTable(tr("Results")),
        )
        self.problem, self.method, self.figure = QComboBox(), QComboBox(), QComboBox()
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
        experiment, store, ended = self.setup.experiment, self.store, list[float]()
        experiment.check()
        store.save(experiment)
        self.saved.emit(store.folder / DESIGN)
        self._ended, self._left = ended, len(store.left(experiment))
        return partial(
            store.conduct,
            experiment,
            self.setup.executor,
            self.stop,
            lambda _: ended.append(time.monotonic()),
        )

    def tick(self) -> None:
        total, ended = len(self.setup.experiment.jobs), self._ended
        if not self.running:
            self.refresh()
            return
        left = self._left - len(ended)
        pace = (ended[-1] - ended[0]) / (len(ended) - 2) if len(ended) > 3 else 0
        self.show_share(1 - left / total if ended else None)
        rest = tr(", about {pace} left", pace=duration(pace * left)) * bool(pace)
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
        view, known = self.views.currentItem().text(), self.shown and self.shown.results
        plot = PLOTS.get(view)
        self.problem.setVisible(bool(plot and plot.by_problem))
        self.method.setVisible(bool(plot and plot.by_method))
        choice = self.problem.currentIndex(), self.method.currentIndex()
        work = partial(_worked_out, self.setup.experiment, self.store, known, view, *choice)
        self._drawing.start(work, self._take, lambda error: self._lead.say(str(error), "bad"))

    def _lay_out(self) -> None:
        self.views.addItems([*PLOTS, *TABLES])
        self.views.setCurrentRow(0)
        self.views.setObjectName("rail")
        self.views.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.views.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, PLOTS)) + 44)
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
        listed = {
            self.problem: [e.name for e in experiment.entries],
            self.method: list(map(str, experiment.configurations)),
        }
        for box, names in listed.items():
            chosen = box.currentText()
            box.clear()
            box.addItems(names)
            box.setCurrentText(chosen)
        self.refresh()

    def _take(self, shown: Shown) -> None:
        self.shown, self._drawn_at = shown, time.monotonic()
        self.verdict.setText(shown.verdict)
        chosen = self.figure.currentIndex()
        self.figure.clear()
        self.figure.addItems(
            [chart.title.partition(":")[0].partition(" on ")[0] for chart in shown.charts]
        )
        self.figure.setCurrentIndex(max(0, min(chosen, len(shown.charts) - 1)))
        self.figure.setVisible(len(shown.charts) > 1)
        self._stack.setCurrentWidget(
            self.table if self.views.currentItem().text() in TABLES else self.plot
        )
        self.plot.hint = (
            tr("There is nothing to plot for this choice.") if shown.results.done else _HINT
        )
        self._show_chart()
        self.table.show_rows(
            *((shown.listing.heads, shown.listing.rows) if shown.listing else ((), ()))
        )
        if shown.listing:
            self._lead.say(
                shown.listing.lead or tr("Double-click a run to open its plan."), "faint"
            )
        if not self.running:
            self._show_standing(shown.results)

    def _show_chart(self) -> None:
        charts = self.shown.charts if self.shown else []
        self.plot.show_chart(chart := charts[self.figure.currentIndex()] if charts else Chart(""))
        clickable = any(series.keys for series in chart.series)
        self._lead.say(
            chart.lead + tr(" Click a mark to open that run's plan.") * clickable, "faint"
        )

    def _show_standing(self, results: Results) -> None:
        done, total = len(results.done), len(results.experiment.jobs)
        failed = sum(bool(each.run.error) for each in results.done)
        self.verb = tr("Resume") if 0 < done < total else tr("Run")
        trouble = tr(" {runs} failed: see Conditions.", runs=count(failed, "run")) * bool(failed)
        self.status.say(
            tr(
                "{done:,} of {total:,} runs are done.{trouble}",
                done=done,
                total=total,
                trouble=trouble,
            )
            * bool(total),
            "warning" if failed else "faint",
        )
        self.show_state()

    def _describe(self, key: str) -> str:
        done = (
            next((each for each in self.shown.results.done if each.job.key == key), None)
            if self.shown
            else None
        )
        return (
            tr(
                "{configuration}, seed {seed}: {objective}",
                configuration=done.job.configuration,
                seed=done.job.options.seed,
                objective=figure(done.run.objective or 0),
            )
            if done
            else ""
        )

    def _open_row(self, index: QModelIndex) -> None:
        if self.shown and self.shown.listing and self.shown.listing.title == "Runs":
            self._open(self.shown.results.done[self.table.source_row(index.row())].job.key)

    def _open(self, key: str) -> None:
        for job, run, *_ in (
            each for each in (self.shown.results.done if self.shown else ()) if each.job.key == key
        ):
            title = tr(
                "{entry}, {method}, seed {seed}",
                entry=job.entry.name,
                method=job.configuration.method,
                seed=job.options.seed,
            )
            if run.error:
                dialogs.tell(self, tr("This run failed."), [run.error])
            else:
                refused = partial(dialogs.tell_error, self, tr("open"))
                Task(self).start(
                    partial(self.store.solution, job), partial(self.opened.emit, title), refused
                )
            return

    def _copy(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, tr("Copy the experiment into")):
            target = Path(name) / self.store.folder.name
            work, refused = (
                partial(_copied, self.store, self.setup.experiment, target),
                partial(dialogs.tell_error, self, tr("export")),
            )
            Task(self).start(
                work, lambda _: self.told.emit(tr("Wrote {target}", target=target)), refused
            )


def _copied(store: Store, experiment: Experiment, target: Path) -> None:
    store.save(experiment)
    try:
        shutil.copytree(store.folder, target)
    except OSError as error:
        raise InputError(
            tr("It cannot be written: {strerror}.", strerror=error.strerror or error), target
        ) from error
