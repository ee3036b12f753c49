"""Best known values, against which gaps are measured."""

from collections.abc import Collection
from pathlib import Path

from planner.files.cells import Number
from planner.files.errors import Fault, InputError
from planner.files.sheets import read_sheets
from planner.files.words import fold

BEST_KNOWN = Number(-1e15, 1e15)


def parse_best_known(text: str) -> float | None:
    """None for a blank. Raises ValueError with the cause."""
    value = BEST_KNOWN.parse(text, {}) if text else None
    if fault := BEST_KNOWN.fault(value):
        raise ValueError(fault)
    return value


def read_best_known(path: Path, wanted: Collection[str]) -> dict[str, float | None]:
    """From a table whose rows begin with a problem's name or file, and a value.

    The names in `wanted` and in the result are folded. Rows about other problems are passed over.
    """
    values: dict[str, float | None] = {}
    for sheet in read_sheets(path, lambda title: fold(title) in wanted):
        for number, row in enumerate(sheet.rows, 1):
            cells = [cell.strip() for cell in row if cell.strip()]
            if len(cells) < 2:
                continue
            label, text, *_ = cells
            if not (name := _name_in(label, wanted)):
                continue
            try:
                value = parse_best_known(text)
                if values.setdefault(name, value) != value:
                    raise ValueError(f"An earlier row has another value for {name}.")
            except ValueError as error:
                fault = Fault(f"{sheet.place}, row {number}", str(error))
                raise InputError([fault], path) from None
    return values


def _name_in(label: str, wanted: Collection[str]) -> str:
    """The label may have a folder before the name, and an extension or a remark after it."""
    file = label.rpartition("/")[-1]
    stem, _, _ = file.rpartition(".")
    first_word, _, _ = file.partition(" ")
    return next((name for name in map(fold, (label, file, stem, first_word)) if name in wanted), "")
