"""What the race, the experiment and the tuning have in common: long work that can be stopped."""

import threading
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QMenu, QProgressBar, QWidget

from planner.files.errors import InputError
from planner.lab.reporting import write_chart
from planner.reports.chart import Chart
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.theme import icon
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import button, menu_tool
from planner.ui.widgets.message import Message
from planner.ui.workspaces.compare.setup import Setup

TICK_MILLISECONDS = 250
STEPS = 1000
"""Of a progress bar or a slider."""


class Page(QWidget):
    """A button that starts and stops one piece of background work, with its bar and its exports.

    A subclass gives the work, and shows its progress in `tick`. The work never touches a widget.
    """

    state_changed = Signal()
    told = Signal(str)
    stop_text = tr("Stop")
    stop_symbol = "stop"

    def __init__(self, setup: Setup, verb: str) -> None:
        super().__init__()
        self.setup = setup
        self.verb = verb
        self.stop = threading.Event()
        self.button = button(verb, self.start_or_stop, "play", "primary")
        self.button.setMinimumSize(110, 32)
        self.status = Message()
        self.bar = QProgressBar(textVisible=False, maximum=STEPS)
        self.bar.setFixedSize(120, 10)
        self.bar.hide()
        self.export_menu = QMenu(self)
        self.exporter = menu_tool(tr("Export"), "export-variant", self.export_menu)
        self.export_menu.aboutToShow.connect(self._fill_export_menu)
        self._working = Task(self)
        self._timer = QTimer(self, interval=TICK_MILLISECONDS)
        self._timer.timeout.connect(self.tick)

    @property
    def running(self) -> bool:
        return self._working.busy

    def work(self) -> Callable[[], object]:
        """What to do in the background, which holds no Qt object. It may raise InputError."""
        raise NotImplementedError

    def tick(self) -> None:
        """Called while it runs, and once after."""

    def chart(self) -> Chart:
        """The one that Export writes."""
        raise NotImplementedError

    def more_exports(self) -> None:
        """Add to the menu."""

    def start_or_stop(self) -> None:
        if self.running:
            self.stop.set()
            return
        self.button.setFocus()  # A number that is being typed is entered first.
        self.stop = threading.Event()
        try:
            self._working.start(self.work(), self._end, self._refuse)
        except InputError as error:
            self._refuse(error)
        else:
            self._timer.start()
            self.show_state()
            self.tick()

    def show_state(self) -> None:
        self.button.setText(self.stop_text if self.running else self.verb)
        self.button.setIcon(icon(self.stop_symbol if self.running else "play", "on-accent"))
        self.bar.setVisible(self.running)
        self.state_changed.emit()

    def show_share(self, share: float | None) -> None:
        """None shows a busy bar."""
        self.bar.setMaximum(0 if share is None else STEPS)
        self.bar.setValue(round((share or 0) * STEPS))

    def export(self, stem: str, suffix: str, write: Callable[[Path], object]) -> None:
        if path := dialogs.file_to_write(self, tr("Export"), stem, suffix, None):
            self.told.emit(tr("Writing {file}…", file=path.name))
            refused = partial(dialogs.tell_error, self, tr("export"))
            Task(self).start(
                partial(write, path),
                lambda _: self.told.emit(tr("Wrote {path}", path=path)),
                refused,
            )

    def _fill_export_menu(self) -> None:
        chart = self.chart()
        self.export_menu.clear()
        for suffix in (".png", ".svg", ".pdf"):
            chosen = partial(self.export, chart.title, suffix, partial(write_chart, chart))
            text = tr("This plot as {suffix}…", suffix=suffix[1:].upper())
            self.export_menu.addAction(text, chosen).setEnabled(not chart.empty)
        self.more_exports()

    def _end(self, _: object = None) -> None:
        self._timer.stop()
        self.tick()
        self.show_state()

    def _refuse(self, error: InputError) -> None:
        self._end()
        dialogs.tell(self, tr("It cannot be run."), [str(error)])


def refill(box: QComboBox, names: Iterable[object]) -> None:
    """Replace its items, and keep the choice if that is still among them."""
    chosen = box.currentText()
    box.clear()
    box.addItems(list(map(str, names)))
    box.setCurrentText(chosen)
