"""Work in a background thread whose result arrives in the window's own thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, QTimer

from planner.files.errors import InputError
from planner.render import main_thread

Value = TypeVar("Value")

POLL_MILLISECONDS = 10
PAINTING_SECONDS = 0.02
"""How long the window paints for workers before it sees to the user again."""

_workers: list[threading.Thread] = []


def in_thread(work: Callable[[], Value]) -> Future[Value]:
    """Start a worker, from the main thread. It may not import Qt or use any class of it."""
    future: Future[Value] = Future()

    def run() -> None:
        try:
            with main_thread.delegating():
                future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    worker = threading.Thread(target=run, name="planner-task")
    worker.start()
    _workers.append(worker)
    _serving_timer().start()
    return future


def finish_workers() -> None:
    """Once the window has closed, an export that is under way still needs its pages painted."""
    while _workers:
        _workers[0].join(POLL_MILLISECONDS / 1000)
        _serve_workers()


@cache
def _serving_timer() -> QTimer:
    """It belongs to no tab, as a worker may outlive the tab that started it."""
    timer = QTimer(QCoreApplication.instance(), interval=POLL_MILLISECONDS)
    timer.timeout.connect(_serve_workers)
    return timer


def _serve_workers() -> None:
    main_thread.serve(PAINTING_SECONDS)
    _workers[:] = [worker for worker in _workers if worker.is_alive()]
    if not _workers:
        _serving_timer().stop()


class _Pending(NamedTuple):
    """Work under way, and who is to have its result or its refusal."""

    future: Future[Any]
    done: Callable[[Any], object]
    refused: Callable[[InputError], object] | None


class Task(QObject):
    """Holds one piece of work at a time. Starting another drops the result of the one before.

    The window polls, so a worker never touches a Qt object, not even to send a signal.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pending: _Pending | None = None
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._pending is not None

    def start(
        self,
        work: Callable[[], Value],
        done: Callable[[Value], object],
        refused: Callable[[InputError], object] | None = None,
    ) -> None:
        """`work` must hold no Qt object. An error that `refused` does not take is raised here."""
        self.follow(in_thread(work), done, refused)

    def follow(
        self,
        future: Future[Value],
        done: Callable[[Value], object],
        refused: Callable[[InputError], object] | None = None,
    ) -> None:
        """As `start`, for work that is already running."""
        self._pending = _Pending(future, done, refused)
        self._timer.start()

    def cancel(self) -> None:
        """Drop the result. The work itself runs on to its end."""
        self._pending = None
        self._timer.stop()

    def _poll(self) -> None:
        if self._pending and self._pending.future.done():
            future, done, refused = self._pending
            self.cancel()
            error = future.exception()
            if refused and isinstance(error, InputError):
                refused(error)
            else:
                done(future.result())
