"""Opening any supported file as a project, or as the plan of one."""

from collections.abc import Iterable, Mapping, Sequence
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
from planner.problems.kind import Kind
from planner.problems.registry import FAMILIES, KINDS, kind_named


def is_spreadsheet(path: Path) -> bool:
    """Whether it is read as tables, as a GIS layer is too."""
    if path.is_dir() or layers.is_layer(path):
        return True
    readers = (reader for kind in KINDS.values() for reader in kind.readers)
    return path.suffix.lower() in sheets.SUFFIXES and not any(
        reader.suffix == path.suffix.lower() and reader.claims and reader.claims(path)
        for reader in readers
    )


def readable_suffixes(kinds: Iterable[Kind[Any, Any]] = ()) -> list[str]:
    outside = (r.suffix for kind in kinds or KINDS.values() for r in kind.readers if r.suffix)
    return [*dict.fromkeys([project_file.SUFFIX, *outside, *importing.SUFFIXES])]


def open_project(
    path: Path,
    kind: str | None = None,
    encoding: str = "",
    settings: Mapping[str, str] | None = None,
) -> Project[Any, Any]:
    """Where several kinds read a format, the settings can tell which is meant."""
    settings = settings or {}
    if kind:
        wanted = kind_named(kind)
        project = open_among(path, [wanted], encoding, guess=False)
        if kind_named(project.kind).family != wanted.family:
            raise InputError(f"It is a project of the kind {project.kind}, not {kind}.", path)
        return with_settings(wanted.adopt(project), settings)
    kinds = [each[0] for each in FAMILIES.values()]
    if not is_spreadsheet(path):
        # The later family is the more general one: a .tsp file is a tour, unless p is set.
        kinds.sort(
            key=lambda each: (-_settings_known(each, settings), -list(KINDS).index(each.name))
        )
    return with_settings(open_among(path, kinds, encoding), settings)


def open_among(
    path: Path, kinds: Sequence[Kind[Any, Any]], encoding: str = "", guess: bool = True
) -> Project[Any, Any]:
    """An outside format is read by the first of the kinds that can."""
    suffix = path.suffix.lower()
    if not path.exists():
        raise InputError("There is no such file.", path)
    if is_spreadsheet(path):
        chosen, matches = importing.propose(path, kinds, encoding)
        project = importing.import_sheets(chosen.new(), matches, path)
        return chosen.likeliest(project) if guess else project
    if suffix == project_file.SUFFIX:
        return project_file.load_project(path, lambda name: kind_named(name).schema)
    for reader in (reader for each in kinds for reader in each.readers):
        if reader.suffix == suffix and (not reader.claims or reader.claims(path)):
            return reader.read(path)
    known = listing(readable_suffixes(kinds), "and", most=60)
    raise InputError(
        f"Planner cannot tell what this is from its extension. It opens {known}.", path
    )


def _settings_known(kind: Kind[Any, Any], settings: Mapping[str, str]) -> int:
    return sum(column.option in settings for column in kind.schema.settings.columns)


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
    if own := next((r for r in kind.plan_readers if r.suffix == path.suffix.lower()), None):
        return replace(project, plan=own.read(project, path))
    if is_spreadsheet(path):
        return importing.import_plan(project, path, encoding)
    other = open_among(path, [kind])
    if other.kind != kind.name:
        raise InputError(f"It is a project of the kind {other.kind}, not {kind.name}.", path)
    known = kind.schema.known(project.data)
    if bad := list(bad_rows(kind.schema, kind.schema.plan, other.plan, known)):
        raise InputError((cell.fault(kind.schema) for cell in bad), path)
    return replace(project, plan=other.plan)
