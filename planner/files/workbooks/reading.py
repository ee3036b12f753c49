"""A workbook as sheets that hold what a person sees in them.

Calamine gives the values. It shows errors, merged cells and formulas with no result as blanks, and
knows nothing of number formats or hidden rows, so each format has a module that finds those marks.
"""

import datetime
import io
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from planner.files.disk import read_bytes
from planner.files.errors import InputError, naming
from planner.files.sheet import Address, Numeric, Sheet
from planner.files.workbooks import ods, xls, xlsx
from planner.files.workbooks.marks import MAX_UNPACKED_BYTES, Area, Marks, require_modest

_DAY_ZERO = {
    1899: datetime.datetime(1899, 12, 31),
    1900: datetime.datetime(1899, 12, 31),
    1904: datetime.datetime(1904, 1, 1),
}
"""A time of 24:00 or more is stored as a date just after day 0 of one of Excel's two calendars."""
_LONGEST_TIME = datetime.timedelta(days=31)


def read_workbook(path: Path) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    content = read_bytes(path)
    if not content:
        raise InputError("It is empty.", path)
    try:
        with naming(path):
            marks = _read_marks(content)
            require_modest(marks)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            _sheet(
                about.name,
                book.get_sheet_by_name(about.name).to_python(skip_empty_area=False),
                marks[about.name],
                hidden=about.visible != SheetVisibleEnum.Visible,
            )
            for about in book.sheets_metadata
            if about.name in marks
        ]
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(
            f"This is not a workbook that can be read ({error}). It may be damaged, locked with a "
            "password, or another kind of file. Save it again from your spreadsheet program.",
            path,
        ) from error


def _read_marks(content: bytes) -> dict[str, Marks]:
    if not content.startswith(b"PK"):
        return xls.read_marks(content)
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (NotImplementedError, ValueError) as error:
        raise zipfile.BadZipFile(error) from error
    with archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"It unpacks to more than {MAX_UNPACKED_BYTES:,} bytes.")
        # A part that is larger than the archive says fails its checksum.
        try:
            damaged = archive.testzip()
        except Exception as error:  # Each way of packing has its own errors.
            raise zipfile.BadZipFile(error) from error
        if damaged:
            raise zipfile.BadZipFile(f"its part {damaged} is damaged")
        is_open_document = "content.xml" in archive.namelist()
        return ods.read_marks(archive) if is_open_document else xlsx.read_marks(archive)


def _sheet(name: str, values: Sequence[Sequence[object]], marks: Marks, hidden: bool) -> Sheet:
    height = marks.lowest.row + 1
    width = marks.rightmost.column + 1
    rows = [[_as_text(value) for value in row] for row in values]
    rows += [[] for _ in range(len(rows), height)]
    for row in rows:
        row += [""] * (width - len(row))
    for here, (factor, suffix) in marks.shown_units.items():
        if isinstance(digits := rows[here.row][here.column], Numeric):
            rows[here.row][here.column] = Numeric(f"{factor * float(digits):.14g}{suffix}")
    for here, cell in marks.unreadable.items():
        rows[here.row][here.column] = cell
    return Sheet(
        name,
        rows,
        f"Sheet {name}",
        hidden=hidden,
        hidden_rows=_below(height, marks.hidden_rows),
        hidden_columns=_below(width, marks.hidden_columns),
        struck=frozenset(marks.struck),
        merged=_spread(rows, marks.merges),
    )


def _below(limit: int, spans: Iterable[range]) -> frozenset[int]:
    return frozenset(k for span in spans for k in range(span.start, min(span.stop, limit)))


def _spread(rows: list[list[str]], merges: Sequence[Area]) -> dict[Address, Address]:
    """Copy each merged value to the cells that show it. Returns those, with their source.

    A row or column with no value of its own is only there to make another taller or wider.
    """
    if not merges:
        return {}
    own_rows = {k for k, row in enumerate(rows) if any(row)}
    own_columns = {k for row in rows for k, cell in enumerate(row) if cell}
    copies = {}
    for first, last in merges:
        if first.row not in own_rows or first.column not in own_columns:
            continue
        value = rows[first.row][first.column]
        for row in own_rows.intersection(range(first.row, min(last.row + 1, len(rows)))):
            for column in range(first.column, min(last.column + 1, len(rows[row]))):
                if value and column in own_columns and (row, column) != first:
                    rows[row][column] = value
                    copies[Address(row, column)] = first
    return copies


def _as_text(value: object) -> str:
    match value:
        case str():
            return value
        case bool():
            return "yes" if value else "no"
        case float() | int():
            return Numeric(f"{value:.15g}")
        case datetime.datetime():
            since_zero = value - _DAY_ZERO.get(value.year, datetime.datetime.min)
            if since_zero <= _LONGEST_TIME:
                return _as_text(since_zero)
            return str(value if value.time() != datetime.time() else value.date())
        case datetime.date():
            return _as_text(datetime.datetime.combine(value, datetime.time()))
        case datetime.time():
            moment = datetime.datetime.combine(datetime.date.min, value)
            return _as_text(moment - datetime.datetime.min)
        case datetime.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            clock = "{:02}:{:02}".format(*divmod(minutes, 60))
            return f"{clock}:{seconds:02}" if seconds else clock
    return str(value)
