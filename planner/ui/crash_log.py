"""The log in Planner's home, which takes errors and the stacks of a native crash."""

import contextlib
import faulthandler
import logging
import logging.handlers
import re
from typing import Any

from planner.files.disk import home
from planner.ui.home import log_file

MAX_LOG_BYTES = 1_000_000
_NOTICED = "Planner has started again after the crash above."
# How faulthandler begins. On Windows it also lists, by code, exceptions that are then handled.
_CRASH = re.compile(r"Fatal Python error: |Windows fatal exception: (?!code)")


class _LogHandler(logging.handlers.RotatingFileHandler):
    """faulthandler writes to a descriptor, so it is told of each file that the log moves on to."""

    def _open(self) -> Any:
        stream = super()._open()
        faulthandler.enable(stream, all_threads=True)
        return stream


def start_log() -> bool:
    """Returns whether the log has a crash that no start has noticed yet."""
    crashed = _has_unnoticed_crash()
    with contextlib.suppress(OSError):
        home().mkdir(parents=True, exist_ok=True)
        handler = _LogHandler(log_file(), maxBytes=MAX_LOG_BYTES, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        logging.getLogger("planner").addHandler(handler)
        if crashed:
            logging.getLogger(__name__).warning(_NOTICED)
    return crashed


def _has_unnoticed_crash() -> bool:
    try:
        text = log_file().read_text("utf-8", errors="replace")
    except OSError:
        return False
    return bool(_CRASH.search(text.rpartition(_NOTICED)[2]))
