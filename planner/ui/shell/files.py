"""Making, opening, importing, saving and closing documents."""

import enum
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from planner.files import archives, project_file
from planner.files.errors import InputError
from planner.files.glance import Glance
from planner.files.project import AnyProject
from planner.files.sheet import Sheet
from planner.operations import exporting, importing, opening
from planner.problems.kind import AnyKind, Sample
from planner.problems.registry import FAMILIES, kind_named
from planner.ui import recovery
from planner.ui.document import Document
from planner.ui.home import add_recent_file, recent_files
from planner.ui.language import tr
from planner.ui.shell import comparing
from planner.ui.shell.document_tab import DocumentTab
from planner.ui.shell.import_dialog import ImportDialog
from planner.ui.shell.tabs import Tab, Tabs
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs

Value = TypeVar("Value")


class _Answer(enum.Enum):
    """What the user can say when saving or closing would lose someone's work."""

    SAVE = enum.auto()
    SAVE_AS = enum.auto()
    REPLACE = enum.auto()
    DISCARD = enum.auto()


@dataclass(frozen=True)
class _Proposal:
    """A file's sheets, and the kind that they seem to be for."""

    file: archives.Unpacked
    kind: AnyKind
    sheets: Sequence[Sheet]


def _first_kinds() -> list[AnyKind]:
    """One kind to stand for each family."""
    return [kinds[0] for kinds in FAMILIES.values()]


def _load(
    path: Path, kinds: Sequence[AnyKind], only_sheets: bool = False
) -> AnyProject | _Proposal:
    """Read a file, in a worker. With no kinds, it can be of any."""
    file = archives.Unpacked(path)
    with file.reading() as plain:
        glance = Glance(plain)
        if only_sheets or opening.is_spreadsheet(glance):
            return _Proposal(file, *importing.propose(plain, kinds or _first_kinds()))
        return file.credited(opening.read_file(glance, kinds))


