"""A chart in the window's theme. A mark that stands for something can be clicked."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from planner.render.shapes import paint_shapes
from planner.render.text import CENTRED, WRAPPED
from planner.reports.chart import Chart
from planner.reports.shapes import PAPER_TONES, Path, Shape, laid_out
from planner.ui import theme
from planner.ui.widgets.basics import tip

REACH = 7


class ChartView(QWidget):
    chosen = Signal(str)

    def __init__(self, hint: str = "", titled: bool = True) -> None:
        super().__init__()
        self.chart = Chart("")
        self.hint = hint
        self._titled = titled
        self.describe: Callable[[str], str] = str
        """The tool tip for a mark's key."""
        self.shapes: list[Shape] = []
        self.setMinimumSize(260, 130)
        self.setMouseTracking(True)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self.shapes = (
            [] if chart.empty else laid_out(chart, self.width(), self.height(), self._titled)
        )
        self.setAccessibleName(chart.title or self.hint)
        self.update()

    def key_at(self, point: QPointF) -> str:
        marks = [shape for shape in self.shapes if isinstance(shape, Path) and shape.key]
        far = np.linalg.norm(
            np.reshape([mark.points[0] for mark in marks], (-1, 2)) - point.toTuple(), axis=1
        )
        return marks[far.argmin()].key if far.min(initial=np.inf) <= REACH else ""

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_chart(self.chart)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        key = self.key_at(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if key else Qt.CursorShape.ArrowCursor)
        self.setToolTip(tip(key and self.describe(key)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if key := self.key_at(event.position()):
            self.chosen.emit(key)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("base"))
            paint_shapes(
                painter,
                self.shapes,
                lambda tone: theme.colour(tone) if tone in PAPER_TONES else QColor(tone),
            )
            if not self.shapes:
                painter.setPen(theme.colour("faint"))
                painter.drawText(self.rect().adjusted(20, 0, -20, 0), CENTRED | WRAPPED, self.hint)
