"""The commands on a whole timetable: why not, repair, cover, quality, two weeks and next year."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox

from planner.files.edits import with_data
from planner.files.errors import InputError
from planner.problems.timetable.model import SchoolProject
from planner.problems.timetable.pages.changes import changes_by_person
from planner.problems.timetable.pages.quality import quality
from planner.problems.timetable.pages.views import Views
from planner.problems.timetable.school import cycle
from planner.problems.timetable.school.demands import demands_of
from planner.problems.timetable.school.unhonoured import has_unchecked_musts
from planner.search.core.options import Options
from planner.ui.language import count, tr
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import action, label
from planner.ui.widgets.listings import Listings
from planner.ui.widgets.working import wait_for
from planner.ui.workspaces.base import Workspace
from planner.ui.workspaces.timetable.cover_dialog import CoverDialog
from planner.ui.workspaces.timetable.why_not import WhyNotDialog, find_out

if TYPE_CHECKING:
    from planner.problems.timetable.help.repair import Repair

REPAIR_SECONDS = 1.0
REPAIR_SECONDS_PER_LESSON = 0.002
"""A longer repair may find one that moves fewer lessons, but the user is waiting for it."""


def _repaired(project: SchoolProject) -> "Repair":
    from planner.problems.timetable.help.repair import repaired

    seconds = REPAIR_SECONDS + REPAIR_SECONDS_PER_LESSON * len(project.plan)
    return repaired(project, Options(seconds=seconds))


class Commands:
    """The actions that work on a whole timetable, each enabled only while it can apply.

    Each ends a running solve first, refuses bad data, and makes at most one step to undo.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._document = workspace.document

        def command(
            text: str, does: Callable[[SchoolProject], None], symbol: str, about: str
        ) -> QAction:
            made = action(workspace, text, partial(self._run, does), symbol=symbol)
            made.setToolTip(about)
            return made

        self.repair = command(
            tr("Repair…"),
            self._repair,
            "wrench-outline",
            tr("After a change, make it legal by moving as few lessons as can be"),
        )
        self.why_not = command(
            tr("Why not?"),
            self._why_not,
            "help-rhombus-outline",
            tr("Find the musts that block a legal timetable, and ways out"),
        )
        self.cover = command(
            tr("Cover…"),
            self._cover,
            "account-switch-outline",
            tr("Find substitutes for teachers who are absent on a date"),
        )
        self.quality = command(
            tr("Quality…"),
            self._quality,
            "chart-box-outline",
            tr("Gaps, days and load, and the use of rooms"),
        )
        self.two_weeks = command(
            tr("Make it a two-week cycle…"), self._two_weeks, "calendar-sync-outline", ""
        )
        self.next_year = command(
            tr("Start next year…"), self._next_year, "calendar-arrow-right", ""
        )
        self.refresh()
        self._document.reviewed.connect(self.refresh)

    def refresh(self) -> None:
        project = self._document.project
        review = self._document.review
        good = review is not None and not review.verdict.has_bad_data
        planned = good and self._document.kind.has_plan(project)
        illegal = good and review is not None and not review.verdict.score.legal
        self.why_not.setEnabled(illegal)
        self.repair.setEnabled(illegal and planned)
        self.cover.setEnabled(planned)
        self.quality.setEnabled(planned)
        self.two_weeks.setEnabled(good and len(cycle.weeks_of(project.data)) == 1)

    def _run(self, does: Callable[[SchoolProject], None]) -> None:
        self._document.about_to_change.emit()  # A solve that is under way ends first.
        try:
            self._document.kind.require_good_data(self._document.project)
            does(self._document.project)
        except InputError as error:
            dialogs.tell_error(self._workspace, tr("do"), error)

    def _take(self, what: str, project: SchoolProject) -> None:
        self._document.edit(what, lambda _: project)

    def _why_not(self, project: SchoolProject) -> None:
        if not (answer := wait_for(self._workspace, tr("Why not?"), partial(find_out, project))):
            return
        if answer.plan:
            self._take(tr("Solve"), replace(project, plan=answer.plan))
            lines = [tr("Press Solve to meet more of the wishes.")]
            if has_unchecked_musts(project.data):
                lines.append(
                    tr("It will count as legal once the rules under Not honoured are switched off.")
                )
            headline = tr("Nothing blocks it: a timetable turned up after all.")
            dialogs.tell(self._workspace, headline, lines)
            return
        dialog = WhyNotDialog(self._workspace, answer)
        if dialog.run() and dialog.chosen:
            self._ease(project, dialog.chosen.project)

    def _ease(self, before: SchoolProject, eased: SchoolProject) -> None:
        """The trial's timetable has no regard for wishes, so one near the old is preferred."""
        if self._document.kind.has_plan(before):
            work = partial(_repaired, replace(eased, plan=before.plan))
            if (repair := wait_for(self._workspace, tr("Repair"), work)) and repair.legal:
                eased = replace(eased, plan=repair.plan)
        self._take(tr("Ease a must"), eased)

    def _repair(self, project: SchoolProject) -> None:
        if not (repair := wait_for(self._workspace, tr("Repair"), partial(_repaired, project))):
            return
        if not repair.legal:
            if dialogs.ask(
                self._workspace, tr("No legal timetable turned up."), "", [tr("Why not?")]
            ):
                self._why_not(project)
            return
        dialog = dialogs.Dialog(self._workspace, tr("Repair"), tr("Apply"))
        headline = tr("Legal again, by moving {lessons}", lessons=count(repair.moved, "lesson"))
        minimality = tr("No repair can move fewer.")
        if repair.moved > repair.forced:
            minimality = tr(
                "It is the fewest that was found. {forced} could not stay in any case.",
                forced=repair.forced,
            )
        changes = changes_by_person(Views(demands_of(project.data)), project.plan, repair.plan)
        dialog.fill(
            label(headline, scale=1.2),
            label(minimality, "faint"),
            (Listings(tr("Changes"), changes), 1),
        )
        dialog.resize(820, 500)
        if dialog.run():
            self._take(tr("Repair"), replace(project, plan=repair.plan))

    def _cover(self, project: SchoolProject) -> None:
        dialog = CoverDialog(self._workspace, project)
        if dialog.run():
            self._take(tr("Cover"), dialog.recorded())

    def _quality(self, project: SchoolProject) -> None:
        dialog = dialogs.Dialog(self._workspace, tr("Quality"), tr("Close"), cancel=False)
        views = Views(demands_of(project.data))
        settings = project.data.settings
        switch = QCheckBox(tr("Add the usual wishes: fewer teacher gaps, and even days"))
        switch.setChecked(settings.usual_wishes)
        tables = Listings(
            settings.school or tr("Quality"), quality(views, views.week.timetable(project.plan))
        )
        dialog.fill((tables, 1), switch)
        dialog.resize(820, 560)
        dialog.run()
        changed = replace(settings, usual_wishes=switch.isChecked())
        self._take(tr("Usual wishes"), with_data(project, settings=changed))

    def _two_weeks(self, project: SchoolProject) -> None:
        detail = tr(
            "Weeks A and B each get a copy of the days, the lessons and the timetable. "
            "Then change or delete the rows of Lessons that differ."
        )
        if dialogs.ask(self._workspace, tr("Make it a two-week cycle?"), detail, [tr("Make it")]):
            self._take(tr("Two-week cycle"), cycle.with_two_weeks(project))

    def _next_year(self, project: SchoolProject) -> None:
        dialog = dialogs.Dialog(self._workspace, tr("Start next year"), tr("Start"))
        keep = QCheckBox(tr("Keep this year's timetable, to repair it after the changes"))
        about = tr(
            "A new project gets the teachers, classes, rooms, lessons and rules, "
            "and a term 52 weeks later. Pins, cover and kept versions stay behind."
        )
        dialog.fill(label(about, wrap=True), keep)
        if dialog.run():
            title = tr("{title}, next year", title=self._document.title)
            self._workspace.derived.emit(cycle.next_year(project, keep.isChecked()), title)
