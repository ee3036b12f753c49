"""Facility maps' picture: the question over the map, beside loads, trips and comparisons."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QSlider, QSplitter, QTabWidget, QWidget

from planner.problems.common.findings import Link
from planner.problems.facility import adjusting
from planner.reports.sketch import Mark, Sketch
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.panel import PanelEntry
from planner.ui.tables.editor import table_entry
from planner.ui.tasks import Task
from planner.ui.widgets.bars import Bars
from planner.ui.widgets.basics import action, column, holder, label, menu_tool, row, tool
from planner.ui.widgets.figures import Figures
from planner.ui.widgets.map_view import MapView
from planner.ui.widgets.message import Message
from planner.ui.widgets.text_table import TextTable
from planner.ui.workspaces.base import Workspace
from planner.ui.workspaces.facility.curve import Curve
from planner.ui.workspaces.facility.map_pane import RegionMap
from planner.ui.workspaces.facility.picture import Picture
from planner.ui.workspaces.facility.question_bar import QuestionBar

_TABLES = {
    "demand": "account-group-outline",
    "sites": "map-marker-outline",
    "distances": "map-marker-distance",
    "links": "graph-outline",
    "forecast": "chart-line",
    "road_limits": "weight",
    "speeds": "speedometer",
}
_HINT = tr(
    "Click or drag a site. ⌂ exists   ■ pinned   ▲ new   □ candidate. Red demand is out of reach."
)
_STATUSES = {
    "existing": tr("It exists today"),
    "forbidden": tr("Forbid it"),
    "candidate": tr("Make it a candidate"),
}


class FacilityWorkspace(Workspace):
    """It shows the latest `Picture`, and allows changes by hand only while that is up to date."""

    data_width = 300

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.picture: Picture | None = None
        self.site = self._point = ""
        self._wanted: object = None
        self._drawing = Task(self)
        self.question = QuestionBar(document)
        self.figures = Figures()
        self.map = RegionMap(document)
        self.message = Message()
        self.loads = Bars(tr("Load by site"))
        self.trips = Bars(tr("Demand by length of trip"))
        self.today = MapView()
        self.comparison = TextTable(tr("Today"))
        self.curve = Curve(document)
        self.today.movable = False
        self.today.hint = tr("Mark the sites that exist, to see them here.")
        self.period = QSlider(Qt.Orientation.Horizontal)
        self._period_name = label()
        self.period.setPageStep(1)
        self.period.setAccessibleName(tr("Period"))
        self.side = QTabWidget(usesScrollButtons=False)
        self.menu = QMenu(self)
        self.open_action = action(self, tr("Open"), self._toggle, "O", "toggle-switch-outline")
        self.pin_action = action(self, tr("Pin"), self._toggle_pin, "P", "pin-outline")
        self.menu.addActions([self.open_action, self.pin_action])
        for status, text in _STATUSES.items():
            self.menu.addAction(text, partial(self._set_status, status))
        self._lay_out()

        self.map.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.map.view.customContextMenuRequested.connect(self._pop_up)
        self.map.view.mark_clicked.connect(self._choose)
        self.map.cleared.connect(partial(self._choose, ""))
        self.map.told.connect(self.message.say)
        self.loads.currentRowChanged.connect(self._choose_bar)
        changes = document.changed, document.reviewed, document.previewed
        for signal in (*changes, self.period.valueChanged, self.side.currentChanged):
            signal.connect(self._refresh)
        document.pointed.connect(self._follow)
        self._show_selection()

    @property
    def up_to_date(self) -> bool:
        """Whether the picture is of the project as it stands, so that it can be edited."""
        picture = self.picture
        project = self.document.project
        same = (
            picture
            and picture.project.data is project.data
            and picture.project.plan is project.plan
        )
        return bool(same and not self.map.busy and not self._drawing.busy)

    def panels(self) -> Sequence[PanelEntry]:
        return [table_entry(self.document, key, symbol) for key, symbol in _TABLES.items()]

    def _lay_out(self) -> None:
        self._today_page = holder(column((self.today, 3), (self.comparison, 2), spacing=4))
        pages = self.loads, self.trips, self._today_page, self.curve
        for page, title in zip(
            pages, (tr("Loads"), tr("Trips"), tr("Today"), tr("How many?")), strict=True
        ):
            self.side.addTab(page, title)
        self._periods = holder(row(self._period_name, (self.period, 1)))
        sides = QSplitter(childrenCollapsible=False, handleWidth=8)
        sides.addWidget(holder(column((self.map, 1), self._periods, spacing=2)))
        sides.addWidget(self.side)
        sides.setSizes([600, 300])
        commands = (tool(each, text=True) for each in (self.open_action, self.pin_action))
        self._more = menu_tool("", "dots-horizontal", self.menu)
        top = row((self.question, 1), *commands, self._more, spacing=0)
        self.setLayout(column(top, self.figures, (sides, 1), self.message, spacing=4))
        self.setFocusProxy(self.map.view)
        self._periods.hide()

    def _refresh(self) -> None:
        document = self.document
        review = self.document.review
        if review is None or review.project.data is not document.project.data or self._drawing.busy:
            return
        if review.usable is None:
            self.message.say(
                tr("{violation} See Problems.", violation=review.verdict.violations[0]), "warning"
            )
            return
        project = document.latest if review.usable is review.project else review.usable
        view = self.period.value(), self.side.currentWidget() is self._today_page
        if (wanted := (id(project.data), id(project.plan), view)) != self._wanted:
            self._wanted = wanted
            self._drawing.start(partial(Picture, project, *view), self._take)
        else:
            self._show_selection()

    def _take(self, picture: Picture) -> None:
        self.picture = picture
        case = picture.reading.case
        places = case.places
        self.map.show_sketch(
            picture.drawing.sketch, places.on_globe, places.from_plane if places.located else None
        )
        self.question.show_unit(places.unit)
        self.figures.show_figures(picture.figures)
        self.loads.show_bars(picture.loads)
        self.trips.show_bars(picture.trips)
        self.today.show_sketch(picture.today or Sketch())
        table = picture.comparison
        self.comparison.show_rows(*((table.heads, table.rows) if table else ((), ())))
        self._period_name.setText(
            tr("Period {period} of {periods}", period=picture.period + 1, periods=case.periods)
        )
        self._periods.setVisible(case.periods > 1)
        self.period.setMaximum(case.periods - 1)
        self._show_selection()
        self._refresh()

    def _status(self) -> str:
        sites = self.document.project.data.sites
        return next((site.status for site in sites if site.name == self.site), "")

    def _show_selection(self) -> None:
        picture = self.picture
        review = self.document.review
        site = picture.site_of.get(self.site) if picture else None
        editable = site is not None and not (review is None or review.verdict.has_bad_data)
        self._more.setEnabled(editable)
        for each in self.menu.actions():
            each.setEnabled(editable)
        if picture is None:
            return
        drawing = picture.drawing
        case = picture.reading.case
        marks = [
            mark._replace(minor=False) for mark in drawing.sketch.marks if mark.label == self.site
        ]
        if (point := case.point_of.get(self._point)) is not None:
            x, y = drawing.points[point]
            marks.append(Mark(x, y, "square", "#E69F00", self._point))
        if site is None:
            self.map.view.highlight((), marks)
            self.message.say(_HINT if case.point_of else "", "faint")
            return
        is_open = picture.reading.open[picture.period, site]
        bound = site < len(case.kept) and (case.kept[site] if is_open else not case.allowed[site])
        self.open_action.setText(tr("Close") if is_open else tr("Open"))
        self.open_action.setEnabled(editable and not bound)
        self.pin_action.setText(tr("Unpin") if self._status() == "required" else tr("Pin"))
        self.map.view.highlight(list(drawing.trips(np.array([site]), 0.7)), marks)
        self.message.say(picture.described(site))

    def _choose(self, name: str) -> None:
        self.site = name
        self._point = ""
        self._show_selection()
        if name:
            self.document.pointed.emit((Link("sites", name),), self)

    def _choose_bar(self, position: int) -> None:
        if position >= 0 and self.loads.hasFocus():
            self._choose(self.loads.bars[position].name)

    def _follow(self, links: Sequence[Link], source: QWidget) -> None:
        if links and source is not self:
            link = links[0]
            self.site, self._point = (
                link.name * (link.table == key) for key in ("sites", "demand")
            )
            self._show_selection()

    def _pop_up(self, point: QPoint) -> None:
        if mark := self.map.view.mark_at(point.toPointF()):
            self._choose(mark.label)
            self.menu.popup(self.map.view.mapToGlobal(point))

    def _toggle(self) -> None:
        change = partial(adjusting.toggled, name=self.site, period=self.period.value())
        self.map.change(tr("{action} site", action=self.open_action.text()), change)

    def _toggle_pin(self) -> None:
        self._set_status("candidate" if self._status() == "required" else "required")

    def _set_status(self, status: str) -> None:
        self.map.change(
            tr("Change site"), partial(adjusting.with_status, name=self.site, status=status)
        )
