"""Painting text into a box that it must not leave."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

CENTRED = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
WRAPPED = Qt.TextFlag.TextWordWrap
_ELIDE = Qt.TextElideMode.ElideRight


def sized(font: QFont, pixels: float, bold: bool = False) -> QFont:
    font = QFont(font)
    font.setPixelSize(max(1, round(pixels)))
    font.setBold(bold)
    return font


def draw_line(painter: QPainter, box: QRectF, text: str, align: Qt.AlignmentFlag = CENTRED) -> None:
    """One line in the painter's font, cut short with an ellipsis if need be."""
    painter.drawText(box, align, painter.fontMetrics().elidedText(text, _ELIDE, int(box.width())))


def draw_fitted(
    painter: QPainter, box: QRectF, title: str, detail: str, most: float, least: float
) -> None:
    """A bold title over its detail, wrapped, as large as fits from `most` to `least`."""
    base = painter.font()
    size = most
    while True:
        fonts = sized(base, size, bold=True), sized(base, size * 0.85)
        parts = [(text, font) for text, font in zip((title, detail), fonts, strict=True) if text]
        needs = [
            QFontMetricsF(font).boundingRect(box, CENTRED | WRAPPED, text) for text, font in parts
        ]
        height = sum(need.height() for need in needs)
        fits = height <= box.height() and all(need.width() <= box.width() for need in needs)
        if fits or size <= least:
            break
        size = max(least, size * 0.9)
    if fits:
        top = box.center().y() - height / 2
        for (text, font), need in zip(parts, needs, strict=True):
            painter.setFont(font)
            painter.drawText(
                QRectF(box.left(), top, box.width(), need.height()), CENTRED | WRAPPED, text
            )
            top += need.height()
    else:
        parts = parts if box.height() >= 2.2 * least else parts[:1]
        line = box.height() / max(1, len(parts))
        for index, (text, font) in enumerate(parts):
            painter.setFont(font)
            draw_line(
                painter, QRectF(box.left(), box.top() + index * line, box.width(), line), text
            )
    painter.setFont(base)
