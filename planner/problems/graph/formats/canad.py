"""The Canad network design files of Crainic, Frangioni and Gendron (2001)."""

import numpy as np

from planner.files.numbers import Numbers
from planner.files.project import Project
from planner.problems.graph.formats.common import (
    Written,
    digits,
    lines_of,
    losses,
    require_mentioned,
)
from planner.problems.graph.model import (
    MAX_NODES,
    Demand,
    Edge,
    Graph,
    GraphProject,
    Settings,
    numbered,
)
from planner.problems.graph.network import Network, values_of


def read(text: str) -> GraphProject:
    lines = list(lines_of(text, "#")) or [Numbers("")]
    titled = len(lines) > 1 and not lines[0].next_word[:1].isdigit()
    head, *rest = lines[titled:]
    size = head.integer("the number of nodes", MAX_NODES)
    links, flows = (head.integer(f"the number of {what}", lower=0) for what in ("arcs", "demands"))
    if len(rest) != links + flows:
        raise head.error(f"It announces {links + flows:,} more lines, and {len(rest):,} follow.")
    require_mentioned(head, size, 2 * len(rest))

    def ends(line: Numbers) -> tuple[str, str]:
        return str(line.integer("a node", size)), str(line.integer("a node", size))

    edges = tuple(
        Edge(
            *ends(line),
            line.number("a unit cost"),
            capacity=line.number("a capacity"),
            fixed_cost=line.number("a fixed cost"),
        )
        for line in rest[:links]
    )
    demands = tuple(Demand(*ends(line), line.number("an amount")) for line in rest[links:])
    return Project("network-design", Graph(Settings(directed=True), numbered(size), edges, demands))


def write(network: Network, kind: str) -> Written:
    edges = network.data.edges
    demands = network.data.demands
    amounts = values_of(demands, "amount")
    limits = values_of(edges, "capacity", amounts.sum())
    rows = np.column_stack(
        [network.ends + 1, network.lengths, limits, values_of(edges, "fixed_cost", 0)]
    )
    notes = losses(network, ("weight", "capacity", "fixed_cost", "demands", "directed"))
    if not network.directed:
        rows = np.vstack([rows, rows[:, [1, 0, 2, 3, 4]]])
        notes.append("The format is directed, so each edge became two, each with its own costs.")
    lines = ["MULTIGEN.DAT:", digits(network.size, len(rows), len(demands))]
    lines += [digits(*row, 1, number) for number, row in enumerate(rows.tolist(), 1)]
    lines += [digits(*row) for row in np.column_stack([network.pairs(demands) + 1, amounts])]
    return lines, notes
