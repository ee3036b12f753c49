"""Parsing a grid's text into typed rows, with every fault and assumption told."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from planner.files import units
from planner.files.cells import Choice, Known, Names, Number
from planner.files.errors import Fault
from planner.files.importing.grid import Grid, Line, rows_named
from planner.files.importing.inquiry import Inquiry
from planner.files.sheet import Unreadable
from planner.files.tables import Column, Row
from planner.files.validation import BadCell
from planner.files.words import composed, listing, quoted


@dataclass
class SheetRows:
    """The rows that were read from one sheet. A cell that could not be read holds its default."""

    grid: Grid
    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    """The sheet's own number for each of `rows`."""
    faults: list[Fault] = field(default_factory=list)
    respelt: dict[tuple[str, str], str] = field(default_factory=dict)
    """By table key and name, a text that meant the name and did not spell it so."""

    def fault(self, bad: BadCell, first_row: int = 0) -> Fault:
        """A bad cell at its place in the sheet, whose rows stand from `first_row` of the table."""
        return Fault(self.grid.place(self.numbers[bad.row - first_row], bad.column), bad.message)


def header_faults(grid: Grid) -> Iterator[Fault]:
    """What keeps a whole sheet from being read."""
    sheet = grid.sheet
    place = f"{sheet.place}, row {grid.header + 1}"
    found = Counter(column.key for _, column in grid.read_columns())
    for column in grid.table.columns:
        if found[column.key] > 1:
            twins = quoted(grid.title(k) for k, each in grid.read_columns() if each is column)
            yield Fault(place, f"{twins} could each be {column.title}. Rename all but one.")
        elif not found[column.key] and column.required:
            titles = quoted(filter(None, grid.titles), most=12)
            yield Fault(place, f"There is no column {column.title}. The header has {titles}.")
    for position, column in grid.read_columns():
        if column.cell.is_count and not isinstance(column.cell, Number):
            yield from _unit_faults(grid, position, column)
    if grid.header >= 0 and sheet.separator:
        width = len(sheet.rows[grid.header])
        for line in grid.lines:
            if "".join(sheet.rows[line.number - 1][width:]).strip():
                message = "It is longer than the header. Quote any value with a separator."
                yield Fault(f"{sheet.place}, row {line.number}", message)


def _unit_faults(grid: Grid, position: int, column: Column) -> Iterator[Fault]:
    title = grid.titles[position]
    stated = units.readings(grid.unit_row.get(position, "")) or units.in_brackets(title)
    known = [unit for unit in stated if unit.dimension not in (units.OTHER, units.PURE)]
    if known and not any(map(column.cell.suits, known)):
        message = f"It is in {units.likeliest(known, [units.TIME])}. {column.help}"
        yield Fault(grid.column_place(position), message)


def names_in(grid: Grid) -> Iterator[tuple[str, Line]]:
    """The names that a sheet's rows will have, so that other cells can be read in view of them."""
    for position, column in grid.read_columns():
        for line in grid.lines if column.naming else ():
            try:
                value = column.parse(line.cells[position], {})
            except ValueError:
                continue
            for name in value if isinstance(value, tuple) else filter(None, [value]):
                yield name, line


def read_rows(
    grid: Grid, known: Known, growing: Mapping[str, Names], inquiry: Inquiry
) -> SheetRows:
    """`growing` has the name lists, shared with `known`, to which any new name is added."""
    result = SheetRows(grid)
    readers = [
        (position, column.key, _ColumnReader(column, known, growing, result))
        for position, column in grid.read_columns()
    ]
    for line in grid.lines:
        values = {}
        for position, key, reader in readers:
            try:
                values[key] = reader.read(line.cells[position])
            except ValueError as error:
                result.faults.append(Fault(grid.place(line.number, key), str(error)))
        result.rows.append(grid.table.row_type(**values))
        result.numbers.append(line.number)
    for position, _, reader in readers:
        for assumption in reader.assumptions:
            inquiry.note(f"{grid.column_place(position)}: {assumption}")
        _note_defaults(grid, position, reader.column, inquiry)
    return result


def parse_cell(column: Column, text: str, known: Known) -> Any:
    """Only a note can be an error, since nothing rests on it."""
    if isinstance(text, Unreadable) and column.key != "note":
        raise ValueError(text.cause)
    return column.parse(text, known)


class _ColumnReader:
    """Parses the cells of one column. Most texts recur, and each is parsed once."""

    def __init__(
        self, column: Column, known: Known, growing: Mapping[str, Names], result: SheetRows
    ) -> None:
        self.column = column
        self.assumptions: dict[str, None] = {}
        self._known = known
        self._growing = growing
        self._respelt = result.respelt
        self._values: dict[str, Any] = {}

    def read(self, text: str) -> Any:
        if isinstance(text, Unreadable) or text not in self._values:
            self._values[text] = self._parse(text)
        return self._values[text]

    def _parse(self, text: str) -> Any:
        cell = self.column.cell
        value = parse_cell(self.column, text, self._known)
        for table, name in cell.references(value):
            if table in self._growing and name not in self._growing[table]:
                if doubt := cell.doubt(text):
                    raise ValueError(doubt)
                self._growing[table][name] = None
            if getattr(cell, "table", "") and not _spells(text, name):
                self._respelt.setdefault((table, name), text.strip())
        if assumption := cell.assumption(text):
            self.assumptions[assumption] = None
        return value


def _spells(text: str, name: str) -> bool:
    """Whether the name stands in the text, but for quotes and its Unicode form."""
    return name in text or composed(name).replace('"', "") in composed(text).replace('"', "")


def _note_defaults(grid: Grid, position: int, column: Column, inquiry: Inquiry) -> None:
    """A blank among filled cells may be a gap in the data, and not a wish for the default."""
    if not column.default or column.default == column.cell.blank or isinstance(column.cell, Choice):
        return
    lines = grid.lines
    blanks = [line for line in lines if not line.cells[position].strip()]
    if blanks and (len(blanks) < len(lines) or column.required) and position not in grid.places:
        naming = grid.name_position
        names: Collection[str] = [] if naming is None else [line.cells[naming] for line in blanks]
        whose = f"for {listing(names)}" if names and all(names) else f"in {rows_named(blanks)}"
        default = column.cell.show(column.default, {})
        inquiry.note(
            f"{grid.sheet.place}: {grid.title(position)} is blank {whose}, and taken as {default}."
        )
