"""Working out which table a sheet holds, where its header is, and which column is which."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from planner.files.cells import Text
from planner.files.sheets import HEADER_DEPTH, Sheet
from planner.files.tables import Column, Schema, Table, column

GUIDE = "Read me"
"""The sheet of a template that explains the others."""


@dataclass(frozen=True)
class _Setting:
    setting: str = column("Setting", Text(), required=True, aliases=("Name", "Key"))
    value: str = column("Value", Text())


SETTINGS_SHEET = Table(_Setting, "Settings", "setting", key="settings")


@dataclass(frozen=True)
class Match:
    """How a sheet is read. With no table it is left out, and so is a column that is None."""

    sheet: Sheet
    table: Table | None
    header: int = 0
    """The index of the header row, or -1 if there is none."""
    columns: tuple[Column | None, ...] = ()

    @property
    def titles(self) -> list[str]:
        width = max(map(len, self.sheet.rows))
        header = self.sheet.rows[self.header] if self.header >= 0 else []
        return [cell.strip() for cell in header] + [""] * (width - len(header))

    @property
    def total_row(self) -> int | None:
        """The index of a last row that sums up the others."""
        for index in range(len(self.sheet.rows) - 1, self.header + 1, -1):
            if filled := [cell for cell in self.sheet.rows[index] if cell.strip()]:
                return index if key_of(filled[0]) in ("total", "totals", "sum") else None
        return None

    def body(self) -> Iterator[tuple[int, Sequence[str]]]:
        """The rows below the header with their numbers from 1, but for blanks and its repeats."""
        titles = self.titles
        for index in range(self.header + 1, self.total_row or len(self.sheet.rows)):
            row = [*self.sheet.rows[index], *[""] * (len(titles) - len(self.sheet.rows[index]))]
            repeat = len(titles) > 1 and [cell.strip() for cell in row] == titles
            if any(cell.strip() for cell in row) and not repeat:
                yield index + 1, row


def key_of(title: str) -> str:
    """A title without case, spacing, punctuation or a remark in brackets."""
    plain = unicodedata.normalize("NFKC", title).casefold()
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", plain)


def sheet_tables(schema: Schema) -> tuple[Table, ...]:
    return (*(table for table in schema.tables if not table.bulky), SETTINGS_SHEET, schema.plan)


def header_test(tables: Sequence[Table]) -> Callable[[str], bool]:
    keys = {key for table in tables for column in table.columns for key in _keys(column)}
    return lambda title: key_of(title) in keys


def match_sheet(sheet: Sheet, tables: Sequence[Table]) -> Match:
    """By the sheet's name if that says it, or else by the table that its columns fit best."""
    if key_of(sheet.name) == key_of(GUIDE):
        return Match(sheet, None)
    words = set(map(key_of, re.split(r"[\W_]+", sheet.name)))
    by_name = [table for table in tables if key_of(sheet.name) in _names(table)]
    if len(by_name) == 1:
        return match_columns(sheet, by_name[0])
    square = next((table for table in tables if table.square), None)
    if square and _is_square(sheet):
        return match_columns(sheet, square)
    fits = [
        match_columns(sheet, table)
        for table in tables
        if not table.square or _is_long(sheet, table)
    ]
    ranked = sorted(fits, key=lambda match: _fit(match, words), reverse=True)
    best, runner_up = _fit(ranked[0], words), _fit(ranked[1], words) if ranked[1:] else 0
    return ranked[0] if best >= 2 and best > runner_up else Match(sheet, None, ranked[0].header)


def match_columns(sheet: Sheet, table: Table, header: int | None = None) -> Match:
    """Match by titles, on the given row or else the one near the top with the most of them."""
    if header is None and table.square and not _is_long(sheet, table):
        sheet = _unfolded(sheet, table)
    if header is None:
        top = [index for index, row in enumerate(sheet.rows) if "".join(row).strip()][:HEADER_DEPTH]
        header = max(top, key=lambda index: _score(_columns(sheet.rows[index], table)))
    titles = Match(sheet, table, header).titles
    return Match(sheet, table, header, _columns(titles, table))


def _is_long(sheet: Sheet, table: Table) -> bool:
    """Whether the sheet has a header with a square table's first two columns."""
    return any(
        set(table.columns[:2]) <= set(_columns(row, table)) for row in sheet.rows[:HEADER_DEPTH]
    )


def _matrix_header(sheet: Sheet) -> int:
    filled = [sum(bool(cell.strip()) for cell in row[1:]) for row in sheet.rows[:HEADER_DEPTH]]
    return filled.index(max(filled))


def _is_square(sheet: Sheet) -> bool:
    header = _matrix_header(sheet)
    across = {cell.strip() for cell in sheet.rows[header][1:]} - {""}
    return len(across) > 1 and across == {
        row[0].strip() for row in sheet.rows[header + 1 :] if row
    } - {""}


def _unfolded(sheet: Sheet, table: Table) -> Sheet:
    """A matrix as one row for each cell. Its corner, or else its name, says what the cells are."""
    header = _matrix_header(sheet)
    corner, *across = sheet.rows[header] or [""]
    hints = (corner, sheet.name, *re.split(r"[\W_]+", sheet.name))
    named = (hint for hint in hints if _columns([hint], table)[0] in table.columns[2:])
    rows = [[*(column.title for column in table.columns[:2]), next(named, table.columns[2].title)]]
    origins = [f"row {header + 1}"]
    for number, row in enumerate(sheet.rows[header + 1 :], header + 2):
        for goal, cell in zip_longest(across, row[1:], fillvalue=""):
            if cell.strip() not in ("", "-"):
                rows.append([row[0], goal, cell])
                origins.append(f"row {number}, column {goal}")
    return replace(sheet, rows=rows, origins=origins)


def _names(table: Table) -> set[str]:
    return set(map(key_of, (table.title, table.key, table.noun, *table.aliases)))


def _keys(column: Column) -> set[str]:
    return set(map(key_of, (column.title, column.key, *column.aliases)))


def _columns(titles: Sequence[str], table: Table) -> tuple[Column | None, ...]:
    """A column's own title wins over an alias, so "Name, Teacher" is not two names."""
    exact = {key_of(column.title): column for column in table.columns}
    taken = {exact[key].key for key in map(key_of, titles) if key in exact}
    loose = {key: c for c in reversed(table.columns) if c.key not in taken for key in _keys(c)}
    found = [exact.get(key) or loose.get(key) for key in map(key_of, titles)]
    for wanted in (each for each in table.columns if each.guess and each not in found):
        for position, title in enumerate(titles):
            if not found[position] and is_guessed(title, wanted):
                found[position] = wanted
                break
    return tuple(found)


def is_guessed(title: str, column: Column) -> bool:
    key = key_of(title)
    return bool(column.guess and key not in _keys(column) and re.fullmatch(column.guess, key))


def _score(columns: Sequence[Column | None]) -> int:
    return len({column.key for column in columns if column})


def _fit(match: Match, words: set[str]) -> float:
    """Columns found, with a little more for a sheet whose name hints at the table."""
    assert match.table
    needed = {c.key for c in match.table.columns if c.required and c.default == c.cell.blank}
    if not needed <= {column.key for column in match.columns if column}:
        return 0
    return (
        _score(match.columns) + (1.5 if words & _names(match.table) else 0) + match.table.usual / 4
    )
