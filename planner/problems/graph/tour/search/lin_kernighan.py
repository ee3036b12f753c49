"""Lin and Kernighan's (1973) search, as a chain of 3-opt exchanges (Helsgaun, 2000).

From a node t1, each step makes the exchange with the highest partial gain, though closing the tour
there would lose. The chain is kept once closing gains, and undone if it never does. At a depth of 1
this is plain 2-opt, Or-opt or 3-opt.
"""

import numpy as np

from planner.problems.graph.pairs import with_each
from planner.problems.graph.tour.search.candidates import CandidateSet
from planner.problems.graph.tour.search.costs import costs_at
from planner.problems.graph.tour.search.exchange import (
    MAX_OR_LENGTH,
    NO_EXCHANGE,
    OR_OPT,
    REVERSAL,
    REVERSE_BOTH,
    SEGMENT_SWAP,
    THREE_OPT,
    TWO_OPT,
    TWO_REVERSALS,
)
from planner.problems.graph.tour.search.instance import TourInstance
from planner.problems.graph.tour.search.segmented_tour import BACKWARD, FORWARD
from planner.problems.graph.tour.search.state import TourState
from planner.search.compiled import Floats, Floats2, Ints, Ints2, Longs, Struct, inline, kernel
from planner.search.core.incumbent import Incumbent

MAX_DEPTH = 10
"""The exchanges in a chain. Deeper ones find more, and each that fails takes longer."""
NODES_AN_EXCHANGE = 5
"""t2 to t6."""


