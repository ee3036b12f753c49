"""Judging a tour."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.arrays import Indices, Values
from planner.files.words import figure
from planner.problems.common.findings import Finding, Level, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.model import Answer
from planner.problems.graph.network import Network


def legs_of(network: Network, plan: Sequence[Answer]) -> tuple[Indices, Values]:
    """Each stop with the next, and the lengths between them."""
    stops = network.numbers(row.node for row in remarks.in_order(plan))
    legs = np.column_stack([stops, np.roll(stops, -1)])
    lengths = network.between(legs, network.directed, network.unjoined)
    return legs, np.where(legs[:, 0] == legs[:, 1], 0, lengths)


def clusters_of(network: Network) -> Indices:
    """Numbered from 0, with -1 for a node that is in none."""
    numbers = {"": -1}
    named = (numbers.setdefault(node.cluster, len(numbers) - 1) for node in network.data.nodes)
    return np.fromiter(named, np.intp)


def check(network: Network, plan: Sequence[Answer]) -> Verdict:
    legs, lengths = legs_of(network, plan)
    findings = list(remarks.once_each(network, legs[:, 0], "not on the tour"))
    if not len(legs):
        return Verdict(tuple(findings))
    findings += remarks.no_way(network, legs, lengths)
    findings += remarks.left_out(network, legs, network.directed)
    findings += _split_clusters(network, legs)
    driven = lengths[np.isfinite(lengths)]
    unit = network.unit
    figures = [
        ("Length", figure(driven.sum()) + unit),
        ("Stops", f"{len(legs):,}"),
        ("Longest leg", figure(driven.max(initial=0)) + unit),
    ]
    if len(network.required) and not findings:
        fixed = network.between(network.ends[network.required], network.directed).sum()
        figures.append(("Without required edges", figure(driven.sum() - fixed) + unit))
    return Verdict(
        tuple(findings), tuple(figures), base=driven.sum(), wording="length {:,.9g}" + unit
    )


def _split_clusters(network: Network, legs: Indices) -> Iterator[Finding]:
    clusters = clusters_of(network)
    leaving, entering = clusters[legs].T
    entries = np.bincount(entering[(leaving != entering) & (entering >= 0)])
    for cluster in np.flatnonzero(entries > 1):
        nodes = np.flatnonzero(clusters == cluster)
        name = network.data.nodes[nodes[0]].cluster
        text = f"The cluster {name} is visited in {entries[cluster]:,} pieces."
        yield Finding(
            Level.BROKEN, text, int(entries[cluster]) - 1, remarks.node_links(network, nodes)
        )


def obstacles(network: Network) -> Iterator[Finding]:
    """Plain proofs that there is no tour, from the required edges and from connectivity."""
    required = np.unique(network.ends[network.required], axis=0)
    if not network.directed:
        required = np.unique(np.sort(required, axis=1), axis=0)
    crowded = network.degrees(required) > 2
    if network.directed:
        crowded = np.max([network.degrees(ends) for ends in required.T], axis=0) > 1
    yield from _impossible(network, crowded, "A tour cannot take all the required edges at {}.")
    component = network.pieces(required)
    sizes = np.bincount(component)
    edges = np.bincount(component[required[:, 0]], minlength=len(sizes))
    in_subtour = (edges >= sizes)[component] & (len(sizes) > 1)
    yield from _impossible(network, in_subtour, "Required edges close a ring too early: {}.")
    if network.unjoined == "straight":
        return
    component = network.pieces(network.ends, strong=network.directed)
    what = "By ways there and back, the graph" if network.directed else "The graph"
    yield from remarks.apart(network, component, Level.IMPOSSIBLE, what)
    if network.unjoined == "barred" and network.size > 2 and not component.any():
        joined = network.ends[network.distinct(network.lengths, False)]
        yield from _impossible(
            network,
            network.degrees(joined) < 2,
            "A tour needs two neighbours at each node, and cannot get through {}. Add edges, or "
            "let it go straight or by the shortest way.",
        )


def _impossible(network: Network, flags: np.ndarray, text: str) -> Iterator[Finding]:
    if len(nodes := np.flatnonzero(flags)):
        names = remarks.node_names(network, nodes)
        links = remarks.node_links(network, nodes)
        yield Finding(Level.IMPOSSIBLE, text.format(names), links=links)
