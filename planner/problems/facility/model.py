"""Demand points, sites and the question asked of them, as tables."""

from dataclasses import dataclass

from planner.files.cells import Flag, Integer, LooseRef, Number, Ref, Text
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
from planner.geo import tables as geo

QUESTIONS = {
    "median": "Least total travel",
    "centre": "Least worst trip",
    "coverage": "Most demand within reach",
    "fewest": "Fewest sites that reach everyone",
    "cost": "Least cost, with opening costs",
    "weber": "Least travel, with sites anywhere",
}
MAX_PERIODS = 50
LOAD = Number(0, 1e13, measure="load")
DISTANCE = Number(0, 1e13, measure="distance")
COST = Number(0, 1e13, measure="money")


@dataclass(frozen=True)
class Settings:
    """The question that is asked, and how distances are measured."""

    title: str = column("Title", Text(), "Printed on the report.")
    objective: str = choice_column("Objective", QUESTIONS, "The question.", aliases=("Question",))
    p: int | None = column(
        "Sites to open",
        Integer(1, 10_000),
        "In all, with those that exist. For cost, blank means as many as pay.",
    )
    radius: float | None = column(
        "Reach", DISTANCE, "Demand this near to its site is within reach.", aliases=("Radius",)
    )
    longest: float | None = column("Longest trip", DISTANCE, "No trip may be longer.")
    capacities: bool = column("Use capacities", Flag(), default=True)
    split: bool = column("Split demand", Flag(), "Several sites may share one point.")
    may_close: bool = column("Existing sites may close", Flag())
    rate: float = column("Travel cost", COST, "For a unit of weight and of distance.", default=1)
    new_capacity: float | None = column(
        "New site's capacity", LOAD, "For sites anywhere. Blank: no limit."
    )
    periods: int = column("Periods", Integer(1, MAX_PERIODS), "Such as years.", default=1)
    travel: str = choice_column(
        "Travel",
        ("auto", "straight", "matrix", "links", "roads", "road-minutes"),
        "auto: by Distances, Links or roads, whichever there are, or else straight.",
    )
    direction: str = choice_column(
        "Direction", ("to-site", "from-site"), "For one-way roads, and opposite links."
    )
    opposite_links: str = choice_column(
        "Opposite links",
        ("shorter", "each-way"),
        "Where Links has a row for each direction: the shorter both ways, or each its own way.",
    )
    metric: str = choice_column(
        "Metric", ("euclidean", "rectilinear", "squared", "lp"), "For straight travel by X and Y."
    )
    power: float = column("Power", Number(1, 10), "The p of the lp metric.", default=1.5)
    rounding: str = choice_column("Rounding", ("none", "nearest", "floor"), "Of each distance.")
    projection: str = column(
        "Projection", Text(), "The coordinate system of X and Y, like EPSG:25832, for GeoJSON."
    )
    credit: str = column("Credit", Text(), "The source of the data, shown on the map.")
    roads: str = column(
        "Roads", Text(), "An OpenStreetMap extract to take the roads from.", hidden=True
    )


@dataclass(frozen=True)
class Demand:
    """A point to be served. Its weight counts in the objective, and its load against capacities."""

    name: str = column(
        "Name",
        Text(),
        "Blank: it gets a number.",
        naming=True,
        aliases=("Point", "Customer", "Town"),
        guess="id|geoid|fid|label|place|city|name.*",
    )
    weight: float = column(
        "Weight",
        LOAD,
        "People, tonnes or visits.",
        default=1,
        guess="(tot|total)?pop.*|demand|people|persons|residents|inhabitants|tonnes|volume|quantity|w",
    )
    load: float | None = column("Load", LOAD, "The capacity that it takes. Blank: its weight.")
    latitude: float | None = geo.latitude_column()
    longitude: float | None = geo.longitude_column()
    x: float | None = geo.x_column()
    y: float | None = geo.y_column()
    note: str = note_column()


@dataclass(frozen=True)
class Site:
    """A place where a facility is, or could be."""

    name: str = name_column("Site", "Facility")
    status: str = choice_column(
        "Status",
        ("candidate", "existing", "required", "forbidden"),
        "Existing and required sites are open in every plan.",
    )
    capacity: float | None = column("Capacity", LOAD, "Blank: no limit.")
    fixed_cost: float | None = column(
        "Fixed cost", COST, "For each period that it is open.", aliases=("Cost",)
    )
    opening_cost: float | None = column("Opening cost", COST, "Paid when it first opens.")
    closing_cost: float | None = column("Closing cost", COST, "Paid each time that it closes.")
    reopening_cost: float | None = column(
        "Reopening cost", COST, "Paid when it opens again. Blank: the opening cost."
    )
    latitude: float | None = geo.latitude_column()
    longitude: float | None = geo.longitude_column()
    x: float | None = geo.x_column()
    y: float | None = geo.y_column()
    note: str = note_column()
    copied: bool = column("From demand", Flag(), "Planner made it at a demand point.", hidden=True)


