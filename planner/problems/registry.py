"""The list of kinds. A new kind is added here, and its workspace in `ui`."""

from planner.files.errors import InputError
from planner.files.words import listing
from planner.problems.facility.kind import FacilityKind
from planner.problems.graph.kinds import GRAPH_KINDS
from planner.problems.haulage.kind import HaulageKind
from planner.problems.kind import AnyKind, Family
from planner.problems.model.kind import ModelKind
from planner.problems.routes.kind import RoutesKind
from planner.problems.schedule.project.kind import ProjectKind
from planner.problems.schedule.shop.kind import ShopKind
from planner.problems.timetable.kind import TimetableKind

_LISTED: list[AnyKind] = [
    TimetableKind(),
    HaulageKind(),
    FacilityKind(),
    *GRAPH_KINDS,
    RoutesKind(),
    ShopKind(),
    ProjectKind(),
    ModelKind(),
]
KINDS = {kind.name: kind for kind in _LISTED}
FAMILIES: dict[Family, list[AnyKind]] = {
    kind.family: [each for each in _LISTED if each.family == kind.family] for kind in _LISTED
}
"""A new document is of its family's first kind."""


def kind_named(name: str) -> AnyKind:
    if name not in KINDS:
        raise InputError(f"This Planner has no kind “{name}”. It has {listing(KINDS, most=40)}.")
    return KINDS[name]
