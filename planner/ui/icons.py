"""Material Design icons, drawn from the font that the qtawesome package carries.

Importing that package would load every Qt class and a dozen fonts, and delay the window by 0.7 s.
"""

import importlib.util
import json
from functools import cache
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPixmap


@cache
def _font() -> tuple[str, dict[str, str]]:
    """The font's family, and each icon's code in hexadecimal."""
    package = importlib.util.find_spec("qtawesome")
    assert package and package.origin
    folder = Path(package.origin).parent / "fonts"
    loaded = QFontDatabase.addApplicationFont(str(next(folder.glob("materialdesignicons6*.ttf"))))
    codes = json.loads(next(folder.glob("materialdesignicons6*.json")).read_bytes())
    return QFontDatabase.applicationFontFamilies(loaded)[0], codes


def draw_icon(painter: QPainter, box: QRect, name: str, ink: QColor) -> None:
    family, codes = _font()
    font = QFont(family)
    font.setPixelSize(max(1, min(box.width(), box.height())))
    painter.save()
    painter.setFont(font)
    painter.setPen(ink)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, chr(int(codes[name], 16)))
    painter.restore()


class Engine(QIconEngine):
    """It paints with its colours as they are at the time, and so follows the theme."""

    def __init__(self, name: str, ink: QColor, disabled_ink: QColor) -> None:
        super().__init__()
        self._name, self._ink, self._disabled_ink = name, ink, disabled_ink

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        ink = self._disabled_ink if mode == QIcon.Mode.Disabled else self._ink
        draw_icon(painter, rect, self._name, ink)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, QRect(QPoint(), size), mode, state)
        return pixmap

    def clone(self) -> QIconEngine:
        return Engine(self._name, self._ink, self._disabled_ink)
