"""The timetable's picture: the grid, the tray, and the commands for adjusting by hand."""

from collections.abc import Collection, Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from planner.problems.common.findings import Finding, Fit, Level, Link
from planner.problems.timetable.editing import adjusting
from planner.problems.timetable.editing.moves import Changes, LessonMove, Mover
from planner.problems.timetable.entities.lessons import Lesson, Timetable
from planner.problems.timetable.model import Rule
from planner.problems.timetable.pages.views import VIEWS, Views
from planner.problems.timetable.school.demands import demands_of
from planner.ui.document import Document
from planner.ui.language import count, tr
from planner.ui.panel import PanelEntry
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
from planner.ui.workspaces.base import ReportPart, Workspace
from planner.ui.workspaces.timetable.commands import Commands
from planner.ui.workspaces.timetable.grid import LessonGrid
from planner.ui.workspaces.timetable.layouts import GridCell, SchoolLayout, WeekLayout
from planner.ui.workspaces.timetable.panels import panel_entries
from planner.ui.workspaces.timetable.rules import edit_rule
from planner.ui.workspaces.timetable.scene import Scene
from planner.ui.workspaces.timetable.suggestions import COST_TOLERANCE, Suggestions
from planner.ui.workspaces.timetable.tray import Tray
from planner.ui.workspaces.timetable.view_bar import ViewBar

_HINT = tr("Drag a lesson to move it, or onto another to swap them. Right-click for more.")
_MAX_REASONS = 3
_MAX_WEEKS_OFFERED = 4
"""Of a lesson's classes, and of its teachers, in its menu."""


