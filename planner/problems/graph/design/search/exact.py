"""A design as a linear or a mixed-integer program, over some of the links."""

import numpy as np

from planner.arrays import Values
from planner.problems.common.highs import Model
from planner.problems.graph.design.case import DesignCase, LinkMask


class FlowModel:
    """Multicommodity flows on the allowed links, conserved at every node and not yet limited.

    A commodity is a demand, or else all from one origin, which is smaller and bounds less well.
    """

    def __init__(
        self, case: DesignCase, allowed: LinkMask, unit_cost: Values, by_demand: bool
    ) -> None:
        self.model = Model()
        self._links = len(allowed)
        is_usable = allowed[case.link_of]
        tails, heads = case.arcs[is_usable].T
        self.link_of = case.link_of[is_usable]
        """For each arc of the model."""
        keys = np.arange(len(case.amounts)) if by_demand else case.origins
        _, commodity = np.unique(keys, return_inverse=True)
        self.amounts = np.bincount(commodity, case.amounts)
        costs = np.tile(unit_cost[self.link_of], (len(self.amounts), 1))
        self.flows = self.model.variables(costs, upper=np.inf)
        """By commodity and arc."""
        supply = np.zeros((len(self.amounts), case.network.size))
        np.add.at(supply, (commodity, case.origins), case.amounts)
        np.add.at(supply, (commodity, case.destinations), -case.amounts)
        conservation = self.model.rows(supply, supply)
        self.model.put(conservation[:, tails], self.flows)
        self.model.put(conservation[:, heads], self.flows, -1)

    def link_flows(self, values: Values) -> Values:
        """What each link carries in a solution of the model."""
        arc_flows = values[self.flows].sum(axis=0)
        return np.bincount(self.link_of, arc_flows, self._links).astype(float)


def min_cost_flows(
    case: DesignCase, allowed: LinkMask, unit_cost: Values, seconds: float
) -> Values | None:
    """What each link carries within its capacity, or None if no optimal flows were found."""
    if not allowed[case.link_of].any():
        return None
    program = FlowModel(case, allowed, unit_cost, by_demand=False)
    capacities = program.model.rows(-np.inf, case.capacity)
    program.model.put(capacities[program.link_of], program.flows)
    outcome = program.model.solve(seconds=seconds)
    if not outcome.proved or outcome.values is None:
        return None
    return program.link_flows(outcome.values)


class DesignModel(FlowModel):
    """The strong formulation (Gendron, Crainic and Frangioni, 1999), with the kept links built.

    Each commodity's flow on a link, and not only their sum, is tied to its being built.
    """

    def __init__(
        self, case: DesignCase, allowed: LinkMask, kept: LinkMask, by_demand: bool
    ) -> None:
        super().__init__(case, allowed, case.unit_cost, by_demand)
        model = self.model
        self.built = model.variables(case.fixed_cost, kept, allowed | kept, integer=True)
        max_flows = np.minimum(self.amounts[:, None], case.capacity[self.link_of])
        model.rows(-np.inf, 0, (self.flows, 1), (self.built[self.link_of], -max_flows))
        capacities = model.rows(-np.inf, 0, (self.built, -case.max_flows))
        model.put(capacities[self.link_of], self.flows)
