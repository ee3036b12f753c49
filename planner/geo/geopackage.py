"""Reading a layer of features from a GeoPackage (OGC 12-128), which is an SQLite database."""

import sqlite3
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from planner.files.disk import read_bytes
from planner.files.errors import InputError
from planner.files.words import listing
from planner.geo.features import Features, Shape

_HEADER_BYTES = 8
_ENVELOPE_BYTES = {0: 0, 1: 32, 2: 48, 3: 48, 4: 64}
"""By the envelope indicator, which is bits 1 to 3 of a geometry's flags."""
_ROW_NUMBER = "fid"
_STEPS_A_BYTE = 100
"""A layer can be a view, whose query need not end. A table takes less than a step a byte."""
_STEPS_A_CALL = 1000


@dataclass(frozen=True)
class _Table:
    """A table of features, as the GeoPackage's own index describes it."""

    name: str
    shape_column: str
    of_lines: bool
    system_id: int
    size: int


def read_geopackage(path: Path) -> Features:
    """Of several layers, the largest one of points or polygons is read."""
    content = read_bytes(path)
    if not content.startswith(b"SQLite format 3\0"):
        raise InputError("This is not a GeoPackage. Check that its extension is right.", path)
    # While a GIS has the file open, its latest edits are in a log beside it.
    access = "mode=ro" if Path(f"{path}-wal").exists() else "immutable=1"
    calls = count()
    most_calls = len(content) * _STEPS_A_BYTE // _STEPS_A_CALL
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?{access}", uri=True)) as database:
            database.set_progress_handler(lambda: next(calls) > most_calls, _STEPS_A_CALL)
            tables = _tables(database)
            if not tables:
                raise InputError("It has no layer with features.", path)
            chosen = max(tables, key=lambda table: (not table.of_lines, table.size))
            shapes, attributes = _rows(database, chosen)
            system = _system(database, chosen.system_id)
    except (sqlite3.Error, UnicodeError) as error:
        message = f"The GeoPackage is damaged or cut short ({error}). Export it again."
        raise InputError(message, path) from error
    notes = []
    if others := [f"“{table.name}”" for table in tables if table is not chosen]:
        notes.append(
            f"{path.name} has several layers. “{chosen.name}” is read, and not "
            f"{listing(others, 'or', most=20)}. To use another, export it as a file of its own."
        )
    return Features(shapes, attributes, system, chosen.name if others else path.stem, tuple(notes))


def _tables(database: sqlite3.Connection) -> list[_Table]:
    query = "SELECT table_name, column_name, geometry_type_name, srs_id FROM gpkg_geometry_columns"
    tables = []
    for name, column, shape_type, system_id in database.execute(query).fetchall():
        (size,) = database.execute(f"SELECT count(*) FROM {_quoted(str(name))}").fetchone()
        of_lines = str(shape_type).upper().endswith(("LINESTRING", "CURVE"))
        if size:
            tables.append(_Table(str(name), str(column), of_lines, system_id, size))
    return tables


def _rows(
    database: sqlite3.Connection, table: _Table
) -> tuple[list[Shape | None], list[dict[str, Any]]]:
    cursor = database.execute(f"SELECT * FROM {_quoted(table.name)}")
    titles = [description[0] for description in cursor.description]
    shapes = []
    attributes = []
    for row in cursor:
        shape = None
        facts = {}
        for title, value in zip(titles, row, strict=True):
            if title.lower() == table.shape_column.lower():
                shape = _shape(value)
            elif title.lower() != _ROW_NUMBER:
                facts[title] = "(binary data)" if isinstance(value, bytes) else value
        shapes.append(shape)
        attributes.append(facts)
    return shapes, attributes


def _shape(blob: object) -> Shape | None:
    """A header of "GP", a version, flags and a system's id; perhaps an envelope; then WKB."""
    import shapely

    if not (isinstance(blob, bytes) and blob.startswith(b"GP") and len(blob) > _HEADER_BYTES):
        return None
    envelope = _ENVELOPE_BYTES.get(blob[3] >> 1 & 0b111)
    if envelope is None:
        return None
    try:
        with np.errstate(invalid="ignore"):
            return shapely.from_wkb(blob[_HEADER_BYTES + envelope :], on_invalid="ignore")
    except NotImplementedError:  # Arcs, which shapely has no type for.
        return None


def _system(database: sqlite3.Connection, system_id: int) -> str:
    """Blank for the standard's two undefined systems, and for GDAL's."""
    query = (
        "SELECT organization, organization_coordsys_id, definition "
        "FROM gpkg_spatial_ref_sys WHERE srs_id = ?"
    )
    row = database.execute(query, (system_id,)).fetchone()
    if row is None or system_id in (0, -1):
        return ""
    organization, code, definition = map(str, row)
    if organization.upper() == "EPSG":
        return f"EPSG:{code}"
    return "" if definition.lower().startswith(("undefined", "local_cs", "engcrs")) else definition


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
