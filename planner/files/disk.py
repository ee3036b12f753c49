"""Reading and writing whole files, so that a failure is explained and loses nothing."""

import contextlib
import errno
import hashlib
import os
import platform
import re
import secrets
import shutil
import stat
import sys
import time
from pathlib import Path

import platformdirs

from planner.files.errors import InputError
from planner.files.locks import mark_in_use, remove_if_unused

MAX_BYTES = 500_000_000
ABANDONED_SECONDS = 3600
"""No save takes this long. It is the only test for a draft that another computer began."""
_DRAFT = re.compile(r"\.planner-[\w-]+\.tmp")
_OWN_DRAFTS = f".planner-{hashlib.sha256(platform.node().encode()).hexdigest()[:8]}-"
"""How the names of this computer's drafts begin. A shared folder may not share its locks."""
_PACKAGE = Path(__file__).resolve().parent.parent


def bundled(folder: str) -> Path:
    """`samples`, `docs` or the like: beside the package in a checkout, else inside it."""
    checkout = (_PACKAGE.parent / "run.py").is_file() and (_PACKAGE.parent / folder).is_dir()
    return _PACKAGE.parent / folder if checkout else _PACKAGE / "bundled" / folder


def read_bytes(path: Path) -> bytes:
    try:
        if not stat.S_ISREG((facts := path.stat()).st_mode):
            raise InputError("It is not an ordinary file.", path)
        if facts.st_size > MAX_BYTES:
            raise InputError(f"It is larger than the {MAX_BYTES:,} bytes that Planner reads.", path)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}.", path) from error


def fingerprint(path: Path) -> bytes | None:
    """It differs once the file's content does. None if there is nothing to read."""
    try:
        return hashlib.sha256(read_bytes(path)).digest()
    except InputError:
        return None


def resolved(path: Path) -> Path:
    """The absolute path with its links followed. The file need not exist."""
    try:
        path.stat()
    except OSError as error:
        if error.errno == errno.ELOOP:
            message = "Its symbolic links lead round in a loop. Mend them, or choose another name."
            raise InputError(message, path) from error
    return Path(os.path.realpath(path))


def write_bytes(path: Path, content: bytes) -> None:
    """Replace `path` in one step: it holds either its old content or all of the new."""
    target = resolved(path)
    draft = target.parent / f"{_OWN_DRAFTS}{secrets.token_hex(6)}.tmp"
    _remove_abandoned_drafts(target.parent)  # First, as they may be what fills the disk.
    try:
        if target.exists() and not target.stat().st_mode & 0o222:
            raise InputError("It is read-only. Choose another name.", path)
        try:
            with draft.open("x+b") as file:
                mark_in_use(file)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
                if target.exists():
                    shutil.copymode(target, draft)
                if sys.platform == "win32":
                    file.close()  # An open file cannot be renamed there.
                draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"It cannot be written: {error.strerror}. Choose another place.", path
        ) from error


def _remove_abandoned_drafts(folder: Path) -> None:
    """Those that a killed save has left. A live save locks its draft before it writes a byte."""
    try:
        names = os.listdir(folder)  # noqa: PTH208 - A Path for every file would slow each save.
    except OSError:
        return
    for name in filter(_DRAFT.fullmatch, names):
        with contextlib.suppress(OSError):
            facts = (folder / name).lstat()
            old = facts.st_mtime < time.time() - ABANDONED_SECONDS
            locked_if_live = name.startswith(_OWN_DRAFTS) and facts.st_size > 0
            if stat.S_ISREG(facts.st_mode) and (old or locked_if_live):
                remove_if_unused(folder / name, if_unknown=old)


def home() -> Path:
    """Holds preferences, the log, unsaved work, plug-ins and experiments."""
    return Path(os.environ.get("PLANNER_HOME") or platformdirs.user_data_dir("planner", False))
