"""Log transport's picture: the map beside the Gantt chart, and adjusting by hand."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from planner.files.project import AnyProject
from planner.problems.common.findings import Link
from planner.problems.haulage import adjusting, under_way
from planner.problems.haulage.cells import clock
from planner.problems.haulage.drawing import LOADED_ASIDE, leg_points, route_lines, truck_ink
from planner.problems.haulage.model import Site
from planner.problems.haulage.pages import day_name
from planner.problems.haulage.rules import load_link
from planner.problems.haulage.work import Load, Shift
from planner.reports.sketch import Line
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.panel import PanelEntry
from planner.ui.widgets.basics import STRETCH, action, literal, tool
from planner.ui.widgets.gantt import Gantt
from planner.ui.workspaces.base import ReportPart
from planner.ui.workspaces.fleet import FleetWorkspace, place_among
from planner.ui.workspaces.haulage import replanning
from planner.ui.workspaces.haulage.panels import panel_entries
from planner.ui.workspaces.haulage.picture import AXIS_STEPS, LOOKS, Picture, picture_of

_NEW_SITES = {
    kind: Site(type=kind, service=minutes)
    for kind, minutes in (("landing", 30), ("mill", 20), ("home", None))
}
_BY_BAY = 1
"""Its place in the list of views."""
_HINT = tr(
    "Drag a load to another truck or place in the chart. On the map, "
    "solid legs are loaded and dashed ones empty."
)


class HaulageWorkspace(FleetWorkspace[Picture]):
    """One day at a time, by truck or by bay. Loads can be dragged only in the view by truck."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, Gantt(LOOKS, AXIS_STEPS, clock), _NEW_SITES)
        self.load: Load | None = None
        self._truck = self._site = ""
        self.gantt.hint = tr("The trucks' days will show here.")
        self.day = QComboBox()
        self.view = QComboBox()
        self.day.setAccessibleName(tr("Day"))
        self.day.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.view.setAccessibleName(tr("Rows of the chart"))
        self.view.addItems([tr("By truck"), tr("By bay")])
        self.replan_action = action(
            self, tr("Replan…"), self._replan, "Ctrl+R", "clock-alert-outline"
        )
        self.changes_action = action(
            self, tr("Changes…"), self._show_changes, symbol="swap-horizontal"
        )
        self.changes_action.setVisible(False)
        self._changes = tool(self.changes_action, text=True)
        commands = (tool(each, text=True) for each in (self.replan_action, self.pin_action))
        self._lay_out((self.day, (self.figures, 1), self._changes), (self.view, STRETCH, *commands))
        self.day.hide()
        self._changes.hide()
        self.map.cleared.connect(self._select)
        self.view.activated.connect(self._show_lanes)
        self.day.activated.connect(self._refresh)

    def panels(self) -> Sequence[PanelEntry]:
        return panel_entries(self.document)

    def first_panel(self) -> str:
        return "orders" if self.document.project.data.sites else "sites"

    def current_part(self) -> ReportPart | None:
        table, name = ("trucks", self._truck) if self._truck else ("sites", self._site)
        return ReportPart(f"{table}:{name}", name) if name else None

    @property
    def _movable(self) -> bool:
        return self.up_to_date and not self._shows_bays

    @property
    def _shows_bays(self) -> bool:
        return self.view.currentIndex() == _BY_BAY

    @property
    def _variant(self) -> object:
        return self.day.currentData()

    @property
    def _cost_unit(self) -> str:
        units = {"empty-distance": tr(" km empty"), "empty-time": tr(" minutes empty")}
        return units.get(self.document.project.data.settings.objective, tr(" in cost"))

    def _drawer(self, project: AnyProject) -> Callable[[], Picture]:
        return partial(picture_of, project, self.day.currentData() or 1)

    def _take(self, picture: Picture) -> None:
        self.picture = picture
        work = picture.roster.work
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
        self._show_map(picture.sketch, work.places)
        self.load = next((x for x in work.loads if self.load and x.title == self.load.title), None)
        self._show_lanes()
        self._refresh()

    def _show_lanes(self) -> None:
        if self.picture:
            rows = self.picture.bays if self._shows_bays else self.picture.trucks
            self.gantt.show_lanes([lane for lane, _ in rows])
            self.gantt.movable = self._movable
            self._show_selection()

    def _select(self, load: Load | None = None, truck: str = "", site: str = "") -> None:
        self.load = load
        self._truck = truck
        self._site = site
        self._show_selection()

    def _show_selection(self) -> None:
        if (picture := self.picture) is None:
            return
        roster = picture.roster
        load = self.load
        if load:
            self._truck = roster.shift_of[load].truck.name if load in roster.shift_of else ""
        shift = roster.work.shifts.get((self._truck, picture.day))
        day = roster.days.get(shift) if shift else None
        lines = []
        sites = {self._site}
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
        free = bool(load and day and not load.begun)
        self.pin_action.setEnabled(free)
        self._unplan.setEnabled(free or bool(load and under_way.can_call_off(roster.work, load)))
        if load:
            self.message.say(f"{picture.described(load)}\n{self._finding_about(load_link(load))}")
        else:
            self.message.say(
                _HINT if roster.days else tr("Press Solve, or drag loads onto trucks."), "faint"
            )

    def _row_of_selection(self, picture: Picture) -> int:
        for index, lane in enumerate(self.gantt.lanes):
            if self.load:
                found = any(bar.key == self.load.index for bar in lane.bars)
            elif self._shows_bays:
                found = picture.roster.work.sites[picture.bays[index].site].name == self._site
            else:
                found = bool(
                    (shift := picture.trucks[index].shift) and shift.truck.name == self._truck
                )
            if found:
                return index
        return -1

    def _on_choice(self, index: int, key: int | None) -> None:
        assert self.picture
        work = self.picture.roster.work
        if key is not None:
            self._select(work.loads[key])
        elif self._shows_bays:
            self._select(site=work.sites[self.picture.bays[index].site].name)
        else:
            shift = self.picture.trucks[index].shift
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
        link = links[0]
        loads = self.picture.roster.work.loads
        load = None
        if link.table == "plan":
            load = next((each for each in loads if each.index == link.row), None)
        elif link.table == "orders":
            load = next((each for each in loads if each.order.name == link.name), None)
        self._select(
            load, link.name * (link.table == "trucks"), link.name * (link.table == "sites")
        )
        if load and load.order.day != self.picture.day:
            self.day.setCurrentIndex(self.day.findData(load.order.day))
            self._refresh()

    def _aim(self, key: int, index: int, time: float) -> None:
        assert self.picture
        roster = self.picture.roster
        lane, shift = self.picture.trucks[index]
        load = roster.work.loads[key]
        others = [x.index for x in roster.loads(shift) if x is not load] if shift else []
        position, at = place_among(lane, others, time)
        self._preview(adjusting.move(roster, load, shift, position), at)

    def _take_off(self) -> None:
        load = self.load
        if not (self.picture and load):
            return
        if not under_way.can_call_off(self.picture.roster.work, load):
            self._carry_out(adjusting.move(self.picture.roster, load, None))
        elif self.up_to_date:
            change = partial(under_way.called_off, order=load.order.name, number=load.number)
            self.document.edit(tr("Call off"), change)

    def _toggle_pin(self) -> None:
        if self.load:
            self._pin([self.load], not self.load.pinned_to)

    def _pin(self, loads: Sequence[Load], on: bool) -> None:
        indices = {load.index for load in loads}
        self._edit_pins(partial(adjusting.pinned, indices=indices, on=on), on)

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

    def _fill_menu(self) -> None:
        menu = self.menu
        data = self.document.project.data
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
