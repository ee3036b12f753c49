"""The dialogs of a replan: what has happened, and what the drivers must be told."""

from PySide6.QtCore import QTime
from PySide6.QtWidgets import QCheckBox, QFormLayout, QTimeEdit, QWidget

from planner.problems.haulage import adjusting
from planner.problems.haulage.pages import CHANGE_HEADS
from planner.problems.haulage.roster import Roster, roster_of
from planner.problems.haulage.schedule import DAY
from planner.problems.haulage.under_way import after_midnight
from planner.ui.document import Document
from planner.ui.language import count, tr
from planner.ui.widgets.basics import label
from planner.ui.widgets.dialogs import Dialog
from planner.ui.widgets.names import NamePicker
from planner.ui.widgets.text_table import TextTable

_ABOUT = tr(
    "Finished and running work stays, and the rest changes as little as it can. A truck that has "
    "broken down keeps only what it has begun to load, and Problems asks what becomes of that. "
    "If an order has come in, type it into Orders."
)


class ReplanDialog(Dialog):
    """Asks what the time is and which trucks have broken down. It changes nothing itself."""

    def __init__(self, parent: QWidget, document: Document, day: int, truck: str) -> None:
        super().__init__(parent, tr("Replan"), tr("Replan"))
        data = document.project.data
        earlier = next((row.time for row in data.replan if row.day == day), None)
        self.time = QTimeEdit(QTime(0, 0).addSecs(60 * (12 * 60 if earlier is None else earlier)))
        self.time.setDisplayFormat("HH:mm")
        days = roster_of(data, document.project.plan).days.values()
        self._days = [each for each in days if each.shift.day == day]
        self.next_day = QCheckBox(tr("&After midnight, in the night that follows"), self)
        self.next_day.setChecked(60 * (earlier or 0) >= DAY)
        self.time.timeChanged.connect(self._guess_day)
        broken = dict.fromkeys(
            [*(row.truck for row in data.breakdowns if row.day == day), *filter(None, [truck])]
        )
        self.broken = NamePicker(
            tr("Broken down"), {each.name: each.name for each in data.trucks}, list(broken)
        )
        self.broken.set_blank(tr("None"))
        form = QFormLayout()
        form.addRow(tr("The &time is"), self.time)
        form.addRow("", self.next_day)
        at_night = any(each.steps[-1].end > DAY for each in self._days)
        form.setRowVisible(self.next_day, at_night or self.next_day.isChecked())
        form.addRow(tr("&Broken down"), self.broken)
        self.fill(label(_ABOUT, wrap=True), form)
        self.setMinimumWidth(460)

    @property
    def minutes(self) -> int:
        """On the clock of the day that is replanned, which goes on past 24:00."""
        return self._on_the_watch() + (DAY // 60 if self.next_day.isChecked() else 0)

    def _on_the_watch(self) -> int:
        return self.time.time().msecsSinceStartOfDay() // 60_000

    def _guess_day(self) -> None:
        self.next_day.setChecked(after_midnight(self._days, self._on_the_watch()))


def ask_replan(parent: QWidget, document: Document, day: int, truck: str = "") -> bool:
    dialog = ReplanDialog(parent, document, day, truck)
    if accepted := dialog.run():
        minutes = dialog.minutes
        broken = dialog.broken.chosen
        document.edit(
            tr("Replan"), lambda project: adjusting.replanned(project, day, minutes, broken)
        )
    return accepted


def show_changes(parent: QWidget, roster: Roster) -> None:
    changes = list(adjusting.changes_by_driver(roster))
    dialog = Dialog(parent, tr("Changes by driver"), tr("Close"), cancel=False)
    table = TextTable(tr("Changes"))
    table.show_rows(CHANGE_HEADS, changes)
    drivers = count(len({truck for truck, _, _ in changes}), "driver")
    dialog.fill(
        label(
            tr("{changes} for {drivers}", changes=count(len(changes), "change"), drivers=drivers),
            scale=1.1,
        ),
        (table, 1),
    )
    dialog.resize(720, 420)
    dialog.run()
