"""The DIMACS formats for colouring and shortest paths, and PACE 2024's for two layers."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from planner.files.disk import write_bytes
from planner.files.errors import InputError, naming
from planner.files.numbers import Numbers, plain_text
from planner.files.project import Project
from planner.files.words import count
from planner.problems.graph.formats.common import (
    Written,
    digits,
    lines_of,
    losses,
    require_mentioned,
)
from planner.problems.graph.layers import layers_of
from planner.problems.graph.model import (
    MAX_NODES,
    Answer,
    Edge,
    Graph,
    GraphProject,
    Node,
    Plan,
    Settings,
    numbered,
)
from planner.problems.graph.network import Network, network_of, values_of
from planner.problems.graph.remarks import in_order

_COMMENTS = "c%#"


def read(path: Path) -> GraphProject:
    """The line “p” says which of the three formats it is."""
    lines = lines_of(plain_text(path), _COMMENTS)
    head = next(lines, None)
    if head is None or head.word("p") != "p":
        raise (head or Numbers("")).error("The line “p”, with the sizes, must come first.")
    if (problem := head.word("the kind of problem")) == "ocr":
        return _two_layers(head, lines)
    size = head.integer("the number of nodes", MAX_NODES)
    stated = head.integer("the number of edges", lower=0)
    if problem == "sp":
        edges = _counted(head, stated, [_edge(line, size, "a") for line in lines])
        require_mentioned(head, size, 2 * len(edges))
        return _roads(size, edges, path)
    return _colouring(head, size, stated, lines, problem == "band")


def _edge(line: Numbers, size: int, letter: str = "") -> Edge:
    if letter and (word := line.word(letter)) != letter:
        raise line.error(f"The line begins with “{word:.20}”, where “{letter}” should stand.")
    one = line.integer("a node", size)
    other = line.integer("a node", size)
    weight = line.number("a length") if line.left or letter == "a" else None
    line.finish()
    return Edge(str(one), str(other), weight)


def _counted(head: Numbers, stated: int, edges: list[Edge]) -> tuple[Edge, ...]:
    if len(edges) != stated:
        raise head.error(f"It announces {count(stated, 'edge')}, and the file has {len(edges):,}.")
    return tuple(edges)


def _roads(size: int, edges: tuple[Edge, ...], path: Path) -> GraphProject:
    nodes = list(numbered(size))
    notes = []
    if (beside := path.with_suffix(".co")).is_file():
        try:
            for line in lines_of(plain_text(beside), _COMMENTS + "p"):
                line.word("v")
                node = line.integer("a node", size)
                nodes[node - 1] = Node(str(node), line.number("X"), line.number("Y"))
        except InputError as error:
            raise InputError(f"{beside.name}, {error.faults[0]}") from None
        notes.append(f"The coordinates are from {beside.name}.")
    return Project("path", Graph(Settings(directed=True), tuple(nodes), edges), notes=tuple(notes))


def _colouring(
    head: Numbers, size: int, stated: int, lines: Iterator[Numbers], band: bool
) -> GraphProject:
    listed = []
    demands = 0
    for line in lines:
        if line.next_word == "n":
            demands += 1
        else:
            listed.append(_edge(line, size, "e" * (not line.next_word.isdigit())))
            if band and not (listed[-1].weight or 0.0).is_integer():
                raise line.error("A separation is a whole number.")
    # Files differ in whether an edge that is listed both ways counts once or twice.
    if stated not in (len(listed), 2 * len(listed), len(listed) / 2):
        _counted(head, stated, listed)
    require_mentioned(head, size, 2 * len(listed) + demands)
    edges: dict[tuple[frozenset[str], float | None], Edge] = {}
    for edge in listed:
        if not (band and edge.one == edge.other):
            separation = 1 if edge.weight is None else int(edge.weight)
            kept = replace(edge, weight=None, separation=separation) if band else edge
            edges.setdefault((frozenset((edge.one, edge.other)), edge.weight), kept)
    loops = sum(edge.one == edge.other for edge in listed) * band
    notes = []
    if repeats := len(listed) - loops - len(edges):
        notes.append(f"{repeats:,} edges are listed twice, and are kept once.")
    if demands or loops:
        notes.append(
            "Each node gets one colour, so its demand (n) and any edge to itself were left out."
        )
    settings = Settings(objective="span" if band else "colours")
    data = Graph(settings, numbered(size), tuple(edges.values()))
    return Project("colouring", data, notes=tuple(notes))


def _two_layers(head: Numbers, lines: Iterator[Numbers]) -> GraphProject:
    top = head.integer("the size of the top layer", MAX_NODES, 0)
    size = top + head.integer("the size of the bottom layer", MAX_NODES - top, 0)
    stated = head.integer("the number of edges", lower=0)
    notes = []
    if head.left:
        notes.append("The cutwidth and its order of nodes are of no use here, and were left out.")
        for _ in zip(range(size), lines, strict=False):
            pass
    edges = _counted(head, stated, [_edge(line, size) for line in lines])
    require_mentioned(head, size, 2 * len(edges))
    nodes = (Node(str(k + 1), layer="top" if k < top else "bottom") for k in range(size))
    data = Graph(Settings(fixed="top"), tuple(nodes), edges)
    return Project("crossings", data, notes=tuple(notes))


def write_colouring(network: Network, kind: str) -> Written:
    separations = values_of(network.data.edges, "separation")
    band = network.settings.objective != "colours" or bool((separations != 1).any())
    rows = np.column_stack([network.ends + 1, separations])[:, : 2 + band].tolist()
    head = f"p {'band' if band else 'edge'} {network.size} {len(rows)}"
    return [head, *(f"e {digits(*row)}" for row in rows)], losses(network, ["separation"])


def _pace_numbers(network: Network) -> tuple[list[int], int]:
    """Each node's number, and how many are in the first layer, which is the fixed one."""
    second = layers_of(network) != (network.settings.fixed == "bottom")
    return (np.argsort(np.argsort(second, kind="stable")) + 1).tolist(), int((~second).sum())


