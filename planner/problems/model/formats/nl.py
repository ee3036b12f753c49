"""AMPL's text .nl files (Gay, 2005). Names come from the .col and .row files beside them."""

import math
from pathlib import Path
from typing import NamedTuple

from planner.files.disk import read_bytes
from planner.files.errors import InputError, naming
from planner.files.numbers import Numbers, plain_text
from planner.files.words import count
from planner.problems.model.algebra import MAX_DEPTH, digits, quoted
from planner.problems.model.formats.common import Draft, DraftRow, as_limit
from planner.problems.model.model import ModelProject

MAX_CHARACTERS = 2_000_000
"""Characters in one expression, once the shared parts are written out in it."""
_FUNCTIONS = {13: "floor", 14: "ceil", 15: "abs", 37: "tanh", 38: "tan", 39: "sqrt", 40: "sinh"}
_FUNCTIONS |= {41: "sin", 42: "log10", 43: "log", 44: "exp", 45: "cosh", 46: "cos", 49: "atan"}
_FUNCTIONS |= {51: "asin", 53: "acos"}
_FORMS = {code: name + "({0})" for code, name in _FUNCTIONS.items()} | {
    0: "({0} + {1})",
    1: "({0} - {1})",
    2: "({0} * {1})",
    3: "({0} / {1})",
    5: "({0} ^ {1})",
    6: "max({0} - {1}, 0)",
    16: "(-{0})",
    47: "(log((1 + {0}) / (1 - {0})) / 2)",
    50: "log({0} + sqrt({0} ^ 2 + 1))",
    52: "log({0} + sqrt({0} ^ 2 - 1))",
    76: "({0} ^ {1})",
    77: "({0} ^ 2)",
    78: "({0} ^ {1})",
}
_LISTS = {11: ("min", ", "), 12: ("max", ", "), 54: ("", " + ")}
_REFUSED = {4: "mod", 20: "or", 21: "and", 22: "<", 23: "<=", 24: "=", 28: ">=", 29: ">", 30: "!="}
_REFUSED |= {34: "not", 35: "if", 48: "atan2", 55: "div", 56: "precision", 57: "round", 58: "trunc"}
_REFUSED |= {59: "count", 60: "numberof", 64: "a piecewise-linear term", 74: "alldiff"}
_RANGE, _UPPER, _LOWER, _FREE, _EQUAL, _COMPLEMENTARY = range(6)
"""The sorts of limit."""
_SEGMENTS = {"F": "imported functions", "L": "logical constraints"}


def read(path: Path) -> ModelProject:
    with naming(path):
        if read_bytes(path)[:1] == b"b":
            raise InputError(
                "This is a binary .nl file. Write it as text, as Pyomo does. In AMPL: write gname;"
            )
        return _NlParser(path).draft.project()


def _names(path: Path, size: int) -> list[str]:
    given = plain_text(path).split("\n")[:size] if path.is_file() else []
    return given if len(set(filter(None, given))) == size else [str(k + 1) for k in range(size)]


class _Group(NamedTuple):
    """Variables are ordered by where they are nonlinear, and each group ends with its integers."""

    end: int
    integers: int


class _Header(NamedTuple):
    variables: int
    constraints: int
    objectives: int
    groups: list[_Group]
    constraint_terms: int
    objective_terms: int


def _header(lines: list[str]) -> _Header:
    counts = {number: _counts(lines, number) for number in range(2, 11)}
    variables, constraints, objectives, *_ = counts[2]
    in_constraints, in_objectives, in_both, *_ = counts[5]
    binaries, linear_integers, of_both, of_constraints, of_objectives, *_ = counts[7]
    constraint_terms, objective_terms, *_ = counts[8]
    groups = [
        _Group(in_both, of_both),
        _Group(in_constraints, of_constraints),
        _Group(in_objectives, of_objectives),
        _Group(variables, binaries + linear_integers),
    ]
    return _Header(variables, constraints, objectives, groups, constraint_terms, objective_terms)


def _counts(lines: list[str], number: int) -> list[int]:
    """Those on one line, and zeros for any that it leaves out."""
    numbers = Numbers(lines[number - 1], number, "line")
    given = [numbers.integer("a count", max(len(lines), 1000), 0) for _ in range(numbers.left)]
    return given + [0] * 5


