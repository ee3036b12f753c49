"""A matrix of distances, weights or set-up times, as one row for each cell."""

import math
from collections.abc import Sequence
from itertools import zip_longest

from planner.files import units
from planner.files.cells import Number
from planner.files.importing.total_labels import is_bare_label
from planner.files.matching import match_titles
from planner.files.sheet import HEADER_DEPTH, Sheet, Unreadable
from planner.files.tables import Column, Table
from planner.files.words import quoted

_NO_VALUE = {"", "-", "–", "—", "nan", "na", "n/a", "null", "none", "inf", "infinity", "∞"}


def is_missing(cell: str) -> bool:
    """Whether a cell says that its pair has no value."""
    return cell.strip().lower() in _NO_VALUE and not isinstance(cell, Unreadable)


def is_square(sheet: Sheet) -> bool:
    """Whether the same names stand along the top and down the side."""
    header = _header(sheet)
    across = {cell.strip() for cell in sheet.rows[header][1:]}
    down = {row[0].strip() for row in sheet.rows[header + 1 :] if row}
    names = {name for name in across if name and not is_bare_label(name)}
    return len(names) > 1 and names == {name for name in down if name and not is_bare_label(name)}


def unfolded(sheet: Sheet, table: Table) -> Sheet:
    """Its corner, its title or else its name says what the cells are, and in which unit."""
    header = _header(sheet)
    corner, *across = sheet.rows[header] or [""]
    above = [cell for row in sheet.rows[:header] for cell in row if cell.strip()]
    below = {k: row for k, row in enumerate(sheet.rows[header + 1 :], header + 2) if any(row)}
    body = {
        number: row for number, row in below.items() if sheet.own_cells(number - 1).keys() - {0}
    }
    footnotes = [
        max(row, key=len) for number, row in below.items() if number > max(body, default=0)
    ]
    stating = [text for text in (*above[1:], *footnotes) if units.in_sentence(text)]
    title = _value_title([corner, *stating, *above[:1], sheet.name], table.columns[2:], table)
    notes = list(sheet.notes)
    if lone := [text for text in footnotes if text not in across]:
        notes.append(f"{sheet.place}: {quoted(lone)} under the matrix has no values.")
    if zeros := _padding(across, list(body.values())):
        notes.append(f"{sheet.place}: the zeros that fill one half of the matrix are left out.")
    if body and _sums_up(across[-1] if across else "", [row[1:] for row in body.values()]):
        body = {number: row[: len(across)] for number, row in body.items()}
        notes.append(f"{sheet.place}: the column “{across.pop()}” is a total, and was left out.")
    columns = list(zip_longest(*(row[1:] for row in body.values()), fillvalue=""))
    if body and _sums_up(body[max(body)][0], columns):
        notes.append(f"{sheet.place}: row {body.popitem()[0]} is a total, and was left out.")
    if sheet.hidden_rows or sheet.hidden_columns or sheet.struck:
        notes.append(f"{sheet.place}: what is hidden or struck out is read all the same.")
    rows = [[*(column.title for column in table.columns[:2]), title]]
    origins = [f"row {header + 1}"]
    for number, row in body.items():
        for goal, cell in zip_longest(across, row[1:], fillvalue=""):
            if not is_missing(cell) and (row[0], goal) not in zeros:
                rows.append([row[0], goal, cell])
                origins.append(f"row {number}, column {goal}")
    return Sheet(
        sheet.name, rows, sheet.place, tuple(notes), origins, sheet.separator, sheet.hidden
    )


def _padding(across: Sequence[str], rows: Sequence[Sequence[str]]) -> set[tuple[str, str]]:
    """The pairs of one triangle, if that is all zeros and the other has none."""
    size = len(rows)
    if size < 3 or [row[0] for row in rows] != list(across[:size]) or min(map(len, rows)) <= size:
        return set()
    upper = [(i, j) for i in range(size) for j in range(i + 1, size)]
    for half in (upper, [(j, i) for i, j in upper]):
        if all(_is_zero(rows[i][j + 1]) and not _is_zero(rows[j][i + 1]) for i, j in half):
            return {(rows[i][0], across[j]) for i, j in half}
    return set()


def _is_zero(cell: str) -> bool:
    return cell.strip() != "" and not cell.strip("0., ")


def _header(sheet: Sheet) -> int:
    depth = range(min(HEADER_DEPTH, len(sheet.rows)))
    return max(depth, key=lambda row: len(sheet.own_cells(row).keys() - {0}))


def _sums_up(label: str, lines: Sequence[Sequence[str]]) -> bool:
    """Whether the last cell of every line is the sum of the others, under a label that says so."""
    if not is_bare_label(label):
        return False
    amount = Number().summand
    return all(
        isinstance(line[-1], Unreadable)
        or not line[-1].strip()
        or math.isclose(amount(line[-1]) or 0, sum(amount(c) or 0 for c in line[:-1]), rel_tol=1e-6)
        for line in lines
        if line
    )


def _value_title(hints: Sequence[str], columns: Sequence[Column], table: Table) -> str:
    """Such as "Minutes (seconds)", for a file called time-seconds.csv."""
    stated = next(filter(None, map(_stated_units, hints)), ())
    words = (word for hint in hints for word in (hint, *units.words_of(hint)))
    named = (
        match.column
        for word in words
        for match in match_titles([word], table)
        if match and match.column in columns and isinstance(match.column.cell, Number)
    )
    suited = [each for each in columns if any(map(each.cell.suits, stated))]
    column = next(named, None)
    if column is None or (suited and column not in suited):
        column = (suited or columns)[0]
    if not stated:
        return column.title
    unit = min(stated, key=lambda unit: not column.cell.suits(unit))
    return f"{column.title} ({unit})"


def _stated_units(hint: str) -> tuple[units.Unit, ...]:
    known = units.in_sentence(hint)
    ending = units.ending(hint)
    # A last letter, as in "Matrix D", is more often a label than a unit.
    if ending and units.words_of(hint)[-1] not in ("d", "g", "k", "l", "t", "w"):
        return known or ending.units
    return known or units.within(hint)
