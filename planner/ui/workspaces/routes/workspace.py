"""Delivery routes' picture: the map beside the Gantt chart, and moving and pinning stops."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from planner.files.project import AnyProject
from planner.files.words import time_of_day
from planner.problems.common.findings import Link
from planner.problems.routes import adjusting
from planner.problems.routes.case import Call, Job
from planner.problems.routes.drawing import tour_lines
from planner.problems.routes.model import Site
from planner.problems.routes.tours import Tour
from planner.ui.document import Document
from planner.ui.language import count, tr
from planner.ui.panel import PanelEntry
from planner.ui.tables.editor import table_entry
from planner.ui.widgets.basics import STRETCH, literal, tool
from planner.ui.widgets.gantt import Gantt
from planner.ui.workspaces.base import ReportPart
from planner.ui.workspaces.fleet import FleetWorkspace, place_among
from planner.ui.workspaces.routes.picture import AXIS_STEPS, LOOKS, Picture, described, picture_of

_NEW_SITES = {
    "customer": Site(demand=1, service=5),
    "depot": Site(type="depot"),
    "place": Site(type="place"),
}
_SYMBOLS = {
    "sites": "map-marker-outline",
    "vehicles": "truck-outline",
    "rides": "account-arrow-right-outline",
    "streets": "road-variant",
    "distances": "map-marker-distance",
    "road_limits": "weight",
    "speeds": "speedometer",
}


class RoutesWorkspace(FleetWorkspace[Picture]):
    """A row for each tour. The selection is a call with its vehicle, a vehicle, or a site."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, Gantt(LOOKS, AXIS_STEPS, time_of_day), _NEW_SITES)
        self.call: Call | None = None
        self._vehicle = self._site = ""
        self.gantt.hint = tr("The vehicles' tours will show here.")
        self._lay_out(((self.figures, 1),), (STRETCH, tool(self.pin_action, text=True)))
        self.map.cleared.connect(self._select)

    def panels(self) -> Sequence[PanelEntry]:
        return [table_entry(self.document, key, symbol) for key, symbol in _SYMBOLS.items()]

    def first_panel(self) -> str:
        data = self.document.project.data
        return "streets" if data.streets else "rides" if data.rides else "sites"

    def current_part(self) -> ReportPart | None:
        return ReportPart(f"vehicles:{self._vehicle}", self._vehicle) if self._vehicle else None

    @property
    def _cost_unit(self) -> str:
        settings = self.document.project.data.settings
        return (
            tr(" in cost") if settings.objective == "cost" else " km" * (settings.units != "plain")
        )

    def _drawer(self, project: AnyProject) -> Callable[[], Picture]:
        return partial(picture_of, project)

    def _take(self, picture: Picture) -> None:
        self.picture = picture
        chosen = self.call and (self.call.job.link, self.call.action)
        self.call = next((c for c in picture.case.calls if (c.job.link, c.action) == chosen), None)
        self._show_map(picture.sketch, picture.case.ground, 2 * picture.case.ground.plain)
        self.gantt.show_lanes([lane for lane, _ in picture.rows])
        self._show_selection()
        self._refresh()

    def _select(self, call: Call | None = None, vehicle: str = "", site: str = "") -> None:
        self.call = call
        self._vehicle = vehicle
        self._site = site
        self._show_selection()

    @property
    def _tour(self) -> Tour | None:
        tours = self.picture.tours if self.picture else {}
        return next((tour for shift, tour in tours.items() if shift.name == self._vehicle), None)

    def _show_selection(self) -> None:
        if (picture := self.picture) is None:
            return
        call = self.call
        case = picture.case
        if call:
            self._vehicle = tour.shift.name if (tour := picture.tour_with(call)) else ""
        tour = self._tour
        sites = {self._site}
        for each in call.job.calls if call else ():
            sites |= {case.data.sites[site].name for site in (each.site, each.leaves_from)}
        marks = [mark._replace(minor=False) for mark in picture.sketch.marks if mark.label in sites]
        self.map.view.highlight(list(tour_lines(tour, 2.5)) if tour else [], marks)
        rows = (
            index
            for index, (lane, shift) in enumerate(picture.rows)
            if (
                shift.name == self._vehicle
                if shift
                else call and call.index in (b.key for b in lane.bars)
            )
        )
        self.gantt.select(next(rows, -1), call.index if call else None)
        self.pin_action.setText(tr("Unpin") if call and call.job.pin else tr("Pin"))
        self.pin_action.setEnabled(bool(call and (tour or call.job.pin)))
        self._unplan.setEnabled(bool(call and tour))
        if call:
            self.message.say(f"{described(case, call)}\n{self._finding_about(call.job.link)}")
        elif tour:
            figures = count(len(tour.calls), "stop"), case.ground.length(tour.km)
            finding = self._finding_about(Link("vehicles", self._vehicle))
            self.message.say(" · ".join([self._vehicle, *figures]) + f"\n{finding}")
        elif picture.tours:
            self.message.say(tr("Drag a stop to another vehicle or place in the chart."), "faint")
        else:
            self.message.say(tr("Press Solve, or drag stops onto vehicles."), "faint")

    def _on_choice(self, index: int, key: int | None) -> None:
        assert self.picture
        shift = self.picture.rows[index].shift
        self._select(
            None if key is None else self.picture.case.calls[key], shift.name if shift else ""
        )
        self._announce()

    def _on_site(self, name: str) -> None:
        self._follow([Link("sites", name)], self.window())
        self._announce()

    def _announce(self) -> None:
        named = Link("vehicles", self._vehicle), Link("sites", self._site)
        links = [self.call.job.link] if self.call else []
        self.document.pointed.emit((*links, *(link for link in named if link.name)), self)

    def _follow(self, links: Sequence[Link], source: QWidget) -> None:
        if self.picture and links and not self.isAncestorOf(source):
            link = Link(links[0].table, links[0].name)
            call = next((call for call in self.picture.case.calls if call.job.link == link), None)
            self._select(call, *(link.name * (link.table == key) for key in ("vehicles", "sites")))

    def _aim(self, key: int, index: int, time: float) -> None:
        assert self.picture
        picture = self.picture
        lane, shift = picture.rows[index]
        calls = picture.tours[shift].calls if shift in picture.tours else ()
        position, at = place_among(lane, [call.index for call in calls if call.index != key], time)
        call = picture.case.calls[key]
        self._preview(adjusting.move(picture.case, picture.tours, call, shift, position), at)

    def _take_off(self) -> None:
        if self.picture and self.call:
            self._carry_out(adjusting.move(self.picture.case, self.picture.tours, self.call, None))

    def _toggle_pin(self) -> None:
        if self.call:
            self._pin([self.call.job], not self.call.job.pin)

    def _pin(self, jobs: Collection[Job], on: bool) -> None:
        self._edit_pins(partial(adjusting.pinned, jobs=jobs, on=on), on)

    def _fill_menu(self) -> None:
        self.menu.clear()
        self.menu.addActions([self.pin_action, self._unplan])
        if tour := self._tour:
            text = literal(tr("Pin all stops of {vehicle}", vehicle=self._vehicle))
            self.menu.addAction(text, partial(self._pin, [call.job for call in tour.calls], True))
        if self.picture:
            unpin = partial(self._pin, self.picture.case.jobs, False)
            self.menu.addAction(tr("Unpin all"), unpin).setEnabled(
                bool(self.document.project.data.pins)
            )
