"""The grid of lessons: scrolling, choosing, and moving them by mouse or keyboard."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from planner.problems.timetable.entities.lessons import Lesson
from planner.ui.language import tr
from planner.ui.theme import FIT_LOOKS, colour
from planner.ui.widgets.basics import draw_hint, tip
from planner.ui.widgets.gestures import ARROWS, fit_scroll_bar, is_drag, overrules, scroll_between
from planner.ui.workspaces.timetable.carry import Carry
from planner.ui.workspaces.timetable.layouts import GridCell, GridLayout
from planner.ui.workspaces.timetable.painting import GridPainter
from planner.ui.workspaces.timetable.scene import Scene

_Key = Qt.Key
TAKING_KEYS = (_Key.Key_Space, _Key.Key_Return, _Key.Key_Enter)
"""They pick a lesson up, and put it down."""


class _Press(NamedTuple):
    """A lesson on which the mouse went down. It is picked up once the mouse has moved away."""

    point: QPointF
    lesson: Lesson


class LessonGrid(QAbstractScrollArea):
    """Shows a scene in a layout, and lets a lesson be chosen and carried along its row.

    It never changes the timetable: it says where a lesson is aimed or dropped, and its owner shows
    the next scene. A new timetable ends any carrying.
    """

    chosen = Signal(object)
    """The user has chosen a lesson, or None."""
    aimed = Signal(object)
    """The outcome of dropping where the carried lesson is now, or None if it is off the grid."""
    dropped = Signal(object)
    """An outcome to carry out."""
    refused = Signal(object, int)
    """A lesson was dropped on a slot where others are in its way."""
    let_go = Signal(object, QPoint)
    """A lesson was let go outside the grid, at a point on the screen."""
    row_opened = Signal(int)
    """The head of a row of the whole school was double-clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.sheet: GridLayout | None = None
        self.carry: Carry | None = None
        self.selected: set[str] = set()
        self.cell = GridCell(0, 0)
        """Where the keyboard is, or the carried lesson."""
        self.movable = True
        self._message = ""
        self._pressed: _Press | None = None
        self._judging = QTimer(self, interval=0)
        self._judging.timeout.connect(self._judge_more)
        self.setAccessibleName(tr("Timetable"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setMouseTracking(True)

    def show_scene(self, scene: Scene, sheet: GridLayout) -> None:
        if (
            self.scene is None
            or self.scene.timetable is not scene.timetable
            or self.scene.names != scene.names
        ):
            self.put_down()
        self.scene = scene
        self.sheet = sheet
        self.cell = GridCell(
            min(self.cell.row, len(scene.names) - 1), min(self.cell.slot, len(scene.week.times) - 1)
        )
        self._fit()

    def show_message(self, text: str) -> None:
        self.put_down()
        self.scene = None
        self.sheet = None
        self._message = text
        self._fit()

    def go_to(self, cell: GridCell) -> None:
        """Move the cursor there, and scroll it clear of the heads."""
        assert self.sheet
        self.cell = cell
        box = self.sheet.box(cell)
        view = self.viewport()
        across = self.horizontalScrollBar()
        down = self.verticalScrollBar()
        scroll_between(across, box.right() - view.width(), box.left() - self.sheet.left)
        scroll_between(down, box.bottom() - view.height(), box.top() - self.sheet.top)
        view.update()

    def centre_of(self, cell: GridCell) -> QPoint:
        """In the viewport."""
        assert self.sheet
        return (self.sheet.box(cell).center() - self._offset()).toPoint()

    def pick_up(self, lesson: Lesson) -> None:
        scene = self.scene
        if scene and self.movable:
            row = self.cell.row if lesson in scene.lessons(self.cell.row) else scene.row_of(lesson)
            if row is not None:
                self.carry = Carry(scene, lesson, row)
                self._judging.start()
                self.setFocus()
                self._aim(GridCell(row, self.cell.slot))

    def put_down(self) -> None:
        """End any carrying, with no change and no signal."""
        self.carry = None
        self._pressed = None
        self._judging.stop()
        self.viewport().update()

    def carry_to(self, point: QPointF) -> bool:
        """Follow the mouse, at a point of the viewport. Says whether that is over the grid."""
        cell = self._cell_at(point)
        if self.carry and cell:
            self._aim(GridCell(self.carry.row, cell.slot))
        elif self.carry:
            self.aimed.emit(None)
        return cell is not None

    def drop(self, force: bool) -> None:
        """A forbidden drop goes ahead only with `force`."""
        if self.carry is None:
            return
        lesson = self.carry.lesson
        outcome = self.carry.outcome(self.cell.slot)
        self.put_down()
        if outcome.changes and not outcome.is_refused(force):
            self.dropped.emit(outcome)
            return
        self.aimed.emit(outcome)
        if outcome.changes:
            self.refused.emit(lesson, self.cell.slot)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), colour("window"))
            if self.scene and self.sheet:
                self._paint(GridPainter(painter, self.scene, self.sheet, self.font()))
            else:
                draw_hint(painter, self.viewport().rect(), self._message, margin=40)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton and self.carry:
            self._cancel()
        elif not self.carry and (cell := self._cell_at(event.position())):
            self.cell = cell
            lesson = self._lesson_at(event.position())
            self._choose(lesson)
            if lesson and event.button() == Qt.MouseButton.LeftButton:
                self._pressed = _Press(event.position(), lesson)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed and not self.carry and is_drag(self._pressed.point, event.position()):
            self.pick_up(self._pressed.lesson)
        self.carry_to(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed = None
        if self.carry and self.carry_to(event.position()):
            self.drop(overrules(event))
        elif self.carry:
            lesson = self.carry.lesson
            self._cancel()
            self.let_go.emit(lesson, event.globalPosition().toPoint())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.sheet and self.sheet.compact and event.position().x() < self.sheet.left:
            cell = self._cell_at(QPointF(self.sheet.left + 1, event.position().y()))
            if cell:
                self.row_opened.emit(cell.row)
        else:
            self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = _Key(event.key())
        if not (self.scene and self.sheet):
            super().keyPressEvent(event)
        elif key in ARROWS and self.carry:
            self._aim(GridCell(self.carry.row, self.sheet.step(self.cell, *ARROWS[key]).slot))
        elif key in ARROWS:
            self.go_to(self.sheet.step(self.cell, *ARROWS[key]))
            self._choose(next(iter(self._lessons_here()), None))
        elif key == _Key.Key_N:
            self.go_to(self.cell)
            self._choose_next_here()
        elif key in TAKING_KEYS and self.carry:
            self.drop(overrules(event))
        elif key in TAKING_KEYS:
            if lessons := self._lessons_here():
                selected = (lesson for lesson in lessons if lesson.number in self.selected)
                self.pick_up(next(selected, lessons[0]))
        elif key == _Key.Key_Escape and self.carry:
            self._cancel()
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.scene and not self.carry:
            lesson = self._lesson_at(QPointF(event.pos()))
            text = self.scene.views.described(lesson, self.scene.timetable) if lesson else ""
            QToolTip.showText(event.globalPos(), tip(text), self)
            return True
        return super().viewportEvent(event)

    def _paint(self, paint: GridPainter) -> None:
        painter = paint.painter
        sheet = paint.layout
        offset = self._offset()
        area = QRectF(self.viewport().rect()).translated(offset)
        rows = sheet.rows_in(area)
        painter.translate(-offset)
        paint.cells(rows, area)
        paint.cards(rows, area, self.selected)
        if carry := self.carry:
            paint.marks(carry)
            outcome = carry.outcome(self.cell.slot)
            box = sheet.box(self.cell, carry.lesson.length)
            spot = outcome.changes.get(carry.lesson) or paint.scene.timetable.get(carry.lesson)
            paint.card(box, carry.lesson, spot.room if spot else "", carry.row)
            paint.outline(box, colour(FIT_LOOKS[outcome.fit].tone), 3)
        elif self.hasFocus():
            paint.outline(sheet.box(self.cell), colour("text"), 1, dotted=True)
        # The heads stay put while the rest scrolls under them.
        painter.translate(offset.x(), 0)
        painter.fillRect(QRectF(0, area.top(), sheet.left, area.height()), colour("window"))
        paint.heads(sheet.left_heads(rows), area.translated(-offset.x(), 0))
        painter.translate(-offset.x(), offset.y())
        painter.fillRect(QRectF(area.left(), 0, area.width(), sheet.top), colour("window"))
        paint.heads(sheet.top_heads(sheet.slots_in(area)), area.translated(0, -offset.y()))
        painter.fillRect(QRectF(area.left(), 0, sheet.left, sheet.top), colour("window"))

    def _fit(self) -> None:
        space = self.viewport().size()
        unit = self.fontMetrics().height()
        if self.sheet:
            self.sheet.fit(space, unit)
        hidden = (self.sheet.size.toSize() if self.sheet else space) - space
        fit_scroll_bar(self.horizontalScrollBar(), hidden.width(), space.width(), 2 * unit)
        fit_scroll_bar(self.verticalScrollBar(), hidden.height(), space.height(), 2 * unit)
        self.viewport().update()

    def _offset(self) -> QPointF:
        return QPointF(self.horizontalScrollBar().value(), self.verticalScrollBar().value())

    def _cell_at(self, point: QPointF) -> GridCell | None:
        sheet = self.sheet
        view = self.viewport()
        if (
            sheet
            and sheet.left <= point.x() < view.width()
            and sheet.top <= point.y() < view.height()
        ):
            return sheet.cell_at(point + self._offset())
        return None

    def _lesson_at(self, point: QPointF) -> Lesson | None:
        if self.scene and self.sheet and (cell := self._cell_at(point)):
            for card in self.scene.cards_at(*cell):
                if self.sheet.box(cell, 1, card.lane, card.lanes).contains(point + self._offset()):
                    return card.lesson
        return None

    def _lessons_here(self) -> list[Lesson]:
        return [card.lesson for card in self.scene.cards_at(*self.cell)] if self.scene else []

    def _choose_next_here(self) -> None:
        """Go round the lessons that share the cursor's cell."""
        lessons = self._lessons_here()
        is_selected = [lesson.number in self.selected for lesson in lessons]
        following = is_selected.index(True) + 1 if any(is_selected) else 0
        self._choose(lessons[following % len(lessons)] if lessons else None)

    def _choose(self, lesson: Lesson | None) -> None:
        self.selected = {lesson.number} if lesson else set()
        self.viewport().update()
        self.chosen.emit(lesson)

    def _aim(self, cell: GridCell) -> None:
        assert self.carry
        self.go_to(cell)
        self.aimed.emit(self.carry.outcome(cell.slot))

    def _cancel(self) -> None:
        lesson = self.carry.lesson if self.carry else None
        self.put_down()
        self.chosen.emit(lesson)

    def _judge_more(self) -> None:
        if not (self.carry and self.carry.judge_more()):
            self._judging.stop()
        self.viewport().update()
