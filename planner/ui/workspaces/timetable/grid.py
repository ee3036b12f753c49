"""The grid of lessons: scrolling, choosing, and moving them by mouse or keyboard."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QToolTip

from planner.problems.common.findings import Fit
from planner.problems.timetable.entities.lessons import Lesson
from planner.render.text import CENTRED, WRAPPED
from planner.ui.language import tr
from planner.ui.theme import FIT_LOOKS, colour
from planner.ui.widgets.basics import ARROWS, tip
from planner.ui.workspaces.timetable.carry import Carry
from planner.ui.workspaces.timetable.layouts import Cell, GridLayout
from planner.ui.workspaces.timetable.painting import GridPainter
from planner.ui.workspaces.timetable.scene import Scene

_Key = Qt.Key
_SHIFT = Qt.KeyboardModifier.ShiftModifier


class Grid(QAbstractScrollArea):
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

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.sheet: GridLayout | None = None
        self.carry: Carry | None = None
        self.selected: set[str] = set()
        self.cell = Cell(0, 0)
        """Where the keyboard is, or the carried lesson."""
        self.movable = True
        self._message = ""
        self._pressed: tuple[QPointF, Lesson] | None = None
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
        self.scene, self.sheet = scene, sheet
        self.cell = Cell(
            min(self.cell.row, len(scene.names) - 1), min(self.cell.slot, len(scene.week.times) - 1)
        )
        self._fit()

    def show_message(self, text: str) -> None:
        self.put_down()
        self.scene, self.sheet, self._message = None, None, text
        self._fit()

    def go_to(self, cell: Cell) -> None:
        assert self.sheet
        self.cell, box, view = cell, self.sheet.box(cell), self.viewport()
        for bar, low, high in (
            (self.horizontalScrollBar(), box.right() - view.width(), box.left() - self.sheet.left),
            (self.verticalScrollBar(), box.bottom() - view.height(), box.top() - self.sheet.top),
        ):
            bar.setValue(round(min(max(bar.value(), low), high)))
        view.update()

    def centre_of(self, cell: Cell) -> QPoint:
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
                self._aim(Cell(row, self.cell.slot))

    def put_down(self) -> None:
        self.carry = self._pressed = None
        self._judging.stop()
        self.viewport().update()

    def carry_to(self, point: QPointF) -> bool:
        """Follow the mouse, at a point of the viewport. Says whether that is over the grid."""
        cell = self._cell_at(point)
        if self.carry and cell:
            self._aim(Cell(self.carry.row, cell.slot))
        elif self.carry:
            self.aimed.emit(None)
        return cell is not None

    def drop(self, force: bool) -> None:
        if self.carry:
            lesson, outcome = self.carry.lesson, self.carry.outcome(self.cell.slot)
            self.put_down()
            if outcome.changes and (force or outcome.fit is not Fit.FORBIDDEN):
                self.dropped.emit(outcome)
            else:
                self.aimed.emit(outcome)
                if outcome.changes:
                    self.refused.emit(lesson, self.cell.slot)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), colour("window"))
            if self.scene and self.sheet:
                self._paint(GridPainter(painter, self.scene, self.sheet, self.font()))
            else:
                painter.setPen(colour("faint"))
                painter.drawText(
                    QRectF(self.viewport().rect()).adjusted(40, 0, -40, 0),
                    CENTRED | WRAPPED,
                    self._message,
                )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton and self.carry:
            self._cancel()
        elif not self.carry and (cell := self._cell_at(event.position())):
            self.cell, lesson = cell, self._lesson_at(event.position())
            self._choose(lesson)
            if lesson and event.button() == Qt.MouseButton.LeftButton:
                self._pressed = event.position(), lesson

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed and not self.carry:
            point, lesson = self._pressed
            if (event.position() - point).manhattanLength() >= QApplication.startDragDistance():
                self.pick_up(lesson)
        self.carry_to(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed = None
        if self.carry and self.carry_to(event.position()):
            self.drop(bool(event.modifiers() & _SHIFT))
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
            self._aim(Cell(self.carry.row, self.sheet.step(self.cell, *ARROWS[key]).slot))
        elif key in ARROWS or key == _Key.Key_N:
            self.go_to(self.sheet.step(self.cell, *ARROWS.get(key, (0, 0))))
            here = [card.lesson for card in self.scene.cards_at(*self.cell)]
            after = next((k + 1 for k, x in enumerate(here) if x.number in self.selected), 0)
            self._choose(here[after * (key == _Key.Key_N) % len(here)] if here else None)
        elif key in (_Key.Key_Space, _Key.Key_Return, _Key.Key_Enter):
            if self.carry:
                self.drop(bool(event.modifiers() & _SHIFT))
            elif cards := self.scene.cards_at(*self.cell):
                self.pick_up(
                    next((c for c in cards if c.lesson.number in self.selected), cards[0]).lesson
                )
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
        painter, sheet, offset = paint.painter, paint.layout, self._offset()
        area = QRectF(self.viewport().rect()).translated(offset)
        rows = sheet.rows_in(area)
        painter.translate(-offset)
        paint.cells(rows, area)
        paint.cards(rows, area, self.selected)
        if carry := self.carry:
            paint.marks(carry)
            outcome, box = carry.outcome(self.cell.slot), sheet.box(self.cell, carry.lesson.length)
            spot = outcome.changes.get(carry.lesson) or paint.scene.timetable.get(carry.lesson)
            paint.card(box, carry.lesson, spot.room if spot else "", carry.row)
            paint.outline(box, colour(FIT_LOOKS[outcome.fit][0]), 3)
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
        space, unit = self.viewport().size(), self.fontMetrics().height()
        if self.sheet:
            self.sheet.fit(space, unit)
        size = self.sheet.size.toSize() if self.sheet else space
        for bar, whole, shown in (
            (self.horizontalScrollBar(), size.width(), space.width()),
            (self.verticalScrollBar(), size.height(), space.height()),
        ):
            bar.setRange(0, max(0, whole - shown))
            bar.setPageStep(shown)
            bar.setSingleStep(2 * unit)
        self.viewport().update()

    def _offset(self) -> QPointF:
        return QPointF(self.horizontalScrollBar().value(), self.verticalScrollBar().value())

    def _cell_at(self, point: QPointF) -> Cell | None:
        sheet, view = self.sheet, self.viewport()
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

    def _choose(self, lesson: Lesson | None) -> None:
        self.selected = {lesson.number} if lesson else set()
        self.viewport().update()
        self.chosen.emit(lesson)

    def _aim(self, cell: Cell) -> None:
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
