"""A schedule's picture: the Gantt chart, the use of resources, and dragging and pinning."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QSplitter, QWidget

from planner.files.edits import with_data
from planner.files.project import AnyProject
from planner.problems.common.findings import Fit, Level, Link
from planner.problems.common.moving import MoveOutcome, repinned
from planner.problems.schedule import lanes
from planner.problems.schedule.calendar import Calendar
from planner.problems.schedule.case import ScheduleCase, Starts
from planner.problems.schedule.check import check, links_to
from planner.problems.schedule.critical import critical_path
from planner.problems.schedule.dispatch import moved
from planner.problems.schedule.kind import ScheduleKind
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.panel import PanelEntry
from planner.ui.tables.editor import table_entry
from planner.ui.theme import FIT_LOOKS
from planner.ui.widgets.basics import STRETCH, action, column, row, tool
from planner.ui.widgets.chart_view import ChartView
from planner.ui.widgets.gantt import Bar, Gantt, Lane, Look
from planner.ui.widgets.message import Message
from planner.ui.workspaces.base import Workspace

WORK = tr("Work")
CRITICAL = tr("Critical path")
SET_UP = tr("Set-up")
LOOKS = {
    WORK: Look("#A9CAEA", 1),
    CRITICAL: Look(lanes.CRITICAL, 1, underlined=True),
    SET_UP: Look("#8A94A3", 0.5, Qt.BrushStyle.BDiagPattern),
}
_SYMBOLS = {
    "steps": "format-list-numbered",
    "tasks": "format-list-checks",
    "jobs": "package-variant",
    "set_ups": "swap-horizontal",
}
_HINT = tr("Drag a bar to another time. What is in its way is pushed later.")
MAX_PREVIEWED = 600
"""Tasks. With more, checking the schedule at each move of the pointer would hold up a drag."""


def _axis_steps(calendar: Calendar) -> list[float]:
    """Distances between ticks: round parts of a working day, and then round numbers of days."""
    day = calendar.day_length if calendar.start else 1
    parts = (step for step in (1, 2, 4, 15, 30, 60, 120, 240) if day % step == 0 and step < day)
    return [*parts, *(day * lead * 10**power for power in range(15) for lead in (1, 2, 5))]


class ScheduleWorkspace(Workspace):
    """It draws the case of the last review. Bars move only while that is of the current data."""

    data_width = 400

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        assert isinstance(document.kind, ScheduleKind)
        self._kind: ScheduleKind[Any, Any] = document.kind
        self._case: ScheduleCase | None = None
        self._starts: Starts = {}
        self._lanes: lanes.Lanes = []
        self._aim: tuple[int, int] | None = None
        self.gantt = Gantt(LOOKS, [1], self._time_text)
        self.message = Message(lines=2)
        self.profiles = ChartView(titled=False)
        self.view = QComboBox()
        self.view.setAccessibleName(tr("Rows of the chart"))
        self.view.addItems(list(map(tr, self._kind.views)))
        self.view.setCurrentIndex(not self._kind.case(self._kind.new().data).is_disjunctive)
        self.pin_action = action(self.gantt, tr("Pin"), self._toggle_pin, "P", "pin-outline")
        self._unpin_all = action(self, tr("Unpin all"), self._unpin, symbol="pin-off-outline")
        tools = row(
            self.view, STRETCH, tool(self.pin_action, text=True), tool(self._unpin_all, text=True)
        )
        both = QSplitter(Qt.Orientation.Vertical)
        both.addWidget(self.gantt)
        both.addWidget(self.profiles)
        both.setSizes([260, 170])
        self.setLayout(column(tools, (both, 1), self.message, spacing=4))
        self.setFocusProxy(self.gantt)
        self.profiles.hide()
        self.view.activated.connect(self._draw)
        self.gantt.chosen.connect(self._on_choice)
        self.gantt.aimed.connect(self._on_aim)
        self.gantt.dropped.connect(self._drop)
        self.gantt.cancelled.connect(self._describe)
        for signal in (document.changed, document.reviewed, document.previewed):
            signal.connect(self._refresh)
        document.pointed.connect(self._follow)

    def panels(self) -> Sequence[PanelEntry]:
        tables = (table for table in self._kind.schema.tables if not table.hidden)
        return [
            table_entry(self.document, t.key, _SYMBOLS.get(t.key, "account-hard-hat-outline"))
            for t in tables
        ]

    def _time_text(self, time: float) -> str:
        calendar = self._case and self._case.calendar
        moment = calendar.moment(round(time)) if calendar and time >= 0 else None
        if not (calendar and moment):
            return f"{time:,.0f}"
        return f"{moment:%H:%M}" if time % calendar.day_length else f"{moment.day} {moment:%b}"

    def _refresh(self) -> None:
        document = self.document
        review = self.document.review
        current = review is not None and review.project.data is document.project.data
        self.gantt.movable = current and review is not None and not review.verdict.has_bad_data
        if review is None or not current:
            return
        data = (review.usable or self._kind.new()).data
        self._case = self._kind.case(data)
        self._starts = self._kind.starts(data, document.latest.plan)
        self.gantt.steps = _axis_steps(self._case.calendar)
        self.gantt.hint = (
            tr("Press Solve, and the schedule will show here.")
            if self._case.tasks
            else tr("Type or paste the work into the table on the left, or import a spreadsheet.")
        )
        self._draw()

    def _draw(self) -> None:
        case = self._case
        starts = self._starts
        by_resource = self.view.currentIndex() == 0
        if case is None:
            return
        lanes_of = lanes.by_resource if by_resource else lanes.by_group
        self._lanes = lanes_of(case, starts) if starts else []
        critical = set(critical_path(case, starts))
        fills = lanes.fills(case, critical)
        broken = self._broken_tasks()

        def bar(index: int) -> Bar:
            task = case.tasks[index]
            machine = case.resources[task.machine].name if case.is_disjunctive else ""
            return Bar(
                start=starts[index],
                end=case.end(starts, index),
                look=CRITICAL if index in critical else WORK,
                key=index,
                label=task.group if by_resource else machine,
                about=self._about(index),
                symbol="alert-circle" if index in broken else "pin" * (task.pin is not None),
                fill=fills[index],
            )

        def bars(tasks: list[int]) -> list[Bar]:
            set_ups = lanes.set_ups(case, tasks) if by_resource else ()
            made = [Bar(starts[task] - length, starts[task], SET_UP) for task, length in set_ups]
            return sorted([*made, *map(bar, tasks)])

        self.gantt.show_lanes(
            [
                Lane(name, bars(tasks), alert=not broken.isdisjoint(tasks))
                for name, tasks in self._lanes
            ]
        )
        self.profiles.setVisible(bool(starts and case.resources) and not case.is_disjunctive)
        self._describe()

    def _broken_tasks(self) -> set[int | None]:
        """None while a search is shown, as the review is then of another plan."""
        review = self.document.review
        findings = review.verdict.findings if review and self.document.live_plan is None else ()
        links = (link for each in findings if each.level is Level.BROKEN for link in each.links)
        return {link.row for link in links if link.table == "plan"}

    def _about(self, index: int) -> str:
        case = self._case
        starts = self._starts
        assert case
        task = case.tasks[index]
        needs = (case.resources[k].name + f" × {amount}" * (amount > 1) for k, amount in task.needs)
        return " · ".join([task.title, *needs, " – ".join(case.dates(starts, index))])

    def _describe(self) -> None:
        case = self._case
        key = self.gantt.key
        task = case.tasks[key] if case and key is not None and key in self._starts else None
        self.pin_action.setEnabled(task is not None)
        self.pin_action.setText(tr("Unpin") if task and task.pin is not None else tr("Pin"))
        self._unpin_all.setEnabled(bool(self.document.project.data.pins))
        if task and key is not None:
            self.message.say(self._about(key))
        else:
            self.message.say(_HINT * bool(self._starts), "faint")
        if case and not self.profiles.isHidden():
            shown = (
                [need.resource for need in task.needs]
                if task and task.needs
                else list(range(len(case.resources)))
            )
            self.profiles.show_chart(lanes.profile_chart(case, self._starts, shown))

    def _on_choice(self, lane: int, task: int | None) -> None:
        self._describe()
        if self._case and task is not None:
            self.document.pointed.emit(links_to(self._case, task), self)

    def _follow(self, links: Sequence[Link], source: QWidget) -> None:
        task = next((link.row for link in links if link.table in ("plan", "steps", "tasks")), None)
        if source is not self and task in self._starts:
            self.gantt.select(
                next((k for k, lane in enumerate(self._lanes) if task in lane.tasks), -1), task
            )
            self._describe()

    def _outcome(self, case: ScheduleCase, task: int, time: int) -> MoveOutcome[Starts]:
        if case.tasks[task].pin is not None:
            return MoveOutcome(Fit.FORBIDDEN, (tr("It is pinned."),), {})
        starts = moved(case, self._starts, task, time)
        before = check(case, self._starts)
        after = check(case, starts)
        if after.score.violation > before.score.violation:
            reason = after.violations[0] + tr(" (Shift overrules)")
            return MoveOutcome(Fit.FORBIDDEN, (reason,), starts)
        fit = Fit.WORSE if after.score > before.score else Fit.LEGAL
        result = after.wording.format(after.score.objective)
        reason = tr(
            "starts at {time}, and the schedule comes to {result}",
            time=case.calendar.time_text(starts[task]),
            result=result,
        )
        return MoveOutcome(fit, (reason,), starts)

    def _on_aim(self, task: int, lane: int, time: float) -> None:
        assert self._case
        self._aim = task, max(0, round(time - self.gantt.grip))
        if len(self._case.tasks) > MAX_PREVIEWED:
            self.gantt.mark(self._aim[1], "accent")
            return
        outcome = self._outcome(self._case, *self._aim)
        tone = FIT_LOOKS[outcome.fit].tone
        self.gantt.mark(outcome.changes.get(task, time), tone)
        self.message.say(f"{outcome.fit.value}: {' '.join(outcome.reasons)}", tone)

    def _drop(self, overrule: bool) -> None:
        assert self._case and self._aim
        outcome = self._outcome(self._case, *self._aim)
        if outcome.is_refused(overrule):
            self.message.say(f"{tr('Not moved')}: {' '.join(outcome.reasons)}", "bad")
            return
        starts = dict(sorted(outcome.changes.items()))
        self.document.edit(tr("Move"), lambda p: replace(p, plan=self._kind.plan(p.data, starts)))

    def _toggle_pin(self) -> None:
        task = self.gantt.key
        kind = self._kind
        assert self._case and task is not None
        on = self._case.tasks[task].pin is None
        start = {task: self._starts[task]}

        def pinned(project: AnyProject) -> AnyProject:
            pins = ((kind.task_of(project.data, pin), pin) for pin in project.data.pins)
            placed = ((task, row) for row in kind.plan(project.data, start))
            return repinned(project, {task}, on, pins=pins, placed=placed)

        self.document.edit(self.pin_action.text(), pinned)

    def _unpin(self) -> None:
        self.document.edit(tr("Unpin all"), partial(with_data, pins=()))
