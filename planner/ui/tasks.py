"""Work in a background thread whose result arrives in the window's own thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from typing import Any, TypeVar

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


class Task(QObject):
    """Holds one piece of work at a time. Starting another drops the result of the one before.

    The window polls, so a worker never touches a Qt object, not even to send a signal.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: (
            tuple[Future[Any], Callable[[Any], object], Callable[[InputError], object] | None]
            | None
        ) = None
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._waiting is not None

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
        self._waiting = future, done, refused
        self._timer.start()

    def cancel(self) -> None:
        self._waiting = None
        self._timer.stop()

    def _poll(self) -> None:
        if self._waiting and self._waiting[0].done():
            future, done, refused = self._waiting
            self.cancel()
            error = future.exception()
            if refused and isinstance(error, InputError):
                refused(error)
            else:
                done(future.result())
