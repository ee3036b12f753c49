"""The tables by which any kind of problem says how to get from site to site."""

from dataclasses import dataclass
from typing import Any

from planner.files.cells import Choice, Flag, Number, Ref, Text, Whole
from planner.files.tables import column, table
from planner.geo.roads import ROAD_CLASSES, TRUCK_SPEEDS, Roads, RoadsCell


@dataclass(frozen=True)
class Distance:
    origin: str = column("From", Ref("sites"), required=True, vital=True)
    goal: str = column("To", Ref("sites"), required=True, vital=True)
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
    road: int | None = column(
        "Road", Whole(-(2**53), 2**53), "Its OpenStreetMap way id.", required=True
    )
    name: str = column("Name", Text())
    closed: bool = column("Closed", Flag())
    most_tonnes: float | None = column("Weight limit", Number(), "In tonnes. Blank: no limit.")


@dataclass(frozen=True)
class RoadSpeed:
    road_class: str = column("Road class", Choice(ROAD_CLASSES), required=True, naming=True)
    speed: float | None = column(
        "Speed", Number(1, 200), "In km/h, unless the road's limit is lower.", required=True
    )


@dataclass(frozen=True)
class Network:
    source: str = column("File", Text())
    roads: Roads | None = column("Roads", RoadsCell(), required=True)


USUAL_SPEEDS = tuple(RoadSpeed(name, speed) for name, speed in TRUCK_SPEEDS.items())


def distances_table() -> Any:
    help = "Your own distances or times, a pair a row. A square matrix imports too."
    aliases = ("Matrix", "Distance matrix", "Times", "Travel times", "Time matrix", "Km", "Minutes")
    return table(Distance, "Distances", "distance", help, aliases=aliases, square=True)


def road_limits_table() -> Any:
    return table(
        RoadLimit,
        "Road limits",
        "road limit",
        "Click a road on the map to close it or set its limit.",
    )


def road_speeds_table() -> Any:
    return table(
        RoadSpeed, "Speeds", "speed", "Truck speeds by class of road, used with a road network."
    )


def network_table() -> Any:
    return table(Network, "Road network", "network", hidden=True, bulky=True)
