"""A fleet's sites, vehicles, rides and streets, as tables."""

import re
from dataclasses import dataclass, replace
from typing import Any

from planner.files.cells import Cell, Choice, Clock, Flag, Integer, Known, Number, Ref, Text
from planner.files.edits import with_data
from planner.files.project import Project
from planner.files.tables import (
    Schema,
    Table,
    choice_column,
    column,
    name_column,
    note_column,
    table,
)
from planner.files.units import Unit
from planner.files.words import time_of_day
from planner.geo import tables as geo

LATEST = 1e7
MAX_CALLS = 6000
MAX_VEHICLES = 3000
_MINUTES = Number(0, LATEST, "minutes")
_LOAD = Number(measure="load")
_PRICE = Number(0, 1e6, measure="money")


@dataclass(frozen=True)
class When(Cell[float | None]):
    """Minutes after midnight, typed as a time of day or like "90.5 min"."""

    def parse(self, text: str, known: Known) -> float | None:
        if match := re.fullmatch(r"\s*(\d{3,6}):([0-5]\d)\s*", text):
            return 60.0 * int(match[1]) + int(match[2])
        if text.strip().endswith("min"):
            return _MINUTES.parse(text.strip().removesuffix("min"), known)
        return float(Clock().parse(text, known))

    def suits(self, unit: Unit) -> bool:
        return Clock().suits(unit)

    def show(self, value: float | None, known: Known) -> str:
        if value is None:
            return ""
        return f"{value:.15g} min" if value % 1 else time_of_day(value)

    def load(self, saved: Any) -> float | None:
        return _MINUTES.load(saved)

    def fault(self, value: float | None) -> str | None:
        return _MINUTES.fault(value)


def _time(title: str, help: str, *aliases: str) -> Any:
    return column(title, When(), help, aliases=aliases)


def _site(title: str, *aliases: str) -> Any:
    return column(title, Ref("sites"), required=True, vital=True, aliases=aliases)


def _minutes(title: str, help: str, *aliases: str) -> Any:
    return column(title, _MINUTES, help, aliases=aliases)


@dataclass(frozen=True)
class Settings:
    """What holds for the whole plan: its objective, its units, and how vehicles travel."""

    title: str = column("Title", Text(), "Printed on every sheet.", aliases=("Company", "Name"))
    objective: str = choice_column(
        "Objective",
        ("distance", "vehicles-first", "cost"),
        "What to make least: the distance, the vehicles and then the distance, or the cost.",
    )
    travel: str = geo.travel_column()
    speed: float = geo.speed_column(40)
    detour: float = geo.detour_column()
    units: str = choice_column(
        "Units",
        ("metric", "plain"),
        "plain is for benchmarks: a drive is the straight line in X and Y, at a minute a unit.",
    )
    rounding: str = choice_column(
        "Rounding",
        ("none", "nearest", "floor", "tenth"),
        "Of each straight drive's length. tenth cuts it to one decimal.",
    )
    roads: str = geo.roads_column()


@dataclass(frozen=True)
class Site:
    """A depot, a customer, or a place where rides and streets begin and end."""

    name: str = name_column("Site", "Customer", "Stop")
    demand: float | None = column(
        "Demand", _LOAD, "Brought from the depot.", aliases=("Load", "Quantity", "Weight")
    )
    opens: float | None = _time("Opens", "The earliest start of service.", "Open", "Earliest")
    closes: float | None = _time("Closes", "The latest start of service.", "Close", "Latest")
    service: float | None = _minutes("Service minutes", "Spent there.", "Service time", "Service")
    type: str = column(
        "Type",
        Choice(("customer", "depot", "place")),
        "Only a customer must be visited. Blank: a depot if a vehicle names it, a place if it has "
        "no demand and a ride or street names it, or else a customer.",
    )
    latitude: float | None = geo.latitude_column()
    longitude: float | None = geo.longitude_column()
    x: float | None = geo.x_column()
    y: float | None = geo.y_column()
    note: str = note_column()


@dataclass(frozen=True)
class Vehicle:
    """It makes one tour at most. A row with a Count is spelt out before it is planned."""

    name: str = name_column("Vehicle", "Van", "Truck")
    depot: str = _site("Depot", "Home", "Base")
    capacity: float | None = column(
        "Capacity", _LOAD, "Of load, or seats. Blank: no limit.", aliases=("Seats", "Payload")
    )
    starts: float | None = _time("From", "It leaves at this time or later.", "Start")
    until: float | None = _time("Until", "It is back by this time.", "End", "To")
    most_hours: float | None = column(
        "Max hours", Number(0, LATEST / 60, "hours"), "On the road, waiting included."
    )
    chairs: int | None = column(
        "Wheelchair places", Integer(0, 1000), "Blank: none.", aliases=("Wheelchairs",)
    )
    gross: float | None = column(
        "Gross weight",
        Number(0, 1000, "tonnes"),
        "In tonnes, with a full load, for the limits of roads. Blank: 7.5 t.",
    )
    height: float | None = geo.height_column("3.5 m, or 2.8 m for a van of up to 3.5 t.")
    ends: str = column("Ends at", Ref("sites"), "Blank: its depot.")
    fixed_cost: float | None = column("Fixed cost", _PRICE, "If it is used.")
    km_cost: float = column("Cost per km", Number(0, 1e4, measure="money", per="km"), default=1.0)
    hour_cost: float | None = column(
        "Cost per hour", Number(0, 1e4, measure="money", per="hours"), "On the road."
    )
    driver: str = column("Driver", Text())
    count: int = column(
        "Count", Integer(1, MAX_VEHICLES), "Makes so many alike, each with its row.", default=1
    )
    note: str = note_column()


