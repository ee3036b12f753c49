"""What the formats for models share."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from planner.files.errors import Fault, InputError
from planner.files.project import Project
from planner.files.words import count, listing
from planner.problems.model.algebra import (
    SOLVER_INFINITY,
    digits,
    linear_text,
    quoted,
    relation_text,
)
from planner.problems.model.arrays import ModelArrays, arrays_of
from planner.problems.model.model import Constraint, Model, ModelProject, Settings, Variable


def at_line(number: int, message: str) -> InputError:
    return InputError([Fault(f"line {number}", message)])


def as_limit(value: float) -> float:
    """Files write no limit as a very large number."""
    return math.copysign(math.inf, value) if abs(value) >= SOLVER_INFINITY else value


def finite(value: float, line: int) -> float:
    """A factor or a constant."""
    if not abs(value) < SOLVER_INFINITY:
        raise at_line(
            line, f"{value:g} is too large. Choose units that keep it below {SOLVER_INFINITY:g}."
        )
    return value


@dataclass
class DraftRow:
    """The objective or a constraint, as it is being read."""

    terms: dict[str, float] = field(default_factory=dict)
    more: list[str] = field(default_factory=list)
    """Further terms, as algebra."""
    lower: float = -math.inf
    upper: float = math.inf

    def add(self, name: str, factor: float) -> None:
        self.terms[name] = self.terms.get(name, 0) + factor

    def add_constant(self, value: float) -> None:
        if value:
            self.more.append(digits(value))

    def text(self) -> str:
        linear = [linear_text((quoted(name), k) for name, k in self.terms.items())]
        return " + ".join(linear * bool(self.terms or not self.more) + self.more)


@dataclass
class Draft:
    """A model as it is being read."""

    title: str = ""
    sense: str = "minimize"
    objective: DraftRow = field(default_factory=DraftRow)
    rows: list[tuple[str, DraftRow]] = field(default_factory=list)
    columns: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Each variable's fields, as far as they are given."""
    notes: list[str] = field(default_factory=list)
    _infinite_lines: list[str] = field(default_factory=list)

    def limits(self, lower: float, upper: float, line: int) -> tuple[float, float]:
        """Of a constraint or a variable, with a very large one as none."""
        if lower >= SOLVER_INFINITY or upper <= -SOLVER_INFINITY:
            raise at_line(
                line, f"No value meets this limit, as {SOLVER_INFINITY:g} or more is infinite."
            )
        if any(SOLVER_INFINITY <= abs(limit) < math.inf for limit in (lower, upper)):
            self._infinite_lines.append(str(line))
        return as_limit(lower), as_limit(upper)

    def project(self) -> ModelProject:
        notes = list(self.notes)
        if lines := list(dict.fromkeys(self._infinite_lines)):
            notes.append(
                f"A limit of {SOLVER_INFINITY:g} or more is read as none: line {listing(lines)}."
            )
        variables = []
        for name, given in self.columns.items():
            own: dict[str, Any] = {
                "type": "real",
                "cost": self.objective.terms.get(name) or None,
            } | given
            if own["type"] == "integer" and (own.get("lower", 0), own.get("upper")) == (0, 1):
                own |= {"type": "binary", "upper": math.inf}
            variables.append(Variable(name, **own))
        constraints = (
            Constraint(name, relation_text(as_limit(row.lower), row.text(), as_limit(row.upper)))
            for name, row in self.rows
        )
        settings = Settings(self.title, self.sense, " + ".join(self.objective.more))
        data = Model(settings, tuple(variables), tuple(constraints))
        return Project("model", data, notes=tuple(notes))


class NamedArrays(NamedTuple):
    """A linear model with names that a format allows, and notes on those that had to change."""

    arrays: ModelArrays
    columns: list[str]
    rows: list[str]
    notes: list[str]


def for_writing(data: Model, allowed: str) -> NamedArrays:
    """`allowed` is a pattern for the names."""
    arrays = arrays_of(data)
    if not arrays.model.is_linear:
        raise InputError("This format holds only linear models, and this one is not.")
    variables = [variable.name for variable in data.variables]
    constraints = [constraint.name for constraint in data.constraints]
    columns = _fitted(variables, allowed, "x")
    rows = _fitted(constraints, allowed, "c")
    pairs = zip(variables + constraints, columns + rows, strict=True)
    changed = [f"{old} to {new}" for old, new in pairs if old not in ("", new)]
    note = f"The format cannot hold {count(len(changed), 'name')}. Changed: {listing(changed)}."
    return NamedArrays(arrays, columns, rows, [note] if changed else [])


def _fitted(names: Sequence[str], allowed: str, prefix: str) -> list[str]:
    fitted = []
    taken = set(names)
    used = {"objective"}
    for number, name in enumerate(names, 1):
        if name in used or not re.fullmatch(allowed, name):
            name = f"{prefix}{number}"
            while name in taken:
                name += "_"
        used.add(name)
        fitted.append(name)
    return fitted
