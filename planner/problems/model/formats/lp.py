"""LP files as CPLEX, Gurobi and HiGHS write them, with quadratic terms in brackets."""

import math
import re
import textwrap
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from planner.files.disk import write_bytes
from planner.files.errors import InputError
from planner.problems.model.algebra import NUMBER, digits, linear_text, quoted
from planner.problems.model.formats.common import Draft, Line, at_line, endless, for_writing
from planner.problems.model.model import ModelProject

_HEADINGS = {
    "minimize": "minimi[sz]e|minimum|min",
    "maximize": "maximi[sz]e|maximum|max",
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?",
    "bounds": "bounds?",
    "other": r"semi-continuous|semis?|sos|(?:general|lazy)\s+constraints|user\s+cuts|pwlobj",
    "integer": "generals?|gen|integers?",
    "binary": "binary|binaries|bin",
    "end": "end",
}
_ANY_HEADING = "|".join(f"(?P<{key}>{words})" for key, words in _HEADINGS.items())
_HEADING = re.compile(rf"(?i)\s*(?:{_ANY_HEADING})(?=\s|$)(?!\s*[:<>=])")
_NAME = r"[^\s\d.:<>=+*^/\[\]-](?:[^\s:<>=+*^\[\]-]|\[[\w,]*\])*"
_TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<name>{_NAME})|(?P<sign>[<>]=?|=[<>]?|\S)")
_COMPARISONS = {"<": "<=", "=<": "<=", "<=": "<=", ">": ">=", "=>": ">=", ">=": ">=", "=": "="}


class _Token(NamedTuple):
    sort: str
    text: str
    line: int


def _tokens(text: str) -> Iterator[_Token]:
    text = re.sub(r"(?s)\\\*.*?\*\\|\\[^\n]*", lambda found: "\n" * found[0].count("\n"), text)
    for number, line in enumerate(lines := text.split("\n"), 1):
        if heading := _HEADING.match(line):
            yield _Token(str(heading.lastgroup), heading[0].strip(), number)
        for found in _TOKEN.finditer(line, heading.end() if heading else 0):
            infinite = found[0].lower() in ("inf", "infinity")
            yield _Token("number" if infinite else str(found.lastgroup), found[0], number)
    yield from [_Token("over", "The file's end", len(lines))] * 2


