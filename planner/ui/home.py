"""Where the window keeps its own files, and what it remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QSettings

from planner.files.disk import home

MAX_RECENT = 10


def log_file() -> Path:
    return home() / "planner.log"


def preferences() -> QSettings:
    return QSettings(str(home() / "preferences.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    saved = preferences().value("recent")
    # A list of one comes back from the file as a bare string.
    return [Path(name) for name in ([saved] if isinstance(saved, str) else saved or [])]


def add_recent_file(path: Path) -> None:
    files = dict.fromkeys([path.resolve(), *recent_files()])
    preferences().setValue("recent", [str(file) for file in files][:MAX_RECENT])
