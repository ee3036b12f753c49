"""Judging a path."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.arrays import Indices, Values
from planner.files.words import figure
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.model import Answer
from planner.problems.graph.network import Network


def ends_of(network: Network) -> tuple[int, int]:
    """The start and the goal. If blank, they are the first node and the last."""
    settings = network.settings
    return network.index.get(settings.from_, 0), network.index.get(settings.to, network.size - 1)


def legs_of(network: Network, plan: Sequence[Answer]) -> tuple[Indices, Values]:
    """The plan's pairs of nodes, and their lengths, which are infinite where there is no edge."""
    legs = network.pairs([row for row in plan if row.one and row.other])
    return legs, network.between(legs, network.directed)


def check(network: Network, plan: Sequence[Answer]) -> Verdict:
    start, goal = ends_of(network)
    legs, lengths = legs_of(network, plan)
    reached = np.append(start, legs[:, 1])
    wanted = np.append(legs[:, 0], goal)

    def gap(index: int) -> tuple[str, tuple[Link, ...]]:
        ends = [reached[index], wanted[index]]
        text = "The path does not get from {} to {}.".format(*(network.names[k] for k in ends))
        return text, remarks.node_links(network, ends)

    findings = (
        *remarks.each_of((reached != wanted), gap),
        *remarks.no_way(network, legs, lengths),
    )
    total = float(lengths[np.isfinite(lengths)].sum())
    figures = ("Length", figure(total) + network.unit), ("Edges", f"{len(legs):,}")
    return Verdict(
        findings, figures if plan else (), base=total, wording="length {:,.9g}" + network.unit
    )


def obstacles(network: Network) -> Iterator[Finding]:
    """Whether any path exists, with a note for each end that had to be assumed."""
    from scipy.sparse.csgraph import breadth_first_order

    settings = network.settings
    start, goal = ends_of(network)
    for title, key, given, node in (
        ("From", "from_", settings.from_, start),
        ("To", "to", settings.to, goal),
    ):
        if not given:
            text = f"{title} is blank, so it is taken to be {network.names[node]}."
            yield Finding(Level.NOTE, text, links=(Link("settings", column=key),))
    joined = network.sparse(np.ones(len(network.ends)), network.directed)
    if goal not in breadth_first_order(joined, start, network.directed, False):
        text = f"No way leads from {network.names[start]} to {network.names[goal]}."
        yield Finding(Level.IMPOSSIBLE, text, links=remarks.node_links(network, [start, goal]))
