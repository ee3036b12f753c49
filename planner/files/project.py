"""A project: a problem's data, its current plan and its kept versions. It never changes."""

from dataclasses import dataclass, field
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
class Project(Generic[Data, PlanRow]):
    """An edit makes a new project, so undo keeps the old one and a worker needs no copy."""

    kind: str
    data: Data
    plan: tuple[PlanRow, ...] = ()
    versions: tuple[Version[PlanRow], ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What an import has to tell: anything it added, changed or left out. Not saved."""


AnyProject = Project[Any, Any]
