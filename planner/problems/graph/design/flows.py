"""The cheapest flows over a given design, for the check. The search shares none of this."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.arrays import Indices, Values
from planner.files.memo import last_results
from planner.problems.common.highs import Model
from planner.problems.graph.design.case import DesignCase, LinkMask, case_of
from planner.problems.graph.model import Answer
from planner.problems.graph.network import Network

FULL_TOLERANCE = 1e-6
"""A link with less room than this is full."""


class Flows(NamedTuple):
    """Flows that leave as little demand unmet as can be. If that is none, they cost the least."""

    carried: Values
    """By each link."""
    unmet: Values
    """Of each demand."""
    shadow_prices: Values
    """What one more unit of each link's capacity would save."""

    def cost(self, case: DesignCase, built: LinkMask) -> float:
        """Of building and carrying."""
        return float(case.fixed_cost @ built + case.unit_cost @ self.carried)

    def full_links(self, case: DesignCase) -> LinkMask:
        return self.carried >= case.capacity - FULL_TOLERANCE


class RoutedPlan(NamedTuple):
    """A plan's design with its flows."""

    built: LinkMask
    strays: list[Answer]
    """The rows that name no link."""
    flows: Flows


class ShortestPaths(NamedTuple):
    """Each has a row for each origin, and a column for each node."""

    distances: Values
    predecessors: Indices


@last_results
def routed(network: Network, plan: Sequence[Answer]) -> RoutedPlan:
    case = case_of(network)
    built, strays = case.built(plan)
    return RoutedPlan(built, strays, flows_of(case, built))


def flows_of(case: DesignCase, built: LinkMask) -> Flows:
    if case.is_capacitated and built.any():
        return _within_capacities(case, built)
    return _along_shortest_paths(case, built)


def shortest_paths(
    network: Network, built: LinkMask, lengths: Values, origins: Indices
) -> ShortestPaths:
    """Over the built links."""
    from scipy.sparse.csgraph import dijkstra

    graph = network.sparse(np.where(built, lengths, np.inf), network.directed)
    return ShortestPaths(*dijkstra(graph, network.directed, origins, return_predecessors=True))


def _along_shortest_paths(case: DesignCase, built: LinkMask) -> Flows:
    """All demands are traced back from their destinations together, a link at a time."""
    network = case.network
    links = network.distinct(np.where(built, case.unit_cost, np.inf), network.directed)
    link_keys = network.keys(network.ends[links], network.directed)
    origins, commodity = np.unique(case.origins, return_inverse=True)
    paths = shortest_paths(network, built, case.unit_cost, origins)
    is_met = np.isfinite(paths.distances[commodity, case.destinations])
    carried = np.zeros(len(built))
    under_way = np.flatnonzero(is_met)
    heads = case.destinations[under_way]
    while len(under_way):
        tails = paths.predecessors[commodity[under_way], heads]
        keys = network.keys(np.column_stack([tails, heads]), network.directed)
        np.add.at(carried, links[np.searchsorted(link_keys, keys)], case.amounts[under_way])
        goes_on = tails != case.origins[under_way]
        under_way = under_way[goes_on]
        heads = tails[goes_on]
    return Flows(carried, case.amounts * ~is_met, np.zeros(len(built)))


def _within_capacities(case: DesignCase, built: LinkMask) -> Flows:
    for allow_unmet in (False, True):
        if (flows := _by_linear_program(case, built, allow_unmet)) is not None:
            return flows
    raise ArithmeticError("HiGHS found no flows, though leaving all unmet would do.")


def _by_linear_program(case: DesignCase, built: LinkMask, allow_unmet: bool) -> Flows | None:
    """With a commodity for each origin. If demand may be unmet, that is minimised and not cost."""
    origins, commodity = np.unique(case.origins, return_inverse=True)
    is_built = built[case.link_of]
    tails, heads = case.arcs[is_built].T
    link_of = case.link_of[is_built]
    model = Model()
    costs = np.zeros(len(link_of)) if allow_unmet else case.unit_cost[link_of]
    flows = model.variables(np.tile(costs, (len(origins), 1)), upper=np.inf)
    unmet = model.variables(np.ones(len(commodity)), upper=case.amounts if allow_unmet else 0)

    supply = np.zeros((len(origins), case.network.size))
    np.add.at(supply, (commodity, case.origins), case.amounts)
    np.add.at(supply, (commodity, case.destinations), -case.amounts)
    conservation = model.rows(supply, supply)
    model.put(conservation[:, tails], flows)
    model.put(conservation[commodity, case.origins], unmet)
    model.put(conservation[:, heads], flows, -1)
    model.put(conservation[commodity, case.destinations], unmet, -1)
    capacities = model.rows(-np.inf, case.capacity)
    model.put(capacities[link_of], flows)

    outcome = model.solve()
    if outcome.values is None or outcome.duals is None:
        return None
    carried = np.bincount(link_of, outcome.values[flows].sum(axis=0), len(built))
    return Flows(
        carried.astype(float).round(9),
        outcome.values[unmet].round(6),
        -outcome.duals[capacities].clip(max=0),
    )
