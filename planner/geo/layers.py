"""GIS layers: reading GeoJSON and Shapefiles, and writing GeoJSON."""

import json
import struct
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from planner.files.disk import read_bytes, write_bytes
from planner.files.errors import Fault, InputError
from planner.files.matching import key_of
from planner.files.sheets import Sheet
from planner.files.text import decode
from planner.files.words import count, listing
from planner.geo.coordinates import Points

SUFFIXES = (".geojson", ".shp")
_COORDINATES = ("latitude", "longitude", "lat", "lon", "long", "lng", "x", "y")
_DAMAGE = (RecursionError, KeyError, IndexError, TypeError, ValueError, AttributeError)

Feature = dict[str, Any]


@dataclass(frozen=True)
class Layer:
    """Each feature as its attributes and one point. `lines` are all its rings and lines."""

    path: Path
    attributes: Sequence[Mapping[str, Any]]
    points: Points
    lines: Sequence[Points]
    on_globe: bool
    notes: tuple[str, ...]

    def sheet(self) -> Sheet:
        keys = list(dict.fromkeys(key for each in self.attributes for key in each))
        heads = [f"attribute {key}" if key_of(key) in _COORDINATES else key for key in keys]
        heads += ["Longitude", "Latitude"] if self.on_globe else ["X", "Y"]
        rows = [
            [*("" if each.get(key) is None else str(each[key]) for key in keys), repr(x), repr(y)]
            for each, (x, y) in zip(self.attributes, self.points.tolist(), strict=True)
        ]
        notes = list(self.notes)
        named = next((k for k, key in enumerate(keys) if key_of(key) == "name"), None)
        if named is not None and (twins := _number_twins(rows, named)):
            notes.append(f"Features that share a name are numbered: {listing(twins)}.")
        origins = ["the attributes", *(f"feature {k + 1}" for k in range(len(rows)))]
        return Sheet(self.path.stem, [heads, *rows], self.path.name, tuple(notes), origins)


def is_layer(path: Path) -> bool:
    if path.suffix.lower() == ".json" and path.is_file():
        content = read_bytes(path)
        return b'"FeatureCollection"' in content or b'"Feature"' in content
    return path.suffix.lower() in SUFFIXES


def read_layer(path: Path) -> Layer:
    """In degrees if the file's coordinate system is known. A polygon stands at its centroid."""
    features, system = _shapefile(path) if path.suffix.lower() == ".shp" else _geojson(path)
    attributes, centres, lines, faults, shapes = [], [], [], [], 0
    for number, each in enumerate(features, 1):
        try:
            centre, drawn = _shape(each["geometry"])
            attributes.append(dict(each.get("properties") or {}))
        except _DAMAGE:
            message = "It has no shape that can be read. Correct or delete it in your GIS."
            faults.append(Fault(f"feature {number}", message))
        else:
            centres.append(centre)
            lines += drawn
            shapes += bool(drawn)
    if faults or not centres:
        raise InputError(faults or "It has no features.", path)
    points, notes = np.array(centres), []
    if shapes:
        notes.append(f"{path.name}: {count(shapes, 'shape')} taken at the centroid.")
    if system:
        whole = to_degrees(np.concatenate([points, *lines]), system, path)
        points, *lines = np.split(whole, np.cumsum([len(points), *map(len, lines)])[:-1])
    on_globe = bool((np.abs(points) <= (180.001, 90)).all())
    if not system and (not on_globe or path.suffix.lower() == ".shp"):
        reading = "degrees" if on_globe else "X and Y in metres"
        notes.append(f"{path.name} names no coordinate system, and is read as {reading}.")
    return Layer(path, attributes, points, lines, on_globe, tuple(notes))


