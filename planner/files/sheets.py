"""Reading spreadsheets and CSV files as sheets of text, with nothing trimmed or dropped."""

import csv
import datetime
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from planner.files.disk import read_bytes, write_bytes
from planner.files.errors import Fault, InputError
from planner.files.text import decode
from planner.files.workbook_limits import require_modest

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES
HEADER_DEPTH = 25
"""How far down a header row is looked for."""
_SEPARATORS = ",;\t|"
_FORMULA = re.compile(r"'*(?:[=@]|[+-](?![\d.,]*$).*\w)", re.DOTALL)


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Sequence[Sequence[str]]
    place: str
    """What errors call it: a CSV file's name, or "Sheet Lessons"."""
    notes: tuple[str, ...] = ()
    origins: Sequence[str] = ()
    """For a sheet made from a matrix: where each row stood in that."""


def read_sheets(path: Path, is_header: Callable[[str], bool], encoding: str = "") -> list[Sheet]:
    """The sheets of a workbook, a CSV file or a folder of them. Empty ones are left out.

    `is_header` tells the expected column titles, by which a CSV file's separator is recognised.
    """
    if path.is_dir():
        files = sorted(f for f in path.iterdir() if f.suffix.lower() in (".csv", ".tsv"))
        if not files:
            raise InputError("The folder has no CSV files.", path)
        sheets = [_read_text(f, is_header, encoding) for f in files if not f.name.startswith(".")]
    elif path.suffix.lower() in WORKBOOK_SUFFIXES:
        sheets = _read_workbook(path)
    else:
        sheets = [_read_text(path, is_header, encoding)]
    sheets = [sheet for sheet in sheets if any(cell.strip() for row in sheet.rows for cell in row)]
    if not sheets:
        raise InputError("It is empty.", path)
    return sheets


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
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text[:100_000], mark, is_header))
    # After "a, b" the space is not part of the value, but outer spaces alone can be part of a name.
    spaced = text.count(separator + " ") > 0.8 * text.count(separator)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=spaced, strict=True
    )
    rows: list[list[str]] = []
    try:
        for row in reader:
            rows.append([_plain(cell) for cell in row])
    except csv.Error as error:
        message = f"A quotation mark is not closed, or stands inside a value ({error})."
        raise InputError([Fault(f"row {len(rows) + 1}", message)], path) from error
    if separator == ";" and (doubtful := _doubtful_point(rows)):
        notes.append(
            f"{path.name}: the point in numbers like “{doubtful}” is read as a decimal point. "
            "If it marks thousands, take it out."
        )
    return Sheet(path.stem, rows, path.name, tuple(notes))


def _doubtful_point(rows: Sequence[Sequence[str]]) -> str:
    """A number like 35.662, if no other number shows which mark the decimals have."""
    marked = [cell for row in rows for cell in row if re.fullmatch(r"-?[\d.]+[.,]\d+", cell)]
    doubtful = marked and all(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", cell) for cell in marked)
    return marked[0] if doubtful else ""


def _plain(cell: str) -> str:
    """Undo the ways in which a CSV file tells a spreadsheet that something is text."""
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


def _read_workbook(path: Path) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    content = io.BytesIO(read_bytes(path))
    try:
        require_modest(content)
        content.seek(0)
        book = CalamineWorkbook.from_filelike(content)
        grids = {
            n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in book.sheet_names
        }
    except InputError as error:
        raise InputError(error.faults, path) from None
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(
            f"This is not a workbook that can be read ({error}). It may be damaged, locked with a "
            "password, or another kind of file. Save it again from your spreadsheet program.",
            path,
        ) from error
    return [
        Sheet(name, [[_as_text(cell) for cell in row] for row in grid], f"Sheet {name}")
        for name, grid in grids.items()
    ]


def _as_text(cell: object) -> str:
    match cell:
        case bool():
            return "yes" if cell else "no"
        case float():
            return f"{cell:.15g}"
        case datetime.datetime() if cell.time() == datetime.time():
            return cell.date().isoformat()
        case datetime.time():
            return _as_text(
                datetime.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
            )
        case datetime.timedelta():
            return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)
