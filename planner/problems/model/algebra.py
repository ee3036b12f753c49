"""Reading and writing ordinary algebra. It is parsed here, and never run as Python."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from planner.files.cells import Renames, Text
from planner.files.words import listing
from planner.problems.model.expressions import FOLDS, FUNCTIONS, Node, Relation, Sum, value_of

MAX_DEPTH = 100
SOLVER_INFINITY = 1e20
"""Solvers take this or more for infinity."""
WORDS = ("minimize", "minimise", "maximize", "maximise", "integer", "binary", "real", "from", "to")
_CALLED = (*FUNCTIONS, "min", "max")
_RESERVED = frozenset((*WORDS, *_CALLED, "inf"))
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_PLAIN = re.compile(r"[^\W\d][\w.]*(?:\[[\w,]*\])?")
NAME = rf'{_PLAIN.pattern}|"(?:[^"]|"")+"'
_TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<name>{NAME})|(?P<sign><=|>=|=<|=>|==|\*\*|\S)")
_TERM = re.compile(rf"(?:^| ([-+]) )(?:({NUMBER}) )?({NAME})")
_SPELLINGS = {"≤": "<=", "=<": "<=", "≥": ">=", "=>": ">=", "==": "=", "**": "^", "−": "-"}
_SPELLINGS |= dict.fromkeys("×·", "*")


class AlgebraError(ValueError):
    """What is wrong with a formula, and between which of its characters."""

    def __init__(self, message: str, start: int, end: int) -> None:
        super().__init__(message)
        self.start = start
        self.end = end


class Token(NamedTuple):
    """`sort` is number, name, word (a reserved one), sign or end. Signs have one spelling each."""

    sort: str
    text: str
    start: int
    end: int


def unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if name[0] == '"' else name


def quoted(name: str) -> str:
    """As a formula has it: in quotes unless it reads as a name without."""
    plain = _PLAIN.fullmatch(name) and name not in _RESERVED
    return name if plain else '"' + name.replace('"', '""') + '"'


def digits(number: float) -> str:
    """They read back as the same number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def linear_text(terms: Iterable[tuple[str, float]]) -> str:
    """The names are as `quoted` gives them."""
    parts = (
        f" {'-' if k < 0 else '+'} {digits(abs(k)) + ' ' if abs(k) != 1 else ''}{name}"
        for name, k in terms
    )
    text = "".join(parts) or " + 0"
    return text[3:] if text[1] == "+" else "-" + text[3:]


def relation_text(lower: float, body: str, upper: float) -> str:
    if lower == upper:
        return f"{body} = {digits(upper)}"
    if lower > -math.inf and upper < math.inf:
        return f"{digits(lower)} <= {body} <= {digits(upper)}"
    return f"{body} >= {digits(lower)}" if lower > -math.inf else f"{body} <= {digits(upper)}"


def tokens(text: str, start: int = 0) -> Iterator[Token]:
    for found in _TOKEN.finditer(text, start):
        sort = "word" if found[0] in _RESERVED else str(found.lastgroup)
        yield Token(sort, _SPELLINGS.get(found[0], found[0]), *found.span())


class Parser:
    """By recursive descent. It folds constants, and raises `AlgebraError` at the first fault."""

    def __init__(self, text: str, start: int = 0) -> None:
        last = Token("end", "", max(start, len(text.rstrip()) - 1), len(text))
        self._tokens = [last, *reversed(list(tokens(text, start)))]
        self._depth = 0

    @property
    def next(self) -> Token:
        return self._tokens[-1]

    def take(self, *texts: str) -> str:
        """The next token if it is one of these, or else nothing."""
        return self._tokens.pop().text if self.next.text in texts else ""

    def error(self, wanted: str) -> AlgebraError:
        token = self.next
        found = f"“{token.text:.30}” stands" if token.text else "The line ends"
        return AlgebraError(f"{found} where {wanted} should come.", token.start, token.end)

    def finish(self, wanted: str = "an operator such as + or *") -> None:
        if self.next.text in ("<", ">", "!"):
            raise self.error("<=, >= or =")
        if self.next.sort != "end":
            raise self.error(wanted)

    def name(self) -> str:
        if self.next.sort != "name":
            raise self.error("a variable's name")
        return unquoted(self._tokens.pop().text)

    def number(self) -> float:
        first = self.next
        value = self.sum()
        if not isinstance(value, float):
            raise AlgebraError("A number should come here.", first.start, first.end)
        return value

    def sum(self) -> Node:
        terms = [self._product()]
        while sign := self.take("+", "-"):
            term = self._product()
            terms.append(term if sign == "+" else self._folded("*", -1.0, term))
        return self._folded("+", *terms) if terms[1:] else terms[0]

    def _product(self) -> Node:
        """A number multiplies what follows it with no sign between."""
        node = self._signed()
        depth = self._depth
        while True:
            follows = self.next.sort == "name" or self.next.text in ("(", *_CALLED)
            implied = "*" if follows and isinstance(node, float) else ""
            if not (sign := self.take("*", "/") or implied):
                self._depth = depth
                return node
            self._deepen()
            node = self._folded(sign, node, self._signed())

    def _deepen(self) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise AlgebraError(
                f"It is nested over {MAX_DEPTH} deep.", self.next.start, self.next.end
            )

    def _signed(self) -> Node:
        self._deepen()
        if sign := self.take("+", "-"):
            node = self._folded("*", -1.0, self._signed()) if sign == "-" else self._signed()
        else:
            node = self._atom()
            node = self._folded("^", node, self._signed()) if self.take("^") else node
        self._depth -= 1
        return node

    def _atom(self) -> Node:
        token = self.next
        if token.sort == "number" or token.text == "inf":
            return float(self._tokens.pop().text)
        if token.sort == "name":
            name = self.name()
            if self.next.text == "(":
                known = listing(_CALLED, "or", 30)
                message = (
                    f"There is no function “{name}”. Write * before the bracket, or use {known}."
                )
                raise AlgebraError(message, token.start, token.end)
            return name
        function = self.take(*_CALLED)
        if not self.take("("):
            raise self.error("(" if function else "a number or a variable")
        operands = [self.sum()]
        while function in FOLDS and self.take(","):
            operands.append(self.sum())
        if not self.take(")"):
            raise self.error(")")
        return self._folded(function, *operands) if function else operands[0]

    def _folded(self, operator: str, *operands: Node) -> Node:
        node = (operator, *operands)
        constant = all(isinstance(each, float) for each in operands)
        return float(value_of(node, {})) if constant else node


