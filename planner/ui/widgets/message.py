"""A line or two of text that changes often."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from planner.render.text import LEFT, WRAPPED, draw_line
from planner.ui.theme import colour
from planner.ui.widgets.basics import tip


class Message(QWidget):
    """Unlike a label it keeps its size, so new text never lays out and repaints the whole tab."""

    def __init__(self, lines: int = 1) -> None:
        super().__init__()
        self._text = ""
        self._tone = "text"
        self._lines = lines
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 2)

    def text(self) -> str:
        return self._text

    def say(self, text: str, tone: str = "text") -> None:
        if (text, tone) != (self._text, self._tone):
            self._text = text
            self._tone = tone
            self.setToolTip(tip(text))
            self.setAccessibleName(text)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(colour(self._tone))
            if self._lines == 1:
                draw_line(painter, QRectF(self.rect()), self._text, LEFT)
            else:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignTop | WRAPPED, self._text)
