"""What can be said of a graph or a plan, whatever the question."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from operator import attrgetter

import numpy as np

from planner.arrays import Indices, Values
from planner.files.tables import Column
from planner.files.validation import BadCell
from planner.files.words import count, fold, listing
from planner.problems.common.findings import Finding, Level, Link
from planner.problems.graph.model import SCHEMA, Answer, Graph
from planner.problems.graph.network import MAX_TABLED, Network

MAX_LISTED = 200
"""The findings of one sort, or the links of one finding."""
OPTIONAL = frozenset(
    {
        "directed",
        "unjoined",
        "degree",
        "from_",
        "to",
        "objective",
        "channels",
        "fixed",
        "capacities",
    }
    | {"cluster", "allowed", "size", "layer"}
    | {"weight", "required", "separation", "fixed_cost", "capacity"}
)
"""The columns and settings that only some questions use."""


def node_links(network: Network, nodes: Sequence[int] | Indices) -> tuple[Link, ...]:
    return tuple(Link("nodes", network.names[node]) for node in nodes[:MAX_LISTED])


def node_names(network: Network, nodes: Sequence[int] | Indices) -> str:
    return listing(network.names[node] for node in nodes)


def edge_links(network: Network, row: int) -> tuple[Link, ...]:
    return Link("edges", row=int(row)), *node_links(network, network.ends[row])


def each_of(
    amounts: np.ndarray,
    describe: Callable[[int], tuple[str, tuple[Link, ...]]],
    level: Level = Level.BROKEN,
) -> Iterator[Finding]:
    """A finding for each amount above 0, or for the first few and then one for the rest."""
    found = np.flatnonzero(amounts > 0)
    for index in found[:MAX_LISTED].tolist():
        text, links = describe(index)
        yield Finding(level, text, float(amounts[index]), links)
    if len(rest := found[MAX_LISTED:]):
        yield Finding(level, f"{len(rest):,} more are like these.", float(amounts[rest].sum()))


def in_order(plan: Sequence[Answer]) -> list[Answer]:
    """The rows that name a node, by their positions if all have one."""
    rows = [row for row in plan if row.node]
    if any(row.position is None for row in rows):
        return rows
    return sorted(rows, key=attrgetter("position"))


def once_each(
    network: Network, nodes: Indices, lacking: str, exempt: Indices | None = None
) -> Iterator[Finding]:
    """`lacking` completes "3 nodes are ...". The exempt nodes may be left out."""
    times = np.bincount(nodes, minlength=network.size)
    if exempt is not None:
        times[exempt] = times[exempt].clip(1)
    for odd, what in ((times == 0, lacking), (times > 1, "in the plan more than once")):
        if len(found := np.flatnonzero(odd)):
            text = (
                f"{count(len(found), 'node is', 'nodes are')} {what}: {node_names(network, found)}."
            )
            yield Finding(Level.BROKEN, text, len(found), node_links(network, found))


def apart(network: Network, component: Indices, level: Level, what: str) -> Iterator[Finding]:
    """If there are several connected components. `what` is "The graph" or "The tree"."""
    sizes = np.bincount(component)
    if len(sizes) > 1:
        cut_off = np.flatnonzero(component != sizes.argmax())
        text = (
            f"{what} falls into {len(sizes):,} pieces. "
            f"Cut off from the largest: {node_names(network, cut_off)}."
        )
        yield Finding(level, text, len(sizes) - 1, node_links(network, cut_off))


def left_out(network: Network, pairs: Indices, directed: bool) -> Iterator[Finding]:
    """The required edges that are not among the pairs. Parallel edges count as one."""
    keys, first = np.unique(network.keys(network.ends[network.required], directed), True)
    is_missing = ~np.isin(keys, network.keys(pairs, directed))
    return required_but_missing(network, network.required[first[is_missing]])


def required_but_missing(network: Network, rows: Indices) -> Iterator[Finding]:
    """A finding for each of these rows of the edges."""

    def describe(index: int) -> tuple[str, tuple[Link, ...]]:
        text = f"The required edge {network.pair_name(*network.ends[rows[index]])} is left out."
        return text, edge_links(network, rows[index])

    return each_of(np.ones(len(rows), bool), describe)


def no_way(network: Network, pairs: Indices, lengths: Values) -> Iterator[Finding]:
    """The pairs whose length is infinite."""

    def describe(index: int) -> tuple[str, tuple[Link, ...]]:
        text = f"There is no edge {network.pair_name(*pairs[index])}."
        return text, node_links(network, pairs[index])

    return each_of(np.isinf(lengths), describe)


def half_coordinates(data: Graph) -> Iterator[BadCell]:
    """Nodes that have one coordinate without the other, or a latitude beyond the poles."""
    for row, node in enumerate(data.nodes):
        if (node.x is None) != (node.y is None):
            blank = "x" if node.x is None else "y"
            yield BadCell("nodes", row, blank, "Give both X and Y, or neither.")
        if (node.latitude is None) != (node.longitude is None):
            blank = "latitude" if node.latitude is None else "longitude"
            yield BadCell("nodes", row, blank, "Give both Latitude and Longitude, or neither.")
        if node.latitude is not None and abs(node.latitude) > 90:
            yield BadCell("nodes", row, "latitude", "A latitude is from -90 to 90.")


def negative_weights(data: Graph, why: str) -> Iterator[BadCell]:
    for row, edge in enumerate(data.edges):
        if edge.weight is not None and edge.weight < 0:
            yield BadCell("edges", row, "weight", f"{edge.weight:g} is below 0. {why}")


def unmeasurable(data: Graph) -> Iterator[BadCell]:
    """What keeps the setting for nodes without an edge from being followed."""
    unjoined = data.settings.unjoined
    if unjoined == "by-path":
        yield from negative_weights(data, "Shortest ways need weights of 0 or more.")
        if len(data.nodes) > MAX_TABLED:
            yield BadCell("settings", 0, "unjoined", f"by-path takes up to {MAX_TABLED:,} nodes.")
    elif unjoined == "straight":
        on_globe = any(node.latitude is not None for node in data.nodes)
        key = "latitude" if on_globe else "x"
        for row, node in enumerate(data.nodes):
            if (node.latitude if on_globe else node.x) is None:
                yield BadCell("nodes", row, key, "Straight lengths need every node's coordinates.")


def oddities(network: Network, uses: Collection[str], repeats: str) -> Iterator[Finding]:
    """Loops, repeats and the like. `repeats` says what becomes of a repeated edge."""
    if len(loops := np.flatnonzero(network.ends[:, 0] == network.ends[:, 1])):
        text = (
            f"{count(len(loops), 'edge joins', 'edges join')} a node to itself, and cannot count: "
            f"at {node_names(network, network.ends[loops, 0])}."
        )
        yield Finding(Level.WARNING, text, links=edge_links(network, loops[0]))
    distinct = network.distinct(network.lengths, network.directed and "directed" in uses)
    if len(repeated := np.setdiff1d(network.proper, distinct)):
        text = (
            f"{count(len(repeated), 'edge repeats', 'edges repeat')} another, such as "
            f"{network.pair_name(*network.ends[repeated[0]])}. {repeats}"
        )
        yield Finding(Level.NOTE, text, links=edge_links(network, repeated[0]))
    if "weight" in uses and (note := _guessed_weights(network)):
        yield Finding(Level.WARNING, note)
    plain = [unicodedata.normalize("NFKC", fold(name)).rstrip(".") for name in network.names]
    times = Counter(plain)
    if alike := [name for name, key in zip(network.names, plain, strict=True) if times[key] > 1]:
        text = f"These are different nodes, though their names look alike: {listing(alike)}."
        yield Finding(Level.WARNING, text)
    if unused := list(dict.fromkeys(_unused(network.data, uses))):
        yield Finding(Level.NOTE, f"This question makes no use of {listing(unused, 'or', 20)}.")


def _guessed_weights(network: Network) -> str:
    guessed = np.isnan(network.weights) & ~network.placed[network.ends].all(axis=1)
    if guessed.any() and not guessed.all():
        return (
            f"{count(guessed.sum(), 'edge')} with no weight and no coordinates: each counts as 1."
        )
    return ""


def is_given(column: Column, rows: Sequence[object]) -> bool:
    """Whether any row has more than the default in this column."""
    return bool(set(map(attrgetter(column.key), rows)) - {column.default})


def _unused(data: Graph, uses: Collection[str]) -> Iterator[str]:
    idle = OPTIONAL.difference(uses)
    for table, rows in ((SCHEMA.settings, (data.settings,)), *SCHEMA.contents(data)):
        if table.key in ("demands", "colours") and rows and table.key not in uses:
            yield f"the table {table.title}"
        yield from (c.title for c in table.columns if c.key in idle and is_given(c, rows))
