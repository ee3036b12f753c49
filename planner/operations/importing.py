"""Importing spreadsheets into a project: all of the sheets, or else none and every fault."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.files.edits import add_referred, follow, with_data
from planner.files.errors import Fault, InputError
from planner.files.matching import (
    GUIDE,
    SETTINGS_SHEET,
    Match,
    header_test,
    key_of,
    match_columns,
    match_sheet,
    sheet_tables,
)
from planner.files.project import AnyProject
from planner.files.sheet_rows import SheetRows, names_in, omissions, read_rows
from planner.files.sheets import SUFFIXES as SHEET_SUFFIXES
from planner.files.sheets import read_sheets
from planner.files.validation import BadCell, bad_rows
from planner.files.words import count, listing
from planner.geo import layers
from planner.problems.kind import Kind
from planner.problems.registry import kind_named

SUFFIXES = (*SHEET_SUFFIXES, *layers.SUFFIXES)


def propose(
    path: Path, kinds: Sequence[Kind[Any, Any]], encoding: str = ""
) -> tuple[Kind[Any, Any], list[Match]]:
    """The kind whose tables fit the sheets best, and how each sheet would be read."""
    is_header = header_test([table for kind in kinds for table in sheet_tables(kind.schema)])
    if layers.is_layer(path):
        # A layer's many attributes fit all sorts of tables by chance.
        sheets = [layers.read_layer(path).sheet()]
        kinds = [kind for kind in kinds if _takes_layers(kind)] or kinds
    else:
        sheets = read_sheets(path, is_header, encoding)
    fits = [(kind, [match_sheet(s, sheet_tables(kind.schema)) for s in sheets]) for kind in kinds]
    return max(fits, key=lambda fit: _goodness(fit[1]))


def _takes_layers(kind: Kind[Any, Any]) -> bool:
    return any(c.key == "latitude" for t in kind.schema.tables if t.usual for c in t.columns)


def _goodness(matches: Sequence[Match]) -> tuple[int, bool]:
    """The columns that are read. A tie goes to the kind that can do with a lone sheet."""
    lone = len(matches) == 1 and matches[0].table is not None and matches[0].table.usual
    return sum(column is not None for match in matches for column in match.columns), lone


def import_sheets(
    project: AnyProject, matches: Sequence[Match], path: Path, add: bool = False
) -> AnyProject:
    """Each matched table's rows are replaced by the sheet's, or with `add`, joined by them."""
    kind = kind_named(project.kind)
    if not any(match.table for match in matches):
        titles = listing(
            (table.title for table in kind.schema.tables if not table.hidden), "or", 20
        )
        raise InputError(f"No table was recognised. Name each sheet or CSV file {titles}.", path)
    reading = _Import(kind, project, matches, add)
    if reading.faults:
        raise InputError(reading.faults, path)
    return kind.attach(replace(reading.project, notes=tuple(reading.notes)), path)


def import_plan(project: AnyProject, path: Path, encoding: str = "") -> AnyProject:
    """Take only a plan from a file. With no header, its columns are taken in their usual order."""
    kind = kind_named(project.kind)
    table, known = kind.schema.plan, kind.schema.known(project.data)
    heads = kind.listing(kind.new()).heads
    fits = [match_columns(s, table) for s in read_sheets(path, header_test([table]), encoding)]
    match = max(
        fits, key=lambda m: (key_of(m.sheet.name) == key_of(table.title), sum(map(bool, m.columns)))
    )
    if not any(match.columns):
        width = len(match.columns)
        usual = [next((c for c in table.columns if c.title == head), None) for head in heads]
        match = Match(match.sheet, table, -1, (*usual, *[None] * width)[:width])
    read = read_rows(match, known, {})
    faults = read.faults or [
        read.fault(bad) for bad in bad_rows(kind.schema, table, read.rows, known)
    ]
    if faults:
        raise InputError(faults, path)
    notes = (*match.sheet.notes, *omissions(match, heads))
    return replace(project, plan=tuple(read.rows), notes=(*project.notes, *notes))


class _Import:
    def __init__(
        self, kind: Kind[Any, Any], project: AnyProject, matches: Sequence[Match], add: bool
    ) -> None:
        self.kind, self.schema, self.project = kind, kind.schema, project
        self.faults: list[Fault] = []
        self.notes = [note for match in matches for note in match.sheet.notes]
        self.notes += [
            n for m in matches if key_of(m.sheet.name) != key_of(GUIDE) for n in omissions(m)
        ]
        self._sources: dict[str, list[tuple[int, SheetRows]]] = {}
        """For each table, the sheets that filled it, with the index of their first row."""
        self._unread: set[str] = set()
        """The places whose text could not be read, and that so hold no value."""
        filled = [m for m in matches if m.table and (next(m.body(), None) or not any(m.columns))]
        self._read(filled, add)

    def _read(self, matches: list[Match], add: bool) -> None:
        schema, given = self.schema, {match.table.key for match in matches if match.table}
        before = schema.known(self.project.data)
        known = {
            key: dict.fromkeys(() if key in given and not add else names)
            for key, names in before.items()
        }
        for match in matches:
            if match.table and match.table.key in known:
                known[match.table.key].update(dict.fromkeys(names_in(match)))
        # A table that has no sheet and no rows is made from the names that others use.
        growing = {
            table.key: known[table.key]
            for table in schema.tables
            if table.implied or not (known[table.key] or (table.naming and table.naming.automatic))
        }
        sheets = [read_rows(match, known, growing) for match in matches]
        for sheet in sheets:
            self.faults += sheet.faults
            self._unread.update(fault.place for fault in sheet.faults)
        if any(sheet.faults and not sheet.rows for sheet in sheets):
            return
        if not add:
            self._clear(
                given,
                {key: {n: None for n in before[key] if n not in known[key]} for key in before},
            )
        for sheet in sheets:
            self._take(sheet)
        self._add_referred(list(growing))
        self.project = self.kind.tidy(self.project)
        self.faults += self._bad_cells(given)

    def _clear(self, given: set[str], gone: dict[str, dict[str, None]]) -> None:
        """Empty the tables that sheets replace, and tell what that takes from the others."""
        tables = [table for table in self.schema.tables if table.key in given]
        before = self.project = with_data(self.project, **{table.key: () for table in tables})
        for table in tables:
            self.project = follow(self.schema, self.project, table.key, gone[table.key])
        for table, rows in self.schema.contents(before.data):
            if changed := len(
                set(map(id, rows)) - set(map(id, getattr(self.project.data, table.key)))
            ):
                self.notes.append(
                    f"{count(changed, 'row')} of {table.title} named something that the import "
                    "no longer has, and had it taken out or went with it."
                )
        if lost := len(before.plan) - len(self.project.plan):
            self.notes.append(f"{count(lost, self.schema.plan.noun)} went out of the plan.")

    def _take(self, sheet: SheetRows) -> None:
        table = sheet.match.table
        assert table
        if table is SETTINGS_SHEET:
            self._take_settings(sheet)
        elif table is self.schema.plan:
            self._sources[table.key] = [(0, sheet)]
            self.project = replace(self.project, plan=tuple(sheet.rows))
        else:
            rows = getattr(self.project.data, table.key)
            self._sources.setdefault(table.key, []).append((len(rows), sheet))
            self.project = with_data(self.project, **{table.key: (*rows, *sheet.rows)})

    def _take_settings(self, sheet: SheetRows) -> None:
        columns = self.schema.settings.columns
        by_key = {key_of(name): c for c in columns for name in (c.title, c.key, *c.aliases)}
        values = {}
        for number, row in zip(sheet.numbers, sheet.rows, strict=True):
            column = by_key.get(key_of(row.setting))
            if column is None or column.key in values:
                titles = listing((column.title for column in columns), "or", most=20)
                message = (
                    "It is set twice."
                    if column
                    else f"There is no setting “{row.setting}”. Use {titles}."
                )
                self.faults.append(Fault(sheet.place(number, "setting"), message))
                continue
            try:
                values[column.key] = column.parse(row.value, {})
            except ValueError as error:
                self.faults.append(Fault(sheet.place(number, "value"), str(error)))
        self.project = with_data(
            self.project, settings=replace(self.project.data.settings, **values)
        )

    def _add_referred(self, keys: list[str]) -> None:
        before = self.project.data
        self.project = add_referred(self.schema, self.project, keys, self.schema.tables)
        for table in map(self.schema.table, keys):
            if added := getattr(self.project.data, table.key)[len(getattr(before, table.key)) :]:
                names = listing(name for row in added for name in table.names(row))
                self.notes.append(f"Added to {table.title}, as other rows name them: {names}.")

    def _bad_cells(self, given: set[str]) -> Iterator[Fault]:
        """Rows that were in the project before are the editor's to mark, and stop no import."""
        for bad in self.kind.bad_cells(self.project):
            if fault := self._placed(bad):
                if fault.place not in self._unread:
                    yield fault
            elif bad.table == SETTINGS_SHEET.key and bad.table in given:
                yield bad.fault(self.schema)

    def _placed(self, bad: BadCell) -> Fault | None:
        for first, sheet in self._sources.get(bad.table, []):
            if first <= bad.row < first + len(sheet.rows):
                return sheet.fault(bad, first)
        return None
