"""What `planner list` shows."""

from collections.abc import Iterator
from typing import Any

from planner.files import project_file
from planner.files.tables import columns_of
from planner.operations import importing
from planner.operations.exporting import writers
from planner.problems.kind import AnyKind
from planner.problems.registry import KINDS


def as_json() -> dict[str, Any]:
    return {
        "kinds": [_kind(kind) for kind in KINDS.values()],
        "samples": [
            {"kind": kind.name, "title": sample.title, "path": str(sample.path)}
            for kind in KINDS.values()
            for sample in kind.samples
        ],
    }


def as_text() -> str:
    return "\n".join(_lines(as_json()))


def _kind(kind: AnyKind) -> dict[str, Any]:
    return {
        "name": kind.name,
        "title": kind.title,
        "about": kind.about,
        "formats": {
            "read": [
                *dict.fromkeys(
                    [project_file.SUFFIX, *(r.suffix for r in kind.readers), *importing.SUFFIXES]
                )
            ],
            "write": [project_file.SUFFIX, *(writer.suffix for writer in writers(kind))],
        },
        "parts": list(kind.report_parts),
        "settings": _columns(kind.schema.settings.row_type),
        "methods": [
            {"name": method.name, "about": method.about, "parameters": _columns(method.parameters)}
            for method in kind.methods().values()
        ],
    }


def _columns(row_type: type) -> list[dict[str, Any]]:
    return [
        {
            "name": column.option,
            "about": column.help or column.title,
            "default": column.cell.dump(column.default),
        }
        for column in columns_of(row_type)
    ]


def _lines(catalogue: dict[str, Any]) -> Iterator[str]:
    for kind in catalogue["kinds"]:
        yield f"{kind['name']}: {kind['about']}"
        yield f"  Reads:  {' '.join(kind['formats']['read'])}"
        yield f"  Writes: {' '.join(kind['formats']['write'])}"
        yield f"  Parts (--part): {' '.join(kind['parts'])}"
        yield "  Settings (--set):"
        yield from (f"    {setting['name']:13} {setting['about']}" for setting in kind["settings"])
        yield "  Methods (--method) and their parameters (--param):"
        for method in kind["methods"]:
            yield f"    {method['name']:19} {method['about']}"
            yield from (f"      {p['name']:13} {p['about']}" for p in method["parameters"])
    yield "Samples:"
    yield from (f"  {sample['path']}  ({sample['title']})" for sample in catalogue["samples"])
