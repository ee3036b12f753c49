"""Asking and telling, and choosing files."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QMessageBox,
    QPlainTextEdit,
    QWidget,
)

from planner.files.errors import InputError
from planner.ui.language import tr
from planner.ui.widgets.basics import Item, column, label

_Role = QMessageBox.ButtonRole


class Dialog(QDialog):
    """Content above a row of buttons: one that accepts, and Cancel unless it only tells."""

    def __init__(self, parent: QWidget, title: str, accept: str, cancel: bool = True) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.buttons = QDialogButtonBox()
        self.accept_button = self.buttons.addButton(accept, QDialogButtonBox.ButtonRole.AcceptRole)
        self.accept_button.setProperty("primary", True)
        self.accept_button.setDefault(True)
        if cancel:
            self.buttons.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def fill(self, *items: Item) -> None:
        self.setLayout(column(*items, self.buttons, margin=14, spacing=10))

    def run(self) -> bool:
        """Whether it was accepted. Read what you need from it at once: it is then deleted."""
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted


def tell(parent: QWidget, headline: str, lines: Sequence[str]) -> None:
    dialog = Dialog(parent, "Planner", tr("Close"), cancel=False)
    text = "\n\n".join(lines)
    body: QWidget = label(text, wrap=True)
    if len(text) > 500:
        body = QPlainTextEdit(text, readOnly=True)
        dialog.resize(680, 420)
    dialog.setMinimumWidth(480)
    dialog.fill(label(headline, wrap=True, scale=1.1), body)
    dialog.run()


def tell_error(parent: QWidget, doing: str, error: InputError) -> None:
    """`doing` is like "open"."""
    what = f"“{error.file.name}”" if error.file else tr("this")
    tell(
        parent,
        tr("Planner could not {doing} {what}.", doing=doing, what=what),
        [str(fault) for fault in error.faults],
    )


def ask(parent: QWidget, question: str, detail: str, answers: Sequence[str]) -> str | None:
    """The answer chosen, or None for Cancel. The first answer is the default."""
    box = QMessageBox(
        QMessageBox.Icon.NoIcon, "Planner", f"{question}\n\n{detail}".strip(), parent=parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    roles = [_Role.AcceptRole, *[_Role.DestructiveRole] * len(answers)]
    buttons = [box.addButton(answer, role) for answer, role in zip(answers, roles, strict=False)]
    box.setEscapeButton(box.addButton(tr("Cancel"), _Role.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next(
        (a for a, b in zip(answers, buttons, strict=True) if b is box.clickedButton()), None
    )


def files_to_open(
    parent: QWidget, title: str, suffixes: Sequence[str], folder: Path | None
) -> list[Path]:
    patterns = " ".join(f"*{suffix}" for suffix in suffixes)
    names, _ = QFileDialog.getOpenFileNames(
        parent,
        title,
        str(folder or _documents()),
        tr("Supported files ({patterns});;All files (*)", patterns=patterns),
    )
    return [Path(name) for name in names]


def file_to_write(
    parent: QWidget, title: str, stem: str, suffix: str, folder: Path | None
) -> Path | None:
    suggestion = (folder or _documents()) / (re.sub(r'[\\/:*?"<>|]', "-", stem) + suffix)
    name, _ = QFileDialog.getSaveFileName(
        parent,
        title,
        str(suggestion),
        tr("{format} files (*{suffix})", format=suffix[1:].upper(), suffix=suffix),
    )
    if not name or name.lower().endswith(suffix):
        return Path(name) if name else None
    # The dialog asked about replacing the name as typed, which is not the one to be written.
    path = Path(name + suffix)
    return (
        None
        if path.exists()
        and not ask(parent, tr("Replace “{file}”?", file=path.name), "", [tr("Replace")])
        else path
    )


def _documents() -> Path:
    folder = Path(
        QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    )
    return folder if folder.is_dir() else Path.home()
