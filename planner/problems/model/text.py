"""A model as text, with a statement on each line.

    maximize 5 x + 4 y
    wood: 6 x + 4 y <= 24    # A note
    integer x, y from 0 to 10

A line that cannot be read becomes a constraint with a bad cell, so that it is kept and reported.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from planner.files.cells import unknown_name
from planner.problems.model.algebra import (
    AlgebraError,
    Parser,
    digits,
    linear_text,
    parse_relation,
    parse_sum,
    quoted,
    tokens,
    unquoted,
)
from planner.problems.model.model import Constraint, Model, Variable

_LABEL = re.compile(r'\s*("(?:[^"]|"")+"|[^":]+?)\s*:\s*')
_SENSE = re.compile(r"\s*(minimi|maximi)[sz]e\b:?\s*")
_TYPE = re.compile(r"\s*(integer|binary|real)\b")
_NOTE = re.compile(r'((?:"[^"]*"|[^#])*)#?(.*)')
_BEGINS = re.compile("|".join(each.pattern for each in (_LABEL, _SENSE, _TYPE)))
_OPERATORS = tuple("+-*/,(=")
DECLARATION_WIDTH = 60
"""About so many characters of names go on one line."""


class TextError(NamedTuple):
    """An error, by its place in the whole text."""

    start: int
    end: int
    message: str


class _Statement(NamedTuple):
    start: int
    words: str
    note: str


def declared(line: str) -> list[Variable]:
    """Those of a line such as "real x, y from -1 to 1 = 0". The last part fixes them."""
    parser = Parser(line)
    sort = parser.take("integer", "binary", "real")
    names = [parser.name()]
    while parser.take(",") or parser.next.sort == "name":
        names.append(parser.name())
    lower = parser.number() if parser.take("from", ">=") else 0.0
    upper = parser.number() if parser.take("to", "<=") else math.inf
    fixed = parser.number() if parser.take("=") else None
    parser.finish("“from”, “to” or the line's end")
    return [Variable(name, sort, lower, upper, None, fixed) for name in names]


def is_algebra(text: str) -> bool:
    """Whether a text is meant as a model, even with errors, and not as a table or a list."""
    lines = [statement.words for statement in _statements(text)]
    objectives = [line[found.end() :] for line in lines if (found := _SENSE.match(line.lower()))]
    if lines and _SENSE.match(lines[0]) and _parses(parse_sum, objectives[0]):
        return True
    declares = any(_TYPE.match(line) and _parses(declared, line) for line in lines)
    compares = any(re.search("[=≤≥]", line) for line in lines)
    return bool(objectives) + declares + compares >= 2


def _parses(parse: Callable[[str], object], line: str) -> bool:
    try:
        parse(line)
    except AlgebraError:
        return False
    return True


def misplaced(formula: str) -> str:
    """Why a line of the text that stands as a constraint is none. Blank if it may be one."""
    if _SENSE.match(formula):
        return "A model has one objective, and this is a second."
    if _TYPE.match(formula):
        try:
            declared(formula)
        except AlgebraError as error:
            return str(error)
        return "This declares variables. Put them in Variables."
    return ""


def _statements(text: str) -> list[_Statement]:
    """A line that ends in an operator or a comma goes on.

    A comment on a line of its own goes to the next statement, or else to the last.
    """
    statements: list[_Statement] = []
    at = 0
    notes = list[str]()
    for line in text.split("\n"):
        found = _NOTE.fullmatch(line)
        assert found
        notes += filter(None, [found[2].strip()])
        if words := found[1].rstrip():
            start = at
            if (
                statements
                and statements[-1].words.endswith(_OPERATORS)
                and not _BEGINS.match(words)
            ):
                start, begun, note = statements.pop()
                words = begun.ljust(at - start) + words
                notes = [*filter(None, [note]), *notes]
            statements.append(_Statement(start, words, " ".join(notes)))
            notes = []
        at += len(line) + 1
    if statements and notes:
        last = statements.pop()
        statements.append(last._replace(note=" ".join([last.note, *notes]).strip()))
    return statements


def from_text(text: str, old: Model) -> Model:
    """It never fails. What the text does not hold, such as the title, is as in `old`."""
    settings = replace(old.settings, objective="", note="")
    variables = list[Variable]()
    constraints = []
    has_objective = False
    for _, line, note in _statements(text):
        if (sense := _SENSE.match(line)) and not has_objective:
            has_objective = True
            objective = line[sense.end() :]
            settings = replace(settings, sense=sense[1] + "ze", objective=objective, note=note)
            continue
        try:
            if _TYPE.match(line):
                variables += (replace(each, note=note) for each in declared(line))
                continue
        except AlgebraError:
            pass
        label = None if sense or _TYPE.match(line) else _LABEL.match(line)
        name, formula = (unquoted(label[1]), line[label.end() :]) if label else ("", line.strip())
        constraints.append(Constraint(name, formula, note))
    return replace(
        old, settings=settings, variables=tuple(variables), constraints=tuple(constraints)
    )


def errors_in(text: str) -> Iterator[TextError]:
    """Statements that cannot be parsed, and names that are declared never or twice."""
    names = [variable.name for variable in from_text(text, Model()).variables]
    known = dict.fromkeys(names)
    seen = set()
    has_objective = False
    for at, line, _ in _statements(text):
        sense = _SENSE.match(line)
        declares = _TYPE.match(line)
        lead = sense or (None if declares else _LABEL.match(line))
        start = lead.end() if lead else 0
        try:
            if sense and has_objective:
                raise AlgebraError(misplaced(line), 0, start)
            has_objective = has_objective or bool(sense)
            if declares:
                declared(line)
            elif sense:
                parse_sum(line, start)
            else:
                parse_relation(line, start)
        except AlgebraError as error:
            yield TextError(at + error.start, at + error.end, str(error))
            continue
        for token in (each for each in tokens(line, start) if each.sort == "name"):
            name = unquoted(token.text)
            place = (at + token.start, at + token.end)
            if declares and name in seen:
                yield TextError(*place, f"“{name}” is declared twice.")
            elif name not in known:
                yield TextError(*place, undeclared(name, known))
            if declares:
                seen.add(name)


def undeclared(name: str, known: dict[str, None]) -> str:
    hint = unknown_name(name, "Variables", known if len(known) < 2000 else ())
    return hint.replace("Add it there", f"Declare it, as in “integer {quoted(name)}”")


def _noted(line: str, note: str) -> str:
    return f"{line}  # {' '.join(note.split())}" if note else line


def _declaration(like: Variable, names: list[str]) -> Iterator[str]:
    limits = f" from {digits(like.lower)}" * (like.lower != 0)
    limits += f" to {digits(like.upper)}" * (like.upper < math.inf)
    limits += "" if like.fixed is None else f" = {digits(like.fixed)}"
    per_line = max(1, DECLARATION_WIDTH // (2 + max(map(len, names))))
    for first in range(0, len(names), per_line):
        yield _noted(f"{like.type} {', '.join(names[first : first + per_line])}{limits}", like.note)


def _label(name: str) -> str:
    plain = re.fullmatch(r'[^":#]*', name) and name == name.strip()
    if not plain or _TYPE.match(name) or _SENSE.match(name):
        name = '"' + name.replace('"', '""') + '"'
    return name and f"{name}: "


def as_text(data: Model) -> str:
    """The variables' costs become terms of the objective."""
    settings = data.settings
    costs = [(quoted(v.name), v.cost) for v in data.variables if v.cost]
    objective = " + ".join(filter(None, (linear_text(costs) * bool(costs), settings.objective)))
    heading = [_noted(f"{settings.sense} {objective}", settings.note)] * bool(objective)
    constraints = [_noted(_label(c.name) + c.formula, c.note) for c in data.constraints]
    alike = groupby(data.variables, lambda each: replace(each, name="", cost=None))
    declarations = [
        line for like, same in alike for line in _declaration(like, [quoted(v.name) for v in same])
    ]
    return "\n\n".join("\n".join(part) for part in (heading, constraints, declarations) if part)
