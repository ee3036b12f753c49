"""Sheets kept in blocks, where a teacher, class or job is written once for several rows."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

from planner.files.importing.grid import HEADER_AGAIN, Grid, Line, rows_named
from planner.files.importing.inquiry import Inquiry
from planner.files.matching import column_called, key_of, singular, table_keys
from planner.files.sheet import Address, Unreadable
from planner.files.tables import Column
from planner.files.words import count, fold, listing, quoted

_HEADING = "heading"
_UNNAMED_SHEET = re.compile(r"(sheet|tabelle|feuille?|hoja|blad|ark|taul|list|лист|data|table)\d*")
_DITTO = {'"', "〃", "”", "''", '-"-', "ditto", "Ditto", "as above", "As above"}
_SPAN_OF_TIME = re.compile(
    r"\b((mon|tues|wednes|thurs|fri|satur|sun)day|(day|week) ?\w\b|mon|tue|wed|thu|fri)\b|\d[-./]\d"
)


def looks_like(texts: Collection[str], column: Column) -> bool:
    """Whether most of the texts look like the column's usual values."""
    fitting = sum(bool(re.fullmatch(column.looks, fold(text))) for text in texts)
    return bool(column.looks and texts) and 2 * fitting >= len(texts)


def likeliest_column(texts: Collection[str], columns: Sequence[Column]) -> Column | None:
    """The one whose values the texts look like, or else one whose values can look like anything."""
    fitting = (column for column in columns if looks_like(texts, column))
    return next(fitting, None) or next((column for column in columns if not column.looks), None)


def open_blocks(grids: Sequence[Grid], inquiry: Inquiry) -> None:
    """Give every row the values that its heading, the row above or its sheet's name stands for."""
    for grid in grids:
        if not grid.sheet.origins and not _written_by_planner(grid):
            _read_headings(grid, inquiry)
            _read_dittos(grid, inquiry)
            for position, column in list(grid.read_columns()):
                if column.block:
                    _fill_down(grid, position, inquiry)
            _note_merges(grid, inquiry)
    by_table = defaultdict(list)
    for grid in grids:
        by_table[grid.table.key].append(grid)
    for alike in by_table.values():
        _read_sheet_names(alike, inquiry)


def _written_by_planner(grid: Grid) -> bool:
    """Only an export fills an automatic column in every row, and its blanks are true blanks."""
    automatic = [position for position, column in grid.read_columns() if column.automatic]
    return bool(automatic) and all(line.cells[automatic[0]] for line in grid.lines)


def _block_columns(grid: Grid) -> list[Column]:
    return [column for column in grid.table.columns if column.block]


def _read_headings(grid: Grid, inquiry: Inquiry) -> None:
    headings = _headings(grid)
    if not headings:
        return
    texts = [_lone_cell(grid, line)[1] for line in headings]
    target = _heading_column(grid, headings)
    # Where a row cannot do without other cells, an unexplained lone cell is a row with a fault.
    can_stand_alone = _block_columns(grid) and not any(
        column.required and column.default == column.cell.blank for column in grid.table.columns
    )
    if not (target or can_stand_alone):
        headings = [line for line in headings if _is_merged_across(grid, line)]
        texts = [_lone_cell(grid, line)[1] for line in headings]
        if not headings:
            return
    options = {c.option: f"The {c.title} of the rows below" for c in _block_columns(grid)}
    options |= {"captions": "Only captions: leave them out", "rows": "Rows like any other"}
    taken = f"the {target.title} of the rows below" if target else "a caption, and left out"
    answer = grid.ask(
        inquiry,
        "headings",
        f"{quoted(texts, most=3)} stand alone in {rows_named(headings)}.",
        options,
        target.option if target else "captions",
        f"the lone text in {rows_named(headings)} ({quoted(texts, most=3)}) is read as {taken}.",
    )
    if answer == "rows":
        return
    if headings[0].number <= grid.header:
        grid.all_lines.insert(0, headings[0])
    for line in headings:
        line.skipped = _HEADING
    if chosen := next((c for c in _block_columns(grid) if c.option == answer), None):
        _fill_from_headings(grid, chosen)


def _lone_cell(grid: Grid, line: Line) -> tuple[int, str]:
    ((position, text),) = grid.own_cells(line).items()
    return position, text.strip()


def _is_merged_across(grid: Grid, line: Line) -> bool:
    position, _ = _lone_cell(grid, line)
    return Address(line.number - 1, position + 1) in grid.sheet.merged


