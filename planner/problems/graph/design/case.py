"""The links that could be built and the demands to carry, as arrays."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.files.memo import last_results
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network, values_of

Built = NDArray[np.bool_]
"""For each edge, whether it is built."""


class Case:
    """An undirected link is two arcs, which share its capacity. Demands are in order of origin."""

    def __init__(self, network: Network) -> None:
        self.network, edges, demands = network, network.data.edges, network.data.demands
        self.unit, self.fixed = network.lengths, values_of(edges, "fixed_cost", 0)
        trips, amounts = network.pairs(demands), values_of(demands, "amount")
        rows = np.flatnonzero((amounts > 0) & (trips[:, 0] != trips[:, 1]))
        self.rows = rows[np.argsort(trips[rows, 0], kind="stable")]
        """Each demand's row in its table."""
        self.trips, self.amounts = trips[self.rows], amounts[self.rows]
        limits = values_of(edges, "capacity", np.inf)
        binding = (limits < self.amounts.sum()) & network.settings.capacities
        self.capacity, self.limited = np.where(binding, limits, np.inf), bool(binding.any())
        self.link = network.proper if network.directed else np.tile(network.proper, 2)
        """Each arc's edge."""
        ends = network.ends[network.proper]
        self.arcs = ends if network.directed else np.vstack([ends, ends[:, ::-1]])

    @cached_property
    def _edges(self) -> dict[tuple[int, int], int]:
        """Each edge's row, by its key and by which of the like edges it is."""
        seen, rows = Counter[int](), {}
        for row, key in enumerate(
            self.network.keys(self.network.ends, self.network.directed).tolist()
        ):
            seen[key] += 1
            rows[key, seen[key]] = row
        return rows

    def built(self, plan: Sequence[Answer]) -> tuple[Built, list[Answer]]:
        """And the plan's rows that name no edge."""
        network, rows = self.network, [row for row in plan if row.one and row.other]
        keys = network.keys(network.pairs(rows), network.directed).tolist()
        found = [self._edges.get((key, row.copy)) for key, row in zip(keys, rows, strict=True)]
        built = np.zeros(len(network.ends), bool)
        built[[edge for edge in found if edge is not None]] = True
        return built, [row for row, edge in zip(rows, found, strict=True) if edge is None]

    def plan(self, built: Built) -> Plan:
        edges = self.network.data.edges
        return tuple(
            Answer(one=edges[row].one, other=edges[row].other, copy=copy)
            for (_, copy), row in self._edges.items()
            if built[row]
        )


@last_results
def case_of(network: Network) -> Case:
    return Case(network)
