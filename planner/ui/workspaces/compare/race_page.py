"""A race: each method's picture side by side, over one plot, and a slider to replay them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QGridLayout, QSlider, QSplitter, QWidget

from planner.files.errors import InputError
from planner.files.words import figure
from planner.lab.racing import MAX_RACERS, MIN_RACERS, Race
from planner.reports.chart import Chart
from planner.reports.sketch import Sketch
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.widgets.basics import column, holder, label, row, yielding
from planner.ui.widgets.chart_view import ChartView
from planner.ui.widgets.map_view import MapView
from planner.ui.widgets.message import Message
from planner.ui.workspaces.compare.page import STEPS, Page, refill
from planner.ui.workspaces.compare.setup import Setup

if TYPE_CHECKING:
    from planner.search.core.run import Progress

_RACE_SECONDS = (2, 5, 10, 30, 120)
_DEFAULT_SECONDS = 10


class RaceLane(QWidget):
    """One method's best solution. Of the pictures that wait to be drawn, only the last is kept."""

    def __init__(self) -> None:
        super().__init__()
        self.title = yielding(label(scale=1))
        self.score = Message()
        self.view = MapView()
        self.view.movable = False
        self._drawing = Task(self)
        self._plan: object = None
        self._next: Callable[[], Sketch] | None = None
        self.setLayout(column(row((self.title, 1), (self.score, 1)), (self.view, 1), spacing=2))

    @property
    def busy(self) -> bool:
        return self._drawing.busy

    def begin(self, title: str) -> None:
        self._drawing.cancel()
        self._next = None
        self.title.setText(title)
        self.score.say("")
        self.view.show_sketch(Sketch(metres_a_unit=0))
        self.view.fit()

    def show_progress(self, race: Race, progress: "Progress[Any]") -> None:
        violation, cost = progress.best
        best = f"{race.kind.violation_label}: {violation:,.4g}" if violation else figure(cost)
        self.score.say(
            tr("{best}  ·  {iterations:,} evaluations", best=best, iterations=progress.iterations),
            "warning" if violation else "text",
        )
        if progress.plan is not self._plan:
            self._plan = progress.plan
            self._next = partial(race.sketch, progress)
            self._draw()

    def _draw(self, sketch: Sketch | None = None) -> None:
        if sketch:
            self.view.show_sketch(sketch)
        if self._next and not self._drawing.busy:
            work = self._next
            self._next = None
            self._drawing.start(work, self._draw)


class RacePage(Page):
    """The setup's first methods on one problem. The slider says which moment is shown."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, tr("Race"))
        self.race: Race | None = None
        self.problem = QComboBox()
        self.time = QComboBox()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.problem.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.time.addItems([tr("{seconds} seconds", seconds=seconds) for seconds in _RACE_SECONDS])
        self.time.setCurrentIndex(_RACE_SECONDS.index(_DEFAULT_SECONDS))
        for widget, name in {
            self.problem: tr("Problem"),
            self.time: tr("Time to race"),
            self.slider: tr("Replay"),
        }.items():
            widget.setAccessibleName(name)
        self.slider.setRange(0, STEPS)
        self.slider.setSingleStep(STEPS // 100)
        self.slider.setEnabled(False)
        self.lanes = [RaceLane() for _ in range(MAX_RACERS)]
        self.plot = ChartView(
            tr("The first {most} methods on the left race on one problem.", most=MAX_RACERS),
            titled=False,
        )
        parts = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for place, lane in enumerate(self.lanes):
            grid.addWidget(lane, *divmod(place, 2))
            grid.setColumnStretch(place % 2, 1)
        parts.addWidget(holder(grid))
        parts.addWidget(self.plot)
        parts.setSizes([400, 170])
        top = row(
            self.button,
            self.problem,
            self.time,
            self.bar,
            (self.status, 1),
            self.exporter,
            spacing=10,
        )
        self.setLayout(
            column(top, (parts, 1), row(label(tr("Replay")), (self.slider, 1)), margin=6)
        )
        self.slider.valueChanged.connect(self._show)
        setup.changed.connect(self._follow_setup)
        self._follow_setup()

    def work(self) -> Callable[[], object]:
        experiment = self.setup.experiment
        if not experiment.entries or len(experiment.configurations) < MIN_RACERS:
            raise InputError(
                tr(
                    "A race needs a problem and {fewest} to {most} methods.",
                    fewest=MIN_RACERS,
                    most=MAX_RACERS,
                )
            )
        single = replace(
            experiment,
            entries=(experiment.entries[self.problem.currentIndex()],),
            configurations=experiment.configurations[:MAX_RACERS],
            runs=1,
            seconds=_RACE_SECONDS[self.time.currentIndex()],
            iterations=None,
        )
        single.check()
        self.race = Race(single.jobs)
        self._name_lanes()
        return partial(self.race.run, self.stop)

    def tick(self) -> None:
        if self.race is None:
            return
        self.slider.setEnabled(not self.running)
        self.slider.setValue(STEPS)
        self.show_share(self.race.progress if self.race.seconds else None)
        self._show()

    def chart(self) -> Chart:
        return self.race.chart(None) if self.race else Chart("")

    def _follow_setup(self) -> None:
        refill(self.problem, (entry.name for entry in self.setup.experiment.entries))
        if self.race is None:
            self._name_lanes()

    def _name_lanes(self) -> None:
        names = list(map(str, self.setup.experiment.configurations[:MAX_RACERS]))
        for place, lane in enumerate(self.lanes):
            lane.setVisible(place < max(MIN_RACERS, len(names)))
            lane.begin(names[place] if place < len(names) else "")

    def _show(self) -> None:
        if (race := self.race) is None:
            return
        seconds = race.seconds * self.slider.value() / STEPS
        self.status.say(
            f"{seconds:.1f} s" if race.seconds else tr("Preparing the solvers…") * self.running,
            "faint",
        )
        self.plot.show_chart(race.chart(None if self.running else seconds))
        for lane, progress in zip(self.lanes, race.at(seconds), strict=False):
            if progress:
                lane.show_progress(race, progress)
