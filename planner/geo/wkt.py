"""A sheet's column of shapes, in well-known text or as PostGIS writes them, as coordinates."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from planner.files.errors import Fault, InputError
from planner.files.matching import key_of
from planner.files.sheet import HEADER_DEPTH, Numeric, Sheet
from planner.files.words import count
from planner.geo.features import Placed, Shape, placed, unusable

_TEXT = re.compile(
    r"\s*(?:SRID=(?P<srid>\d{1,9})\s*;)?\s*(?P<text>"
    r"(?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(?:ZM|Z|M)?\s*"
    r"(?:EMPTY\s*$|\([\s(]*(?:[-+.,\de]+\s+\S|(?:MULTI)?(?:POINT|LINESTRING|POLYGON))))",
    re.IGNORECASE,
)
_HEXADECIMAL = re.compile(r"010[1-7]0000[028ACE]0[0-9A-F]{32,}$", re.IGNORECASE)
"""Little-endian EWKB: the byte order, the type of shape, and flags for Z, M and an SRID."""
_COORDINATE_TITLES = (
    ({"x", "easting"}, {"y", "northing"}),
    ({"longitude", "lon", "long", "lng"}, {"latitude", "lat"}),
)
_ROWS_SAMPLED = 4 * HEADER_DEPTH


def with_coordinates(sheet: Sheet) -> Sheet:
    """A sheet with no column of shapes, or with coordinates already, is returned as it is.

    Longitude or X takes the place of the shapes, and Latitude or Y is added after the last column,
    so that every other cell stays where it was.
    """
    if (found := _title_cell(sheet)) is None:
        return sheet
    header, column = found
    keys = set(map(key_of, sheet.rows[header]))
    if any(keys & across and keys & up for across, up in _COORDINATE_TITLES):
        return sheet
    title = sheet.rows[header][column]
    width = max(map(len, sheet.rows))
    rows = [[*row, *[""] * (width + 1 - len(row))] for row in sheet.rows]
    below = {k: rows[k][column] for k in range(header + 1, len(rows))}
    # A mere word, such as Total, stays for the import to judge.
    texts = {k: cell for k, cell in below.items() if _is_shape(cell) or re.search(r"\d", cell)}
    by_system = _shapes_by_system(sheet, title, texts)
    results = {
        system: _placed(sheet, list(shapes.values()), system)
        for system, shapes in by_system.items()
    }
    on_globe = all(result.on_globe for result in results.values())
    if not on_globe and len(results) > 1:
        message = "Some shapes have an SRID, and others that are not in degrees have none. Add it."
        raise InputError([Fault(f"{sheet.place}, column {title}", message)])

    titles = ("Longitude", "Latitude") if on_globe else ("X", "Y")
    rows[header][column], rows[header][width] = titles
    for index in texts:
        rows[index][column] = ""
    for system, shapes in by_system.items():
        for index, point in zip(shapes, results[system].centroids.tolist(), strict=True):
            rows[index][column], rows[index][width] = map(_number, point)
    return replace(sheet, rows=rows, notes=(*sheet.notes, _note(sheet, title, titles, results)))


def _title_cell(sheet: Sheet) -> tuple[int, int] | None:
    """The row and column of the title over the first column that mostly holds shapes."""
    sample = sheet.rows[:_ROWS_SAMPLED]
    shapes = Counter(k for row in sample for k, cell in enumerate(row) if _is_shape(cell))
    for column in sorted(shapes):
        filled = [(k, row[column]) for k, row in enumerate(sample) if "".join(row[column:][:1])]
        first = next(place for place, (_, cell) in enumerate(filled) if _is_shape(cell))
        if first and 2 * shapes[column] >= len(filled) - first:
            # A damaged shape may stand between the title and the first sound one.
            above = [k for k, cell in filled[:first] if not re.search(r"\(\W*\d+\W+\d", cell)]
            return (above[-1], column) if above else None
    return None


def _is_shape(cell: str) -> bool:
    return bool(_TEXT.match(cell) or _HEXADECIMAL.match(cell))


def _shapes_by_system(
    sheet: Sheet, title: str, texts: Mapping[int, str]
) -> dict[str, dict[int, Shape]]:
    """Each coordinate system's shapes, by their rows. An empty shape is a blank cell."""
    import shapely

    parsed = {index: _parsed(text) for index, text in texts.items()}
    shapes = {k: shape for k, shape in parsed.items() if shape is None or not shape.is_empty}
    indices = list(shapes)
    if shapes and (bad := [indices[k] for k in unusable(list(shapes.values()))]):
        raise InputError(
            Fault(
                f"{sheet.place}, row {index + 1}, column {title}",
                f"“{texts[index]:.40}” is not a whole shape. Write it like POINT (10.5 50.2).",
            )
            for index in bad
        )
    by_system: dict[str, dict[int, Shape]] = defaultdict(dict)
    for index, shape in shapes.items():
        srid = shapely.get_srid(shape)
        by_system[f"EPSG:{srid}" if srid > 0 else ""][index] = shape
    return by_system


def _parsed(cell: str) -> Shape | None:
    import shapely

    try:
        with np.errstate(invalid="ignore", over="ignore"):
            if match := _TEXT.match(cell):
                shape = shapely.from_wkt(cell[match.start("text") :], on_invalid="ignore")
                return shapely.set_srid(shape, int(match["srid"] or 0))
            return shapely.from_wkb(cell, on_invalid="ignore") if _is_shape(cell) else None
    except NotImplementedError:  # Arcs, which shapely has no type for.
        return None


def _placed(sheet: Sheet, shapes: list[Shape], system: str) -> Placed:
    try:
        return placed(shapes, system)
    except InputError as error:
        raise InputError(Fault(sheet.place, fault.message) for fault in error.faults) from error


def _number(value: float) -> str:
    return Numeric(repr(value))


def _note(sheet: Sheet, title: str, titles: tuple[str, str], results: Mapping[str, Placed]) -> str:
    note = f"{sheet.place}: the shapes under “{title}” are read as {titles[0]} and {titles[1]}"
    if "" in results:
        note += ", though no coordinate system is named"
    if extended := sum(result.extended for result in results.values()):
        note += f", with {count(extended, 'shape')} taken at the centroid"
    return f"{note}."