class LinKernighan(Struct):
    """A descent on one state, with don't-look bits (Bentley, 1992).

    Chains start only from the active nodes, and an improvement activates those whose edges it
    changes. The descent is over when none is active.
    """

    state: TourState
    candidates: Ints2
    candidate_cost: Floats2
    on_leaving: Floats
    on_entering: Floats
    """With `on_leaving`, the multipliers that are added to all costs."""
    queue: Ints
    """The active nodes, `active` of them from `head` on. It wraps around."""
    is_active: Ints
    chain_nodes: Ints
    """Those whose edges the current chain has changed."""
    last_chain: Longs
    """For each node, the last chain that changed its edges."""
    tolerance: float
    max_depth: int
    neighbourhood: int
    head: int = 0
    active: int = 0
    chain: int = 0
    """The current chain's number."""
    gain: float = 0.0
    """The chain's partial gain, before the closing edge. Once that pays, the gain after it."""

    @inline
    def cost(self, one: int, other: int) -> float:
        cost = self.state.costs.of(one, other)
        return float(cost + self.on_leaving[one] + self.on_entering[other])

    def activate(self, node: int) -> None:
        if not self.is_active[node]:
            self.is_active[node] = True
            self.queue[(self.head + self.active) % len(self.queue)] = node
            self.active += 1

    def try_next_node(self, best: Incumbent) -> None:
        """It counts as one move. A gain is only logged, as copying the tour out takes longer."""
        state = self.state
        node = self.queue[self.head]
        self.head = (self.head + 1) % len(self.queue)
        self.active -= 1
        self.is_active[node] = False
        if not self.try_chain(node, BACKWARD) and not state.directed:
            self.try_chain(node, FORWARD)
        state.evaluations += 1
        best.log.add(state.evaluations, state.violation, state.objective)

    def try_chain(self, t1: int, way: int) -> bool:
        """Begin by breaking the edge on this side of t1. Says whether the tour got better."""
        tour = self.state.tour
        move = self.state.move
        move.begin(t1, tour.step(t1, way), way)
        self.gain = self.cost(move.t2, t1)
        self.chain += 1
        flips_before = tour.logged
        for depth in range(self.max_depth):
            closes = self.find_exchange()
            if move.shape == NO_EXCHANGE or (depth + 1 == self.max_depth and not closes):
                break
            move.make(tour)
            for k, node in enumerate((move.t2, move.t3, move.t4, move.t5, move.t6)):
                self.chain_nodes[NODES_AN_EXCHANGE * depth + k] = node
                self.last_chain[node] = self.chain
            if closes:
                self.state.add_cost(-self.gain)
                self.activate(t1)
                for k in range(NODES_AN_EXCHANGE * (depth + 1)):
                    self.activate(self.chain_nodes[k])
                return True
            move.t2 = move.t6  # The closing edge is the next to be broken.
        tour.undo(flips_before)
        return False

    def find_exchange(self) -> bool:
        """Choose the first that closes with a gain, or else that of the highest partial gain.

        Says whether it closes. g0 to g4 are the partial gains as edges go and come in turn.
        """
        tour = self.state.tour
        move = self.state.move
        directed = self.state.directed
        t1 = move.t1
        t2 = move.t2
        way = move.way
        g0 = self.gain
        move.shape = NO_EXCHANGE
        self.gain = -np.inf
        for k in range(self.candidates.shape[1]):
            t3 = self.candidates[t2, k]
            g1 = g0 - self.candidate_cost[t2, k]
            if g1 <= self.tolerance:  # The gain criterion.
                continue
            if t3 == t1 or (not directed and tour.are_adjacent(t2, t3)):
                continue
            if not directed:
                t4 = tour.step(t3, way ^ 1)
                g2 = g1 + self.cost(t4, t3)
                if self.neighbourhood != OR_OPT and g2 - self.cost(t4, t1) > self.tolerance:
                    move.choose(REVERSAL, t3, t4, t4, t4)
                    self.gain = g2 - self.cost(t4, t1)
                    return True
                if self.neighbourhood != TWO_OPT and self.try_third_edges(t3, t4, g2, False):
                    return True
            if self.neighbourhood != TWO_OPT:
                t4 = tour.step(t3, way)
                if self.try_third_edges(t3, t4, g1 + self.cost(t4, t3), True):
                    return True
        return False

    @inline
    def try_third_edges(self, t3: int, t4: int, g2: float, has_subtour: bool) -> bool:
        """Try each t5. If t4 comes after t3, t2 to t3 is a subtour, which t5 must break open."""
        tour = self.state.tour
        move = self.state.move
        t1 = move.t1
        t2 = move.t2
        way = move.way
        is_or_opt = self.neighbourhood == OR_OPT
        t5 = t1
        for k in range(MAX_OR_LENGTH if is_or_opt else self.candidates.shape[1]):
            if is_or_opt:
                t5 = tour.step(t5, way)
                g3 = g2 - self.cost(t4, t5)
            else:
                t5 = self.candidates[t4, k]
                g3 = g2 - self.candidate_cost[t4, k]
                if g3 <= self.tolerance:
                    continue
            if not has_subtour:
                if t5 != t1 and t5 != t4 and not tour.are_adjacent(t4, t5):
                    t6 = tour.step(t5, way if tour.between(t2, t5, t4, way) else way ^ 1)
                    if self.consider(TWO_REVERSALS, t3, t4, t5, t6, g3):
                        return True
            elif t5 != t3 and tour.between(t2, t5, t3, way):
                if self.consider(SEGMENT_SWAP, t3, t4, t5, tour.step(t5, way), g3):
                    return True
                if t5 != t2 and not self.state.directed and not is_or_opt:
                    t6 = tour.step(t5, way ^ 1)
                    if self.consider(REVERSE_BOTH, t3, t4, t5, t6, g3):
                        return True
        return False

    @inline
    def consider(self, shape: int, t3: int, t4: int, t5: int, t6: int, g3: float) -> bool:
        """Choose this exchange if it closes with a gain, or is the best so far."""
        move = self.state.move
        g4 = g3 + self.cost(t6, t5)
        closed_gain = g4 - self.cost(t6, move.t1)
        closes = closed_gain > self.tolerance
        # An edge that this chain has made is not broken again.
        may_break = self.last_chain[t5] != self.chain or self.last_chain[t6] != self.chain
        if closes or (g4 > self.gain and may_break):
            move.choose(shape, t3, t4, t5, t6)
            self.gain = closed_gain if closes else g4
        return closes


def new_lin_kernighan(
    instance: TourInstance,
    state: TourState,
    candidates: CandidateSet,
    max_depth: int = MAX_DEPTH,
    neighbourhood: int = THREE_OPT,
) -> LinKernighan:
    """With every node active."""
    nodes, on_leaving, on_entering = candidates
    costs = costs_at(instance.costs, with_each(nodes)).reshape(nodes.shape)
    return LinKernighan(
        state=state,
        candidates=nodes.astype(np.int32),
        candidate_cost=costs + on_leaving[:, None] + on_entering[nodes],
        on_leaving=on_leaving,
        on_entering=on_entering,
        queue=np.arange(instance.size, dtype=np.int32),
        is_active=np.ones(instance.size, np.int32),
        active=instance.size,
        chain_nodes=np.zeros(NODES_AN_EXCHANGE * max_depth, np.int32),
        last_chain=np.zeros(instance.size, np.int64),
        tolerance=instance.tolerance,
        max_depth=max_depth,
        neighbourhood=neighbourhood,
    )


@kernel
def descend(descent: LinKernighan, best: Incumbent, moves: int) -> int:
    """Improve from the active nodes. Returns the moves that are left over once there is none."""
    state = descent.state
    while descent.active and moves:
        state.tour.logged = 0
        descent.try_next_node(best)
        moves -= 1
    state.evaluate()
    best.update(state)
    return moves
