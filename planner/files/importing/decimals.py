"""Telling decimal marks from thousands marks, in numbers that were typed as text."""

import enum
import re
from collections.abc import Iterable

from planner.files.cells import Integer
from planner.files.importing.grid import Grid, Line
from planner.files.importing.inquiry import Inquiry
from planner.files.sheet import Numeric, Unreadable

_DIGITS = re.compile(r"[\d.,]*\d")
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
"""By its decimal mark, a number with the other mark between its thousands."""
_OTHER = {".": ",", ",": "."}


class _Reading(enum.StrEnum):
    DECIMALS = "decimals"
    THOUSANDS = "thousands"


def settle_marks(grid: Grid, inquiry: Inquiry) -> None:
    """Rewrite each number with a decimal point and no other mark. A real number is never touched.

    1,250 and 1.250 could be either. The other numbers of the column settle them, or else those of
    the sheet. What stays in doubt is asked about.
    """
    lines = grid.lines
    marked = {position: _marked(lines, position) for position, _ in grid.number_columns()}
    in_sheet = _decimal_marks(digits for cells in marked.values() for digits in cells.values())
    for position, cells in marked.items():
        in_column = _decimal_marks(cells.values())
        doubtful = sorted(digits for digits in cells.values() if _DOUBTFUL.fullmatch(digits))
        readings = {
            mark: _reading(grid, position, example, mark, in_column, in_sheet, inquiry)
            for mark in ".,"
            if (example := next((digits for digits in doubtful if mark in digits), ""))
        }
        plain = {
            cell: Numeric(cell.replace(digits, rewritten, 1))
            for cell, digits in cells.items()
            if (rewritten := _rewritten(digits, readings)) != digits
        }
        for line in lines if plain else ():
            cell = line.cells[position]
            if not isinstance(cell, Numeric | Unreadable):
                line.cells[position] = plain.get(cell, cell)


def _marked(lines: Iterable[Line], position: int) -> dict[str, str]:
    """The column's typed texts that have a point or a comma, each with its digits."""
    cells = (line.cells[position] for line in lines)
    typed = {cell for cell in cells if not isinstance(cell, Numeric | Unreadable)}
    with_marks = (cell for cell in typed if "," in cell or "." in cell)
    return {cell: digits[0] for cell in with_marks if (digits := _DIGITS.search(cell))}


def _decimal_marks(numbers: Iterable[str]) -> set[str]:
    """Those that the numbers show beyond doubt."""
    marks = set()
    for digits in numbers:
        if _DOUBTFUL.fullmatch(digits):
            continue
        if grouped := [mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(digits)]:
            marks.add(grouped[0])
        elif single := re.fullmatch(r"\d*([.,])\d+", digits):
            marks.add(single[1])
    return marks


def _reading(
    grid: Grid,
    position: int,
    example: str,
    mark: str,
    in_column: set[str],
    in_sheet: set[str],
    inquiry: Inquiry,
) -> str | None:
    """What `mark` is in the column's doubtful numbers."""
    shown = in_column or in_sheet
    # Semicolons are the sign of a spreadsheet that writes decimal commas, and so is a workbook
    # that has such a number as text.
    sheet = grid.sheet
    continental = sheet.separator == ";" or not (sheet.separator or sheet.origins)
    cell = dict(grid.number_columns())[position]
    likely: str | None
    if mark == "," and len(shown) == 1:
        return _Reading.DECIMALS if mark in shown else _Reading.THOUSANDS
    if mark == "." and ("." in in_column or not (continental or "," in shown)):
        return _Reading.DECIMALS
    if mark == "." and shown == {","} and sheet.separator in (";", "\t", "|"):
        likely = _Reading.THOUSANDS
    elif mark == "," or shown == {","} or isinstance(cell, Integer):
        likely = None
    else:
        likely = _Reading.DECIMALS
    name = "point" if mark == "." else "comma"
    options = {
        _Reading.DECIMALS.value: f"{example.replace(',', '.')}: the {name} marks decimals",
        _Reading.THOUSANDS.value: f"{example.replace(mark, '')}: the {name} marks thousands",
    }
    title = grid.title(position)
    taken = "a decimal point" if likely == _Reading.DECIMALS else "a mark of thousands"
    return grid.ask(
        inquiry,
        f"{name}s in {title}",
        f"In column {title}, “{example}” could be {example.replace(mark, '')} or "
        f"{example.replace(',', '.')}.",
        options,
        likely,
        f"in column {title}, the point in numbers like “{example}” is read as {taken}.",
    )


def _rewritten(digits: str, readings: dict[str, str | None]) -> str:
    if doubtful := _DOUBTFUL.fullmatch(digits):
        mark = doubtful[1]
        return digits.replace(mark, "" if readings[mark] == _Reading.THOUSANDS else ".")
    for mark, pattern in _GROUPED.items():
        if pattern.fullmatch(digits):
            return digits.replace(_OTHER[mark], "").replace(mark, ".")
    return digits.replace(",", ".") if digits.count(",") == 1 and "." not in digits else digits
