"""The `.plan` file: a project as JSON, with a format version."""

import json
from collections.abc import Callable, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from planner.files.cells import expect
from planner.files.disk import read_bytes, write_bytes
from planner.files.errors import Fault, InputError
from planner.files.project import AnyProject, LeftOut, Project, TypedText, Version
from planner.files.tables import Row, Schema, Table

SUFFIX = ".plan"
FORMAT_VERSION = 1


def save_project(project: AnyProject, schema: Schema, path: Path) -> None:
    write_bytes(path, dumped(project, schema))


def dumped(project: AnyProject, schema: Schema) -> bytes:
    """A cell that holds its column's default is left out."""
    document = {
        "format": "planner",
        "version": FORMAT_VERSION,
        "kind": project.kind,
        "settings": dump_rows(schema.settings, [project.data.settings])[0],
        "tables": {
            table.key: dump_rows(table, rows) for table, rows in schema.contents(project.data)
        },
        "plan": dump_rows(schema.plan, project.plan),
        "versions": [
            {
                "name": version.name,
                "kept": version.kept,
                "plan": dump_rows(schema.plan, version.plan),
            }
            | ({"kind": version.kind} if version.kind else {})
            for version in project.versions
        ],
    }
    if project.left_out:
        document["left_out"] = list(map(asdict, project.left_out))
    if project.typed:
        document["typed"] = list(map(asdict, project.typed))
    # Raw line breaks cannot occur inside JSON strings, so this only puts each row on its own line.
    text = json.dumps(document, ensure_ascii=False, separators=(",\n", ": "))
    text = text.replace("},\n{", "}\0{").replace(",\n", ", ").replace("\0", ",\n")
    return text.encode(errors="backslashreplace") + b"\n"


def load_project(path: Path, schema_of: Callable[[str], Schema]) -> AnyProject:
    """Read a project. It may hold bad cells, as unfinished work does."""
    document = _document(path)
    try:
        kind = expect(document["kind"], str)
        schema = schema_of(kind)
        reader = _Reader()
        tables = dict(expect(document["tables"], dict))
        data = schema.data_type(
            settings=reader.row(schema.settings, document["settings"], "Settings"),
            **{table.key: reader.rows(table, tables.pop(table.key, [])) for table in schema.tables},
        )
        reader.faults += [Fault(key, "There is no such table.") for key in tables]
        plan = reader.rows(schema.plan, document["plan"])
        versions = tuple(
            Version(
                expect(v["name"], str),
                expect(v["kept"], str),
                reader.rows(schema.plan, v["plan"]),
                expect(v.get("kind", ""), str),
            )
            for v in expect(document["versions"], list)
        )
        left_out = tuple(
            LeftOut(expect(part["sheet"], str), expect(part["title"], str))
            for part in expect(document.get("left_out", []), list)
        )
        typed = tuple(
            _typed(cell, schema, data) for cell in expect(document.get("typed", []), list)
        )
        if any(schema_of(version.kind or kind) is not schema for version in versions):
            raise ValueError("a kept version is of another family of problems.")
    except InputError as error:
        raise InputError(error.faults, path) from error
    except KeyError as error:
        raise InputError(f"The project is damaged: its part {error} is missing.", path) from error
    except (TypeError, ValueError) as error:
        raise InputError(f"The project is damaged: {error}", path) from error
    if reader.faults:
        raise InputError(reader.faults, path)
    return Project(kind, data, plan, versions, left_out=left_out, typed=typed)


def _typed(saved: Any, schema: Schema, data: Any) -> TypedText:
    cell = TypedText(
        expect(saved["table"], str),
        expect(saved["row"], int),
        expect(saved["column"], str),
        expect(saved["text"], str),
        expect(saved["cause"], str),
    )
    heights = {table.key: len(rows) for table, rows in schema.contents(data)}
    if not 0 <= cell.row < (heights | {schema.settings.key: 1}).get(cell.table, 0):
        raise ValueError(f"the typed text “{cell.text:.40}” is in no row.")
    return cell


def dump_rows(table: Table, rows: Iterable[Row]) -> list[dict[str, Any]]:
    return [
        {
            column.key: column.cell.dump(value)
            for column in table.columns
            if (value := getattr(row, column.key)) != column.default
        }
        for row in rows
    ]


def load_rows(table: Table, saved: Any) -> tuple[Row, ...]:
    reader = _Reader()
    rows = reader.rows(table, saved)
    if reader.faults:
        raise InputError(reader.faults)
    return rows


def _document(path: Path) -> dict[str, Any]:
    content = read_bytes(path)
    try:
        document = json.loads(content)
    except json.JSONDecodeError as error:
        message = f"This is not a whole Planner project ({error.msg}). Open an earlier copy."
        raise InputError([Fault(f"line {error.lineno}", message)], path) from error
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != "planner":
        raise InputError("This is not a Planner project.", path)
    if (version := document.get("version")) != FORMAT_VERSION:
        raise InputError(
            f"It has format version {version}, and this Planner reads up to version "
            f"{FORMAT_VERSION}. Open it with a newer Planner.",
            path,
        )
    return document


class _Reader:
    """Turns saved rows into typed ones, and gathers the faults of all of them."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []

    def rows(self, table: Table, saved: Any) -> tuple[Row, ...]:
        return tuple(
            self.row(table, row, f"{table.title}, row {number}")
            for number, row in enumerate(expect(saved, list), 1)
        )

    def row(self, table: Table, saved: Any, place: str) -> Row:
        cells = dict(expect(saved, dict))
        values = {}
        for column in table.columns:
            if column.key in cells:
                try:
                    if (value := column.cell.load(cells.pop(column.key))) is not None:
                        values[column.key] = value
                except (TypeError, ValueError, OverflowError) as error:
                    self.faults.append(Fault(f"{place}, {column.title}", str(error)))
        self.faults += [Fault(place, f"There is no column “{key}”.") for key in cells]
        return table.row_type(**values)