def _headings(grid: Grid) -> list[Line]:
    """Lines with one text and nothing else. The first block's may stand above the header."""
    if sum(1 for _ in grid.read_columns()) < 2 or not (_block_columns(grid) or grid.sheet.merged):
        return []
    headings = [line for line in grid.lines if _is_lone_text(grid, line)]
    before_headers = any(
        line in headings and following.skipped == HEADER_AGAIN
        for line, following in pairwise(grid.all_lines if headings else ())
    )
    above = [
        Line(number, [*row, *[""] * (len(grid.titles) - len(row))])
        for number, row in enumerate(grid.sheet.rows[: max(0, grid.header)], 1)
        if "".join(row).strip()
    ]
    if above and _is_lone_text(grid, above[-1]):
        names_column = _titled(grid, _lone_cell(grid, above[-1])[1])
        if before_headers or (names_column and grid.position(names_column[0].key) is None):
            headings.insert(0, above[-1])
    return headings


def _is_lone_text(grid: Grid, line: Line) -> bool:
    if sum(map(bool, line.cells)) > 1 and not grid.sheet.merged and all(line.cells[:2]):
        return False
    own = grid.own_cells(line)
    if len(own) != 1:
        return False
    ((position, text),) = own.items()
    column = grid.columns[position]
    # Beside a cell that is merged down into it, the text is part of a row.
    shown = {cell for cell in line.cells if cell.strip()}
    is_amount = column is not None and column.cell.summand(text) is not None
    return len(shown) == 1 and not is_amount and not isinstance(text, Unreadable)


def _titled(grid: Grid, text: str) -> tuple[Column, str] | None:
    """From "Teacher: Okafor" or "Class 7A", the column and the name."""
    found = re.fullmatch(r"([^\W\d]+)\s*[:\s]\s*(\S.*)", text, re.DOTALL)
    column = found and column_called(found[1], grid.table)
    return (column, found[2]) if found and column and column.block else None


def _heading_column(grid: Grid, headings: Sequence[Line]) -> Column | None:
    """The column that the headings fill in, which the rows below them must leave blank."""
    position, text = _lone_cell(grid, headings[0])
    titled = _titled(grid, text)
    texts = [_lone_cell(grid, line)[1] for line in headings]
    candidates = (
        titled and titled[0],
        grid.columns[position],
        likeliest_column(texts, _block_columns(grid)),
    )
    numbers = {line.number for line in headings}
    rows = [line for line in grid.lines if line.number > min(numbers)]
    rows = [line for line in rows if line.number not in numbers]
    for column in candidates:
        if column and column.block and rows:
            here = grid.position(column.key)
            if here is None or not any(line.cells[here].strip() for line in rows):
                return column
    return None


def _fill_from_headings(grid: Grid, column: Column) -> None:
    position = grid.position(column.key)
    if position is None:
        position = grid.add_column(column)
    name = ""
    for line in grid.all_lines:
        if line.skipped == _HEADING:
            text = _lone_cell(grid, line)[1]
            titled = _titled(grid, text)
            name = titled[1] if titled else text.rstrip(":")
        elif not line.skipped and not line.cells[position].strip():
            line.cells[position] = name


def _read_dittos(grid: Grid, inquiry: Inquiry) -> None:
    marked = []
    for above, line in pairwise(grid.lines):
        if not _DITTO.isdisjoint(line.cells):
            marked.append(line)
            pairs = zip(line.cells, above.cells, strict=True)
            line.cells = [before if cell in _DITTO else cell for cell, before in pairs]
    if marked:
        inquiry.note(
            f"{grid.sheet.place}: ditto marks in {rows_named(marked)} repeat the row above."
        )


def _fill_down(grid: Grid, position: int, inquiry: Inquiry) -> None:
    """A blank can mean "as above" or "none". It is the first where each name begins a block."""
    lines = _up_to_headings(grid, position)
    filled = [line for line in lines if line.cells[position].strip()]
    if len(filled) == len(lines) or not filled or filled[0] is not lines[0]:
        return
    names = [fold(line.cells[position]) for line in filled]
    if any(name == following for name, following in pairwise(names)):
        return
    blanks = [line for line in lines if not line.cells[position].strip()]
    numbers = {line.number for line in lines}
    begin_blocks = len(filled) > 1 and all(line.number - 1 not in numbers for line in filled)
    # The columns that group a sheet stand on its left, and are blank wherever a later one is.
    leading = all(
        column.block and not any(line.cells[k].strip() for line in blanks)
        for k, column in grid.read_columns()
        if k < position and not _was_filled_down(grid, k, inquiry)
    )
    title = grid.title(position)
    options = {"above": "The same as above", "none": f"No {title}"}
    likely = "above" if begin_blocks or leading else "none"
    text = f"{title} is blank in {rows_named(blanks)}."
    note = f"{title} is blank in {rows_named(blanks)}, and is read as in the row above."
    topic = f"blank {title}"
    if grid.ask(inquiry, topic, text, options, likely, note * (likely == "above")) == "above":
        for above, line in pairwise(lines):
            if not line.cells[position].strip():
                line.cells[position] = above.cells[position]


