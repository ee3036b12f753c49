"""The bar above a document: Solve or Stop, the time to take, and how the plan stands."""

from dataclasses import replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QProgressBar, QWidget

from planner.files.errors import InputError
from planner.files.project import reservation
from planner.files.words import figure
from planner.search.core.options import DEFAULT_SECONDS, Options
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.shell.advanced_dialog import AdvancedDialog
from planner.ui.shell.standing import standing
from planner.ui.solver import BackgroundSolver
from planner.ui.theme import icon
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import button, label, row, say, tip
from planner.ui.widgets.message import Message

_TIMES = {
    "2 seconds": 2,
    "10 seconds": 10,
    "30 seconds": 30,
    "2 minutes": 120,
    "10 minutes": 600,
    "1 hour": 3600,
}
_PROGRESS_STEPS = 1000
_EFFORT_POLL_MILLISECONDS = 100


class SolveBar(QWidget):
    """Starts and stops a document's solves, and keeps their options from one to the next.

    Its status is of the search while one runs, and otherwise of the latest review.
    """

    export_wanted = Signal()
    print_wanted = Signal()

    def __init__(self, document: Document, solver: BackgroundSolver) -> None:
        super().__init__()
        self._document = document
        self._solver = solver
        self._options = Options()
        self._afresh = False
        self._solves = 0
        self._offers_stop = False
        self.button = button(tr("Solve"), self.solve_or_stop, "play", "primary")
        self.button.setMinimumSize(110, 32)
        self.time = QComboBox()
        self.time.setAccessibleName(tr("Time to search"))
        for text, seconds in _TIMES.items():
            self.time.addItem(text, seconds)
        self.time.setCurrentIndex(self.time.findData(int(DEFAULT_SECONDS)))
        self.advanced = button(tr("Advanced…"), self._choose_options, look="link")
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(120, 10)
        self.cancel = button(tr("Cancel"), self._cancel, look="link")
        self._watch = QTimer(self, interval=_EFFORT_POLL_MILLISECONDS)
        self._watch.timeout.connect(self._show_effort)
        self._watch.start()
        self.status = label(scale=1.05)
        self.figures = Message()
        self.export = button(tr("Export…"), self.export_wanted.emit, "export-variant")
        self.print = button(tr("Print…"), self.print_wanted.emit, "printer-outline")
        parts = (
            self.button,
            self.time,
            self.advanced,
            self._bar,
            self.cancel,
            self.status,
            (self.figures, 1),
        )
        self.setLayout(row(*parts, self.export, self.print, spacing=10))
        for signal in (
            document.changed,
            document.reviewed,
            solver.started,
            solver.progressed,
            solver.finished,
            solver.warmed,
        ):
            signal.connect(self._refresh)
        document.switched.connect(self._reset_method)
        solver.refused.connect(self._tell_refusal)
        self._refresh()

    def solve_or_stop(self) -> None:
        if self._solver.running:
            self._solver.stop()
            return
        self.button.setFocus()  # A cell that is being typed in is entered first.
        # Solving again should not retrace the same steps, unless it starts afresh from a seed.
        seed = self._options.seed + (0 if self._afresh else self._solves)
        self._solves += 1
        self._solver.start(
            replace(self._options, seconds=self.time.currentData(), seed=seed), self._afresh
        )

    def _choose_options(self) -> None:
        dialog = AdvancedDialog(self, self._document.kind.methods(), self._options, self._afresh)
        if dialog.run():
            self._options = dialog.options
            self._afresh = dialog.afresh.isChecked()
            self._solves = 0
            self._solver.warm(self._options.method)

    def _reset_method(self) -> None:
        self._options = replace(self._options, method="auto", params={})

    def _tell_refusal(self, error: InputError) -> None:
        dialogs.tell(
            self, tr("Correct this, and solve again."), [str(fault) for fault in error.faults]
        )

    def _refresh(self) -> None:
        running = self._solver.running
        if running != self._offers_stop:  # A new icon lays the bar out again.
            self._offers_stop = running
            self.button.setText(tr("Stop") if running else tr("Solve"))
            self.button.setIcon(icon("stop" if running else "play", "on-accent"))
        self.time.setEnabled(not running)
        self.advanced.setEnabled(not running)
        self._bar.setVisible(running)
        self.cancel.hide()
        if running:
            self._show_progress()
        else:
            self._show_review()

    def _cancel(self) -> None:
        self._document.effort.stop.set()

    def _show_effort(self) -> None:
        """Long work that is no solve, such as finding the ways by road."""
        effort = self._document.effort
        if effort.doing and not self._solver.running:
            self._bar.setMaximum(_PROGRESS_STEPS)
            self._bar.setValue(round(effort.share * _PROGRESS_STEPS))
            say(self.status, f"{effort.doing}…", "faint")
            self._bar.show()
            self.cancel.show()
        elif not self.cancel.isHidden():
            self._refresh()

    def _show_progress(self) -> None:
        progress = self._solver.progress
        self._bar.setMaximum(_PROGRESS_STEPS if progress else 0)
        if progress is None:
            compiling = self._solver.warming
            say(self.status, tr("Preparing the solver…") if compiling else tr("Starting…"), "faint")
            self.figures.say(
                tr("The very first time, this can take half a minute.") if compiling else ""
            )
            return
        self._bar.setValue(round(progress.spent * _PROGRESS_STEPS))
        violation, objective = progress.best
        kind = self._document.kind
        data = self._document.project.data
        if violation:
            best = f"{kind.violation_label}: {violation:,.4g}"
            say(self.status, tr("Searching"), "warning")
        else:
            best = f"{kind.objective_label(data)}: {figure(kind.plotted(data, objective))}"
            tone = "warning" if self._document.project.left_out else "good"
            say(self.status, tr("Legal, and improving"), tone)
        self.figures.say(
            tr(
                "{best}  ·  {seconds:.0f} s  ·  {iterations:,} moves tried",
                best=best,
                seconds=progress.seconds,
                iterations=progress.iterations,
            )
        )

    def _show_review(self) -> None:
        document = self._document
        review = document.review
        if review is None or not document.up_to_date:
            say(self.status, tr("Checking…"), "faint")
            return
        if review.cancelled:
            say(self.status, tr("Not checked"), "warning")
            return
        if self._solver.unbounded:
            say(self.status, tr("Unbounded: the objective can be improved without end"), "warning")
        else:
            bound = self._solver.bound if review.verdict.whole else None
            has_plan = document.kind.has_plan(review.project)
            say(self.status, *standing(review.verdict, has_plan, bound, self._solver.disproved))
        self.status.setToolTip(tip(reservation(review.verdict.left_out)))
        self.figures.say(
            "  ·  ".join(f"{name}: {text}" for name, text in review.verdict.figures[:2])
        )
