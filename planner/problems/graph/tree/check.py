"""Judging a spanning tree."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.arrays import Indices, Values
from planner.files.words import count, figure
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.model import Answer
from planner.problems.graph.network import Network, values_of


def limits_of(network: Network) -> Values:
    """The most edges at each node."""
    return values_of(network.data.nodes, "degree", network.settings.degree or np.inf)


def is_straight(network: Network) -> bool:
    """Going by way of other nodes is of no use to a tree, so only straight joins every pair."""
    return network.unjoined == "straight"


def links_of(network: Network, plan: Sequence[Answer]) -> tuple[Indices, Values]:
    """The plan's pairs of nodes, and their lengths, which are infinite where there is no edge."""
    pairs = network.pairs([row for row in plan if row.one and row.other])
    return pairs, network.between(pairs, False, "straight" if is_straight(network) else "barred")


def check(network: Network, plan: Sequence[Answer]) -> Verdict:
    pairs, lengths = links_of(network, plan)
    pieces = network.pieces(pairs)
    degrees = network.degrees(pairs)
    limits = limits_of(network)

    def too_many(node: int) -> tuple[str, tuple[Link, ...]]:
        text = f"{network.names[node]} has {degrees[node]} edges, and may have {limits[node]:g}."
        return text, remarks.node_links(network, [node])

    findings = list(remarks.apart(network, pieces, Level.BROKEN, "The tree"))
    if spare := len(pairs) - (network.size - 1 - pieces.max()):
        text = f"The tree has rings, with {count(spare, 'edge')} too many."
        findings.append(Finding(Level.BROKEN, text, int(spare)))
    findings += remarks.no_way(network, pairs, lengths)
    if plan:
        findings += remarks.left_out(network, pairs, False)
    findings += remarks.each_of(degrees - limits, too_many)
    total = float(lengths[np.isfinite(lengths)].sum())
    figures = (
        ("Cost", figure(total) + network.unit),
        ("Edges", f"{len(pairs):,}"),
        ("Most at a node", f"{degrees.max():,}"),
        ("Leaves", f"{(degrees == 1).sum():,}"),
    )
    return Verdict(
        tuple(findings), figures if plan else (), base=total, wording="cost {:,.9g}" + network.unit
    )


def obstacles(network: Network) -> Iterator[Finding]:
    """Reasons why no tree can exist. With degree limits there may be none though these all pass."""
    size = network.size
    limits = limits_of(network)
    joined = network.ends[network.distinct(network.lengths, False)]
    if not is_straight(network):
        yield from remarks.apart(network, network.pieces(joined), Level.IMPOSSIBLE, "The graph")
    if (ends := np.minimum(limits, size - 1).sum()) < 2 * (size - 1):
        text = (
            f"A tree of {size:,} nodes has {2 * (size - 1):,} ends of edges, "
            f"and the degree limits allow {ends:,.0f}. Raise them."
        )
        yield Finding(Level.IMPOSSIBLE, text, links=(Link("settings", column="degree"),))
    required = np.unique(np.sort(network.ends[network.required], axis=1), axis=0)
    if len(required) > size - 1 - network.pieces(required).max():
        yield Finding(Level.IMPOSSIBLE, "The required edges close a ring, which no tree has.")
    needs = network.degrees(required)
    if np.isfinite(limits).any() and not is_straight(network):
        needs = np.maximum(needs, _blocks_at(size, joined))

    def too_few(node: int) -> tuple[str, tuple[Link, ...]]:
        text = (
            f"{network.names[node]} needs {needs[node]} edges in any tree, "
            f"and may have {limits[node]:g}."
        )
        return text, remarks.node_links(network, [node])

    yield from remarks.each_of(needs - limits, too_few, Level.IMPOSSIBLE)


def _blocks_at(size: int, pairs: Indices) -> list[int]:
    """How many biconnected components meet at each node (Hopcroft and Tarjan, 1973).

    They hang together only through it, so every spanning tree has an edge from it to each.
    """
    untried: list[list[int]] = [[] for _ in range(size)]
    for one, other in pairs.tolist():
        untried[one].append(other)
        untried[other].append(one)
    unvisited = -1
    depth = [unvisited] * size
    lowpoint = [0] * size
    blocks = [1] * size  # That of the edge to its parent.
    for root in range(size):
        if depth[root] != unvisited:
            continue
        depth[root] = 0
        blocks[root] = 0
        stack = [root]
        while stack:
            node = stack[-1]
            if untried[node]:
                neighbour = untried[node].pop()
                if depth[neighbour] == unvisited:
                    depth[neighbour] = lowpoint[neighbour] = len(stack)
                    stack.append(neighbour)
                else:
                    lowpoint[node] = min(lowpoint[node], depth[neighbour])
                continue
            stack.pop()
            if stack:
                parent = stack[-1]
                blocks[parent] += lowpoint[node] >= depth[parent]
                lowpoint[parent] = min(lowpoint[parent], lowpoint[node])
    return blocks
