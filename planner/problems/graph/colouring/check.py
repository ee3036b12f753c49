"""Judging a colouring, or an assignment of channels."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from planner.arrays import Indices, Values
from planner.files.words import count
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.model import Answer, label_number
from planner.problems.graph.network import Network, values_of

NONE = -1


def is_restricted(network: Network) -> bool:
    """Whether nodes take their colours from the table Colours, which is list colouring."""
    return network.settings.objective == "colours" and bool(network.data.colours)


def rules_of(network: Network) -> tuple[Indices, Values]:
    """The edges that count, and how far apart the colours at their ends must be."""
    separations = values_of(network.data.edges, "separation")
    if network.settings.objective == "colours":
        separations[:] = 1
    rows = network.distinct(-separations, False)
    rows = rows[separations[rows] > 0]
    return rows, separations[rows]


def _channel(label: str) -> int:
    number = label_number(label)
    return NONE if number is None else number


class Colouring:
    """A plan as numbers, with what each edge's ends lack of their separation.

    `colours` numbers each node's colour, or is its channel. NONE stands for no colour.
    """

    def __init__(self, network: Network, plan: Sequence[Answer]) -> None:
        self.rows = [row for row in plan if row.node and row.colour]
        self.nodes = network.numbers(row.node for row in self.rows)
        self.colours = np.full(network.size, NONE)
        if network.settings.objective == "colours":
            used = sorted({(_channel(row.colour), row.colour, row.copy) for row in self.rows})
            numbers = {key[1:]: number for number, key in enumerate(used)}
            self.colours[self.nodes] = [numbers[row.colour, row.copy] for row in self.rows]
        else:
            self.colours[self.nodes] = [_channel(row.colour) for row in self.rows]
        self.edges, self.separations = rules_of(network)
        one, other = self.colours[network.ends[self.edges]].T
        are_coloured = np.minimum(one, other) >= 0
        self.shortfalls = (self.separations - np.abs(one - other)).clip(0) * are_coloured
        self.used = np.unique(self.colours[self.colours >= 0])


def check(network: Network, plan: Sequence[Answer]) -> Verdict:
    colouring = Colouring(network, plan)
    objective = network.settings.objective
    findings = list(remarks.once_each(network, colouring.nodes, "without a colour"))
    if not colouring.rows:
        return Verdict(tuple(findings))

    def clash(index: int) -> tuple[str, tuple[Link, ...]]:
        row = colouring.edges[index]
        separation = colouring.separations[index]
        one, other = (network.names[end] for end in network.ends[row])
        text = f"{one} and {other} are joined, and have the same colour."
        if objective != "colours":
            gap = separation - colouring.shortfalls[index]
            text = (
                f"The channels of {one} and {other} are {gap:g} apart, "
                f"and should be {separation:g}."
            )
        return text, remarks.edge_links(network, row)

    level = Level.WISH if objective == "interference" else Level.BROKEN
    findings += remarks.each_of(colouring.shortfalls, clash, level)
    used = colouring.used
    clashes = f"{(colouring.shortfalls > 0).sum():,}"
    if objective == "colours":
        findings += _restrictions(network, colouring) if is_restricted(network) else ()
        sizes = np.bincount(colouring.colours[colouring.colours >= 0])
        figures = (
            ("Colours", f"{len(used):,}"),
            ("Clashes", clashes),
            ("Most of one colour", f"{sizes.max():,}"),
        )
        wording = "{:,.0f} colour" + "s" * (len(used) != 1)
        return Verdict(tuple(findings), figures, base=len(used), wording=wording)
    findings += _odd_channels(network, colouring)
    span = int(np.ptp(used)) + 1 if len(used) else 0
    shown = ("Span", f"{span:,}"), ("Pairs too close", clashes), ("Channels used", f"{len(used):,}")
    return Verdict(
        tuple(findings), shown, base=span * (objective == "span"), wording=objective + " {:,.0f}"
    )


def _odd_channels(network: Network, colouring: Colouring) -> Iterator[Finding]:
    channels = colouring.colours[colouring.nodes]
    highest = network.settings.channels
    limited = network.settings.objective == "interference"

    def odd(index: int) -> tuple[str, tuple[Link, ...]]:
        row = colouring.rows[index]
        wanted = f"a channel from 1 to {highest}" if limited else "a channel's number"
        return f"{row.node} has “{row.colour}”, which is not {wanted}.", (Link("nodes", row.node),)

    is_odd = (channels < 1) | (channels > highest) if limited else channels == NONE
    return remarks.each_of(is_odd, odd)


def _restrictions(network: Network, colouring: Colouring) -> Iterator[Finding]:
    copies = {c.name: c.copies for c in network.data.colours}
    nodes = network.data.nodes
    pairs = zip(colouring.rows, colouring.nodes, strict=True)
    barred = np.array([row.colour not in (nodes[k].allowed or copies) for row, k in pairs], float)

    def not_allowed(index: int) -> tuple[str, tuple[Link, ...]]:
        row = colouring.rows[index]
        return f"{row.node} may not have the colour {row.colour}.", (Link("nodes", row.node),)

    yield from remarks.each_of(barred, not_allowed)
    taken = dict.fromkeys((row.colour, row.copy) for row in colouring.rows)
    for name, used in Counter(name for name, _ in taken).items():
        if (limit := copies.get(name)) is not None and used > limit:
            text = f"The plan takes {count(used, 'copy', 'copies')} of {name}, which has {limit}."
            yield Finding(Level.BROKEN, text, used - limit, (Link("colours", name),))


def obstacles(network: Network) -> Iterator[Finding]:
    if not is_restricted(network):
        return
    at_hand = {colour.name for colour in network.data.colours if colour.copies != 0}
    stuck = [not (at_hand.intersection(node.allowed or at_hand)) for node in network.data.nodes]
    if len(nodes := np.flatnonzero(stuck)):
        text = f"No allowed colour has a copy for {remarks.node_names(network, nodes)}."
        yield Finding(Level.IMPOSSIBLE, text, links=remarks.node_links(network, nodes))
