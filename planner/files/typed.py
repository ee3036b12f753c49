"""Text that was typed into a cell and cannot be read. It stays with its row until it is mended."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

from planner.files.edits import P
from planner.files.project import AnyProject, TypedText
from planner.files.tables import Row
from planner.files.validation import BadCell

Place = tuple[int, str]
"""A row's index in its table, and a column's key."""


def with_typed(project: P, table: str, mended: Collection[Place], typed: Iterable[TypedText]) -> P:
    """Forget the text at the `mended` places of a table, and keep the newly `typed`."""
    kept = (c for c in project.typed if c.table != table or (c.row, c.column) not in mended)
    return replace(project, typed=(*kept, *typed))


def typed_in(project: AnyProject, table: str) -> dict[Place, TypedText]:
    return {(cell.row, cell.column): cell for cell in project.typed if cell.table == table}


def bad_typed_cells(project: AnyProject) -> Iterator[BadCell]:
    return (BadCell(cell.table, cell.row, cell.column, cell.cause) for cell in project.typed)


def carry_typed(before: AnyProject, after: P) -> P:
    """After any edit, keep each text with its row, unless that is gone or its cell was set."""
    carried = []
    for cell in after.typed:
        if cell not in before.typed:
            carried.append(cell)
            continue
        old_rows = _rows(before.data, cell.table)
        new_rows = _rows(after.data, cell.table)
        index = _index_after(cell.row, old_rows, new_rows)
        old_value = getattr(old_rows[cell.row], cell.column, None)
        if index is not None and getattr(new_rows[index], cell.column, None) == old_value:
            carried.append(replace(cell, row=index))
    return after if tuple(carried) == after.typed else replace(after, typed=tuple(carried))


def _rows(data: Any, table: str) -> Sequence[Row]:
    rows = getattr(data, table)
    return rows if isinstance(rows, tuple) else (rows,)


def _index_after(index: int, before: Sequence[Row], after: Sequence[Row]) -> int | None:
    """Where a row has gone. An edit keeps the very objects of the rows that it does not change."""
    row = before[index]
    if index < len(after) and after[index] is row:
        return index
    if (moved := next((k for k, each in enumerate(after) if each is row), None)) is not None:
        return moved
    if len(after) >= len(before):
        return index
    # Rows were both changed and deleted. A changed row is still most like its former self.
    old = set(map(id, before))
    new = set(map(id, after))
    touched = [each for each in before if id(each) not in new]
    for position, changed in enumerate(after):
        if id(changed) not in old and max(touched, key=lambda t: _likeness(t, changed)) is row:
            return position
    return None


def _likeness(one: Row, other: Row) -> int:
    return sum(getattr(one, field.name) == getattr(other, field.name) for field in fields(one))
