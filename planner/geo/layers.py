"""GIS layers: reading GeoJSON, Shapefiles and GeoPackages, and writing GeoJSON."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from planner.files.disk import read_bytes, write_bytes
from planner.files.errors import Fault, InputError
from planner.files.glance import Glance
from planner.files.matching import key_of
from planner.files.sheet import Numeric, Sheet
from planner.files.text import decode
from planner.files.words import count, listing
from planner.geo.coordinates import Points
from planner.geo.features import Features, placed, shape_of, unusable
from planner.geo.shapefiles import read_shapefile

SUFFIXES = (".geojson", ".shp", ".gpkg")
_COORDINATES = ("latitude", "longitude", "lat", "lon", "long", "lng", "x", "y")
_DAMAGE = (RecursionError, KeyError, IndexError, TypeError, ValueError, AttributeError)

Feature = dict[str, Any]


@dataclass(frozen=True)
class Layer:
    """Each feature as its attributes and one point. `lines` are all its rings and lines."""

    path: Path
    name: str
    attributes: Sequence[Mapping[str, Any]]
    points: Points
    lines: Sequence[Points]
    on_globe: bool
    notes: tuple[str, ...]

    def numeric_titles(self) -> list[str]:
        """The attributes, other than coordinates, whose numbers differ between features."""
        numbers: dict[str, set[float]] = defaultdict(set)
        for each in self.attributes:
            for key, value in each.items():
                if type(value) in (int, float):
                    numbers[key].add(value)
        varying = (key for key, values in numbers.items() if len(values) > 1)
        return [key for key in varying if key_of(key) not in _COORDINATES]

    def sheet(self) -> Sheet:
        keys = list(dict.fromkeys(key for each in self.attributes for key in each))
        heads = [f"attribute {key}" if key_of(key) in _COORDINATES else key for key in keys]
        heads += ["Longitude", "Latitude"] if self.on_globe else ["X", "Y"]
        rows = [
            [*(_as_text(each.get(key)) for key in keys), Numeric(x), Numeric(y)]
            for each, (x, y) in zip(self.attributes, self.points.tolist(), strict=True)
        ]
        notes = list(self.notes)
        named = next((k for k, key in enumerate(keys) if key_of(key) == "name"), None)
        if named is not None and (twins := _number_twins(rows, named)):
            notes.append(f"Features that share a name are numbered: {listing(twins)}.")
        origins = ["the attributes", *(f"feature {k + 1}" for k in range(len(rows)))]
        return Sheet(self.name, [heads, *rows], self.path.name, tuple(notes), origins)


def is_layer(file: Glance) -> bool:
    if file.suffix == ".json" and file.path.is_file():
        return b'"FeatureCollection"' in file.content or b'"Feature"' in file.content
    return file.suffix in SUFFIXES


def read_layer(path: Path, encoding: str = "") -> Layer:
    """In degrees if the file's coordinate system is known. A shape stands at its centroid."""
    features = _read_features(path, encoding)
    if not features.shapes:
        raise InputError("It has no features.", path)
    if damaged := unusable(features.shapes):
        message = "It has no shape that can be read. Correct or delete it in your GIS."
        raise InputError((Fault(f"feature {index + 1}", message) for index in damaged), path)
    shapes = placed(features.shapes, features.system, path)
    notes = list(features.notes)
    if shapes.extended:
        notes.append(f"{path.name}: {count(shapes.extended, 'shape')} taken at the centroid.")
    # GeoJSON is in degrees unless it says otherwise.
    as_defined = shapes.on_globe and path.suffix.lower() in (".geojson", ".json")
    if not (features.system or as_defined):
        reading = "degrees" if shapes.on_globe else "X and Y in metres"
        notes.append(f"{path.name} names no coordinate system, and is read as {reading}.")
    return Layer(
        path,
        features.name,
        features.attributes,
        shapes.centroids,
        shapes.outlines(),
        shapes.on_globe,
        tuple(notes),
    )


def feature(shape: str, coordinates: Any, **properties: Any) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def write_features(path: Path, features: Sequence[Feature], on_globe: bool) -> list[str]:
    """Returns a note if a GIS cannot know where they belong."""
    if on_globe:
        features = [_cut_at_date_line(each) for each in features]
    collection = {"type": "FeatureCollection", "features": features}
    write_bytes(path, json.dumps(collection, ensure_ascii=False).encode())
    own = "The coordinates are your own X and Y in metres. Tell your GIS their coordinate system."
    return [] if on_globe else [own]


def _cut_at_date_line(whole: Feature) -> Feature:
    """Uncut, a GIS would draw a line across it the long way round (RFC 7946, 3.1.9)."""
    if whole["geometry"]["type"] != "LineString":
        return whole
    points = whole["geometry"]["coordinates"]
    pieces = [list(points[:1])]
    for (x, y), (next_x, next_y) in pairwise(points):
        if 180 < abs(next_x - x) < 360:
            edge = math.copysign(180, x)
            crossing = y + (next_y - y) * (edge - x) / (next_x + 2 * edge - x)
            pieces[-1].append([edge, crossing])
            pieces.append([[-edge, crossing]])
        pieces[-1].append([next_x, next_y])
    return feature("MultiLineString", pieces, **whole["properties"]) if pieces[1:] else whole


def _read_features(path: Path, encoding: str) -> Features:
    if path.suffix.lower() == ".gpkg":
        from planner.geo.geopackage import read_geopackage

        return read_geopackage(path)
    if path.suffix.lower() == ".shp":
        return read_shapefile(path, encoding)
    return _read_geojson(path, encoding)


def _read_geojson(path: Path, encoding: str) -> Features:
    text, notes = decode(read_bytes(path), path, encoding)
    try:
        content = json.loads(text)
        features = [content] if content["type"] == "Feature" else list(content["features"])
        system = str(content["crs"]["properties"]["name"]) if content.get("crs") else ""
    except json.JSONDecodeError as error:
        fault = Fault(f"line {error.lineno}", f"It is not whole JSON: {error.msg}.")
        raise InputError([fault], path) from error
    except _DAMAGE as error:
        raise InputError("It is not a GeoJSON collection of features.", path) from error
    shapes = []
    attributes = []
    for each in features:
        try:
            facts = dict(each.get("properties") or {})
            shape = shape_of(each["geometry"])
        except _DAMAGE:
            facts = {}
            shape = None
        shapes.append(shape)
        attributes.append(facts)
    return Features(shapes, attributes, system, path.stem, tuple(notes))


def _as_text(value: object) -> str:
    """Some programs write a missing number as NaN, and not as null."""
    missing = value is None or (isinstance(value, float) and math.isnan(value))
    if missing:
        return ""
    return Numeric(value) if type(value) in (int, float) else str(value)


def _number_twins(rows: Sequence[list[str]], position: int) -> list[str]:
    seen: Counter[str] = Counter()
    for row in rows:
        seen[name := row[position]] += 1
        if name and seen[name] > 1:
            row[position] = f"{name} ({seen[name]})"
    return [name for name, times in seen.items() if name and times > 1]
