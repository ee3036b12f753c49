"""TSPLIB problems, symmetric or not, and their tours."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from planner.files.disk import write_bytes
from planner.files.errors import naming
from planner.files.numbers import Numbers, plain_text
from planner.files.project import Project
from planner.files.words import listing
from planner.problems.common.tsplib import File
from planner.problems.graph.formats.common import RENUMBERED, Written, digits, full_matrix, losses
from planner.problems.graph.model import (
    Answer,
    Edge,
    Graph,
    GraphProject,
    Node,
    Plan,
    Settings,
    numbered,
)
from planner.problems.graph.network import MAX_TABLED, Network
from planner.problems.graph.remarks import in_order


class _WeightType(NamedTuple):
    """What an EDGE_WEIGHT_TYPE stands for."""

    metric: str
    rounding: str
    axes: int


_TYPES = {
    "EUC_2D": _WeightType("euclidean", "nearest", 2),
    "EUC_3D": _WeightType("euclidean", "nearest", 3),
    "CEIL_2D": _WeightType("euclidean", "ceiling", 2),
    "MAN_2D": _WeightType("rectilinear", "nearest", 2),
    "MAN_3D": _WeightType("rectilinear", "nearest", 3),
    "MAX_2D": _WeightType("maximum", "nearest", 2),
    "MAX_3D": _WeightType("maximum", "nearest", 3),
    "ATT": _WeightType("att", "none", 2),
    "GEO": _WeightType("geo", "none", 2),
}


def read(text: str) -> GraphProject:
    file = File(text)
    if (kind := file.fields.get("TYPE", "TSP")) not in ("TSP", "ATSP"):
        raise file.error("TYPE", f"The TYPE is {kind}. Planner reads TSP and ATSP.")
    if (weights := file.fields.get("EDGE_WEIGHT_TYPE", "")) == "EXPLICIT":
        data = _explicit(file, kind == "ATSP")
    elif weights in _TYPES:
        metric, rounding, axes = _TYPES[weights]
        points = file.points("NODE_COORD_SECTION", axes).items()
        nodes = (Node(name, x, y, z=z[0] if z else None) for name, (x, y, *z) in points)
        data = Graph(Settings(file.name, metric=metric, rounding=rounding), tuple(nodes))
    else:
        known = listing(["EXPLICIT", *_TYPES], "or", 20)
        raise file.error("EDGE_WEIGHT_TYPE", f"The EDGE_WEIGHT_TYPE is “{weights}”. Use {known}.")
    if "FIXED_EDGES_SECTION" in file.sections:
        data = _with_fixed(data, file.take("FIXED_EDGES_SECTION"))
    if weights != "EXPLICIT":
        file.sections.pop("DISPLAY_DATA_SECTION", None)  # The coordinates serve as well.
    for section in file.sections:
        raise file.error(section, f"Planner cannot use a {section} here. Take it out.")
    return Project("tour", data)


def _explicit(file: File, directed: bool) -> Graph:
    size = file.size
    matrix = file.matrix(MAX_TABLED)
    directed = directed or bool((matrix != matrix.T).any())
    nodes = numbered(size)
    rows = matrix.tolist()
    edges = (
        Edge(nodes[one].name, nodes[other].name, rows[one][other])
        for one in range(size)
        for other in range(0 if directed else one, size)
        if one != other
    )
    data = Graph(Settings(file.name, directed), nodes, tuple(edges))
    for section in file.sections.keys() & {"DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"}:
        drawn = zip(nodes, file.points(section, 2).values(), strict=True)
        data = replace(data, nodes=tuple(replace(n, drawn_x=x, drawn_y=y) for n, (x, y) in drawn))
    return data


def _with_fixed(data: Graph, numbers: Numbers) -> Graph:
    edges = {(edge.one, edge.other): edge for edge in data.edges}
    while numbers.left and (one := numbers.integer("a node", lower=-1)) != -1:
        ends = str(one), str(numbers.integer("a node", lower=0))
        if not data.settings.directed and ends[::-1] in edges:
            ends = ends[1], ends[0]
        edges[ends] = replace(edges.get(ends, Edge(*ends)), required=True)
    numbers.finish()
    return replace(data, edges=tuple(edges.values()))


def write(network: Network, kind: str) -> Written:
    settings = network.settings
    axes = 3 if network.has_heights else 2
    rounding = "none" if network.metric in ("att", "geo") else settings.rounding
    alike = [k for k, each in _TYPES.items() if (each.metric, each.axes) == (network.metric, axes)]
    exact = [name for name in alike if _TYPES[name].rounding == rounding]
    lines = [
        f"NAME: {' '.join(settings.title.split()) or 'graph'}",
        f"TYPE: {'ATSP' if network.directed else 'TSP'}",
        f"DIMENSION: {network.size}",
    ]
    by_points = network.is_geometric and not network.directed and not network.on_globe
    if by_points and (exact or network.size > MAX_TABLED):
        notes = [] if exact else ["TSPLIB rounds straight lengths to the nearest whole number."]
        lines += [f"EDGE_WEIGHT_TYPE: {(exact or alike)[0]}", "NODE_COORD_SECTION"]
        lines += [digits(k, *point[:axes]) for k, point in enumerate(network.points.tolist(), 1)]
        notes += losses(network, ("x", "y", "z", "required"))
    else:
        matrix, notes = full_matrix(network, network.directed)
        lines += ["EDGE_WEIGHT_TYPE: EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX"]
        lines += ["EDGE_WEIGHT_SECTION", *(digits(*row) for row in matrix.tolist())]
        notes += losses(network, ("weight", "required", "directed"))
    if fixed := [digits(*ends) for ends in network.ends[network.required] + 1]:
        lines += ["FIXED_EDGES_SECTION", *fixed, "-1"]
    return [*lines, "EOF"], notes


def _numbering(data: Graph) -> dict[str, int]:
    """Nodes keep their names if those are all numbers, and else count from 1."""
    names = [node.name for node in data.nodes]
    if all(name.isascii() and name.isdigit() and str(int(name[:12])) == name for name in names):
        return {name: int(name) for name in names}
    return {name: number for number, name in enumerate(names, 1)}


def read_tour(project: GraphProject, path: Path) -> Plan:
    names = {number: name for name, number in _numbering(project.data).items()}

    def stops(numbers: Numbers) -> Iterator[Answer]:
        while numbers.left and (number := numbers.integer("a node", lower=-1)) != -1:
            if number not in names:
                raise numbers.error(f"The graph has no node {number}.")
            yield Answer(names[number])
        if numbers.left and numbers.number("-1") != -1:
            raise numbers.error("A second tour begins here. Give one at a time.")

    with naming(path):
        return tuple(stops(File(plain_text(path)).take("TOUR_SECTION")))


def write_tour(project: GraphProject, path: Path, parts: Collection[str]) -> list[str]:
    numbers = _numbering(project.data)
    stops = [str(numbers[row.node]) for row in in_order(project.plan)]
    head = [f"NAME: {path.name}", "TYPE: TOUR", f"DIMENSION: {len(stops)}", "TOUR_SECTION"]
    write_bytes(path, "\n".join([*head, *stops, "-1", "EOF", ""]).encode())
    renumbered = any(name != str(number) for name, number in numbers.items())
    return [RENUMBERED] if renumbered else []
