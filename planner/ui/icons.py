"""Material Design icons, drawn from the font that the qtawesome package carries.

Importing that package would load every Qt class and a dozen fonts, and delay the window by 0.7 s.
"""

import importlib.util
import json
from functools import cache, lru_cache
from pathlib import Path

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPixmap

from planner.render.pixmaps import blank_pixmap
from planner.render.text import CENTRED


@cache
def _font() -> tuple[str, dict[str, str]]:
    """The font's family, and each icon's code in hexadecimal."""
    package = importlib.util.find_spec("qtawesome")
    assert package and package.submodule_search_locations
    folder = Path(next(iter(package.submodule_search_locations))) / "fonts"
    loaded = QFontDatabase.addApplicationFont(str(next(folder.glob("materialdesignicons6*.ttf"))))
    codes = json.loads(next(folder.glob("materialdesignicons6*.json")).read_bytes())
    return QFontDatabase.applicationFontFamilies(loaded)[0], codes


@lru_cache(maxsize=256)
def icon_pixmap(name: str, ink: str, pixels: int) -> QPixmap:
    family, codes = _font()
    font = QFont(family)
    font.setPixelSize(pixels)
    pixmap = blank_pixmap(QSize(pixels, pixels))
    with QPainter(pixmap) as painter:
        painter.setFont(font)
        painter.setPen(QColor(ink))
        painter.drawText(pixmap.rect(), CENTRED, chr(int(codes[name], 16)))
    return pixmap


def draw_icon(painter: QPainter, box: QRect, name: str, ink: str) -> None:
    """As the largest square in the middle of `box`."""
    side = max(1, min(box.width(), box.height()))
    square = QRect(0, 0, side, side)
    square.moveCenter(box.center())
    painter.drawPixmap(
        square, icon_pixmap(name, ink, round(side * painter.device().devicePixelRatioF()))
    )


class GlyphIcon(QIconEngine):
    """An icon that paints with its colours as they are at the time, and so follows the theme."""

    def __init__(self, name: str, ink: QColor, disabled_ink: QColor) -> None:
        super().__init__()
        self._name = name
        self._ink = ink
        self._disabled_ink = disabled_ink

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        draw_icon(painter, rect, self._name, self._colour(mode))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        return icon_pixmap(self._name, self._colour(mode), max(1, min(size.width(), size.height())))

    def _colour(self, mode: QIcon.Mode) -> str:
        return (self._disabled_ink if mode == QIcon.Mode.Disabled else self._ink).name()

    def clone(self) -> QIconEngine:
        return GlyphIcon(self._name, self._ink, self._disabled_ink)