@dataclass(frozen=True)
class Distance:
    """From a demand point to a site, as the user gives it. A pair with no row has no way."""

    point: str = column(
        "Point",
        Ref("demand"),
        required=True,
        vital=True,
        guess="demand.*|destination.*|customer|from|origin.*",
    )
    site: str = column(
        "Site",
        Ref("sites"),
        required=True,
        vital=True,
        aliases=("Facility",),
        guess="name|to|destination.*|origin.*|facility.*|site.*",
    )
    distance: float | None = column(
        "Distance",
        DISTANCE,
        required=True,
        guess="(total|travel|network)*(km|miles|minutes|time|cost|metres|meters|length|distance)",
    )


@dataclass(frozen=True)
class Link:
    """An edge of a network, whose shortest paths give the distances."""

    one: str = column("From", Text(), "A point, a site or a junction.", required=True)
    other: str = column("To", Text(), required=True)
    length: float | None = column("Length", DISTANCE, required=True)


@dataclass(frozen=True)
class Forecast:
    """A point's weight from some period on."""

    point: str = column("Point", Ref("demand"), required=True, vital=True, guess="demand|name")
    period: int | None = column("Period", Integer(1, MAX_PERIODS), required=True)
    weight: float | None = column("Weight", LOAD, "From this period on.", required=True)


@dataclass(frozen=True)
class Outline:
    """A line that is drawn as the map's ground. It has no effect on the plan."""

    points: str = column("Points", Text(), "Pairs of coordinates, with spaces between.")


@dataclass(frozen=True)
class Source:
    """A file of several problems, kept so that another of them can be chosen."""

    text: str = column("Text", Text())
    chosen: int = column("Chosen", Integer(1), default=1)


@dataclass(frozen=True)
class Service:
    """With no demand, a site that is open but idle. With no facility, demand that is unserved."""

    demand: str = column("Demand", Ref("demand"), vital=True)
    facility: str = column("Facility", LooseRef("sites"), vital=True)
    share: float = column("Share", Number(0, 1), default=1)
    x: float | None = column("X", Number(-1e8, 1e8), "Of a site placed anywhere, or its longitude.")
    y: float | None = column("Y", Number(-1e8, 1e8))
    period: int = column("Period", Integer(1, MAX_PERIODS), default=1)


@dataclass(frozen=True)
class Region:
    """All the data of a facility map."""

    # A saved project that does not mention opposite links means the column's default.
    settings: Settings = Settings(p=3, opposite_links="each-way")
    demand: tuple[Demand, ...] = table(
        Demand,
        "Demand",
        "point",
        "The places to be served.",
        aliases=("Points", "Customers", "Towns"),
        usual=True,
    )
    sites: tuple[Site, ...] = table(
        Site,
        "Sites",
        "site",
        "Sites that exist, and places where one could go.",
        aliases=("Facilities", "Candidates"),
    )
    distances: tuple[Distance, ...] = table(
        Distance,
        "Distances",
        "distance",
        "Your own distances. A pair with no row cannot be used. A matrix imports too.",
        aliases=("Matrix", "Distance matrix"),
        square=True,
        sparse=True,
    )
    links: tuple[Link, ...] = table(
        Link,
        "Links",
        "link",
        "A network of your own. A link serves both ways, unless the way back has a row too.",
    )
    forecast: tuple[Forecast, ...] = table(
        Forecast, "Forecast", "forecast", "Weights that change in later periods."
    )
    road_limits: tuple[geo.RoadLimit, ...] = geo.road_limits_table()
    speeds: tuple[geo.RoadSpeed, ...] = geo.road_speeds_table()
    network: tuple[geo.Network, ...] = geo.network_table()
    outlines: tuple[Outline, ...] = table(Outline, "Outline", "line", hidden=True, bulky=True)
    source: tuple[Source, ...] = table(Source, "Source file", "file", hidden=True, bulky=True)


SCHEMA = Schema(Region, Table(Service, "Plan", "allocation", key="plan"))

Plan = tuple[Service, ...]
RegionProject = Project[Region, Service]
