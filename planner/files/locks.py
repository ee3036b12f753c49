"""Advisory locks, by which one Planner tells that a file is in use by another that still runs.

The system releases a lock when its file is closed or its process ends, however that happens.
"""

import contextlib
import sys
from pathlib import Path
from typing import IO

if sys.platform != "win32":
    import fcntl


def mark_in_use(file: IO[bytes]) -> None:
    """Until it is closed. It must be open for reading, which a network's locks ask for."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):  # Some file systems have no locks.
            fcntl.flock(file, fcntl.LOCK_SH)


def remove_if_unused(path: Path, if_unknown: bool) -> bool:
    """Returns whether the file is gone. `if_unknown` decides where there are no locks to ask.

    Windows itself refuses to remove a file that is open, but it cannot be held while renamed.
    """
    try:
        if sys.platform == "win32":
            unused = if_unknown
        else:
            with path.open("r+b") as file:
                try:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    unused = True
                except BlockingIOError:
                    unused = False
                except OSError:
                    unused = if_unknown
        if unused:
            path.unlink()
    except FileNotFoundError:
        return True
    except OSError:
        return False
    return unused
