"""A project's road network, for any kind whose data has a `network` and a `roads` setting."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.files.edits import P, with_data
from planner.files.words import count, listing
from planner.geo import osm
from planner.geo.profile import log_truck
from planner.geo.road_rules import RoadRules
from planner.geo.roads import Roads
from planner.geo.tables import Network


def roads_of(data: Any) -> Roads | None:
    return data.network[0].roads if data.network else None


def with_roads(project: P, network: Network | None) -> P:
    settings = replace(project.data.settings, roads=network.source if network else "")
    return with_data(project, settings=settings, network=(network,) if network else ())


def read_network(path: Path) -> Network:
    return Network(path.name, osm.read_roads(path))


def network_notes(roads: Roads) -> Iterator[str]:
    """What could not be taken from the extract, told once when it is read."""
    if roads.incomplete_ways:
        some = count(roads.incomplete_ways, "road")
        yield f"The extract lacks nodes of {some}. The parts without nodes are left out."
    # A log truck is the largest vehicle, so the most tags can concern it.
    if unapplied := RoadRules(roads, log_truck(), ()).unapplied():
        examples = (f"[{tags[0]}] on {roads.title(way)}" for way, tags in unapplied.items())
        yield (
            f"{count(len(unapplied), 'road has', 'roads have')} tags for lorries that Planner "
            f"cannot read or evaluate, and does not apply: {listing(examples, most=3)}."
        )


def attach_roads(project: P, source: Path | None) -> P:
    """Read the roads that the settings name, or that lie in the folder `source`."""
    folder = Path() if source is None else source if source.is_dir() else source.parent
    notes = list(project.notes)
    name = project.data.settings.roads
    beside = [file for file in folder.iterdir() if osm.is_extract(file)] if folder == source else []
    if beside and not name:
        name = min(beside).name
        notes.append(f"The roads are read from {name}.")
    if name and name not in (network.source for network in project.data.network):
        if source and not (folder / name).exists():
            notes.append(f"The roads in {name} are not beside the file, and are not used.")
        else:
            project = with_roads(project, read_network(folder / name))
            notes += network_notes(project.data.network[0].roads)
    return replace(project, notes=tuple(notes))
