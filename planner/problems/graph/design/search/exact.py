"""A design as a linear or integer model, over some of the links."""

import numpy as np

from planner.problems.common.highs import Model, Values
from planner.problems.graph.design.case import Built, Case


class Flowing:
    """Flows are kept apart by demand, or else by origin, which is smaller and bounds less well."""

    def __init__(self, case: Case, allowed: Built, unit: Values, by_demand: bool) -> None:
        self.case, self.model, self._usable = case, Model(), allowed[case.link]
        arcs, self.link = case.arcs[self._usable], case.link[self._usable]
        keys = np.arange(len(case.trips)) if by_demand else case.trips[:, 0]
        group = np.unique(keys, return_inverse=True)[1]
        self.amounts = np.bincount(group, case.amounts)
        self.flows = self.model.variables(
            np.tile(unit[self.link], (len(self.amounts), 1)), most=np.inf
        )
        supply = np.zeros((len(self.amounts), case.network.size))
        np.add.at(supply, (group, case.trips[:, 0]), case.amounts)
        np.add.at(supply, (group, case.trips[:, 1]), -case.amounts)
        balance = self.model.rows(supply, supply)
        self.model.put(balance[:, arcs[:, 0]], self.flows)
        self.model.put(balance[:, arcs[:, 1]], self.flows, -1)

    def carried(self, values: Values) -> Values:
        return np.bincount(self.link, values[self.flows].sum(axis=0), len(self.case.unit)).astype(
            float
        )


def cheapest_flows(case: Case, allowed: Built, unit: Values, seconds: float) -> Values | None:
    """What each link carries, or None if no flows were found."""
    if not allowed[case.link].any():
        return None
    flowing = Flowing(case, allowed, unit, by_demand=False)
    flowing.model.put(flowing.model.rows(-np.inf, case.capacity)[flowing.link], flowing.flows)
    outcome = flowing.model.solve(seconds=seconds)
    return (
        flowing.carried(outcome.values) if outcome.proved and outcome.values is not None else None
    )


class Building(Flowing):
    """The whole problem. Each group's flow on a link is tied to its being built."""

    def __init__(self, case: Case, allowed: Built, kept: Built, by_demand: bool) -> None:
        super().__init__(case, allowed, case.unit, by_demand)
        model = self.model
        self.built = model.variables(case.fixed, kept, allowed | kept, whole=True)
        most = np.minimum(self.amounts[:, None], case.capacity[self.link])
        model.rows(-np.inf, 0, (self.flows, 1), (self.built[self.link], -most))
        room = np.minimum(case.capacity, case.amounts.sum())
        model.put(model.rows(-np.inf, 0, (self.built, -room))[self.link], self.flows)