class _Reading:
    def __init__(self, text: str) -> None:
        self.draft, self._tokens = Draft(), list(_tokens(text))[::-1]
        if self._next.sort not in ("minimize", "maximize"):
            raise self._error("Minimize or Maximize")
        self.draft.sense = self._tokens.pop().sort
        self._label()
        self.draft.objective.add_constant(self._sum(self.draft.objective))
        while (heading := self._next).sort != "end":
            if heading.sort not in ("rows", "bounds", "integer", "binary", "other"):
                raise self._error("a section such as Subject To, Bounds or End")
            self._tokens.pop()
            while self._next.sort in ("number", "name", "sign"):
                self._statement(heading)

    @property
    def _next(self) -> _Token:
        return self._tokens[-1]

    def _take(self, *texts: str) -> str:
        return self._tokens.pop().text if self._next.text in texts else ""

    def _error(self, wanted: str) -> InputError:
        return at_line(self._next.line, f"“{self._next.text:.30}” stands where {wanted} should.")

    def _statement(self, heading: _Token) -> None:
        if heading.sort == "other":
            raise at_line(heading.line, f"Planner cannot use a section {heading.text}.")
        if heading.sort == "rows":
            self._row()
        elif heading.sort == "bounds":
            self._bound()
        else:
            column = self.draft.columns[self._name()]
            column["type"] = "integer"
            if heading.sort == "binary":
                column["lower"] = max(0.0, column.get("lower", 0))
                column["upper"] = min(1.0, column.get("upper", 1))

    def _label(self) -> str:
        if self._next.sort not in ("name", "number") or self._tokens[-2].text != ":":
            return ""
        name, _ = self._tokens.pop(), self._tokens.pop()
        return name.text

    def _name(self) -> str:
        if self._next.sort != "name":
            raise self._error("a variable")
        self.draft.columns.setdefault(name := self._tokens.pop().text, {})
        return name

    def _sign(self) -> int:
        """0 if there is none."""
        sign = 0
        while mark := self._take("+", "-"):
            sign = (sign or 1) * (-1 if mark == "-" else 1)
        return sign

    def _number(self) -> float:
        sign = self._sign() or 1
        if self._next.sort != "number":
            raise self._error("a number")
        return sign * float(self._tokens.pop().text)

    def _comparison(self) -> str:
        if self._next.text not in _COMPARISONS:
            raise self._error("<=, >= or =")
        return _COMPARISONS[self._tokens.pop().text]

    def _sum(self, line: Line) -> float:
        """Returns its constant."""
        constant, first = 0.0, True
        while (
            (sign := self._sign())
            or (first and self._next.sort in ("number", "name"))
            or self._next.text == "["
        ):
            first, sign = False, sign or 1
            if self._take("["):
                line.more.append(self._quadratic(sign))
            elif self._next.sort != "number":
                line.add(self._name(), sign)
            else:
                factor = sign * self._number()
                if self._next.sort == "name":
                    line.add(self._name(), factor)
                else:
                    constant += factor
        return constant

    def _quadratic(self, sign: int) -> str:
        terms = []
        while not self._take("]"):
            factor = (self._sign() or 1) * (self._number() if self._next.sort == "number" else 1)
            one, mark = quoted(self._name()), self._take("^", "*")
            if not mark:
                raise self._error("^ or *")
            other = digits(self._number()) if mark == "^" else quoted(self._name())
            terms.append((f"{one}{mark}{other}", sign * factor))
        return f"({linear_text(terms)})" + (
            f" / {digits(self._number())}" if self._take("/") else ""
        )

    def _row(self) -> None:
        name, row = self._label(), Line()
        constant, sign = self._sum(row), self._comparison()
        ahead = [token.sort for token in self._tokens[:-4:-1] if token.text not in ("+", "-")]
        if not (row.terms or row.more) and "name" in ahead[:2] and self._tokens[-3].text != ":":
            self._limit(row, {"<=": ">=", ">=": "<="}.get(sign, sign), constant)
            row.add_constant(self._sum(row))
            if self._next.text in _COMPARISONS:
                self._limit(row, self._comparison(), self._number())
        else:
            self._limit(row, sign, self._number() - constant)
        self.draft.rows.append((name, row))

    def _limit(self, line: Line, sign: str, value: float) -> None:
        line.lower = line.lower if sign == "<=" else value
        line.upper = line.upper if sign == ">=" else value

    def _bound(self) -> None:
        limits = Line(lower=math.nan, upper=math.nan)
        if led := self._next.sort != "name":
            value, sign = self._number(), self._comparison()
            self._limit(limits, {"<=": ">=", ">=": "<="}.get(sign, sign), value)
        column = self.draft.columns[self._name()]
        if self._next.text.lower() == "free":
            self._tokens.pop()
            limits = Line()
        elif not led or self._next.text in _COMPARISONS:
            self._limit(limits, self._comparison(), self._number())
        given = {"lower": limits.lower, "upper": limits.upper}
        column |= {key: endless(value) for key, value in given.items() if not math.isnan(value)}


def read(text: str) -> ModelProject:
    return _Reading(text).draft.project()


def write(project: ModelProject, path: Path, parts: Collection[str]) -> list[str]:
    """A constraint with two limits becomes two."""
    words = "|".join([*_HEADINGS.values(), "inf.*|nan.*|free|subject|such"])
    allowed = rf"(?i)(?!(?:{words})$|e[\de])[a-z_][a-z\d_.(),]{{0,200}}"
    arrays, columns, rows, notes = for_writing(project.data, allowed)
    costs = linear_text(zip(columns, (arrays.sign * arrays.costs).tolist(), strict=True))
    constant = f" {arrays.sign * arrays.offset:+.17g}" * bool(arrays.offset)
    lines = ["Maximize" if arrays.sign < 0 else "Minimize", f" objective: {costs}{constant}"]
    lines.append("Subject To")
    for k, name in enumerate(rows):
        row = slice(*arrays.matrix.indptr[k : k + 2])
        terms = zip(arrays.matrix.indices[row], arrays.matrix.data[row].tolist(), strict=True)
        body = linear_text(
            [(columns[at], factor) for at, factor in terms] or [(c, 0) for c in columns[:1]]
        )
        least, most = arrays.least[k], arrays.most[k]
        sides = [("=", least)] if least == most else [(">=", least), ("<=", most)]
        for number, (sign, limit) in enumerate(side for side in sides if math.isfinite(side[1])):
            lines.append(f" {name}{'_upper' * number}: {body} {sign} {digits(limit)}")
    lines.append("Bounds")
    for name, lower, upper in zip(columns, arrays.lower, arrays.upper, strict=True):
        lines.append(f" {digits(lower)} <= {name} <= {digits(upper)}")
    lines += [
        "Generals",
        *(f" {c}" for c, w in zip(columns, arrays.whole, strict=True) if w),
        "End",
    ]
    wrapper = textwrap.TextWrapper(250, subsequent_indent="  ", break_on_hyphens=False)
    write_bytes(path, "\n".join([*map(wrapper.fill, lines), ""]).encode())
    return notes
