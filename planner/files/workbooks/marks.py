"""What a workbook knows of its cells besides their values, and the limits on its size."""

import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

from planner.files import units
from planner.files.errors import Fault, InputError
from planner.files.sheet import Address, Unreadable

MAX_UNPACKED_BYTES = 200_000_000
MAX_CELLS = 20_000_000
"""In a workbook: each sheet counts from its corner to its last row and column."""
MAX_EMPTY_CELLS = 200_000
MAX_EMPTY_PER_FILLED = 50
"""A sheet that is past both of these has a stray cell. Reading takes time for the empty ones."""

NO_RESULT = Unreadable(
    "=…",
    "It has a formula whose result is not stored in the file. Open the workbook in a spreadsheet "
    "program, and save it again.",
)


class Shown(NamedTuple):
    """A number format shows the number times `factor`, and then `suffix`."""

    factor: float
    suffix: str


class Area(NamedTuple):
    """A rectangle of cells, with both corners."""

    first: Address
    last: Address


@dataclass
class Marks:
    """The facts about one sheet that decide how its values are to be read."""

    unreadable: dict[Address, Unreadable] = field(default_factory=dict)
    shown_units: dict[Address, Shown] = field(default_factory=dict)
    """The unit that a cell's number format shows after it, such as % or kg."""
    merges: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    struck: set[Address] = field(default_factory=set)
    """The filled cells whose text is struck through."""
    filled: int = 0
    lowest: Address = Address(0, 0)
    rightmost: Address = Address(0, 0)

    def count(self, row: int, column: int, cells: int = 1) -> None:
        """Take in filled cells, of which the last is at that place."""
        self.filled += cells
        if row > self.lowest.row:
            self.lowest = Address(row, column)
        if column > self.rightmost.column:
            self.rightmost = Address(row, column)

    @property
    def extent(self) -> int:
        return (self.lowest.row + 1) * (self.rightmost.column + 1)


def require_modest(sheets: dict[str, Marks]) -> None:
    """Refuse a small file that would be read as something huge."""
    faults = []
    for name, marks in sheets.items():
        if marks.extent - marks.filled > max(MAX_EMPTY_CELLS, MAX_EMPTY_PER_FILLED * marks.filled):
            taller = marks.lowest.row > marks.rightmost.column
            stray = marks.lowest if taller else marks.rightmost
            message = "It lies far from the rest of the sheet. Delete it, or move it to the table."
            faults.append(Fault(f"Sheet {name}, cell {stray}", message))
    if faults:
        raise InputError(faults)
    if (cells := sum(marks.extent for marks in sheets.values())) > MAX_CELLS:
        raise InputError(f"It has {cells:,} cells, and a workbook can have {MAX_CELLS:,} cells.")


def shown_unit(number_format: str) -> Shown | None:
    """What a number format such as `0.0%` or `#,##0 "kg"` makes of a number, if it has a unit."""
    positive = number_format.partition(";")[0]
    code = re.sub(r'"[^"]*"|\\.', "", positive)
    if "%" in code:
        return Shown(100, "%")
    literal = "".join(a or b for a, b in re.findall(r'"([^"]*)"|\\(.)', positive)).strip()
    if all(unit.dimension == units.PURE for unit in units.readings(literal)):
        return None
    # Each comma after the last digit divides by a thousand.
    commas = re.search(r"[0#?](,*)[^0#?]*$", code)
    return Shown(1000.0 ** -len(commas[1] if commas else ""), f" {literal}")


def unpacked(archive: zipfile.ZipFile, name: str) -> bytes:
    try:
        with archive.open(name) as part:
            return part.read(archive.getinfo(name).file_size + 1)
    except (zlib.error, EOFError, KeyError, NotImplementedError, RuntimeError, ValueError) as error:
        raise zipfile.BadZipFile(error) from error


def scan(
    xml: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Go through a part without building a tree, which for a large sheet would take gigabytes."""

    def refuse(*_: object) -> None:
        raise zipfile.BadZipFile("it declares XML entities or attributes")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    parser.AttlistDeclHandler = refuse
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    try:
        parser.Parse(xml, True)
    except (expat.ExpatError, KeyError, IndexError, LookupError, ValueError) as error:
        raise zipfile.BadZipFile(error) from error


def local(name: str) -> str:
    """A tag or attribute without its prefix."""
    return name.rpartition(":")[2]
