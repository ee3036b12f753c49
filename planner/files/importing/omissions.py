"""Telling what an import does not read, and which titles it has had to interpret."""

from collections.abc import Collection

from planner.files import units
from planner.files.cells import Number
from planner.files.importing.grid import Grid
from planner.files.importing.inquiry import Inquiry, untitled
from planner.files.importing.layout import Layout
from planner.files.matching import Closeness
from planner.files.project import LeftOut
from planner.files.words import count, listing

_HOUR = units.unit_called("hours")
_MAX_TITLE_ROWS = 2
"""More rows than this above the header, each of several cells, are another table."""


def tell_layout(layout: Layout, inquiry: Inquiry) -> None:
    sheet = layout.sheet
    for note in sheet.notes if layout.table else ():
        inquiry.note(note)
    if layout.table is None:
        if layout.why_not:
            flags = f'--column "{sheet.name}=TABLE", or to ignore it --column "{sheet.name}="'
            inquiry.note(f"{sheet.place} was left out: {layout.why_not}.", flags)
            inquiry.left_out.append(LeftOut(sheet.name))
        return
    if sheet.hidden:
        inquiry.note(f"{sheet.place} is hidden, and is read all the same.", _ignoring(sheet.name))
    for position, (title, match) in enumerate(zip(layout.titles, layout.matches, strict=True)):
        if position in layout.ignored or (match and match.closeness is Closeness.CHOSEN):
            inquiry.heed(sheet.name, position, title)
        elif match and match.closeness > Closeness.ALIAS:
            text = f"{sheet.place}: column “{title}” is read as {match.column.title}."
            inquiry.note(text, f'--column "{title}=COLUMN"')


def _ignoring(sheet: str) -> str:
    return f'--column "{sheet}:="'


def tell_omissions(grid: Grid, inquiry: Inquiry, expected: Collection[str] = ()) -> None:
    """`expected` are titles that hold nothing of their own."""
    _tell_rows_above(grid, inquiry)
    _tell_remarks(grid, inquiry)
    lines = grid.lines
    unread = [
        title or untitled(position)
        for position, title in enumerate(grid.titles)
        if not grid.columns[position]
        and position not in grid.settled
        and title not in expected
        and any(line.cells[position].strip() for line in lines)
    ]
    if unread:
        titles = listing((f"“{title}”" for title in unread), most=20)
        offered = listing((c.title for c in grid.table.columns if not c.hidden), most=30)
        inquiry.note(
            f"{grid.sheet.place}: column {titles} left out. {grid.table.title} has {offered}.",
            f'--column "{unread[0]}=COLUMN", or to ignore it --column "{unread[0]}="',
        )
        inquiry.left_out += [LeftOut(grid.sheet.name, title) for title in unread]


def _tell_remarks(grid: Grid, inquiry: Inquiry) -> None:
    """ "(round trip)" or "(1 = highest)" changes what a column's numbers mean."""
    for position, column in grid.read_columns():
        cell = column.cell
        title = grid.titles[position]
        remark = units.unread_remark(title)
        is_number = isinstance(cell, Number)
        # One word on a number is its unit, and has been seen to as that.
        if not remark or (is_number and remark.isalpha()) or not (is_number or cell.suits(_HOUR)):
            continue
        part = LeftOut(grid.sheet.name, f"the words in brackets in {title}")
        if inquiry.table_said(str(part), unmistakable=True) != "":
            text = f"{grid.column_place(position)}: “{remark}” is not understood. {column.help}"
            inquiry.note(text.strip())
            inquiry.left_out.append(part)


def _tell_rows_above(grid: Grid, inquiry: Inquiry) -> None:
    sheet = grid.sheet
    taken = {line.number - 1 for line in grid.all_lines[:1]}
    rows = (sheet.own_cells(row) for row in range(max(0, grid.header)) if row not in taken)
    above = [list(cells.values()) for cells in rows if cells]
    if not above:
        return
    rows_above = f"{count(len(above), 'row')} above the header"
    if sum(len(cells) > 1 for cells in above) <= _MAX_TITLE_ROWS:
        inquiry.note(f"{sheet.place}: {rows_above} (“{above[0][0]:.40}”) left out.")
    elif inquiry.table_said(f"{sheet.name}: rows above the header", unmistakable=True) != "":
        inquiry.note(f"{sheet.place}: {rows_above} left out. Give each table a sheet of its own.")
        inquiry.left_out.append(LeftOut(sheet.name, "rows above the header"))
