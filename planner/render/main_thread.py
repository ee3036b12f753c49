"""Handing a worker's painting to the main thread, which alone may use Qt.

PySide keeps its classes in a table that the main thread reads without the GIL. Importing a Qt
module, or using one of its classes for the first time, adds to that table. Done in a worker, that
can crash the window, even where Qt itself allows the call.
"""

import contextlib
import time
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

Value = TypeVar("Value")
Steps = Generator[None, None, Value]
"""A generator that has not started. It imports Qt itself, and yields where it can pause."""


class _Request(NamedTuple):
    """Steps to take, and how the worker that waits for them learns that they are over."""

    steps: Steps[Any]
    outcome: Future[Any]


_requests: deque[_Request] = deque()
_delegating = ContextVar("delegating", default=False)


@contextlib.contextmanager
def delegating() -> Iterator[None]:
    """Within this, the thread's painting waits for the main thread, which must call `serve`."""
    token = _delegating.set(True)
    try:
        yield
    finally:
        _delegating.reset(token)


def run(paint: Callable[[], Value]) -> Value:
    """Call `paint`, which imports Qt itself, in the thread that may do so."""

    def one_step() -> Steps[Value]:
        yield
        return paint()

    return run_steps(one_step())


def run_steps(steps: Steps[Value]) -> Value:
    """The generator's result. With no window to delegate to, its steps are taken here."""
    outcome: Future[Value] = Future()
    request = _Request(steps, outcome)
    if _delegating.get():
        _requests.append(request)
    else:
        while not outcome.done():
            _take_step(request)
    return outcome.result()


def serve(seconds: float) -> None:
    """Take the steps that workers are waiting for, for about so long."""
    deadline = time.monotonic() + seconds
    while _requests and time.monotonic() < deadline:
        request = _requests.popleft()
        _take_step(request)
        if not request.outcome.done():
            _requests.append(request)


def _take_step(request: _Request) -> None:
    try:
        next(request.steps)
    except StopIteration as end:
        request.outcome.set_result(end.value)
    except Exception as error:
        # The frames hold Qt objects, which must not be destroyed in the worker.
        traceback.clear_frames(error.__traceback__)
        request.outcome.set_exception(error)
