"""The links that could be built and the demands to carry, as arrays."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.files.memo import last_results
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network, values_of

LinkMask = NDArray[np.bool_]
"""A set of links, such as those that are built: a flag for each row of Edges."""


class _LinkName(NamedTuple):
    """How a plan names a link: by its ends, and by which of the links between those it is."""

    ends_key: int
    copy: int


class DesignCase:
    """An undirected link is two arcs, which share its capacity.

    The demands are in order of origin. Those of nothing, or from a node to itself, are left out.
    A capacity that all demands together could not exceed is infinite.
    """

    def __init__(self, network: Network) -> None:
        self.network = network

        pairs = network.pairs(network.data.demands)
        amounts = values_of(network.data.demands, "amount")
        rows = np.flatnonzero((amounts > 0) & (pairs[:, 0] != pairs[:, 1]))
        self.rows = rows[np.argsort(pairs[rows, 0], kind="stable")]
        """Each demand's row in its table."""
        self.demand_ends = pairs[self.rows]
        self.origins, self.destinations = self.demand_ends.T
        self.amounts = amounts[self.rows]

        self.unit_cost = network.lengths
        self.fixed_cost = values_of(network.data.edges, "fixed_cost", 0)
        capacity = values_of(network.data.edges, "capacity", np.inf)
        can_bind = (capacity < self.amounts.sum()) & network.settings.capacities
        self.capacity = np.where(can_bind, capacity, np.inf)
        self.is_capacitated = bool(can_bind.any())
        self.max_flows = np.minimum(self.capacity, self.amounts.sum())
        """Like the capacities, but finite."""

        ends = network.ends[network.proper]
        self.arcs = ends if network.directed else np.vstack([ends, ends[:, ::-1]])
        self.link_of = network.proper if network.directed else np.tile(network.proper, 2)
        """For each arc."""

    @cached_property
    def _link_named(self) -> dict[_LinkName, int]:
        """In the order of the links."""
        network = self.network
        copies = Counter[int]()
        links = {}
        for link, key in enumerate(network.keys(network.ends, network.directed).tolist()):
            copies[key] += 1
            links[_LinkName(key, copies[key])] = link
        return links

    def built(self, plan: Sequence[Answer]) -> tuple[LinkMask, list[Answer]]:
        """The links that a plan names, and its rows that name none."""
        network = self.network
        rows = [row for row in plan if row.one and row.other]
        keys = network.keys(network.pairs(rows), network.directed).tolist()
        built = np.zeros(len(network.ends), bool)
        strays = []
        for key, row in zip(keys, rows, strict=True):
            link = self._link_named.get(_LinkName(key, row.copy))
            if link is None:
                strays.append(row)
            else:
                built[link] = True
        return built, strays

    def plan(self, built: LinkMask) -> Plan:
        """A row for each built link, in the order of Edges."""
        edges = self.network.data.edges
        return tuple(
            Answer(one=edges[link].one, other=edges[link].other, copy=name.copy)
            for name, link in self._link_named.items()
            if built[link]
        )


@last_results
def case_of(network: Network) -> DesignCase:
    return DesignCase(network)
