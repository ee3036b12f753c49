"""What the formats for models share."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from planner.files.errors import Fault, InputError
from planner.files.project import Project
from planner.files.words import count, listing
from planner.problems.model.algebra import LARGEST, digits, linear_text, quoted, relation_text
from planner.problems.model.arrays import Arrays, arrays_of
from planner.problems.model.model import Constraint, Model, ModelProject, Settings, Variable


def at_line(number: int, message: str) -> InputError:
    return InputError([Fault(f"line {number}", message)])


def endless(value: float) -> float:
    """Files write no limit as a very large number."""
    return math.copysign(math.inf, value) if abs(value) >= LARGEST else value


def finite(value: float, line: int) -> float:
    """A factor or a constant."""
    if not abs(value) < LARGEST:
        raise at_line(line, f"{value:g} is too large. Choose units that keep it below {LARGEST:g}.")
    return value


@dataclass
class Line:
    """The objective or a constraint, as it is being read."""

    terms: dict[str, float] = field(default_factory=dict)
    more: list[str] = field(default_factory=list)
    """Further terms, as algebra."""
    lower: float = -math.inf
    upper: float = math.inf

    def add(self, name: str, factor: float) -> None:
        self.terms[name] = self.terms.get(name, 0) + factor

    def add_constant(self, value: float) -> None:
        self.more += [digits(value)] * bool(value)

    def text(self) -> str:
        linear = [linear_text((quoted(name), k) for name, k in self.terms.items())]
        return " + ".join(linear * bool(self.terms or not self.more) + self.more)


@dataclass
class Draft:
    """A model as it is being read."""

    title: str = ""
    sense: str = "minimize"
    objective: Line = field(default_factory=Line)
    rows: list[tuple[str, Line]] = field(default_factory=list)
    columns: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Each variable's fields, as far as they are given."""
    notes: list[str] = field(default_factory=list)
    _endless_lines: list[str] = field(default_factory=list)

    def limits(self, lower: float, upper: float, line: int) -> tuple[float, float]:
        """Of a constraint or a variable, with a very large one as none."""
        if lower >= LARGEST or upper <= -LARGEST:
            raise at_line(line, f"No value meets this limit, as {LARGEST:g} or more is infinite.")
        if any(LARGEST <= abs(limit) < math.inf for limit in (lower, upper)):
            self._endless_lines.append(str(line))
        return endless(lower), endless(upper)

    def project(self) -> ModelProject:
        notes = list(self.notes)
        if lines := list(dict.fromkeys(self._endless_lines)):
            notes.append(f"A limit of {LARGEST:g} or more is read as none: line {listing(lines)}.")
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
            Constraint(name, relation_text(endless(row.lower), row.text(), endless(row.upper)))
            for name, row in self.rows
        )
        settings = Settings(self.title, self.sense, " + ".join(self.objective.more))
        data = Model(settings, tuple(variables), tuple(constraints))
        return Project("model", data, notes=tuple(notes))


def for_writing(data: Model, allowed: str) -> tuple[Arrays, list[str], list[str], list[str]]:
    """With names that match a pattern, for the variables and the constraints, and notes."""
    arrays = arrays_of(data)
    if not arrays.model.is_linear:
        raise InputError("This format holds only linear models, and this one is not.")
    columns = _fitted([variable.name for variable in data.variables], allowed, "x")
    rows = _fitted([constraint.name for constraint in data.constraints], allowed, "c")
    pairs = zip((*data.variables, *data.constraints), columns + rows, strict=True)
    changed = [f"{row.name} to {new}" for row, new in pairs if row.name not in ("", new)]  # type: ignore[attr-defined]
    note = f"The format cannot hold {count(len(changed), 'name')}. Changed: {listing(changed)}."
    return arrays, columns, rows, [note] * bool(changed)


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
