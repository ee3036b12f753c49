"""Opening any supported file as a project, or as the plan of one."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.files import project_file, sheets
from planner.files.edits import with_data
from planner.files.errors import InputError
from planner.files.project import Project
from planner.files.tables import with_values
from planner.files.validation import bad_rows
from planner.files.words import listing
from planner.geo import layers
from planner.operations import importing
from planner.problems.registry import KINDS, kind_named


def is_spreadsheet(path: Path) -> bool:
    """Whether it is read as tables, as a GIS layer is too."""
    if path.is_dir() or layers.is_layer(path):
        return True
    readers = (reader for kind in KINDS.values() for reader in kind.readers)
    return path.suffix.lower() in sheets.SUFFIXES and not any(
        reader.suffix == path.suffix.lower() and reader.claims and reader.claims(path)
        for reader in readers
    )


def readable_suffixes() -> list[str]:
    outside = (reader.suffix for kind in KINDS.values() for reader in kind.readers)
    return [*dict.fromkeys([project_file.SUFFIX, *outside, *importing.SUFFIXES])]


def open_project(path: Path, kind: str | None = None, encoding: str = "") -> Project[Any, Any]:
    kinds = [kind_named(kind)] if kind else list(KINDS.values())
    suffix = path.suffix.lower()
    if not path.exists():
        raise InputError("There is no such file.", path)
    if is_spreadsheet(path):
        chosen, matches = importing.propose(path, kinds, encoding)
        return importing.import_sheets(chosen.new(), matches, path)
    if suffix == project_file.SUFFIX:
        project = project_file.load_project(path, lambda name: kind_named(name).schema)
        if kind and kind != project.kind:
            raise InputError(f"It is a project of the kind {project.kind}, not {kind}.", path)
        return project
    for reader in (reader for each in kinds for reader in each.readers):
        if reader.suffix == suffix:
            return reader.read(path)
    known = listing(readable_suffixes(), "and", most=60)
    raise InputError(
        f"Planner cannot tell what this is from its extension. It opens {known}.", path
    )


def with_settings(project: Project[Any, Any], texts: Mapping[str, str]) -> Project[Any, Any]:
    if "instance" in texts:
        project = kind_named(project.kind).instance(project, texts["instance"])
    if not (texts := {key: text for key, text in texts.items() if key != "instance"}):
        return project
    settings = with_values(project.data.settings, texts, "setting")
    return kind_named(project.kind).attach(with_data(project, settings=settings), None)


def with_solution(project: Project[Any, Any], path: Path, encoding: str = "") -> Project[Any, Any]:
    """The project with the plan that a file holds."""
    kind = kind_named(project.kind)
    if is_spreadsheet(path):
        return importing.import_plan(project, path, encoding)
    plan = open_project(path, kind.name).plan
    if bad := list(bad_rows(kind.schema, kind.schema.plan, plan, kind.schema.known(project.data))):
        raise InputError((cell.fault(kind.schema) for cell in bad), path)
    return replace(project, plan=plan)
