"""A list of named amounts as bars, each perhaps against a limit."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from planner.render.text import LEFT, RIGHT, draw_line
from planner.ui.theme import colour, faded
from planner.ui.widgets.text_table import Index

_TOLERANCE = 1e-6


class AmountBar(NamedTuple):
    """A named amount, with the words to show for it. With no colour it has the theme's accent."""

    name: str
    text: str
    amount: float
    limit: float | None = None
    colour: str = ""


class Bars(QListWidget):
    """A list of bars on one scale. The text of one that is over its limit shows as bad."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.bars: Sequence[AmountBar] = ()
        self.longest = 1.0
        self.setAccessibleName(name)
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_Painter(self))

    def show_bars(self, bars: Sequence[AmountBar]) -> None:
        scrolled = self.verticalScrollBar().value()
        self.clear()
        self.bars = bars
        self.longest = max((max(bar.amount, bar.limit or 0) for bar in bars), default=0) or 1
        for bar in bars:
            self.addItem(QListWidgetItem(f"{bar.name}: {bar.text}"))
        self.verticalScrollBar().setValue(scrolled)


class _Painter(QStyledItemDelegate):
    def __init__(self, view: Bars) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, option.fontMetrics.height() + 14)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        bar = self._view.bars[index.row()]
        box = QRectF(option.rect).adjusted(6, 2, -6, -11)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, faded("accent", 45))
        over = bar.limit is not None and bar.amount > bar.limit * (1 + _TOLERANCE)
        painter.setPen(colour("text"))
        room = option.fontMetrics.horizontalAdvance(bar.text) + 8
        draw_line(painter, box.adjusted(0, 0, -room, 0), bar.name, LEFT)
        painter.setPen(colour("bad" if over else "faint"))
        draw_line(painter, box, bar.text, RIGHT)
        ink = QColor(bar.colour) if bar.colour else colour("accent")
        for amount, fill in ((bar.limit or 0, colour("line")), (bar.amount, ink)):
            width = box.width() * amount / self._view.longest
            painter.fillRect(QRectF(box.left(), box.bottom() + 1, width, 6), fill)
