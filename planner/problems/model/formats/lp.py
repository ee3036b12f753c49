"""LP files as CPLEX, Gurobi, GLPK, PuLP and HiGHS write them, with quadratic terms in brackets."""

import math
import re
import textwrap
from collections.abc import Collection
from itertools import compress
from pathlib import Path

from planner.files.disk import write_bytes
from planner.files.errors import InputError
from planner.files.words import listing
from planner.problems.model.algebra import digits, linear_text, quoted
from planner.problems.model.formats.common import Draft, DraftRow, at_line, finite, for_writing
from planner.problems.model.formats.lp_tokens import HEADINGS, LpToken, Scanner
from planner.problems.model.model import ModelProject

_COMPARISONS = {"<": "<=", "=<": "<=", "<=": "<=", ">": ">=", "=>": ">=", ">=": ">=", "=": "="}
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
_SIDES = {"<=": ("upper",), ">=": ("lower",), "=": ("lower", "upper")}
_WORDS = ("number", "name", "sign")
_LP_SOLVE = re.compile(r"(?im)^[ \t]*(?:/[*/]|(?:max|min)\w*[ \t]*:)")
_HINTS = {
    "^": " Quadratic terms stand in square brackets.",
    "*": " Write a factor as in 3 x, and a product of variables in square brackets.",
}


