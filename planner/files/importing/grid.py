"""A sheet's body as lines of text, on which the later steps of an import work."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from planner.files import units
from planner.files.cells import Number
from planner.files.importing.inquiry import Inquiry
from planner.files.importing.layout import Layout
from planner.files.sheet import Address, Sheet, Unreadable, column_letters
from planner.files.tables import Column, Table
from planner.files.words import fold, listing

HEADER_AGAIN = "header"
_UNIT_ROW_FILLERS = ("-", "–", "unit", "units", "text", "name", "yes/no")


@dataclass(slots=True)
class Line:
    """One row of a sheet. Its cells are rewritten as their meaning is settled."""

    number: int
    """The sheet's own, from 1."""
    cells: list[str]
    skipped: str = ""
    """What it is, if it is no row of the table: "total"."""


@dataclass
class Grid:
    """The lines under a sheet's header. Each has one cell for each of `titles` and `columns`."""

    sheet: Sheet
    table: Table
    header: int
    titles: list[str]
    columns: list[Column | None]
    all_lines: list[Line]
    """With the skipped ones, but without the blank."""
    settled: set[int] = field(default_factory=set)
    """The positions of unread columns that are no loss."""
    unit_row: dict[int, str] = field(default_factory=dict)
    """The units that stand under the header, by position."""
    captions: list[str] = field(default_factory=list)
    """The texts above the header, which may state a unit for the whole sheet."""
    converted: dict[int, str] = field(default_factory=dict)
    """The unit into which the cells at a position have been converted."""
    places: dict[int, str] = field(default_factory=dict)
    """Where the cells at a position came from, if not from a column."""

    @property
    def lines(self) -> list[Line]:
        return [line for line in self.all_lines if not line.skipped]

    def read_columns(self) -> Iterator[tuple[int, Column]]:
        return ((position, column) for position, column in enumerate(self.columns) if column)

    def number_columns(self) -> Iterator[tuple[int, Number]]:
        cells = ((position, column.cell) for position, column in self.read_columns())
        return ((position, cell) for position, cell in cells if isinstance(cell, Number))

    def position(self, key: str) -> int | None:
        return next((k for k, column in self.read_columns() if column.key == key), None)

    @property
    def name_position(self) -> int | None:
        return self.position(self.table.naming.key) if self.table.naming else None

    def own_cells(self, line: Line) -> dict[int, str]:
        """A line's filled cells by position, without those that only show another's value."""
        merged = self.sheet.merged
        return {
            position: cell
            for position, cell in enumerate(line.cells)
            if cell.strip() and (line.number - 1, position) not in merged
        }

    def add_column(self, column: Column) -> int:
        """A blank one, for what the sheet says in some other way. Returns its position."""
        self.titles.append(column.title)
        self.columns.append(column)
        for line in self.all_lines:
            line.cells.append("")
        return len(self.columns) - 1

    def title(self, position: int) -> str:
        column = self.columns[position]
        return self.titles[position] or (column.title if column else column_letters(position))

    def column_place(self, position: int) -> str:
        return self.places.get(position) or f"{self.sheet.place}, column {self.title(position)}"

    def place(self, number: int, key: str) -> str:
        """Of a cell, by its line's number and its column's key."""
        position = self.position(key)
        if position in self.places:
            return self.places[position]
        if self.sheet.origins:
            return f"{self.sheet.place}, {self.sheet.origins[number - 1]}"
        if position is None:
            title = next(column.title for column in self.table.columns if column.key == key)
        else:
            title = self.title(position)
        return f"{self.sheet.place}, row {number}, column {title}"

    def refuse(self, line: Line, position: int, cause: str) -> None:
        """Mark a cell, so that it is reported with the others that cannot be read."""
        line.cells[position] = Unreadable(line.cells[position], cause)

    def ask(
        self,
        inquiry: Inquiry,
        topic: str,
        text: str,
        options: dict[str, str],
        likely: str | None,
        note: str = "",
    ) -> str | None:
        place = self.sheet.place
        told = note and f"{place}: {note}"
        return inquiry.ask(topic, self.sheet.name, place, text, options, likely, told)


def rows_named(lines: Sequence[Line]) -> str:
    """ "row 5", or "rows 5, 9 and 13"."""
    numbers = listing((str(line.number) for line in lines), most=12)
    return f"rows {numbers}" if len(lines) > 1 else f"row {numbers}"


