"""A strip of headline figures."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from planner.render.text import LEFT, draw_line, sized
from planner.ui.theme import colour
from planner.ui.widgets.basics import tip

_GAP = 22


class Figures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.figures: Sequence[tuple[str, str]] = ()
        self.setFixedHeight(2 * self.fontMetrics().height())

    def show_figures(self, figures: Sequence[tuple[str, str]]) -> None:
        self.figures, text = figures, "\n".join(": ".join(figure) for figure in figures)
        self.setAccessibleName(text)
        self.setToolTip(tip(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        pixels = self.fontInfo().pixelSize()
        half = self.height() / 2
        fonts = sized(self.font(), pixels - 1), sized(self.font(), pixels + 1, bold=True)
        widths = [
            _GAP
            + max(
                QFontMetricsF(font).horizontalAdvance(text)
                for font, text in zip(fonts, figure, strict=True)
            )
            for figure in self.figures
        ]
        left = 0.0
        squeeze = min(1, self.width() / (sum(widths) or 1))
        with QPainter(self) as painter:
            for figure, width in zip(self.figures, widths, strict=True):
                for line, tone in enumerate(("faint", "text")):
                    painter.setFont(fonts[line])
                    painter.setPen(colour(tone))
                    draw_line(
                        painter,
                        QRectF(left, line * half, width * squeeze, half),
                        figure[line],
                        LEFT,
                    )
                left += width * squeeze
