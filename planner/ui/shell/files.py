"""Making, opening, importing, saving and closing documents."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog

from planner.files import archives, project_file
from planner.files.errors import InputError
from planner.files.project import AnyProject
from planner.files.sheet import Sheet
from planner.operations import exporting, importing, opening
from planner.problems.kind import Kind, Sample
from planner.problems.registry import FAMILIES, kind_named
from planner.ui import recovery
from planner.ui.document import Document
from planner.ui.home import add_recent_file, recent_files
from planner.ui.language import tr
from planner.ui.shell import comparing
from planner.ui.shell.document_tab import DocumentTab
from planner.ui.shell.import_dialog import ImportDialog
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs

if TYPE_CHECKING:
    from planner.ui.shell.main_window import MainWindow

Value = TypeVar("Value")


@dataclass(frozen=True)
class _Proposal:
    """A file's sheets, and the kind that they seem to be for."""

    file: archives.Unpacked
    kind: Kind[Any, Any]
    sheets: Sequence[Sheet]


def _first_kinds() -> list[Kind[Any, Any]]:
    return [kinds[0] for kinds in FAMILIES.values()]


def _load(
    path: Path, kinds: Sequence[Kind[Any, Any]], only_sheets: bool = False
) -> AnyProject | _Proposal:
    """With no kinds, it can be of any."""
    file = archives.Unpacked(path)
    with file.reading() as plain:
        if only_sheets or (opening.is_spreadsheet(plain) and plain.exists()):
            return _Proposal(file, *importing.propose(plain, kinds or _first_kinds()))
        return file.credited(opening.read_file(plain, kinds))


