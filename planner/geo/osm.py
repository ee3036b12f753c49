"""Reading the roads that a truck can use from an OpenStreetMap extract."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from planner.files import effort
from planner.files.errors import InputError
from planner.geo.roads import ROAD_CLASSES, Roads

SUFFIXES = (".osm.pbf", ".osm", ".osm.gz")
_ALIKE = {"living_street": "service", "road": "unclassified"}
_ACCESS_KEYS = ("hgv", "motor_vehicle", "vehicle", "access")
"""From the most telling down."""
_TONNES_IN = {"": 1, "t": 1, "kg": 0.001, "st": 0.907185, "lbs": 0.000453592}
_KMH_IN = {"": 1, "km/h": 1, "mph": 1.609344}


def is_extract(path: Path) -> bool:
    return path.name.lower().endswith(SUFFIXES)


def read_roads(path: Path) -> Roads:
    import osmium

    if not path.is_file():
        raise InputError("There is no such file.", path)
    if not is_extract(path):
        raise InputError(f"Roads are read from files that end in {', '.join(SUFFIXES)}.", path)
    reader = _Reader()
    try:
        ways = osmium.FileProcessor(path, osmium.osm.NODE | osmium.osm.WAY).with_locations()
        ways = ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
        for number, way in enumerate(ways.with_filter(osmium.filter.KeyFilter("highway"))):
            if number % 200 == 0:
                effort.report("Reading the roads", number / (number + 20_000))
            reader.add(way)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(f"This is not a whole OpenStreetMap extract ({error}).", path) from error
    if not reader.ways:
        raise InputError("It has no roads for trucks.", path)
    return reader.roads()


class _Reader:
    def __init__(self) -> None:
        self.ways: list[tuple[Any, ...]] = []
        self._nodes: list[tuple[int, int, int]] = []
        self._first = [0]

    def add(self, way: Any) -> None:
        tags = way.tags
        highway = tags["highway"].removesuffix("_link")
        highway = _ALIKE.get(highway, highway)
        if highway not in ROAD_CLASSES or tags.get("area") == "yes":
            return
        access = next((tags[key] for key in _ACCESS_KEYS if key in tags), "yes")
        traits = (
            way.id,
            (tags.get("name") or tags.get("ref") or "")[:60],
            ROAD_CLASSES.index(highway),
            _direction(tags),
            access in ("no", "private"),
            min(
                _amount(tags.get(key), _TONNES_IN)
                for key in ("maxweight", "maxweight:hgv", "maxweightrating")
            ),
            min(_amount(tags.get(key), _KMH_IN) for key in ("maxspeed", "maxspeed:hgv")),
        )
        # An extract can lack some of a way's nodes, which then falls into pieces.
        run: list[tuple[int, int, int]] = []
        for node in [*way.nodes, None]:
            if node is not None and node.location.valid():
                run.append((node.ref, node.x, node.y))
                continue
            if len(run) > 1:
                self._nodes += run
                self._first.append(len(self._nodes))
                self.ways.append(traits)
            run = []

    def roads(self) -> Roads:
        nodes = np.array(self._nodes, np.int64)
        _, firsts, path = np.unique(nodes[:, 0], return_index=True, return_inverse=True)
        types = (np.int64, np.str_, np.int8, np.int8, np.bool_, np.float32, np.float32)
        traits: list[Any] = [
            np.array(values, kind)
            for values, kind in zip(zip(*self.ways, strict=True), types, strict=True)
        ]
        return Roads(
            nodes[firsts, 1:].astype(np.int32),
            np.array(self._first, np.int32),
            path.astype(np.int32),
            *traits,
        )


def _direction(tags: Any) -> int:
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    value = tags.get("oneway:hgv") or tags.get("oneway") or ("yes" if implied else "no")
    return {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}.get(value, 0)


def _amount(text: str | None, units: dict[str, float]) -> float:
    """Infinite where there is no limit, or none that is a number."""
    match = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?([a-z/]*)", (text or "").strip().lower())
    if not match or match[2] not in units:
        return math.inf
    return float(match[1].replace(",", ".")) * units[match[2]] or math.inf
