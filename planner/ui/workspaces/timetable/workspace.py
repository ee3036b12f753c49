"""The timetable's picture: the grid, the tray, and the commands for adjusting by hand."""

from collections.abc import Collection, Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from planner.problems.common.findings import Finding, Fit, Level, Link
from planner.problems.timetable.editing import adjusting
from planner.problems.timetable.editing.moves import Changes, MoveOutcome, Mover
from planner.problems.timetable.entities.lessons import Lesson, Timetable
from planner.problems.timetable.model import Rule
from planner.problems.timetable.pages.views import VIEWS, Views
from planner.problems.timetable.school.demands import demands_of
from planner.ui.document import Document
from planner.ui.language import count, tr
from planner.ui.theme import FIT_LOOKS
from planner.ui.widgets.basics import (
    STRETCH,
    action,
    column,
    holder,
    label,
    literal,
    menu_tool,
    row,
    tool,
)
from planner.ui.widgets.message import Message
from planner.ui.workspaces.base import PanelEntry, Workspace
from planner.ui.workspaces.timetable.commands import Commands
from planner.ui.workspaces.timetable.grid import Grid
from planner.ui.workspaces.timetable.layouts import Cell, SchoolLayout, WeekLayout
from planner.ui.workspaces.timetable.panels import panel_entries
from planner.ui.workspaces.timetable.rules import edit_rule
from planner.ui.workspaces.timetable.scene import Scene
from planner.ui.workspaces.timetable.suggestions import Suggestions
from planner.ui.workspaces.timetable.tray import Tray
from planner.ui.workspaces.timetable.view_bar import ViewBar

_HINT = tr("Drag a lesson to move it, or onto another to swap them. Right-click for more.")


