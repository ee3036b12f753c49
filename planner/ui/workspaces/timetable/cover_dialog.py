"""The dialog in which a day's cover is proposed, changed and printed."""

import datetime
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QComboBox, QDateEdit, QDialogButtonBox, QFormLayout, QWidget

from planner.files.errors import InputError
from planner.problems.timetable.editing.cover import HEADS, CoverDay
from planner.problems.timetable.model import Cover, SchoolProject
from planner.problems.timetable.school import cycle
from planner.reports.report import Report, Section
from planner.ui.language import count, tr
from planner.ui.widgets.basics import button, label, say
from planner.ui.widgets.dialogs import Dialog
from planner.ui.widgets.names import NamePicker
from planner.ui.widgets.printing import preview
from planner.ui.widgets.text_table import TextTable


def _next_school_day(project: SchoolProject) -> QDate:
    today = QDate.currentDate()
    try:
        weekdays = [offset % 7 for offset in cycle.offsets(project.data)[0]]
    except InputError:
        return today
    return today.addDays(min((weekday + 1 - today.dayOfWeek()) % 7 for weekday in weekdays))


class CoverDialog(Dialog):
    """Proposes substitutes for one date, and lets each be changed to anyone who is free.

    The project is left as it is: `recorded` gives one with the cover in it.
    """

    def __init__(self, parent: QWidget, project: SchoolProject) -> None:
        super().__init__(parent, tr("Cover"), tr("Keep"))
        self._project = project
        self._day: CoverDay | None = None
        self.covers: list[Cover] = []
        self.date = QDateEdit(_next_school_day(project))
        self.date.setCalendarPopup(True)
        self.date.setDisplayFormat("dddd yyyy-MM-dd")
        teachers = {teacher.name: teacher.name for teacher in project.data.teachers}
        self.absent = NamePicker(tr("Absent"), teachers, ())
        self.absent.set_blank(tr("Choose teachers…"))
        self.table = TextTable(tr("Cover"))
        self._remark = label(wrap=True)
        self._print = button(tr("Print…"), self._preview, "printer-outline")
        self.buttons.addButton(self._print, QDialogButtonBox.ButtonRole.ActionRole)
        form = QFormLayout()
        form.addRow(tr("&Date"), self.date)
        form.addRow(tr("&Absent"), self.absent)
        self.fill(form, (self.table, 1), self._remark)
        self.resize(940, 520)
        self.date.dateChanged.connect(self._recall)
        self.absent.changed.connect(self._propose)
        self._recall()

    def recorded(self) -> SchoolProject:
        return self._day.recorded(self.covers) if self._day else self._project

    def _chosen_date(self) -> datetime.date:
        date = self.date.date()
        return datetime.date(date.year(), date.month(), date.day())

    def _recall(self) -> None:
        """A date that has been kept shows as it was."""
        kept = [row for row in self._project.data.covers if row.date == self._chosen_date()]
        if kept:
            self.absent.choose([row.absent for row in kept])
        self._propose(kept)

    def _propose(self, kept: list[Cover] | None = None) -> None:
        try:
            self._day = day = CoverDay(self._project, self._chosen_date(), self.absent.chosen)
        except InputError as error:
            say(self._remark, str(error), "bad")
            self._print.setEnabled(False)
            return
        saved = {(row.lesson, row.absent): row for row in kept or ()}
        self.covers = [saved.get((row.lesson, row.absent), row) for row in day.proposal()]
        self._show(day)

    def _show(self, day: CoverDay) -> None:
        self.table.hint = (
            tr("They have no lessons that day.") if day.absent else tr("Choose who is absent.")
        )
        self.table.show_rows(list(map(tr, HEADS)), day.sheet(self.covers).rows)
        place = HEADS.index("Substitute")
        self.table.setColumnWidth(place, 190)
        for index, cover in enumerate(self.covers):
            box = QComboBox()
            box.setAccessibleName(tr("Substitute"))
            for name in dict.fromkeys([cover.substitute, *self._free_for(day, cover), ""]):
                box.addItem(name or tr("Nobody"), name)
            box.activated.connect(partial(self._change, day, index, box))
            self.table.setIndexWidget(self.table.model().index(index, place), box)
        self._print.setEnabled(bool(self.covers))
        if uncovered := sum(not row.substitute for row in self.covers):
            remark = tr("No substitute for {lessons}.", lessons=count(uncovered, "lesson"))
        else:
            remark = tr(
                "Keep the cover, so that later days share it fairly. The timetable stays as it is."
            )
        say(self._remark, remark, "bad" if uncovered else "faint")

    def _free_for(self, day: CoverDay, cover: Cover) -> list[str]:
        """The candidates who do not cover another lesson at the same time."""
        lessons = day.week.numbered
        lesson = lessons[cover.lesson]
        busy = {
            other.substitute
            for other in self.covers
            if other is not cover and day.slots[lessons[other.lesson]] & day.slots[lesson]
        }
        return [name for name in day.candidates(lesson) if name not in busy]

    def _change(self, day: CoverDay, index: int, box: QComboBox, *_: object) -> None:
        self.covers[index] = replace(self.covers[index], substitute=box.currentData())
        self._show(day)

    def _preview(self) -> None:
        assert self._day
        title = self._project.data.settings.school or tr("Cover")
        preview(self, Report(title, [Section(tr("Cover"), [self._day.sheet(self.covers)])]))
