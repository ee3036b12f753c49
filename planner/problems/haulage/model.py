"""A haulier's sites, trucks and orders, as tables."""

import datetime
from dataclasses import dataclass
from typing import Any

from planner.files.cells import Choice, Date, Flag, Integer, Number, Ref, Text, Zone
from planner.files.project import Project
from planner.files.tables import Schema, Table, column, name_column, note_column, table
from planner.geo import tables as geo
from planner.problems.haulage.cells import LONG_DAY, Hours, Moment, Windows

MAX_DAYS = 31
MAX_LOADS = 10_000
TONNES = Number(unit="tonnes")


def _hours(title: str, help: str, usual: float, most: float, least: float = 0) -> Any:
    return column(title, Number(least, most, "hours"), help, default=usual)


def _minutes(title: str, help: str, usual: float) -> Any:
    return column(title, Number(1, 600, "minutes"), help, default=usual)


def _cost(title: str, help: str = "", per: str = "") -> Any:
    return column(title, Number(measure="money", per=per), help)


def _time(title: str, help: str, *aliases: str) -> Any:
    return column(title, LONG_DAY, help, aliases=aliases)


def _site(title: str, *aliases: str) -> Any:
    return column(title, Ref("sites"), required=True, vital=True, block=True, aliases=aliases)


@dataclass(frozen=True)
class Settings:
    """What holds for the whole plan: its objective, how trucks travel, and drivers' hours."""

    company: str = column("Company", Text(), "Printed on every sheet.", aliases=("Name",))
    objective: str = column(
        "Objective",
        Choice(("empty-distance", "empty-time", "cost")),
        "What to make least: empty kilometres, empty minutes, or the trucks' costs.",
        default="empty-distance",
    )
    travel: str = geo.travel_column()
    speed: float = geo.speed_column(55)
    detour: float = geo.detour_column()
    breaks: str = column(
        "Breaks", Choice(("none", "eu")), "eu uses the five figures below.", default="none"
    )
    break_after: float = _hours(
        "Break after", "The most hours of driving without a break.", 4.5, 24, 0.25
    )
    break_minutes: float = _minutes("Break minutes", "A whole break. Waiting this long counts.", 45)
    first_part: float = _minutes("First part", "The minutes of a split break's first part.", 15)
    second_part: float = _minutes("Second part", "The minutes of its second part.", 30)
    daily_driving: float = _hours("Daily driving", "The most hours of driving a day.", 9, 48)
    days: int = column(
        "Days", Integer(1, MAX_DAYS), "Orders made from stocks are spread over these.", default=5
    )
    load_tonnes: float | None = column(
        "Load tonnes",
        Number(1, 1000, "tonnes"),
        "A full load from stocks. Blank: what half the trucks can carry.",
    )
    density: float | None = column(
        "Density", Number(0.05, 5, "t/m3"), "In t/m³. An import turns volumes into tonnes by it."
    )
    date: datetime.date | None = column(
        "Date", Date(), "The date of day 1, for sheets and calendars."
    )
    time_zone: str = column(
        "Time zone", Zone(), "For calendars, like Europe/Oslo. Blank: this computer's."
    )
    roads: str = geo.roads_column()


@dataclass(frozen=True)
class Site:
    """A landing, a mill or a home. Its hours limit when a service starts, not when it ends."""

    name: str = name_column("Site")
    type: str = column(
        "Type", Choice(("landing", "mill", "home")), required=True, aliases=("Kind",)
    )
    opens: int | None = _time("Opens", "The earliest start of service.", "Open")
    closes: int | None = _time("Closes", "The latest start of service.", "Close")
    service: float | None = column(
        "Service minutes",
        Number(0, 1440, "minutes"),
        "To load or unload one truck.",
        aliases=("Service time", "Minutes", "Loading time"),
    )
    bays: int | None = column(
        "Bays",
        Integer(0, 1000),
        "Loaders or unloading bays: how many trucks at once. Blank: no limit. 0: needs a crane.",
        aliases=("Loaders",),
    )
    most_tonnes: float | None = column(
        "Weight limit", TONNES, "On a truck's gross weight, in tonnes."
    )
    more_hours: Hours = column(
        "Also open",
        Windows(),
        "Further hours, like 13:00-16:00; 18:00-20:00.",
        aliases=("Hours", "Windows"),
    )
    latitude: float | None = geo.latitude_column()
    longitude: float | None = geo.longitude_column()
    x: float | None = geo.x_column()
    y: float | None = geo.y_column()
    note: str = note_column()


@dataclass(frozen=True)
class Truck:
    """A truck with one driver, which has the same shift on every day of the plan."""

    name: str = name_column("Truck")
    home: str = _site("Home", "Base", "Depot", "Garage")
    payload: float | None = column(
        "Payload", TONNES, "In tonnes. Blank: no limit.", aliases=("Capacity",)
    )
    gross: float | None = column(
        "Gross weight", TONNES, "In tonnes, with a full load. Blank: its payload alone counts."
    )
    starts: int | None = _time("From", "It leaves home at this time or later.", "Start")
    until: int | None = _time("Until", "It is home by this time.", "End", "To")
    most_hours: float | None = column(
        "Max hours",
        Number(0, 400, "hours"),
        "Away from home, waiting included.",
        aliases=("Max hours away",),
    )
    driver: str = column("Driver", Text())
    crane: bool = column(
        "Crane", Flag(), "It can load itself where there is no loader.", aliases=("Self-loading",)
    )
    height: float | None = geo.height_column("4 m.")
    driving_hours: float | None = column(
        "Driving hours",
        Number(0, 400, "hours"),
        "The most in a day.",
        aliases=("Max driving hours",),
    )
    fixed_cost: float | None = _cost("Fixed cost", "For each day that it is used.")
    empty_cost: float | None = _cost("Cost per empty km", per="km")
    loaded_cost: float | None = _cost("Cost per loaded km", per="km")
    hour_cost: float | None = _cost("Cost per hour", "For each hour away from home.", "hours")
    active: bool = column("On", Flag(), "A truck that is off takes no loads.", default=True)
    note: str = note_column()