def write_graph(network: Network, kind: str) -> Written:
    """PACE's format for crossings, and otherwise that for shortest paths."""
    if kind == "crossings":
        numbers, first = _pace_numbers(network)
        edges = [
            digits(*sorted(numbers[end] for end in ends)) for ends in network.ends[network.proper]
        ]
        notes = losses(network, ("layer", "names"))
        if list(map(str, numbers)) != network.names:
            notes.append("The nodes are numbered from 1, the fixed or top layer first.")
        return [f"p ocr {first} {network.size - first} {len(edges)}", *edges], notes
    rows = np.column_stack([network.ends + 1, network.lengths])
    rows = rows if network.directed else np.vstack([rows, rows[:, [1, 0, 2]]])
    lines = [f"p sp {network.size} {len(rows)}", *(f"a {digits(*row)}" for row in rows.tolist())]
    return lines, losses(network, ("weight", "directed"))


def read_order(project: GraphProject, path: Path) -> Plan:
    network = network_of(project.data)
    numbers, _ = _pace_numbers(network)
    names = dict(zip(numbers, network.names, strict=True))
    with naming(path):
        return tuple(
            Answer(names[line.integer("a node", network.size)])
            for line in lines_of(plain_text(path), _COMMENTS)
            for _ in range(line.left)
        )


def write_order(project: GraphProject, path: Path, parts: Collection[str]) -> list[str]:
    network = network_of(project.data)
    both = project.data.settings.fixed == "none"
    numbers, first = _pace_numbers(network)
    order = [numbers[network.index[row.node]] for row in in_order(project.plan)]
    write_bytes(path, "".join(f"{k}\n" for k in order if both or k > first).encode())
    return ["No layer is fixed, so the file lists both, the top one first."] * both
