"""Log transport's picture: the map beside the Gantt chart, and adjusting by hand."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QComboBox, QMenu, QSplitter, QWidget

from planner.geo.coordinates import from_mercator
from planner.problems.findings import Fit, Link
from planner.problems.haulage import adjusting
from planner.problems.haulage.cells import clock
from planner.problems.haulage.drawing import LOADED_ASIDE, leg_points, route_lines, truck_ink
from planner.problems.haulage.model import Site
from planner.problems.haulage.pages import day_name
from planner.problems.haulage.rules import load_link
from planner.problems.haulage.work import Load, Shift
from planner.reports.sketch import Line
from planner.ui.document import Document
from planner.ui.haulage import replanning
from planner.ui.haulage.panels import panel_entries
from planner.ui.haulage.picture import AXIS_STEPS, LOOKS, Picture, picture_of
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.theme import FIT_LOOKS
from planner.ui.widgets.basics import STRETCH, action, column, holder, literal, menu_tool, row, tool
from planner.ui.widgets.figures import Figures
from planner.ui.widgets.gantt import Gantt
from planner.ui.widgets.map_pane import MapPane
from planner.ui.widgets.message import Message
from planner.ui.workspace import PanelEntry, Workspace

_NEW_SITES = {
    kind: Site(type=kind, service=minutes)
    for kind, minutes in (("landing", 30), ("mill", 20), ("home", None))
}
_EMPTY = tr("Add sites here or in the table, load roads, or import a workbook.")
_HINT = tr(
    "Drag a load to another truck or place in the chart. On the map, "
    "solid legs are loaded and dashed ones empty."
)


class HaulageWorkspace(Workspace):
    data_width = 330

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.picture: Picture | None = None
        self.load: Load | None = None
        self._truck = self._site = ""
        self._wanted: object = None
        self._outcome: adjusting.Outcome | None = None
        self._drawing = Task(self)
        self.figures, self.map, self.message = (
            Figures(),
            MapPane(document, _NEW_SITES, _EMPTY),
            Message(lines=2),
        )
        self.gantt = Gantt(LOOKS, AXIS_STEPS, clock)
        self.gantt.hint = tr("The trucks' days will show here.")
        self.day, self.view = QComboBox(), QComboBox()
        self.day.setAccessibleName(tr("Day"))
        self.day.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.view.setAccessibleName(tr("Rows of the chart"))
        self.view.addItems([tr("By truck"), tr("By bay")])
        self.pin_action = action(self.gantt, tr("Pin"), self._toggle_pin, "P", "pin-outline")
        self._unplan = action(
            self.gantt, tr("Take off its truck"), self._take_off, "Del", "tray-arrow-down"
        )
        self.replan_action = action(
            self, tr("Replan…"), self._replan, "Ctrl+R", "clock-alert-outline"
        )
        self.changes_action = action(
            self, tr("Changes…"), self._show_changes, symbol="swap-horizontal"
        )
        self.changes_action.setVisible(False)
        self.menu = QMenu(self)
        self._lay_out()

        self.gantt.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.gantt.customContextMenuRequested.connect(self._pop_up)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.gantt.chosen.connect(self._on_choice)
        self.gantt.aimed.connect(self._aim)
        self.gantt.dropped.connect(self._drop)
        self.gantt.cancelled.connect(self._show_selection)
        self.map.view.mark_clicked.connect(self._on_site)
        self.map.cleared.connect(self._select)
        self.map.told.connect(self.message.say)
        self.view.activated.connect(self._show_lanes)
        for signal in (document.changed, document.reviewed, document.previewed, self.day.activated):
            signal.connect(self._refresh)
        document.pointed.connect(self._follow)

    @property
    def up_to_date(self) -> bool:
        """Whether the picture is of the project as it stands, so that it can be edited."""
        picture, project = self.picture, self.document.project
        return bool(
            picture
            and picture.project.data is project.data
            and picture.project.plan is project.plan
        )

    def panels(self) -> Sequence[PanelEntry]:
        return panel_entries(self.document)

    def first_panel(self) -> str:
        return "orders" if self.document.project.data.sites else "sites"

    def current_part(self) -> tuple[str, str] | None:
        table, name = ("trucks", self._truck) if self._truck else ("sites", self._site)
        return (f"{table}:{name}", name) if name else None

    def _lay_out(self) -> None:
        commands = (tool(each, text=True) for each in (self.replan_action, self.pin_action))
        tools = row(
            self.view, STRETCH, *commands, menu_tool("", "dots-horizontal", self.menu), spacing=0
        )
        sides = QSplitter(childrenCollapsible=False, handleWidth=8)
        sides.addWidget(self.map)
        sides.addWidget(holder(column(tools, (self.gantt, 1), spacing=4)))
        sides.setSizes([380, 510])
        self._changes = tool(self.changes_action, text=True)
        self.setLayout(
            column(
                row(self.day, (self.figures, 1), self._changes), (sides, 1), self.message, spacing=4
            )
        )
        self.setFocusProxy(self.gantt)
        self.day.hide()
        self._changes.hide()

    def _refresh(self) -> None:
        document, review = self.document, self.document.review
        self.gantt.movable = self.up_to_date and self.view.currentIndex() == 0
        if review is None or review.project.data is not document.project.data or self._drawing.busy:
            return
        if review.usable is None:
            self.message.say(tr("This picture is out of date. See Problems."), "warning")
            return
        current = document.up_to_date and document.live_plan is None
        self.figures.show_figures(review.verdict.figures if current else ())
        project = document.latest if review.usable is review.project else review.usable
        wanted = id(project.data), id(project.plan), self.day.currentData()
        if wanted != self._wanted:
            self._wanted = wanted
            self._drawing.start(
                partial(picture_of, project, self.day.currentData() or 1), self._take
            )

    def _take(self, picture: Picture) -> None:
        self.picture, work = picture, picture.roster.work
        names = [day_name(work, number) for number in work.days]
        if names != [self.day.itemText(k) for k in range(self.day.count())]:
            self.day.clear()
            for name, number in zip(names, work.days, strict=True):
                self.day.addItem(name, number)
            self.day.setCurrentIndex(work.days.index(picture.day))
            self.day.setVisible(len(names) > 1)
        replan = next((each for each in work.data.replan if each.day == picture.day), None)
        self.gantt.now = 60 * (replan.time or 0) if replan else None
        self.changes_action.setVisible(bool(work.data.replan))
        self._changes.setVisible(bool(work.data.replan))
        self.replan_action.setEnabled(bool(picture.roster.days))
        places = work.places
        from_plane = from_mercator if places.on_globe else lambda point: point.round()
        self.map.show_sketch(
            picture.sketch, places.on_globe, from_plane if places.located else None
        )
        self.load = next((x for x in work.loads if self.load and x.title == self.load.title), None)
        self._show_lanes()
        self._refresh()

    def _show_lanes(self) -> None:
        if self.picture:
            rows = self.picture.bays if self.view.currentIndex() else self.picture.trucks
            self.gantt.show_lanes([lane for lane, _ in rows])
            self.gantt.movable = self.up_to_date and self.view.currentIndex() == 0
            self._show_selection()

    def _select(self, load: Load | None = None, truck: str = "", site: str = "") -> None:
        self.load, self._truck, self._site = load, truck, site
        self._show_selection()

    def _show_selection(self) -> None:
        if (picture := self.picture) is None:
            return
        roster, load = picture.roster, self.load
        if load:
            self._truck = roster.shift_of[load].truck.name if load in roster.shift_of else ""
        day = next(
            (
                d
                for s, d in roster.days.items()
                if (s.truck.name, s.day) == (self._truck, picture.day)
            ),
            None,
        )
        lines, sites = [], {self._site}
        if day:
            lines = list(route_lines(day, 2))
            lines += [
                Line(leg_points(day, leg), truck_ink(day), 4, aside=LOADED_ASIDE)
                for leg in day.legs
                if leg.loaded and leg.load is load
            ]
            sites |= {roster.work.sites[leg.goal].name for leg in day.legs}
        sites |= {load.order.landing, load.order.mill} if load else set()
        self.map.view.highlight(
            lines, [mark for mark in picture.sketch.marks if mark.label in sites]
        )
        self.gantt.select(self._row_of_selection(picture), load.index if load else None)
        self.pin_action.setText(tr("Unpin") if load and load.pinned_to else tr("Pin"))
        for each in (self.pin_action, self._unplan):
            each.setEnabled(bool(load and day and not load.begun))
        if load:
            findings = (
                self.document.review.verdict.findings
                if self.document.review and self.document.up_to_date
                else ()
            )
            finding = next((f.text for f in findings if load_link(load) in f.links), "")
            self.message.say(f"{picture.described(load)}\n{finding}")
        else:
            self.message.say(
                _HINT if roster.days else tr("Press Solve, or drag loads onto trucks."), "faint"
            )

    def _row_of_selection(self, picture: Picture) -> int:
        for index, lane in enumerate(self.gantt.lanes):
            if self.load:
                found = any(bar.key == self.load.index for bar in lane.bars)
            elif self.view.currentIndex():
                found = picture.roster.work.sites[picture.bays[index][1]].name == self._site
            else:
                found = bool(
                    (shift := picture.trucks[index][1]) and shift.truck.name == self._truck
                )
            if found:
                return index
        return -1

    def _on_choice(self, index: int, key: int | None) -> None:
        assert self.picture
        work = self.picture.roster.work
        if key is not None:
            self._select(work.loads[key])
        elif self.view.currentIndex():
            self._select(site=work.sites[self.picture.bays[index][1]].name)
        else:
            shift = self.picture.trucks[index][1]
            self._select(truck=shift.truck.name if shift else "")
        self.gantt.select(index, key)
        self._announce()

    def _on_site(self, name: str) -> None:
        self._select(site=name)
        self._announce()

    def _announce(self) -> None:
        named = {
            "orders": self.load.order.name if self.load else "",
            "trucks": self._truck,
            "sites": self._site,
        }
        self.document.pointed.emit(
            tuple(Link(table, name) for table, name in named.items() if name), self
        )

    def _follow(self, links: Sequence[Link], source: QWidget) -> None:
        if self.picture is None or self.isAncestorOf(source) or not links:
            return
        link, loads = links[0], self.picture.roster.work.loads
        matching = (
            x
            for x in loads
            if (
                x.index == link.row
                if link.table == "plan"
                else link.table == "orders" and x.order.name == link.name
            )
        )
        load = next(matching, None)
        self._select(
            load, link.name * (link.table == "trucks"), link.name * (link.table == "sites")
        )
        if load and load.order.day != self.picture.day:
            self.day.setCurrentIndex(self.day.findData(load.order.day))
            self._refresh()

    def _aim(self, key: int, index: int, time: float) -> None:
        assert self.picture
        roster, (lane, shift) = self.picture.roster, self.picture.trucks[index]
        load = roster.work.loads[key]
        others = [x.index for x in roster.loads(shift) if x is not load] if shift else []
        spans = [
            (bars[0].start, bars[-1].end)
            for k in others
            if (bars := [b for b in lane.bars if b.key == k])
        ]
        position = sum((start + end) / 2 < time for start, end in spans)
        self._outcome = outcome = adjusting.move(roster, load, shift, position)
        self.gantt.mark(
            spans[position - 1][1] if position else spans[0][0] if spans else time,
            FIT_LOOKS[outcome.fit][0],
        )
        self._explain(outcome, outcome.fit.value)

    def _explain(self, outcome: adjusting.Outcome, lead: str) -> None:
        if outcome.fit is Fit.FORBIDDEN:
            lead += tr(" (Shift overrules)") * (outcome.days is not None)
        else:
            lead += f" ({self._change_in_words(outcome)})"
        self.message.say(
            f"{lead}: {' '.join(outcome.reasons[:3])}".rstrip(": "), FIT_LOOKS[outcome.fit][0]
        )

    def _change_in_words(self, outcome: adjusting.Outcome) -> str:
        unit = {
            "empty-distance": tr(" km empty"),
            "empty-time": tr(" minutes empty"),
            "cost": tr(" in cost"),
        }
        return f"{outcome.cost:+,.1f}{unit[self.document.project.data.settings.objective]}"

    def _drop(self, force: bool) -> None:
        if (outcome := self._outcome) and outcome.fit is Fit.FORBIDDEN and not force:
            self._explain(outcome, tr("Not moved"))
        elif outcome:
            self._carry_out(outcome)

    def _carry_out(self, outcome: adjusting.Outcome) -> None:
        if outcome.days is not None and self.up_to_date:
            self.document.edit(
                tr("Move load"), lambda project: replace(project, plan=outcome.plan())
            )

    def _take_off(self) -> None:
        if self.picture and self.load:
            self._carry_out(adjusting.move(self.picture.roster, self.load, None))

    def _toggle_pin(self) -> None:
        if self.load:
            self._pin([self.load], not self.load.pinned_to)

    def _pin(self, loads: Sequence[Load], on: bool) -> None:
        if self.up_to_date:
            change = partial(adjusting.pinned, indices={load.index for load in loads}, on=on)
            self.document.edit(tr("Pin") if on else tr("Unpin"), change)

    def _replan(self, truck: str = "") -> None:
        self.document.about_to_change.emit()
        review = self.document.review
        good = review and not review.verdict.has_bad_data
        if (
            self.picture
            and good
            and replanning.ask_replan(self, self.document, self.picture.day, truck)
        ):
            self.solve_wanted.emit()

    def _show_changes(self) -> None:
        if self.picture:
            replanning.show_changes(self, self.picture.roster)

    def _pop_up(self, point: QPoint) -> None:
        self.menu.popup(self.gantt.viewport().mapToGlobal(point))

    def _fill_menu(self) -> None:
        menu, data = self.menu, self.document.project.data
        menu.clear()
        menu.addActions([self.pin_action, self._unplan])
        if self.picture is None:
            return
        roster = self.picture.roster
        shift: Shift | None = roster.work.shifts.get((self._truck, self.picture.day))
        if shift:
            menu.addAction(
                literal(tr("Pin all loads of {truck}", truck=self._truck)),
                partial(self._pin, roster.loads(shift), True),
            )
        menu.addAction(tr("Unpin all"), partial(self._pin, roster.work.loads, False)).setEnabled(
            bool(data.pins)
        )
        menu.addSeparator()
        if shift:
            menu.addAction(
                literal(tr("{truck} has broken down…", truck=self._truck)),
                partial(self._replan, self._truck),
            )
        menu.addActions([self.replan_action, self.changes_action])
        if data.replan:
            menu.addAction(
                tr("End the replan, and free all loads"),
                partial(self.document.edit, tr("End replan"), adjusting.without_replan),
            )
