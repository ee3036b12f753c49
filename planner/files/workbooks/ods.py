"""The marks of an OpenDocument spreadsheet (OASIS OpenDocument 1.3, part 3, section 9)."""

import zipfile

from planner.files.sheet import Address, error_cell
from planner.files.workbooks.marks import (
    NO_RESULT,
    Area,
    Marks,
    Shown,
    local,
    scan,
    shown_unit,
    unpacked,
)

_CELLS = ("table-cell", "covered-table-cell")
_MAX_MARKED_REPEATS = 100_000
"""A filled cell that repeats more often than this is damage, and would take long to mark."""


def read_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    scanner = _Scanner()
    for part in ("styles.xml", "content.xml"):
        if part in archive.namelist():
            scan(unpacked(archive, part), scanner.start, scanner.end, scanner.text)
    return scanner.sheets


class _Scanner:
    """Gathers the marks of every sheet as the tags go by. One tag can stand for many cells."""

    def __init__(self) -> None:
        self.sheets: dict[str, Marks] = {}
        self._marks = Marks()
        self._rows = range(0)
        self._columns = range(0)
        self._cell: dict[str, str] | None = None
        self._text = ""
        self._row_style = ""
        self._column_styles: list[tuple[range, str]] = []
        self._number_style = ""
        """The name of the number style that is being passed."""
        self._units: dict[str, Shown | None] = {}
        """By the name of a number style, or of a cell style that has it."""

    def start(self, tag: str, traits: dict[str, str]) -> None:
        tag = local(tag)
        if tag in _CELLS:
            self._columns = _after(self._columns, traits.get("table:number-columns-repeated"))
            self._cell = traits
            self._text = ""
        elif tag == "table-row":
            self._rows = _after(self._rows, traits.get("table:number-rows-repeated"))
            self._columns = range(0)
            self._row_style = traits.get("table:default-cell-style-name", "")
            if _is_hidden(traits):
                self._marks.hidden_rows.append(self._rows)
        elif tag == "table-column":
            self._columns = _after(self._columns, traits.get("table:number-columns-repeated"))
            style = traits.get("table:default-cell-style-name", "")
            if self._units.get(style):
                self._column_styles.append((self._columns, style))
            if _is_hidden(traits):
                self._marks.hidden_columns.append(self._columns)
        elif tag == "table":
            self._marks = self.sheets[traits.get("table:name", "")] = Marks()
            self._rows = range(0)
            self._columns = range(0)
            self._column_styles = []
        elif tag == "number-style":
            self._number_style = traits.get("style:name", "")
            self._text = ""
        elif tag == "style" and "style:data-style-name" in traits:
            unit = self._units.get(traits["style:data-style-name"])
            self._units[traits.get("style:name", "")] = unit

    def text(self, text: str) -> None:
        if self._cell is not None or self._number_style:
            self._text += text

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag in _CELLS and self._cell is not None:
            self._take_cell(self._cell)
            self._cell = None
        elif tag == "number-style":
            self._units[self._number_style] = shown_unit(f'"{self._text}"')
            self._number_style = ""

    def _take_cell(self, cell: dict[str, str]) -> None:
        marks = self._marks
        kind = cell.get("office:value-type")
        if not (kind or "office:value" in cell or "table:formula" in cell):
            return
        repeats = len(self._rows) * len(self._columns)
        marks.count(self._rows[-1], self._columns[-1], repeats)
        if repeats > _MAX_MARKED_REPEATS:
            return
        down = int(cell.get("table:number-rows-spanned", 1)) - 1
        across = int(cell.get("table:number-columns-spanned", 1)) - 1
        unit = shown_unit("0%") if kind == "percentage" else self._unit_of(cell)
        for here in (Address(row, column) for row in self._rows for column in self._columns):
            if down or across:
                marks.merges.append(Area(here, Address(here.row + down, here.column + across)))
            if cell.get("calcext:value-type") == "error":
                marks.unreadable[here] = error_cell(self._text or "#N/A")
            elif "table:formula" in cell and not kind and "calcext:value-type" not in cell:
                marks.unreadable[here] = NO_RESULT
            elif unit:
                marks.shown_units[here] = unit

    def _unit_of(self, cell: dict[str, str]) -> Shown | None:
        of_column = (style for span, style in self._column_styles if self._columns[0] in span)
        style = cell.get("table:style-name") or self._row_style or next(of_column, "")
        return self._units.get(style)


def _after(last: range, repeats: str | None) -> range:
    return range(last.stop, last.stop + max(1, int((repeats or "1")[:9])))


def _is_hidden(traits: dict[str, str]) -> bool:
    return traits.get("table:visibility", "visible") != "visible"
