"""Reading and writing whole files, so that a failure is explained and loses nothing."""

import os
import secrets
import shutil
from pathlib import Path

import platformdirs

from planner.files.errors import InputError

_PACKAGE = Path(__file__).resolve().parent.parent


def bundled(folder: str) -> Path:
    """The `samples` or `resources` folder: beside the package in a checkout, else inside it."""
    checkout = (_PACKAGE.parent / "run.py").is_file() and (_PACKAGE.parent / folder).is_dir()
    return _PACKAGE.parent / folder if checkout else _PACKAGE / "bundled" / folder


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}.", path) from error


def write_bytes(path: Path, content: bytes) -> None:
    """Replace `path` in one step: it holds either its old content or all of the new."""
    target = path.resolve()
    draft = target.with_name(f".planner-{secrets.token_hex(6)}.tmp")
    try:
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