def cut(layout: Layout, inquiry: Inquiry) -> Grid:
    """The sheet's lines, with any row of units, repeated headers and hidden rows seen to."""
    assert layout.table
    sheet = layout.sheet
    titles = layout.titles
    width = len(titles)
    lines = [
        Line(number, [*row, *[""] * (width - len(row))])
        for number, row in enumerate(sheet.rows[layout.header + 1 :], layout.header + 2)
        if "".join(row).strip()
    ]
    grid = Grid(sheet, layout.table, layout.header, titles, layout.columns, lines)
    grid.settled.update(layout.ignored)
    _skip_repeated_headers(grid)
    _take_unit_row(grid)
    _take_rows_above(grid)
    _ask_about_hidden_rows(grid, inquiry)
    _ask_about_struck_rows(grid, inquiry)
    if hidden := [grid.title(k) for k, _ in grid.read_columns() if k in sheet.hidden_columns]:
        inquiry.note(
            f"{sheet.place}: column {listing(hidden)} is hidden, and is read all the same."
        )
    return grid


def _skip_repeated_headers(grid: Grid) -> None:
    titled = [position for position, title in enumerate(grid.titles) if title]
    if len(titled) < 2:
        return
    first = titled[0]
    for line in grid.all_lines:
        if line.cells[first].strip() == grid.titles[first] and all(
            line.cells[position].strip() == grid.titles[position] for position in titled
        ):
            line.skipped = HEADER_AGAIN


def _take_unit_row(grid: Grid) -> None:
    first = next(iter(grid.lines), None)
    if first is None or grid.sheet.origins:
        return
    own = grid.own_cells(first)
    stated = {}
    for position, column in grid.read_columns():
        text = own.get(position, "")
        word = text.strip().strip("()[]")
        if not word or fold(word) in _UNIT_ROW_FILLERS:
            continue
        if isinstance(text, Unreadable) or not _could_be_unit(word, column):
            return
        stated[position] = word
    if stated or {text.strip() for text in own.values()} <= {"-", "–"}:
        grid.unit_row = stated
        for line in grid.all_lines:
            if line.cells[: len(first.cells)] == first.cells:
                line.skipped = "units"


def _take_rows_above(grid: Grid) -> None:
    """The upper row of a two-row header can have the unit of the columns under it."""
    rows = grid.sheet.rows[: max(0, grid.header)]
    grid.captions = [cell for row in rows for cell in dict.fromkeys(row) if cell.strip()]
    above = next((row for row in reversed(rows) if "".join(row).strip()), ())
    for position, column in grid.read_columns():
        text = above[position] if position < len(above) else ""
        stated = units.readings(text.strip("()[] ")) or units.in_sentence(text)
        suited = [unit for unit in stated if column.cell.suits(unit)]
        if suited and not units.in_brackets(grid.titles[position]):
            grid.unit_row.setdefault(position, str(suited[0]))


def _could_be_unit(word: str, column: Column) -> bool:
    if re.fullmatch(r"(h+[:.]mm?(:ss)?|[ymd]{2,4}([-./][ymd]{2,4}){2})", word.casefold()):
        return True
    if any(map(column.cell.suits, units.readings(word))):
        return True
    is_amount = isinstance(column.cell, Number) or column.cell.is_count
    return is_amount and bool(units.readings(word) or re.fullmatch(r"[^\W\d][\w /]*", word))


def _ask_about_hidden_rows(grid: Grid, inquiry: Inquiry) -> None:
    """They are read, as a filter hides rows that still count."""
    hidden_rows = grid.sheet.hidden_rows
    hidden = [line for line in grid.lines if line.number - 1 in hidden_rows] if hidden_rows else []
    if not hidden:
        return
    stated = f"{rows_named(hidden)} {'are' if hidden[1:] else 'is'} hidden"
    options = {"read": "Read them", "skip": "Leave them out"}
    note = f"{stated}, and read all the same."
    if grid.ask(inquiry, "hidden-rows", f"{stated.capitalize()}.", options, "read", note) == "skip":
        for line in hidden:
            line.skipped = "hidden"


def _ask_about_struck_rows(grid: Grid, inquiry: Inquiry) -> None:
    """Some strike out what is cancelled and others what is done. Neither is to be planned."""
    struck = grid.sheet.struck
    touched = {cell.row + 1 for cell in struck}
    lines = [line for line in grid.lines if line.number in touched]
    whole = [
        line
        for line in lines
        if all(Address(line.number - 1, position) in struck for position in grid.own_cells(line))
    ]
    if partly := [line for line in lines if line not in whole]:
        inquiry.note(f"{grid.sheet.place}: struck-out cells in {rows_named(partly)} are read.")
    if not whole:
        return
    stated = f"{rows_named(whole)} {'are' if whole[1:] else 'is'} struck out"
    options = {"skip": "Leave them out", "read": "Read them"}
    note = f"{stated}, and left out."
    if grid.ask(inquiry, "struck-rows", f"{stated.capitalize()}.", options, "skip", note) == "skip":
        for line in whole:
            line.skipped = "struck out"