class Files(QObject):
    """The commands of the File menu and the start page. Files are read in the background."""

    listed = Signal()
    """The recent files or the work to recover have changed."""
    told = Signal(str)
    """A line for the status bar."""

    def __init__(self, parent: QWidget, tabs: Tabs) -> None:
        """Its dialogs open over `parent`."""
        super().__init__(parent)
        self._parent = parent
        self._tabs = tabs
        tabs.close_wanted.connect(self.close)
        tabs.derived.connect(self.adopt)

    def new(self, kind: AnyKind) -> None:
        self._tabs.add_document_tab(DocumentTab(Document(kind.new(), tr("Untitled"))))

    def adopt(self, project: AnyProject, title: str) -> None:
        """Open a project that has no file, and so counts as unsaved."""
        document = Document(project, title)
        document.history.resetClean()
        self._tabs.add_document_tab(DocumentTab(document))

    def new_comparison(self) -> None:
        tab = self._tabs.current_document_tab()
        self._show_comparison(comparing.new(tab.document if tab else None))

    def choose_and_open(self) -> None:
        suffixes = [*opening.readable_suffixes(), comparing.SUFFIX]
        for path in dialogs.files_to_open(self._parent, tr("Open"), suffixes, _last_folder()):
            self.open(path)

    def choose_and_import(self, kind: AnyKind) -> None:
        suffixes = [
            each for each in opening.readable_suffixes([kind]) if each != project_file.SUFFIX
        ]
        for path in dialogs.files_to_open(self._parent, tr("Import"), suffixes, _last_folder()):
            self.open(path, [kind])

    def choose_and_open_folder(self) -> None:
        title = tr("Open a folder of CSV tables")
        if name := QFileDialog.getExistingDirectory(self._parent, title):
            self.open(Path(name))

    def open(self, path: Path, kinds: Sequence[AnyKind] = (), sample: Sample | None = None) -> None:
        """Open a file as one of `kinds`, or as any. If it is open, it comes into view."""
        if tab := self._tab_of(path):
            self._tabs.setCurrentWidget(tab)
        elif comparing.is_experiment(path):
            self._read(path, partial(comparing.read, path), self._show_comparison)
        else:
            show = partial(self._show, path, sample)
            self._read(path, partial(_load, path, kinds), partial(self._take, kinds, None, show))

    def open_sample(self, sample: Sample) -> None:
        self.open(sample.path, sample=sample)

    def import_into(self, tab: DocumentTab) -> None:
        document = tab.document

        def take(project: AnyProject) -> None:
            document.notes = project.notes
            document.edit(tr("Import"), lambda _: project, carrying=False)

        suffixes = [*importing.SUFFIXES, *archives.SUFFIXES]
        if path := dialogs.file_to_open(self._parent, tr("Import"), suffixes, document.folder):
            tab.solver.interrupt()
            work = partial(_load, path, [document.kind], only_sheets=True)
            self._read(path, work, partial(self._take, [document.kind], document, take), tab)

    def write_template(self, kind: AnyKind) -> None:
        path = dialogs.file_to_write(
            self._parent,
            tr("Blank template"),
            tr("{family} template", family=tr(kind.family.title)),
            ".xlsx",
            _last_folder(),
        )
        if path and self._wrote(partial(exporting.write_template, kind, path)):
            self.told.emit(tr("Wrote {path}. Fill it in, and open it with Import.", path=path))

    def save(self, tab: DocumentTab, choose: bool = False) -> bool:
        """Whether it was saved. With `choose`, it asks where, even if the document has a file."""
        tab.finish_typing()
        document = tab.document
        path = document.path
        if path and not choose and document.changed_outside:
            answer = self._ask_about_replacing(path)
            if answer is None:
                return False
            choose = answer is _Answer.SAVE_AS
        if choose or path is None:
            folder = document.folder or _last_folder()
            path = dialogs.file_to_write(
                self._parent, tr("Save"), document.title, project_file.SUFFIX, folder
            )
        if path is None or not self._wrote(partial(document.save, path)):
            return False
        self.remember(path)
        self.told.emit(tr("Saved {path}", path=path))
        return True

    def close(self, tab: Tab) -> None:
        if not isinstance(tab, DocumentTab) or self.may_close(tab):
            self._tabs.remove(tab)

    def may_close(self, tab: DocumentTab) -> bool:
        """Stops any solve, and asks about unsaved work."""
        tab.finish_typing()
        tab.solver.interrupt()
        if not tab.document.modified:
            return True
        self._tabs.setCurrentWidget(tab)
        question = tr("Save the changes to “{document}”?", document=tab.document.title)
        answers = {_Answer.SAVE: tr("Save"), _Answer.DISCARD: tr("Don't save")}
        answer = dialogs.choose(self._parent, question, "", answers)
        return self.save(tab) if answer is _Answer.SAVE else answer is _Answer.DISCARD

    def recover(self, orphan: recovery.Orphan) -> None:
        def show(project: AnyProject) -> None:
            document = Document(project, orphan.title, orphan.path)
            document.history.resetClean()
            document.fingerprint = orphan.fingerprint
            self._tabs.add_document_tab(DocumentTab(document, orphan.copy))
            self.listed.emit()

        self._read(orphan.copy, partial(opening.open_project, orphan.copy), show)

    def discard(self, orphan: recovery.Orphan) -> None:
        question = tr("Discard the unsaved work on “{orphan}”?", orphan=orphan.title)
        if dialogs.ask(self._parent, question, "", [tr("Discard")]):
            recovery.remove(orphan.copy)
            self.listed.emit()

    def remember(self, path: Path) -> None:
        """Put it first among the recent files."""
        add_recent_file(path)
        self.listed.emit()

    def _tab_of(self, path: Path) -> DocumentTab | None:
        wanted = os.path.realpath(path)
        for tab in self._tabs.document_tabs():
            if tab.document.path and os.path.realpath(tab.document.path) == wanted:
                return tab
        return None

    def _ask_about_replacing(self, path: Path) -> _Answer | None:
        question = tr(
            "“{file}” has been changed by someone else since you opened it.", file=path.name
        )
        detail = tr("Replacing it loses their changes.")
        answers = {_Answer.SAVE_AS: tr("Save as…"), _Answer.REPLACE: tr("Replace")}
        return dialogs.choose(self._parent, question, detail, answers)

    def _show_comparison(self, opened: comparing.OpenedExperiment) -> None:
        comparing.show(self._tabs, opened, self.remember)

    def _read(
        self,
        path: Path,
        work: Callable[[], Value],
        done: Callable[[Value], None],
        owner: QObject | None = None,
    ) -> None:
        """Do `work` in the background. Its result is dropped if `owner` is deleted first."""
        task = Task(owner or self)

        def finish(then: Callable[[Any], None], outcome: object) -> None:
            self.told.emit("")
            then(outcome)
            task.deleteLater()

        self.told.emit(tr("Opening {file}…", file=path.name))
        refuse = partial(dialogs.tell_error, self._parent, tr("open"))
        task.start(work, partial(finish, done), partial(finish, refuse))

    def _take(
        self,
        kinds: Sequence[AnyKind],
        into: Document | None,
        take: Callable[[AnyProject], None],
        loaded: AnyProject | _Proposal,
    ) -> None:
        """Sheets go through the preview first."""
        if not isinstance(loaded, _Proposal):
            take(loaded)
            return
        base = into.project if into else loaded.kind.new()
        others = kinds or _first_kinds()
        dialog = ImportDialog(
            self._parent, base, loaded.sheets, loaded.file.path, others, into is not None
        )
        if dialog.run() and dialog.project:
            project = loaded.file.credited(dialog.project)
            take(project if into else kind_named(project.kind).likeliest(project))

    def _show(self, path: Path, sample: Sample | None, project: AnyProject) -> None:
        """Only a project file of the user's own is saved back to where it came from."""
        own = path.suffix.lower() == project_file.SUFFIX and not sample
        title = tr(sample.title) if sample else path.stem
        document = Document(project, title, path if own else None)
        if not sample:
            document.folder = path.parent
            self.remember(path)
        self._tabs.add_document_tab(DocumentTab(document))

    def _wrote(self, write: Callable[[], None]) -> bool:
        try:
            write()
        except InputError as error:
            dialogs.tell_error(self._parent, tr("save"), error)
            return False
        return True


def _last_folder() -> Path | None:
    return next((path.parent for path in recent_files()), None)
