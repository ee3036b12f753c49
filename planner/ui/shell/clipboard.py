"""The Edit menu's Cut, Copy and Paste.

Each goes to the widget with the focus, or else to the nearest one around it that can do it.
"""

from collections.abc import Iterator
from typing import Protocol, runtime_checkable

from PySide6.QtWidgets import QApplication, QWidget


@runtime_checkable
class _Copies(Protocol):
    def copy(self) -> None: ...


@runtime_checkable
class _Edits(Protocol):
    def cut(self) -> None: ...

    def paste(self) -> None: ...


def cut() -> None:
    if editor := _nearest_editor():
        editor.cut()


def copy() -> None:
    if source := next((each for each in _outwards_from_focus() if isinstance(each, _Copies)), None):
        source.copy()


def paste() -> None:
    if editor := _nearest_editor():
        editor.paste()


def _nearest_editor() -> _Edits | None:
    return next((each for each in _outwards_from_focus() if isinstance(each, _Edits)), None)


def _outwards_from_focus() -> Iterator[QWidget]:
    widget = QApplication.focusWidget()
    while widget is not None:
        yield widget
        widget = widget.parentWidget()
