"""Judging a design. A plan names the links, and their cheapest flows are worked out here."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planner.files.memo import last_results
from planner.files.words import figure
from planner.problems.common.findings import Finding, Level, Link, Verdict
from planner.problems.common.highs import Indices, Model, Values
from planner.problems.graph import remarks
from planner.problems.graph.design.case import Built, Case, case_of
from planner.problems.graph.model import Answer
from planner.problems.graph.network import Network


class Flows(NamedTuple):
    carried: Values
    """By each edge."""
    unmet: Values
    """Of each demand."""
    tolls: Values
    """What one more unit of each edge's capacity would save."""


def distances(case: Case, built: Built, costs: Values, origins: Indices) -> tuple[Values, Indices]:
    """From each origin to every node, with the node before it on the way."""
    from scipy.sparse.csgraph import dijkstra

    network = case.network
    joined = network.sparse(np.where(built, costs, np.inf), network.directed)
    found: tuple[Values, Indices] = dijkstra(joined, network.directed, origins, True)
    return found


def flows_of(case: Case, built: Built) -> Flows:
    if case.limited and built.any():
        return _within_capacities(case, built)
    network, carried = case.network, np.zeros(len(built))
    rows = network.distinct(np.where(built, case.unit, np.inf), network.directed)
    keys, (origins, origin) = network.keys(network.ends[rows], network.directed), _origins(case)
    far, before = distances(case, built, case.unit, origins)
    met = np.isfinite(far[origin, case.trips[:, 1]])
    origin, nodes, amounts = origin[met], case.trips[met, 1], case.amounts[met]
    while len(nodes):
        legs = np.column_stack([before[origin, nodes], nodes])
        np.add.at(
            carried, rows[np.searchsorted(keys, network.keys(legs, network.directed))], amounts
        )
        going = legs[:, 0] != origins[origin]
        origin, nodes, amounts = origin[going], legs[going, 0], amounts[going]
    return Flows(carried, case.amounts * ~met, np.zeros(len(built)))


def _origins(case: Case) -> tuple[Indices, Indices]:
    return np.unique(case.trips[:, 0], return_inverse=True)


def _within_capacities(case: Case, built: Built) -> Flows:
    """A linear model, with a flow for each origin. As little as can be is left unmet."""
    origins, origin = _origins(case)
    arcs, link = case.arcs[built[case.link]], case.link[built[case.link]]
    for shortage in (0, 1):
        model = Model()
        flows = model.variables(
            np.tile(case.unit[link] * (not shortage), (len(origins), 1)), most=np.inf
        )
        unmet = model.variables(np.ones(len(origin)), most=case.amounts * shortage)
        supply = np.zeros((len(origins), case.network.size))
        for end, sign in ((0, 1), (1, -1)):
            np.add.at(supply, (origin, case.trips[:, end]), sign * case.amounts)
        balance, limits = model.rows(supply, supply), model.rows(-np.inf, case.capacity)
        for end, sign in ((0, 1), (1, -1)):
            model.put(balance[:, arcs[:, end]], flows, sign)
            model.put(balance[origin, case.trips[:, end]], unmet, sign)
        model.put(limits[link], flows)
        values, _, _, prices = model.solve()
        if values is not None and prices is not None:
            carried = np.bincount(link, values[flows].sum(axis=0), len(built))
            return Flows(
                carried.astype(float).round(9), values[unmet].round(6), -prices[limits].clip(max=0)
            )
    raise ArithmeticError("HiGHS found no flows, though leaving all unmet would do.")


@last_results
def routed(network: Network, plan: Sequence[Answer]) -> tuple[Built, list[Answer], Flows]:
    case = case_of(network)
    built, strays = case.built(plan)
    return built, strays, flows_of(case, built)


def cost_of(case: Case, built: Built, flows: Flows) -> float:
    return float(case.fixed @ built + case.unit @ flows.carried)


def _unmet(case: Case, flows: Flows, level: Level, why: str) -> Iterator[Finding]:
    def describe(index: int) -> tuple[str, tuple[Link, ...]]:
        one, other = (case.network.names[end] for end in case.trips[index])
        text = (
            f"{figure(flows.unmet[index])} of the {figure(case.amounts[index])} "
            f"from {one} to {other} {why}."
        )
        return text, (
            Link("demands", row=int(case.rows[index])),
            *remarks.node_links(case.network, case.trips[index]),
        )

    return remarks.each_of(flows.unmet, describe, level)


def check(network: Network, plan: Sequence[Answer]) -> Verdict:
    case, (built, strays, flows) = case_of(network), routed(network, plan)
    if len(case.trips) and not plan:
        return Verdict((Finding(Level.BROKEN, "No link is built.", case.amounts.sum()),))
    findings = (
        *remarks.no_way(network, network.pairs(strays), np.full(len(strays), np.inf)),
        *remarks.left_out(network, network.ends[built], network.directed),
        *_unmet(case, flows, Level.BROKEN, "is not carried"),
    )
    total = cost_of(case, built, flows)
    figures = (
        ("Cost", figure(total)),
        ("Links", f"{built.sum():,} of {len(built):,}"),
        ("Building", figure(case.fixed[built].sum())),
        ("Carrying", figure(float(case.unit @ flows.carried))),
        *[("Full links", f"{(flows.carried >= case.capacity - 1e-6).sum():,}")] * case.limited,
    )
    return Verdict(findings, figures, base=total, wording="cost {:,.9g}")


def obstacles(network: Network) -> Iterator[Finding]:
    case = case_of(network)
    if not len(case.trips):
        yield Finding(
            Level.WARNING,
            "There is nothing to carry. Fill in the table Demands.",
            links=(Link("demands"),),
        )
        return
    flows = flows_of(case, np.ones(len(network.ends), bool))
    yield from _unmet(
        case, flows, Level.IMPOSSIBLE, "cannot be carried, even with every link built"
    )
