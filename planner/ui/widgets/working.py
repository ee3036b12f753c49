"""Long work behind a dialog that shows its progress and can cancel it."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from planner.files.effort import Effort
from planner.ui.language import tr
from planner.ui.tasks import POLL_MILLISECONDS, in_thread
from planner.ui.widgets.basics import label
from planner.ui.widgets.dialogs import Dialog

Value = TypeVar("Value")


def wait_for(parent: QWidget, title: str, work: Callable[[], Value]) -> Value | None:
    """None if it was cancelled. `work` must hold no Qt object."""
    effort = Effort()

    def watched() -> Value:
        with effort.watching():
            return work()

    dialog = Dialog(parent, title, "")
    future = in_thread(watched)
    doing = label()
    bar = QProgressBar(textVisible=False, maximum=0)
    dialog.accept_button.hide()
    dialog.fill(doing, bar)
    dialog.setMinimumWidth(420)

    def follow() -> None:
        doing.setText(f"{effort.doing or tr('Preparing the solver')}…")
        bar.setMaximum(100 if effort.share else 0)
        bar.setValue(round(100 * effort.share))
        if future.done():
            dialog.accept()

    timer = QTimer(dialog, interval=POLL_MILLISECONDS)
    timer.timeout.connect(follow)
    timer.start()
    dialog.run()
    timer.stop()
    done = future.done()
    effort.stop.set()
    return future.result() if done else None
