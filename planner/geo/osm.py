"""Reading roads, with the tags that limit vehicles, from an OpenStreetMap extract."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from planner.files import effort
from planner.files.errors import InputError
from planner.geo import restrictions
from planner.geo.roads import ROAD_CLASSES, Roads, TagSet, numbered

SUFFIXES = (".osm.pbf", ".osm", ".osm.gz")
_ALIKE = {"living_street": "service", "road": "unclassified"}
_NODE_BASES = frozenset([*restrictions.ACCESS_KEYS, *restrictions.LIMIT_KEYS])
_WAY_BASES = _NODE_BASES - {"barrier", "kerb"} | {"maxspeed", "oneway", "motorroad", "tunnel"}
"""The first parts of the keys that are kept. A barrier on a way runs along it, not across."""
_MAX_NAME_LENGTH = 60


class _Node(NamedTuple):
    """A node of a way. It has no place if the extract lacks it."""

    id: int
    place: tuple[int, int] | None


@dataclass(frozen=True)
class _Way:
    """A road as the extract gives it."""

    id: int
    name: str
    road_class: int
    one_way: int
    tags: TagSet
    nodes: list[_Node]


def is_extract(path: Path) -> bool:
    return path.name.lower().endswith(SUFFIXES)


def read_roads(path: Path) -> Roads:
    import osmium

    if not path.is_file():
        raise InputError("There is no such file.", path)
    if not is_extract(path):
        raise InputError(f"Roads are read from files that end in {', '.join(SUFFIXES)}.", path)
    try:
        # Nodes and ways have a pass each, so that they can stand in any order.
        locator = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locator.ignore_errors()
        node_tags = _read_nodes(path, locator)
        ways = _read_ways(path, locator)
        _place_negative_nodes(path, ways)
        if not any(node.place for way in ways for node in way.nodes):
            # Overpass's `out geom` writes the places into the ways, where the locator wipes them.
            ways = _read_ways(path)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(f"This is not a whole OpenStreetMap extract ({error}).", path) from error
    if not ways:
        raise InputError("It has no roads for trucks.", path)
    if not any(any(_pieces(way)) for way in ways):
        raise InputError("It has roads, but not their nodes. Export it with the nodes.", path)
    return _network(ways, node_tags)


def _objects(path: Path, entity: Any, *filters: Any) -> Iterator[Any]:
    import osmium

    # Left to itself, osmium knows a suffix only in lower case.
    suffix = next(each for each in SUFFIXES if path.name.lower().endswith(each))
    processor: Any = osmium.FileProcessor(osmium.io.File(str(path), suffix[1:]), entity)
    for each in filters:
        processor = processor.with_filter(each)
    for number, found in enumerate(processor):
        if number % 200 == 0:
            effort.report("Reading the roads", number / (number + 20_000))
        if found.visible:
            yield found


def _read_nodes(path: Path, locator: Any) -> dict[int, TagSet]:
    """Give every node to the locator, and return the tags of those that may limit vehicles."""
    import osmium

    forms = product(_NODE_BASES, (*restrictions.MODES, ""), restrictions.DIRECTIONS)
    keys = {key for form in forms for key in restrictions.key_forms(*form)}
    nodes = _objects(path, osmium.osm.NODE, locator, osmium.filter.KeyFilter(*keys))
    return {node.id: _kept(node.tags, _NODE_BASES) for node in nodes}


def _read_ways(path: Path, *locators: Any) -> list[_Way]:
    import osmium

    ways = {}
    for way in _objects(path, osmium.osm.WAY, osmium.filter.KeyFilter("highway"), *locators):
        tags = way.tags
        highway = tags["highway"].removesuffix("_link")
        highway = _ALIKE.get(highway, highway)
        if highway not in ROAD_CLASSES or tags.get("area") == "yes":
            continue
        kept = dict(_kept(tags, _WAY_BASES))
        one_way = int(
            tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
        )
        if kept.get("oneway") in restrictions.ONE_WAY:
            one_way = restrictions.ONE_WAY[kept.pop("oneway")]
        ways[way.id] = _Way(
            way.id,
            name=(tags.get("name") or tags.get("ref") or "")[:_MAX_NAME_LENGTH],
            road_class=ROAD_CLASSES.index(highway),
            one_way=one_way,
            tags=tuple(kept.items()),
            nodes=[_Node(node.ref, _place(node.location)) for node in way.nodes],
        )
    return list(ways.values())


def _place(location: Any) -> tuple[int, int] | None:
    return (location.x, location.y) if location.valid() else None


def _kept(tags: Iterable[tuple[str, str]], bases: frozenset[str]) -> TagSet:
    return tuple(sorted((key, value) for key, value in tags if key.partition(":")[0] in bases))


def _place_negative_nodes(path: Path, ways: list[_Way]) -> None:
    """Editors give new nodes negative ids, which osmium's locator does not store."""
    import osmium

    if all(node.id >= 0 for way in ways for node in way.nodes):
        return
    nodes = _objects(path, osmium.osm.NODE)
    places = {node.id: _place(node.location) for node in nodes if node.id < 0}
    for way in ways:
        way.nodes[:] = [_Node(node.id, places.get(node.id, node.place)) for node in way.nodes]


def _pieces(way: _Way) -> Iterator[list[_Node]]:
    """An extract can lack some of a way's nodes, which then falls into pieces."""
    for is_placed, run in groupby(way.nodes, key=lambda node: node.place is not None):
        if is_placed and len(piece := list(run)) > 1:
            yield piece


def _network(whole_ways: list[_Way], node_tags: dict[int, TagSet]) -> Roads:
    pieces = [(way, piece) for way in whole_ways for piece in _pieces(way)]
    ways = [way for way, _ in pieces]
    nodes = [node for _, piece in pieces for node in piece]
    node_ids, firsts, path = np.unique(
        [node.id for node in nodes], return_index=True, return_inverse=True
    )
    tag_sets, numbers = numbered(
        [*(way.tags for way in ways), *(node_tags.get(each, ()) for each in node_ids.tolist())]
    )
    return Roads(
        nodes=np.array([nodes[first].place for first in firsts], np.int32),
        first=np.cumsum([0, *(len(piece) for _, piece in pieces)], dtype=np.int32),
        path=path.astype(np.int32),
        ids=np.array([way.id for way in ways], np.int64),
        names=np.array([way.name for way in ways], np.str_),
        classes=np.array([way.road_class for way in ways], np.int8),
        one_way=np.array([way.one_way for way in ways], np.int8),
        way_tags=numbers[: len(ways)],
        node_tags=numbers[len(ways) :],
        tag_sets=tag_sets,
        incomplete_ways=sum(not all(node.place for node in way.nodes) for way in whole_ways),
    )
