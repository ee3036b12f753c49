"""Judging a design. A plan names the links, and is costed with their cheapest flows."""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.files.words import figure
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.graph import remarks
from planner.problems.graph.design.case import DesignCase, case_of
from planner.problems.graph.design.flows import Flows, flows_of, routed
from planner.problems.graph.model import Answer
from planner.problems.graph.network import Network


def check(network: Network, plan: Sequence[Answer]) -> Verdict:
    case = case_of(network)
    if len(case.amounts) and not plan:
        return Verdict((Finding(Level.BROKEN, "No link is built.", case.amounts.sum()),))
    built, strays, flows = routed(network, plan)
    findings = (
        *remarks.no_way(network, network.pairs(strays), np.full(len(strays), np.inf)),
        *remarks.required_but_missing(network, network.required[~built[network.required]]),
        *_unmet(case, flows, Level.BROKEN, "is not carried"),
    )
    total = flows.cost(case, built)
    figures = [
        ("Cost", figure(total)),
        ("Links", f"{built.sum():,} of {len(built):,}"),
        ("Building", figure(case.fixed_cost[built].sum())),
        ("Carrying", figure(float(case.unit_cost @ flows.carried))),
    ]
    if case.is_capacitated:
        figures.append(("Full links", f"{flows.full_links(case).sum():,}"))
    return Verdict(findings, tuple(figures), base=total, wording="cost {:,.9g}")


def obstacles(network: Network) -> Iterator[Finding]:
    """The demands that no design could carry."""
    case = case_of(network)
    if not len(case.amounts):
        text = "There is nothing to carry. Fill in the table Demands."
        yield Finding(Level.WARNING, text, links=(Link("demands"),))
        return
    flows = flows_of(case, np.ones(len(network.ends), bool))
    yield from _unmet(
        case, flows, Level.IMPOSSIBLE, "cannot be carried, even with every link built"
    )


def _unmet(case: DesignCase, flows: Flows, level: Level, why: str) -> Iterator[Finding]:
    def describe(demand: int) -> tuple[str, tuple[Link, ...]]:
        ends = case.demand_ends[demand]
        origin, destination = (case.network.names[end] for end in ends)
        text = (
            f"{figure(flows.unmet[demand])} of the {figure(case.amounts[demand])} "
            f"from {origin} to {destination} {why}."
        )
        row = Link("demands", row=int(case.rows[demand]))
        return text, (row, *remarks.node_links(case.network, ends))

    return remarks.each_of(flows.unmet, describe, level)
