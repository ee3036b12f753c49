"""The names that an import's cells can refer to, and the sheets that refer to them oddly."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from planner.files.cells import Known, Names, Refs, match_name
from planner.files.importing.grid import Grid
from planner.files.importing.inquiry import Inquiry
from planner.files.importing.matrices import is_missing
from planner.files.importing.rows import SheetRows, names_in
from planner.files.matching import key_of
from planner.files.tables import Schema
from planner.files.words import count, fold, listing

_CODE_TITLES = ("id", "code", "no", "nr", "number", "ref", "key", "uniqueid")


def declare(grid: Grid, names: Names) -> None:
    """Add the sheet's names, and the codes by which other sheets may refer to its rows."""
    code_positions = _code_positions(grid)
    codes: dict[str, list[str]] = {}
    for name, line in names_in(grid):
        names.setdefault(name)
        for code in {fold(line.cells[position]) for position in code_positions} - {""}:
            codes.setdefault(code, []).append(name)
    names.codes.update({code: meant[0] for code, meant in codes.items() if len(meant) == 1})


def _code_positions(grid: Grid) -> list[int]:
    naming = grid.table.naming
    if naming is None or naming.automatic or grid.table.exact:
        return []
    return [
        position
        for position, (title, column) in enumerate(zip(grid.titles, grid.columns, strict=True))
        if (column.code if column else key_of(title) in _CODE_TITLES)
    ]


def tell_respellings(sheets: Sequence[SheetRows], schema: Schema, inquiry: Inquiry) -> None:
    """Say which texts were taken for a name that is spelt otherwise, or given by its code."""
    by_table: dict[str, dict[str, str]] = {}
    for sheet in sheets:
        for (table, name), text in sheet.respelt.items():
            by_table.setdefault(table, {}).setdefault(name, text)
    for table, texts in by_table.items():
        pairs = listing((f"“{text:.30}” for {name}" for name, text in texts.items()), most=4)
        inquiry.note(
            f"Names in {schema.table(table).title} are matched though written otherwise: {pairs}."
        )
        if any(fold(name) not in fold(text) for name, text in texts.items()):
            for grid in (sheet.grid for sheet in sheets if sheet.grid.table.key == table):
                grid.settled.update(_code_positions(grid))


def join_lists(sheets: Sequence[SheetRows], inquiry: Inquiry) -> None:
    """A sheet of pairs, such as a student and a course, repeats a name for each of its items."""
    firsts: dict[tuple[str, str], tuple[SheetRows, int]] = {}
    tables = {sheet.grid.table.key for sheet in sheets if _list_columns(sheet.grid)}
    sheets = [sheet for sheet in sheets if sheet.grid.table.key in tables]
    for sheet in sorted(sheets, key=lambda sheet: bool(_list_columns(sheet.grid))):
        table = sheet.grid.table
        lists = _list_columns(sheet.grid)
        read = list(zip(sheet.rows, sheet.numbers, strict=True))
        sheet.rows = []
        sheet.numbers = []
        for row, number in read:
            key = (table.key, "".join(table.names(row)))
            if lists and key[1] and key in firsts:
                home, index = firsts[key]
                first = home.rows[index]
                joined = {k: (*getattr(first, k), *getattr(row, k)) for k in lists}
                home.rows[index] = replace(
                    first, **{k: tuple(dict.fromkeys(v)) for k, v in joined.items()}
                )
                continue
            firsts.setdefault(key, (sheet, len(sheet.rows)))
            sheet.rows.append(row)
            sheet.numbers.append(number)
        if len(sheet.rows) < len(read):
            inquiry.note(f"{sheet.grid.sheet.place}: the rows of one {table.noun} are joined.")


def _list_columns(grid: Grid) -> list[str]:
    """Their keys, if the sheet has nothing but names and lists."""
    others = [column for _, column in grid.read_columns() if not column.naming]
    only_lists = grid.table.naming and all(type(column.cell) is Refs for column in others)
    return [column.key for column in others] if only_lists else []


def orient(grid: Grid, known: Known, inquiry: Inquiry) -> None:
    """A table of pairs from two tables can be either way round. Its names show which."""
    if not grid.table.square:
        return
    first, second = grid.table.columns[:2]
    here = grid.position(first.key)
    there = grid.position(second.key)
    tables = [getattr(column.cell, "table", "") for column in (first, second)]
    if here is None or there is None or tables[0] == tables[1]:
        return

    def found(position: int, table: str) -> int:
        texts = {line.cells[position] for line in grid.lines}
        return sum(match_name(text, known[table]) in known[table] for text in texts)

    as_titled = found(here, tables[0]) + found(there, tables[1])
    if found(there, tables[0]) + found(here, tables[1]) > as_titled:
        grid.columns[here] = second
        grid.columns[there] = first
        inquiry.note(
            f"{grid.sheet.place}: {first.title} and {second.title} are read the other way round, "
            "as the names show."
        )


def skip_missing_pairs(grid: Grid, inquiry: Inquiry) -> None:
    position = grid.position(grid.table.columns[2].key) if grid.table.sparse else None
    if position is None:
        return
    missing = [line for line in grid.lines if is_missing(line.cells[position])]
    for line in missing:
        line.skipped = "no value"
    if missing:
        inquiry.note(
            f"{grid.sheet.place}: {count(len(missing), 'pair')} with no {grid.title(position)} "
            "cannot be used."
        )


def growing_lists(schema: Schema, known: Mapping[str, Names]) -> dict[str, Names]:
    """Those that take any new name. A table with no sheet and no rows is made of such names."""
    return {
        table.key: known[table.key]
        for table in schema.tables
        if table.implied or not (known[table.key] or (table.naming and table.naming.automatic))
    }
