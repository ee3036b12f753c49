"""The list of chains of moves for one lesson, under the grid."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from planner.problems.timetable.editing.moves import LessonMove
from planner.problems.timetable.entities.lessons import Lesson, Timetable
from planner.problems.timetable.school.demands import Demands
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.widgets.basics import action, button, column, label, row, tool, yielding
from planner.ui.widgets.text_table import TextTable

SHOWN_ROWS = 5
COST_TOLERANCE = 1e-6
"""A smaller change in cost is rounding, and is not shown."""


def _find(
    demands: Demands, timetable: Timetable, lesson: Lesson, slot: int | None
) -> list[LessonMove]:
    from planner.problems.timetable.help.suggest import suggestions

    return suggestions(demands, timetable, lesson, slot)


class Suggestions(QWidget):
    """Chains of moves for one lesson, found in the background. It is hidden until asked for."""

    taken = Signal(object)
    """An outcome to carry out."""

    def __init__(self) -> None:
        super().__init__()
        self.outcomes: list[LessonMove] = []
        self._task = Task(self)
        self._title = yielding(label(scale=1))
        self.table = TextTable(tr("Suggestions"))
        self.table.setFixedHeight((SHOWN_ROWS + 1) * (self.fontMetrics().height() + 8))
        self.table.horizontalHeader().setMaximumSectionSize(4000)
        self._apply = button(tr("Apply"), self._take, "check")
        closer = tool(action(self, tr("Put away"), self.put_away, "Esc", "close"))
        self.setLayout(column(row((self._title, 1), self._apply, closer), self.table, spacing=2))
        self.table.activated.connect(self._take)
        self.hide()

    def look_for(
        self, demands: Demands, timetable: Timetable, lesson: Lesson, slot: int | None
    ) -> None:
        if slot is None:
            self._title.setText(tr("Ways to move {lesson}", lesson=lesson.title))
        else:
            self._title.setText(
                tr(
                    "Ways to put {lesson} at {time}",
                    lesson=lesson.title,
                    time=demands.week.when(slot),
                )
            )
        self._list(demands, tr("Looking…"), [])
        nothing = tr("No chain of up to four moves was found that keeps the musts.")
        self._task.start(
            partial(_find, demands, timetable, lesson, slot), partial(self._list, demands, nothing)
        )
        self.show()

    def put_away(self) -> None:
        self._task.cancel()
        self.hide()

    def _list(self, demands: Demands, hint: str, outcomes: list[LessonMove]) -> None:
        def steps(outcome: LessonMove) -> str:
            return ";  ".join(
                f"{lesson.title} → {demands.week.where(spot)}"
                for lesson, spot in outcome.changes.items()
            )

        self.outcomes = outcomes
        self.table.hint = hint
        rows = [
            [
                f"{each.cost:+.3g}" if abs(each.cost) > COST_TOLERANCE else "0",
                str(len(each.changes)),
                steps(each),
                " ".join(each.reasons[:2]),
            ]
            for each in outcomes
        ]
        self.table.show_rows([tr("Cost"), tr("Lessons"), tr("Moves"), tr("What gets worse")], rows)
        self.table.selectRow(0)
        self._apply.setEnabled(bool(outcomes))

    def _take(self) -> None:
        if self.outcomes:
            self.taken.emit(self.outcomes[max(0, self.table.currentIndex().row())])