class _LpParser:
    """A parser by recursive descent. Every token ends in the draft, or in an error."""

    def __init__(self, text: str) -> None:
        scanner = Scanner(text)
        self.draft = Draft(notes=scanner.notes)
        self._tokens = scanner.tokens
        self._at = 0
        self._binaries: dict[str, None] = {}
        if self._next.sort not in ("minimize", "maximize"):
            if (found := _LP_SOLVE.search(text)) and ";" in text:
                raise at_line(
                    1 + text.count("\n", 0, found.start()),
                    "This is lp_solve's own LP format, and Planner reads that of CPLEX. "
                    "Convert it with: lp_solve model.lp -wfmps model.mps",
                )
            raise self._error("Minimize or Maximize")
        self._objective()
        while self._next.sort != "end":
            self._section()
        end = self._pop()
        if self._next.sort != "eof":
            message = f"“{self._next.text:.30}” stands after the {end.text} of line {end.line}."
            raise at_line(self._next.line, f"{message} Move it up, or remove it.")
        self._finish()

    @property
    def _next(self) -> LpToken:
        return self._tokens[self._at]

    @property
    def _last(self) -> LpToken:
        return self._tokens[self._at - 1]

    @property
    def _line_goes_on(self) -> bool:
        return self._next.sort in _WORDS and self._next.line == self._last.line

    @property
    def _at_label(self) -> bool:
        return self._next.sort in ("name", "number") and self._tokens[self._at + 1].text == ":"

    def _pop(self) -> LpToken:
        self._at += 1
        return self._last

    def _take(self, *texts: str) -> str:
        return self._pop().text if self._next.text in texts else ""

    def _error(self, wanted: str) -> InputError:
        token = self._next
        if token.text in ("->", "<->"):
            return at_line(token.line, "Planner cannot use an indicator constraint. Use a big M.")
        hint = _HINTS.get(token.text, "")
        return at_line(token.line, f"“{token.text:.30}” stands where {wanted} should.{hint}")

    def _objective(self) -> None:
        heading = self._pop()
        self.draft.sense = heading.sort
        words = "".join(token.text for token in self._tokens[self._at : self._at + 3])
        if words.lower() == "multi-objectives":
            raise at_line(heading.line, "Planner cannot use multi-objectives. Keep one objective.")
        self._label()
        self.draft.objective.add_constant(self._sum(self.draft.objective))

    def _section(self) -> None:
        heading = self._next
        if heading.sort in (*_WORDS, "minimize", "maximize", "eof"):
            raise self._error("a section such as Subject To, Bounds or End")
        self._pop()
        if heading.sort == "cuts":
            self.draft.notes.append(f"The user cuts from line {heading.line} are constraints here.")
        while self._next.sort in _WORDS:
            if heading.sort == "unsupported":
                raise at_line(heading.line, f"Planner cannot use a section {heading.text}.")
            if heading.sort == "bounds":
                self._bound()
            elif heading.sort in ("integer", "binary"):
                name = self._name()
                self.draft.columns[name]["type"] = "integer"
                if heading.sort == "binary":
                    self._binaries[name] = None
            else:
                self._row()

    def _label(self) -> str:
        if not self._at_label:
            return ""
        name = self._pop().text
        self._pop()
        return name

    def _name(self) -> str:
        if self._next.sort != "name" or self._at_label:
            raise self._error("a variable")
        name = self._pop().text
        self.draft.columns.setdefault(name, {})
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
        return sign * float(self._pop().text)

    def _factor(self) -> float:
        return finite(self._number(), self._last.line)

    def _comparison(self) -> str:
        if self._next.text not in _COMPARISONS:
            raise self._error("<=, >= or =")
        return _COMPARISONS[self._pop().text]

    def _sum(self, line: DraftRow) -> float:
        """Returns its constant."""
        constant = 0.0
        begun = self._next.sort in ("number", "name") or self._next.text == "["
        sign = self._sign() or int(begun)
        while sign:
            if self._take("["):
                line.more.append(self._quadratic(sign))
            elif self._next.sort != "number":
                line.add(self._name(), sign)
            else:
                factor = sign * self._factor()
                if self._next.sort == "name" and not self._at_label:
                    line.add(self._name(), factor)
                else:
                    constant += factor
            sign = self._sign() or int(self._next.text == "[")
        return constant

    def _quadratic(self, sign: int) -> str:
        terms: list[tuple[str, float]] = []
        while not self._take("]"):
            if terms and self._next.text not in ("+", "-"):
                raise self._error("+, - or ]")
            factor = (self._sign() or 1) * (self._factor() if self._next.sort == "number" else 1)
            one = quoted(self._name())
            if not (mark := self._take("^", "*")):
                raise self._error("^ or *")
            other = digits(self._factor()) if mark == "^" else quoted(self._name())
            terms.append((f"{one}{mark}{other}", sign * factor))
        divisor = f" / {digits(self._factor())}" if self._take("/") else ""
        return f"({linear_text(terms)}){divisor}"

    def _limit_leads(self) -> bool:
        """Whether a constraint begins as in "-2 <= x - y", and not as in "0 <= 2"."""
        start = self._at
        self._sign()
        leads = self._next.sort == "number" and self._tokens[self._at + 1].text in _COMPARISONS
        if leads:
            self._at += 2
            self._sign()
            if self._next.sort == "number":
                self._pop()
                leads = self._line_goes_on and not self._at_label
        self._at = start
        return leads

    def _leading_limit(self) -> dict[str, float]:
        value = self._number()
        return dict.fromkeys(_SIDES[_MIRRORED[self._comparison()]], value)

    def _add_limit(self, limits: dict[str, float]) -> None:
        sides = _SIDES[self._comparison()]
        if limits.keys() & sides:
            raise at_line(self._last.line, "A range has <= at both ends, or >= at both.")
        limits |= dict.fromkeys(sides, self._number())

    def _checked(self, limits: dict[str, float]) -> tuple[float, float]:
        lower = limits.get("lower", -math.inf)
        return self.draft.limits(lower, limits.get("upper", math.inf), self._last.line)

    def _row(self) -> None:
        name = self._label()
        row = DraftRow()
        limits = self._leading_limit() if self._limit_leads() else {}
        row.add_constant(self._sum(row))
        if not limits or self._next.text in _COMPARISONS:
            self._add_limit(limits)
        if self._line_goes_on and not self._at_label:
            # Or else "x <= 2 + y" would lose its y to the next constraint.
            raise self._error("the line's end, after the one number on the right,")
        row.lower, row.upper = self._checked(limits)
        self.draft.rows.append((name, row))

    def _bound(self) -> None:
        limits = {} if self._next.sort == "name" else self._leading_limit()
        column = self.draft.columns[self._name()]
        if not limits and self._next.text.lower() == "free":
            self._pop()
            limits = {"lower": -math.inf, "upper": math.inf}
        elif not limits or self._next.text in _COMPARISONS:
            self._add_limit(limits)
        checked = dict(zip(("lower", "upper"), self._checked(limits), strict=True))
        column |= {side: checked[side] for side in limits}

    def _finish(self) -> None:
        draft = self.draft
        narrowed = []
        for name in self._binaries:
            column = draft.columns[name]
            if column.get("lower", 0) < 0 or column.get("upper", 1) > 1:
                narrowed.append(name)
            column["lower"] = max(0.0, column.get("lower", 0))
            column["upper"] = min(1.0, column.get("upper", 1))
        columns = draft.columns.items()
        negative = [name for name, c in columns if c.get("upper", 0) < 0 and "lower" not in c]
        lines = [draft.objective, *(row for _, row in draft.rows)]
        first_declaration = next(
            k
            for k, t in enumerate(self._tokens)
            if t.sort in ("bounds", "integer", "binary", "end")
        )
        used = {token.text for token in self._tokens[:first_declaration]}
        used.update(name for line in lines for name in line.terms)
        unused = [name for name in draft.columns if name not in used]
        for names, remark in (
            (narrowed, "Binaries are kept to 0 or 1, though their bounds are wider"),
            (negative, "A negative upper bound leaves the lower one at 0 in an LP file"),
            (unused, "Variables that are in no constraint and not in the objective"),
        ):
            if names:
                draft.notes.append(f"{remark}: {listing(names)}.")


def read(text: str) -> ModelProject:
    return _LpParser(text).draft.project()


def write(project: ModelProject, path: Path, parts: Collection[str]) -> list[str]:
    """A constraint with two limits becomes two."""
    words = "|".join([*HEADINGS.values(), "inf.*|nan.*|free|subject|such|lazy|user|partial"])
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
        lower = arrays.row_lower[k]
        upper = arrays.row_upper[k]
        sides = [("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)]
        finite_sides = [(sign, limit) for sign, limit in sides if math.isfinite(limit)]
        for number, (sign, limit) in enumerate(finite_sides):
            lines.append(f" {name}{'_upper' * number}: {body} {sign} {digits(limit)}")
    lines.append("Bounds")
    for name, lower, upper in zip(columns, arrays.lower, arrays.upper, strict=True):
        lines.append(f" {digits(lower)} <= {name} <= {digits(upper)}")
    lines += ["Generals", *(f" {name}" for name in compress(columns, arrays.is_integer)), "End"]
    wrapper = textwrap.TextWrapper(250, subsequent_indent="  ", break_on_hyphens=False)
    write_bytes(path, "\n".join([*map(wrapper.fill, lines), ""]).encode())
    return notes
