"""Progress and cancelling for long work, without passing them down through every call."""

import contextlib
import threading
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field


class CancelledError(Exception):
    """The work was stopped before it had a result."""


@dataclass
class Effort:
    """One thread writes `doing` and `share`, and any other can read them or set `stop`."""

    stop: threading.Event = field(default_factory=threading.Event)
    doing: str = ""
    share: float = 0.0

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)
            self.doing = ""


_current: ContextVar[Effort | None] = ContextVar("effort", default=None)


def report(doing: str, share: float) -> None:
    """Tell whoever watches this thread how far it is. Raises CancelledError if they said stop."""
    if effort := _current.get():
        effort.doing = doing
        effort.share = share
        if effort.stop.is_set():
            raise CancelledError


def heed(*_: object) -> None:
    """Raises CancelledError if whoever watches this thread has said stop."""
    if effort := _current.get():
        report(effort.doing, effort.share)
