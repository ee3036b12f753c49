"""Going through an algorithm one step at a time."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QSlider, QWidget

from planner.ui.language import tr
from planner.ui.theme import icon
from planner.ui.widgets.basics import action, label, row, tool

ALL = 1 << 30
TICK_MILLISECONDS = 250
MAX_TICKS = 80
"""A long walkthrough plays several steps at a tick."""


class Stepper(QWidget):
    """A choice of walkthrough, with a player's controls. The slider's value is the steps done."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choice = QComboBox()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.choice.setAccessibleName(tr("Step through"))
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.slider.setAccessibleName(tr("Step"))
        self._timer = QTimer(self, interval=TICK_MILLISECONDS)
        self._play = action(self, tr("Play"), self._play_or_pause, symbol="play")
        back = action(self, tr("Step back"), lambda: self._step(-1), symbol="skip-previous")
        on = action(self, tr("Step on"), lambda: self._step(1), symbol="skip-next")
        buttons = [tool(each) for each in (back, self._play, on)]
        self._controls = [*buttons, self.slider]
        self.setLayout(row(label(tr("Show")), self.choice, *buttons, (self.slider, 1), spacing=4))
        self._timer.timeout.connect(self._tick)
        self.choice.currentIndexChanged.connect(self._choose)
        self.slider.valueChanged.connect(self.changed)

    @property
    def chosen(self) -> int | None:
        """Which walkthrough is shown, or None for the plan."""
        return self.choice.currentIndex() - 1 if self.choice.currentIndex() > 0 else None

    def offer(self, names: Sequence[str]) -> None:
        self.choice.clear()
        self.choice.addItems(
            [tr("The plan"), *(tr("{name}, step by step", name=name) for name in names)]
        )
        self.setVisible(bool(names))

    def _choose(self) -> None:
        """It begins at the end, however many steps that turns out to be."""
        self._run(False)
        for control in self._controls:
            control.setEnabled(self.chosen is not None)
        self.slider.setMaximum(ALL)
        self.slider.setValue(ALL)
        self.changed.emit()

    def _step(self, steps: int) -> None:
        self.slider.setValue(self.slider.value() + steps)

    def _play_or_pause(self) -> None:
        if self.slider.value() == self.slider.maximum():
            self.slider.setValue(0)
        self._run(not self._timer.isActive())

    def _tick(self) -> None:
        self._step(1 + self.slider.maximum() // MAX_TICKS)
        self._run(self.slider.value() < self.slider.maximum())

    def _run(self, running: bool) -> None:
        (self._timer.start if running else self._timer.stop)()
        self._play.setText(tr("Pause") if running else tr("Play"))
        self._play.setIcon(icon("pause" if running else "play"))