def _up_to_headings(grid: Grid, position: int) -> list[Line]:
    """The rows above the first heading that names this column's value, or that leaves it blank."""
    lines: list[Line] = []
    for line, following in pairwise([*grid.all_lines, None]):
        assert line
        if line.skipped == _HEADING and lines and following:
            cell = following.cells[position].strip()
            if cell in ("", _lone_cell(grid, line)[1]):
                break
        elif not line.skipped:
            lines.append(line)
    return lines


def _was_filled_down(grid: Grid, position: int, inquiry: Inquiry) -> bool:
    question = inquiry.questions.get(f"{grid.sheet.name}: blank {grid.title(position)}")
    return question is not None and question.answer == "above"


def _note_merges(grid: Grid, inquiry: Inquiry) -> None:
    numbers = {line.number for line in grid.lines}
    copies = [
        cell for cell in grid.sheet.merged if cell.row + 1 in numbers and grid.columns[cell.column]
    ]
    if copies:
        titles = listing(dict.fromkeys(grid.title(cell.column) for cell in copies))
        inquiry.note(
            f"{grid.sheet.place}: merged cells under {titles} count in full for every row and "
            f"column that they cover ({count(len(copies), 'more cell')})."
        )


def _read_sheet_names(grids: Sequence[Grid], inquiry: Inquiry) -> None:
    """A workbook can have a sheet for each class or teacher."""
    table = grids[0].table
    named = [
        grid
        for grid in grids
        if table_keys(table).isdisjoint(singular(key_of(word)) for word in grid.sheet.name.split())
        and not _UNNAMED_SHEET.fullmatch(key_of(grid.sheet.name))
        and not grid.sheet.origins
    ]
    names = [grid.sheet.name for grid in named]
    column = likeliest_column(names, _block_columns(grids[0]))
    named = [grid for grid in named if column and grid.position(column.key) is None]
    if column and named and (named[1:] or column.looks):
        options = {"names": f"The {column.title} of its rows", "nothing": "Nothing"}
        text = f"What does the name of each of the sheets {quoted(names, most=3)} say?"
        note = f"The sheets' names ({listing(names)}) are read as the {column.title} of their rows."
        if inquiry.ask("sheet-names", "", "", text, options, "names", note) == "names":
            for grid in named:
                position = grid.add_column(column)
                for line in grid.lines:
                    line.cells[position] = grid.sheet.name
    elif grids[1:]:
        sheets = listing(grid.sheet.name for grid in grids)
        text = f"The sheets {sheets} are all read as {table.title}, and their rows are added."
        if any(_SPAN_OF_TIME.search(fold(grid.sheet.name)) for grid in grids):
            text += " They seem to be for different days or weeks, which their names cannot set."
            inquiry.ask(f"add {table.title}", "", "", text, {"yes": "Add them all the same"}, None)
        else:
            inquiry.note(text)
    for index, grid in enumerate(grids if _block_columns(grids[0]) else ()):
        _ask_about_repeats(grid, grids[:index], inquiry)


def _ask_about_repeats(grid: Grid, earlier: Sequence[Grid], inquiry: Inquiry) -> None:
    """The same lessons can be listed by class and by teacher, or once for each of two weeks."""

    def contents(of: Grid) -> list[frozenset[tuple[str, str]]]:
        columns = list(of.read_columns())
        return [frozenset((c.key, fold(line.cells[k])) for k, c in columns) for line in of.lines]

    seen = {row for other in earlier for row in contents(other)}
    rows = contents(grid) if seen else []
    if not (repeats := sum(row in seen for row in rows)):
        return
    options = {"skip": "Leave this sheet out", "add": "Add its rows all the same"}
    text = f"{repeats:,} of its {count(len(rows), 'row')} stand in an earlier sheet too."
    likely = "skip" if repeats == len(rows) else None
    note = "all of its rows stand in an earlier sheet too, and are read only there."
    if grid.ask(inquiry, "repeats", text, options, likely, note) == "skip":
        for line in grid.lines:
            line.skipped = "repeat"
