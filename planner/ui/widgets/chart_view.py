"""A chart in the window's theme. A mark that stands for something can be clicked."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from planner.render.shapes import paint_shapes
from planner.reports.chart import Chart
from planner.reports.shapes import PAPER_TONES, PathShape, Shape, laid_out
from planner.ui import theme
from planner.ui.widgets.basics import draw_hint, tip

REACH = 7
"""Pixels within which the mouse is on a mark."""


class ChartView(QWidget):
    """A chart, laid out anew for each size. `hint` shows while it is empty."""

    chosen = Signal(str)
    """The key of a mark that was clicked."""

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
        """That of the nearest mark within reach, if there is one."""
        marks = [shape for shape in self.shapes if isinstance(shape, PathShape) and shape.key]
        places = np.reshape([mark.points[0] for mark in marks], (-1, 2))
        distances = np.linalg.norm(places - point.toTuple(), axis=1)
        return marks[distances.argmin()].key if distances.min(initial=np.inf) <= REACH else ""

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
                draw_hint(painter, self.rect(), self.hint)
