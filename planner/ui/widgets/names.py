"""Choosing among known names: by typing with completion, or by ticking a list."""

from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QCompleter,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QSizePolicy,
    QWidget,
    QWidgetAction,
)

from planner.files.cells import quote
from planner.files.words import fold, listing
from planner.ui.theme import icon
from planner.ui.widgets.basics import column, filter_box, holder, literal

_DONE_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_NAME = Qt.ItemDataRole.UserRole


class _Completer(QCompleter):
    """In a list of names, it completes the one after the last semicolon."""

    def __init__(self, names: Iterable[str], several: bool, parent: QWidget) -> None:
        super().__init__(list(names), parent)
        self._several = several
        self._earlier = ""
        self.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setFilterMode(Qt.MatchFlag.MatchContains)

    def splitPath(self, path: str) -> list[str]:
        earlier, _, last = path.rpartition(";") if self._several else ("", "", path)
        self._earlier = f"{earlier}; " if earlier else ""
        return [last.strip()]

    def pathFromIndex(self, index: QModelIndex | QPersistentModelIndex) -> str:
        name = str(index.data())
        return self._earlier + quote(name, ';|"') if self._several else name


class NameEdit(QLineEdit):
    """A cell's editor that completes known names. With `several`, semicolons part them."""

    def __init__(self, parent: QWidget, names: Iterable[str], several: bool) -> None:
        super().__init__(parent)
        self._several = several
        self._completer = _Completer(names, several, self)
        self.setCompleter(self._completer)
        arrow = self.addAction(icon("menu-down"), QLineEdit.ActionPosition.TrailingPosition)
        arrow.triggered.connect(self.drop_down)

    def drop_down(self) -> None:
        """Offer every name: in place of the text, or in a list, after it."""
        adding = self._several and self.text().strip() and not self.hasSelectedText()
        self._completer.setCompletionPrefix(self.text().rstrip("; ") + ";" if adding else "")
        self._completer.complete()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            popup = self._completer.popup()
            if popup and popup.isVisible() and event.key() in _DONE_KEYS:
                # The open list would swallow the key, which should also finish the cell.
                popup.hide()
                QApplication.postEvent(
                    self, QKeyEvent(event.type(), event.key(), event.modifiers())
                )
                return True
            if popup and not popup.isVisible() and event.key() == Qt.Key.Key_Down:
                self.drop_down()
                return True
        return super().event(event)


class NamePicker(QPushButton):
    """A button that says what is chosen, and opens a list to tick. The order is kept."""

    changed = Signal()

    def __init__(self, title: str, labels: Mapping[str, str], chosen: Sequence[str]) -> None:
        super().__init__(autoDefault=False)
        self.chosen = tuple(chosen)
        self._labels = labels
        self._blank = ""
        self.setAccessibleName(title)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setStyleSheet("text-align: left")
        self.names = QListWidget()
        self._filter = filter_box(title)
        self.names.setUniformItemSizes(True)
        self.names.setMinimumSize(320, 240)
        self.names.itemChanged.connect(self._tick)
        self.names.itemPressed.connect(self._note_press)
        self.names.itemClicked.connect(self._tick_by_name)
        self._pressed_name = False
        self._filter.textChanged.connect(self._narrow)
        menu = QMenu(self)
        content = QWidgetAction(menu)
        content.setDefaultWidget(holder(column(self._filter, self.names, margin=6)))
        menu.addAction(content)
        menu.aboutToShow.connect(self._fill)
        self.setMenu(menu)

    def set_blank(self, text: str) -> None:
        """What it says when nothing is chosen."""
        self._blank = text
        self.setText(
            literal(listing((self._labels.get(name, name) for name in self.chosen), most=3)) or text
        )

    def choose(self, names: Sequence[str]) -> None:
        self.chosen = tuple(dict.fromkeys(names))
        self.names.clear()
        self.set_blank(self._blank)

    def _fill(self) -> None:
        if not self.names.count():
            for name, text in self._labels.items():
                item = QListWidgetItem(text)
                item.setData(_NAME, name)
                item.setCheckState(
                    Qt.CheckState.Checked if name in self.chosen else Qt.CheckState.Unchecked
                )
                self.names.addItem(item)
        self._filter.setFocus()

    def _narrow(self, text: str) -> None:
        for item in map(self.names.item, range(self.names.count())):
            item.setHidden(fold(text) not in fold(item.text()))

    def _note_press(self, item: QListWidgetItem) -> None:
        """Qt tells of a press beside the box, but not of one on it."""
        self._pressed_name = True

    def _tick_by_name(self, item: QListWidgetItem) -> None:
        """A click beside the box ticks it too."""
        if self._pressed_name:
            ticked = item.checkState() == Qt.CheckState.Checked
            item.setCheckState(Qt.CheckState.Unchecked if ticked else Qt.CheckState.Checked)

    def _tick(self, item: QListWidgetItem) -> None:
        self._pressed_name = False
        others = tuple(name for name in self.chosen if name != item.data(_NAME))
        self.chosen = (
            (*others, item.data(_NAME)) if item.checkState() == Qt.CheckState.Checked else others
        )
        self.set_blank(self._blank)
        self.changed.emit()
