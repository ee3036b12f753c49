"""The graph format of METIS and Chaco: a line of neighbours for each node."""

from collections import Counter

import numpy as np

from planner.arrays import Values
from planner.files.errors import InputError
from planner.files.numbers import Numbers
from planner.files.project import Project
from planner.files.words import count
from planner.problems.graph.formats.common import (
    Written,
    digits,
    lines_of,
    losses,
    require_mentioned,
)
from planner.problems.graph.model import MAX_NODES, Edge, Graph, GraphProject, Node
from planner.problems.graph.network import Network, values_of

MAX_TOTAL = 2**30 - 1
"""METIS adds weights in 32 bits, and counts each edge from both its ends."""
MAX_DECIMALS = 9


def read(text: str) -> GraphProject:
    lines = lines_of(text, "%", blanks=True)
    head = next((line for line in lines if line.left), Numbers(""))
    size = head.integer("the number of nodes", MAX_NODES)
    stated = head.integer("the number of edges", lower=0)
    code = f"{head.integer('the format code', 111, 0) if head.left else 0:03}"
    if set(code) - {"0", "1"} or (head.left and head.integer("the weights of a node") > 1):
        raise head.error("Planner reads the format codes 0 to 111, with one weight for a node.")
    volumes, sized, weighted = (digit == "1" for digit in code)
    nodes = list[Node]()
    arcs = Counter[tuple[int, int, float | None]]()
    for node, line in enumerate(lines, 1):
        if node > size:
            line.finish()
            continue
        if volumes:
            line.number("a node's volume")
        nodes.append(Node(str(node), size=line.number("a node's weight") if sized else 1))
        while line.left:
            other = line.integer("a node", size)
            arcs[node, other, line.number("an edge's weight") if weighted else None] += 1
    require_mentioned(head, size, len(nodes))
    nodes += [Node(str(k + 1)) for k in range(len(nodes), size)]  # Their blank lines may be gone.
    for (one, other, weight), times in arcs.items():
        if arcs[other, one, weight] != times:
            raise head.error(f"Node {one} lists {other}, and {other} does not list {one} alike.")
    edges = [Edge(str(a), str(b), weight) for a, b, weight in arcs.elements() if a <= b]
    if len(edges) != stated:
        raise head.error(f"It announces {stated:,} edges, and the file has {len(edges):,}.")
    notes = ("The nodes' volumes do not bear on the cut, and were left out.",) * volumes
    return Project("partition", Graph(nodes=tuple(nodes), edges=tuple(edges)), notes=notes)


def write(network: Network, kind: str) -> Written:
    """METIS takes only integer weights, and those of edges must be above 0."""
    notes = losses(network, ("weight", "size"))
    edges = _merged_edges(network, notes)
    weights = _integers(np.array(list(edges.values())), "edges' weights", notes)
    sizes = _integers(values_of(network.data.nodes, "size"), "nodes' sizes", notes)
    weighted = any(weight != 1 for weight in weights)
    sized = any(size != 1 for size in sizes)
    rows = [[size] if sized else [] for size in sizes]
    for (one, other), weight in zip(edges, weights, strict=True):
        for node, neighbour in ((one, other), (other, one)):
            rows[node] += [neighbour + 1, weight] if weighted else [neighbour + 1]
    code = f" 0{sized:d}{weighted:d}" if sized or weighted else ""
    return [f"{network.size} {len(edges)}{code}", *(digits(*row) for row in rows)], notes


def _merged_edges(network: Network, notes: list[str]) -> dict[tuple[int, int], float]:
    """The total weight between each pair of nodes, if it is above 0."""
    weights = network.cut_weights
    totals: dict[tuple[int, int], float] = {}
    for row in network.proper.tolist():
        one, other = sorted(network.ends[row].tolist())
        if weights[row] < 0:
            raise InputError(
                f"The edge {network.pair_name(one, other)} weighs {weights[row]:g}, and METIS "
                "needs weights above 0. Change it, or export as GraphML."
            )
        totals[one, other] = totals.get((one, other), 0) + weights[row]
    kept = {ends: weight for ends, weight in totals.items() if weight}
    if zeros := len(totals) - len(kept):
        notes.append(f"METIS takes no weight of 0, so it lacks {count(zeros, 'edge')}.")
    return kept


def _integers(values: Values, what: str, notes: list[str]) -> list[int]:
    """Times the least power of ten that makes them integer, which keeps the best cut the same."""
    scale = 1
    for _ in range(MAX_DECIMALS):
        if _are_integer(values * scale) or 10 * scale * values.sum() > MAX_TOTAL:
            break
        scale *= 10
    scaled = values * scale
    changes = [f"multiplied by {scale:,}"] if scale > 1 else []
    if not _are_integer(scaled):
        changes.append("rounded")
    if changes:
        notes.append(f"METIS takes whole numbers, so the {what} are {' and '.join(changes)}.")
    return [max(round(value), int(value > 0)) for value in scaled.tolist()]


def _are_integer(values: Values) -> bool:
    return bool(np.allclose(values, values.round(), rtol=1e-12, atol=0))
