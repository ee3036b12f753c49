"""Writing a model's tables as an XLSX workbook that imports again: filled in, or a template."""

import contextlib
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from planner.files.cells import Choice, Flag, Known, Number
from planner.files.disk import write_bytes
from planner.files.errors import InputError
from planner.files.importing.layout import GUIDE, SETTINGS_SHEET
from planner.files.project import AnyProject, TypedText
from planner.files.tables import Column, Row, Schema, Table
from planner.files.typed import Place, typed_in

MAX_CHARACTERS = 32_767
HEAD_STYLE = {"bold": True, "bg_color": "#E4EAF2", "bottom": 1}
_TEMPLATE_ROWS = 2000


@contextlib.contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    """An XlsxWriter workbook in which text stays text, saved atomically on leaving."""
    import xlsxwriter

    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        yield book
    write_bytes(path, content.getvalue())


def add_sheet(book: Any, title: str) -> Any:
    """A sheet with a name that Excel allows and no other sheet has."""
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "-", title)[:31].strip("' ") or "Sheet"
    taken = {sheet.name.casefold() for sheet in book.worksheets()} | {"history"}
    names = (stem if n == 1 else f"{stem[:25]} ({n})" for n in range(1, len(taken) + 2))
    return book.add_worksheet(next(name for name in names if name.casefold() not in taken))


def add_listing(book: Any, title: str, heads: Sequence[str], rows: Sequence[Sequence[Any]]) -> Any:
    """A sheet with a frozen header. Strings are written as text, whatever they look like."""
    sheet = add_sheet(book, title)
    text = book.add_format({"num_format": "@"})
    sheet.write_row(0, 0, heads, book.add_format(HEAD_STYLE))
    sheet.freeze_panes(1, 0)
    for position, head in enumerate(heads):
        cells = [row[position] for row in rows]
        width = min(60, 3 + max(10, len(head), *(len(str(cell)) for cell in cells)))
        all_text = all(isinstance(cell, str) for cell in cells)
        sheet.set_column(position, position, width, text if all_text else None)
        for index, cell in enumerate(cells, 1):
            if cell != "":
                if isinstance(cell, str) and len(cell) > MAX_CHARACTERS:
                    place = f"{title}, row {index}, {head}"
                    raise InputError(
                        f"{place}: A workbook's cell holds {MAX_CHARACTERS:,} characters."
                    )
                write = sheet.write_string if isinstance(cell, str) else sheet.write_number
                write(index, position, cell)
    return sheet


def write_tables(project: AnyProject, schema: Schema, path: Path, template: bool = False) -> None:
    """One sheet a table. A template starts with a guide and has only what people fill in."""
    known = schema.known(project.data)
    contents = [
        (t, rows)
        for t, rows in schema.contents(project.data)
        if not t.bulky and (rows or not t.hidden)
    ]
    with new_workbook(path) as book:
        if template:
            _add_guide(book, [table for table, _ in contents])
        for table, rows in [*contents, *([(schema.plan, project.plan)] if project.plan else [])]:
            _add_table(book, table, rows, known, template, typed_in(project, table.key))
        typed = typed_in(project, schema.settings.key)
        settings = [
            (
                c.title,
                typed[0, c.key].text
                if (0, c.key) in typed
                else c.show(project.data.settings, known),
            )
            for c in schema.settings.columns
        ]
        heads = [column.title for column in SETTINGS_SHEET.columns if not column.hidden]
        add_listing(book, SETTINGS_SHEET.title, heads, settings)


def _add_table(
    book: Any,
    table: Table,
    rows: Sequence[Row],
    known: Known,
    template: bool,
    typed: Mapping[Place, TypedText],
) -> None:
    columns = [
        column
        for column in table.columns
        if not (column.hidden or (template and column.automatic))
        or any(getattr(row, column.key) != column.default for row in rows)
    ]
    cells = [
        [typed[k, c.key].text if (k, c.key) in typed else _value(c, row, known) for c in columns]
        for k, row in enumerate(rows)
    ]
    sheet = add_listing(book, table.title, [column.title for column in columns], cells)
    for position, column in enumerate(columns):
        options: tuple[str, ...] = ("yes", "no") if isinstance(column.cell, Flag) else ()
        options = column.cell.options if isinstance(column.cell, Choice) else options
        # Excel allows 255 characters in a list.
        if options and len(",".join(options)) <= 255:
            choices = {"validate": "list", "source": list(options)}
            sheet.data_validation(1, position, len(rows) + _TEMPLATE_ROWS, position, choices)


def _value(column: Column, row: Row, known: Known) -> Any:
    value = getattr(row, column.key)
    plain = isinstance(column.cell, Number) and value is not None and math.isfinite(value)
    return value if plain else column.show(row, known)


def _add_guide(book: Any, tables: Sequence[Table]) -> None:
    rows = []
    for table in tables:
        rows.append((table.title, "", table.help))
        for column in table.columns:
            options = ", ".join(column.cell.options) if isinstance(column.cell, Choice) else ""
            help = f"{'Needed. ' * column.required}{column.help or options}".strip()
            if help and not (column.hidden or column.automatic):
                rows.append(("", column.title, help))
    add_listing(book, GUIDE, ["Sheet", "Column", "What to fill in"], rows).set_column(2, 2, 120)
