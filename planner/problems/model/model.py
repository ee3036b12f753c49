"""A model's variables, objective and constraints, as tables."""

import math
from dataclasses import dataclass
from typing import Any

from planner.files.cells import Flag, Integer, Known, LooseRef, Number, Text
from planner.files.project import Project
from planner.files.tables import (
    Schema,
    Table,
    choice_column,
    column,
    name_column,
    note_column,
    table,
)
from planner.files.words import fold
from planner.problems.model.algebra import SOLVER_INFINITY, Formula, digits


@dataclass(frozen=True)
class Exact(Number):
    """A number that is shown with all its digits, so that it reads back the same."""

    least: float = -SOLVER_INFINITY
    most: float = SOLVER_INFINITY
    measure: str = "variable"

    def show(self, value: float | None, known: Known) -> str:
        return "" if value is None else digits(value)


@dataclass(frozen=True)
class Bound(Exact):
    """A number, or no limit: -inf for a lower one, and inf for an upper."""

    no_limit: float = math.inf

    def parse(self, text: str, known: Known) -> float | None:
        if fold(text).lstrip("+-−") in ("inf", "infinity", "∞", "none", "free"):
            return self.no_limit
        return super().parse(text, known)

    def dump(self, value: float | None) -> Any:
        return None if value == self.no_limit else value

    def load(self, saved: Any) -> float | None:
        return self.no_limit if saved is None else super().load(saved)

    def fault(self, value: float | None) -> str | None:
        return None if value == self.no_limit else super().fault(value)


@dataclass(frozen=True)
class Settings:
    """The objective, and the construction and neighbourhood that the general methods use."""

    title: str = column("Title", Text())
    sense: str = choice_column("Sense", ("minimize", "maximize"), "What to do with the objective.")
    objective: str = column("Objective", Formula(), "It is added to the variables' Cost terms.")
    construction: str = choice_column(
        "Construction",
        ("auto", "random", "static", "dynamic"),
        "static rounds the relaxation, and dynamic solves it again after each variable. "
        "auto is static, but starts a large model near 0.",
    )
    draw: str = choice_column(
        "Draw",
        ("probabilistic", "bi-triangular"),
        "probabilistic rounds up or down. bi-triangular can give any value, with the same mean.",
    )
    changes: int = column(
        "Changes", Integer(1, 20), "A move changes up to this many variables.", default=3
    )
    step: int = column("Step", Integer(1, 10**6), "Each changes by up to this much.", default=1)
    narrowed: bool = column(
        "Narrowed",
        Flag(),
        "A move begins in the objective or in a violated constraint.",
        default=True,
    )
    hunt: bool = column("Hunt", Flag(), "Some moves double their step while it pays.", default=True)
    note: str = note_column()

    @property
    def sign(self) -> int:
        """The factor that makes the objective one to minimise."""
        return -1 if self.sense == "maximize" else 1


@dataclass(frozen=True)
class Variable:
    """A decision variable. A binary's bounds are cut to 0 and 1, whatever its cells say."""

    name: str = name_column("Variable")
    type: str = choice_column("Type", ("integer", "binary", "real"), "binary is 0 or 1.")
    lower: float = column(
        "Lower", Bound(no_limit=-math.inf), "-inf for none.", default=0.0, aliases=("Lower bound",)
    )
    upper: float = column("Upper", Bound(), default=math.inf, aliases=("Upper bound",))
    cost: float | None = column(
        "Cost",
        Exact(measure="objective"),
        "Its factor in the objective.",
        aliases=("Profit", "Coefficient"),
    )
    fixed: float | None = column("Fixed at", Exact(), "Blank: the search sets it.")
    note: str = note_column()

    @property
    def is_integer(self) -> bool:
        return self.type != "real"

    @property
    def bounds(self) -> tuple[float, float]:
        if self.type == "binary":
            return max(0, self.lower), min(1, self.upper)
        return self.lower, self.upper

    @property
    def domain(self) -> tuple[float, float]:
        """Its bounds, or twice the value at which it is fixed."""
        return self.bounds if self.fixed is None else (self.fixed, self.fixed)


@dataclass(frozen=True)
class Constraint:
    """It is kept as typed, so that one that cannot be parsed is saved too."""

    name: str = column("Name", Text())
    formula: str = column(
        "Formula", Formula(), "Like 3 x + 2 y <= 12.", required=True, aliases=("Constraint",)
    )
    note: str = note_column()


@dataclass(frozen=True)
class Source:
    """A file that holds several problems, and which of them this is."""

    file: str = column("File", Text())
    text: str = column("Text", Text())
    number: int = column("Problem", Integer(1), default=1)
    count: int = column("Problems", Integer(1), default=1)


@dataclass(frozen=True)
class Value:
    """A variable that the plan does not name is at 0."""

    variable: str = column(
        "Variable", LooseRef("variables"), required=True, vital=True, naming=True
    )
    value: float | None = column("Value", Exact(-1e300, 1e300), required=True)


@dataclass(frozen=True)
class Model:
    """A mixed-integer program, linear or not. Formulas refer to the variables by name."""

    settings: Settings = Settings()
    variables: tuple[Variable, ...] = table(
        Variable,
        "Variables",
        "variable",
        "What is to be decided.",
        aliases=("Columns",),
        exact=True,
    )
    constraints: tuple[Constraint, ...] = table(
        Constraint, "Constraints", "constraint", "In ordinary algebra.", aliases=("Rows",)
    )
    source: tuple[Source, ...] = table(Source, "Source file", "file", hidden=True, bulky=True)


SCHEMA = Schema(Model, Table(Value, "Solution", "value", key="plan"))

Plan = tuple[Value, ...]
ModelProject = Project[Model, Value]


def title_of(constraint: Constraint, index: int) -> str:
    """Its name, or else its number from 1."""
    return constraint.name or f"Constraint {index + 1}"
