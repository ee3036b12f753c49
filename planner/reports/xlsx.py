"""A report as a workbook: a sheet a section, with its pages one under another."""

import math
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

from planner.files.workbooks.writing import HEAD_STYLE, add_listing, add_sheet, new_workbook
from planner.reports.inks import ALARM_INK, SHADE
from planner.reports.report import Grid, Listing, Report

_CELL = {
    "border": 1,
    "border_color": "#C3CAD4",
    "align": "center",
    "valign": "vcenter",
    "text_wrap": True,
}
_LINE_HEIGHT = 13
_MAX_HEIGHT = 400


def write_xlsx(report: Report, path: Path) -> None:
    with new_workbook(path) as book:
        for section in report.sections:
            if grids := [page for page in section.pages if isinstance(page, Grid)]:
                _GridSheet(book, section.title, report.warning).fill(grids)
            if listings := [page for page in section.pages if isinstance(page, Listing)]:
                _add_listings(book, section.title, listings)
        if report.warning:
            # A list's sheet has only its rows, so that it can be filtered and read back.
            add_listing(book, "Please note", ["Please note"], [[report.warning]]).activate()


def _add_listings(book: Any, title: str, listings: list[Listing]) -> None:
    """Pages with the same heads share a sheet, which a filter can take apart again."""
    for heads, alike in groupby(listings, key=lambda page: list(page.heads)):
        pages = list(alike)
        if len(pages) > 1:
            name = title
            heads = ["Page", *heads]
            rows = [[page.title, *row] for page in pages for row in page.rows]
        else:
            name = pages[0].title
            rows = list(map(list, pages[0].rows))
        add_listing(book, name, heads, rows).autofilter(0, 0, len(rows), len(heads) - 1)


class _GridSheet:
    """A sheet of grids one under another, each of which prints on a page of its own."""

    def __init__(self, book: Any, title: str, warning: str) -> None:
        self.sheet = add_sheet(book, title)
        self.warning = warning
        self.heading = book.add_format({"bold": True, "font_size": 14})
        self.alarm = book.add_format({"bold": True, "font_color": ALARM_INK})
        self.head = book.add_format(HEAD_STYLE | _CELL)
        self.filled = cache(
            lambda fill: book.add_format(_CELL | {"bg_color": fill, "font_size": 9})
        )

    def fill(self, grids: list[Grid]) -> None:
        tops = [0]
        for grid in grids:
            tops.append(self._grid(grid, tops[-1]) + 1)
        self.sheet.set_column(0, 0, 16)
        self.sheet.set_column(1, len(grids[0].column_heads), 9 if grids[0].bands else 26)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_h_pagebreaks(tops[1:-1])

    def _grid(self, grid: Grid, top: int) -> int:
        """Returns the first row below the grid."""
        self.sheet.write_string(top, 0, grid.title, self.heading)
        if self.warning:
            top += 1
            self.sheet.write_string(top, 0, self.warning, self.alarm)
        for index, band in enumerate(grid.bands):
            self._put(top + 1, 1 + index * grid.band_width, (1, grid.band_width), band, self.head)
        top += 3 if grid.bands else 2
        for column, head in enumerate(["", *grid.column_heads]):
            self.sheet.write_string(top - 1, column, head, self.head)
        lines = [head.count("\n") + 1 for head in grid.row_heads]
        for box in grid.boxes():
            words = (part for entry in box.entries for part in (entry.title, entry.detail))
            text = "\n".join(filter(None, words))
            empty = SHADE if (box.row, box.column) in grid.shaded else "#FFFFFF"
            style = self.filled(box.entries[0].fill if box.entries else empty)
            self._put(top + box.row, 1 + box.column, (box.rows, box.columns), text, style)
            for row in range(box.row, box.row + box.rows):
                lines[row] = max(lines[row], math.ceil((text.count("\n") + 1) / box.rows))
        for row, head in enumerate(grid.row_heads):
            self.sheet.write_string(top + row, 0, head, self.head)
            self.sheet.set_row(top + row, min(_MAX_HEIGHT, _LINE_HEIGHT * lines[row] + 8))
        return top + len(grid.row_heads)

    def _put(self, row: int, column: int, span: tuple[int, int], text: str, style: Any) -> None:
        rows, columns = span
        if rows > 1 or columns > 1:
            self.sheet.merge_range(row, column, row + rows - 1, column + columns - 1, "", style)
        self.sheet.write_string(row, column, text, style)
