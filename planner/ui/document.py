"""An open project: its undo history, its file, and the latest review of it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from planner.files.disk import fingerprint
from planner.files.effort import CancelledError, Effort
from planner.files.project import AnyProject
from planner.files.typed import carry_typed
from planner.operations import exporting
from planner.problems.common.findings import Finding, Level, Verdict
from planner.problems.kind import AnyKind
from planner.problems.registry import kind_named
from planner.ui.language import tr
from planner.ui.tasks import Task

MAX_UNDO_STEPS = 500
MERGED_SECONDS = 5
"""Merging edits, such as typing, make one step to undo for so long after the first."""


@dataclass(frozen=True)
class Review:
    """What the check made of one state of a project. If it was cancelled, nothing is known."""

    project: AnyProject
    verdict: Verdict
    usable: AnyProject | None
    """The project without its bad rows, which is what a picture can show."""
    cancelled: bool = False


def _review(kind: AnyKind, project: AnyProject, effort: Effort) -> Review:
    try:
        with effort.watching():
            verdict = kind.review(project)
            usable = kind.usable(project) if verdict.has_bad_data else project
    except CancelledError:
        text = tr(
            "The work was cancelled, so nothing is checked. Edit, undo or solve to take it up."
        )
        return Review(
            project, Verdict((Finding(Level.BROKEN, text),), whole=False), None, cancelled=True
        )
    return Review(project, verdict, usable)


class _Step(QUndoCommand):
    """An edit in the undo history. Projects are frozen, so it holds both of them whole."""

    def __init__(
        self,
        label: str,
        before: AnyProject,
        after: AnyProject,
        show: Callable[[AnyProject], None],
        merging: bool,
    ) -> None:
        super().__init__(label)
        self._before = before
        self._after = after
        self._show = show
        self._merging = merging
        self._began = time.monotonic()

    def id(self) -> int:
        """Qt offers to merge steps of one id, unless that is -1."""
        return 1 if self._merging else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if isinstance(other, _Step) and other._began < self._began + MERGED_SECONDS:
            self._after = other._after
            return True
        return False

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


class Document(QObject):
    """An open project, which every pane of its tab follows by signal.

    `project` is frozen, and is replaced only by `edit`, `undo` and `redo`. Each change is reviewed
    in the background, one review at a time, so `review` may be of an earlier project: see
    `up_to_date`.
    """

    about_to_change = Signal()
    """A running solve takes this as the moment to stop and hand in its best plan."""
    changed = Signal()
    switched = Signal()
    """The project has become another kind of its family."""
    reviewed = Signal()
    previewed = Signal()
    """`live_plan` has changed."""
    saved = Signal()
    pointed = Signal(object, object)
    """Someone has selected something: its links, and the widget in which that happened."""

    def __init__(self, project: AnyProject, title: str, path: Path | None = None) -> None:
        super().__init__()
        self.project = project
        self.notes = project.notes
        """What the latest import had to tell."""
        self.title = title
        self.path = path
        self.fingerprint = fingerprint(path) if path else None
        """That of its file, when it was last opened or saved."""
        self.folder = path.parent if path else None
        """Where its file dialogs open."""
        self.review: Review | None = None
        self.live_plan: tuple[Any, ...] | None = None
        """The best plan of the solve that is under way."""
        self.history = QUndoStack(self)
        self.history.setUndoLimit(MAX_UNDO_STEPS)
        self._revision = 0
        self.effort = Effort()
        """That of the review, or of other long work for this document."""
        self._reviewing = Task(self)
        self._start_review()

    @property
    def kind(self) -> AnyKind:
        return kind_named(self.project.kind)

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def up_to_date(self) -> bool:
        return self.review is not None and self.review.project is self.project

    @property
    def latest(self) -> AnyProject:
        """The project with the best plan so far."""
        return (
            self.project if self.live_plan is None else replace(self.project, plan=self.live_plan)
        )

    def edit(
        self,
        label: str,
        change: Callable[[AnyProject], AnyProject],
        merging: bool = False,
        carrying: bool = True,
    ) -> None:
        """Make one step that can be undone. Merging ones that come in a row make one together.

        Typed text is carried along with its rows, unless the change has seen to that itself.
        """
        self.about_to_change.emit()
        after = self.kind.tidy(change(self.project))
        if carrying:
            after = carry_typed(self.project, after)
        if after != self.project:
            self.history.push(_Step(label, self.project, after, self._show, merging))

    def undo(self) -> None:
        self.about_to_change.emit()
        self.history.undo()

    def redo(self) -> None:
        self.about_to_change.emit()
        self.history.redo()

    def preview(self, plan: tuple[Any, ...] | None) -> None:
        """Show a plan without making it part of the project. None ends the preview."""
        self.live_plan = plan
        self.previewed.emit()

    @property
    def changed_outside(self) -> bool:
        """Whether saving would write over what someone else has put in its file."""
        return self.path is not None and fingerprint(self.path) not in (None, self.fingerprint)

    def save(self, path: Path) -> None:
        exporting.save(self.latest, path)
        self.title = path.stem
        self.path = path
        self.folder = path.parent
        self.fingerprint = fingerprint(path)
        self.history.setClean()
        self.saved.emit()

    def _show(self, project: AnyProject) -> None:
        before = self.project
        self.project = project
        self._revision += 1
        if self._reviewing.busy:
            self.effort.stop.set()  # The next review starts when that one has ended.
        else:
            self._start_review()
        if project.kind != before.kind:
            self.switched.emit()
        self.changed.emit()

    def _start_review(self) -> None:
        self.effort = Effort()
        work = partial(_review, self.kind, self.project, self.effort)
        self._reviewing.start(work, partial(self._take_review, self._revision))

    def _take_review(self, revision: int, review: Review) -> None:
        if revision == self._revision:
            self.review = review
            self.reviewed.emit()
        else:
            self._start_review()
