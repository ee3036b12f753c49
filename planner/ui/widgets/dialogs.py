"""Asking and telling, and choosing files."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeVar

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

Answer = TypeVar("Answer")

_Role = QMessageBox.ButtonRole
_MAX_LABEL_LENGTH = 500
"""Longer text goes in a box that scrolls."""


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
    if len(text) > _MAX_LABEL_LENGTH:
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


def ask(parent: QWidget, question: str, detail: str, answers: Sequence[str]) -> bool:
    """Whether the user went ahead, and did not cancel. To tell answers apart, use `choose`."""
    return choose(parent, question, detail, dict(enumerate(answers))) is not None


def choose(
    parent: QWidget, question: str, detail: str, answers: Mapping[Answer, str]
) -> Answer | None:
    """`answers` gives each one's words, and the first is the default. None stands for Cancel."""
    text = f"{question}\n\n{detail}".strip()
    box = QMessageBox(QMessageBox.Icon.NoIcon, "Planner", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = {
        answer: box.addButton(words, _Role.AcceptRole if index == 0 else _Role.DestructiveRole)
        for index, (answer, words) in enumerate(answers.items())
    }
    box.setEscapeButton(box.addButton(tr("Cancel"), _Role.RejectRole))
    box.setDefaultButton(next(iter(buttons.values())))
    box.exec()
    box.deleteLater()
    return next((answer for answer, each in buttons.items() if each is box.clickedButton()), None)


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


def file_to_open(
    parent: QWidget, title: str, suffixes: Sequence[str], folder: Path | None
) -> Path | None:
    """The first of the files chosen."""
    return next(iter(files_to_open(parent, title, suffixes, folder)), None)


def file_to_write(
    parent: QWidget, title: str, stem: str, suffix: str, folder: Path | None
) -> Path | None:
    """A path that ends in `suffix` and may be written over, or None if the user cancels."""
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
    question = tr("Replace “{file}”?", file=path.name)
    if path.exists() and not ask(parent, question, "", [tr("Replace")]):
        return None
    return path


def _documents() -> Path:
    folder = Path(
        QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    )
    return folder if folder.is_dir() else Path.home()
