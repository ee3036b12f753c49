"""Running a document's solve in the background, and passing on how it goes."""

import threading
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QTimer, Signal

from planner.files.effort import CancelledError
from planner.files.errors import InputError
from planner.operations import warming
from planner.operations.solving import Solve
from planner.search.core.options import Options
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.tasks import Task, in_thread

if TYPE_CHECKING:
    from planner.search.core.run import Progress

POLL_MILLISECONDS = 15
PREVIEW_SECONDS = 0.3
PREVIEW_SECONDS_PER_ROW = 0.0003
"""The least time between two plans in the picture grows with their size."""


class BackgroundSolver(QObject):
    """Runs one solve of a document at a time, in a worker that the window polls.

    However a solve ends, its best plan enters the document as one step to undo. An edit ends it
    first, so a plan is never applied to other data than it was found for.
    """

    started = Signal()
    progressed = Signal(object)
    finished = Signal()
    refused = Signal(object)
    """Carries the `InputError` that kept a solve from starting."""
    warmed = Signal()
    """The search has been compiled."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.progress: Progress[Any] | None = None
        self.options: Options | None = None
        """Those of the latest solve."""
        self._solved_data: object = None
        self._running: Future[Progress[Any]] | None = None
        self._stop = threading.Event()
        self._reports: SimpleQueue[Progress[Any]] = SimpleQueue()
        self._previewed: Progress[Any] | None = None
        self._warming = Task(self)
        self._decoding = Task(self)
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        document.about_to_change.connect(self.interrupt)
        document.switched.connect(self._forget)

    @property
    def running(self) -> bool:
        return self._running is not None

    @property
    def warming(self) -> bool:
        return self._warming.busy

    @property
    def _current_progress(self) -> "Progress[Any] | None":
        """The latest solve's standing, if the data is still the same."""
        return self.progress if self._solved_data is self.document.project.data else None

    @property
    def bound(self) -> float | None:
        return self._current_progress.bound if self._current_progress else None

    @property
    def disproved(self) -> bool:
        return bool(self._current_progress and self._current_progress.disproved)

    @property
    def unbounded(self) -> bool:
        return bool(self._current_progress and self._current_progress.unbounded)

    def warm(self, method: str = "auto") -> None:
        """Compile the method ahead of its first solve."""
        if not (ready := warming.warm(self.document.kind, method)).done():
            self._warming.follow(ready, lambda _: self.warmed.emit())

    def start(self, options: Options, afresh: bool) -> None:
        project = self.document.project
        self._stop = threading.Event()
        self._reports = SimpleQueue()
        self.progress = None
        self._previewed = None
        self.options = options
        self._solved_data = project.data
        self.warm(options.method)
        start = () if afresh else project.plan
        self._running = in_thread(
            partial(Solve(project, options, self._stop).search, start, self._reports.put)
        )
        self._timer.start()
        self.started.emit()

    def stop(self) -> None:
        """Ask the search to stop. `finished` comes once it has handed in its best plan."""
        self._stop.set()
        self._decoding.cancel()

    def interrupt(self) -> None:
        """Stop now, with the best plan that has been reported."""
        if self.running:
            self._take_reports()
            self._finish(self.progress.plan() if self.progress else None)

    def _forget(self) -> None:
        self._solved_data = None

    def _poll(self) -> None:
        future = self._running
        if future is None or not future.done():
            self._take_reports()
            self._preview()
            return
        self.interrupt()
        if isinstance(error := future.exception(), InputError):
            self.refused.emit(error)
        elif error and not isinstance(error, CancelledError):
            raise error

    def _take_reports(self) -> None:
        while not self._reports.empty():
            self.progress = self._reports.get()
            self.progressed.emit(self.progress)

    def _preview(self) -> None:
        now = self.progress
        last = self._previewed
        if now is None or self._decoding.busy or self._stop.is_set():
            return
        pause = PREVIEW_SECONDS + len(self.document.live_plan or ()) * PREVIEW_SECONDS_PER_ROW
        if not last or (now.best != last.best and now.seconds >= last.seconds + pause):
            self._previewed = now
            self._decoding.start(now.plan, self.document.preview)

    def _finish(self, plan: tuple[Any, ...] | None) -> None:
        self._stop.set()
        self._timer.stop()
        self._decoding.cancel()
        self._running = None
        if plan is not None:
            self.document.edit(tr("Solve"), lambda project: replace(project, plan=plan))
        self.document.preview(None)
        self.finished.emit()
