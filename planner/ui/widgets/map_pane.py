"""The map with its commands: adding and dragging sites, and loading, closing and limiting roads."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QWidget

from planner.files import edits
from planner.files.effort import CancelledError, Effort
from planner.files.project import AnyProject
from planner.files.tables import Row
from planner.geo import osm
from planner.geo.coordinates import Points
from planner.geo.profile import LIGHT_LORRY, Profile
from planner.geo.roads import Roads
from planner.geo.tables import Network
from planner.problems.common.findings import Link
from planner.problems.common.road_data import network_notes, read_network, roads_of, with_roads
from planner.reports.sketch import Line, Sketch
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import STRETCH, action, column, menu_tool, row, tool
from planner.ui.widgets.map_view import REACH, MapView
from planner.ui.widgets.road_menu import RoadMenu

_DEGREE_DIGITS = 6
"""About ten centimetres."""
_PLANE_DIGITS = 2
_CHOSEN_ROAD_INK = "#E69F00"


class MapPane(QWidget):
    """A map that edits its document's tables of sites, roads and road limits.

    The owner draws the sketch. Sites can be added and moved only where they have coordinates.
    """

    told = Signal(str)
    cleared = Signal()
    """A click on nothing."""

    def __init__(self, document: Document, blanks: Mapping[str, Row], hint: str) -> None:
        """`blanks` has a new row of Sites for each sort that can be added."""
        super().__init__()
        self._document = document
        self._roads: Roads | None = None
        self._from_plane: Callable[[Points], Points] | None = None
        self._on_globe = False
        self._vehicle = LIGHT_LORRY
        self._blanks = blanks
        self._adding = ""
        """The sort of site that the next click adds."""
        self._loading = Task(self)
        self.view = MapView()
        self.view.hint = hint
        self.sites = QMenu(self)
        self.roads = QMenu(self)
        self.road_menu = RoadMenu(document, self)
        for kind in blanks:
            self.sites.addAction(kind.capitalize(), partial(self._begin_adding, kind))
        self.roads.addAction(tr("Load roads from OpenStreetMap…"), self._choose_roads)
        self._remove = self.roads.addAction(tr("Remove the roads"), self._remove_roads)
        self.online = self.roads.addAction(tr("Show the online map"))
        self.online.setCheckable(True)
        self.online.toggled.connect(self.view.set_online)
        self._add = menu_tool(tr("Add site"), "map-marker-plus-outline", self.sites)
        action(self.view, tr("Cancel"), partial(self._begin_adding, ""), "Esc")
        tools = row(
            self._add,
            menu_tool(tr("Layers"), "layers-outline", self.roads),
            STRETCH,
            *map(tool, self.view.zoom_actions()),
            spacing=0,
        )
        self.setLayout(column(tools, (self.view, 1), spacing=4))
        self.view.clicked.connect(self._on_click)
        self.view.mark_moved.connect(self.move_site)
        self.view.told.connect(self.told)

    def show_sketch(
        self,
        sketch: Sketch,
        on_globe: bool,
        from_plane: Callable[[Points], Points] | None,
        vehicle: Profile = LIGHT_LORRY,
    ) -> None:
        """`from_plane` gives a drawn point's own coordinates, unless the sketch is a diagram.

        A clicked road is described as it is for `vehicle`.
        """
        self._vehicle = vehicle
        data = self._document.project.data
        located = from_plane is not None
        self._on_globe = on_globe
        self._from_plane = from_plane
        self.view.movable = located
        self._roads = roads_of(data) if on_globe else None
        self._add.setEnabled(located)
        self._remove.setEnabled(bool(data.network))
        self.online.setEnabled(on_globe and located)
        self.online.setChecked(self.online.isChecked() and self.online.isEnabled())
        self.view.show_sketch(sketch)

    def change_sites(self, what: str, change: Callable[[AnyProject], AnyProject]) -> None:
        """Every edit of Sites comes through here, so that a subclass can add to it."""
        self._document.edit(what, change)

    def _begin_adding(self, kind: str) -> None:
        self._adding = kind
        self.view.setCursor(Qt.CursorShape.CrossCursor if kind else Qt.CursorShape.ArrowCursor)
        self.view.setFocus()
        self.told.emit(tr("Click where the {kind} is. Esc cancels.", kind=kind) if kind else "")

    def _coordinates(self, point: Points) -> dict[str, float]:
        own = self._from_plane(point) if self._from_plane else point
        if self._on_globe:
            longitude, latitude = own.round(_DEGREE_DIGITS).tolist()
            return {"longitude": longitude, "latitude": latitude}
        x, y = own.round(_PLANE_DIGITS).tolist()
        return {"x": x, "y": y}

    def _set_site(self, what: str, index: int, values: dict[str, object]) -> None:
        schema = self._document.kind.schema
        self.change_sites(
            what,
            lambda project: edits.set_cells(
                schema, project, schema.table("sites"), {index: values}
            ),
        )

    def move_site(self, name: str, point: Points) -> None:
        names = [site.name for site in self._document.project.data.sites]
        if name in names:
            self._set_site(tr("Move site"), names.index(name), {**self._coordinates(point)})

    def _on_click(self, point: Points, on_screen: QPoint) -> None:
        if self._adding:
            self._add_site(self._adding, point)
            return
        if self._roads:
            way, distance = self._roads.nearest_way(point)
            if distance * self.view.frame.scale <= REACH:
                self._offer_road(self._roads, way, on_screen)
                return
        self.cleared.emit()

    def _add_site(self, kind: str, point: Points) -> None:
        sites = self._document.project.data.sites
        taken = {site.name for site in sites}
        names = (f"{kind.capitalize()} {number}" for number in count(1))
        site = replace(self._blanks[kind], name=next(name for name in names if name not in taken))
        self._begin_adding("")
        self._set_site(tr("Add site"), len(sites), asdict(site) | self._coordinates(point))
        self._document.pointed.emit((Link("sites", site.name),), self)

    def _offer_road(self, roads: Roads, way: int, on_screen: QPoint) -> None:
        self.view.highlight([Line(roads.line(way), _CHOSEN_ROAD_INK, 4)], ())
        self.road_menu.describe(roads, way, self._vehicle)
        self.road_menu.popup(on_screen)

    def _choose_roads(self) -> None:
        if path := dialogs.file_to_open(
            self, tr("Load roads"), osm.SUFFIXES, self._document.folder
        ):
            self._document.effort = Effort()
            refused = partial(dialogs.tell_error, self, tr("read"))
            self._loading.start(
                partial(_read, path, self._document.effort), self._take_roads, refused
            )

    def _take_roads(self, network: Network | None) -> None:
        if network:
            self._document.edit(tr("Load roads"), partial(with_roads, network=network))
        if network and network.roads:
            self.told.emit(" ".join(network_notes(network.roads)))

    def _remove_roads(self) -> None:
        self._document.edit(tr("Remove roads"), partial(with_roads, network=None))


def _read(path: Path, effort: Effort) -> Network | None:
    try:
        with effort.watching():
            return read_network(path)
    except CancelledError:
        return None
