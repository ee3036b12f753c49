"""Pixmaps on which something slow to draw is kept."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPixmap


def blank_pixmap(size: QSize, ratio: float = 1) -> QPixmap:
    """A transparent one, that stays sharp on a screen with `ratio` device pixels to a pixel."""
    pixmap = QPixmap(size * ratio)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    return pixmap
