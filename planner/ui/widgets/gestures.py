"""How every picture answers the mouse and the keys: arrows, drags, zooming and scrolling."""

from typing import NamedTuple, TypeVar

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QInputEvent, QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QScrollBar

Number = TypeVar("Number", int, float)


class Direction(NamedTuple):
    """A step on the screen, of -1, 0 or 1 each way."""

    right: int
    down: int


ARROWS = {
    Qt.Key.Key_Left: Direction(-1, 0),
    Qt.Key.Key_Right: Direction(1, 0),
    Qt.Key.Key_Up: Direction(0, -1),
    Qt.Key.Key_Down: Direction(0, 1),
}
_ZOOM_KEYS = {"+": 1, "=": 1, "-": -1}
_WHEEL_NOTCH = 120
"""In Qt's eighths of a degree."""


def clamp(value: Number, low: Number, high: Number) -> Number:
    """Where the limits cross, `high` wins."""
    return min(max(value, low), high)


def is_drag(start: QPointF, point: QPointF) -> bool:
    """Whether the mouse has gone far enough from where it was pressed not to be a click."""
    return (point - start).manhattanLength() >= QApplication.startDragDistance()


def overrules(event: QInputEvent) -> bool:
    """Whether Shift is held, which makes a forbidden drop go ahead."""
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)


def key_zoom_steps(event: QKeyEvent) -> int:
    """1 to zoom in, -1 to zoom out, and 0 for any other key."""
    return _ZOOM_KEYS.get(event.text(), 0)


def wheel_zoom_steps(event: QWheelEvent) -> float:
    return event.angleDelta().y() / _WHEEL_NOTCH


def fit_scroll_bar(bar: QScrollBar, hidden: float, page: int, step: int) -> None:
    """`hidden` is the length that does not fit in the view."""
    bar.setRange(0, max(0, round(hidden)))
    bar.setPageStep(page)
    bar.setSingleStep(step)


def scroll_between(bar: QScrollBar, low: float, high: float) -> None:
    """Scroll no further than it takes to lie between the two."""
    bar.setValue(round(clamp(float(bar.value()), low, high)))
