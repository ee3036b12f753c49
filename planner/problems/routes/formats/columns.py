"""Formats with a line for each node: Solomon (1987), Li and Lim (2001), and Cordeau (2006)."""

import re
from dataclasses import replace
from typing import Any

from planner.files.errors import InputError
from planner.files.numbers import Numbers
from planner.files.project import Project
from planner.problems.common.places import MAX_SITES
from planner.problems.routes.formats.common import fleet
from planner.problems.routes.model import MAX_VEHICLES, Ride, Round, RoundProject, Settings, Site

_VEHICLES_FIRST = Settings(objective="vehicles-first", units="plain")
_TITLES = {"x": "X", "y": "Y", "demand": "a demand", "service": "a service time"}
_USUAL = ("x", "y", "demand", "opens", "closes", "service")


def _site(numbers: Numbers, index: int, keys: tuple[str, ...] = _USUAL) -> Site:
    if numbers.integer("a node's number", MAX_SITES, 0) != index:
        raise numbers.error(f"Node {index} should come here.")
    values: dict[str, Any] = {key: numbers.number(_TITLES.get(key, "a time")) for key in keys}
    return replace(Site(str(index)), **values)


def _ride(one: Site, other: Site, longest: float | None = None) -> Ride:
    if (one.demand or 0) < 0 or one.demand != -(other.demand or 0):
        raise InputError(f"Node {other.name} does not take off what node {one.name} puts on.")
    return Ride(one.name, one.name, other.name, one.demand or 0, longest=longest)


def _as_places(sites: list[Site]) -> tuple[Site, ...]:
    return (sites[0], *(replace(site, demand=None) for site in sites[1:]))


def solomon(text: str) -> RoundProject:
    title = text.split(maxsplit=1)[0]
    numbers = Numbers(re.sub(r"(?m)^[ \t]*[A-Za-z].*$", "", text.replace(title, "name", 1)))
    size = numbers.integer("the vehicles", MAX_VEHICLES)
    capacity = numbers.number("the capacity")
    sites = [_site(numbers, 0)]
    while numbers.left:
        sites.append(_site(numbers, len(sites)))
    vehicles = fleet(size, "0", capacity=capacity)
    return Project("routes", Round(replace(_VEHICLES_FIRST, title=title), tuple(sites), vehicles))


def li_lim(text: str) -> RoundProject:
    numbers = Numbers(text)
    sites = list[Site]()
    mates = []
    size = numbers.integer("the vehicles", MAX_VEHICLES)
    capacity = numbers.number("the capacity")
    if numbers.number("the speed") not in (0, 1):
        raise numbers.error("The speed must be 1.")
    while numbers.left:
        sites.append(_site(numbers, len(sites)))
        mates.append(
            [numbers.integer(f"a node's {end}", lower=0) for end in ("pickup", "delivery")]
        )
    rides = []
    for node, (pickup, delivery) in enumerate(mates[1:], 1):
        mate, back = (pickup, [0, node]) if pickup else (delivery, [node, 0])
        if not 0 < mate < len(sites) or mates[mate] != back:
            raise InputError(
                f"Node {node} is paired with node {mate}, which is not paired with it."
            )
        rides += [_ride(sites[node], sites[mate])] if delivery else []
    vehicles = fleet(size, "0", capacity=capacity)
    return Project("routes", Round(_VEHICLES_FIRST, _as_places(sites), vehicles, tuple(rides)))


def cordeau(text: str) -> RoundProject:
    """The first line counts either the nodes or the rides. The last node can be the end depot."""
    numbers = Numbers(text)
    sites = list[Site]()
    size = numbers.integer("the vehicles", MAX_VEHICLES)
    counted = numbers.integer("the nodes")
    duration, seats, longest = map(numbers.number, ("a duration", "the seats", "the ride time"))
    while numbers.left:
        sites.append(_site(numbers, len(sites), ("x", "y", "service", "demand", "opens", "closes")))
    half = (len(sites) - 1) // 2
    if counted not in (half, 2 * half):
        raise InputError(f"The first line announces {counted} nodes, and there are {2 * half}.")
    rides = tuple(_ride(sites[k], sites[k + half], longest) for k in range(1, half + 1))
    ends = sites[-1].name * (len(sites) % 2 == 0)
    vehicles = fleet(size, "0", capacity=seats, most_hours=duration / 60, ends=ends)
    return Project("routes", Round(Settings(units="plain"), _as_places(sites), vehicles, rides))
