"""The benchmark formats: OR-Library's pmed, pmedcap and cap, lists of points, and TSPLIB."""

import re
from dataclasses import replace
from pathlib import Path

from planner.files.errors import Fault, InputError, naming
from planner.files.glance import Glance
from planner.files.numbers import Numbers, plain_text
from planner.files.project import Project
from planner.files.validation import bad_cells
from planner.files.words import count
from planner.problems.common import tsplib
from planner.problems.facility.model import (
    SCHEMA,
    Demand,
    Distance,
    Link,
    Region,
    RegionProject,
    Settings,
    Site,
    Source,
)

USUAL_P = 10
MAX_NODES = 20_000
_NO_P = f"The file does not say how many sites to open. It is set to {USUAL_P}."


def is_numbers(file: Glance) -> bool:
    """A spreadsheet begins with titles, and these files with up to three numbers."""
    number = r"[-+]?\d[\d.]*(?:[eE][-+]?\d+)?"
    return bool(re.match(rf"\s*(?:{number}(?:[ \t]+|(?=\n))){{1,3}}\n", file.head + "\n"))


def read(path: Path) -> RegionProject:
    text = plain_text(path)
    with naming(path):
        project = _tsplib(text) if path.suffix.lower() == ".tsp" else _by_shape(text)
        if bad := list(bad_cells(SCHEMA, project.data)):
            raise InputError(cell.fault(SCHEMA) for cell in bad)
    return project


def _by_shape(text: str) -> RegionProject:
    lines = [line.split() for line in text.splitlines() if line.strip()]
    if len(lines[0]) == 1:
        return pmedcap(text, 1)
    head = [int(word) for word in lines[0] if _is_count(word)]
    nodes = [word for line in lines[1:20] for word in line[:2]]
    if (
        len(head) == 3
        and head[2] <= head[0]
        and all(_is_count(w) and 0 < int(w) <= head[0] for w in nodes)
    ):
        return _pmed(Numbers(text))
    if len(lines[0]) == 2 and (len(lines) - 1 > head[0] if len(head) == 2 else False):
        return _cap(Numbers(text))
    return _weber(text, len(lines[0]))


def _is_count(word: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,18}", word))


def _project(data: Region, *notes: str) -> RegionProject:
    return Project("facility", data, notes=notes)


def _at_points(settings: Settings, demand: list[Demand], capacity: float | None = None) -> Region:
    sites = (Site(point.name, capacity=capacity, x=point.x, y=point.y) for point in demand)
    return Region(settings, tuple(demand), tuple(sites))


def _pmed(numbers: Numbers) -> RegionProject:
    size = numbers.integer("the number of nodes", MAX_NODES)
    edges = numbers.integer("the number of edges", lower=0)
    settings = Settings(p=numbers.integer("p", size), travel="links")
    lengths = {}
    for _ in range(edges):
        ends = sorted(numbers.integer("a node", size) for _ in range(2))
        lengths[str(ends[0]), str(ends[1])] = numbers.number("a length")
    numbers.finish()
    if len(lengths) < size - 1:
        message = (
            f"{count(len(lengths), 'edge')} cannot join {size:,} nodes, which takes at least "
            f"{size - 1:,}. Correct the number of nodes, or add the edges."
        )
        raise InputError([Fault("line 1", message)])
    data = _at_points(settings, [Demand(str(node + 1)) for node in range(size)])
    links = tuple(Link(*ends, length) for ends, length in lengths.items())
    note = f"{edges - len(links)} edges repeat an earlier one, and the last length counts."
    return _project(replace(data, links=links), *[note] * (len(links) < edges))


def pmedcap(text: str, chosen: int) -> RegionProject:
    numbers = Numbers(text)
    found = []
    for _ in range(numbers.integer("the number of problems")):
        numbers.integer("a problem's number")
        numbers.number("its best known value")
        size = numbers.integer("the number of points")
        p = numbers.integer("p")
        capacity = numbers.number("the capacity")
        demand = []
        for _ in range(size):
            name = str(numbers.integer("a point's number"))
            x, y, load = (numbers.number(what) for what in ("X", "Y", "a demand"))
            demand.append(Demand(name, load=load, x=x, y=y))
        found.append(_at_points(Settings(p=p, rounding="floor"), demand, capacity))
    numbers.finish()
    if not 1 <= chosen <= len(found):
        raise InputError(f"The file has problems 1 to {len(found)}, and no {chosen}.")
    note = f"This is problem {chosen} of the file's {len(found)}."
    return _project(replace(found[chosen - 1], source=(Source(text, chosen),)), note)


def _cap(numbers: Numbers) -> RegionProject:
    width = numbers.integer("the number of sites")
    size = numbers.integer("the number of customers")
    sites = tuple(
        Site(str(k + 1), capacity=numbers.number("a capacity"), fixed_cost=numbers.number("a cost"))
        for k in range(width)
    )
    demand = []
    distances = []
    for name in map(str, range(1, size + 1)):
        demand.append(Demand(name, load=numbers.number("a demand")))
        distances += [Distance(name, site.name, numbers.number("a cost")) for site in sites]
    numbers.finish()
    return _project(
        Region(Settings(objective="cost", split=True), tuple(demand), sites, tuple(distances))
    )


def _weber(text: str, width: int) -> RegionProject:
    demand: list[Demand] = []
    for number, line in enumerate(text.splitlines(), 1):
        if (numbers := Numbers(line, number)).left:
            if numbers.left != width:
                raise numbers.error(f"It has {numbers.left} values, and the first line {width}.")
            x = numbers.number("X")
            y = numbers.number("Y")
            weight = numbers.number("a weight") if width == 3 else 1
            demand.append(Demand(str(len(demand) + 1), weight, x=x, y=y))
    note = "Each line is read as a point's X and Y" + ", and its weight" * (width == 3) + "."
    return _project(_at_points(Settings(objective="weber", p=USUAL_P), demand), note, _NO_P)


def _tsplib(text: str) -> RegionProject:
    file = tsplib.File(text)
    if file.fields.get("EDGE_WEIGHT_TYPE") != "EUC_2D":
        raise InputError("Facility maps take TSPLIB files of type EUC_2D, with coordinates.")
    points = file.points("NODE_COORD_SECTION", 2)
    demand = [Demand(name, x=x, y=y) for name, (x, y) in points.items()]
    note = "Distances are rounded down, as published p-median values assume. See Rounding."
    return _project(_at_points(Settings(p=USUAL_P, rounding="floor"), demand), _NO_P, note)
