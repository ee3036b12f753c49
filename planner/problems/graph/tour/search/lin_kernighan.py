"""Lin and Kernighan's (1973) search, as a chain of 3-opt exchanges (Helsgaun, 2000).

From a node, each step makes the exchange that leaves the most gain in hand, though closing the
tour there would lose. The chain is kept once closing gains, and undone if it never does.
"""

import numpy as np

from planner.problems.graph.neighbours import with_each
from planner.problems.graph.tour.search.costs import costs_at
from planner.problems.graph.tour.search.exchange import NOTHING, SWAP, TURN, TURN_BOTH, TWO_TURNS
from planner.problems.graph.tour.search.problem import Guide, TourProblem
from planner.problems.graph.tour.search.ring import BACK
from planner.problems.graph.tour.search.state import LONGEST_OR, Tour
from planner.search.compiled import Floats, Floats2, Ints, Ints2, Longs, Struct, inline

DEPTH = 10
TWO_OPT, OR_OPT, THREE_OPT = range(3)


class Improver(Struct):
    """It tries the nodes that are awake, and an improvement wakes those whose legs it changes."""

    tour: Tour
    near: Ints2
    near_cost: Floats2
    leave: Floats
    enter: Floats
    awake: Ints
    """A queue that wraps around."""
    is_awake: Ints
    chained: Ints
    chain_of: Longs
    """The last chain that changed a node's legs."""
    tolerance: float
    depth: int
    moves: int
    head: int = 0
    waiting: int = 0
    chain: int = 0
    gain: float = 0.0
    """What `find` leaves in hand."""

    @inline
    def cost(self, one: int, other: int) -> float:
        return float(self.tour.costs.of(one, other) + self.leave[one] + self.enter[other])

    def wake(self, node: int) -> None:
        if not self.is_awake[node]:
            self.is_awake[node] = True
            self.awake[(self.head + self.waiting) % len(self.awake)] = node
            self.waiting += 1

    def try_next(self) -> None:
        node = self.awake[self.head]
        self.head, self.waiting = (self.head + 1) % len(self.awake), self.waiting - 1
        self.is_awake[node] = False
        if not self.improve(node, BACK) and not self.tour.directed:
            self.improve(node, BACK ^ 1)

    def improve(self, t1: int, way: int) -> bool:
        ring, move = self.tour.ring, self.tour.move
        move.t1, move.t2, move.way = t1, ring.step(t1, way), way
        self.gain, kept = self.cost(move.t2, t1), ring.logged
        self.chain += 1
        for depth in range(self.depth):
            closes = self.find()
            if move.shape == NOTHING or (depth + 1 == self.depth and not closes):
                break
            move.make(ring)
            for k, node in enumerate((move.t2, move.t3, move.t4, move.t5, move.t6)):
                self.chained[5 * depth + k], self.chain_of[node] = node, self.chain
            if closes:
                self.tour.add(-self.gain)
                self.wake(t1)
                for k in range(5 * depth + 5):
                    self.wake(self.chained[k])
                return True
            move.t2 = move.t6
        ring.undo(kept)
        return False

    def find(self) -> bool:
        """Choose the next exchange, if there is one. Says whether it closes with a gain."""
        ring, move, directed = self.tour.ring, self.tour.move, self.tour.directed
        t1, t2, way, in_hand = move.t1, move.t2, move.way, self.gain
        move.shape, self.gain = NOTHING, -np.inf
        for k in range(self.near.shape[1]):
            t3, gain = self.near[t2, k], in_hand - self.near_cost[t2, k]
            if gain <= self.tolerance or t3 == t1 or (not directed and ring.touches(t2, t3)):
                continue
            if not directed:
                t4 = ring.step(t3, way ^ 1)
                opened = gain + self.cost(t4, t3)
                if self.moves != OR_OPT and opened - self.cost(t4, t1) > self.tolerance:
                    move.choose(TURN, t3, t4, t4, t4)
                    self.gain = opened - self.cost(t4, t1)
                    return True
                if self.moves != TWO_OPT and self.third(t3, t4, opened, False):
                    return True
            t4 = ring.step(t3, way)
            if self.moves != TWO_OPT and self.third(t3, t4, gain + self.cost(t4, t3), True):
                return True
        return False

    @inline
    def third(self, t3: int, t4: int, in_hand: float, beyond: bool) -> bool:
        """Try each t5. `beyond` says that t4 comes after t3, which leaves a ring to break open."""
        ring, move, t5 = self.tour.ring, self.tour.move, self.tour.move.t1
        t1, t2, way = move.t1, move.t2, move.way
        for k in range(LONGEST_OR if self.moves == OR_OPT else self.near.shape[1]):
            if self.moves == OR_OPT:
                t5 = ring.step(t5, way)
                gain = in_hand - self.cost(t4, t5)
            else:
                t5, gain = self.near[t4, k], in_hand - self.near_cost[t4, k]
                if gain <= self.tolerance:
                    continue
            if not beyond:
                if t5 != t1 and t5 != t4 and not ring.touches(t4, t5):
                    t6 = ring.step(t5, way if ring.between(t2, t5, t4, way) else way ^ 1)
                    if self.weigh(TWO_TURNS, t3, t4, t5, t6, gain):
                        return True
            elif t5 != t3 and ring.between(t2, t5, t3, way):
                if self.weigh(SWAP, t3, t4, t5, ring.step(t5, way), gain):
                    return True
                turnable = t5 != t2 and not self.tour.directed and self.moves != OR_OPT
                if turnable and self.weigh(TURN_BOTH, t3, t4, t5, ring.step(t5, way ^ 1), gain):
                    return True
        return False

    @inline
    def weigh(self, shape: int, t3: int, t4: int, t5: int, t6: int, in_hand: float) -> bool:
        gain = in_hand + self.cost(t6, t5)
        closed = gain - self.cost(t6, self.tour.move.t1)
        # A leg that this chain has made is not broken again.
        fresh = self.chain_of[t5] != self.chain or self.chain_of[t6] != self.chain
        if closed > self.tolerance or (gain > self.gain and fresh):
            self.tour.move.choose(shape, t3, t4, t5, t6)
            self.gain = closed if closed > self.tolerance else gain
        return closed > self.tolerance


def improver_for(
    problem: TourProblem, tour: Tour, guide: Guide, moves: int = THREE_OPT, depth: int = DEPTH
) -> Improver:
    """With every node awake."""
    near, leave, enter = guide
    costs = costs_at(problem.costs, with_each(near)).reshape(near.shape)
    return Improver(
        tour=tour,
        near=near.astype(np.int32),
        near_cost=costs + leave[:, None] + enter[near],
        leave=leave,
        enter=enter,
        awake=np.arange(problem.size, dtype=np.int32),
        is_awake=np.ones(problem.size, np.int32),
        waiting=problem.size,
        chained=np.zeros(5 * depth, np.int32),
        chain_of=np.zeros(problem.size, np.int64),
        tolerance=problem.tolerance,
        depth=depth,
        moves=moves,
    )
