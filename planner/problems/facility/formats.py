"""The benchmark formats: OR-Library's pmed, pmedcap and cap, lists of points, and TSPLIB."""

import math
import re
from dataclasses import replace
from pathlib import Path

from planner.files.disk import read_bytes
from planner.files.errors import Fault, InputError
from planner.files.project import Project
from planner.files.text import decode
from planner.files.validation import bad_cells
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
MOST_NODES = 20_000
_NO_P = f"The file does not say how many sites to open. It is set to {USUAL_P}."


class _Numbers:
    """A text's numbers in order, whatever the lines."""

    def __init__(self, text: str, first_line: int = 1) -> None:
        lines = enumerate(text.splitlines(), first_line)
        self._words = [(number, word) for number, line in lines for word in line.split()][::-1]
        self._line = first_line

    @property
    def left(self) -> int:
        return len(self._words)

    def number(self, what: str) -> float:
        if not self._words:
            raise self.error(f"The file ends where {what} should come.")
        self._line, word = self._words.pop()
        try:
            if math.isfinite(value := float(word)):
                return value
        except ValueError:
            pass
        raise self.error(f"“{word:.30}” stands where {what} should, and is not a number.")

    def whole(self, what: str, most: float = math.inf, least: int = 1) -> int:
        value = self.number(what)
        if not (value.is_integer() and least <= value <= most):
            limits = f"from {least} to {most:g}" if math.isfinite(most) else f"of {least} or more"
            raise self.error(f"{value:g} cannot be {what}, which is a whole number {limits}.")
        return int(value)

    def finish(self) -> None:
        if self._words:
            self._line = self._words[-1][0]
            raise self.error("There is more here than the file's first lines announce.")

    def error(self, message: str) -> InputError:
        return InputError([Fault(f"line {self._line}", message)])


def is_numbers(path: Path) -> bool:
    """A spreadsheet begins with titles, and these files with up to three numbers."""
    text = decode(read_bytes(path), path)[0] if path.is_file() else ""
    return bool(
        re.match(r"\s*(?:[-+]?\d[\d.]*(?:[eE][-+]?\d+)?(?:[ \t]+|(?=[\r\n]))){1,3}[\r\n]", text)
    )


def read(path: Path) -> RegionProject:
    text = "\n".join(decode(read_bytes(path), path)[0].rstrip("\x1a").splitlines())
    try:
        project = _tsplib(text) if path.suffix.lower() == ".tsp" else _by_shape(text)
        if bad := list(bad_cells(SCHEMA, project.data)):
            raise InputError(cell.fault(SCHEMA) for cell in bad)
    except InputError as error:
        raise InputError(error.faults, path) from None
    return project


def _by_shape(text: str) -> RegionProject:
    lines = [line.split() for line in text.splitlines() if line.strip()]
    if len(lines[0]) == 1:
        return pmedcap(text, 1)
    head = [int(word) for word in lines[0] if word.isdigit()]
    nodes = [word for line in lines[1:20] for word in line[:2]]
    if (
        len(head) == 3
        and head[2] <= head[0]
        and all(w.isdigit() and 0 < int(w) <= head[0] for w in nodes)
    ):
        return _pmed(_Numbers(text))
    if len(lines[0]) == 2 and (len(lines) - 1 > head[0] if len(head) == 2 else False):
        return _cap(_Numbers(text))
    return _weber(text, len(lines[0]))


def _project(data: Region, *notes: str) -> RegionProject:
    return Project("facility", data, notes=notes)


def _at_points(settings: Settings, demand: list[Demand], capacity: float | None = None) -> Region:
    sites = (Site(point.name, capacity=capacity, x=point.x, y=point.y) for point in demand)
    return Region(settings, tuple(demand), tuple(sites))


def _pmed(numbers: _Numbers) -> RegionProject:
    size, edges = (
        numbers.whole("the number of nodes", MOST_NODES),
        numbers.whole("the number of edges", least=0),
    )
    settings, lengths = Settings(p=numbers.whole("p", size), travel="links"), {}
    for _ in range(edges):
        ends = sorted(numbers.whole("a node", size) for _ in range(2))
        lengths[str(ends[0]), str(ends[1])] = numbers.number("a length")
    numbers.finish()
    data = _at_points(settings, [Demand(str(node + 1)) for node in range(size)])
    links = tuple(Link(*ends, length) for ends, length in lengths.items())
    note = f"{edges - len(links)} edges repeat an earlier one, and the last length counts."
    return _project(replace(data, links=links), *[note] * (len(links) < edges))


def pmedcap(text: str, chosen: int) -> RegionProject:
    numbers, found = _Numbers(text), []
    for _ in range(numbers.whole("the number of problems")):
        numbers.whole("a problem's number")
        numbers.number("its best known value")
        size, p = numbers.whole("the number of points"), numbers.whole("p")
        capacity, demand = numbers.number("the capacity"), []
        for _ in range(size):
            name = str(numbers.whole("a point's number"))
            x, y, load = (numbers.number(what) for what in ("X", "Y", "a demand"))
            demand.append(Demand(name, load=load, x=x, y=y))
        found.append(_at_points(Settings(p=p, rounding="floor"), demand, capacity))
    numbers.finish()
    if not 1 <= chosen <= len(found):
        raise InputError(f"The file has problems 1 to {len(found)}, and no {chosen}.")
    note = f"This is problem {chosen} of the file's {len(found)}."
    return _project(replace(found[chosen - 1], source=(Source(text, chosen),)), note)


def _cap(numbers: _Numbers) -> RegionProject:
    width, size = numbers.whole("the number of sites"), numbers.whole("the number of customers")
    sites = tuple(
        Site(str(k + 1), capacity=numbers.number("a capacity"), fixed_cost=numbers.number("a cost"))
        for k in range(width)
    )
    demand, distances = [], []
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
        if (numbers := _Numbers(line, number)).left:
            if numbers.left != width:
                raise numbers.error(f"It has {numbers.left} values, and the first line {width}.")
            x, y = numbers.number("X"), numbers.number("Y")
            weight = numbers.number("a weight") if width == 3 else 1
            demand.append(Demand(str(len(demand) + 1), weight, x=x, y=y))
    note = "Each line is read as a point's X and Y" + ", and its weight" * (width == 3) + "."
    return _project(_at_points(Settings(objective="weber", p=USUAL_P), demand), note, _NO_P)


def _tsplib(text: str) -> RegionProject:
    head, found, body = text.partition("NODE_COORD_SECTION")
    fields = dict(re.findall(r"(?m)^\s*(\w+)\s*:\s*(\S+)", head))
    if not found or fields.get("EDGE_WEIGHT_TYPE") != "EUC_2D":
        raise InputError("Facility maps take TSPLIB files of type EUC_2D, with coordinates.")
    numbers, demand = _Numbers(body.partition("EOF")[0], head.count("\n") + 1), []
    while numbers.left:
        name = str(numbers.whole("a node's number", least=0))
        demand.append(Demand(name, x=numbers.number("X"), y=numbers.number("Y")))
    if fields.get("DIMENSION") != str(len(demand)):
        raise numbers.error(
            f"There are {len(demand)} nodes, and DIMENSION is {fields.get('DIMENSION')}."
        )
    note = "Distances are rounded down, as published p-median values assume. See Rounding."
    return _project(_at_points(Settings(p=USUAL_P, rounding="floor"), demand), _NO_P, note)
