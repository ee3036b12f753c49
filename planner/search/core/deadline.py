"""The end of a run, for work within one move that can outlast it, such as a large linear program.

A state is made before its search, and knows nothing of it. It takes `current_deadline()` then.
"""

import contextlib
import math
import threading
import time
from collections.abc import Iterator
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from planner.search.core.search import Search


class Deadline:
    """It passes after so many seconds from now, or as soon as `stop` is set."""

    def __init__(self, stop: threading.Event, seconds: float = math.inf) -> None:
        self._stop = stop
        self._end = time.perf_counter() + seconds
        self.was_met = False
        """Whether any work has been told that it has passed."""

    def has_passed(self) -> bool:
        """The caller is expected to give up its work if so, and `was_met` remembers that."""
        self.was_met = self._stop.is_set() or time.perf_counter() > self._end
        return self.was_met

    @contextlib.contextmanager
    def applying(self) -> Iterator[None]:
        """Make it the calling thread's current one."""
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


_current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def current_deadline() -> Deadline:
    """Outside a run, one that never passes."""
    return _current.get() or Deadline(threading.Event())


def is_cut_short(search: "Search") -> bool:
    """Whether to give up a chunk midway. An iteration budget is spent only between chunks."""
    return search.over and (search.timed or search.progress < 1)