class Files(QObject):
    listed = Signal()
    """The recent files or the work to recover have changed."""

    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window

    def new(self, kind: Kind[Any, Any]) -> None:
        self._window.add_tab(DocumentTab(Document(kind.new(), tr("Untitled"))))

    def adopt(self, project: AnyProject, title: str) -> None:
        document = Document(project, title)
        document.history.resetClean()
        self._window.add_tab(DocumentTab(document))

    def new_comparison(self) -> None:
        comparing.new(self._window)

    def choose_and_open(self) -> None:
        for path in dialogs.files_to_open(
            self._window,
            tr("Open"),
            [*opening.readable_suffixes(), comparing.SUFFIX],
            _last_folder(),
        ):
            self.open(path)

    def choose_and_import(self, kind: Kind[Any, Any]) -> None:
        suffixes = opening.readable_suffixes([kind])[1:]
        for path in dialogs.files_to_open(self._window, tr("Import"), suffixes, _last_folder()):
            self.open(path, [kind])

    def choose_and_open_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(
            self._window, tr("Open a folder of CSV tables")
        ):
            self.open(Path(name))

    def open(
        self, path: Path, kinds: Sequence[Kind[Any, Any]] = (), sample: Sample | None = None
    ) -> None:
        for tab in self._window.document_tabs():
            if tab.document.path and os.path.realpath(tab.document.path) == os.path.realpath(path):
                self._window.tabs.setCurrentWidget(tab)
                return
        show = partial(self._show, path, sample)
        if comparing.is_experiment(path):
            self._read(path, partial(comparing.read, path), partial(comparing.show, self._window))
            return
        self._read(path, partial(_load, path, kinds), partial(self._take, kinds, None, show))

    def open_sample(self, sample: Sample) -> None:
        self.open(sample.path, sample=sample)

    def import_into(self, tab: DocumentTab) -> None:
        document = tab.document

        def take(project: AnyProject) -> None:
            document.notes = project.notes
            document.edit(tr("Import"), lambda _: project, carrying=False)

        suffixes = [*importing.SUFFIXES, *archives.SUFFIXES]
        for path in dialogs.files_to_open(self._window, tr("Import"), suffixes, document.folder)[
            :1
        ]:
            tab.solver.interrupt()
            work = partial(_load, path, [document.kind], only_sheets=True)
            self._read(path, work, partial(self._take, [document.kind], document, take), tab)

    def write_template(self, kind: Kind[Any, Any]) -> None:
        path = dialogs.file_to_write(
            self._window,
            tr("Blank template"),
            tr("{family} template", family=tr(kind.family.title)),
            ".xlsx",
            _last_folder(),
        )
        if path and self._wrote(partial(exporting.write_template, kind, path)):
            self._window.tell(tr("Wrote {path}. Fill it in, and open it with Import.", path=path))

    def save(self, tab: DocumentTab, choose: bool = False) -> bool:
        tab.bar.button.setFocus()  # A cell that is being typed in is entered first.
        document = tab.document
        path = tab.document.path
        if path and not choose and document.changed_outside:
            question = tr(
                "“{file}” has been changed by someone else since you opened it.", file=path.name
            )
            detail = tr("Replacing it loses their changes.")
            answer = dialogs.ask(self._window, question, detail, [tr("Save as…"), tr("Replace")])
            if answer is None:
                return False
            choose = answer != tr("Replace")
        if choose or path is None:
            folder = document.folder or _last_folder()
            path = dialogs.file_to_write(
                self._window, tr("Save"), document.title, project_file.SUFFIX, folder
            )
        if path is None or not self._wrote(partial(document.save, path)):
            return False
        self.remember(path)
        self._window.tell(tr("Saved {path}", path=path))
        return True

    def may_close(self, tab: DocumentTab) -> bool:
        """Stops any solve, and asks about unsaved work."""
        tab.bar.button.setFocus()
        tab.solver.interrupt()
        if not tab.document.modified:
            return True
        self._window.tabs.setCurrentWidget(tab)
        question = tr("Save the changes to “{document}”?", document=tab.document.title)
        answer = dialogs.ask(self._window, question, "", [tr("Save"), tr("Don't save")])
        return self.save(tab) if answer == tr("Save") else answer is not None

    def recover(self, orphan: recovery.Orphan) -> None:
        def show(project: AnyProject) -> None:
            document = Document(project, orphan.title, orphan.path)
            document.history.resetClean()
            document.fingerprint = orphan.fingerprint
            self._window.add_tab(DocumentTab(document, orphan.copy))
            self.listed.emit()

        self._read(orphan.copy, partial(opening.open_project, orphan.copy), show)

    def discard(self, orphan: recovery.Orphan) -> None:
        if dialogs.ask(
            self._window,
            tr("Discard the unsaved work on “{orphan}”?", orphan=orphan.title),
            "",
            [tr("Discard")],
        ):
            recovery.remove(orphan.copy)
            self.listed.emit()

    def _read(
        self,
        path: Path,
        work: Callable[[], Value],
        done: Callable[[Value], None],
        owner: QObject | None = None,
    ) -> None:
        task = Task(owner or self)

        def finish(then: Callable[[Any], None], outcome: object) -> None:
            self._window.tell("")
            then(outcome)
            task.deleteLater()

        self._window.tell(tr("Opening {file}…", file=path.name))
        task.start(
            work,
            partial(finish, done),
            partial(finish, partial(dialogs.tell_error, self._window, tr("open"))),
        )

    def _take(
        self,
        kinds: Sequence[Kind[Any, Any]],
        into: Document | None,
        take: Callable[[AnyProject], None],
        loaded: "AnyProject | _Proposal",
    ) -> None:
        """Sheets go through the preview first."""
        if not isinstance(loaded, _Proposal):
            take(loaded)
            return
        base = into.project if into else loaded.kind.new()
        others = kinds or _first_kinds()
        dialog = ImportDialog(
            self._window, base, loaded.sheets, loaded.file.path, others, into is not None
        )
        if dialog.run() and dialog.project:
            project = loaded.file.credited(dialog.project)
            take(project if into else kind_named(project.kind).likeliest(project))

    def _show(self, path: Path, sample: Sample | None, project: AnyProject) -> None:
        """Only a project file of the user's own is saved back to where it came from."""
        own = path.suffix.lower() == project_file.SUFFIX and not sample
        document = Document(
            project, tr(sample.title) if sample else path.stem, path if own else None
        )
        if not sample:
            document.folder = path.parent
            self.remember(path)
        self._window.add_tab(DocumentTab(document))

    def _wrote(self, write: Callable[[], None]) -> bool:
        try:
            write()
        except InputError as error:
            dialogs.tell_error(self._window, tr("save"), error)
            return False
        return True

    def remember(self, path: Path) -> None:
        add_recent_file(path)
        self.listed.emit()


def _last_folder() -> Path | None:
    return next((path.parent for path in recent_files()), None)
