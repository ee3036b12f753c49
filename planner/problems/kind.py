"""The parts that every kind of problem has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic

from planner.files.disk import bundled
from planner.files.project import Data, PlanRow, Project
from planner.files.tables import Schema
from planner.files.validation import BadCell, bad_cells, bad_rows
from planner.problems.findings import Finding, Level, Link, Verdict

if TYPE_CHECKING:
    from planner.reports.report import Report
    from planner.search.protocols import Method, Problem


@dataclass(frozen=True)
class Reader:
    """An outside format that opens as a project."""

    suffix: str
    title: str
    read: Callable[[Path], Project[Any, Any]]


@dataclass(frozen=True)
class Writer:
    """A format of the kind's own. `write` returns notes on whatever it had to leave out."""

    suffix: str
    title: str
    write: Callable[[Project[Any, Any], Path], Sequence[str]]


@dataclass(frozen=True)
class Sample:
    file: str
    title: str
    about: str

    @property
    def path(self) -> Path:
        return bundled("samples") / self.file


class Kind(ABC, Generic[Data, PlanRow]):
    """A kind of problem. Importing one loads neither Numba nor Qt."""

    name: str
    title: str
    about: str
    objective_label: str
    """The axis label for the objective, with its unit."""
    violation_label: str
    schema: Schema
    readers: tuple[Reader, ...] = ()
    writers: tuple[Writer, ...] = ()
    samples: tuple[Sample, ...] = ()
    report_parts: Mapping[str, str]
    """The titles of the sets of pages that `report` can make, by key."""

    @abstractmethod
    def new(self) -> Project[Data, PlanRow]:
        """What File > New starts with."""

    def tidy(self, project: Project[Data, PlanRow]) -> Project[Data, PlanRow]:
        """Fill in the automatic columns. Called after every edit and spreadsheet import."""
        return project

    def cross_check(self, data: Data) -> Iterable[BadCell]:
        """Cells that are bad in view of other cells."""
        return ()

    @abstractmethod
    def diagnose(self, data: Data) -> Sequence[Finding]:
        """Plain impossibilities and notes, from data without bad cells."""

    @abstractmethod
    def check(self, data: Data, plan: Sequence[PlanRow]) -> Verdict:
        """Score a plan, whole or not, for data without bad cells."""

    @abstractmethod
    def report(self, project: Project[Data, PlanRow], parts: Collection[str]) -> "Report":
        """The pages that are printed, or exported as PDF, HTML or XLSX."""

    @abstractmethod
    def methods(self) -> "Mapping[str, Method]":
        """The methods by name, `auto` first. Loads Numba, but compiles nothing."""

    @abstractmethod
    def problem(self, data: Data) -> "Problem[PlanRow]":
        """The data as the engine searches it."""

    @abstractmethod
    def tiny(self) -> Data:
        """A problem to run a method on for a moment, so that its kernels get compiled."""

    def bad_cells(self, project: Project[Data, PlanRow]) -> list[BadCell]:
        schema, data = self.schema, project.data
        return [
            *bad_cells(schema, data),
            *self.cross_check(data),
            *bad_rows(schema, schema.plan, project.plan, schema.known(data)),
        ]

    def review(self, project: Project[Data, PlanRow]) -> Verdict:
        """All there is to say about a project, gravest first. Safe on any data."""
        if bad := self.bad_cells(project):
            return Verdict(tuple(map(self._finding, bad)))
        verdict = self.check(project.data, project.plan)
        findings = sorted([*self.diagnose(project.data), *verdict.findings], key=lambda f: f.level)
        return Verdict(tuple(findings), verdict.figures)

    def _finding(self, bad: BadCell) -> Finding:
        link = Link(bad.table, row=bad.row, column=bad.column)
        return Finding(Level.BAD_DATA, str(bad.fault(self.schema)), links=(link,))
