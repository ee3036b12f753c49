"""Blocks of cells as a spreadsheet puts them on the clipboard, perhaps under a header row."""

import csv
import io
from collections.abc import Sequence
from itertools import zip_longest

from planner.files import units
from planner.files.cells import Number
from planner.files.matching import Closeness, key_of, match_titles
from planner.files.tables import Column
from planner.ui.tables.model import Computed, TableModel, cell_of

Block = list[list[str]]


def as_text(block: Block) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(block)
    return text.getvalue()


def as_block(text: str) -> Block:
    """Blank rows are left out."""
    return [row for row in csv.reader(io.StringIO(text, newline=""), delimiter="\t") if any(row)]


def titled_positions(first_row: list[str], model: TableModel) -> list[int]:
    """The columns that a header row names: none, unless each of its cells names another."""
    keys = [column.key for column in model.columns]
    positions = [
        keys.index(match.column.key)
        for match in match_titles(first_row, model.table)
        if match and match.closeness <= Closeness.INFLECTED and match.column.key in keys
    ]
    return positions if len(set(positions)) == len(first_row) else []


def with_units(titles: Sequence[str], rows: Block, columns: Sequence[Column | Computed]) -> Block:
    """A pasted title's unit goes to each of its numbers, which then convert or are refused."""
    suffixes = [_unit_suffix(title, column) for title, column in zip(titles, columns, strict=True)]
    return [
        [
            text + suffix if text.strip()[-1:].isdigit() else text
            for text, suffix in zip_longest(row, suffixes[: len(row)], fillvalue="")
        ]
        for row in rows
    ]


def _unit_suffix(title: str, column: Column | Computed) -> str:
    cell = cell_of(column)
    if not isinstance(cell, Number) or cell.is_count:
        return ""
    ending = units.ending(title) if key_of(title) != key_of(column.title) else None
    readings = units.in_brackets(title) or (ending.units if ending else ())
    return f" {units.likeliest(readings, cell.dimensions)}" if readings else ""
