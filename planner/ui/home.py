"""Where the window keeps its own files, and what it remembers between runs."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings

MOST_RECENT = 10


def home() -> Path:
    """Holds the preferences, the log and unsaved work. PLANNER_HOME moves it."""
    return Path(os.environ.get("PLANNER_HOME") or platformdirs.user_data_dir("planner", False))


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
    preferences().setValue("recent", [str(file) for file in files][:MOST_RECENT])
