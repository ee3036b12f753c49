"""The shared map, on which a change of the sites has the demand allocated anew."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from planner.files.edits import with_data
from planner.files.errors import InputError
from planner.geo import layers
from planner.geo.coordinates import Points
from planner.problems.facility import adjusting
from planner.problems.facility.drawing import with_outline
from planner.problems.facility.model import RegionProject, Site
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.tasks import Task
from planner.ui.widgets import dialogs
from planner.ui.widgets.map_pane import MapPane

Change = Callable[[RegionProject], RegionProject]

_NEW_SITES = {
    tr("candidate site"): Site(status="candidate"),
    tr("existing site"): Site(status="existing"),
    tr("required site"): Site(status="required"),
}
_EMPTY = tr("Import demand points from a spreadsheet or a GIS layer, or type them in.")


class RegionMap(MapPane):
    """The map on which sites are placed and dragged. A worker applies the changes in turn."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, _NEW_SITES, _EMPTY)
        self._changing = Task(self)
        self._queue: list[tuple[str, Change]] = []
        self.sites.addSeparator()
        self.sites.addAction(
            tr("A candidate at each demand point"),
            partial(self.change_sites, tr("Add candidates"), adjusting.with_candidates),
        )
        self.roads.addSeparator()
        self.roads.addAction(tr("Load an outline…"), self._choose_outline)
        self.roads.addAction(
            tr("Remove the outline"),
            partial(self.change, tr("Remove outline"), partial(with_data, outlines=())),
        )

    @property
    def busy(self) -> bool:
        return bool(self._queue)

    def change(self, what: str, change: Change) -> None:
        """An edit that may take a moment, and so is worked out in the background."""
        self._document.about_to_change.emit()
        self._queue.append((what, change))
        self._work()

    def change_sites(self, what: str, change: Change) -> None:
        kind = self._document.kind

        def and_reallocate(project: RegionProject) -> RegionProject:
            project = change(project)
            return project if kind.bad_cells(project) else adjusting.reallocated(project)

        self.change(what, and_reallocate)

    def move_site(self, name: str, point: Points) -> None:
        if any(site.name == name for site in self._document.project.data.sites):
            super().move_site(name, point)
        elif self._from_plane:
            self.change(
                tr("Move site"), partial(adjusting.moved, name=name, spot=self._from_plane(point))
            )

    def _work(self) -> None:
        if self._queue and not self._changing.busy:
            before = self._document.project
            change = self._queue[0][1]
            self._changing.start(partial(change, before), partial(self._take, before), self._refuse)

    def _take(self, before: RegionProject, after: RegionProject) -> None:
        if self._document.project is before:
            self._document.edit(self._queue.pop(0)[0], lambda _: replace(after, notes=before.notes))
        self._work()

    def _refuse(self, error: InputError) -> None:
        self._queue.clear()
        dialogs.tell_error(self, tr("use"), error)

    def _choose_outline(self) -> None:
        suffixes = (*layers.SUFFIXES, ".json")
        for path in dialogs.files_to_open(
            self, tr("Load an outline"), suffixes, self._document.folder
        )[:1]:
            self.change(tr("Load outline"), partial(_with_outline, path=path))


def _with_outline(project: RegionProject, path: Path) -> RegionProject:
    return with_outline(project, layers.read_layer(path))