class _NlParser:
    """Reads the segments in turn, and writes each expression tree out as algebra."""

    def __init__(self, path: Path) -> None:
        lines = [line.partition("#")[0] for line in plain_text(path).split("\n")]
        if len(lines) < 10 or not lines[0].strip().startswith("g"):
            raise InputError("A text .nl file begins with g and ten lines of counts.")
        header = _header(lines)
        self._objectives = header.objectives
        self.draft = Draft(path.stem)
        self._shared = dict[int, str]()
        self._columns = _names(path.with_suffix(".col"), header.variables)
        self.draft.columns = {name: {"lower": -math.inf} for name in self._columns}
        row_names = _names(path.with_suffix(".row"), header.constraints)
        self.draft.rows = [(name, DraftRow()) for name in row_names]
        self._mark_integers(header.groups)
        # A space after each leading letter makes the rest of the line plain numbers.
        body = (
            f"{s[0]} {s[1:]}" if (s := line.strip())[:1].isalpha() else s for line in lines[10:]
        )
        self._words = Numbers("\n".join(body), 11)
        seen = set()
        while self._words.left:
            seen.add(letter := self._words.word("a segment"))
            self._segment(letter)
        sizes = {
            "b": header.variables,
            "r": header.constraints,
            "J": header.constraint_terms,
            "G": header.objective_terms,
        }
        for letter, size in sizes.items():
            if size and letter not in seen:
                raise self._words.error(f"The file ends with no segment {letter}.")
        if self._objectives > 1:
            self.draft.notes.append(
                f"Of its {count(self._objectives, 'objective')}, the first is used."
            )

    def _mark_integers(self, groups: list[_Group]) -> None:
        for end, integers in groups:
            if not integers <= end <= len(self._columns):
                raise InputError("The counts of variables in its first lines do not agree.")
            for name in self._columns[end - integers : end]:
                self.draft.columns[name]["type"] = "integer"

    def _index(self, what: str, size: int) -> int:
        return self._words.integer(f"the number of {what}", size - 1, 0)

    def _segment(self, letter: str) -> None:
        words = self._words
        draft = self.draft
        if letter in "CJ":
            _, row = draft.rows[self._index("a constraint", len(draft.rows))]
            read_part = self._nonlinear if letter == "C" else self._linear
            read_part(row)
        elif letter in "OG":
            row = DraftRow() if self._index("an objective", self._objectives) else draft.objective
            if letter == "O" and words.integer("a sense", 1, 0) and row is draft.objective:
                draft.sense = "maximize"
            read_part = self._nonlinear if letter == "O" else self._linear
            read_part(row)
        elif letter == "V":
            index = words.integer("a number", lower=len(self._columns))
            line = DraftRow()
            self._linear(line, skipped=1)
            self._nonlinear(line)
            self._shared[index] = f"({line.text()})"
        elif letter == "r":
            for _, row in draft.rows:
                row.lower, row.upper = self._limits()
        elif letter == "b":
            for column in draft.columns.values():
                column["lower"], column["upper"] = self._limits()
        elif letter in "xdkS":
            self._skip(letter)
        else:
            what = _SEGMENTS.get(letter, f"a segment “{letter:.30}”")
            raise words.error(f"Planner cannot use {what}.")

    def _skip(self, letter: str) -> None:
        words = self._words
        if letter == "S":
            words.number("a suffix's sort")
        size = words.integer("a count", words.left, 0)
        if letter == "S":
            if (name := words.word("a suffix's name")) in ("sosno", "ref", "sos", "sosref"):
                raise words.error("Planner cannot use special ordered sets.")
            self.draft.notes.append(f"The suffix {name} is not used.")
        if letter == "x" and size:
            self.draft.notes.append("The file's initial values are not used.")
        for _ in range(size * (1 if letter == "k" else 2)):
            words.number("a number")

    def _limits(self) -> tuple[float, float]:
        sort = self._words.integer("a sort of limit", _COMPLEMENTARY, 0)
        if sort == _COMPLEMENTARY:
            raise self._words.error("Planner cannot use complementarity constraints.")
        lower = (
            as_limit(self._words.number("a limit"))
            if sort in (_RANGE, _LOWER, _EQUAL)
            else -math.inf
        )
        upper = as_limit(self._words.number("a limit")) if sort in (_RANGE, _UPPER) else math.inf
        return lower, lower if sort == _EQUAL else upper

    def _linear(self, line: DraftRow, skipped: int = 0) -> None:
        size = self._words.integer("a count", self._words.left, 0)
        for _ in range(skipped):
            self._words.number("a number")
        for _ in range(size):
            name = self._columns[self._index("a variable", len(self._columns))]
            if factor := self._words.number("a factor"):
                line.add(name, factor)

    def _nonlinear(self, line: DraftRow) -> None:
        if (text := self._expression(0)) != "0":
            line.more.append(text)

    def _expression(self, depth: int) -> str:
        words = self._words
        letter = words.word("an expression")
        if letter in ("n", "s", "l"):
            value = words.number("a number")
            return digits(value) if value >= 0 else f"({digits(value)})"
        if letter == "v":
            if (index := words.integer("a variable", lower=0)) < len(self._columns):
                return quoted(self._columns[index])
            if index not in self._shared:
                raise words.error(f"The variable {index} is not defined.")
            return self._shared[index]
        if letter != "o":
            raise words.error(f"Planner cannot use “{letter:.30}” in an expression.")
        if depth > MAX_DEPTH // 3:
            raise words.error(f"The expression is nested over {MAX_DEPTH // 3} deep.")
        code = words.integer("an operator", lower=0)
        if code in _LISTS:
            name, mark = _LISTS[code]
            size = words.integer("a count", words.left)
            text = f"{name}({mark.join(self._expression(depth + 1) for _ in range(size))})"
        elif code in _FORMS:
            operands = [self._expression(depth + 1) for _ in range(1 + ("{1}" in _FORMS[code]))]
            text = _FORMS[code].format(*operands)
        else:
            raise words.error(
                f"Planner cannot use the operator o{code} ({_REFUSED.get(code, 'unknown')})."
            )
        if len(text) > MAX_CHARACTERS:
            raise words.error(
                f"Written out, the expression has over {MAX_CHARACTERS:,} characters."
            )
        return text
