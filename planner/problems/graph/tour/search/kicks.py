"""Chained Lin-Kernighan (Martin, Otto and Felten, 1991): kick, improve, and undo what is worse.

A kick is a double bridge at four nodes that random walks find near one another (Applegate, Cook
and Rohe, 2003). It reverses nothing, so it serves directed tours too.
"""

import numpy as np

from planner.problems.graph.tour.search.exchange import MAX_FLIPS
from planner.problems.graph.tour.search.lin_kernighan import LinKernighan
from planner.problems.graph.tour.search.segmented_tour import FORWARD, MAX_LOGGED
from planner.search.compiled import Ints, Struct, inline, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent

CUTS = 4
"""The edges that a double bridge breaks."""
RANDOM_KICK_ODDS = 50
"""One kick in so many cuts anywhere. That can mend a tour's outline, but is slow to repair."""


class Kicker(Struct):
    """Double-bridge kicks on a descent's tour. Each activates the nodes whose edges it changes."""

    descent: LinKernighan
    cuts: Ints
    """The nodes after which the tour is cut, in the tour's order."""
    max_walk: int
    kicks_in_vain: int = 0
    """Those since the last gain."""

    def kick(self, rng: Rng, anywhere: bool) -> None:
        size = len(self.descent.state.order)
        self.cuts[0] = rng.below(size)
        found = 1
        while found < CUTS:
            node = rng.below(size) if anywhere else self.random_walk(self.cuts[0], rng)
            if self.insert_cut(node, found):
                found += 1
        self.double_bridge(self.cuts[0], self.cuts[1], self.cuts[2], self.cuts[3])

    def random_walk(self, node: int, rng: Rng) -> int:
        """Where it ends. Each step goes to one of two neighbours on the tour, or to a candidate."""
        tour = self.descent.state.tour
        candidates = self.descent.candidates
        for _ in range(1 + rng.below(self.max_walk)):
            draw = rng.below(candidates.shape[1] + 2)
            node = tour.step(node, draw) if draw < 2 else int(candidates[node, draw - 2])
        return node

    def insert_cut(self, node: int, found: int) -> bool:
        """Put the node among the cuts found so far, unless it is one already."""
        cuts = self.cuts
        for k in range(found):
            if cuts[k] == node:
                return False
        at = found
        while at > 1 and self.descent.state.tour.between(cuts[0], node, cuts[at - 1], FORWARD):
            cuts[at] = cuts[at - 1]
            at -= 1
        cuts[at] = node
        return True

    @inline
    def double_bridge(self, a: int, b: int, c: int, d: int) -> None:
        """The paths A, B, C and D, which end at these nodes, come in the order A, D, C, B."""
        state = self.descent.state
        tour = state.tour
        after_a = tour.step(a, FORWARD)
        after_b = tour.step(b, FORWARD)
        after_c = tour.step(c, FORWARD)
        after_d = tour.step(d, FORWARD)
        for node, old, new in (
            (a, after_a, after_c),
            (b, after_b, after_d),
            (c, after_c, after_a),
            (d, after_d, after_b),
        ):
            state.add_cost(state.edge(node, new) - state.edge(node, old))
            self.descent.activate(node)
            self.descent.activate(old)
        # Reverse B, C and D as one, and then each of them back.
        tour.flip(after_a, d, FORWARD)
        tour.flip(d, after_c, FORWARD)
        tour.flip(c, after_b, FORWARD)
        tour.flip(b, after_a, FORWARD)


def new_kicker(descent: LinKernighan, max_walk: int) -> Kicker:
    """`max_walk` is at least 2, or the walks might never find four nodes."""
    return Kicker(descent=descent, cuts=np.zeros(CUTS, np.int32), max_walk=max_walk)


@kernel
def kick_and_improve(kicker: Kicker, rng: Rng, best: Incumbent, moves: int) -> None:
    """Each node from which a chain is tried counts as a move. A tour that is no worse is kept."""
    descent = kicker.descent
    state = descent.state
    last_safe_flip = MAX_LOGGED - MAX_FLIPS * descent.max_depth
    while moves > 0:
        before = state.cost
        state.tour.logged = 0
        kicker.kick(rng, rng.below(RANDOM_KICK_ODDS) == 0)
        while descent.active and state.tour.logged < last_safe_flip:
            descent.try_next_node(best)
            moves -= 1
        gained = state.cost < before - descent.tolerance
        kicker.kicks_in_vain = 0 if gained else kicker.kicks_in_vain + 1
        if state.cost > before + descent.tolerance:
            state.tour.undo(0)
            state.cost = before
    state.evaluate()
    best.update(state)


@kernel
def perturb(kicker: Kicker, rng: Rng, kicks: int) -> None:
    """Kick so many times for good, with no descent between."""
    for _ in range(kicks):
        kicker.descent.state.tour.logged = 0
        kicker.kick(rng, False)
    kicker.kicks_in_vain = 0
