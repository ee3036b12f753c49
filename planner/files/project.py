"""A project: a problem's data, its current plan and its kept versions. It never changes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

Data = TypeVar("Data")
PlanRow = TypeVar("PlanRow")


@dataclass(frozen=True)
class Version(Generic[PlanRow]):
    """A plan kept under a name. `kept` is the local date and time, in ISO form."""

    name: str
    kept: str
    plan: tuple[PlanRow, ...]
    kind: str = ""
    """What it is a plan for, if the project has been of several kinds."""


@dataclass(frozen=True)
class LeftOut:
    """A filled column of an imported sheet that was not read, or with no title, a whole sheet."""

    sheet: str
    title: str = ""

    def __str__(self) -> str:
        return f"{self.sheet}: {self.title}" if self.title else self.sheet


def reservation(left_out: Sequence[LeftOut | str]) -> str:
    """The sentence that goes with any word on a plan. Blank if all was read."""
    names = "; ".join(map(str, left_out))
    return f"Left out of the import, and not checked: {names}." if names else ""


@dataclass(frozen=True)
class TypedText:
    """Text that was typed into a cell and cannot be read. The row keeps its old value beneath."""

    table: str
    row: int
    column: str
    text: str
    cause: str


@dataclass(frozen=True)
class Project(Generic[Data, PlanRow]):
    """An edit makes a new project, so undo keeps the old one and a worker needs no copy."""

    kind: str
    data: Data
    plan: tuple[PlanRow, ...] = ()
    versions: tuple[Version[PlanRow], ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What an import has to tell: anything it added, changed or left out. Not saved."""
    left_out: tuple[LeftOut, ...] = ()
    """Every verdict names these, until the user has matched them or chosen to ignore them."""
    typed: tuple[TypedText, ...] = ()
    """No plan is legal while there is any."""
    sources: tuple[Path, ...] = field(default=(), compare=False)
    """The files that it was imported from, which no export may replace. Not saved."""


AnyProject = Project[Any, Any]
