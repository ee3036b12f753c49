"""Facility maps' entry in the registry."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from planner.files.edits import with_data
from planner.files.errors import InputError
from planner.files.glance import Glance
from planner.files.project import Project
from planner.files.validation import BadCell
from planner.files.words import listing
from planner.geo import layers
from planner.geo.doubts import Space
from planner.problems.common.coordinate_doubts import Survey
from planner.problems.common.findings import Finding, Verdict
from planner.problems.common.road_data import attach_roads
from planner.problems.facility import formats, geojson, pages
from planner.problems.facility.adjusting import after_import
from planner.problems.facility.case import case_of
from planner.problems.facility.check import MEASURES, check
from planner.problems.facility.conventions import FacilityConventions
from planner.problems.facility.diagnose import cross_check, diagnose
from planner.problems.facility.drawing import Drawing, with_outline
from planner.problems.facility.model import (
    SCHEMA,
    Demand,
    Region,
    RegionProject,
    Service,
    Settings,
    Site,
)
from planner.problems.facility.places import on_globe
from planner.problems.facility.reading import reading_of
from planner.problems.kind import Family, Reader, Sample, Writer
from planner.problems.placed_kind import PlacedKind
from planner.reports.report import Listing, Report
from planner.reports.sketch import Sketch

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem


class FacilityKind(PlacedKind[Region, Service]):
    """Location and allocation. Settings chooses among its questions, which share their tables."""

    name = "facility"
    family = Family(
        name,
        "Facility map",
        "Choose where sites go and whom they serve, with a bound on how good that is.",
        "map-marker-radius-outline",
        "facility-maps",
    )
    violation_label = "Demand unserved"
    schema = SCHEMA
    conventions = FacilityConventions(early_settings=("travel",))
    readers = (
        Reader(".txt", "OR-Library location problem", formats.read, formats.is_numbers),
        Reader(".tsp", "TSPLIB points", formats.read),
    )
    writers = (Writer(".geojson", "Layer for a GIS", geojson.write_geojson, has_parts=False),)
    samples = (
        Sample("clinics.plan", "Clinics", "Five more clinics for the towns of western Ireland"),
        Sample("terminals.plan", "Wood terminals", "Capacities and costs over four years"),
    )
    report_parts = pages.PARTS

    def new(self) -> RegionProject:
        return Project(self.name, Region())

    def objective_label(self, data: Region) -> str:
        return MEASURES[data.settings.objective].label

    def attach(self, project: RegionProject, source: Path | None) -> RegionProject:
        """Read any roads, keep a layer's polygons as the outline, and see to candidates."""
        project = attach_roads(project, source)
        if source and layers.is_layer(Glance(source)):
            project = _after_layer(project, layers.read_layer(source))
        return after_import(project) if source else project

    def instance(self, project: RegionProject, number: str) -> RegionProject:
        if not project.data.source:
            return project if number == "1" else super().instance(project, number)
        if not (number.isascii() and number.isdigit()):
            raise InputError(f"The setting instance is a problem's number, and not “{number}”.")
        return formats.pmedcap(project.data.source[0].text, int(number))

    def tidy(self, project: RegionProject) -> RegionProject:
        demand = project.data.demand
        if all(point.name for point in demand):
            return project
        taken = {point.name for point in demand}
        free = (name for name in map(str, count(1)) if name not in taken)
        named = (point if point.name else replace(point, name=next(free)) for point in demand)
        return with_data(project, demand=tuple(named))

    def plan_label(self, project: RegionProject, row: Service) -> str:
        label = row.demand or f"{row.facility} (idle)"
        label += f" at {row.facility}" * (row.share < 1)
        return label + f", period {row.period}" * (project.data.settings.periods > 1)

    def survey(self, data: Region) -> Survey:
        # Whoever chooses a metric or a rounding, as the benchmarks do, means a plane.
        plain = data.settings.metric != "euclidean" or data.settings.rounding != "none"
        tables: dict[str, Sequence[Demand | Site]] = {"demand": data.demand, "sites": data.sites}
        return Survey(tables, None if plain else Space.ANY_UNIT)

    def cross_check(self, data: Region) -> Iterable[BadCell]:
        return cross_check(data)

    def diagnose(self, data: Region) -> Sequence[Finding]:
        return diagnose(data)

    def check(self, data: Region, plan: Sequence[Service]) -> Verdict:
        return check(data, plan)

    def report(self, project: RegionProject, parts: Collection[str]) -> Report:
        return pages.report(project, parts)

    def sketch(self, project: RegionProject) -> Sketch:
        return Drawing(reading_of(project.data, project.plan), 0).sketch

    def listing(self, project: RegionProject) -> Listing:
        return pages.listing(project)

    def own_methods(self) -> "Mapping[str, Method]":
        from planner.problems.facility.search.auto import AUTO
        from planner.problems.facility.search.classic import CLASSIC_METHODS

        return {AUTO.name: AUTO, **CLASSIC_METHODS}

    def problem(self, data: Region) -> "Problem[Service]":
        from planner.problems.facility.search.problem import FacilityProblem

        if not data.demand:
            raise InputError("There is no demand to serve. Add or import some.")
        return FacilityProblem(case_of(data))

    def tiny(self) -> Region:
        demand = tuple(Demand(str(k), x=k * k, y=k % 3) for k in range(6))
        sites = tuple(Site(point.name, x=point.x, y=point.y) for point in demand)
        return Region(Settings(p=2), demand, sites)


def _after_layer(project: RegionProject, layer: layers.Layer) -> RegionProject:
    data = project.data
    if layer.lines and not data.outlines and layer.on_globe == on_globe(data):
        project = with_outline(project, layer)
    is_demand = len(data.demand) == len(layer.points) > 1
    if is_demand and all(point.weight == 1 for point in data.demand):
        note = f"{layer.path.name}: all weights are 1, so every point counts the same."
        if titles := layer.numeric_titles():
            choices = listing((f"“{title}”" for title in titles), "or")
            note += (
                f" To weigh them by {choices}, match that column to Weight in the import preview, "
                f'or give --column "{titles[0]}=Weight".'
            )
        project = replace(project, notes=(*project.notes, note))
    return project
