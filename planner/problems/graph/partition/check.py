"""Judging a partition into two halves."""

from collections.abc import Sequence

import numpy as np

from planner.arrays import Indices
from planner.files.words import figure, listing
from planner.problems.common.findings import Finding, Level, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.model import Answer
from planner.problems.graph.network import Network, values_of


def parts_of(network: Network, plan: Sequence[Answer]) -> tuple[Indices, list[str]]:
    """Each node's part as a number, or -1, and the parts' names."""
    rows = [row for row in plan if row.node and row.part]
    numbers = {name: k for k, name in enumerate(sorted({row.part for row in rows}))}
    parts = np.full(network.size, -1)
    parts[network.numbers(row.node for row in rows)] = [numbers[row.part] for row in rows]
    return parts, list(numbers)


def cut_of(network: Network, parts: Indices) -> Indices:
    """The edges between two parts."""
    one, other = parts[network.ends].T
    return np.flatnonzero((one != other) & (np.minimum(one, other) >= 0))


def check(network: Network, plan: Sequence[Answer]) -> Verdict:
    """The halves are equal if they differ by no more than the largest node."""
    nodes = network.numbers(row.node for row in plan if row.node and row.part)
    findings = list(remarks.once_each(network, nodes, "in neither half"))
    if not len(nodes):
        return Verdict(tuple(findings))
    parts, names = parts_of(network, plan)
    sizes = values_of(network.data.nodes, "size")
    first, second = (sizes[parts == part].sum() for part in (0, 1))
    halves = f"{figure(first)} and {figure(second)}"
    if len(names) > 2:
        text = f"There are {len(names):,} parts, and should be two: {listing(names)}."
        findings.append(Finding(Level.BROKEN, text, len(names) - 2))
    elif (excess := abs(first - second) - sizes.max()) > 1e-9 * sizes.sum():
        findings.append(Finding(Level.BROKEN, f"The halves are not equal: {halves}.", excess))
    cut = cut_of(network, parts)
    total = float(network.cut_weights[cut].sum())
    figures = ("Cut", figure(total)), ("Halves", halves), ("Edges cut", f"{len(cut):,}")
    return Verdict(tuple(findings), figures, base=total, wording="cut {:,.9g}")
