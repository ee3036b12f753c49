"""A design as a bit for each link."""

import numpy as np

from planner.problems.graph.design.case import DesignCase, LinkMask
from planner.problems.graph.design.search.state import DesignState
from planner.search.compiled import Floats, Ints, Longs
from planner.search.core.encoding import OPEN
from planner.search.encodings.bits import Bits

FIXED_COST_OFFSET = 0.1
"""As a share of the mean. It is added to each, so that a free link has a finite appeal."""


class BuiltLinks(Bits[DesignState]):
    """Bits that are repaired: a link that is not chosen stays OPEN, for a demand that needs it.

    Few sets of links carry all demands, so most children would otherwise be infeasible.
    """

    def __init__(self, case: DesignCase, is_required: LinkMask) -> None:
        super().__init__(len(is_required))
        self._closable_cost = np.where(is_required, 0, case.fixed_cost)
        self._is_required = is_required
        mean_cost = case.fixed_cost.sum() / max(1, self.decisions) or 1.0
        cheapness = mean_cost / (case.fixed_cost + FIXED_COST_OFFSET * mean_cost)
        # Good designs are not much more than trees. Closing a link has an appeal of 1.
        share_in_a_tree = min(1, case.network.size / max(1, self.decisions))
        self.appeal[1::2] = share_in_a_tree * np.sqrt(cheapness)

    def assembled(self, ranked: Longs) -> Ints:
        solution = super().assembled(ranked)
        solution[solution == 0] = OPEN
        return solution

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Without some built links. One of them is closed, or they might all just come back."""
        closable = np.flatnonzero((solution == 1) & ~self._is_required)
        removed = draws.permutation(closable)[:count]
        partial = np.where(solution == 1, 1, OPEN).astype(np.int32)
        partial[removed] = OPEN
        partial[removed[:1]] = 0
        return partial

    def costs(self, state: DesignState, components: Longs) -> Floats:
        """The fixed costs of the built links."""
        links, is_built = np.divmod(components, 2)
        return np.asarray(self._closable_cost[links] * is_built)