def _checked(body: Sum, text: str) -> Sum:
    if body.largest >= SOLVER_INFINITY:
        raise AlgebraError(
            f"A number in it is undefined, or {SOLVER_INFINITY:g} or more.", 0, len(text)
        )
    return body


class _LinearFormula(NamedTuple):
    body: Sum
    comparison: str | None
    limit: float


def _parse_long_linear(text: str) -> _LinearFormula | None:
    """A long sum as `linear_text` writes it, and any comparison, read without a tree."""
    if len(text) < 200 or not (found := re.search(rf"(?: (<=|>=|=) (-?{NUMBER}))?$", text[-40:])):
        return None
    terms = text[: len(text) - len(found[0])]
    body = Sum()
    terms = " - " + terms[1:] if terms[0] == "-" else terms
    if _TERM.sub("", terms):
        return None
    for sign, number, name in _TERM.findall(terms):
        if name in _RESERVED:
            return None
        key = unquoted(name)
        body.linear[key] = body.linear.get(key, 0.0) + float(sign + (number or "1"))
    return _LinearFormula(body, found[1], float(found[2] or 0))


def parse_sum(text: str, start: int = 0) -> Sum:
    """An expression, from a place in the text to its end. A blank one is 0."""
    if (linear := _parse_long_linear(text[start:])) and not linear.comparison:
        return _checked(linear.body, text)
    parser = Parser(text, start)
    node = parser.sum() if text[start:].strip() else 0.0
    parser.finish()
    return _checked(Sum().add(node), text)


def parse_relation(text: str, start: int = 0) -> Relation:
    """Two sides, or an expression between two numbers."""
    if (linear := _parse_long_linear(text[start:])) and linear.comparison:
        return _related(linear.body, linear.comparison, linear.limit, text)
    parser = Parser(text, start)
    left = parser.sum()
    sign = parser.take("<=", ">=", "=")
    if not sign:
        raise parser.error("<=, >= or =")
    middle = parser.sum()
    token = parser.next
    if sign != "=" and parser.take(sign):
        if not isinstance(left, float):
            raise AlgebraError("A range has a number at each end.", token.start, token.end)
        ends = (left, parser.number())
        body = _checked(Sum().add(middle), text)
        parser.finish()
        return _ranged(*(ends if sign == "<=" else ends[::-1]), body, text)
    parser.finish()
    if isinstance(middle, float):
        return _related(Sum().add(left), sign, middle, text)
    return _related(Sum().add(left).add(middle, -1), sign, 0, text)


def _related(body: Sum, sign: str, limit: float, text: str) -> Relation:
    lower = -math.inf if sign == "<=" else limit
    upper = math.inf if sign == ">=" else limit
    return _ranged(lower, upper, _checked(body, text), text)


def _ranged(lower: float, upper: float, body: Sum, text: str) -> Relation:
    if not (lower < SOLVER_INFINITY and upper > -SOLVER_INFINITY):
        raise AlgebraError(f"Its limit is undefined, or {SOLVER_INFINITY:g} or more.", 0, len(text))
    return Relation(lower, body, upper)


@dataclass(frozen=True)
class Formula(Text):
    """It follows a variable's renaming. One that is deleted becomes 0."""

    def follow(self, value: str, table: str, renames: Renames) -> str:
        def renamed(found: re.Match[str]) -> str:
            is_name = found.lastgroup == "name" and found[0] not in _RESERVED
            if not is_name or (old := unquoted(found[0])) not in renames:
                return found[0]
            return quoted(new) if (new := renames[old]) else "(0)"

        return _TOKEN.sub(renamed, value) if table == "variables" else value
