"""A graph as the search for the fewest crossings sees it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.problems.graph.crossings.check import fixed_of, positions_of, spanning
from planner.problems.graph.crossings.search.encoding import LayerOrders
from planner.problems.graph.crossings.search.state import CrossingsState
from planner.problems.graph.layers import layers_of
from planner.problems.graph.model import Answer, Plan
from planner.problems.graph.network import Network
from planner.problems.graph.search.adjacency import neighbours
from planner.search.compiled import Ints
from planner.search.compiled.containers import empty_bag
from planner.search.core.problem import Problem
from planner.search.encodings.permutation import inversion_counter, order_of

MAX_BOUNDED_LAYER = 3000
"""The largest layers for which the bound is worked out. It takes a table of all pairs."""
BARYCENTRE_SWEEPS = 30
"""With two free layers. The order seldom changes after so many."""


class CrossingsProblem(Problem[Answer]):
    """Two-layer crossing minimisation: one-sided if a layer is fixed, and otherwise two-sided.

    The places of the top layer come first, and those of the bottom layer follow on.
    """

    move_names: tuple[str, ...] = ("next place", "further")

    def __init__(self, network: Network) -> None:
        self.network = network
        self.is_bottom = layers_of(network)
        self._edges = spanning(network)
        self._around, _ = neighbours(self._edges, network.size)
        self._top_size = int((~self.is_bottom).sum())
        layers = {"top": range(self._top_size), "bottom": range(self._top_size, network.size)}
        self._free_layers = [layers[name] for name in layers if name != network.settings.fixed]
        self.is_two_sided = len(self._free_layers) == 2
        self.size = sum(map(len, self._free_layers))
        self.typical_delta = max(1.0, 4 * len(self._edges) / network.size)
        self.bound: float | None = 0
        if not self.is_two_sided and max(map(len, layers.values())) <= MAX_BOUNDED_LAYER:
            self.bound = self._pairwise_bound()
        self.barycentre_order = self.by_barycentres(self.encode(()))
        """From the order of the table of nodes."""

    def _pairwise_bound(self) -> float:
        """Each two free nodes in their better order, whether or not those orders fit together.

        That is the sum of min(c_uv, c_vu) of Jünger and Mutzel (1997).
        """
        from scipy.sparse import coo_array

        top, bottom = positions_of(self.network, ())[self._edges].T
        free_and_fixed = (bottom, top) if self.network.settings.fixed == "top" else (top, bottom)
        shape = (self.size, self.network.size - self.size)
        adjacency = coo_array((np.ones(len(top)), free_and_fixed), shape=shape).tocsr()
        further_left = adjacency.toarray().cumsum(axis=1) - adjacency
        crossings = adjacency @ np.asarray(further_left).T
        return float(np.minimum(crossings, crossings.T).sum() - crossings.trace()) / 2

    def by_barycentres(self, start: Ints) -> Ints:
        """Each free layer in turn is sorted by the mean place of each node's neighbours.

        That is the heuristic of Sugiyama, Tagawa and Toda (1981).
        """
        order = start.copy()
        tails, heads = np.vstack([self._edges, self._edges[:, ::-1]]).T
        degrees = np.bincount(tails, minlength=len(order)).clip(1)
        for _ in range(BARYCENTRE_SWEEPS if self.is_two_sided else 1):
            for layer in reversed(self._free_layers):
                barycentres = np.bincount(tails, np.argsort(order)[heads], len(order)) / degrees
                nodes = order[layer.start : layer.stop]
                nodes[:] = nodes[np.argsort(barycentres[nodes], kind="stable")]
        return order

    @cached_property
    def encoding(self) -> LayerOrders:
        return LayerOrders(self.barycentre_order, self._free_layers, self._top_size, self._edges)

    def new_state(self) -> CrossingsState:
        nodes = self.network.size
        return CrossingsState(
            around=self._around,
            top_size=self._top_size,
            first_free=self._free_layers[0].start,
            last_free=self._free_layers[-1].stop - 1,
            order=order_of(self.barycentre_order),
            default_order=self.barycentre_order,
            unsifted=empty_bag(nodes),
            passing_cost=np.zeros(nodes, np.int64),
            deltas=np.zeros(nodes, np.int64),
            counter=inversion_counter(nodes),
        )

    def encode(self, plan: Sequence[Answer]) -> Ints:
        positions = positions_of(self.network, plan)
        fixed = fixed_of(self.network)
        positions[fixed] = np.arange(len(fixed))
        return np.lexsort((positions, self.is_bottom)).astype(np.int32)

    def decode(self, solution: Ints) -> Plan:
        return tuple(Answer(self.network.names[node]) for node in solution.tolist())
