"""What one more unit between two nodes would cost, averaged over good designs.

One design's answer hangs on links that another, as good, does without. So designs are sampled by
annealing at a low temperature, as Lutton and Philippart (1996) do.
"""

from collections.abc import Sequence

import numpy as np

from planner.arrays import Indices, Values
from planner.files import effort
from planner.files.memo import last_results
from planner.problems.graph.design.case import DesignCase, case_of
from planner.problems.graph.design.flows import RoutedPlan, flows_of, routed, shortest_paths
from planner.problems.graph.model import Answer
from planner.problems.graph.network import Network
from planner.reports.report import Listing

TITLE = "Marginal costs"
MAX_EXCESS = 0.05
"""A good design costs at most this share more than the plan."""
MAX_ALL_PAIRS = 40
"""Nodes. A list of all pairs of more would be too long to read."""
_HEADS = ["From", "To", "Mean", "Lowest", "Highest", "In this plan", "Demand"]


@last_results
def marginal_costs(network: Network, plan: Sequence[Answer]) -> Listing:
    """For every pair of a small graph, and for those with a demand in a larger one."""
    case = case_of(network)
    routed_plan = routed(network, plan)
    if routed_plan.flows.unmet.any() or not len(case.amounts):
        lead = "They need a plan that carries some demand, and all of it."
        return Listing(TITLE, _HEADS, [], lead)
    pairs = _listed_pairs(case)
    costs = _in_good_designs(case, routed_plan, pairs)
    pair_keys = network.keys(pairs, network.directed)
    demand_keys = network.keys(case.demand_ends, network.directed)
    demands = np.bincount(np.searchsorted(pair_keys, demand_keys), case.amounts, len(pairs))
    rows: list[list[str | float]] = []
    for (one, other), demand, by_design in zip(pairs, demands.tolist(), costs.T, strict=True):
        if len(finite := by_design[np.isfinite(by_design)]):
            figures = (finite.mean(), finite.min(), finite.max(), by_design[0])
            shown = (round(float(value), 3) if value < np.inf else "" for value in figures)
            rows.append([network.names[one], network.names[other], *shown, demand or ""])
    lead = (
        f"The cost of one more unit, over {len(costs)} designs "
        f"within {MAX_EXCESS:.0%} of this plan's cost. "
        "A design that does not join a pair is not counted for it."
    )
    return Listing(TITLE, _HEADS, rows, lead)


def _listed_pairs(case: DesignCase) -> Indices:
    """Each once, in rising order."""
    network = case.network
    pairs = case.demand_ends
    if network.size <= MAX_ALL_PAIRS:
        pairs = np.argwhere(~np.eye(network.size, dtype=bool))
    return np.unique(pairs if network.directed else np.sort(pairs, axis=1), axis=0)


def _in_good_designs(case: DesignCase, plan: RoutedPlan, pairs: Indices) -> Values:
    """Each pair's shortest path at the shadow prices. A row for each design, the plan's first."""
    from planner.problems.graph.design.search.sampling import designs_near

    max_cost = (1 + MAX_EXCESS) * plan.flows.cost(case, plan.built)
    origins, origin_of = np.unique(pairs[:, 0], return_inverse=True)
    designs = designs_near(case.network, plan.built, MAX_EXCESS)
    costs = []
    for number, built in enumerate(designs):
        effort.report("Weighing good designs", number / len(designs))
        flows = flows_of(case, built)
        if not flows.unmet.any() and flows.cost(case, built) <= max_cost:
            lengths = case.unit_cost + flows.shadow_prices
            paths = shortest_paths(case.network, built, lengths, origins)
            costs.append(paths.distances[origin_of, pairs[:, 1]])
    return np.array(costs)
