"""Labels, buttons, actions and layouts, made the same way everywhere."""

import html
from collections.abc import Callable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from planner.render.text import CENTRED, WRAPPED
from planner.ui.language import tr
from planner.ui.theme import colour, icon

STRETCH = None
MAX_TEXT_LENGTH = 1 << 30
"""For a line edit, which would otherwise cut a long list short without a word."""
Keys = str | QKeySequence.StandardKey


def label(text: str = "", tone: str = "", wrap: bool = False, scale: float = 0) -> QLabel:
    """Plain text, so that nothing a user typed becomes markup. A scale makes it a heading."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setProperty("tone", tone)
    if scale:
        font = widget.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(True)
        widget.setFont(font)
    return widget


def yielding(widget: QLabel) -> QLabel:
    """Let a label take the width there is, so that long text never widens the window."""
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return widget


def say(widget: QLabel, text: str, tone: str = "") -> None:
    """Change a label's text and tone. Styling is slow, so it is redone only for a new tone."""
    widget.setText(text)
    if widget.property("tone") != tone:
        widget.setProperty("tone", tone)
        widget.style().polish(widget)


def tip(text: str) -> str:
    """Plain text as a tool tip, which Qt would otherwise read as HTML."""
    return "<p>" + html.escape(text).replace("\n", "<br>") + "</p>" if text else ""


def literal(text: str) -> str:
    """A name for a menu, tab or button, where & would mark a shortcut."""
    return text.replace("&", "&&")


def button(
    text: str, clicked: Callable[[], object], symbol: str = "", look: str = ""
) -> QPushButton:
    """`look` is "primary" or "link"."""
    widget = QPushButton(text, autoDefault=False)
    if symbol:
        widget.setIcon(icon(symbol, {"primary": "on-accent", "link": "accent"}.get(look, "text")))
    if look:
        widget.setProperty(look, True)
    if look == "link":
        widget.setCursor(Qt.CursorShape.PointingHandCursor)
    widget.clicked.connect(lambda: clicked())
    return widget


def action(
    owner: QWidget, text: str, triggered: Callable[[], object], keys: Keys = "", symbol: str = ""
) -> QAction:
    """An action whose shortcut works while the focus is in `owner`."""
    made = QAction(text, owner)
    made.setShortcuts(
        [QKeySequence(keys)] if isinstance(keys, str) else QKeySequence.keyBindings(keys)
    )
    made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    if symbol:
        made.setIcon(icon(symbol))
    if shown := made.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
        made.setToolTip(f"{made.toolTip()} ({shown})")
    made.triggered.connect(lambda: triggered())
    owner.addAction(made)
    return made


def tool(for_action: QAction, text: bool = False) -> QToolButton:
    widget = QToolButton(autoRaise=True)
    widget.setDefaultAction(for_action)
    if text:
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return widget


def menu_tool(text: str, symbol: str, menu: QMenu) -> QToolButton:
    """A button that opens a menu. With no text it is the usual More."""
    widget = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    widget.setText(text or tr("More"))
    widget.setToolTip(text or tr("More"))
    widget.setIcon(icon(symbol))
    widget.setMenu(menu)
    if text:
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return widget


def choose_data(box: QComboBox, data: object) -> None:
    """Choose the item that stands for `data`, whatever its words, or else the first."""
    box.setCurrentIndex(max(0, box.findData(data)))


def draw_hint(painter: QPainter, box: QRect, text: str, margin: int = 20) -> None:
    """What an empty view says in its middle."""
    painter.setPen(colour("faint"))
    painter.drawText(box.adjusted(margin, 0, -margin, 0), CENTRED | WRAPPED, text)


def filter_box(what: str) -> QLineEdit:
    box = QLineEdit(placeholderText=tr("Filter"), clearButtonEnabled=True)
    box.setAccessibleName(tr("Filter {what}", what=what))
    box.addAction(icon("magnify", "faint"), QLineEdit.ActionPosition.LeadingPosition)
    return box


Item = QWidget | QLayout | tuple[QWidget, int] | None


def row(*items: Item, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    """Side by side. An item can be a widget with its share of spare room, or STRETCH."""
    return _filled(QHBoxLayout(), items, margin, spacing)


def column(*items: Item, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    """As `row`, one under another."""
    return _filled(QVBoxLayout(), items, margin, spacing)


def holder(layout: QLayout) -> QWidget:
    """A layout as a widget."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def _filled(layout: QBoxLayout, items: tuple[Item, ...], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, tuple):
            layout.addWidget(*item)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout
