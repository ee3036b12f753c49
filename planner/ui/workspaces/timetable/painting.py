"""Painting the grid: its cells, cards, heads, and the marks of a drag."""

from collections.abc import Iterable
from functools import lru_cache

from PySide6.QtCore import QMarginsF, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontInfo, QPainter, QPen, QPixmap

from planner.problems.common.findings import Fit
from planner.problems.timetable.entities.lessons import Lesson
from planner.render.pixmaps import blank_pixmap
from planner.render.text import draw_fitted
from planner.reports.inks import INK
from planner.ui.icons import draw_icon
from planner.ui.theme import FIT_LOOKS, colour, faded
from planner.ui.workspaces.timetable.carry import Carry
from planner.ui.workspaces.timetable.layouts import GridCell, GridLayout, Head
from planner.ui.workspaces.timetable.scene import Card, Scene

_BROKEN = "#B23A0A"
"""Cards are light in both themes, so what is drawn on them does not follow the theme."""
_GAP = QMarginsF(1, 1, 0, 0)
_MIN_TEXT_PIXELS = 8


@lru_cache(maxsize=3000)
def _tile(
    texts: tuple[str, str], fill: str, ink: str, size: tuple[int, int], pixels: int, ratio: float
) -> QPixmap:
    """Fitting text is slow and the same cards come back, so each is painted only once."""
    pixmap = blank_pixmap(QSize(*size), ratio)
    box = QRectF(0, 0, *size)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(fill))
        painter.drawRoundedRect(box, 3, 3)
        painter.setPen(QColor(ink))
        if box.height() >= _MIN_TEXT_PIXELS:
            draw_fitted(painter, box.adjusted(1, 0, -1, 0), *texts, pixels, _MIN_TEXT_PIXELS)
    return pixmap


class GridPainter:
    """Paints the parts of a scene that lie in an area, in the sheet's coordinates.

    It lasts for one paint event. The grid decides the order of the parts.
    """

    def __init__(self, painter: QPainter, scene: Scene, layout: GridLayout, font: QFont) -> None:
        self.painter = painter
        self.scene = scene
        self.layout = layout
        self._ratio = painter.device().devicePixelRatioF()
        self._pixels = round(QFontInfo(font).pixelSize() * (0.85 if layout.compact else 1))

    def card_box(self, row: int, card: Card) -> QRectF:
        return self.layout.box(
            GridCell(row, card.spot.slot), card.lesson.length, card.lane, card.lanes
        )

    def cells(self, rows: range, area: QRectF) -> None:
        painter = self.painter
        layout = self.layout
        week = self.scene.week
        sheet = QRectF(QPointF(), layout.size) & area
        painter.fillRect(sheet, colour("base"))
        slots = layout.slots_in(area)
        for row in rows:
            for slot in self.scene.closed(row).intersection(slots):
                box = layout.box(GridCell(row, slot))
                painter.fillRect(box, colour("window"))
                if slot not in self.scene.views.demands.breaks:
                    painter.fillRect(box, _hatching())
        for slot in slots if layout.compact else slots[:: week.periods]:
            box = layout.box(GridCell(0, slot))
            new_day = layout.compact and slot % week.periods == 0
            painter.fillRect(
                QRectF(box.left(), sheet.top(), 1, sheet.height()),
                colour("faint" if new_day else "line"),
            )
        for head in layout.left_heads(rows):
            painter.fillRect(
                QRectF(sheet.left(), head.box.bottom(), sheet.width(), 1), colour("line")
            )

    def cards(self, rows: range, area: QRectF, selected: set[str]) -> None:
        scene = self.scene
        slots = self.layout.slots_in(area)
        for row in rows:
            for card in scene.cards(row):
                if (
                    card.spot.slot >= slots.stop
                    or card.spot.slot + card.lesson.length <= slots.start
                ):
                    continue
                box = self.card_box(row, card)
                number = card.lesson.number
                self.card(box, card.lesson, card.spot.room, row)
                if number in scene.pinned:
                    self._badge(box, "pin", INK, right=True)
                if number in scene.broken:
                    self.outline(box, QColor(_BROKEN), 2)
                    self._badge(box, "alert-circle", _BROKEN, right=False)
                if number in selected:
                    self.outline(box, colour("accent"), 3)

    def card(self, box: QRectF, lesson: Lesson, room: str, row: int) -> None:
        scene = self.scene
        views = self.scene.views
        if self.layout.compact:
            texts = views.brief(lesson, scene.view)
        else:
            texts = views.label(lesson, room, scene.view, scene.names[row])
        self._put(box - _GAP, texts, views.fill(lesson), INK)

    def marks(self, carry: Carry) -> None:
        """Tint each slot that has been judged by how the carried lesson would fit there."""
        for slot, outcome in carry.outcomes.items():
            tone, symbol = FIT_LOOKS[outcome.fit]
            box = self.layout.box(GridCell(carry.row, slot))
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
