"""Importing spreadsheets into a project: all of the sheets, or else none and every fault."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from planner.files import sheets as sheet_files
from planner.files.disk import resolved
from planner.files.edits import add_referred, follow, with_data
from planner.files.errors import Fault, InputError, naming
from planner.files.glance import Glance
from planner.files.importing import omissions
from planner.files.importing.grid import Grid
from planner.files.importing.inquiry import NOTHING_SAID, Inquiry, Instructions, Note, Question
from planner.files.importing.layout import (
    SETTINGS_SHEET,
    Layout,
    header_test,
    in_usual_order,
    lay_out,
    match_columns,
    sheet_tables,
)
from planner.files.importing.reading import Reading
from planner.files.importing.rows import SheetRows
from planner.files.matching import key_of, singular, table_keys
from planner.files.project import AnyProject, LeftOut
from planner.files.sheet import Sheet
from planner.files.typed import carry_typed
from planner.files.validation import BadCell, bad_rows
from planner.files.words import count, listing
from planner.geo import layers
from planner.geo.wkt import with_coordinates
from planner.operations.outside_runs import refuse_runs
from planner.problems.kind import AnyKind
from planner.problems.registry import kind_named

SUFFIXES = (*sheet_files.SUFFIXES, *layers.SUFFIXES)


@dataclass(frozen=True)
class Attempt:
    """What an import would give, and how it reads each sheet. It has a project or else faults."""

    layouts: Sequence[Layout]
    grids: Sequence[Grid]
    """One for each layout that has a table."""
    notes: Sequence[Note]
    questions: Sequence[Question]
    faults: Sequence[Fault]
    left_out: Sequence[LeftOut]
    unheeded: Sequence[Fault]
    """The instructions that had no effect."""
    project: AnyProject | None


def propose(
    path: Path,
    kinds: Sequence[AnyKind],
    encoding: str = "",
    instructions: Instructions = NOTHING_SAID,
) -> tuple[AnyKind, list[Sheet]]:
    """The sheets in a file or folder, and the kind whose tables fit them best."""
    refuse_runs(path)
    if layers.is_layer(Glance(path)):
        # A layer's many attributes fit all sorts of tables by chance.
        sheets = [layers.read_layer(path, encoding).sheet()]
        kinds = [kind for kind in kinds if _takes_layers(kind)] or kinds
    else:
        is_header = header_test([table for kind in kinds for table in sheet_tables(kind.schema)])
        sheets = sheet_files.read_sheets(path, is_header, encoding)
        with naming(path):
            sheets = list(map(with_coordinates, sheets))
    if len(kinds) == 1:
        return kinds[0], sheets
    best = max(kinds, key=lambda kind: _goodness(_layouts(kind, sheets, Inquiry(instructions))))
    return best, sheets


def _takes_layers(kind: AnyKind) -> bool:
    return any(c.key == "latitude" for t in kind.schema.tables if t.usual for c in t.columns)


def _layouts(kind: AnyKind, sheets: Sequence[Sheet], inquiry: Inquiry) -> list[Layout]:
    return lay_out(sheets, sheet_tables(kind.schema), inquiry, kind.conventions.own_layout)


def _goodness(layouts: Sequence[Layout]) -> tuple[float, bool]:
    """The columns and sheet names that fit. A tie goes to the kind that takes a lone sheet."""
    lone = len(layouts) == 1 and layouts[0].table is not None and layouts[0].table.usual
    named = sum(
        singular(key_of(each.sheet.name)) in table_keys(each.table)
        for each in layouts
        if each.table
    )
    return sum(layout.score for layout in layouts) + named, lone


def attempt(
    project: AnyProject,
    sheets: Sequence[Sheet],
    path: Path,
    add: bool = False,
    instructions: Instructions = NOTHING_SAID,
) -> Attempt:
    """Each matched table's rows are replaced by the sheet's, or with `add`, joined by them."""
    kind = kind_named(project.kind)
    inquiry = Inquiry(instructions)
    layouts = _layouts(kind, sheets, inquiry)
    for layout in layouts:
        omissions.tell_layout(layout, inquiry)
    if not any(layout.table for layout in layouts):
        titles = listing((each.title for each in kind.schema.tables if not each.hidden), "or", 20)
        inquiry.fault("", f"No table was recognised. Name each sheet or CSV file {titles}.")
    reading = Reading(kind.schema, kind.conventions, project.data, inquiry)
    result = None
    if reading.read(layouts, add):
        result = _Merge(kind, project, reading, inquiry).run(add)
    for grid in reading.grids:
        omissions.tell_omissions(grid, inquiry)
    if result is None or inquiry.faults or inquiry.unanswered:
        result = None
    else:
        result = _finished(kind, result, layouts, path, inquiry)
    return Attempt(
        layouts,
        reading.grids,
        inquiry.notes,
        list(inquiry.questions.values()),
        inquiry.faults,
        inquiry.left_out,
        list(inquiry.unheeded()),
        result,
    )


def _finished(
    kind: AnyKind,
    project: AnyProject,
    layouts: Sequence[Layout],
    path: Path,
    inquiry: Inquiry,
) -> AnyProject:
    """With its notes and omissions, and whatever the kind reads from beside the sheets."""
    names = {layout.sheet.name for layout in layouts}
    earlier = (part for part in project.left_out if part.sheet not in names)
    # A folder's file that holds the plan is an earlier export, which a later one may replace.
    plans = {layout.sheet.place for layout in layouts if layout.table is kind.schema.plan}
    files = sheet_files.tables_in(path) if path.is_dir() else [path]
    project = replace(
        project,
        notes=(),
        left_out=(*earlier, *inquiry.left_out),
        sources=(*project.sources, *(resolved(file) for file in files if file.name not in plans)),
    )
    project = kind.attach(project, path)
    inquiry.notes += map(Note, project.notes)
    return replace(project, notes=tuple(note.text for note in inquiry.notes))


def import_sheets(
    project: AnyProject,
    sheets: Sequence[Sheet],
    path: Path,
    add: bool = False,
    instructions: Instructions = NOTHING_SAID,
) -> AnyProject:
    """An import with no preview. Its notes and errors name the flags that say otherwise."""
    tried = attempt(project, sheets, path, add, instructions)
    if tried.project and tried.unheeded:
        raise InputError(tried.unheeded, path)
    if tried.project:
        return replace(tried.project, notes=tuple(map(_with_flags, tried.notes)))
    faults = [*_unanswered(tried.questions), *tried.faults]
    if tried.left_out and any(layout.table for layout in tried.layouts):
        message = (
            f"Left out: {listing(map(str, tried.left_out), most=12)}. If one of these holds what "
            'is missing, rename it, or say so with --column "TITLE=COLUMN".'
        )
        faults.append(Fault("", message))
    raise InputError(faults, path)


def _with_flags(note: Note) -> str:
    return f"{note.text} To say otherwise: {note.flags}." if note.flags else note.text


def _unanswered(questions: Sequence[Question]) -> Iterator[Fault]:
    for question in questions:
        if question.answer is None:
            remedy = f"Correct the file, or answer with {question.flags()}."
            yield Fault(question.place, f"{question.text} {remedy}")


def import_plan(project: AnyProject, path: Path, encoding: str = "") -> AnyProject:
    """Take only a plan from a file. With no header, its columns are taken in their usual order."""
    kind = kind_named(project.kind)
    table = kind.schema.plan
    heads = kind.listing(kind.new()).heads
    inquiry = Inquiry()
    sheets = sheet_files.read_sheets(path, header_test([table]), encoding)
    layout = max(
        (match_columns(sheet, table, inquiry) for sheet in sheets),
        key=lambda layout: (key_of(layout.sheet.name) == key_of(table.title), layout.score),
    )
    if not any(layout.columns):
        usual = [next((c for c in table.columns if c.title == head), None) for head in heads]
        layout = in_usual_order(layout.sheet, table, usual)
    omissions.tell_layout(layout, inquiry)
    reading = Reading(kind.schema, kind.conventions, project.data, inquiry, closed=True)
    reading.read([layout], add=True)
    rows = tuple(row for sheet in reading.sheets for row in sheet.rows)
    bad = bad_rows(kind.schema, table, rows, kind.schema.known(project.data))
    faults = inquiry.faults or [reading.sheets[0].fault(cell) for cell in bad]
    faults += (Fault(question.place, question.text) for question in inquiry.unanswered)
    if faults:
        raise InputError(faults, path)
    omissions.tell_omissions(reading.grids[0], inquiry, heads)
    return replace(project, plan=rows, notes=(*project.notes, *(n.text for n in inquiry.notes)))


class _Merge:
    """Puts the rows that were read into a project, and finds those that do not fit there."""

    def __init__(
        self, kind: AnyKind, project: AnyProject, reading: Reading, inquiry: Inquiry
    ) -> None:
        self._kind = kind
        self._schema = kind.schema
        self._project = project
        self._reading = reading
        self._inquiry = inquiry
        self._origins: dict[str, list[tuple[int, SheetRows]]] = {}
        """For each table, the sheets that filled it, with the index of their first row."""

    def run(self, add: bool) -> AnyProject:
        self._project = with_data(self._project, settings=self._reading.settings)
        if not add:
            self._clear()
        for sheet in self._reading.sheets:
            self._take(sheet)
        self._add_referred()
        self._project = self._kind.tidy(self._project)
        self._inquiry.faults += self._bad_cells()
        return self._project

    def _clear(self) -> None:
        """Empty the tables that sheets replace, and tell what that takes from the others."""
        schema = self._schema
        known = schema.known(self._project.data)
        replaced = {sheet.grid.table.key for sheet in self._reading.sheets} & known.keys()
        emptied = with_data(self._project, **dict.fromkeys(replaced, ()))
        before = project = carry_typed(self._project, emptied)
        for key in replaced:
            gone = {name: None for name in known[key] if name not in self._reading.known[key]}
            project = follow(schema, project, key, gone)
        for table, rows in schema.contents(before.data):
            kept = set(map(id, getattr(project.data, table.key)))
            if changed := sum(id(row) not in kept for row in rows):
                self._inquiry.note(
                    f"{count(changed, 'row')} of {table.title} named something that the import "
                    "no longer has, and had it taken out or went with it."
                )
        if lost := len(before.plan) - len(project.plan):
            self._inquiry.note(f"{count(lost, schema.plan.noun)} went out of the plan.")
        self._project = carry_typed(before, project)

    def _take(self, sheet: SheetRows) -> None:
        table = sheet.grid.table
        if table is self._schema.plan:
            self._origins[table.key] = [(0, sheet)]
            self._project = replace(self._project, plan=tuple(sheet.rows))
        else:
            rows = getattr(self._project.data, table.key)
            self._origins.setdefault(table.key, []).append((len(rows), sheet))
            self._project = with_data(self._project, **{table.key: (*rows, *sheet.rows)})

    def _add_referred(self) -> None:
        schema = self._schema
        before = self._project.data
        self._project = add_referred(schema, self._project, self._reading.growing, schema.tables)
        for table, rows in schema.contents(self._project.data):
            added = rows[len(getattr(before, table.key)) :]
            names = [name for row in added for name in table.names(row)]
            if names:
                text = f"Added to {table.title}, as other rows name them: {listing(names)}."
                self._inquiry.note(text)
            inferred = [column.key for column in table.columns if column.inferred]
            for _, sheet in self._origins.get(table.key, ()):
                if any(sheet.grid.position(key) is None for key in inferred):
                    names += (name for row in sheet.rows for name in table.names(row))
            if names:
                conventions = self._kind.conventions
                data = conventions.complete(self._project.data, table, names, self._inquiry)
                self._project = replace(self._project, data=data)

    def _bad_cells(self) -> Iterator[Fault]:
        """Rows that were in the project before are the editor's to mark, and stop no import."""
        has_settings = any(grid.table is SETTINGS_SHEET for grid in self._reading.grids)
        for bad in self._kind.bad_cells(replace(self._project, typed=())):
            if fault := self._placed(bad):
                if fault.place not in self._reading.unread:
                    yield fault
            elif bad.table == SETTINGS_SHEET.key and has_settings:
                yield bad.fault(self._schema)

    def _placed(self, bad: BadCell) -> Fault | None:
        for first, sheet in self._origins.get(bad.table, []):
            if first <= bad.row < first + len(sheet.rows):
                return sheet.fault(bad, first)
        return None
