"""MPS files, in fixed columns or free. They are written free."""

import math
from collections.abc import Collection, Iterator
from pathlib import Path

from planner.files.disk import write_bytes
from planner.files.errors import InputError
from planner.files.words import listing
from planner.problems.model.algebra import digits
from planner.problems.model.arrays import Arrays
from planner.problems.model.formats.common import Draft, Line, at_line, endless, for_writing
from planner.problems.model.model import ModelProject

_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_SECTIONS = ("NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")


def read(text: str) -> ModelProject:
    """Only names with spaces need the fixed columns. The way that got further gives the error."""
    errors = []
    for fixed in (False, True):
        try:
            return _Reading(text, fixed).draft.project()
        except InputError as error:
            errors.append(error)
    raise max(errors, key=lambda error: int(error.faults[0].place.removeprefix("line ")))


class _Reading:
    def __init__(self, text: str, fixed: bool) -> None:
        self.draft, self._number, self._whole = Draft(), 0, False
        self._rows: dict[str, tuple[str, Line]] = {}
        self._sides: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}}
        self._sets: dict[str, str] = {}
        self._bounded: set[str] = set()
        section = ""
        for self._number, line in enumerate(text.split("\n"), 1):
            if line.startswith("*") or not (words := line.split()):
                continue
            if not line[0].isspace() and (
                words[0].upper() in _SECTIONS or len(words) == 1 or words[0] == "QCMATRIX"
            ):
                section = self._heading(section, words)
            elif fixed and "'MARKER'" not in line and section != "OBJSENSE":
                self._line(section, [f for a, b in _FIELDS if (f := line[a:b].strip())] or words)
            else:
                self._line(section, words)
            if section == "ENDATA":
                self._finish()
                return
        raise self._error("The file ends before ENDATA.")

    def _error(self, message: str) -> InputError:
        return at_line(self._number, message)

    def _heading(self, before: str, words: list[str]) -> str:
        section = words[0].upper()
        if before == "OBJSENSE" and section[:3] in ("MIN", "MAX"):
            self._line(before, words)
            return before
        if section not in _SECTIONS:
            raise self._error(f"Planner cannot use a section {words[0]:.30}.")
        if section == "NAME":
            self.draft.title = " ".join(words[1:])
        elif words[1:] and section == "OBJSENSE":
            self._line(section, words[1:])
        return section

    def _value(self, word: str) -> float:
        try:
            if not math.isnan(value := float(word.upper().replace("D", "E"))):
                return value
        except ValueError:
            pass
        raise self._error(f"“{word:.30}” is not a number.")

    def _pairs(self, words: list[str]) -> Iterator[tuple[str, float]]:
        if len(words) not in (2, 4):
            raise self._error("A name should be followed by one or two pairs of row and value.")
        for name, value in zip(words[::2], words[1::2], strict=True):
            if name not in self._rows:
                raise self._error(f"The row “{name}” is not in ROWS.")
            yield name, self._value(value)

    def _one_set(self, section: str, name: str) -> None:
        if self._sets.setdefault(section, name) != name:
            raise self._error(f"“{name}” is a second set of {section}. Keep one.")

    def _line(self, section: str, words: list[str]) -> None:
        if section == "OBJSENSE" and words[0].upper()[:3] in ("MIN", "MAX"):
            self.draft.sense = words[0].lower()[:3] + "imize"
        elif section == "ROWS":
            if len(words) != 2 or words[0].upper() not in tuple("NLGE") or words[1] in self._rows:
                raise self._error("A row has N, L, G or E, and then a name of its own.")
            self._rows[words[1]] = words[0].upper(), Line()
        elif section == "COLUMNS" and "'MARKER'" in words:
            if words[-1] not in ("'INTORG'", "'INTEND'"):
                raise self._error(f"Planner cannot use the marker {words[-1]}.")
            self._whole = words[-1] == "'INTORG'"
        elif section == "COLUMNS":
            self.draft.columns.setdefault(words[0], {"type": "integer"} if self._whole else {})
            for row, value in self._pairs(words[1:]):
                self._rows[row][1].add(words[0], value)
        elif section in self._sides:
            self._one_set(section, words[0] * (len(words) % 2))
            self._sides[section].update(self._pairs(words[len(words) % 2 :]))
        elif section == "BOUNDS":
            self._bound(words[0].upper(), words[1:])
        else:
            raise self._error(f"“{words[0]:.30}” stands outside any section that it could be in.")

    def _bound(self, sort: str, words: list[str]) -> None:
        valued = sort in ("UP", "LO", "FX", "LI", "UI")
        if not (valued or sort in ("FR", "MI", "PL", "BV")):
            raise self._error(f"Planner cannot use a bound of the type {sort:.30}.")
        if len(words) > 1 + valued:
            self._one_set("BOUNDS", words.pop(0))
        if not 1 + valued <= len(words) <= 2 or words[0] not in self.draft.columns:
            raise self._error("A bound has a type, a set, a name from COLUMNS, and a value.")
        column, value = (
            self.draft.columns[words[0]],
            endless(self._value(words[1])) if valued else 0,
        )
        self._bounded.add(words[0])
        if sort in ("UP", "UI") and value < 0 and "lower" not in column:
            column["lower"] = -math.inf
            self.draft.notes.append(f"{words[0]} has a negative upper bound, and so no lower one.")
        lowers = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf, "BV": 0}
        uppers = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf, "BV": 1}
        for key, limits in (("lower", lowers), ("upper", uppers)):
            column |= {key: float(limits[sort])} if sort in limits else {}
        column |= {"type": "integer"} if sort in ("BV", "LI", "UI") else {}

    def _finish(self) -> None:
        draft, free = self.draft, [name for name, (sort, _) in self._rows.items() if sort == "N"]
        for name, (sort, row) in self._rows.items():
            side, width = self._sides["RHS"].get(name, 0), self._sides["RANGES"].get(name)
            if [name] == free[:1]:
                draft.objective = row
                row.add_constant(-side)
            elif sort != "N":
                reach = (0 if sort == "E" else math.inf) if width is None else abs(width)
                down = sort == "L" or (sort == "E" and (width or 0) < 0)
                row.lower, row.upper = (side - reach, side) if down else (side, side + reach)
                draft.rows.append((name, row))
        if free[1:]:
            draft.notes.append(f"Rows that limit nothing are left out: {listing(free[1:])}.")
        columns = draft.columns.items()
        if bare := [name for name, given in columns if given and name not in self._bounded]:
            draft.notes.append(f"Integers with no bounds are 0 or 1, as is usual: {listing(bare)}.")
        for name in bare:
            draft.columns[name]["upper"] = 1


