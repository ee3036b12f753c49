"""The list of kinds. A new kind is added here, and its workspace in `ui`."""

from typing import Any

from planner.files.errors import InputError
from planner.files.words import listing
from planner.problems.facility.kind import FacilityKind
from planner.problems.haulage.kind import HaulageKind
from planner.problems.kind import Kind
from planner.problems.timetable.kind import TimetableKind

_LISTED: list[Kind[Any, Any]] = [TimetableKind(), HaulageKind(), FacilityKind()]
KINDS = {kind.name: kind for kind in _LISTED}


def kind_named(name: str) -> Kind[Any, Any]:
    if name not in KINDS:
        raise InputError(f"This Planner has no kind “{name}”. It has {listing(KINDS, most=40)}.")
    return KINDS[name]
