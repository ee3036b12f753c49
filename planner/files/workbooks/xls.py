"""The marks of an Excel 97-2003 workbook."""

import io
import zipfile

from planner.files.sheet import Address, error_cell
from planner.files.workbooks.marks import Area, Marks, shown_unit


def read_marks(content: bytes) -> dict[str, Marks]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:  # A damaged file makes xlrd raise almost anything.
        raise zipfile.BadZipFile(error) from error
    formats = {key: each.format_str or "" for key, each in book.format_map.items()}
    units = [shown_unit(formats.get(style.format_key, "")) for style in book.xf_list]
    sheets = {}
    for sheet in book.sheets():
        marks = sheets[sheet.name] = Marks(
            merges=[
                Area(Address(top, left), Address(bottom - 1, right - 1))
                for top, bottom, left, right in sheet.merged_cells
            ],
            hidden_rows=[range(k, k + 1) for k, row in sheet.rowinfo_map.items() if row.hidden],
            hidden_columns=[range(k, k + 1) for k, c in sheet.colinfo_map.items() if c.hidden],
        )
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    continue
                marks.count(row, column)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    text = xlrd.error_text_from_code.get(cell.value, "#N/A")
                    marks.unreadable[Address(row, column)] = error_cell(text)
                elif cell.xf_index < len(units) and (unit := units[cell.xf_index]):
                    marks.shown_units[Address(row, column)] = unit
    return sheets
