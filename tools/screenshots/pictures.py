"""Photographing the window with its dialogs, and saving that as a small palette PNG."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QApplication, QWidget

PALETTE_SIZE = 128
"""More colours give smoother text, and larger files."""
SHADE = QColor(0, 0, 0, 70)
OUTLINE = QColor(90, 90, 90)


def photograph(window: QWidget) -> QImage:
    """The window, with any open dialog in its middle. A virtual screen gives dialogs no frame."""
    image = window.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    if dialog := QApplication.activeModalWidget():
        box = QRect(dialog.rect())
        box.moveCenter(window.rect().center())
        with QPainter(image) as painter:
            painter.fillRect(window.rect(), SHADE)
            painter.fillRect(box.adjusted(-1, -1, 1, 1), OUTLINE)
            painter.drawPixmap(box, dialog.grab())
    return image


def save_with_palette(image: QImage, path: Path) -> None:
    pixels = np.frombuffer(image.constBits(), np.uint32)
    colours, colour_of_pixel, counts = np.unique(pixels, return_inverse=True, return_counts=True)
    palette, nearest = _choose_palette(colours, counts)
    indices = nearest[colour_of_pixel].tobytes()
    indexed = QImage(
        indices, image.width(), image.height(), image.width(), QImage.Format.Format_Indexed8
    )
    indexed.setColorTable(palette)
    path.parent.mkdir(exist_ok=True)
    if not indexed.save(str(path), quality=0):  # For a PNG, that is the best compression.
        raise OSError(f"{path} cannot be written")


def _choose_palette(colours: np.ndarray, counts: np.ndarray) -> tuple[list[int], np.ndarray]:
    """The palette, and for each colour the index of its nearest entry.

    Each entry is the colour whose pixels have the most error so far, so flat areas stay exact.
    """
    channels = colours.view(np.uint8).reshape(-1, 4).astype(float)
    errors = np.full(len(colours), 4 * 255.0**2)
    nearest = np.zeros(len(colours), np.uint8)
    palette = []
    for index in range(min(PALETTE_SIZE, len(colours))):
        chosen = np.argmax(counts * errors)
        palette.append(int(colours[chosen]))
        distances = ((channels - channels[chosen]) ** 2).sum(axis=1)
        nearest[distances < errors] = index
        errors = np.minimum(errors, distances)
    return palette, nearest
