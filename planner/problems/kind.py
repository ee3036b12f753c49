"""The parts that every kind of problem has."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic

from planner.files.disk import bundled
from planner.files.edits import delete_rows
from planner.files.errors import InputError
from planner.files.glance import Glance
from planner.files.importing.conventions import Conventions
from planner.files.memo import last_results
from planner.files.project import AnyProject, Data, PlanRow, Project
from planner.files.tables import Schema
from planner.files.typed import bad_typed_cells
from planner.files.validation import BadCell, bad_cells, bad_rows
from planner.files.words import listing
from planner.problems.common import remarks
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.reports.report import Listing, Report
from planner.reports.sketch import Sketch

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem

_LOADING_METHODS = threading.RLock()
"""Two threads that import a package and one of its modules at once can deadlock in Python 3.11.

The window, the solve and the warm-up all ask for the methods, and so load Numba, in any order.
"""


@dataclass(frozen=True)
class Family:
    """Kinds that share a model and a workspace. A project can switch between them."""

    name: str
    title: str
    about: str
    symbol: str
    page: str
    """Its page of the manual."""


@dataclass(frozen=True)
class Reader:
    """An outside format that opens as a project."""

    suffix: str
    title: str
    read: Callable[[Path], AnyProject]
    claims: Callable[[Glance], bool] | None = None
    """For a suffix that other formats have too: whether a file is in this format."""


@dataclass(frozen=True)
class PlanReader:
    """A field's own format for a solution."""

    suffix: str
    read: Callable[[AnyProject, Path], tuple[Any, ...]]


@dataclass(frozen=True)
class Writer:
    """A format of the kind's own. `write` takes the report parts, and returns notes."""

    suffix: str
    title: str
    write: Callable[[AnyProject, Path, Collection[str]], Sequence[str]]
    needs_plan: bool = True
    has_parts: bool = True


@dataclass(frozen=True)
class Sample:
    """A project that ships with Planner, and that the start page offers."""

    file: str
    title: str
    about: str

    @property
    def path(self) -> Path:
        return bundled("samples") / self.file


