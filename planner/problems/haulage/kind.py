"""Log transport's entry in the registry."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from planner.files.importing.conventions import Conventions
from planner.files.project import Project
from planner.files.validation import BadCell
from planner.geo.doubts import Space
from planner.geo.tables import USUAL_SPEEDS
from planner.problems.common.coordinate_doubts import Survey
from planner.problems.common.findings import Finding, Verdict
from planner.problems.common.places import travel_mode
from planner.problems.common.road_data import attach_roads
from planner.problems.haulage import exports, pages
from planner.problems.haulage.check import MEASURES, check
from planner.problems.haulage.diagnose import diagnose
from planner.problems.haulage.drawing import sketch_of
from planner.problems.haulage.model import SCHEMA, Haulage, HaulageProject, Order, Site, Trip, Truck
from planner.problems.haulage.roster import roster_of
from planner.problems.haulage.supply import with_orders
from planner.problems.haulage.validation import cross_check
from planner.problems.haulage.weeks import is_week, read_week
from planner.problems.haulage.work import work_of
from planner.problems.kind import Family, Reader, Sample, Writer
from planner.problems.placed_kind import PlacedKind
from planner.reports.report import Listing, Report
from planner.reports.sketch import Sketch

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem


class HaulageKind(PlacedKind[Haulage, Trip]):
    """Full truckloads from landings to mills. Its plan has a row for each load on a truck."""

    name = "haulage"
    family = Family(
        name,
        "Log transport",
        "Route full truckloads from landings to mills, with the least empty driving.",
        "truck-outline",
        "log-transport",
    )
    violation_label = "Loads left over"
    schema = SCHEMA
    conventions = Conventions(early_settings=("density",))
    readers = (Reader(".json", "Log-truck week", read_week, is_week),)
    writers = (
        Writer(".gpx", "Routes for a satnav", exports.write_gpx),
        Writer(".geojson", "Routes for a GIS", exports.write_geojson),
        Writer(".ics", "Calendar", exports.write_ics),
    )
    samples = (
        Sample(
            "valley.plan",
            "Valley",
            "10 trucks and 30 loads on forest roads, with queues and breaks",
        ),
        Sample("valley.xlsx", "Valley as a workbook", "The same day, to try the import"),
        Sample("region.plan", "Region", "80 trucks and 250 loads"),
        Sample(
            "tutorials/orders.xlsx", "Tutorial's orders", "The workbook of the manual's tutorial"
        ),
    )
    report_parts = pages.PARTS

    def new(self) -> HaulageProject:
        return Project(self.name, Haulage(speeds=USUAL_SPEEDS))

    def objective_label(self, data: Haulage) -> str:
        return "Score" if data.replan else MEASURES[data.settings.objective].label

    def attach(self, project: HaulageProject, source: Path | None) -> HaulageProject:
        """Read the roads that are named or in the folder, and make orders from stocks."""
        project = attach_roads(project, source)
        data = project.data
        only_stocks = (
            data.stocks and data.demand and all(order.from_stocks for order in data.orders)
        )
        if only_stocks and not (project.plan or self.bad_cells(project)):
            project = with_orders(project)
        return project

    def pinned(self, data: Haulage) -> tuple[Trip, ...]:
        return data.pins

    def plan_label(self, project: HaulageProject, row: Trip) -> str:
        return f"{row.order}/{row.load or 1}"

    def survey(self, data: Haulage) -> Survey:
        only_drawn = travel_mode(data) == "matrix"
        return Survey({"sites": data.sites}, Space.ANY_UNIT if only_drawn else Space.METRES)

    def cross_check(self, data: Haulage) -> Iterable[BadCell]:
        return cross_check(data)

    def diagnose(self, data: Haulage) -> Sequence[Finding]:
        return diagnose(data)

    def check(self, data: Haulage, plan: Sequence[Trip]) -> Verdict:
        return check(data, plan)

    def report(self, project: HaulageProject, parts: Collection[str]) -> Report:
        return pages.report(project, parts)

    def sketch(self, project: HaulageProject) -> Sketch:
        roster = roster_of(project.data, project.plan)
        return sketch_of(roster.work, list(roster.days.values()))

    def listing(self, project: HaulageProject) -> Listing:
        return pages.listing(project)

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.haulage.search.auto import AUTO
        from planner.problems.haulage.search.regret import REGRET
        from planner.problems.haulage.search.unified_tabu import UNIFIED_TABU

        return {
            AUTO.name: AUTO,
            REGRET.name: REGRET,
            UNIFIED_TABU.name: UNIFIED_TABU,
        }

    def problem(self, data: Haulage) -> "Problem[Trip]":
        from planner.problems.haulage.search.problem import HaulageProblem

        return HaulageProblem(work_of(data))

    def tiny(self) -> Haulage:
        """Its truck has no time for its load, so no method is done before its first move."""
        sites = (Site("A", "landing", x=0, y=0), Site("B", "mill", x=9000, y=0))
        return Haulage(
            orders=(Order("O", "A", "B"),), sites=sites, trucks=(Truck("T", "A", most_hours=0),)
        )
