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
from planner.operations import solving
from planner.search.core.options import Options
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.tasks import Task, in_thread

if TYPE_CHECKING:
    from planner.search.core.run import Progress

POLL_MILLISECONDS = 15
PICTURE_SECONDS = 0.3
SECONDS_A_ROW = 0.0003
"""The least time between two plans in the picture grows with their size."""


class Solver(QObject):
    started = Signal()
    progressed = Signal(object)
    finished = Signal()
    refused = Signal(object)
    warmed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.progress: Progress[Any] | None = None
        self.options: Options | None = None
        """Those of the latest solve."""
        self._data: object = None
        self._running: Future[Progress[Any]] | None = None
        self._stop = threading.Event()
        self._reports: SimpleQueue[Progress[Any]] = SimpleQueue()
        self._pictured: Progress[Any] | None = None
        self._warming, self._decoding = Task(self), Task(self)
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
    def _proof(self) -> "Progress[Any] | None":
        """The latest solve's standing, if the data is still the same."""
        return self.progress if self._data is self.document.project.data else None

    @property
    def bound(self) -> float | None:
        return self._proof.bound if self._proof else None

    @property
    def disproved(self) -> bool:
        return bool(self._proof and self._proof.disproved)

    @property
    def unbounded(self) -> bool:
        return bool(self._proof and self._proof.unbounded)

    def warm(self, method: str = "auto") -> None:
        if not (ready := solving.warm(self.document.kind, method)).done():
            self._warming.follow(ready, lambda _: self.warmed.emit())

    def start(self, options: Options, afresh: bool) -> None:
        project = self.document.project
        self._stop = threading.Event()
        self._reports = SimpleQueue()
        self.progress = self._pictured = None
        self.options = options
        self._data = project.data
        self.warm(options.method)
        start = () if afresh else project.plan
        self._running = in_thread(
            partial(solving.search, project, options, start, self._stop, self._reports.put)
        )
        self._timer.start()
        self.started.emit()

    def stop(self) -> None:
        self._stop.set()
        self._decoding.cancel()

    def interrupt(self) -> None:
        """Stop now, with the best plan that has been reported."""
        if self.running:
            self._take_reports()
            self._finish(self.progress.plan() if self.progress else None)

    def _forget(self) -> None:
        self._data = None

    def _poll(self) -> None:
        future = self._running
        if future is None or not future.done():
            self._take_reports()
            self._picture()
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

    def _picture(self) -> None:
        now = self.progress
        last = self._pictured
        if now is None or self._decoding.busy or self._stop.is_set():
            return
        pause = PICTURE_SECONDS + len(self.document.live_plan or ()) * SECONDS_A_ROW
        if not last or (now.best != last.best and now.seconds >= last.seconds + pause):
            self._pictured = now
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