def to_degrees(points: Points, system: str, path: Path | None = None) -> Points:
    """`system` is a code such as EPSG:25832, or the text of a .prj file."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        return np.column_stack(transformer.transform(points[:, 0], points[:, 1], errcheck=True))
    except ProjError as error:
        message = f"“{system:.60}” is no coordinate system that these coordinates can have."
        raise InputError(message, path) from error


def feature(shape: str, coordinates: Any, **properties: Any) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def write_features(path: Path, features: Sequence[Feature], on_globe: bool) -> list[str]:
    """Returns a note if a GIS cannot know where they belong."""
    collection = {"type": "FeatureCollection", "features": features}
    write_bytes(path, json.dumps(collection, ensure_ascii=False).encode())
    own = "The coordinates are your own X and Y in metres. Tell your GIS their coordinate system."
    return [] if on_globe else [own]


def _geojson(path: Path) -> tuple[list[Any], str]:
    try:
        content = json.loads(decode(read_bytes(path), path)[0])
        features = [content] if content["type"] == "Feature" else list(content["features"])
        return features, str(content["crs"]["properties"]["name"]) if content.get("crs") else ""
    except json.JSONDecodeError as error:
        fault = Fault(f"line {error.lineno}", f"It is not whole JSON: {error.msg}.")
        raise InputError([fault], path) from error
    except _DAMAGE as error:
        raise InputError("It is not a GeoJSON collection of features.", path) from error


def _shapefile(path: Path) -> tuple[list[Any], str]:
    import shapefile

    beside = {file.suffix.lower(): file for file in path.parent.iterdir() if file.stem == path.stem}
    if ".dbf" not in beside:
        raise InputError(f"Its attributes, {path.stem}.dbf, must lie beside it.", path)
    system, stated = (
        read_bytes(beside[suffix]).decode("latin-1").strip() if suffix in beside else ""
        for suffix in (".prj", ".cpg")
    )
    failure = None
    for encoding in [stated] if stated else ["utf-8", "cp1252"]:
        try:
            with (
                warnings.catch_warnings(action="error", category=shapefile.CorruptDbfRecord),
                shapefile.Reader(str(path), encoding=encoding) as reader,
            ):
                return [
                    {
                        "geometry": each.shape.__geo_interface__ if each.shape.points else None,
                        "properties": each.record.as_dict(),
                    }
                    for each in reader.iterShapeRecords()
                ], system
        except (
            shapefile.ShapefileException,
            Warning,
            struct.error,
            LookupError,
            *_DAMAGE,
        ) as error:
            failure = error
    raise InputError(f"The Shapefile is damaged or cut short ({failure}).", path)


def _shape(geometry: Mapping[str, Any]) -> tuple[Points, list[Points]]:
    kind, parts = geometry["type"], geometry["coordinates"]
    kind, parts = (kind[5:], parts) if kind.startswith("Multi") else (kind, [parts])
    if kind == "Point":
        centre, lines = _line(parts).mean(axis=0), []
    elif kind == "LineString":
        lines = [_line(part) for part in parts]
        centre = np.concatenate(lines).mean(axis=0)
    else:
        polygons = [[_line(ring) for ring in part] for part in parts]
        lines = [ring for polygon in polygons for ring in polygon]
        areas, centres = zip(*(each for rings in polygons for each in _rings(rings)), strict=True)
        centre = np.average(centres, 0, areas) if sum(areas) > 0 else np.mean(centres, 0)
    return centre, lines


def _line(positions: Sequence[Sequence[float]]) -> Points:
    points = np.array([(position[0], position[1]) for position in positions], float)
    if not (len(points) and (np.abs(points) < 1e12).all()):
        raise ValueError
    return points


def _rings(rings: Sequence[Points]) -> Iterator[tuple[float, Points]]:
    """Each ring's area and centroid. Those after the first are holes, and count against it."""
    for index, ring in enumerate(rings):
        here = ring - ring[0]
        there = np.roll(here, -1, axis=0)
        cross = here[:, 0] * there[:, 1] - there[:, 0] * here[:, 1]
        twice = float(cross.sum())
        centre = ring[0] + cross @ (here + there) / (3 * twice) if twice else ring.mean(axis=0)
        yield abs(twice) * (-0.5 if index else 0.5), centre


def _number_twins(rows: Sequence[list[str]], position: int) -> list[str]:
    seen: Counter[str] = Counter()
    for row in rows:
        seen[name := row[position]] += 1
        if name and seen[name] > 1:
            row[position] = f"{name} ({seen[name]})"
    return [name for name, times in seen.items() if name and times > 1]
