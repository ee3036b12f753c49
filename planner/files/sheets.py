"""Reading spreadsheets and CSV files as sheets of text, with nothing trimmed or dropped."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from planner.files.disk import MAX_BYTES, read_bytes, write_bytes
from planner.files.errors import Fault, InputError
from planner.files.sheet import HEADER_DEPTH, Sheet, error_cell
from planner.files.text import decode
from planner.files.workbooks.reading import read_workbook

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES
_SEPARATORS = ",;\t|"
_FORMULA = re.compile(r"'*(?:[=@]|[+-](?![\d.,]*$).*\w)", re.DOTALL)
_ERROR = re.compile(
    r"#(N/A|NV|DIV/0!|(VALUE|REF|NUM|NULL|SPILL|CALC|WERT|BEZUG)!|NAME\?|###+)|Err:\d{3}"
)
"""What a spreadsheet writes into a CSV file for a formula that failed."""


def read_sheets(path: Path, is_header: Callable[[str], bool], encoding: str = "") -> list[Sheet]:
    """The sheets of a workbook, a CSV file or a folder of them. Empty ones are left out.

    `is_header` tells the expected column titles, by which a CSV file's separator is recognised.
    """
    if path.is_dir():
        if not (files := tables_in(path)):
            raise InputError("The folder has no CSV files.", path)
        sheets = [_read_text(file, is_header, encoding) for file in files]
    elif path.suffix.lower() in WORKBOOK_SUFFIXES:
        sheets = read_workbook(path)
    else:
        sheets = [_read_text(path, is_header, encoding)]
    sheets = [sheet for sheet in sheets if any(cell.strip() for row in sheet.rows for cell in row)]
    if not sheets:
        raise InputError("It is empty.", path)
    return sheets


def tables_in(folder: Path) -> list[Path]:
    return sorted(
        file
        for file in folder.iterdir()
        if file.suffix.lower() in (".csv", ".tsv") and not file.name.startswith(".")
    )


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    write_bytes(path, csv_text(rows).encode())


def csv_text(rows: Iterable[Sequence[object]], separator: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets a ' in front, which reading removes."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    # Excel takes a file with no byte-order mark for the local code page.
    return "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()


def _read_text(path: Path, is_header: Callable[[str], bool], encoding: str) -> Sheet:
    text, notes = decode(read_bytes(path), path, encoding)
    text = text.rstrip("\x1a")
    if declared := re.match(r'"?sep=(.)"?[^\S\r\n]*(?=\r|\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
        separator = declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text[:100_000], mark, is_header))
    # After "a, b" the space is not part of the value, but outer spaces alone can be part of a name.
    spaced = text.count(separator + " ") > 0.8 * text.count(separator)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=spaced, strict=True
    )
    csv.field_size_limit(MAX_BYTES)  # A polygon in well-known text is one long cell.
    rows: list[list[str]] = []
    try:
        for row in reader:
            rows.append([_plain(cell) for cell in row])
    except csv.Error as error:
        message = f"A quotation mark is not closed, or stands inside a value ({error})."
        raise InputError([Fault(f"row {len(rows) + 1}", message)], path) from error
    return Sheet(path.stem, rows, path.name, tuple(notes), separator=separator)


def _plain(cell: str) -> str:
    """Undo the ways in which a CSV file tells a spreadsheet that something is text."""
    if not cell.startswith(("'", "=", "#", "Err:")):
        return cell
    if _ERROR.fullmatch(cell):
        return error_cell(cell)
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell


def _fit(text: str, separator: str, is_header: Callable[[str], bool]) -> tuple[int, int, int]:
    """How well a separator suits: by titles found, then by rows of equal width, then by width."""
    try:
        rows = [
            row for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator) if row
        ]
    except csv.Error:
        rows = []
    if not rows:
        return 0, 0, 0
    header = max(rows[:HEADER_DEPTH], key=lambda row: sum(map(is_header, row)))
    widths = Counter(map(len, rows))
    if titles := sum(map(is_header, header)):
        return titles, widths[len(header)], len(header)
    width, alike = widths.most_common(1)[0]
    return 0, alike if width > 1 else 0, width
