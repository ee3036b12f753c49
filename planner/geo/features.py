"""What every GIS format is read into, and how its shapes become points and outlines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from planner.files.errors import InputError
from planner.geo.coordinates import (
    Points,
    could_be_degrees,
    eastward,
    straddle_date_line,
    within_date_line,
)

Shape = Any
"""A shapely geometry. Shapely has no type hints, and is imported only when a shape is read."""

_LARGEST_COORDINATE = 1e12
_CENTROID_DECIMALS = 10
"""Beyond these there is only the noise of the sums, which would show in the tables."""


@dataclass(frozen=True)
class Features:
    """A file's features as they stand in it. A shape that could not be read is None."""

    shapes: Sequence[Shape | None]
    attributes: Sequence[Mapping[str, Any]]
    system: str
    """The coordinate system as a code or as WKT. Blank if the file names none."""
    name: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Placed:
    """Shapes in degrees if they can be, and otherwise in their own X and Y."""

    centroids: Points
    shapes: Sequence[Shape]
    """One that lies across the date line is whole, with some longitudes beyond ±180."""
    on_globe: bool

    @property
    def extended(self) -> int:
        """How many of the shapes are more than a point."""
        import shapely

        return int((shapely.get_num_coordinates(self.shapes) > 1).sum())

    def outlines(self) -> list[Points]:
        """All rings and lines."""
        import shapely

        parts = shapely.get_parts(self.shapes)
        while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
            parts = shapely.get_parts(parts)
        lines = [*shapely.get_rings(parts), *parts[shapely.get_dimensions(parts) == 1]]
        return [shapely.get_coordinates(line) for line in lines if not line.is_empty]


def shape_of(geometry: Any) -> Shape | None:
    """From a GeoJSON geometry, without any heights. None if it is damaged."""
    import shapely

    try:
        with np.errstate(invalid="ignore"):
            if geometry["type"] == "GeometryCollection":
                members = [shape_of(member) for member in geometry["geometries"]]
                return None if None in members else shapely.GeometryCollection(members)
            flat = {"type": geometry["type"], "coordinates": _flat(geometry["coordinates"])}
            return shapely.geometry.shape(flat)
    except (
        shapely.errors.ShapelyError,
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ):
        return None


def unusable(shapes: Sequence[Shape | None]) -> list[int]:
    """The indices of the shapes that are missing or empty, or whose numbers are not sound."""
    import shapely

    bad = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    coordinates, owners = shapely.get_coordinates(shapes, return_index=True)
    bad[owners[~(np.abs(coordinates) < _LARGEST_COORDINATE).all(axis=1)]] = True
    return list(map(int, np.flatnonzero(bad)))


def placed(given: Sequence[Shape], system: str, path: Path | None = None) -> Placed:
    """A centroid is taken in the shape's own coordinate system, as a GIS takes it."""
    import shapely

    shapes = np.array(given, object)
    centroids = _centroids(shapes)
    if system:
        centroids = to_degrees(centroids, system, path)
        shapes = shapely.transform(shapes, lambda points: to_degrees(points, system, path))
    elif not could_be_degrees(centroids):
        return Placed(centroids, list(shapes), on_globe=False)
    west, _, east, _ = shapely.bounds(shapes).T
    for index in np.flatnonzero(east - west > 180):
        if straddle_date_line(shapely.get_coordinates(shapes[index])):
            shapes[index] = shapely.transform(shapes[index], eastward)
            centroids[index] = _centroids(shapes[[index]])[0]
            if centroids[index, 0] > 180:  # The shape goes where its centroid will be.
                shapes[index] = shapely.transform(shapes[index], lambda points: points - (360, 0))
    return Placed(within_date_line(centroids), list(shapes), on_globe=True)


def to_degrees(points: Points, system: str, path: Path | None = None) -> Points:
    """`system` is a code such as EPSG:25832, or the text of a .prj file."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    message = f"“{system:.60}” is no coordinate system that these coordinates can have."
    try:
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        degrees = np.column_stack(transformer.transform(points[:, 0], points[:, 1], errcheck=True))
    except ProjError as error:
        raise InputError(message, path) from error
    # From degrees to degrees nothing is worked out, and so nothing has been checked.
    if (np.abs(degrees) > (360, 90.001)).any():
        raise InputError(message, path)
    return degrees


def _flat(coordinates: Any) -> Any:
    if isinstance(coordinates[0], list | tuple):
        return [_flat(each) for each in coordinates if len(each)]
    return float(coordinates[0]), float(coordinates[1])


def _centroids(shapes: Any) -> Points:
    """By area, or for lines by length. A ring that crosses itself is mended first."""
    import shapely

    mended = shapes.copy()
    invalid = ~shapely.is_valid(shapes)
    mended[invalid] = shapely.make_valid(shapes[invalid], method="structure")
    vanished = shapely.is_empty(mended)
    mended[vanished] = shapely.envelope(shapes[vanished])
    centroids = np.asarray(shapely.get_coordinates(shapely.centroid(mended)))
    extended = shapely.get_num_coordinates(shapes) > 1
    centroids[extended] = centroids[extended].round(_CENTROID_DECIMALS)
    return centroids
