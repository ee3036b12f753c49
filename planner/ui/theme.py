"""The light and the dark theme, and icons that follow them."""

import enum
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from planner.problems.common.findings import Fit
from planner.ui.home import preferences
from planner.ui.icons import GlyphIcon


class Theme(enum.Enum):
    """The user's choice. Its value is what the preferences keep."""

    SYSTEM = "System"
    LIGHT = "Light"
    DARK = "Dark"


class FitLook(NamedTuple):
    """The names of a colour of the theme and of an icon, which always show together."""

    tone: str
    symbol: str


FIT_LOOKS = {
    Fit.LEGAL: FitLook("good", "check-circle"),
    Fit.WORSE: FitLook("warning", "alert"),
    Fit.FORBIDDEN: FitLook("bad", "close-circle"),
}

# Light and dark values. Good, warning and bad are blue-green, amber and vermilion, after Okabe and
# Ito (2008), and always come with a symbol or words.
_COLOURS = {
    "window": ("#F3F5F8", "#1E2229"),
    "base": ("#FFFFFF", "#272C35"),
    "stripe": ("#F7F9FB", "#2C323C"),
    "head": ("#E9EDF3", "#323945"),
    "line": ("#D3D9E2", "#434B59"),
    "text": ("#1C2430", "#E6EAF0"),
    "faint": ("#5B6675", "#A3ADBB"),
    "accent": ("#1F5FBF", "#7FB2FF"),
    "on-accent": ("#FFFFFF", "#10203A"),
    "selection": ("#D5E4FA", "#35507A"),
    "good": ("#00704F", "#4FD1A5"),
    "warning": ("#8A5A00", "#F0BE55"),
    "bad": ("#B23A0A", "#FF9468"),
    "bad-fill": ("#FDE7DC", "#55332A"),
}
_STYLE = """
QPushButton {
    background: @base; border: 1px solid @line; border-radius: 5px; padding: 4px 12px; }
QPushButton:hover { background: @head; }
QPushButton:focus { border-color: @accent; }
QPushButton:checked { background: @selection; border-color: @accent; }
QPushButton[primary="true"] {
    background: @accent; color: @on-accent; border-color: @accent; font-weight: bold; }
QPushButton[primary="true"]:focus { border-color: @text; }
QPushButton:disabled { background: @window; color: @faint; border-color: @line; }
QPushButton[link="true"] {
    background: transparent; border-color: transparent; color: @accent;
    padding: 3px; text-align: left; }
QPushButton[link="true"]:hover, QPushButton[link="true"]:focus { border-color: @accent; }
QLabel[tone="faint"] { color: @faint; } QLabel[tone="good"] { color: @good; }
QLabel[tone="warning"] { color: @warning; } QLabel[tone="bad"] { color: @bad; }
QFrame[card="true"] { background: @base; border: 1px solid @line; border-radius: 8px; }
QHeaderView::section { background: @head; border: 0; border-right: 1px solid @line;
    border-bottom: 1px solid @line; padding: 3px 6px; }
QTableView, QListView { border: 1px solid @line; gridline-color: @line; }
QListWidget#rail { background: transparent; border: 0; outline: 0; }
QListWidget#rail::item { padding: 5px 4px; border-radius: 5px; }
QListWidget#rail::item:selected { background: @selection; color: @text; }
QTabWidget::pane { border: 0; border-top: 1px solid @line; }
QTabBar::tab { background: transparent; color: @faint; padding: 5px 12px;
    border-bottom: 2px solid transparent; }
QTabBar::tab:selected { color: @text; border-bottom-color: @accent; }
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked,
QAbstractItemView::indicator:unchecked {
    width: 12px; height: 12px; background: @base; border: 1px solid @faint; }
QRadioButton::indicator:unchecked { border-radius: 7px; }
QToolButton::menu-indicator { image: none; }
QSplitter::handle { background: transparent; }
QToolTip { background: @base; color: @text; border: 1px solid @line; padding: 3px; }
"""
_ROLES = {
    "window": ("Window",),
    "base": ("Base", "Button", "ToolTipBase"),
    "stripe": ("AlternateBase",),
    "text": ("WindowText", "Text", "ButtonText", "ToolTipText", "HighlightedText"),
    "faint": ("PlaceholderText",),
    "selection": ("Highlight",),
    "accent": ("Link", "Accent"),
}
_live = {name: QColor(light) for name, (light, _) in _COLOURS.items()}


class _Notifier(QObject):
    changed = Signal()


notifier = _Notifier()


def colour(name: str) -> QColor:
    """The same object for good, which a change of theme alters in place. Copy it to change it."""
    return _live[name]


def faded(name: str, alpha: int) -> QColor:
    """A copy of one of the theme's colours, with an opacity from 0 to 255."""
    shade = QColor(_live[name])
    shade.setAlpha(alpha)
    return shade


@cache
def icon(name: str, tone: str = "text") -> QIcon:
    """A Material Design icon, by its name."""
    return QIcon(GlyphIcon(name, colour(tone), colour("line")))


def chosen_theme() -> Theme:
    try:
        return Theme(preferences().value("theme", Theme.SYSTEM.value))
    except ValueError:  # The file was edited by hand.
        return Theme.LIGHT


def choose_theme(theme: Theme) -> None:
    """Apply it now, and at later starts."""
    preferences().setValue("theme", theme.value)
    apply_chosen_theme()


def apply_chosen_theme() -> None:
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        raise RuntimeError("A theme needs a QApplication.")
    theme = chosen_theme()
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    is_dark = system_is_dark if theme is Theme.SYSTEM else theme is Theme.DARK
    style = _STYLE
    # In reverse order, so that @bad-fill is replaced before @bad.
    for name, (light, dark) in sorted(_COLOURS.items(), reverse=True):
        value = dark if is_dark else light
        _live[name].setRgb(QColor(value).rgb())
        style = style.replace(f"@{name}", value)
    application.setPalette(_palette())
    application.setStyleSheet(style)
    notifier.changed.emit()


def _palette() -> QPalette:
    palette = QPalette(colour("base"), colour("window"))
    for name, roles in _ROLES.items():
        for role in (QPalette.ColorRole[role] for role in roles):
            palette.setColor(role, colour(name))
            if name == "text":
                palette.setColor(QPalette.ColorGroup.Disabled, role, faded("faint", 150))
    return palette