class Kind(ABC, Generic[Data, PlanRow]):
    """A kind of problem. Importing one loads neither Numba nor Qt."""

    name: str
    family: Family
    violation_label: str
    schema: Schema
    conventions = Conventions()
    readers: tuple[Reader, ...] = ()
    plan_readers: tuple[PlanReader, ...] = ()
    writers: tuple[Writer, ...] = ()
    samples: tuple[Sample, ...] = ()
    report_parts: Mapping[str, str]
    """The titles of the sets of pages that `report` can make, by key.

    A part that is also a table can be narrowed to one row: "teachers:Ann Lee".
    """
    parts_on_request: tuple[str, ...] = ()
    """Those that an export leaves out unless they are asked for."""
    picture_part = "map"
    """The report part that PNG and SVG show, if the kind has it."""
    pages_need_plan = True
    has_moves = True
    """Whether it has moves and an encoding, as the general methods need."""

    @property
    def title(self) -> str:
        return self.family.title

    @property
    def about(self) -> str:
        return self.family.about

    def adopt(self, project: Project[Data, PlanRow]) -> Project[Data, PlanRow]:
        """The same data, of the same family, as this kind. Kept versions stay what they were."""
        if project.kind == self.name:
            return project
        versions = tuple(replace(v, kind=v.kind or project.kind) for v in project.versions)
        return replace(project, kind=self.name, plan=(), versions=versions)

    def likeliest(self, project: Project[Data, PlanRow]) -> Project[Data, PlanRow]:
        """Freshly imported tables, as the kind of the family that they seem meant for."""
        return project

    @abstractmethod
    def new(self) -> Project[Data, PlanRow]:
        """What File > New starts with."""

    @abstractmethod
    def objective_label(self, data: Data) -> str:
        """The axis label for the objective, with its unit."""

    def plotted(self, data: Data, objective: float) -> float:
        """A search's objective as `objective_label` names it."""
        return objective

    def attach(
        self, project: Project[Data, PlanRow], source: Path | None
    ) -> Project[Data, PlanRow]:
        """Bring in what the data calls for, after an import from `source` or a change by --set."""
        return project

    def instance(self, project: Project[Data, PlanRow], number: str) -> Project[Data, PlanRow]:
        """Another of the problems in the file that the project was read from."""
        raise InputError("The setting instance is for files that hold several problems.")

    def tidy(self, project: Project[Data, PlanRow]) -> Project[Data, PlanRow]:
        """Fill in the automatic columns. Called after every edit and spreadsheet import."""
        return project

    def has_plan(self, project: Project[Data, PlanRow]) -> bool:
        """Whether there is a plan to judge, beyond what the data itself fixes."""
        return bool(project.plan)

    def is_empty(self, project: Project[Data, PlanRow], verdict: Verdict) -> bool:
        """Whether the data asks for nothing, so that a plan with no rows is legal and free."""
        return not project.plan and verdict.score.legal and not verdict.score.objective

    def pinned(self, data: Data) -> tuple[PlanRow, ...]:
        """What is left of a plan when it is cleared."""
        return ()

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
    def report(self, project: Project[Data, PlanRow], parts: Collection[str]) -> Report:
        """The pages that are printed, or exported as PDF, HTML or XLSX."""

    @abstractmethod
    def sketch(self, project: Project[Data, PlanRow]) -> Sketch:
        """The plan at a glance."""

    @abstractmethod
    def listing(self, project: Project[Data, PlanRow]) -> Listing:
        """The plan as CSV has it: the plan's own columns, then any that help a reader."""

    def methods(self) -> "Mapping[str, Method]":
        """Its own and the general ones by name, `auto` first. Loads Numba, but compiles nothing."""
        with _LOADING_METHODS:
            from planner.search.methods.registry import general_methods

            own = self.own_methods()
            general = general_methods() if self.has_moves else {}
        return {"auto": own["auto"], **general, **own}

    def method(self, name: str) -> "Method":
        methods = self.methods()
        if name not in methods:
            raise InputError(f"There is no method “{name}”. Use {listing(methods, 'or', most=40)}.")
        return methods[name]

    @abstractmethod
    def own_methods(self) -> "Mapping[str, Method]":
        """`auto`, and any classic methods of its field. Import them here, as they load Numba."""

    @abstractmethod
    def problem(self, data: Data) -> "Problem[PlanRow]":
        """The data as the engine searches it."""

    @abstractmethod
    def tiny(self) -> Data:
        """A problem to run a method on for a moment, so that its kernels get compiled."""

    def bad_cells(self, project: Project[Data, PlanRow]) -> list[BadCell]:
        schema = self.schema
        data = project.data
        plan = bad_rows(schema, schema.plan, project.plan, schema.known(data))
        typed = list(bad_typed_cells(project))
        # What lies beneath typed text is out of sight, and will be replaced.
        covered = {(cell.table, cell.row, cell.column) for cell in typed}
        others = (c for c in self._bad_data(data) if (c.table, c.row, c.column) not in covered)
        return [*typed, *others, *plan]

    def require_good_data(self, project: Project[Data, PlanRow]) -> None:
        """Raise an InputError that lists the bad cells, if there are any."""
        if bad := self.bad_cells(project):
            raise InputError(cell.fault(self.schema) for cell in bad)

    @cached_property
    def _bad_data(self) -> Callable[[Data], list[BadCell]]:
        return last_results(lambda data: [*bad_cells(self.schema, data), *self.cross_check(data)])

    def usable(self, project: Project[Data, PlanRow]) -> Project[Data, PlanRow] | None:
        """The project without its bad rows, to show while it is being typed. None if too bad."""
        if project.typed:
            project = replace(project, typed=())
        while bad := self.bad_cells(project):
            table = next((t for t in self.schema.tables if t.key == bad[0].table), None)
            if table is None or not getattr(project.data, table.key):
                return None
            rows = {cell.row for cell in bad if cell.table == table.key}
            project = delete_rows(self.schema, project, table, rows)
        return project

    def differences(self, before: Project[Data, PlanRow], after: Project[Data, PlanRow]) -> Listing:
        """What has changed between two plans for the same data."""
        old, new = (
            {self.plan_label(project, row): row for row in project.plan}
            for project in (before, after)
        )
        columns = [column for column in self.schema.plan.columns if not column.naming]

        def text(row: PlanRow | None) -> str:
            return " ".join(filter(None, (c.show(row, {}) for c in columns))) if row else "–"

        changed = (key for key in old | new if old.get(key) != new.get(key))
        rows = [[key, text(old.get(key)), text(new.get(key))] for key in changed]
        return Listing("Changes", [self.schema.plan.columns[0].title, "Was", "Is"], rows)

    def plan_label(self, project: Project[Data, PlanRow], row: PlanRow) -> str:
        """What a row of the plan is about, as no other row is."""
        return " ".join(self.schema.plan.names(row))

    def review(self, project: Project[Data, PlanRow]) -> Verdict:
        """All there is to say about a project, gravest first. Safe on any data."""
        if bad := self.bad_cells(project):
            return Verdict(tuple(map(self._finding, bad)), left_out=project.left_out)
        verdict = self.check(project.data, project.plan)
        findings = [
            *remarks.omissions(project.left_out),
            *self._lookalikes(project.data),
            *self.diagnose(project.data),
            *verdict.findings,
        ]
        if empty := self.is_empty(project, verdict):
            table = self.schema.tables[0]
            text = f"There is nothing to plan. Fill in or import the tables, such as {table.title}."
            findings.append(Finding(Level.NOTE, text, links=(Link(table.key),)))
        findings.sort(key=lambda finding: finding.level)
        return replace(verdict, findings=tuple(findings), left_out=project.left_out, empty=empty)

    @cached_property
    def _lookalikes(self) -> Callable[[Data], list[Finding]]:
        return last_results(partial(remarks.lookalikes, self.schema))

    def _finding(self, bad: BadCell) -> Finding:
        link = Link(bad.table, row=bad.row, column=bad.column)
        return Finding(
            Level.BAD_DATA, str(bad.fault(self.schema)), links=(link,), cause=bad.message
        )


AnyKind = Kind[Any, Any]
