"""Finding the bad cells of a model: blank, out of range, repeated or pointing nowhere."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from planner.files.cells import Known, unknown_name
from planner.files.errors import Fault
from planner.files.tables import Column, Row, Schema, Table

MAX_HINTS = 20
"""Looking for a similar name is slow, so only a table's first unknown names get one."""


@dataclass(frozen=True)
class BadCell:
    """A cell by table key, row index from 0 and column key, with what is wrong with it."""

    table: str
    row: int
    column: str
    message: str

    def fault(self, schema: Schema) -> Fault:
        table = next(
            t for t in (*schema.tables, schema.settings, schema.plan) if t.key == self.table
        )
        title = next((c.title for c in table.columns if c.key == self.column), "")
        row = "" if table is schema.settings else f"row {self.row + 1}"
        return Fault(", ".join(filter(None, (table.title, row, title))), self.message)


def bad_cells(schema: Schema, data: Any) -> Iterator[BadCell]:
    known = schema.known(data)
    yield from bad_rows(schema, schema.settings, [data.settings], known)
    for table, rows in schema.contents(data):
        yield from bad_rows(schema, table, rows, known)


def bad_rows(schema: Schema, table: Table, rows: Sequence[Row], known: Known) -> Iterator[BadCell]:
    seen: set[str] = set()
    faults = []
    hints = iter(range(MAX_HINTS, 0, -1))
    for column in table.columns:
        values = list(map(attrgetter(column.key), rows))
        # Most values recur, and each is judged once.
        judged = {
            value: _fault(schema, column, value, known, hints) for value in dict.fromkeys(values)
        }
        if any(judged.values()):
            faults += [
                BadCell(table.key, k, column.key, text)
                for k, value in enumerate(values)
                if (text := judged[value])
            ]
    yield from sorted(faults, key=attrgetter("row"))
    for index, row in enumerate(rows if table.naming else ()):
        for name in table.names(row):
            if table.naming and name in seen:
                message = f"“{name}” stands in an earlier row too. Change or delete one of them."
                yield BadCell(table.key, index, table.naming.key, message)
            seen.add(name)


def _fault(
    schema: Schema, column: Column, value: Any, known: Known, hints: Iterator[int]
) -> str | None:
    if column.required and value == column.cell.blank:
        return "This cell must be filled in."
    for table, name in column.cell.references(value):
        if name not in known[table]:
            return unknown_name(
                name, schema.table(table).title, known[table] if next(hints, 0) else ()
            )
    return column.cell.fault(value)
