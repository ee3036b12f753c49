"""Opening any supported file as a project, or as the plan of one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from planner.files import archives, project_file, sheets
from planner.files.edits import with_data
from planner.files.errors import Fault, InputError
from planner.files.glance import Glance
from planner.files.importing.inquiry import NOTHING_SAID, Instructions
from planner.files.project import AnyProject
from planner.files.tables import option_of, with_values
from planner.files.validation import bad_rows
from planner.files.words import fold, listing
from planner.geo import layers
from planner.operations import importing
from planner.operations.outside_runs import refuse_runs
from planner.operations.unread import why_unread
from planner.problems.common.remarks import ignoring
from planner.problems.kind import AnyKind
from planner.problems.registry import FAMILIES, KINDS, kind_named


def is_spreadsheet(file: Glance) -> bool:
    """Whether it is there and is read as tables, as a folder and a GIS layer are too."""
    if not file.path.exists():
        return False
    if file.path.is_dir() or layers.is_layer(file):
        return True
    readers = (reader for kind in KINDS.values() for reader in kind.readers)
    return file.suffix in sheets.SUFFIXES and not any(
        reader.suffix == file.suffix and reader.claims and reader.claims(file) for reader in readers
    )


def readable_suffixes(kinds: Iterable[AnyKind] = ()) -> list[str]:
    outside = (r.suffix for kind in kinds or KINDS.values() for r in kind.readers if r.suffix)
    return [
        *dict.fromkeys([project_file.SUFFIX, *outside, *importing.SUFFIXES, *archives.SUFFIXES])
    ]


def open_project(
    path: Path, kind: str | None = None, encoding: str = "", said: Instructions = NOTHING_SAID
) -> AnyProject:
    """Where several kinds read a format, the settings can tell which is meant."""
    file = archives.Unpacked(path)
    kinds = [kind_named(kind)] if kind else [each[0] for each in FAMILIES.values()]
    with file.reading() as plain:
        glance = Glance(plain)
        if is_spreadsheet(glance):
            project, settings = _import(plain, kinds, encoding, said)
            project = project if kind else kind_named(project.kind).likeliest(project)
        else:
            settings = said.settings
            project = _as_said(read_file(glance, _in_order(kinds, settings)), said)
    if kind:
        if kind_named(project.kind).family != kinds[0].family:
            raise InputError(f"It is a project of the kind {project.kind}, not {kind}.", path)
        project = kinds[0].adopt(project)
    return with_settings(file.credited(project), settings)


def _import(
    path: Path, kinds: Sequence[AnyKind], encoding: str, said: Instructions
) -> tuple[AnyProject, Mapping[str, str]]:
    """The project, and the settings that are still to be set."""
    kind, sheets = importing.propose(path, kinds, encoding, said)
    early = {
        option: text
        for key, text in said.settings.items()
        if (option := option_of(key)) in kind.conventions.early_settings
    }
    later = {key: text for key, text in said.settings.items() if option_of(key) not in early}
    instructions = replace(said, settings=early)
    return importing.import_sheets(kind.new(), sheets, path, instructions=instructions), later


def _in_order(kinds: Sequence[AnyKind], settings: Mapping[str, str]) -> list[AnyKind]:
    """The later family is the more general one: a .tsp file is a tour, unless p is set."""
    return sorted(kinds, key=lambda k: (-_settings_known(k, settings), -list(KINDS).index(k.name)))


def _as_said(project: AnyProject, said: Instructions) -> AnyProject:
    """A saved project has no sheets to match, but what its import left out can be ignored."""
    faults = [Fault(f"--answer {key}", "Only an import of sheets asks.") for key in said.answers]
    for key, column in said.columns.items():
        parts = [
            p for p in project.left_out if fold(key) in map(fold, (str(p), p.title or p.sheet))
        ]
        if column or not parts:
            message = "This file has no sheets to match, and that was not left out of it."
            faults.append(Fault(f"--column {key}={column}", message))
        project = ignoring(parts, project)
    if faults:
        raise InputError(faults)
    return project


def read_file(file: Glance, kinds: Sequence[AnyKind] = ()) -> AnyProject:
    """A project file, or an outside format, which is read by the first of the kinds that can."""
    kinds = kinds or _in_order([each[0] for each in FAMILIES.values()], {})
    path = file.path
    suffix = file.suffix
    if not path.exists():
        raise InputError("There is no such file.", path)
    refuse_runs(path)
    if suffix == project_file.SUFFIX:
        return project_file.load_project(path, lambda name: kind_named(name).schema)
    readers = [reader for kind in kinds for reader in kind.readers if reader.suffix == suffix]
    for reader in readers:
        if not reader.claims or reader.claims(file):
            return reader.read(path)
    if why := why_unread(file):
        raise InputError(why, path)
    if readers:
        formats = listing(dict.fromkeys(reader.title for reader in readers), "or", most=12)
        message = f"It is in no format that Planner reads from a {suffix} file: {formats}."
        raise InputError(message, path)
    known = listing(readable_suffixes(kinds), "and", most=80)
    raise InputError(
        f"Planner cannot tell what this is from its extension. It opens {known}.", path
    )


def _settings_known(kind: AnyKind, settings: Mapping[str, str]) -> int:
    return sum(column.option in settings for column in kind.schema.settings.columns)


def with_settings(project: AnyProject, texts: Mapping[str, str]) -> AnyProject:
    kind = kind_named(project.kind)
    if "instance" in texts:
        project = kind.instance(project, texts["instance"])
    if not (texts := {key: text for key, text in texts.items() if key != "instance"}):
        return project
    settings = with_values(project.data.settings, texts, "setting")
    return kind.attach(with_data(project, settings=settings), None)


def with_solution(project: AnyProject, path: Path, encoding: str = "") -> AnyProject:
    """The project with the plan that a file holds."""
    with archives.Unpacked(path).reading() as plain:
        return _with_solution(project, plain, encoding)


def _with_solution(project: AnyProject, path: Path, encoding: str) -> AnyProject:
    kind = kind_named(project.kind)
    if own := next((r for r in kind.plan_readers if r.suffix == path.suffix.lower()), None):
        return replace(project, plan=own.read(project, path))
    if path.is_dir() or path.suffix.lower() in sheets.SUFFIXES:
        return importing.import_plan(project, path, encoding)
    other = read_file(Glance(path), [kind])
    if other.kind != kind.name:
        raise InputError(f"It is a project of the kind {other.kind}, not {kind.name}.", path)
    known = kind.schema.known(project.data)
    if bad := list(bad_rows(kind.schema, kind.schema.plan, other.plan, known)):
        raise InputError((cell.fault(kind.schema) for cell in bad), path)
    return replace(project, plan=other.plan)
