"""Painting text into a box that it must not leave."""

from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

CENTRED = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
WRAPPED = Qt.TextFlag.TextWordWrap
_ELIDE = Qt.TextElideMode.ElideRight
_DETAIL_SCALE = 0.85
_SHRINK = 0.9
"""From one size that is tried to the next. Nearer to 1 fits more snugly, and more slowly."""


class _Paragraph(NamedTuple):
    text: str
    font: QFont


def sized(font: QFont, pixels: float, bold: bool = False) -> QFont:
    font = QFont(font)
    font.setPixelSize(max(1, round(pixels)))
    font.setBold(bold)
    return font


def draw_line(painter: QPainter, box: QRectF, text: str, align: Qt.AlignmentFlag = CENTRED) -> None:
    """One line in the painter's font, cut short with an ellipsis if need be."""
    painter.drawText(box, align, painter.fontMetrics().elidedText(text, _ELIDE, int(box.width())))


def draw_fitted(
    painter: QPainter, box: QRectF, title: str, detail: str, max_size: float, min_size: float
) -> None:
    """A bold title over its detail, wrapped, as large as fits. At `min_size` they are cut short."""
    font = painter.font()
    size = max_size
    while True:
        both = (
            _Paragraph(title, sized(font, size, bold=True)),
            _Paragraph(detail, sized(font, size * _DETAIL_SCALE)),
        )
        paragraphs = [each for each in both if each.text]
        if (heights := _heights_within(box, paragraphs)) is not None:
            _draw_wrapped(painter, box, paragraphs, heights)
            break
        if size <= min_size:
            has_two_lines = box.height() >= 2.2 * min_size
            _draw_elided(painter, box, paragraphs if has_two_lines else paragraphs[:1])
            break
        size = max(min_size, size * _SHRINK)
    painter.setFont(font)


def _heights_within(box: QRectF, paragraphs: list[_Paragraph]) -> list[float] | None:
    """None if they do not fit in the box, one above another."""
    needs = [
        QFontMetricsF(font).boundingRect(box, CENTRED | WRAPPED, text) for text, font in paragraphs
    ]
    heights = [need.height() for need in needs]
    fits = sum(heights) <= box.height() and all(need.width() <= box.width() for need in needs)
    return heights if fits else None


def _draw_wrapped(
    painter: QPainter, box: QRectF, paragraphs: list[_Paragraph], heights: list[float]
) -> None:
    top = box.center().y() - sum(heights) / 2
    for (text, font), height in zip(paragraphs, heights, strict=True):
        painter.setFont(font)
        painter.drawText(QRectF(box.left(), top, box.width(), height), CENTRED | WRAPPED, text)
        top += height


def _draw_elided(painter: QPainter, box: QRectF, paragraphs: list[_Paragraph]) -> None:
    height = box.height() / max(1, len(paragraphs))
    for index, (text, font) in enumerate(paragraphs):
        painter.setFont(font)
        draw_line(
            painter, QRectF(box.left(), box.top() + index * height, box.width(), height), text
        )
