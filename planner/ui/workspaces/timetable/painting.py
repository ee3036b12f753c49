"""Painting the grid: its cells, cards, heads, and the marks of a drag."""

from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import QMarginsF, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontInfo, QPainter, QPen, QPixmap

from planner.problems.common.findings import Fit
from planner.problems.timetable.entities.lessons import Lesson
from planner.render.text import draw_fitted
from planner.ui.icons import draw_icon
from planner.ui.theme import FIT_LOOKS, colour, faded
from planner.ui.workspaces.timetable.carry import Carry
from planner.ui.workspaces.timetable.layouts import Cell, GridLayout, Head
from planner.ui.workspaces.timetable.scene import Card, Scene

CARD_INK, _BROKEN = "#1C2430", "#B23A0A"
_GAP = QMarginsF(1, 1, 0, 0)
_SMALLEST_TEXT = 8


@lru_cache(maxsize=3000)
def _tile(
    texts: tuple[str, str], fill: str, ink: str, size: tuple[int, int], pixels: int, ratio: float
) -> QPixmap:
    """Fitting text is slow and the same cards come back, so each is painted only once."""
    pixmap = QPixmap(round(size[0] * ratio), round(size[1] * ratio))
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter, box = QPainter(pixmap), QRectF(0, 0, *size)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(box, 3, 3)
    painter.setPen(QColor(ink))
    if size[1] >= _SMALLEST_TEXT:
        draw_fitted(painter, box.adjusted(1, 0, -1, 0), *texts, pixels, _SMALLEST_TEXT)
    painter.end()
    return pixmap


class GridPainter:
    def __init__(self, painter: QPainter, scene: Scene, layout: GridLayout, font: QFont) -> None:
        self.painter, self.scene, self.layout = painter, scene, layout
        self._ratio = painter.device().devicePixelRatioF()
        self._pixels = round(QFontInfo(font).pixelSize() * (0.85 if layout.compact else 1))

    def card_box(self, row: int, card: Card) -> QRectF:
        return self.layout.box(Cell(row, card.spot.slot), card.lesson.length, card.lane, card.lanes)

    def cells(self, rows: range, area: QRectF) -> None:
        painter, layout, week = self.painter, self.layout, self.scene.week
        sheet = QRectF(QPointF(), layout.size) & area
        painter.fillRect(sheet, colour("base"))
        slots = layout.slots_in(area)
        for row in rows:
            for slot in self.scene.closed(row).intersection(slots):
                box = layout.box(Cell(row, slot))
                painter.fillRect(box, colour("window"))
                if slot not in self.scene.views.demands.breaks:
                    painter.fillRect(box, _hatching())
        for slot in slots if layout.compact else slots[:: week.periods]:
            box, new_day = layout.box(Cell(0, slot)), layout.compact and slot % week.periods == 0
            painter.fillRect(
                QRectF(box.left(), sheet.top(), 1, sheet.height()),
                colour("faint" if new_day else "line"),
            )
        for head in layout.left_heads(rows):
            painter.fillRect(
                QRectF(sheet.left(), head.box.bottom(), sheet.width(), 1), colour("line")
            )

    def cards(self, rows: range, area: QRectF, selected: set[str]) -> None:
        scene, slots = self.scene, self.layout.slots_in(area)
        for row in rows:
            for card in scene.cards(row):
                if (
                    card.spot.slot >= slots.stop
                    or card.spot.slot + card.lesson.length <= slots.start
                ):
                    continue
                box, number = self.card_box(row, card), card.lesson.number
                self.card(box, card.lesson, card.spot.room, row)
                if number in scene.pinned:
                    self._badge(box, "pin", CARD_INK, right=True)
                if number in scene.broken:
                    self.outline(box, QColor(_BROKEN), 2)
                    self._badge(box, "alert-circle", _BROKEN, right=False)
                if number in selected:
                    self.outline(box, colour("accent"), 3)

    def card(self, box: QRectF, lesson: Lesson, room: str, row: int) -> None:
        scene, views = self.scene, self.scene.views
        if self.layout.compact:
            texts = views.brief(lesson, scene.view)
        else:
            texts = views.label(lesson, room, scene.view, scene.names[row])
        self._put(box - _GAP, texts, views.fill(lesson), CARD_INK)

    def marks(self, carry: Carry) -> None:
        for slot, outcome in carry.outcomes.items():
            tone, symbol = FIT_LOOKS[outcome.fit]
            box = self.layout.box(Cell(carry.row, slot))
            self.painter.fillRect(box, faded("base", 175))
            self.painter.fillRect(box, faded(tone, 35 if outcome.fit is Fit.FORBIDDEN else 95))
            self._badge(box, symbol, colour(tone).name(), right=True)

    def heads(self, heads: Iterable[Head], area: QRectF) -> None:
        for head in heads:
            if head.box.intersects(area):
                self._put(
                    head.box - _GAP,
                    (head.title, head.detail),
                    colour("head").name(),
                    colour("text").name(),
                )

    def outline(self, box: QRectF, ink: QColor, width: int, dotted: bool = False) -> None:
        self.painter.setPen(
            QPen(ink, width, Qt.PenStyle.DotLine if dotted else Qt.PenStyle.SolidLine)
        )
        self.painter.drawRect(box.adjusted(1, 1, -1, -1))

    def _put(self, box: QRectF, texts: tuple[str, str], fill: str, ink: str) -> None:
        size = max(1, int(box.width())), max(1, int(box.height()))
        self.painter.drawPixmap(
            box.topLeft(), _tile(texts, fill, ink, size, self._pixels, self._ratio)
        )

    def _badge(self, box: QRectF, name: str, ink: str, right: bool) -> None:
        size = 10 if self.layout.compact else 15
        if min(box.width(), box.height()) >= size:
            corner = QPointF(box.right() - size - 1 if right else box.left() + 2, box.top() + 2)
            draw_icon(self.painter, QRect(corner.toPoint(), QSize(size, size)), name, ink)


def _hatching() -> QBrush:
    return QBrush(faded("faint", 110), Qt.BrushStyle.BDiagPattern)
