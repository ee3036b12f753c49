"""The tray of lessons that are not placed. They are dragged onto the grid, or put there by keys."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from planner.problems.timetable.entities.lessons import Lesson
from planner.problems.timetable.pages.views import Views
from planner.reports.inks import INK
from planner.ui.language import tr
from planner.ui.widgets.gestures import overrules
from planner.ui.workspaces.timetable.grid import TAKING_KEYS, LessonGrid

MAX_SHOWN = 200


class Tray(QListWidget):
    """The first of the unplaced lessons in view. Taking one hands it to the grid to carry."""

    def __init__(self, grid: LessonGrid) -> None:
        super().__init__()
        self._grid = grid
        self._lessons: Sequence[Lesson] = ()
        self._held: Lesson | None = None
        self.setAccessibleName(tr("Lessons that are not placed"))
        self.setFlow(QListWidget.Flow.LeftToRight)
        self.setSpacing(2)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setFixedHeight(
            self.fontMetrics().height() + 14 + self.horizontalScrollBar().sizeHint().height()
        )

    def show_lessons(self, lessons: Sequence[Lesson], views: Views) -> None:
        if lessons[:MAX_SHOWN] == self._lessons:
            return
        self._lessons = lessons[:MAX_SHOWN]
        self.clear()
        for lesson in self._lessons:
            length = f" ×{lesson.length}" if lesson.length > 1 else ""
            item = QListWidgetItem(lesson.title + length)
            item.setBackground(QColor(views.fill(lesson)))
            item.setForeground(QColor(INK))
            self.addItem(item)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        index = self.indexAt(event.position().toPoint())
        if index.isValid() and event.button() == Qt.MouseButton.LeftButton:
            self._held = self._lessons[index.row()]
            self._grid.pick_up(self._held)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held:
            self._over_grid(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """After a plain click the lesson is still carried, and a click on the grid drops it."""
        if self._held and self._over_grid(event):
            self._grid.drop(overrules(event))
        self._held = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in TAKING_KEYS and self._lessons:
            self._grid.pick_up(self._lessons[max(0, self.currentRow())])
        else:
            super().keyPressEvent(event)

    def _over_grid(self, event: QMouseEvent) -> bool:
        return self._grid.carry_to(self._grid.viewport().mapFromGlobal(event.globalPosition()))
