"""AMPL's text .nl files (Gay, 2005). Names come from the .col and .row files beside them."""

import math
from collections.abc import Iterator
from pathlib import Path

from planner.files.disk import read_bytes
from planner.files.errors import InputError, naming
from planner.files.numbers import Numbers, plain_text
from planner.files.words import count
from planner.problems.model.algebra import DEEPEST, digits, quoted
from planner.problems.model.formats.common import Draft, Line, endless
from planner.problems.model.model import ModelProject

LONGEST = 2_000_000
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
_SEGMENTS = {"F": "imported functions", "L": "logical constraints"}


def read(path: Path) -> ModelProject:
    with naming(path):
        if read_bytes(path)[:1] == b"b":
            raise InputError(
                "This is a binary .nl file. Write it as text, as Pyomo does. In AMPL: write gname;"
            )
        return _Reading(path).draft.project()


def _names(path: Path, size: int) -> list[str]:
    given = plain_text(path).split("\n")[:size] if path.is_file() else []
    return given if len(set(filter(None, given))) == size else [str(k + 1) for k in range(size)]


class _Reading:
    def __init__(self, path: Path) -> None:
        lines = [line.partition("#")[0] for line in plain_text(path).split("\n")]
        if len(lines) < 10 or not lines[0].strip().startswith("g"):
            raise InputError("A text .nl file begins with g and ten lines of counts.")
        head = [
            list(self._counts(Numbers(line, k, "line"), len(lines)))
            for k, line in enumerate(lines[1:10], 2)
        ]
        size, height, self._aims = head[0][:3]
        self.draft = Draft(path.stem)
        self._shared = dict[int, str]()
        self._columns = _names(path.with_suffix(".col"), size)
        self.draft.columns = {name: {"lower": -math.inf} for name in self._columns}
        self.draft.rows = [(name, Line()) for name in _names(path.with_suffix(".row"), height)]
        self._mark_whole(*head[3][:3], *head[5][:5])
        # A space after each leading letter makes the rest of the line plain numbers.
        body = (
            f"{s[0]} {s[1:]}" if (s := line.strip())[:1].isalpha() else s for line in lines[10:]
        )
        self._words = Numbers("\n".join(body), 11)
        seen = set()
        while self._words.left:
            seen.add(letter := self._words.word("a segment"))
            self._segment(letter)
        for letter, needed in (("b", size), ("r", height), ("J", head[6][0]), ("G", head[6][1])):
            if needed and letter not in seen:
                raise self._words.error(f"The file ends with no segment {letter}.")
        if self._aims > 1:
            self.draft.notes.append(f"Of its {count(self._aims, 'objective')}, the first is used.")

    def _counts(self, numbers: Numbers, most: int) -> Iterator[int]:
        while numbers.left:
            yield numbers.whole("a count", max(most, 1000), 0)
        yield from [0] * 5

    def _mark_whole(self, in_rows: int, in_aims: int, in_both: int, *whole: int) -> None:
        """Each group of variables ends with its whole ones."""
        binary, linear, *curved = whole
        size = len(self._columns)
        ends = in_both, in_rows, in_aims, size
        for end, many in zip(ends, [*curved, binary + linear], strict=True):
            if not many <= end <= size:
                raise InputError("The counts of variables in its first lines do not agree.")
            for name in self._columns[end - many : end]:
                self.draft.columns[name]["type"] = "integer"

    def _index(self, what: str, size: int) -> int:
        return self._words.whole(f"the number of {what}", size - 1, 0)

    def _segment(self, letter: str) -> None:
        words = self._words
        draft = self.draft
        if letter in "CJ":
            row = draft.rows[self._index("a constraint", len(draft.rows))][1]
            self._curved(row) if letter == "C" else self._linear(row)
        elif letter in "OG":
            aim = Line() if self._index("an objective", self._aims) else draft.objective
            if letter == "O" and words.whole("a sense", 1, 0) and aim is draft.objective:
                draft.sense = "maximize"
            self._curved(aim) if letter == "O" else self._linear(aim)
        elif letter == "V":
            index = words.whole("a number", least=len(self._columns))
            line = Line()
            self._linear(line, skipped=1)
            self._curved(line)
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
        many = words.whole("a count", words.left, 0)
        if letter == "S":
            if (name := words.word("a suffix's name")) in ("sosno", "ref", "sos", "sosref"):
                raise words.error("Planner cannot use special ordered sets.")
            self.draft.notes.append(f"The suffix {name} is not used.")
        if letter == "x" and many:
            self.draft.notes.append("The file's initial values are not used.")
        for _ in range(many * (1 if letter == "k" else 2)):
            words.number("a number")

    def _limits(self) -> tuple[float, float]:
        sort = self._words.whole("a sort of limit", 5, 0)
        if sort == 5:
            raise self._words.error("Planner cannot use complementarity constraints.")
        lower = endless(self._words.number("a limit")) if sort in (0, 2, 4) else -math.inf
        upper = endless(self._words.number("a limit")) if sort in (0, 1) else math.inf
        return lower, lower if sort == 4 else upper

    def _linear(self, line: Line, skipped: int = 0) -> None:
        many = self._words.whole("a count", self._words.left, 0)
        for _ in range(skipped):
            self._words.number("a number")
        for _ in range(many):
            name = self._columns[self._index("a variable", len(self._columns))]
            if factor := self._words.number("a factor"):
                line.add(name, factor)

    def _curved(self, line: Line) -> None:
        line.more += [text for text in [self._expression(0)] if text != "0"]

    def _expression(self, depth: int) -> str:
        words = self._words
        letter = words.word("an expression")
        if letter in ("n", "s", "l"):
            return (
                digits(value) if (value := words.number("a number")) >= 0 else f"({digits(value)})"
            )
        if letter == "v":
            if (index := words.whole("a variable", least=0)) < len(self._columns):
                return quoted(self._columns[index])
            if index not in self._shared:
                raise words.error(f"The variable {index} is not defined.")
            return self._shared[index]
        if letter != "o":
            raise words.error(f"Planner cannot use “{letter:.30}” in an expression.")
        if depth > DEEPEST // 3:
            raise words.error(f"The expression is nested over {DEEPEST // 3} deep.")
        code = words.whole("an operator", least=0)
        if code in _LISTS:
            (name, mark), many = _LISTS[code], words.whole("a count", words.left)
            text = f"{name}({mark.join(self._expression(depth + 1) for _ in range(many))})"
        elif code in _FORMS:
            operands = [self._expression(depth + 1) for _ in range(1 + ("{1}" in _FORMS[code]))]
            text = _FORMS[code].format(*operands)
        else:
            raise words.error(
                f"Planner cannot use the operator o{code} ({_REFUSED.get(code, 'unknown')})."
            )
        if len(text) > LONGEST:
            raise words.error(f"Written out, the expression has over {LONGEST:,} characters.")
        return text
