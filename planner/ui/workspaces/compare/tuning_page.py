"""Tuning a method's parameters by a race among candidates."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QScrollArea, QSpinBox, QSplitter

from planner.files.errors import InputError
from planner.lab import tuning
from planner.operations.configurations import Configuration, presets, save_preset
from planner.reports.chart import Chart
from planner.ui.language import count, tr
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import STRETCH, button, column, holder, label, row, tip
from planner.ui.widgets.chart_view import ChartView
from planner.ui.widgets.text_table import TextTable
from planner.ui.workspaces.compare.page import Page, refill
from planner.ui.workspaces.compare.setup import Setup

MAX_FILLED_IN = 7
"""A method with more parameters starts with blank ranges, as a race can tune only a few at once."""
_HELP = tr(
    "Give a range like 1 .. 10, or values like a | b. A blank leaves the parameter as it is."
)


class TuningPage(Page):
    """Ranges for one method's parameters, and the F-Race among candidates drawn from them."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, tr("Tune"))
        self.standings: list[tuning.Standing] = []
        self.ranges: dict[str, QLineEdit] = {}
        self._listed: Configuration | None = None
        self._listed_kinds: set[str] = set()
        self._form = QScrollArea(widgetResizable=True)
        self.method = QComboBox()
        self.method.setAccessibleName(tr("Method"))
        self.method.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._form.setFrameShape(QScrollArea.Shape.NoFrame)
        self.candidates = QSpinBox(minimum=1, maximum=200, value=10)
        self.blocks = QSpinBox(minimum=tuning.FIRST_TEST, maximum=1000, value=20)
        self.plot = ChartView(tr("Give ranges for the parameters, and press Tune."), titled=False)
        self.table = TextTable(tr("Candidates"))
        self.verdict = label(wrap=True, scale=1)
        self.save = button(tr("Save as a preset…"), self._save, "content-save-outline")
        self.save.setEnabled(False)
        sizes = QFormLayout()
        sizes.addRow(tr("&Candidates"), self.candidates)
        sizes.addRow(tr("&Maximum blocks"), self.blocks)
        sides = QSplitter(childrenCollapsible=False, handleWidth=8)
        sides.addWidget(holder(column(label(_HELP, "faint", wrap=True), (self._form, 1), sizes)))
        sides.addWidget(holder(column((self.plot, 3), (self.table, 2))))
        sides.setSizes([320, 680])
        top = row(
            self.button,
            self.method,
            self.bar,
            (self.status, 1),
            self.save,
            self.exporter,
            spacing=10,
        )
        self.setLayout(column(top, self.verdict, (sides, 1), margin=6))
        self.method.activated.connect(self._list_parameters)
        setup.changed.connect(self.follow_setup)

    def work(self) -> Callable[[], object]:
        experiment = self.setup.experiment
        if self._listed is None:
            raise InputError(tr("Add at least one problem and one method."))
        ranges = {key: line.text() for key, line in self.ranges.items()}
        entrants = tuning.candidates(experiment, self._listed, ranges, self.candidates.value())
        self.standings = [tuning.Standing(entrants)]
        race = tuning.race(
            experiment, entrants, self.blocks.value(), self.setup.executor, self.stop
        )
        return partial(_follow, race, self.standings)

    def tick(self) -> None:
        if not self.standings:
            return
        standing = self.standings[-1]
        left = len(standing.candidates) - len(standing.dropped_after)
        blocks = len(standing.mean_ranks)
        listing = standing.listing()
        self.show_share(blocks / self.blocks.value() if blocks and not standing.winner else None)
        self.status.say(
            tr(
                "{left} of {candidates} are left after {blocks}.",
                left=left,
                candidates=len(standing.candidates),
                blocks=count(blocks, "block"),
            ),
            "faint",
        )
        self.verdict.setText(standing.verdict)
        self.plot.show_chart(standing.chart())
        if listing.rows != self.table.rows:
            self.table.show_rows(listing.heads, listing.rows)
        self.save.setEnabled(standing.winner is not None)

    def chart(self) -> Chart:
        return self.plot.chart

    def follow_setup(self) -> None:
        """Only while it is in view, since listing parameters loads the compiler."""
        if self.isVisible():
            refill(self.method, self.setup.experiment.configurations)
            self._list_parameters()

    def _list_parameters(self) -> None:
        experiment = self.setup.experiment
        place = self.method.currentIndex()
        chosen = experiment.configurations[place] if place >= 0 and experiment.entries else None
        kinds = {entry.project.kind for entry in experiment.entries}
        if chosen == self._listed and kinds == self._listed_kinds:
            return
        self._listed_kinds = kinds
        self._listed = chosen
        self.ranges = {}
        form = QFormLayout()
        try:
            columns = tuning.columns_for(experiment, chosen) if chosen else ()
        except InputError as error:
            columns = ()
            form.addRow(label(str(error), "bad", wrap=True))
        for each in columns:
            suggestion = tuning.suggested(each)
            line = QLineEdit(suggestion if len(columns) <= MAX_FILLED_IN else "")
            line.setPlaceholderText(tr("such as {range}", range=suggestion) if suggestion else "")
            self.ranges[each.key] = line
            line.setToolTip(tip(tr(each.help)))
            line.setCursorPosition(0)
            form.addRow(tr(each.title), line)
        self._form.setWidget(holder(column(form, STRETCH)))

    def _save(self) -> None:
        winner = self.standings[-1].winner
        assert winner
        dialog = dialogs.Dialog(self, tr("Save as a preset"), tr("Save"))
        name = QLineEdit(tr("Tuned {method}", method=winner.method))
        name.setAccessibleName(tr("Name"))
        name.selectAll()
        dialog.fill(
            label(
                tr("{winner} will be under Advanced, beside Solve, by this name:", winner=winner),
                wrap=True,
            ),
            name,
        )
        if not (dialog.run() and (chosen := name.text().strip())):
            return
        try:
            if chosen not in presets() or dialogs.ask(
                self, tr("Replace the preset “{chosen}”?", chosen=chosen), "", [tr("Replace")]
            ):
                save_preset(chosen, winner)
                self.told.emit(tr("Saved the preset {chosen}", chosen=chosen))
        except InputError as error:
            dialogs.tell_error(self, tr("save"), error)


def _follow(race: Iterable[tuning.Standing], standings: list[tuning.Standing]) -> None:
    for standing in race:
        standings.append(standing)  # One by one, since the window reads it as it grows.
