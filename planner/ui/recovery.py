"""Copies of unsaved work, which are offered again after a crash."""

import contextlib
import datetime
import json
import logging
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from planner.files.disk import home, write_bytes
from planner.files.errors import InputError
from planner.files.project import AnyProject
from planner.operations import exporting
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.tasks import Task

AUTOSAVE_SECONDS = 15

# One thread, so that a copy is never written after it was to be removed.
_writer = ThreadPoolExecutor(1, "planner-autosave")


def _folder() -> Path:
    return home() / "recovery"


def _lock(copy: Path) -> QLockFile:
    """Held by the program that writes the copy, and stale only once that program has gone."""
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def _write(
    copy: Path, project: AnyProject, title: str, path: Path | None, fingerprint: bytes | None
) -> None:
    about = [title, path and str(path), fingerprint and fingerprint.hex()]
    write_bytes(copy.with_suffix(".json"), json.dumps(about).encode())
    exporting.save(project, copy)


def remove(copy: Path) -> None:
    with contextlib.suppress(OSError):
        copy.unlink(missing_ok=True)
        copy.with_suffix(".json").unlink(missing_ok=True)


@dataclass(frozen=True)
class Orphan:
    """The copy of a document whose program ended without closing it."""

    copy: Path
    title: str
    path: Path | None
    written: datetime.datetime
    fingerprint: bytes | None
    """That of the document's file, as the document last saw it."""


def orphans() -> Iterator[Orphan]:
    """The copies that no running program holds."""
    for copy in sorted(_folder().glob("*.plan")):
        lock = _lock(copy)
        if lock.tryLock(0):
            lock.unlock()
            yield _read_orphan(copy)


def _read_orphan(copy: Path) -> Orphan:
    """The work is offered even if the note beside it is lost or damaged."""
    written = datetime.datetime.fromtimestamp(copy.stat().st_mtime)
    try:
        title, path, digits = json.loads(copy.with_suffix(".json").read_bytes())
        fingerprint = digits and bytes.fromhex(digits)
    except (OSError, TypeError, ValueError):
        return Orphan(copy, tr("Untitled"), None, written, None)
    return Orphan(copy, title, Path(path) if path else None, written, fingerprint)


class Autosave(QObject):
    """Keeps a copy of a document for as long as it has unsaved work, and no longer."""

    failed = Signal(str)

    def __init__(self, document: Document, copy: Path | None = None) -> None:
        """`copy` is an orphan's file to take over, which so stays until its work is saved."""
        super().__init__(document)
        self._document = document
        self._copy = copy or _folder() / f"{uuid.uuid4().hex}.plan"
        self._written: AnyProject | None = document.project if copy else None
        with contextlib.suppress(OSError):
            _folder().mkdir(parents=True, exist_ok=True)
        self._lock = _lock(self._copy)
        self._lock.tryLock(0)
        self._task = Task(self)
        self._timer = QTimer(self, interval=AUTOSAVE_SECONDS * 1000)
        self._timer.timeout.connect(self.save)
        self._timer.start()
        document.saved.connect(self._forget)

    def save(self) -> None:
        document = self._document
        project = document.latest
        if not document.modified and document.live_plan is None:
            self._forget()
        elif project is not self._written:
            self._written = project
            writing = _writer.submit(
                _write, self._copy, project, document.title, document.path, document.fingerprint
            )
            self._task.follow(writing, lambda _: None, self._report)

    def close(self) -> None:
        self._timer.stop()
        _writer.submit(remove, self._copy).result()
        self._lock.unlock()

    def _forget(self) -> None:
        if self._written is not None:
            self._written = None
            _writer.submit(remove, self._copy)

    def _report(self, error: InputError) -> None:
        self._written = None
        logging.getLogger(__name__).warning("Autosave failed: %s", error)
        self.failed.emit(tr("Autosave failed, so save your work yourself. {error}", error=error))