def _lines(arrays: Arrays, columns: list[str], rows: list[str]) -> Iterator[str]:
    limits = list(zip(rows, arrays.least.tolist(), arrays.most.tolist(), strict=True))
    yield from ("OBJSENSE", "    MAX") * (arrays.sign < 0)
    yield from ("ROWS", " N  objective")
    for name, least, most in limits:
        yield f" {'E' if least == most else 'G' if least > -math.inf else 'L'}  {name}"
    yield "COLUMNS"
    matrix, whole = arrays.matrix.tocsc(), False
    for k, name in enumerate(columns):
        if arrays.whole[k] != whole:
            whole = not whole
            yield f"    MARKER  'MARKER'  '{'INTORG' if whole else 'INTEND'}'"
        yield f"    {name}  objective  {digits(arrays.sign * arrays.costs[k])}"
        for at in range(matrix.indptr[k], matrix.indptr[k + 1]):
            yield f"    {name}  {rows[matrix.indices[at]]}  {digits(matrix.data[at])}"
    yield from ["    MARKER  'MARKER'  'INTEND'"] * whole
    yield from ("RHS", f"    RHS  objective  {digits(-arrays.sign * arrays.offset)}")
    for name, least, most in limits:
        yield f"    RHS  {name}  {digits(least if least > -math.inf else min(most, 1e30))}"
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
