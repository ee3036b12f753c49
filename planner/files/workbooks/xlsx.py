"""The marks of an Office Open XML workbook (ECMA-376, part 1, section 18)."""

import posixpath
import zipfile
from functools import lru_cache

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

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
"""Those of the built-in number formats that show a unit."""
_YES = ("1", "true")


def read_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    package = _relationships(archive, "")
    book = next((part for part in package.values() if "workbook" in part), "xl/workbook.xml")
    parts = _relationships(archive, book)
    elements = _elements(archive, book)
    # Libraries that cannot calculate store 0 for every formula, and ask for this instead.
    uncalculated = any(
        tag == "calcPr" and traits.get("fullCalcOnLoad") in _YES for tag, traits in elements
    )
    styles = next((part for part in parts.values() if part.endswith("styles.xml")), "")
    style_elements = _elements(archive, styles)
    units = _units_by_style(style_elements)
    struck = _struck_styles(style_elements)
    sheets = {}
    for traits in (traits for tag, traits in elements if tag == "sheet"):
        scanner = _SheetScanner(units, struck, uncalculated)
        xml = unpacked(archive, parts.get(traits.get("id", ""), ""))
        scan(xml, scanner.start, scanner.end, scanner.text)
        sheets[traits.get("name", "")] = scanner.marks
    return sheets


def _elements(archive: zipfile.ZipFile, part: str) -> list[tuple[str, dict[str, str]]]:
    """The tags of a small part with their attributes, in order. A missing part has none."""
    found: list[tuple[str, dict[str, str]]] = []

    def start(tag: str, traits: dict[str, str]) -> None:
        found.append((local(tag), {local(key): value for key, value in traits.items()}))

    if part in archive.namelist():
        scan(unpacked(archive, part), start)
    return found


def _relationships(archive: zipfile.ZipFile, part: str) -> dict[str, str]:
    """The parts that a part refers to, by their ids."""
    folder, name = posixpath.split(part)
    spelt = {each.casefold(): each for each in archive.namelist()}
    targets = {
        traits.get("Id", ""): posixpath.normpath(posixpath.join(folder, traits["Target"]))
        for _, traits in _elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
        if "Target" in traits
    }
    return {key: spelt.get(path.lstrip("/").casefold(), "") for key, path in targets.items()}


def _units_by_style(elements: list[tuple[str, dict[str, str]]]) -> dict[str, Shown]:
    formats = dict(_BUILT_IN_FORMATS)
    of_styles: list[Shown | None] = []
    within = ""
    for tag, traits in elements:
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            within = tag
        elif tag == "numFmt" and within == "numFmts":
            formats[traits.get("numFmtId", "")] = traits.get("formatCode", "")
        elif tag == "xf" and within == "cellXfs":
            of_styles.append(shown_unit(formats.get(traits.get("numFmtId", ""), "")))
    return {str(style): unit for style, unit in enumerate(of_styles) if unit}


def _struck_styles(elements: list[tuple[str, dict[str, str]]]) -> set[str]:
    fonts: list[bool] = []
    of_styles: list[bool] = []
    within = ""
    for tag, traits in elements:
        if tag in ("fonts", "fills", "cellStyleXfs", "cellXfs", "dxfs"):
            within = tag
        elif tag == "font" and within == "fonts":
            fonts.append(False)
        elif tag == "strike" and within == "fonts" and fonts:
            fonts[-1] = traits.get("val", "1") in _YES
        elif tag == "xf" and within == "cellXfs":
            struck_fonts = {str(font) for font, is_struck in enumerate(fonts) if is_struck}
            of_styles.append(traits.get("fontId", "0") in struck_fonts)
    return {str(style) for style, is_struck in enumerate(of_styles) if is_struck}


@lru_cache(1024)
def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _address(reference: str) -> Address:
    letters = reference.rstrip("0123456789")
    return Address(int(reference[len(letters) :]) - 1, _column(letters))


class _SheetScanner:
    """Gathers the marks of one worksheet as its tags go by."""

    def __init__(self, units: dict[str, Shown], struck: set[str], uncalculated: bool) -> None:
        self.marks = Marks()
        self._struck = struck
        self._units = units
        self._uncalculated = uncalculated
        self._row = -1
        self._column = -1
        self._cell: dict[str, str] = {}
        """The attributes of the cell that is being passed."""
        self._has_formula = False
        self._in_value = False
        self._value = ""

    def start(self, tag: str, traits: dict[str, str]) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            if "r" in traits:
                self._row, self._column = _address(traits["r"])
            else:
                self._column += 1
            self._cell = traits
            self._has_formula = False
            self._value = ""
        elif tag in ("v", "t"):
            self._in_value = True
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self._row = int(traits["r"]) - 1 if "r" in traits else self._row + 1
            self._column = -1
            if traits.get("hidden") in _YES:
                self.marks.hidden_rows.append(range(self._row, self._row + 1))
        elif tag == "col" and traits.get("hidden") in _YES:
            self.marks.hidden_columns.append(range(int(traits["min"]) - 1, int(traits["max"])))
        elif tag == "mergeCell":
            first, _, last = traits["ref"].partition(":")
            self.marks.merges.append(Area(_address(first), _address(last or first)))

    def text(self, text: str) -> None:
        if self._in_value:
            self._value += text

    def end(self, tag: str) -> None:
        self._in_value = False
        if (tag == "c" or tag.endswith(":c")) and (self._value or self._has_formula):
            self._take_cell()

    def _take_cell(self) -> None:
        marks = self.marks
        marks.count(self._row, self._column)
        if self._struck and self._cell.get("s") in self._struck:
            marks.struck.add(Address(self._row, self._column))
        kind = self._cell.get("t", "n")
        if kind == "e":
            marks.unreadable[Address(self._row, self._column)] = error_cell(self._value or "#N/A")
        elif self._has_formula and self._lacks_result(kind):
            marks.unreadable[Address(self._row, self._column)] = NO_RESULT
        elif kind == "n" and (unit := self._units.get(self._cell.get("s", "0"))):
            marks.shown_units[Address(self._row, self._column)] = unit

    def _lacks_result(self, kind: str) -> bool:
        """A formula whose result is the empty text is truly blank."""
        if kind == "str":
            return False
        return not self._value or (self._uncalculated and self._value == "0")
