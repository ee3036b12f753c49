"""What one more unit between two nodes would cost, averaged over good designs.

One design's answer hangs on links that another, as good, does without. So designs are sampled by
annealing at a fixed temperature, as Lutton and Philippart (1996) do.
"""

from collections.abc import Sequence

import numpy as np

from planner.files import effort
from planner.files.memo import last_results
from planner.problems.graph.design.case import case_of
from planner.problems.graph.design.check import cost_of, distances, flows_of, routed
from planner.problems.graph.model import Answer
from planner.problems.graph.network import Network
from planner.reports.report import Listing

TITLE = "Marginal costs"
GOOD = 0.05
"""A good design costs at most this share more than the plan."""
MAX_ALL_PAIRS = 40
_HEADS = ["From", "To", "Mean", "Lowest", "Highest", "In this plan", "Demand"]


@last_results
def marginal_costs(network: Network, plan: Sequence[Answer]) -> Listing:
    """For every pair of a small graph, and for those with a demand in a larger one."""
    from planner.problems.graph.design.search.sampling import designs_near

    case, (built, _, flows) = case_of(network), routed(network, plan)
    if flows.unmet.any() or not len(case.trips):
        return Listing(
            TITLE, _HEADS, [], "They need a plan that carries some demand, and all of it."
        )
    pairs = case.trips
    if network.size <= MAX_ALL_PAIRS:
        pairs = np.argwhere(~np.eye(network.size, dtype=bool))
    pairs = np.unique(pairs if network.directed else np.sort(pairs, axis=1), axis=0)
    origins, origin = np.unique(pairs[:, 0], return_inverse=True)
    most, costs = (1 + GOOD) * cost_of(case, built, flows), []
    for number, design in enumerate(designs := designs_near(network, built, GOOD)):
        effort.report("Weighing good designs", number / len(designs))
        flows = flows_of(case, design)
        if not flows.unmet.any() and cost_of(case, design, flows) <= most:
            costs.append(
                distances(case, design, case.unit + flows.tolls, origins)[0][origin, pairs[:, 1]]
            )
    keys, wanted = (network.keys(each, network.directed) for each in (pairs, case.trips))
    demands = np.bincount(np.searchsorted(keys, wanted), case.amounts, len(pairs))
    rows: list[list[str | float]] = []
    for (one, other), demand, each in zip(pairs, demands.tolist(), np.array(costs).T, strict=True):
        if len(ways := each[np.isfinite(each)]):
            figures = (ways.mean(), ways.min(), ways.max(), each[0])
            shown = (round(float(value), 3) if value < np.inf else "" for value in figures)
            rows.append([network.names[one], network.names[other], *shown, demand or ""])
    lead = (
        f"The cost of one more unit, over {len(costs)} designs "
        f"within {GOOD:.0%} of this plan's cost. "
        "A design that does not join a pair is not counted for it."
    )
    return Listing(TITLE, _HEADS, rows, lead)