@dataclass(frozen=True)
class Ride:
    """Passengers or goods that one vehicle must fetch at one site and bring to another."""

    name: str = name_column("Ride", "Shipment", "Passenger", "Request")
    origin: str = _site("From", "Pickup")
    goal: str = _site("To", "Delivery", "Drop-off")
    load: float = column(
        "Load", _LOAD, "Or seats.", default=1.0, aliases=("Seats", "Demand", "Quantity")
    )
    chairs: int | None = column("Wheelchairs", Integer(0, 1000), "They take no seats.")
    fetch_from: float | None = _time("Fetch from", "The earliest pickup.", "Earliest pickup")
    fetch_by: float | None = _time("Fetch by", "The latest pickup.", "Latest pickup")
    bring_from: float | None = _time("Bring from", "The earliest delivery.", "Earliest delivery")
    bring_by: float | None = _time("Bring by", "The latest delivery.", "Latest delivery")
    longest: float | None = _minutes(
        "Max ride minutes", "From the end of the pickup to the delivery.", "Max ride", "Ride time"
    )
    boarding: float | None = _minutes("Pickup minutes", "Blank: the site's service minutes.")
    alighting: float | None = _minutes("Delivery minutes", "Blank: the site's service minutes.")
    taxi: float | None = column(
        "Taxi price", _PRICE, "If the objective is cost, it can go by taxi at this price."
    )
    note: str = note_column()


@dataclass(frozen=True)
class Street:
    """A link between two sites, which can be driven, and may have to be served along its length."""

    name: str = name_column("Street")
    one: str = _site("From")
    other: str = _site("To")
    km: float | None = column(
        "Km", Number(0, 1e7, "km"), "Blank: from the coordinates.", aliases=("Length",)
    )
    serve: bool = column("Serve", Flag(), "If not, it is only driven along.", default=True)
    demand: float | None = column("Demand", _LOAD, "Such as the grit that it takes.")
    deadline: float | None = _time("Deadline", "Its service is over by then.")
    service: float | None = _minutes("Service minutes", "Blank: as long as driving it.")
    one_way: bool = column("One way", Flag())
    note: str = note_column()


@dataclass(frozen=True)
class Visit:
    """A vehicle's visits stand in driving order."""

    vehicle: str = column("Vehicle", Ref("vehicles"), required=True, vital=True)
    stop: str = column(
        "Stop", Ref("sites"), "For a street, where its service begins.", required=True, vital=True
    )
    ride: str = column("Ride", Ref("rides"), "Blank: the site tells.", vital=True)
    street: str = column("Street", Ref("streets"), vital=True)


@dataclass(frozen=True)
class Round:
    """All of a fleet's data. Customers, rides and streets can be mixed in one plan."""

    settings: Settings = Settings()
    sites: tuple[Site, ...] = table(
        Site,
        "Sites",
        "site",
        "Customers, depots, and the places of rides and streets.",
        aliases=("Customers", "Stops", "Locations", "Places", "Deliveries"),
    )
    vehicles: tuple[Vehicle, ...] = table(
        Vehicle, "Vehicles", "vehicle", "Each makes one tour.", aliases=("Fleet", "Vans")
    )
    rides: tuple[Ride, ...] = table(
        Ride,
        "Rides",
        "ride",
        "People or goods that one vehicle fetches and brings.",
        aliases=("Shipments", "Requests", "Passengers"),
    )
    streets: tuple[Street, ...] = table(
        Street, "Streets", "street", "Streets to serve. With any, all driving is along them."
    )
    distances: tuple[geo.Distance, ...] = geo.distances_table()
    road_limits: tuple[geo.RoadLimit, ...] = geo.road_limits_table()
    speeds: tuple[geo.RoadSpeed, ...] = geo.road_speeds_table()
    network: tuple[geo.Network, ...] = geo.network_table()
    pins: tuple[Visit, ...] = table(
        Visit, "Pins", "pin", "Stops that stay with their vehicles.", hidden=True
    )


SCHEMA = Schema(Round, Table(Visit, "Plan", "visit", key="plan"))

Plan = tuple[Visit, ...]
RoundProject = Project[Round, Visit]


def with_counts_spelt_out(project: RoundProject) -> RoundProject:
    """A row for several vehicles keeps its name, and is followed by numbered copies."""
    rows = project.data.vehicles
    if not len(rows) < sum(max(1, row.count) for row in rows) <= MAX_VEHICLES:
        return project
    taken = {row.name for row in rows}
    vehicles = []
    for row in rows:
        ready = row.name and row.depot
        vehicles.append(replace(row, count=1) if ready else row)
        names = (f"{row.name} {k}" for k in range(2, 2 * MAX_VEHICLES))
        for _ in range(row.count - 1 if ready else 0):
            taken.add(name := next(name for name in names if name not in taken))
            vehicles.append(replace(row, name=name, count=1))
    return with_data(project, vehicles=tuple(vehicles))
