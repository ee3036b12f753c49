"""Working out which table a sheet holds, where its header is, and which column is which."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from planner.files import units
from planner.files.cells import Text
from planner.files.importing import matrices
from planner.files.importing.inquiry import Inquiry
from planner.files.matching import (
    Closeness,
    TitleMatch,
    column_called,
    column_keys,
    key_of,
    match_titles,
    singular,
    table_keys,
)
from planner.files.sheet import HEADER_DEPTH, Sheet
from planner.files.tables import Column, Schema, Table, column
from planner.files.words import fold, listing

GUIDE = "Read me"
"""The sheet of a template that explains the others."""
HEADER_ROW = "header-row"
"""The topic of the answer that gives a sheet's header row, from 1. 0 says that it has none."""
_OUTDATED = re.compile(
    r"\b(old|copy|backup|bak|draft|previous|prev|last year|archived?|obsolete|summary|totals)\b",
    re.IGNORECASE,
)
_SAMPLED_ROWS = 50
"""So many rows under the header tell whether a column holds numbers."""


@dataclass(frozen=True)
class _Setting:
    setting: str = column("Setting", Text(), required=True, aliases=("Name", "Key", "Parameter"))
    value: str = column("Value", Text())
    unit: str = column("Unit", Text(), hidden=True)


SETTINGS_SHEET = Table(_Setting, "Settings", "setting", key="settings")


@dataclass(frozen=True)
class Layout:
    """How a sheet is read. With no table it is left out, and so is a title with no match."""

    sheet: Sheet
    table: Table | None
    header: int = 0
    """The index of the header row, or -1 if there is none."""
    matches: Sequence[TitleMatch | None] = ()
    ignored: frozenset[int] = frozenset()
    """The positions of the columns that the user has chosen to do without."""
    why_not: str = "it matches no table"
    """Why a sheet with no table is left out. Blank if there is no need to tell."""

    @property
    def titles(self) -> list[str]:
        width = max(map(len, self.sheet.rows))
        header = self.sheet.rows[self.header] if self.header >= 0 else []
        return [cell.strip() for cell in header] + [""] * (width - len(header))

    @property
    def columns(self) -> list[Column | None]:
        return [match.column if match else None for match in self.matches]

    @property
    def score(self) -> float:
        """The number of columns that are read, of which a loose match counts for less."""
        return _score(self.matches)


OwnLayout = Callable[[Sheet, Inquiry], Layout | None]
"""Recognises a way of keeping a sheet that only one kind of problem has."""


def sheet_tables(schema: Schema) -> tuple[Table, ...]:
    return (*(table for table in schema.tables if not table.bulky), SETTINGS_SHEET, schema.plan)


def header_test(tables: Sequence[Table]) -> Callable[[str], bool]:
    keys = {key for table in tables for each in table.columns for key in column_keys(each)}
    return lambda title: key_of(title) in keys


def lay_out(
    sheets: Sequence[Sheet], tables: Sequence[Table], inquiry: Inquiry, own: OwnLayout
) -> list[Layout]:
    """The layout of each sheet: as the user has said, or else as it looks."""
    titles = {fold(cell) for sheet in sheets for row in sheet.rows[:HEADER_DEPTH] for cell in row}
    found = [_recognised(sheet, tables, inquiry, own) for sheet in sheets]
    layouts = []
    for sheet, layout in zip(sheets, found, strict=True):
        layout = _unless_outdated(layout, found)
        said = inquiry.table_said(sheet.name, not layout.table or fold(sheet.name) not in titles)
        if said is not None:
            layout = _as_said(sheet, said, tables, inquiry, own)
        layouts.append(layout)
    return layouts


def match_columns(sheet: Sheet, table: Table, inquiry: Inquiry) -> Layout:
    """Match by titles, on the row near the top that has the most of them."""
    header = said = _header_said(sheet, inquiry)
    if header is None and table.square and not _is_long(sheet, table, inquiry):
        sheet = matrices.unfolded(sheet, table)
    if header is None:
        filled = (k for k, row in enumerate(sheet.rows) if "".join(row).strip())
        top = list(islice(filled, HEADER_DEPTH))
        header = max(top, key=lambda k: _score(_matches(sheet, sheet.rows[k], table, inquiry)))
    layout = _with_choices(Layout(sheet, table, header), inquiry)
    is_settings = table is SETTINGS_SHEET and singular(key_of(sheet.name)) in table_keys(table)
    if is_settings and layout.score < 2 and len(layout.titles) > 1 and said is None:
        return in_usual_order(sheet, table, table.columns)
    return layout


def _with_choices(layout: Layout, inquiry: Inquiry) -> Layout:
    """Match the titles in the layout's header, as the user has said or else as they are."""
    assert layout.table
    sheet = layout.sheet
    titles = layout.titles
    numeric = _numeric_positions(sheet, layout.header)
    said = (inquiry.column_said(sheet.name, k, title) for k, title in enumerate(titles))
    return replace(
        layout,
        matches=_matches(sheet, titles, layout.table, inquiry, numeric),
        ignored=frozenset(position for position, name in enumerate(said) if name == ""),
    )


def in_usual_order(sheet: Sheet, table: Table, columns: Sequence[Column | None]) -> Layout:
    """For a sheet with no header."""
    width = max(map(len, sheet.rows))
    matches = [TitleMatch(each, Closeness.TITLE) if each else None for each in columns]
    return Layout(sheet, table, -1, [*matches, *[None] * width][:width])


