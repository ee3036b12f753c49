"""Judging the order of two layers."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

import numpy as np

from planner.arrays import Indices
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.layers import layers_of
from planner.problems.graph.model import Answer
from planner.problems.graph.network import Network


def fixed_of(network: Network) -> Indices:
    """The nodes of the fixed layer, if there is one, in the order that they must keep."""
    fixed = network.settings.fixed
    return np.flatnonzero((layers_of(network) == (fixed == "bottom")) & (fixed != "none"))


def spanning(network: Network) -> Indices:
    """The edges between the layers, each with its top end first."""
    bottom = layers_of(network)[network.ends]
    pairs = np.where(bottom[:, :1], network.ends[:, ::-1], network.ends)
    return np.asarray(pairs[bottom[:, 0] != bottom[:, 1]])


def positions_of(network: Network, plan: Sequence[Answer]) -> Indices:
    """Each node's place in its layer, from 0. Those that the plan leaves out come last."""
    listed = network.numbers(row.node for row in remarks.in_order(plan))
    rank = np.arange(network.size) + len(listed)
    rank[listed] = np.arange(len(listed))
    bottom = layers_of(network)
    return np.asarray(np.argsort(np.lexsort((rank, bottom))) - bottom * (~bottom).sum())


def crossings(pairs: Indices) -> int:
    """Of edges given by their positions on top and below."""
    total = 0
    earlier_ends: list[int] = []
    for _, bottom_end in sorted(pairs.tolist()):
        not_crossed = bisect_right(earlier_ends, bottom_end)
        total += len(earlier_ends) - not_crossed
        earlier_ends.insert(not_crossed, bottom_end)
    return total


def check(network: Network, plan: Sequence[Answer]) -> Verdict:
    nodes = network.numbers(row.node for row in plan if row.node)
    fixed = fixed_of(network)
    findings = list(remarks.once_each(network, nodes, "not in the order", fixed))
    positions = positions_of(network, plan)
    bottom = layers_of(network)
    if len(moved := fixed[positions[fixed] != np.arange(len(fixed))]):
        text = (
            f"The {network.settings.fixed} layer is fixed, but these have moved: "
            f"{remarks.node_names(network, moved)}."
        )
        findings.append(Finding(Level.BROKEN, text, links=remarks.node_links(network, moved)))
    total = crossings(positions[spanning(network)])
    figures = (
        ("Crossings", f"{total:,}"),
        ("In the order of Nodes", f"{crossings(spanning(network)):,}"),
        ("Layers", f"{(~bottom).sum():,} and {bottom.sum():,}"),
    )
    wording = "{:,.0f} crossing" if total == 1 else "{:,.0f} crossings"
    return Verdict(tuple(findings), figures, base=total, wording=wording)


def obstacles(network: Network) -> Iterator[Finding]:
    """The edges that have both ends in one layer."""
    bottom = layers_of(network)[network.ends[network.proper]]

    def within(index: int) -> tuple[str, tuple[Link, ...]]:
        row = network.proper[index]
        text = (
            f"The edge {network.pair_name(*network.ends[row])} "
            "lies within one layer, by the column "
            "Layer or because it closes a ring of odd length."
        )
        return text, remarks.edge_links(network, row)

    return remarks.each_of((bottom[:, 0] == bottom[:, 1]), within, Level.IMPOSSIBLE)
