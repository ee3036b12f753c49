"""VRPLIB's capacitated problems, with or without time windows and several depots."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from planner.files.errors import InputError
from planner.files.numbers import Numbers
from planner.files.project import Project
from planner.files.words import listing
from planner.geo.tables import Distance
from planner.problems.common.places import MAX_SITES
from planner.problems.common.tsplib import File
from planner.problems.routes.formats.common import fleet
from planner.problems.routes.model import MAX_VEHICLES, Round, RoundProject, Settings, Site, Vehicle

_Row = TypeVar("_Row", Site, Vehicle)

MAX_TABLED = 1001
"""The most nodes whose distances are listed pair by pair, which comes to a million rows."""
_TYPES = ("CVRP", "DCVRP", "ACVRP", "VRPTW", "CVRPTW", "MDVRP", "MDVRPTW", "HFVRP")
_ROUNDINGS = {
    "EUC_2D": "nearest",
    "FLOOR_2D": "floor",
    "CEIL_2D": "none",
    "EXACT_2D": "none",
    "EXPLICIT": "none",
}
_BY_SITE = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "TIME_WINDOW_SECTION": ("opens", "closes"),
    "SERVICE_TIME_SECTION": ("service",),
}
_BY_VEHICLE = {
    "CAPACITY_SECTION": "capacity",
    "VEHICLES_FIXED_COST_SECTION": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST_SECTION": "km_cost",
}
_REMARKS = {"NAME", "COMMENT", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}
_REMARKS |= {"NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}
_FIGURES = ("CAPACITY", "DISTANCE", "VEHICLES_MAX_DURATION", "SERVICE_TIME", "VEHICLES")


def read(text: str) -> RoundProject:
    file = File(text)
    kind = file.fields.get("TYPE", "CVRP")
    weights = file.fields.get("EDGE_WEIGHT_TYPE", "")
    for key, value, known in (("TYPE", kind, _TYPES), ("EDGE_WEIGHT_TYPE", weights, _ROUNDINGS)):
        if value not in known:
            raise file.error(key, f"The {key} is “{value}”. Use {listing(known, 'or', 20)}.")
    if file.size > MAX_SITES:
        raise file.error("DIMENSION", f"A project can have at most {MAX_SITES:,} sites.")
    points = file.sections.get("NODE_COORD_SECTION")
    rounding = _ROUNDINGS[weights]
    notes = []
    if weights == "EUC_2D" and points and points.has_decimals:
        rounding = "none"
        notes.append("The coordinates have decimals, so distances are not rounded. See Rounding.")
    elif weights == "EUC_2D" and "TIME_WINDOW_SECTION" in file.sections:
        rounding = "tenth"
        notes.append("With time windows, distances are cut to one decimal. See Rounding.")
    elif weights == "EXACT_2D":
        notes.append(
            "EXACT_2D distances are not rounded. The vrplib package multiplies them by 1,000 and "
            "rounds them, so its costs are about 1,000 times these."
        )
    depots = _depots(file.take("DEPOT_SECTION"), file.size)
    costed = any("COST" in section for section in file.sections)
    settings = Settings(
        file.name, "cost" if costed else "distance", units="plain", rounding=rounding
    )
    data = _with_vehicles(file, Round(settings, _sites(file, depots)), depots)
    if weights == "EXPLICIT":
        data = _with_distances(data, file.matrix(MAX_TABLED))
    elif weights == "CEIL_2D":
        if file.size > MAX_TABLED:
            raise file.error("DIMENSION", f"CEIL_2D can have up to {MAX_TABLED:,} nodes.")
        data = _with_distances(data, _rounded_up(data.sites))
        notes.append("CEIL_2D rounds each distance up, so they are listed in Distances.")
    for key in (*file.sections, *(file.fields.keys() - _REMARKS - set(_FIGURES))):
        raise file.error(key, f"Planner cannot use {key}. Take it out.")
    return Project("routes", data, notes=tuple(notes))


def _rounded_up(sites: tuple[Site, ...]) -> NDArray[np.float64]:
    points = np.array([(site.x, site.y) for site in sites], float)
    lengths = np.linalg.norm(points[:, None] - points[None], axis=2)
    # A whole length must not go up by an error of arithmetic.
    return np.asarray(np.ceil(lengths.round(9)))


def _with_distances(data: Round, matrix: NDArray[np.float64]) -> Round:
    rows = matrix.tolist()
    pairs = permutations(range(len(rows)), 2)
    distances = (Distance(str(a + 1), str(b + 1), rows[a][b]) for a, b in pairs)
    return replace(data, distances=tuple(distances))


def _depots(numbers: Numbers, size: int) -> list[str]:
    depots = []
    while numbers.left and (node := numbers.integer("a depot", size, -1)) != -1:
        depots.append(str(node))
    numbers.finish()
    if not depots or "0" in depots:
        raise numbers.error("The section must name a depot, by its number from 1.")
    return depots


def _rows(file: File, section: str, size: int, width: int) -> list[list[float]]:
    numbers = file.take(section)
    rows = []
    for row in range(1, size + 1):
        if numbers.integer("a row's number") != row:
            raise numbers.error(f"Row {row} should come here.")
        rows.append([numbers.number("a value") for _ in range(width)])
    numbers.finish()
    return rows


def _with_cells(row: _Row, keys: Sequence[str], values: Sequence[float]) -> _Row:
    cells: dict[str, Any] = dict(zip(keys, values, strict=True))
    return replace(row, **cells)


def _sites(file: File, depots: list[str]) -> tuple[Site, ...]:
    if (
        file.fields.get("EDGE_WEIGHT_TYPE") != "EXPLICIT"
        and "NODE_COORD_SECTION" not in file.sections
    ):
        raise InputError("The file has no NODE_COORD_SECTION.")
    service = file.figure("SERVICE_TIME")
    sites = [
        Site(name, type="depot") if name in depots else Site(name, service=service)
        for name in map(str, range(1, file.size + 1))
    ]
    for section, keys in _BY_SITE.items():
        if section in file.sections:
            rows = zip(sites, _rows(file, section, file.size, len(keys)), strict=True)
            sites = [_with_cells(site, keys, row) for site, row in rows]
    return tuple(sites)


def _with_vehicles(file: File, data: Round, depots: list[str]) -> Round:
    """With no number of vehicles, each depot has one for every customer."""
    size = file.figure("VEHICLES")
    minutes = file.figure("DISTANCE")
    minutes = file.figure("VEHICLES_MAX_DURATION") or minutes
    if size is not None and not (size.is_integer() and 0 < size <= MAX_VEHICLES):
        raise file.error("VEHICLES", f"VEHICLES is a whole number from 1 to {MAX_VEHICLES:,}.")
    alike = fleet(
        int(size or (file.size - len(depots)) * len(depots)),
        "",
        capacity=file.figure("CAPACITY"),
        most_hours=minutes / 60 if minutes else None,
    )
    homes = np.resize(depots, len(alike)).tolist()
    if "VEHICLES_DEPOT_SECTION" in file.sections:
        homes = [f"{row[0]:g}" for row in _rows(file, "VEHICLES_DEPOT_SECTION", len(alike), 1)]
    vehicles = [replace(vehicle, depot=home) for vehicle, home in zip(alike, homes, strict=True)]
    for section, key in _BY_VEHICLE.items():
        if section in file.sections:
            rows = zip(vehicles, _rows(file, section, len(alike), 1), strict=True)
            vehicles = [_with_cells(vehicle, [key], row) for vehicle, row in rows]
    return replace(data, vehicles=tuple(vehicles))
