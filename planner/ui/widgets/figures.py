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
    """Each figure is a faint title over a bold value. They are squeezed alike to fit."""

    def __init__(self) -> None:
        super().__init__()
        self.figures: Sequence[tuple[str, str]] = ()
        self.setFixedHeight(2 * self.fontMetrics().height())

    def show_figures(self, figures: Sequence[tuple[str, str]]) -> None:
        self.figures = figures
        text = "\n".join(": ".join(figure) for figure in figures)
        self.setAccessibleName(text)
        self.setToolTip(tip(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        pixels = self.fontInfo().pixelSize()
        half = self.height() / 2
        title_font = sized(self.font(), pixels - 1)
        value_font = sized(self.font(), pixels + 1, bold=True)
        title_width = QFontMetricsF(title_font).horizontalAdvance
        value_width = QFontMetricsF(value_font).horizontalAdvance
        widths = [
            _GAP + max(title_width(title), value_width(value)) for title, value in self.figures
        ]
        squeeze = min(1, self.width() / (sum(widths) or 1))
        left = 0.0
        with QPainter(self) as painter:
            for (title, value), width in zip(self.figures, widths, strict=True):
                box = QRectF(left, 0, width * squeeze, half)
                painter.setFont(title_font)
                painter.setPen(colour("faint"))
                draw_line(painter, box, title, LEFT)
                painter.setFont(value_font)
                painter.setPen(colour("text"))
                draw_line(painter, box.translated(0, half), value, LEFT)
                left += box.width()