class TimetableWorkspace(Workspace):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._views: Views | None = None
        self._timetable: Timetable = {}
        self._plan: object = None
        self.bar, self.grid = ViewBar(), Grid()
        self.tray, self.message = Tray(self.grid), Message(lines=2)
        self._tray_title = label(tone="faint")
        self._tray_row = holder(row(self._tray_title, (self.tray, 1)))
        self.pin_action = action(self.grid, tr("Pin"), self._toggle_pin, "P", "pin-outline")
        self._unplace = action(
            self.grid, tr("Put in the tray"), self._to_tray, "Del", "tray-arrow-down"
        )
        self.menu = QMenu(self)
        self.more = menu_tool("", "dots-horizontal", self.menu)
        self.addActions(self.bar.steps)
        top = row((self.bar, 1), tool(self.pin_action, text=True), self.more)
        self.commands, self.suggestions = Commands(self), Suggestions()
        self._suggest = action(
            self.grid, tr("Suggest"), self._suggest_for_chosen, "S", "lightbulb-on-outline"
        )
        commands = (
            self.commands.repair,
            self.commands.why_not,
            self.commands.cover,
            self.commands.quality,
        )
        helps = row(*(tool(each, text=True) for each in (self._suggest, *commands)), STRETCH)
        self.setLayout(
            column(
                top,
                helps,
                (self.grid, 1),
                self._tray_row,
                self.suggestions,
                self.message,
                spacing=3,
            )
        )
        self.setFocusProxy(self.grid)
        self.grid.show_message(tr("Opening…"))
        self._tray_row.hide()

        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.grid.customContextMenuRequested.connect(self._pop_up)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.grid.chosen.connect(self._on_choice)
        self.grid.aimed.connect(self._explain)
        self.grid.dropped.connect(self._drop)
        self.grid.refused.connect(self._suggest_for)
        self.suggestions.taken.connect(self._drop)
        document.changed.connect(self.suggestions.put_away)
        document.previewed.connect(self.suggestions.put_away)
        self.grid.let_go.connect(self._let_go)
        self.grid.row_opened.connect(self._open_row)
        self.bar.changed.connect(self._draw)
        for signal in (document.changed, document.reviewed, document.previewed):
            signal.connect(self._refresh)
        document.pointed.connect(self._follow)

    def panels(self) -> Sequence[PanelEntry]:
        return panel_entries(self.document)

    def current_part(self) -> tuple[str, str] | None:
        if self.bar.whole.isChecked():
            return "overview", tr("the whole school")
        return next(((f"{self.bar.view}:{name}", name) for name in self.bar.shown_names()), None)

    def _refresh(self) -> None:
        document, review = self.document, self.document.review
        # Until the review of changed data arrives, the old picture stays, and cannot be edited.
        self.grid.movable = review is not None and review.project.data is document.project.data
        if review is None or not self.grid.movable:
            return
        if review.usable is None:
            self._views = None
            self.grid.show_message(
                tr("Correct what Problems lists, and the timetable will show here.")
            )
            return
        school = review.usable.data
        plan = document.latest.plan if school is document.project.data else review.usable.plan
        if self._views is None or self._views.week.school is not school:
            self._views, self._plan = Views(demands_of(school)), None
            self.bar.set_school(self._views)
        if plan is not self._plan:
            self._plan, self._timetable = plan, self._views.week.timetable(plan)
        self._draw()

    def _draw(self) -> None:
        views, names, whole = self._views, self.bar.shown_names(), self.bar.whole.isChecked()
        if views is None:
            return
        if not names:
            self.grid.show_message(
                tr(
                    "There are no {view} yet.\n\nType or paste teachers, classes and lessons into "
                    "the tables on the left, or import a spreadsheet. Then press Solve.",
                    view=self.bar.view,
                )
            )
            self._tray_row.hide()
            self.pin_action.setEnabled(False)
            return
        findings = self._findings()
        broken = {
            link.name
            for f in findings
            if f.level is Level.BROKEN
            for link in f.links
            if link.table == "plan"
        }
        scene = Scene(views, self._timetable, self.bar.view, names, broken)
        self.grid.show_scene(scene, (SchoolLayout if whole else WeekLayout)(views.week, names))
        waiting = [
            x
            for x in (views.week.lessons if whole else scene.lessons(0))
            if x not in self._timetable
        ]
        self.tray.show_lessons(waiting, views)
        self._tray_title.setText(tr("Not placed: {waiting:,}", waiting=len(waiting)))
        self._tray_row.setVisible(bool(waiting))
        if not self.grid.carry:
            self._describe()

    def _findings(self) -> Sequence[Finding]:
        document = self.document
        current = document.review and document.up_to_date and document.live_plan is None
        return document.review.verdict.findings if current and document.review else ()

    def _selection(self) -> list[Lesson]:
        numbered = self._views.week.numbered if self._views else {}
        return [numbered[number] for number in sorted(self.grid.selected) if number in numbered]

    def _describe(self) -> None:
        lessons, scene = self._selection(), self.grid.scene
        placed = [lesson for lesson in lessons if lesson in self._timetable]
        is_pinned = bool(scene and placed and all(x.number in scene.pinned for x in placed))
        self.pin_action.setText(tr("Unpin") if is_pinned else tr("Pin"))
        for each in (self.pin_action, self._unplace):
            each.setEnabled(bool(placed))
        self._suggest.setEnabled(len(lessons) == 1 and not is_pinned)
        if len(lessons) == 1 and scene:
            link = Link("plan", lessons[0].number)
            finding = next((f.text for f in self._findings() if link in f.links), "")
            about = scene.views.described(lessons[0], self._timetable) + " · pinned" * is_pinned
            self.message.say(f"{about}\n{finding}")
        else:
            self.message.say(
                _HINT if self._timetable else tr("Press Solve, or drag lessons from the tray."),
                "faint",
            )

    def _explain(self, outcome: MoveOutcome | None) -> None:
        if outcome is None:
            self.message.say(tr("Let go on the tray to take the lesson out. Esc cancels."), "faint")
            return
        carry, lead = self.grid.carry, outcome.fit.value
        if outcome.fit is not Fit.FORBIDDEN and abs(outcome.cost) > 1e-6:
            lead += tr(" (cost {cost:+.3g})", cost=outcome.cost)
        if outcome.fit is Fit.FORBIDDEN:
            lead = (lead if carry else tr("Not moved")) + tr(" (Shift overrules)") * bool(
                outcome.changes
            )
        others = tr("Moves {lessons}.", lessons=count(len(outcome.changes), "lesson")) * (
            len(outcome.changes) > 1
        )
        self.message.say(
            f"{lead}: {' '.join(outcome.reasons[:3]) or others}".rstrip(": "),
            FIT_LOOKS[outcome.fit][0],
        )

    def _on_choice(self, lesson: Lesson | None) -> None:
        self._describe()
        if lesson:
            course = lesson.course
            links = [
                Link("lessons", lesson.number),
                *(Link("teachers", name) for name in course.teachers),
            ]
            links += [Link("classes", name) for name in course.classes]
            links += [
                Link("rooms", spot.room)
                for spot in [self._timetable.get(lesson)]
                if spot and spot.room
            ]
            self.document.pointed.emit((Link("plan", lesson.number), *links), self)

    def _follow(self, links: Sequence[Link], source: QWidget) -> None:
        """Show the lessons, or the week, that were chosen elsewhere."""
        if source is self or self._views is None:
            return
        numbers = [link.name for link in links if link.table == "plan"]
        courses = self.document.project.data.lessons
        for link in links:
            if (
                link.table == "lessons"
                and link.row is not None
                and link.row < len(courses)
                and not numbers
            ):
                numbers = list(courses[link.row].numbers)
        self.grid.selected = set(numbers)
        weeks = (
            k for k in links if k.table in VIEWS and k.name in self._views.demands.known[k.table]
        )
        if week := next(weeks, None):
            self._show_row(week.table, week.name)
        if lessons := self._selection():
            self._show_lesson(lessons[0])
        self._describe()
        self.grid.viewport().update()

    def _show_row(self, view: str, name: str) -> None:
        scene = self.grid.scene
        if scene and scene.view == view and name in scene.names:
            self.grid.go_to(Cell(scene.names.index(name), self.grid.cell.slot))
        else:
            self.bar.show_week(view, name)

    def _show_lesson(self, lesson: Lesson) -> None:
        assert self._views
        if not self.grid.scene or self.grid.scene.row_of(lesson) is None:
            attending = {name for person in lesson.people for name in person.names}
            weeks = [
                (view, name)
                for view in ("classes", "teachers")
                for name in self._views.names(view)
                if name in attending
            ]
            if weeks:
                self.bar.show_week(
                    *next((week for week in weeks if week[0] == self.bar.view), weeks[0])
                )
        shown = self.grid.scene.row_of(lesson) if self.grid.scene else None
        if shown is not None and lesson in self._timetable:
            self.grid.go_to(Cell(shown, self._timetable[lesson].slot))

    def _open_row(self, index: int) -> None:
        self.bar.show_week(self.bar.view, self.bar.shown_names()[index])

    def _suggest_for_chosen(self) -> None:
        for lesson in self._selection()[:1]:
            self._suggest_for(lesson)

    def _suggest_for(self, lesson: Lesson, slot: int | None = None) -> None:
        if self._views and self.grid.movable and self.document.live_plan is None:
            self.suggestions.look_for(self._views.demands, self._timetable, lesson, slot)

    def _drop(self, outcome: MoveOutcome) -> None:
        self._change(tr("Move lesson"), outcome.changes)

    def _change(self, what: str, changes: Changes) -> None:
        if self._views and self.grid.movable:
            self.document.edit(
                what, partial(adjusting.moved, week=self._views.week, changes=changes)
            )

    def _let_go(self, lesson: Lesson, point: QPoint) -> None:
        below = self.grid.mapFromGlobal(point)
        if below.y() >= self.grid.height() and 0 <= below.x() < self.grid.width():
            self._change(tr("Put in the tray"), {lesson: None})

    def _to_tray(self) -> None:
        self._change(tr("Put in the tray"), dict.fromkeys(self._selection()))

    def _toggle_pin(self) -> None:
        self._pin(self.grid.selected, self.pin_action.text() == tr("Pin"))

    def _pin(self, numbers: Collection[str], on: bool) -> None:
        self.document.edit(
            tr("Pin") if on else tr("Unpin"), partial(adjusting.pinned, numbers=set(numbers), on=on)
        )

    def _pop_up(self, point: QPoint) -> None:
        self.menu.popup(self.grid.viewport().mapToGlobal(point))

    def _fill_menu(self) -> None:
        menu, scene, lessons = self.menu, self.grid.scene, self._selection()
        menu.clear()
        menu.addActions([self.pin_action, self._unplace, self._suggest])
        if scene is None:
            return
        if len(lessons) == 1:
            self._add_lesson_commands(scene, lessons[0])
        menu.addSeparator()
        shown = {x.number for row in range(len(scene.names)) for x in scene.lessons(row)}
        menu.addAction(tr("Pin all in view"), partial(self._pin, shown, True))
        menu.addAction(tr("Unpin all in view"), partial(self._pin, shown, False))
        menu.addAction(tr("Unpin all"), partial(self._pin, scene.pinned, False)).setEnabled(
            bool(scene.pinned)
        )
        menu.addSeparator()
        menu.addActions([self.commands.two_weeks, self.commands.next_year])

    def _add_lesson_commands(self, scene: Scene, lesson: Lesson) -> None:
        demands, spot = scene.views.demands, self._timetable.get(lesson)
        if spot and demands.for_rooms[lesson].named and lesson.number not in scene.pinned:
            rooms, mover = (
                self.menu.addMenu(tr("Room")),
                Mover(demands, self._timetable, lesson, ()),
            )
            for room in [*demands.for_rooms[lesson].named, ""]:
                changes = {lesson: mover.spot_in(room, spot.slot)}
                fit = mover.judge(changes).fit
                text = literal(room or tr("No room")) + (
                    f" ({fit.value.lower()})" if fit is not Fit.LEGAL else ""
                )
                choice = rooms.addAction(text, partial(self._change, tr("Change room"), changes))
                choice.setCheckable(True)
                choice.setChecked(room == spot.room)
        rule = Rule("starts-at", "lessons", lessons=(lesson.number,))
        self.menu.addAction(
            tr("Add a rule for this lesson…"), partial(edit_rule, self, self.document, rule)
        )
        self.menu.addSeparator()
        weeks = [("classes", n) for n in lesson.course.classes[:4]] + [
            ("teachers", n) for n in lesson.course.teachers[:4]
        ]
        for view, name in weeks + ([("rooms", spot.room)] if spot and spot.room else []):
            self.menu.addAction(
                literal(tr("Show the week of {name}", name=name)),
                partial(self.bar.show_week, view, name),
            )