class TimetableWorkspace(Workspace):
    """Draws the document's timetable, and turns what is done in the grid into edits.

    It draws only data that has been reviewed. Until then the old picture stays, and is locked.
    """

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._views: Views | None = None
        self._timetable: Timetable = {}
        self._plan: object = None
        self.bar = ViewBar()
        self.grid = LessonGrid()
        self.tray = Tray(self.grid)
        self.message = Message(lines=2)
        self._tray_title = label(tone="faint")
        self._tray_row = holder(row(self._tray_title, (self.tray, 1)))
        self.pin_action = action(self.grid, tr("Pin"), self._toggle_pin, "P", "pin-outline")
        self._unplace = action(
            self.grid, tr("Put in the tray"), self._to_tray, "Del", "tray-arrow-down"
        )
        self.menu = QMenu(self)
        self.more = menu_tool("", "dots-horizontal", self.menu)
        self.addActions(self.bar.steps)
        self.commands = Commands(self)
        self.suggestions = Suggestions()
        self._suggest = action(
            self.grid, tr("Suggest"), self._suggest_for_chosen, "S", "lightbulb-on-outline"
        )
        self._lay_out()
        self.grid.show_message(tr("Opening…"))
        self._connect()

    def _lay_out(self) -> None:
        commands = self.commands
        helps = (self._suggest, commands.repair, commands.why_not, commands.cover, commands.quality)
        self.setLayout(
            column(
                row((self.bar, 1), tool(self.pin_action, text=True), self.more),
                row(*(tool(each, text=True) for each in helps), STRETCH),
                (self.grid, 1),
                self._tray_row,
                self.suggestions,
                self.message,
                spacing=3,
            )
        )
        self.setFocusProxy(self.grid)
        self._tray_row.hide()

    def _connect(self) -> None:
        document = self.document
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

    def current_part(self) -> ReportPart | None:
        if self.bar.whole.isChecked():
            return ReportPart("overview", tr("the whole school"))
        names = self.bar.shown_names()
        return ReportPart(f"{self.bar.view}:{names[0]}", names[0]) if names else None

    def _refresh(self) -> None:
        document = self.document
        review = document.review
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
            self._views = Views(demands_of(school))
            self._plan = None
            self.bar.set_school(self._views)
        if plan is not self._plan:
            self._plan = plan
            self._timetable = self._views.week.timetable(plan)
        self._draw()

    def _draw(self) -> None:
        views = self._views
        names = self.bar.shown_names()
        whole = self.bar.whole.isChecked()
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
        broken = {
            link.name
            for finding in self._findings()
            if finding.level is Level.BROKEN
            for link in finding.links
            if link.table == "plan"
        }
        scene = Scene(views, self._timetable, self.bar.view, names, broken)
        layout = SchoolLayout if whole else WeekLayout
        self.grid.show_scene(scene, layout(views.week, names))
        in_view = views.week.lessons if whole else scene.lessons(0)
        waiting = [lesson for lesson in in_view if lesson not in self._timetable]
        self.tray.show_lessons(waiting, views)
        self._tray_title.setText(tr("Not placed: {waiting:,}", waiting=len(waiting)))
        self._tray_row.setVisible(bool(waiting))
        if not self.grid.carry:
            self._describe()

    def _findings(self) -> Sequence[Finding]:
        """None while the picture is of another plan than the review."""
        document = self.document
        current = document.review and document.up_to_date and document.live_plan is None
        return document.review.verdict.findings if current and document.review else ()

    def _selection(self) -> list[Lesson]:
        numbered = self._views.week.numbered if self._views else {}
        return [numbered[number] for number in sorted(self.grid.selected) if number in numbered]

    def _placed_selection(self) -> list[Lesson]:
        return [lesson for lesson in self._selection() if lesson in self._timetable]

    def _is_selection_pinned(self) -> bool:
        scene = self.grid.scene
        placed = self._placed_selection()
        return bool(scene and placed and all(lesson.number in scene.pinned for lesson in placed))

    def _describe(self) -> None:
        """Bring the commands and the message into step with the selection."""
        lessons = self._selection()
        scene = self.grid.scene
        is_pinned = self._is_selection_pinned()
        self.pin_action.setText(tr("Unpin") if is_pinned else tr("Pin"))
        for each in (self.pin_action, self._unplace):
            each.setEnabled(bool(self._placed_selection()))
        self._suggest.setEnabled(len(lessons) == 1 and not is_pinned)
        if len(lessons) == 1 and scene:
            link = Link("plan", lessons[0].number)
            finding = next((each.text for each in self._findings() if link in each.links), "")
            about = scene.views.described(lessons[0], self._timetable)
            pinned = " · pinned" if is_pinned else ""
            self.message.say(f"{about}{pinned}\n{finding}")
        elif self._timetable:
            self.message.say(_HINT, "faint")
        else:
            self.message.say(tr("Press Solve, or drag lessons from the tray."), "faint")

    def _explain(self, outcome: LessonMove | None) -> None:
        if outcome is None:
            self.message.say(tr("Let go on the tray to take the lesson out. Esc cancels."), "faint")
            return
        lead = outcome.fit.value
        if outcome.fit is Fit.FORBIDDEN:
            if not self.grid.carry:
                lead = tr("Not moved")
            if outcome.changes:
                lead += tr(" (Shift overrules)")
        elif abs(outcome.cost) > COST_TOLERANCE:
            lead += tr(" (cost {cost:+.3g})", cost=outcome.cost)
        detail = " ".join(outcome.reasons[:_MAX_REASONS])
        if not detail and len(outcome.changes) > 1:
            detail = tr("Moves {lessons}.", lessons=count(len(outcome.changes), "lesson"))
        self.message.say(f"{lead}: {detail}" if detail else lead, FIT_LOOKS[outcome.fit].tone)

    def _on_choice(self, lesson: Lesson | None) -> None:
        self._describe()
        if lesson is None:
            return
        links = [
            Link("plan", lesson.number),
            Link("lessons", lesson.number),
            *(Link("teachers", name) for name in lesson.course.teachers),
            *(Link("classes", name) for name in lesson.course.classes),
        ]
        if room := self._room_of(lesson):
            links.append(Link("rooms", room))
        self.document.pointed.emit(tuple(links), self)

    def _room_of(self, lesson: Lesson) -> str:
        spot = self._timetable.get(lesson)
        return spot.room if spot else ""

    def _follow(self, links: Sequence[Link], source: QWidget) -> None:
        """Show the lessons, or the week, that were chosen elsewhere."""
        if source is self or self._views is None:
            return
        self.grid.selected = set(self._numbers_in(links))
        known = self._views.demands.known
        weeks = (link for link in links if link.table in VIEWS and link.name in known[link.table])
        if week := next(weeks, None):
            self._show_row(week.table, week.name)
        if lessons := self._selection():
            self._show_lesson(lessons[0])
        self._describe()
        self.grid.viewport().update()

    def _numbers_in(self, links: Sequence[Link]) -> Sequence[str]:
        """The lessons that the links name, or else those of the first row of Lessons among them."""
        if numbers := [link.name for link in links if link.table == "plan"]:
            return numbers
        courses = self.document.project.data.lessons
        rows = (link.row for link in links if link.table == "lessons" and link.row is not None)
        linked = (courses[index].numbers for index in rows if index < len(courses))
        return next(filter(None, linked), ())

    def _show_row(self, view: str, name: str) -> None:
        scene = self.grid.scene
        if scene and scene.view == view and name in scene.names:
            self.grid.go_to(GridCell(scene.names.index(name), self.grid.cell.slot))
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
            in_this_view = [(view, name) for view, name in weeks if view == self.bar.view]
            if preferred := in_this_view or weeks:
                self.bar.show_week(*preferred[0])
        shown = self.grid.scene.row_of(lesson) if self.grid.scene else None
        if shown is not None and lesson in self._timetable:
            self.grid.go_to(GridCell(shown, self._timetable[lesson].slot))

    def _open_row(self, index: int) -> None:
        self.bar.show_week(self.bar.view, self.bar.shown_names()[index])

    def _suggest_for_chosen(self) -> None:
        if lessons := self._selection():
            self._suggest_for(lessons[0])

    def _suggest_for(self, lesson: Lesson, slot: int | None = None) -> None:
        if self._views and self.grid.movable and self.document.live_plan is None:
            self.suggestions.look_for(self._views.demands, self._timetable, lesson, slot)

    def _drop(self, outcome: LessonMove) -> None:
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
        self._pin(self.grid.selected, on=not self._is_selection_pinned())

    def _pin(self, numbers: Collection[str], on: bool) -> None:
        self.document.edit(
            tr("Pin") if on else tr("Unpin"), partial(adjusting.pinned, numbers=set(numbers), on=on)
        )

    def _pop_up(self, point: QPoint) -> None:
        self.menu.popup(self.grid.viewport().mapToGlobal(point))

    def _fill_menu(self) -> None:
        menu = self.menu
        scene = self.grid.scene
        lessons = self._selection()
        menu.clear()
        menu.addActions([self.pin_action, self._unplace, self._suggest])
        if scene is None:
            return
        if len(lessons) == 1:
            self._add_lesson_commands(scene, lessons[0])
        menu.addSeparator()
        shown = {each.number for index in range(len(scene.names)) for each in scene.lessons(index)}
        menu.addAction(tr("Pin all in view"), partial(self._pin, shown, True))
        menu.addAction(tr("Unpin all in view"), partial(self._pin, shown, False))
        unpin_all = menu.addAction(tr("Unpin all"), partial(self._pin, scene.pinned, False))
        unpin_all.setEnabled(bool(scene.pinned))
        menu.addSeparator()
        menu.addActions([self.commands.two_weeks, self.commands.next_year])

    def _add_room_menu(self, scene: Scene, lesson: Lesson) -> None:
        demands = scene.views.demands
        spot = self._timetable.get(lesson)
        named = demands.for_rooms[lesson].named
        if not (spot and named) or lesson.number in scene.pinned:
            return
        rooms = self.menu.addMenu(tr("Room"))
        mover = Mover(demands, self._timetable, lesson, ())
        for room in [*named, ""]:
            changes = {lesson: mover.spot_in(room, spot.slot)}
            text = literal(room or tr("No room"))
            if (fit := mover.judge(changes).fit) is not Fit.LEGAL:
                text += f" ({fit.value.lower()})"
            choice = rooms.addAction(text, partial(self._change, tr("Change room"), changes))
            choice.setCheckable(True)
            choice.setChecked(room == spot.room)

    def _add_lesson_commands(self, scene: Scene, lesson: Lesson) -> None:
        self._add_room_menu(scene, lesson)
        rule = Rule("starts-at", "lessons", lessons=(lesson.number,))
        self.menu.addAction(
            tr("Add a rule for this lesson…"), partial(edit_rule, self, self.document, rule)
        )
        self.menu.addSeparator()
        weeks = [("classes", name) for name in lesson.course.classes[:_MAX_WEEKS_OFFERED]]
        weeks += [("teachers", name) for name in lesson.course.teachers[:_MAX_WEEKS_OFFERED]]
        if room := self._room_of(lesson):
            weeks.append(("rooms", room))
        for view, name in weeks:
            self.menu.addAction(
                literal(tr("Show the week of {name}", name=name)),
                partial(self.bar.show_week, view, name),
            )
