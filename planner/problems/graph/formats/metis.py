"""The graph format of METIS and Chaco: a line of neighbours for each node."""

from collections import Counter

import numpy as np

from planner.files.numbers import Numbers
from planner.files.project import Project
from planner.problems.graph.formats.common import Written, digits, lines_of, losses
from planner.problems.graph.model import MOST_NODES, Edge, Graph, GraphProject, Node
from planner.problems.graph.network import Network


def read(text: str) -> GraphProject:
    lines = lines_of(text, "%", blanks=True)
    head = next((line for line in lines if line.left), Numbers(""))
    size = head.whole("the number of nodes", MOST_NODES)
    stated = head.whole("the number of edges", least=0)
    code = f"{head.whole('the format code', 111, 0) if head.left else 0:03}"
    if set(code) - {"0", "1"} or (head.left and head.whole("the weights of a node") > 1):
        raise head.error("Planner reads the format codes 0 to 111, with one weight for a node.")
    volumes, sized, weighted = (digit == "1" for digit in code)
    nodes, arcs = list[Node](), Counter[tuple[int, int, float | None]]()
    for node, line in enumerate(lines, 1):
        if node > size:
            line.finish()
            continue
        if volumes:
            line.number("a node's volume")
        nodes.append(Node(str(node), size=line.number("a node's weight") if sized else 1))
        while line.left:
            other = line.whole("a node", size)
            arcs[node, other, line.number("an edge's weight") if weighted else None] += 1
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
    weights, nodes = np.nan_to_num(network.weights, nan=1), network.data.nodes
    around = [dict[int, float]() for _ in nodes]
    for row in network.proper.tolist():
        for one, other in (network.ends[row].tolist(), network.ends[row, ::-1].tolist()):
            around[one][other + 1] = around[one].get(other + 1, 0) + weights[row]
    weighted = any(weight != 1 for each in around for weight in each.values())
    sized = any(node.size != 1 for node in nodes)
    lines = [
        f"{network.size} {sum(map(len, around)) // 2}"
        + f" 0{sized:d}{weighted:d}" * (sized or weighted)
    ]
    for node, each in zip(nodes, around, strict=True):
        neighbours = (number for pair in each.items() for number in pair[: 1 + weighted])
        lines.append(digits(*[node.size] * sized, *neighbours))
    return lines, losses(network, ("weight", "size"))