@dataclass(frozen=True)
class Order:
    """So many equal loads from one landing to one mill, on one day."""

    name: str = name_column("Order")
    landing: str = _site("From", "Landing")
    mill: str = _site("To", "Mill")
    tonnes: float | None = column(
        "Tonnes", TONNES, "Of each load.", aliases=("Tons", "Weight", "Quantity"), guess="volume"
    )
    loads: int = column("Loads", Integer(1, MAX_LOADS), "How many such loads.", default=1)
    product: str = column("Product", Text(), aliases=("Assortment",))
    priority: int = column(
        "Priority", Integer(0, 9), "If not all fit, higher ones are served first.", default=1
    )
    earliest: int | None = _time(
        "Earliest", "The earliest start of loading.", "Earliest start of loading"
    )
    latest: int | None = _time(
        "Latest", "The latest start of unloading.", "Latest start of unloading"
    )
    day: int = column("Day", Integer(1, MAX_DAYS), default=1)
    note: str = note_column()
    from_stocks: bool = column(
        "From stocks", Flag(), "Replaced when orders are made again.", hidden=True
    )


@dataclass(frozen=True)
class Stock:
    """Tonnes of a product at a landing. Rows for the same landing and product add up."""

    site: str = _site("Landing", "Site")
    product: str = column("Product", Text())
    tonnes: float | None = column(
        "Tonnes", TONNES, required=True, aliases=("Stock", "Supply", "Quantity"), guess="volume"
    )


@dataclass(frozen=True)
class Need:
    """Tonnes of a product that a mill wants over all the days. Such rows add up too."""

    site: str = _site("Mill", "Site")
    product: str = column("Product", Text())
    tonnes: float | None = column(
        "Tonnes", TONNES, required=True, aliases=("Demand", "Quantity"), guess="volume"
    )


@dataclass(frozen=True)
class Trip:
    """One load on one truck. A truck's trips stand in driving order, and may lack times."""

    truck: str = column("Truck", Ref("trucks"), required=True, vital=True)
    order: str = column("Order", Ref("orders"), required=True, vital=True)
    load: int | None = column("Load", Integer(1, MAX_LOADS), "Which of the order's loads.")
    leaves: int | None = column("Leaves", Moment(), "When the truck sets off for the landing.")
    loading: int | None = column("Loading", Moment())
    unloading: int | None = column("Unloading", Moment())


@dataclass(frozen=True)
class Replan:
    """Work begun before this moment stays as the table `agreed` has it."""

    day: int = column("Day", Integer(1, MAX_DAYS), default=1)
    time: int | None = column("Time", LONG_DAY, required=True)


@dataclass(frozen=True)
class Breakdown:
    """From the moment of the replan, the truck takes no further load that day."""

    truck: str = column("Truck", Ref("trucks"), required=True, vital=True)
    day: int = column("Day", Integer(1, MAX_DAYS), default=1)


@dataclass(frozen=True)
class Haulage:
    """All of a haulier's data. Only Orders is planned: Stocks and Demand serve to make orders."""

    settings: Settings = Settings()
    orders: tuple[Order, ...] = table(
        Order, "Orders", "order", "Full loads from a landing to a mill.", aliases=("Loads",)
    )
    sites: tuple[Site, ...] = table(
        Site,
        "Sites",
        "site",
        "Landings, mills and the drivers' homes.",
        aliases=("Locations", "Places"),
    )
    trucks: tuple[Truck, ...] = table(
        Truck, "Trucks", "truck", "One row for each truck.", aliases=("Vehicles", "Fleet")
    )
    stocks: tuple[Stock, ...] = table(
        Stock,
        "Stocks",
        "stock",
        "Tonnes at the landings, from which orders can be made.",
        aliases=("Supply",),
    )
    demand: tuple[Need, ...] = table(
        Need,
        "Demand",
        "demand",
        "Tonnes that the mills want over all the days.",
        aliases=("Demands",),
    )
    distances: tuple[geo.Distance, ...] = geo.distances_table()
    road_limits: tuple[geo.RoadLimit, ...] = geo.road_limits_table()
    speeds: tuple[geo.RoadSpeed, ...] = geo.road_speeds_table()
    network: tuple[geo.Network, ...] = geo.network_table()
    pins: tuple[Trip, ...] = table(
        Trip, "Pins", "pin", "Loads that stay on their trucks.", hidden=True
    )
    replan: tuple[Replan, ...] = table(Replan, "Replan", "replan", hidden=True)
    agreed: tuple[Trip, ...] = table(
        Trip, "Agreed", "trip", "The plan before the replan.", hidden=True
    )
    breakdowns: tuple[Breakdown, ...] = table(Breakdown, "Breakdowns", "breakdown", hidden=True)


SCHEMA = Schema(Haulage, Table(Trip, "Plan", "planned load", key="plan"))

Plan = tuple[Trip, ...]
HaulageProject = Project[Haulage, Trip]
