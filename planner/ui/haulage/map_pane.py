"""The map with its commands: adding and dragging sites, and loading, closing and limiting roads."""

from dataclasses import asdict
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QDoubleSpinBox, QMenu, QWidget

from planner.files import edits
from planner.files.effort import CancelledError, Effort
from planner.geo import osm
from planner.geo.coordinates import Points, from_mercator
from planner.geo.roads import ROAD_CLASSES, Roads
from planner.geo.tables import Network, RoadLimit
from planner.problems.findings import Link
from planner.problems.haulage.drawing import LOOKS
from planner.problems.haulage.kind import read_network, with_roads
from planner.problems.haulage.model import SCHEMA, HaulageProject, Site
from planner.problems.haulage.places import Places
from planner.reports.sketch import Line, Sketch
from planner.ui.document import Document
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import STRETCH, action, column, label, literal, menu_tool, row, tool
from planner.ui.widgets.map_view import REACH, MapView

USUAL_SERVICE = {"landing": 30, "mill": 20}


class MapPane(QWidget):
    told = Signal(str)
    cleared = Signal()
    """A click on nothing."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._places: Places | None = None
        self._adding = ""
        self._loading = Task(self)
        self.view = MapView()
        self.view.hint = "Add sites here or in the table, load roads, or import a workbook."
        self.sites, self.roads, self.road_menu = QMenu(self), QMenu(self), QMenu(self)
        for kind in LOOKS:
            self.sites.addAction(kind.capitalize(), partial(self._begin_adding, kind))
        self.roads.addAction("Load from OpenStreetMap…", self._choose_roads)
        self._remove = self.roads.addAction("Remove the roads", self._remove_roads)
        self.online = self.roads.addAction("Show the online map")
        self.online.setCheckable(True)
        self.online.toggled.connect(self.view.set_online)
        self._add = menu_tool("Add site", "map-marker-plus-outline", self.sites)
        zooms = (
            action(self, "Zoom in", partial(self.view.zoom, 1.4), symbol="magnify-plus-outline"),
            action(
                self, "Zoom out", partial(self.view.zoom, 1 / 1.4), symbol="magnify-minus-outline"
            ),
            action(self, "Show all", self.view.fit, symbol="fit-to-screen-outline"),
        )
        action(self.view, "Cancel", partial(self._begin_adding, ""), "Esc")
        tools = row(
            self._add,
            menu_tool("Roads", "road-variant", self.roads),
            STRETCH,
            *map(tool, zooms),
            spacing=0,
        )
        self.setLayout(column(tools, (self.view, 1), spacing=4))
        self.view.clicked.connect(self._on_click)
        self.view.mark_moved.connect(self._move_site)
        self.view.told.connect(self.told)

    def show_sketch(self, sketch: Sketch, places: Places) -> None:
        self._places, self.view.movable = places, places.located
        self._add.setEnabled(places.located)
        self._remove.setEnabled(bool(self._document.project.data.network))
        self.online.setEnabled(places.on_globe and places.located)
        self.online.setChecked(self.online.isChecked() and self.online.isEnabled())
        self.view.show_sketch(sketch)

    def _begin_adding(self, kind: str) -> None:
        self._adding = kind
        self.view.setCursor(Qt.CursorShape.CrossCursor if kind else Qt.CursorShape.ArrowCursor)
        self.view.setFocus()
        self.told.emit(f"Click where the {kind} is. Esc cancels." if kind else "")

    def _coordinates(self, point: Points) -> dict[str, float]:
        if self._places and self._places.on_globe:
            return dict(
                zip(("longitude", "latitude"), from_mercator(point).round(6).tolist(), strict=True)
            )
        return dict(zip("xy", point.round().tolist(), strict=True))

    def _set_site(self, what: str, index: int, values: dict[str, object]) -> None:
        self._document.edit(
            what, lambda p: edits.set_cells(SCHEMA, p, SCHEMA.table("sites"), {index: values})
        )

    def _move_site(self, name: str, point: Points) -> None:
        names = [site.name for site in self._document.project.data.sites]
        if name in names:
            self._set_site("Move site", names.index(name), {**self._coordinates(point)})

    def _on_click(self, point: Points, on_screen: QPoint) -> None:
        roads = self._places.roads if self._places else None
        if kind := self._adding:
            sites = self._document.project.data.sites
            taken = {site.name for site in sites}
            name = next(
                name
                for number in count(1)
                if (name := f"{kind.capitalize()} {number}") not in taken
            )
            site = Site(name, kind, service=USUAL_SERVICE.get(kind))
            self._begin_adding("")
            self._set_site("Add site", len(sites), asdict(site) | self._coordinates(point))
            self._document.pointed.emit((Link("sites", name),), self)
        elif roads and (hit := roads.nearest_way(point))[1] * self.view.frame.scale <= REACH:
            self._offer_road(roads, hit[0], on_screen)
        else:
            self.cleared.emit()

    def _offer_road(self, roads: Roads, way: int, on_screen: QPoint) -> None:
        number, tonnes = int(roads.ids[way]), float(roads.most_tonnes[way])
        name = str(roads.names[way]) or ROAD_CLASSES[roads.classes[way]].capitalize()
        edited = next(
            (each for each in self._document.project.data.road_limits if each.road == number), None
        )
        now = edited or RoadLimit(
            number, name, bool(roads.barred[way]), round(tonnes, 2) if np.isfinite(tonnes) else None
        )
        state = (
            "closed"
            if now.closed
            else "no limit"
            if now.most_tonnes is None
            else f"at most {now.most_tonnes:g} t"
        )
        self.view.highlight([Line(roads.line(way), "#E69F00", 4)], ())
        menu = self.road_menu
        menu.clear()
        menu.addAction(literal(f"{now.name}: {state}")).setEnabled(False)
        opposite = RoadLimit(number, now.name, not now.closed, now.most_tonnes)
        menu.addAction(
            "Open this road" if now.closed else "Close this road",
            partial(self._set_limit, number, opposite),
        )
        menu.addAction("Set a weight limit…", partial(self._ask_limit, now))
        if edited:
            menu.addAction("Go back to what the map says", partial(self._set_limit, number, None))
        menu.popup(on_screen)

    def _ask_limit(self, now: RoadLimit) -> None:
        dialog, tonnes = (
            dialogs.Dialog(self, "Weight limit", "Set"),
            QDoubleSpinBox(suffix=" t", decimals=1, maximum=200),
        )
        tonnes.setAccessibleName("Weight limit")
        tonnes.setSpecialValueText("No limit")
        tonnes.setValue(now.most_tonnes or 40)
        tonnes.selectAll()
        dialog.fill(label(f"The heaviest truck that {now.name} bears:"), tonnes)
        if dialog.run():
            self._set_limit(now.road, RoadLimit(now.road, now.name, False, tonnes.value() or None))

    def _set_limit(self, road: int | None, limit: RoadLimit | None) -> None:
        def change(project: HaulageProject) -> HaulageProject:
            others = [each for each in project.data.road_limits if each.road != road]
            return edits.with_data(project, road_limits=(*others, *filter(None, [limit])))

        self._document.edit("Change road", change)

    def _choose_roads(self) -> None:
        for path in dialogs.files_to_open(self, "Load roads", osm.SUFFIXES, self._document.folder)[
            :1
        ]:
            self._document.effort = Effort()
            refused = partial(dialogs.tell_error, self, "read")
            self._loading.start(
                partial(_read, path, self._document.effort), self._take_roads, refused
            )

    def _take_roads(self, network: Network | None) -> None:
        if network:
            self._document.edit("Load roads", partial(with_roads, network=network))

    def _remove_roads(self) -> None:
        self._document.edit("Remove roads", partial(with_roads, network=None))


def _read(path: Path, effort: Effort) -> Network | None:
    try:
        with effort.watching():
            return read_network(path)
    except CancelledError:
        return None
