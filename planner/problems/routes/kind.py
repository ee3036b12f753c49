"""Delivery routes' entry in the registry."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from planner.files.project import Project
from planner.files.validation import BadCell
from planner.geo.doubts import Space
from planner.geo.tables import USUAL_SPEEDS
from planner.problems.common.coordinate_doubts import Survey
from planner.problems.common.findings import Finding, Verdict
from planner.problems.common.road_data import attach_roads
from planner.problems.kind import Family, PlanReader, Sample, Writer
from planner.problems.placed_kind import PlacedKind
from planner.problems.routes import pages
from planner.problems.routes.case import case_of
from planner.problems.routes.check import check
from planner.problems.routes.diagnose import cross_check, diagnose
from planner.problems.routes.drawing import sketch_of
from planner.problems.routes.formats import READERS, solutions
from planner.problems.routes.ground import mode_of
from planner.problems.routes.model import (
    SCHEMA,
    Round,
    RoundProject,
    Site,
    Vehicle,
    Visit,
    with_counts_spelt_out,
)
from planner.problems.routes.tours import tours_of
from planner.reports.report import Listing, Report
from planner.reports.sketch import Sketch

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem


class RoutesKind(PlacedKind[Round, Visit]):
    """Vehicle routing for customers, rides and streets. Its plan lists each vehicle's stops."""

    name = "routes"
    family = Family(
        name,
        "Delivery routes",
        "Route vans, minibuses or gritters past their stops, in time.",
        "truck-delivery-outline",
        "delivery-routes",
    )
    violation_label = "Left out"
    schema = SCHEMA
    readers = READERS
    plan_readers = (PlanReader(".sol", solutions.read),)
    writers = (
        Writer(".gpx", "Routes for a satnav", pages.write_gpx),
        Writer(".sol", "VRPLIB solution", solutions.write, has_parts=False),
    )
    samples = (
        Sample(
            "bakery.plan", "Bakery", "80 shops with opening hours, two depots and a mixed fleet"
        ),
        Sample("dial-a-ride.plan", "Dial-a-ride", "36 rides, with wheelchairs and taxis"),
        Sample("gritting.plan", "Gritting", "A town's streets, and the main ones by six"),
    )
    report_parts = pages.PARTS

    def new(self) -> RoundProject:
        return Project(self.name, Round(speeds=USUAL_SPEEDS))

    def objective_label(self, data: Round) -> str:
        if data.settings.objective == "cost":
            return "Cost"
        return "Distance" if data.settings.units == "plain" else "Distance (km)"

    def plotted(self, data: Round, objective: float) -> float:
        tier = case_of(data).tier
        return objective % tier if tier else objective

    def attach(self, project: RoundProject, source: Path | None) -> RoundProject:
        return attach_roads(project, source)

    def tidy(self, project: RoundProject) -> RoundProject:
        return with_counts_spelt_out(project)

    def plan_label(self, project: RoundProject, row: Visit) -> str:
        return row.street or (f"{row.ride} at {row.stop}" if row.ride else row.stop)

    def survey(self, data: Round) -> Survey:
        if data.settings.units == "plain":
            return Survey({"sites": data.sites}, None)
        mode = mode_of(data)
        measured = all(street.km is not None for street in data.streets)
        only_drawn = mode == "matrix" or (mode == "streets" and measured)
        return Survey({"sites": data.sites}, Space.ANY_UNIT if only_drawn else Space.METRES)

    def cross_check(self, data: Round) -> Iterable[BadCell]:
        return cross_check(data)

    def diagnose(self, data: Round) -> Sequence[Finding]:
        return list(diagnose(case_of(data)))

    def check(self, data: Round, plan: Sequence[Visit]) -> Verdict:
        return check(case_of(data), plan)

    def report(self, project: RoundProject, parts: Collection[str]) -> Report:
        return pages.report(project, parts)

    def sketch(self, project: RoundProject) -> Sketch:
        case = case_of(project.data)
        return sketch_of(case, tours_of(case, project.plan).values())

    def listing(self, project: RoundProject) -> Listing:
        return pages.listing(project)

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.routes.search.auto import AUTO
        from planner.problems.routes.search.constructions import INSERTION, SAVINGS

        return {method.name: method for method in (AUTO, SAVINGS, INSERTION)}

    def problem(self, data: Round) -> "Problem[Visit]":
        from planner.problems.routes.search.problem import RoutesProblem

        return RoutesProblem(case_of(data))

    def tiny(self) -> Round:
        sites = (Site(str(k), k or None, x=900 * k, y=400 * (k * k % 5)) for k in range(6))
        return Round(sites=tuple(sites), vehicles=tuple(Vehicle(name, "0", 9) for name in "AB"))
