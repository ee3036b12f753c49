"""Exporting and printing a document."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QGroupBox, QRadioButton, QWidget

from planner.files.errors import InputError
from planner.operations import exporting
from planner.problems.kind import AnyKind, Writer
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import STRETCH, column, literal, row
from planner.ui.widgets.printing import preview
from planner.ui.workspaces.base import ReportPart


class PartsBox(QGroupBox):
    """Which pages: any of the kind's sets, or only the one in view."""

    changed = Signal()

    def __init__(self, kind: AnyKind, current: ReportPart | None) -> None:
        super().__init__(tr("Pages"))
        self.boxes = {key: QCheckBox(title) for key, title in kind.report_parts.items()}
        self._current = current
        only = tr("Only {current:.40}", current=current.title) if current else ""
        self.only = QCheckBox(literal(only))
        for key, box in self.boxes.items():
            box.setChecked(key not in kind.parts_on_request)
            box.toggled.connect(self.changed)
            self.only.toggled.connect(box.setDisabled)
        self.only.toggled.connect(self.changed)
        self.setLayout(column(*self.boxes.values(), self.only, STRETCH, margin=10))
        self.only.setVisible(current is not None)

    def parts(self) -> list[str]:
        if self._current and self.only.isChecked():
            return [self._current.key]
        return [key for key, box in self.boxes.items() if box.isChecked()]


class ExportDialog(dialogs.Dialog):
    """Asks for a format and its pages. The last format is the data tables, which have no writer."""

    def __init__(self, parent: QWidget, document: Document, current: ReportPart | None) -> None:
        super().__init__(parent, tr("Export"), tr("Export…"))
        self._writers = exporting.writers(document.kind)
        self._group = QButtonGroup(self)
        formats = QGroupBox(tr("Format"))
        for index, writer in enumerate(self._writers):
            choice = QRadioButton(f"{tr(writer.title)} ({writer.suffix})")
            choice.setEnabled(not writer.needs_plan or bool(document.latest.plan))
            self._group.addButton(choice, index)
        tables = QRadioButton(tr("Data tables, to edit and import (.xlsx)"))
        self._group.addButton(tables, len(self._writers))
        next(each for each in self._group.buttons() if each.isEnabled()).setChecked(True)
        formats.setLayout(column(*self._group.buttons(), STRETCH, margin=10))
        self.pages = PartsBox(document.kind, current)
        self.fill(row(formats, self.pages, spacing=12))
        self._group.idToggled.connect(self._enable)
        self.pages.changed.connect(self._enable)
        self._enable()

    def request(self) -> tuple[str, list[str]]:
        """The suffix and the parts."""
        writer = self._writer()
        if writer is None:
            return ".xlsx", [exporting.TABLES]
        return writer.suffix, self.pages.parts() if writer.has_parts else []

    def _writer(self) -> Writer | None:
        return [*self._writers, None][self._group.checkedId()]

    def _enable(self) -> None:
        writer = self._writer()
        paged = bool(writer and writer.has_parts)
        self.pages.setEnabled(paged)
        self.accept_button.setEnabled(not paged or bool(self.pages.parts()))


class Output(QObject):
    """Takes a document's latest plan through the dialogs to a file or a printer."""

    told = Signal(str)

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._parent = parent
        self._document = document

    def export(self, current: ReportPart | None) -> None:
        document = self._document
        dialog = ExportDialog(self._parent, document, current)
        if not dialog.run():
            return
        suffix, parts = dialog.request()
        stem = document.title
        if current and parts == [current.key]:
            stem += f" - {current.title}"
        if document.path is None and suffix != ".pdf":
            # The suggestion must not be the very file that the document was imported from.
            stem += " (export)"
        if path := dialogs.file_to_write(self._parent, tr("Export"), stem, suffix, document.folder):
            self.told.emit(tr("Writing {file}…", file=path.name))
            work = partial(exporting.export, document.latest, path, parts)
            Task(self).start(work, partial(self._exported, path), self._refused)

    def print(self, current: ReportPart | None) -> None:
        project = self._document.latest
        if self._document.kind.pages_need_plan and not project.plan:
            dialogs.tell(
                self._parent, tr("There is nothing to print yet."), [tr("Press Solve first.")]
            )
            return
        dialog = dialogs.Dialog(self._parent, tr("Print"), tr("Preview…"))
        pages = PartsBox(self._document.kind, current)
        pages.changed.connect(lambda: dialog.accept_button.setEnabled(bool(pages.parts())))
        dialog.fill(pages)
        if not dialog.run():
            return
        try:
            self._document.kind.require_good_data(project)
            report = exporting.pages(self._document.kind, project, pages.parts())
        except InputError as error:
            dialogs.tell_error(self._parent, tr("print"), error)
            return
        preview(self._parent, report)

    def _exported(self, path: Path, notes: Sequence[str]) -> None:
        self._document.folder = path.parent
        self.told.emit(tr("Wrote {path}", path=path))
        if notes:
            dialogs.tell(
                self._parent, tr("“{file}” is written. Please note:", file=path.name), notes
            )

    def _refused(self, error: InputError) -> None:
        self.told.emit("")
        dialogs.tell_error(self._parent, tr("export"), error)
