"""A sheet of text, which remembers what its cells were in the workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

HEADER_DEPTH = 25
"""How far down a header row is looked for."""


class Numeric(str):
    """The text of a cell that held a real number. Its point is a decimal point, whatever else."""

    __slots__ = ()


class Unreadable(str):
    """The text of a cell that holds no value, such as #N/A. It must never be read as a blank."""

    cause: str

    def __new__(cls, text: str, cause: str) -> Self:
        cell = super().__new__(cls, text)
        cell.cause = cause
        return cell


def error_cell(text: str) -> Unreadable:
    return Unreadable(text, f"It holds the error {text}. Correct the formula, or type a value.")


class Address(NamedTuple):
    """A cell's place, counted from 0."""

    row: int
    column: int

    def __str__(self) -> str:
        """As a spreadsheet shows it: C7."""
        return f"{column_letters(self.column)}{self.row + 1}"


def column_letters(column: int) -> str:
    earlier, last = divmod(column, 26)
    return (column_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)


@dataclass(frozen=True)
class Sheet:
    """The cells of one sheet or CSV file, with nothing trimmed or dropped."""

    name: str
    rows: Sequence[Sequence[str]]
    place: str
    """What errors call it: a CSV file's name, or "Sheet Lessons"."""
    notes: tuple[str, ...] = ()
    origins: Sequence[str] = ()
    """For a sheet made from a matrix or a layer: where each row stood in that."""
    separator: str = ""
    """That of a CSV file."""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    struck: frozenset[Address] = frozenset()
    """The cells whose text is struck through."""
    merged: Mapping[Address, Address] = field(default_factory=dict)
    """The cells that show another's value because they are merged with it, and that other."""

    def own_cells(self, row: int) -> dict[int, str]:
        """A row's filled cells by position, without those that only show another's value."""
        return {
            position: cell
            for position, cell in enumerate(self.rows[row])
            if cell.strip() and (row, position) not in self.merged
        }
