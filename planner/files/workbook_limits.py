"""Refusing a small workbook that would unpack to something huge."""

import io
import re
import zipfile
import zlib

from planner.files.errors import InputError

MOST_UNPACKED_BYTES = 200_000_000
MOST_CELLS = 20_000_000
"""In a sheet, from its corner to its last row and column."""
_REFERENCE = re.compile(rb"""\sr=["']([A-Za-z]{1,7})(\d{1,12})["'][^<>]*(?<!/)>""")
_OPEN_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*|/)?>")
_REPEATS = re.compile(rb"""-repeated=["'](\d{1,18})""")


def require_modest(content: io.BytesIO) -> None:
    """Reading every part also catches one that is larger than the archive says."""
    if not zipfile.is_zipfile(content):
        return
    with zipfile.ZipFile(content) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(f"It unpacks to more than {MOST_UNPACKED_BYTES:,} bytes.")
        for part in archive.infolist():
            try:
                with archive.open(part) as packed:
                    xml = packed.read(part.file_size + 1)
            except (zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
                raise zipfile.BadZipFile(error) from error
            rows, columns = _repeated(xml) if part.filename == "content.xml" else _addressed(xml)
            if rows * columns > MOST_CELLS:
                raise InputError(
                    f"A sheet reaches to row {rows:,} and column {columns:,}, and can have "
                    f"{MOST_CELLS:,} cells. Delete any stray cell far from the rest."
                )


def _addressed(xml: bytes) -> tuple[int, int]:
    cells = _REFERENCE.findall(xml)
    letters = max(
        {letters.upper() for letters, _ in cells}, key=lambda each: (len(each), each), default=b""
    )
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
    return max((int(row) for _, row in cells), default=0), columns


def _repeated(xml: bytes) -> tuple[int, int]:
    """OpenDocument says how often a row or a cell repeats."""
    row = column = rows = columns = 0
    for found in _OPEN_TAG.finditer(xml):
        traits = found[2] or b""
        times = int(repeats[1]) if (repeats := _REPEATS.search(traits)) else 1
        if found[1] == b"table":
            row = 0
        elif found[1] == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value" in traits:
                rows, columns = max(rows, row), max(columns, column)
    return rows, columns
