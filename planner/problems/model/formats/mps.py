"""MPS files, in fixed columns or free. They are written free."""

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from planner.files.disk import write_bytes
from planner.files.errors import InputError
from planner.files.words import listing
from planner.problems.model.algebra import NUMBER, digits
from planner.problems.model.arrays import ModelArrays
from planner.problems.model.formats.common import (
    Draft,
    DraftRow,
    as_limit,
    at_line,
    finite,
    for_writing,
)
from planner.problems.model.model import ModelProject

_FIXED_LINE = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) {11}.{8}")
"""Six fields with blanks between them, and a card's number in columns 73 to 80."""
_PREAMBLE = ("NAME", "OBJSENSE", "OBJNAME")
_SECTIONS = (*_PREAMBLE, "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_NAMED_SECTIONS = ("QCMATRIX", "QSECTION", "CSECTION")
"""Headings that have more words on their line, of sections that are refused."""
_SENSE = re.compile(r"(?i)(min|max)(imi[sz]e|imum)?")
_SENSE_COMMENT = re.compile(r"(?i)\*\s*SENSE\s*:\s*(min|max)")
"""PuLP gives the sense in no other way."""
_VALUE = re.compile(rf"(?i)[-+]?(?:{NUMBER}|inf|infinity)")
_BOUNDS: dict[str, dict[str, float | None]] = {
    "UP": {"upper": None},
    "UI": {"upper": None},
    "LO": {"lower": None},
    "LI": {"lower": None},
    "FX": {"lower": None, "upper": None},
    "FR": {"lower": -math.inf, "upper": math.inf},
    "MI": {"lower": -math.inf},
    "PL": {"upper": math.inf},
    "BV": {"lower": 0.0, "upper": 1.0},
}
"""What each type sets. None stands for the line's value."""
_REFUSED_BOUNDS = {"SC": "SC (semi-continuous)", "SI": "SI (semi-integer)"}


def read(text: str) -> ModelProject:
    """Only names with spaces need the fixed columns. The way that got further gives the error."""
    errors = []
    for fixed in (False, True):
        try:
            return _MpsParser(text, fixed).draft.project()
        except InputError as error:
            errors.append(error)
    raise max(errors, key=lambda error: int(error.faults[0].place.removeprefix("line ")))


@dataclass
class _Row:
    """An entry of ROWS, with what the later sections say of it."""

    sort: str
    last_line: int
    body: DraftRow = field(default_factory=DraftRow)
    given: dict[str, float] = field(default_factory=dict)
    """By section: its RHS and its RANGES."""

    @property
    def limits(self) -> tuple[float, float]:
        side = self.given.get("RHS", 0.0)
        width = self.given.get("RANGES", 0.0 if self.sort == "E" else math.inf)
        reach = as_limit(abs(width))
        if self.sort == "L" or (self.sort == "E" and width < 0):
            return (side - reach if reach < math.inf else -math.inf), side
        return side, (side + reach if reach < math.inf else math.inf)


class _MpsParser:
    """One pass over the lines. Each ends in the draft, in a note or in an error."""

    def __init__(self, text: str, fixed: bool) -> None:
        self.draft = Draft()
        self._fixed = fixed
        self._number = 0
        self._section = ""
        self._rows: dict[str, _Row] = {}
        self._objective_name = ""
        self._sense = ""
        self._column = ""
        self._in_integer_block = False
        self._sets: dict[str, str] = {}
        self._rebounded: dict[str, None] = {}
        self._comments: list[str] = []
        for self._number, line in enumerate(text.split("\n"), 1):
            if line.startswith("*"):
                self._comments.append(line)
            elif words := line.split():
                self._read_line(line, words)
        if self._section != "ENDATA":
            raise self._error("The file ends before ENDATA.")
        self._finish_objective()
        self._finish_rows()
        self._finish_bounds()

    def _error(self, message: str) -> InputError:
        return at_line(self._number, message)

    def _read_line(self, line: str, words: list[str]) -> None:
        if self._section == "ENDATA":
            raise self._error(f"“{words[0]:.30}” stands after ENDATA. Move it up, or remove it.")
        if self._is_heading(line, words):
            self._heading(words)
        elif self._section == "OBJSENSE":
            self._read_sense(words)
        elif self._section == "OBJNAME" and not self._objective_name:
            self._objective_name = line.strip()
        elif self._section == "COLUMNS" and "'MARKER'" in words:
            if words[-1] not in ("'INTORG'", "'INTEND'"):
                raise self._error(f"Planner cannot use the marker {words[-1]}.")
            self._in_integer_block = words[-1] == "'INTORG'"
        else:
            self._read_data(self._fields(line) if self._fixed else words)

    def _is_heading(self, line: str, words: list[str]) -> bool:
        """A free file need not indent its data, and may call a set RHS or a column NAME."""
        first = words[0].upper()
        if len(words) == 1:
            awaited = self._section == "OBJSENSE" and bool(_SENSE.fullmatch(first))
            awaited = awaited or (self._section == "OBJNAME" and not self._objective_name)
            return not awaited and (first in _SECTIONS or not line[0].isspace())
        if first in ("OBJSENSE", "OBJNAME", *_NAMED_SECTIONS):
            return len(words) == 2 or first == "CSECTION"
        return first == "NAME" and not self._rows

    def _heading(self, words: list[str]) -> None:
        self._section = words[0].upper()
        if self._section not in _SECTIONS:
            raise self._error(f"Planner cannot use a section {words[0]:.30}.")
        if self._section == "NAME":
            self.draft.title = " ".join(words[1:])
        elif self._section == "OBJNAME":
            self._objective_name = "".join(words[1:])
        elif words[1:]:
            self._read_sense(words[1:])

    def _read_sense(self, words: list[str]) -> None:
        if self._sense or not (found := _SENSE.fullmatch(" ".join(words))):
            raise self._error(f"“{' '.join(words):.30}” is in OBJSENSE, which has one MAX or MIN.")
        self._sense = found[1].lower()

    def _fields(self, line: str) -> list[str]:
        line = re.sub(r"^(.{14}|.{39})\$.*", r"\1", line.rstrip())
        if not (found := _FIXED_LINE.fullmatch(line.ljust(80))):
            raise self._error("The file needs fixed columns, and this line does not keep to them.")
        fields = [each.strip() for each in found.groups()]
        if self._section == "COLUMNS":
            fields[1] = fields[1] or self._column
        if not any(fields):
            raise self._error("The line has nothing in the fixed columns.")
        return [each for each in fields if each]

    def _read_data(self, words: list[str]) -> None:
        """A $ begins a comment where a row's name could stand."""
        for place in (2, 3, 4, 5):
            word = "".join(words[place : place + 1])
            if word[:1] == "$" and word not in self._rows and word not in self.draft.columns:
                words = words[:place]
        if self._section in ("ROWS", "LAZYCONS"):
            if len(words) != 2 or words[0].upper() not in tuple("NLGE") or words[1] in self._rows:
                raise self._error("A row has N, L, G or E, and then a name of its own.")
            self._rows[words[1]] = _Row(words[0].upper(), self._number)
        elif self._section == "COLUMNS":
            self._read_column(words)
        elif self._section in ("RHS", "RANGES"):
            self._read_side(words)
        elif self._section == "BOUNDS":
            self._read_bound(words[0].upper(), words[1:])
        else:
            raise self._error(f"“{words[0]:.30}” stands outside any section that it could be in.")

    def _value(self, word: str) -> float:
        number = word.upper().replace("D", "E")  # Fortran writes 1D3.
        if not _VALUE.fullmatch(number):
            raise self._error(f"“{word:.30}” is not a number.")
        return float(number)

    def _pairs(self, words: list[str]) -> Iterator[tuple[str, float]]:
        if len(words) not in (2, 4):
            raise self._error("A name should be followed by one or two pairs of row and value.")
        for name, value in zip(words[::2], words[1::2], strict=True):
            if name not in self._rows:
                raise self._error(f"The row “{name}” is not in ROWS.")
            yield name, self._value(value)

    def _one_set(self, name: str) -> None:
        if self._sets.setdefault(self._section, name) != name:
            raise self._error(f"“{name}” is a second set of {self._section}. Keep one.")

    def _read_column(self, words: list[str]) -> None:
        self._column = name = words[0]
        fields = {"type": "integer"} if self._in_integer_block else {}
        if self.draft.columns.setdefault(name, fields).get("type") != fields.get("type"):
            raise self._error(f"“{name}” stands both inside and outside the integer markers.")
        for row, value in self._pairs(words[1:]):
            body = self._rows[row].body
            if name in body.terms:  # Some solvers add the two, and some keep the first.
                raise self._error(f"“{name}” has a second factor in the row “{row}”. Keep one.")
            body.add(name, finite(value, self._number))

    def _read_side(self, words: list[str]) -> None:
        if len(words) % 2:
            self._one_set(words.pop(0))
        for name, value in self._pairs(words):
            row = self._rows[name]
            if row.sort == "N" and self._section == "RANGES":
                raise self._error(f"“{name}” is an N row, which can have no range.")
            if row.given.setdefault(self._section, value) != value:
                raise self._error(f"The row “{name}” has a second value in {self._section}.")
            row.last_line = self._number

    def _read_bound(self, sort: str, words: list[str]) -> None:
        if sort not in _BOUNDS:
            name = _REFUSED_BOUNDS.get(sort, sort)
            raise self._error(f"Planner cannot use a bound of the type {name:.30}.")
        columns = self.draft.columns
        valued = None in _BOUNDS[sort].values()
        if len(words) == 3 or (len(words) == 2 and not valued and words[1] in columns):
            self._one_set(words.pop(0))
        if not 1 + valued <= len(words) <= 2 or words[0] not in columns:
            raise self._error("A bound has a type, a set, a name from COLUMNS, and a value.")
        value = self._value(words[1]) if words[1:] else 0.0
        given = {side: value if limit is None else limit for side, limit in _BOUNDS[sort].items()}
        lower, upper = self.draft.limits(
            given.get("lower", -math.inf), given.get("upper", math.inf), self._number
        )
        column = columns[words[0]]
        for side in given:
            limit = lower if side == "lower" else upper
            if column.get(side, limit) != limit:
                self._rebounded[words[0]] = None
            column[side] = limit
        if sort in ("BV", "LI", "UI"):
            column["type"] = "integer"

    def _finish_objective(self) -> None:
        draft = self.draft
        hinted = next((m[1].lower() for m in map(_SENSE_COMMENT.match, self._comments) if m), "")
        if hinted == "max" and not self._sense:
            draft.notes.append(
                "The objective is maximised, as the comment *SENSE asks. Most solvers ignore it."
            )
        if "*<meta origsense='MAX'>" in self._comments and not self._sense:
            draft.notes.append(
                "lp_solve wrote this maximum as a minimum, with every cost negated. "
                "The objective is that of the minimum."
            )
        draft.sense = (self._sense or hinted or "min") + "imize"
        free = [name for name, row in self._rows.items() if row.sort == "N"]
        if self._objective_name and self._objective_name not in free:
            raise self._error(f"OBJNAME gives “{self._objective_name}”, which is no N row.")
        if not free:
            return
        row = self._rows[chosen := self._objective_name or free[0]]
        draft.objective = row.body
        if constant := -finite(row.given.get("RHS", 0.0), row.last_line):
            row.body.add_constant(constant)
            draft.notes.append(
                f"The objective has the constant {constant:g}: its RHS negated, as in CPLEX. "
                "GLPK does not negate it."
            )
        if others := [name for name in free if name != chosen]:
            draft.notes.append(f"Rows that limit nothing are left out: {listing(others)}.")

    def _finish_rows(self) -> None:
        for name, row in self._rows.items():
            if row.sort != "N":
                row.body.lower, row.body.upper = self.draft.limits(*row.limits, row.last_line)
                self.draft.rows.append((name, row.body))

    def _finish_bounds(self) -> None:
        columns = self.draft.columns
        bare = [name for name, given in columns.items() if given.keys() == {"type"}]
        negative = [
            name for name, c in columns.items() if c.get("upper", 0) < 0 and "lower" not in c
        ]
        for name in bare:
            columns[name]["upper"] = 1
        for name in negative:
            columns[name]["lower"] = -math.inf
        for names, remark in (
            (bare, "Integers with no bounds are 0 or 1, as is usual"),
            (negative, "A negative upper bound alone means no lower one, as in CPLEX"),
            (list(self._rebounded), "Where a bound is given twice, the later one is used"),
        ):
            if names:
                self.draft.notes.append(f"{remark}: {listing(names)}.")


def _lines(arrays: ModelArrays, columns: list[str], rows: list[str]) -> Iterator[str]:
    limits = list(zip(rows, arrays.row_lower.tolist(), arrays.row_upper.tolist(), strict=True))
    yield from ("OBJSENSE", "    MAX") * (arrays.sign < 0)
    yield from ("ROWS", " N  objective")
    for name, lower, upper in limits:
        yield f" {'E' if lower == upper else 'G' if lower > -math.inf else 'L'}  {name}"
    yield "COLUMNS"
    matrix = arrays.matrix.tocsc()
    in_integer_block = False
    for k, name in enumerate(columns):
        if arrays.is_integer[k] != in_integer_block:
            in_integer_block = not in_integer_block
            yield f"    MARKER  'MARKER'  '{'INTORG' if in_integer_block else 'INTEND'}'"
        yield f"    {name}  objective  {digits(arrays.sign * arrays.costs[k])}"
        for at in range(matrix.indptr[k], matrix.indptr[k + 1]):
            yield f"    {name}  {rows[matrix.indices[at]]}  {digits(matrix.data[at])}"
    yield from ["    MARKER  'MARKER'  'INTEND'"] * in_integer_block
    yield from ("RHS", f"    RHS  objective  {digits(-arrays.sign * arrays.offset)}")
    for name, lower, upper in limits:
        yield f"    RHS  {name}  {digits(lower if lower > -math.inf else min(upper, 1e30))}"
    yield "RANGES"
    yield from (f"    RANGE  {n}  {digits(b - a)}" for n, a, b in limits if 0 < b - a < math.inf)
    yield "BOUNDS"
    for name, lower, upper in zip(columns, arrays.lower, arrays.upper, strict=True):
        yield f" LO BOUND  {name}  {digits(lower)}" if lower > -math.inf else f" MI BOUND  {name}"
        yield f" UP BOUND  {name}  {digits(upper)}" if upper < math.inf else f" PL BOUND  {name}"
    yield "ENDATA\n"


def write(project: ModelProject, path: Path, parts: Collection[str]) -> list[str]:
    arrays, columns, rows, notes = for_writing(project.data, r"(?![*$'])[!-~]{1,255}")
    title = "_".join(project.data.settings.title.split()) or "model"
    write_bytes(path, "\n".join([f"NAME  {title}", *_lines(arrays, columns, rows)]).encode())
    return notes
