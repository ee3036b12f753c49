"""Reading and writing whole files, so that a failure is explained and loses nothing."""

import hashlib
import os
import secrets
import shutil
import stat
from pathlib import Path

import platformdirs

from planner.files.errors import InputError

MOST_BYTES = 500_000_000
_PACKAGE = Path(__file__).resolve().parent.parent


def bundled(folder: str) -> Path:
    """`samples`, `docs` or the like: beside the package in a checkout, else inside it."""
    checkout = (_PACKAGE.parent / "run.py").is_file() and (_PACKAGE.parent / folder).is_dir()
    return _PACKAGE.parent / folder if checkout else _PACKAGE / "bundled" / folder


def read_bytes(path: Path) -> bytes:
    try:
        if not stat.S_ISREG((facts := path.stat()).st_mode):
            raise InputError("It is not an ordinary file.", path)
        if facts.st_size > MOST_BYTES:
            raise InputError(
                f"It is larger than the {MOST_BYTES:,} bytes that Planner reads.", path
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}.", path) from error


def fingerprint(path: Path) -> bytes | None:
    """It differs once the file's content does. None if there is nothing to read."""
    try:
        return hashlib.sha256(read_bytes(path)).digest()
    except InputError:
        return None


def write_bytes(path: Path, content: bytes) -> None:
    """Replace `path` in one step: it holds either its old content or all of the new."""
    target = path.resolve()
    draft = target.with_name(f".planner-{secrets.token_hex(6)}.tmp")
    try:
        if target.exists() and not target.stat().st_mode & 0o222:
            raise InputError("It is read-only. Choose another name.", path)
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"It cannot be written: {error.strerror}. Choose another place.", path
        ) from error


def home() -> Path:
    """Holds preferences, the log, unsaved work, plug-ins and experiments."""
    return Path(os.environ.get("PLANNER_HOME") or platformdirs.user_data_dir("planner", False))
