"""Two layers as the place of each node."""

from collections.abc import Sequence

import numpy as np

from planner.arrays import Indices
from planner.problems.graph.crossings.search.state import CrossingsState
from planner.search.compiled import Floats, Ints, Longs
from planner.search.encodings.permutation import Permutation


class LayerOrders(Permutation[CrossingsState]):
    """A permutation with a segment for each free layer.

    The nearer a place is to the node's own in the barycentre order, the more appeal it has.
    """

    def __init__(
        self, barycentre_order: Ints, free_layers: Sequence[range], top_size: int, edges: Indices
    ) -> None:
        super().__init__(barycentre_order, free_layers)
        nodes, places = np.divmod(self.candidates, self.size)
        self.appeal = 1 / (1 + np.abs(places - np.argsort(barycentre_order)[nodes]))
        self._edges = edges
        self._can_mirror = len(free_layers) == 2
        sizes = (top_size, self.size - top_size)
        self._offset = np.concatenate([(np.arange(size) + 0.5) / size - 0.5 for size in sizes])
        """Of each place from the middle of its layer, as a share of the layer's width."""

    def aligned(self, solution: Ints, model: Ints) -> Ints:
        """Its mirror image has the same crossings, and is taken if that is more like the model."""
        if not self._can_mirror or self._offsets(solution) @ self._offsets(model) >= 0:
            return solution
        mirrored = solution.copy()
        for layer in self.segments:
            mirrored[layer] = solution[layer][::-1]
        return mirrored

    def _offsets(self, solution: Ints) -> Floats:
        """Of each node."""
        return self._offset[np.argsort(solution)]

    def costs(self, state: CrossingsState, components: Longs) -> Floats:
        """How far each node's edges slant, as those that slant most cross most others."""
        top, bottom = self._offset[state.order.place[self._edges]].T
        slants = np.bincount(self._edges.ravel(), np.abs(top - bottom).repeat(2), self.size)
        return np.asarray(slants[components // self.size], float)
