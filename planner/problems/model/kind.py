"""The entry for models in the registry."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from planner.files.errors import InputError
from planner.files.project import Project
from planner.files.validation import BadCell
from planner.problems.common.findings import Finding, Verdict
from planner.problems.kind import Family, Kind, Sample
from planner.problems.model import check, pages
from planner.problems.model.formats import READERS, WRITERS, orlib
from planner.problems.model.model import SCHEMA, Model, ModelProject, Value
from planner.problems.model.text import from_text
from planner.reports.report import Listing, Report
from planner.reports.sketch import INKS, Dots, Sketch

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem

_TINY = "maximize 3 a + 4 b + 5 c\n2 a + 3 b + 4 c <= 6\nbinary a, b, c"


class ModelKind(Kind[Model, Value]):
    """Any objective and constraints in algebra, over integer, binary and real variables."""

    name = "model"
    family = Family(
        name,
        "Integer model",
        "Type any objective and constraints as algebra, or open an MPS, LP or NL file.",
        "function-variant",
        "models",
    )
    violation_label = "Violation"
    schema = SCHEMA
    readers = READERS
    writers = WRITERS
    samples = (
        Sample("portfolio.plan", "Project portfolio", "Choose among 60 projects, in five budgets"),
        Sample("crew-cover.plan", "Crew cover", "The cheapest duties that cover 48 trips"),
        Sample("pressure-vessel.plan", "Pressure vessel", "A small nonlinear design"),
        Sample("two-products.plan", "Two products", "With its feasible region drawn"),
    )
    report_parts = pages.PARTS
    picture_part = "chart"

    def new(self) -> ModelProject:
        return Project(self.name, Model())

    def is_empty(self, project: ModelProject, verdict: Verdict) -> bool:
        """A plan with no rows has every variable at 0."""
        return not project.data.variables

    def objective_label(self, data: Model) -> str:
        return "Objective"

    def plotted(self, data: Model, objective: float) -> float:
        return data.settings.sign * objective / check.parsed(data).objective_scale

    def instance(self, project: ModelProject, number: str) -> ModelProject:
        if not project.data.source:
            return project if number == "1" else super().instance(project, number)
        if not (number.isascii() and number.isdigit() and len(number) < 9):
            raise InputError(f"The setting instance is a problem's number, and not “{number}”.")
        source = project.data.source[0]
        return orlib.problem(source.text, source.file, int(number))

    def cross_check(self, data: Model) -> Iterable[BadCell]:
        return check.cross_check(data)

    def diagnose(self, data: Model) -> Sequence[Finding]:
        return list(check.diagnose(data))

    def check(self, data: Model, plan: Sequence[Value]) -> Verdict:
        return check.check(data, plan)

    def report(self, project: ModelProject, parts: Collection[str]) -> Report:
        return pages.report(project, parts)

    def sketch(self, project: ModelProject) -> Sketch:
        """A dot for each variable, which is large if it is not 0."""
        used = np.array(list(check.values_of(project.data, project.plan).values())) != 0
        side = 1 + int((1.6 * len(used)) ** 0.5)
        rows, columns = np.divmod(np.arange(len(used)), side)
        points = np.column_stack([columns, -rows]).astype(float)
        dots = Dots(points[~used], "#A0A7B1", 3), Dots(points[used], INKS[0], 9)
        return Sketch(dots=dots, metres_a_unit=0, least_span=4)

    def listing(self, project: ModelProject) -> Listing:
        return pages.listing(project)

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.model.search.auto import METHODS

        return METHODS

    def problem(self, data: Model) -> "Problem[Value]":
        from planner.problems.model.search.problem import ModelProblem

        return ModelProblem(data)

    def tiny(self) -> Model:
        return from_text(_TINY, Model())
