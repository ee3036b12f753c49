"""Writing sheets for tests: as CSV files, or as workbooks with all that a spreadsheet can hide."""

from dataclasses import dataclass, field

import xlsxwriter

import planner


@dataclass(frozen=True)
class Styled:
    """A number, and the format in which it is shown."""

    value: float
    number_format: str


@dataclass(frozen=True)
class Formula:
    """With no result, it is stored as by a library that cannot calculate."""

    text: str
    result: object = 0


@dataclass
class Page:
    """One worksheet. Merges are (first row, first column, last row, last column), from 0."""

    rows: list
    merges: list = field(default_factory=list)
    hidden: bool = False
    hidden_rows: list = field(default_factory=list)
    hidden_columns: list = field(default_factory=list)


def workbook(path, **pages):
    """Each page is a Page, or just its rows."""
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        for name, page in pages.items():
            page = page if isinstance(page, Page) else Page(page)
            sheet = book.add_worksheet(name)
            for merge in page.merges:
                sheet.merge_range(*merge, "")
            for row, cells in enumerate(page.rows):
                for column, cell in enumerate(cells):
                    _write(book, sheet, row, column, cell)
            for row in page.hidden_rows:
                sheet.set_row(row, options={"hidden": True})
            for column in page.hidden_columns:
                sheet.set_column(column, column, options={"hidden": True})
            if page.hidden:
                sheet.hide()
    return path


def _write(book, sheet, row, column, cell):
    if isinstance(cell, Styled):
        style = book.add_format({"num_format": cell.number_format})
        sheet.write_number(row, column, cell.value, style)
    elif isinstance(cell, Formula):
        sheet.write_formula(row, column, cell.text, None, cell.result)
    elif isinstance(cell, str) and cell:
        sheet.write_string(row, column, cell)
    elif cell not in (None, ""):
        sheet.write_number(row, column, cell)


def csv_folder(path, **tables):
    path.mkdir()
    for name, text in tables.items():
        (path / f"{name}.csv").write_text(text, encoding="utf-8")
    return path


def told(project):
    """All that is said of a project, as one text."""
    return "\n".join(planner.check(project).notes)