def _recognised(sheet: Sheet, tables: Sequence[Table], inquiry: Inquiry, own: OwnLayout) -> Layout:
    """By the sheet's name if that says it, or else by the table that its columns fit best."""
    if key_of(sheet.name) == key_of(GUIDE):
        return Layout(sheet, None, why_not="")
    if layout := own(sheet, inquiry):
        return _with_choices(layout, inquiry)
    by_name = [table for table in tables if singular(key_of(sheet.name)) in table_keys(table)]
    if len(by_name) == 1:
        return match_columns(sheet, by_name[0], inquiry)
    square = next((table for table in tables if table.square), None)
    if square and matrices.is_square(sheet):
        return match_columns(sheet, square, inquiry)
    words = {singular(word) for word in units.words_of(sheet.name)}
    layouts = [
        match_columns(sheet, table, inquiry)
        for table in tables
        if not table.square or _is_long(sheet, table, inquiry)
    ]
    best, *others = sorted(layouts, key=lambda layout: _fit(layout, words), reverse=True)
    clear = _fit(best, words) >= 1.75 and all(_fit(best, words) > _fit(o, words) for o in others)
    return best if clear else Layout(sheet, None, best.header)


def _as_said(
    sheet: Sheet, name: str, tables: Sequence[Table], inquiry: Inquiry, own: OwnLayout
) -> Layout:
    if not name:
        return Layout(sheet, None, why_not="")
    table = next((each for each in tables if key_of(each.title) == key_of(name)), None)
    if table is None:
        titles = listing((each.title for each in tables if not each.hidden), "or", most=20)
        inquiry.fault(sheet.place, f"There is no table “{name}”. Use {titles}.")
        return Layout(sheet, None, why_not="")
    layout = own(sheet, inquiry)
    if layout and layout.table == table:
        return _with_choices(layout, inquiry)
    return match_columns(sheet, table, inquiry)


def _unless_outdated(layout: Layout, all_layouts: Sequence[Layout]) -> Layout:
    """A hidden sheet, or one called "Lessons (old)", gives way to another of the same table."""
    sheet = layout.sheet
    if layout.table is None or not _seems_outdated(sheet):
        return layout
    rivals = [o.sheet for o in all_layouts if o.table == layout.table and o is not layout]
    if current := next((rival for rival in rivals if not _seems_outdated(rival)), None):
        cause = "it is hidden" if sheet.hidden else "it seems to be a copy or a summary"
        why_not = f"{cause}, and {current.name} has the table {layout.table.title}"
        return Layout(sheet, None, layout.header, why_not=why_not)
    if sheet.hidden and (rivals or singular(key_of(sheet.name)) not in table_keys(layout.table)):
        return Layout(sheet, None, layout.header, why_not="it is hidden")
    return layout


def _seems_outdated(sheet: Sheet) -> bool:
    return sheet.hidden or bool(_OUTDATED.search(sheet.name.replace("_", " ")))


def _header_said(sheet: Sheet, inquiry: Inquiry) -> int | None:
    said = inquiry.answer(HEADER_ROW, sheet.name)
    if said is None or sheet.origins:
        return None
    if said.isdecimal() and int(said) <= len(sheet.rows):
        return int(said) - 1
    if not any(fault.place == sheet.place for fault in inquiry.faults):
        inquiry.fault(sheet.place, f"It has no row “{said}” to take as the header.")
    return None


def _matches(
    sheet: Sheet,
    titles: Sequence[str],
    table: Table,
    inquiry: Inquiry,
    numeric: frozenset[int] = frozenset(),
) -> list[TitleMatch | None]:
    chosen: dict[int, Column | None] = {}
    for position, title in enumerate(titles if inquiry.instructions.columns else ()):
        said = inquiry.column_said(sheet.name, position, title)
        wanted = column_called(said, table) if said else None
        if wanted or said == "":
            chosen[position] = wanted
    return match_titles(titles, table, chosen, numeric)


def _numeric_positions(sheet: Sheet, header: int) -> frozenset[int]:
    numeric: set[int] = set()
    textual: set[int] = set()
    for row in sheet.rows[header + 1 : header + 1 + _SAMPLED_ROWS]:
        for position, cell in enumerate(row[:_SAMPLED_ROWS]):
            if text := cell.strip():
                (numeric if text.isdecimal() else textual).add(position)
    return frozenset(numeric - textual)


def _is_long(sheet: Sheet, table: Table, inquiry: Inquiry) -> bool:
    """Whether the sheet has a header with a square table's first two columns."""
    needed = {each.key for each in table.columns[:2]}
    return any(
        needed <= {match.column.key for match in _matches(sheet, row, table, inquiry) if match}
        for row in sheet.rows[:HEADER_DEPTH]
        # A matrix's wide header could have a name that fits by chance.
        if sum(map(bool, row)) <= _SAMPLED_ROWS
    )


def _score(matches: Sequence[TitleMatch | None]) -> float:
    loose = (Closeness.INFLECTED, Closeness.MISSPELT)
    weights = {m.column.key: 0.875 if m.closeness in loose else 1.0 for m in matches if m}
    return sum(weights.values())


def _fit(layout: Layout, words: set[str]) -> float:
    """Columns found, with a little more for a sheet whose name hints at the table."""
    table = layout.table
    assert table
    needed = {c.key for c in table.columns if c.required and c.default == c.cell.blank}
    if not needed <= {each.key for each in layout.columns if each}:
        return 0
    return layout.score + (1.5 if words & table_keys(table) else 0) + table.usual / 4
