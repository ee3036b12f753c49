"""The tables by which any kind of problem says where sites are, and how to get between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.files.cells import Choice, Flag, Integer, Number, Ref, Text
from planner.files.tables import Row, choice_column, column, table
from planner.files.validation import BadCell
from planner.geo.coordinates import look_swapped
from planner.geo.roads import ROAD_CLASSES, TRUCK_SPEEDS, Roads, RoadsCell

_LEAST_GRID_METRES = 1000


@dataclass(frozen=True)
class Degrees(Number):
    """A latitude or a longitude."""

    def fault(self, value: float | None) -> str | None:
        if value is None or abs(value) < _LEAST_GRID_METRES:
            return super().fault(value)
        return (
            f"{value:,.10g} is not in degrees. If it is in metres, it belongs under X or Y: match "
            'the columns so in the import preview, or give --column "Longitude=X" '
            '--column "Latitude=Y". If it has lost its decimal point, put that back.'
        )


_COORDINATE_TITLE = "(intpt|centroid|cent|point|pt|geo|gps|site|wgs84)?({})(dd|dec|wgs84)?"
"""As censuses and GIS programs write it: INTPTLAT."""


@dataclass(frozen=True)
class Distance:
    """The way from one site to another, as the user gives it."""

    origin: str = column("From", Ref("sites"), required=True, vital=True, guess="origin.*")
    goal: str = column("To", Ref("sites"), required=True, vital=True, guess="destination.*")
    km: float | None = column(
        "Km", Number(0, 40_000, "km"), aliases=("Distance", "Distances", "Kilometres", "Matrix")
    )
    minutes: float | None = column(
        "Minutes",
        Number(0, 10_000, "minutes"),
        "Blank: from Km and the speed.",
        aliases=("Time", "Times", "Travel time", "Travel times", "Duration"),
    )


@dataclass(frozen=True)
class RoadLimit:
    """What the user knows of a road, in place of what the map says."""

    road: int | None = column(
        "Road", Integer(-(2**53), 2**53), "Its OpenStreetMap way id.", required=True
    )
    name: str = column("Name", Text())
    closed: bool = column("Closed", Flag(), "If not, the road is open, and so are its gates.")
    most_tonnes: float | None = column(
        "Weight limit", Number(unit="tonnes"), "In tonnes. Blank: no limit."
    )
    max_height: float | None = column(
        "Height limit", Number(0, 100, "metres"), "In metres. Blank: as the map says."
    )
    keeps_access: bool = column(
        "Keep access", Flag(), "The row only sets limits: the map's bans and barriers still hold."
    )


@dataclass(frozen=True)
class RoadSpeed:
    """How fast vehicles drive on one class of OpenStreetMap road."""

    road_class: str = column("Road class", Choice(ROAD_CLASSES), required=True, naming=True)
    speed: float | None = column(
        "Speed", Number(1, 200, "km/h"), "In km/h, unless the road's limit is lower.", required=True
    )


@dataclass(frozen=True)
class Network:
    """A road extract, kept inside the project so that its file is needed only once."""

    source: str = column("File", Text())
    roads: Roads | None = column("Roads", RoadsCell(), required=True)


USUAL_SPEEDS = tuple(RoadSpeed(name, speed) for name, speed in TRUCK_SPEEDS.items())


def travel_column() -> Any:
    help = (
        "auto: by Distances if it has rows, or else by road if there are roads, or else straight."
    )
    return choice_column("Travel", ("auto", "straight", "matrix", "roads"), help)


def speed_column(usual: float) -> Any:
    help = "In km/h, where no road or time says otherwise."
    return column("Speed", Number(1, 200, "km/h"), help, default=usual)


def detour_column() -> Any:
    help = "A drive is this many times the straight line."
    return column("Detour", Number(1, 10), help, default=1.3)


def height_column(if_blank: str) -> Any:
    help = f"In metres, with its load, for low bridges. Blank: {if_blank}"
    return column("Height", Number(0, 10, "metres"), help, aliases=("Vehicle height",))


def roads_column() -> Any:
    return column("Roads", Text(), "An OpenStreetMap extract to take the roads from.", hidden=True)


def distances_table() -> Any:
    help = "Your own distances or times, a pair a row. A square matrix imports too."
    aliases = ("Matrix", "Distance matrix", "Times", "Travel times", "Time matrix", "Km", "Minutes")
    return table(Distance, "Distances", "distance", help, aliases=aliases, square=True)


def road_limits_table() -> Any:
    return table(
        RoadLimit,
        "Road limits",
        "road limit",
        "Click a road on the map to close it, open it or set its limits.",
    )


def road_speeds_table() -> Any:
    return table(
        RoadSpeed, "Speeds", "speed", "Truck speeds by class of road, used with a road network."
    )


def network_table() -> Any:
    return table(Network, "Road network", "network", hidden=True, bulky=True)


def latitude_column() -> Any:
    guess = _COORDINATE_TITLE.format("lat|latitude")
    return column("Latitude", Degrees(-180, 180, "degrees"), aliases=("Lat",), guess=guess)


def longitude_column() -> Any:
    guess = _COORDINATE_TITLE.format("lon|long|lng|longitude")
    aliases = ("Lon", "Long", "Lng")
    return column("Longitude", Degrees(-180, 180, "degrees"), aliases=aliases, guess=guess)


def x_column() -> Any:
    help = "In metres, instead of Longitude."
    return column(
        "X", Number(-1e8, 1e8, "metres"), help, aliases=("Easting",), guess="e|east|xcoord.*|pointx"
    )


def y_column() -> Any:
    help = "In metres, instead of Latitude."
    return column(
        "Y",
        Number(-1e8, 1e8, "metres"),
        help,
        aliases=("Northing",),
        guess="n|north|ycoord.*|pointy",
    )


def point_of(row: Row, globe: bool) -> tuple[float, float] | None:
    x, y = (row.longitude, row.latitude) if globe else (row.x, row.y)
    return None if x is None or y is None else (x, y)


def bad_places(
    key: str, rows: Sequence[Row], globe: bool, needed: bool, roads: Roads | None, near: bool = True
) -> Iterator[BadCell]:
    """Missing or swapped coordinates. `near` says that the rows should lie in one region."""
    swapped = "Latitude and Longitude look swapped"
    first, pair = ("latitude", "Latitude and Longitude") if globe else ("x", "X and Y")
    placed = {}
    for index, row in enumerate(rows):
        point = point_of(row, globe)
        if point and globe and abs(point[1]) > 90:
            yield BadCell(key, index, first, f"A latitude lies between -90 and 90. {swapped}.")
        elif point:
            placed[index] = point
        elif needed or {row.x, row.y, row.latitude, row.longitude} != {None}:
            message = f"Give it both {pair}, as every row must have unless Distances has rows."
            yield BadCell(key, index, first, message)
    if globe and placed and (near or roads):
        centre = np.median(roads.points, axis=0) if roads else None
        indices = list(placed)
        others = "roads" if roads else "others"
        for position in look_swapped(np.array(list(placed.values())), centre):
            message = f"{swapped}: the site is far from the {others}, and would be near."
            yield BadCell(key, indices[position], first, message)
