"""Refining a bisection by passes: moves that may go uphill, taken back as far as the best."""

import math

import numpy as np

from planner.problems.graph.partition.search.state import NONE, Bisection
from planner.search.compiled import Ints, Struct, inline, kernel
from planner.search.compiled.containers import Heap, empty_heap
from planner.search.compiled.rng import Rng
from planner.search.core.score import TOLERANCE

SWAP_CANDIDATES = 7
"""Those of each side: a heap's top three levels. More seldom hold a better swap."""


class Refiner(Struct):
    """The state of a pass. A node is unlocked if it is in its side's queue, which is by gain.

    Of equal gains, that which changed last comes first (Hagen, Huang and Kahng, 1997).
    """

    bisection: Bisection
    left: Heap
    right: Heap
    moved: Ints
    """The nodes that this pass has taken across, in order. It can make no more steps."""
    tie_break: float
    """What each tick of the `clock` adds to a gain. It is too small to outweigh a real one."""
    clock: int = 0
    steps: int = 0
    best_steps: int = 0
    """After so many, the bisection was the best of this pass."""
    best_violation: float = 0.0
    best_cut: float = 0.0

    @inline
    def queue(self, side: int) -> Heap:
        return self.right if side else self.left

    @inline
    def enqueue(self, node: int) -> None:
        """Unlock the node, or bring its gain up to date."""
        self.clock += 1
        key = -self.bisection.gain[node] - self.tie_break * self.clock
        self.queue(self.bisection.side[node]).put(node, key)

    def begin_pass(self, rng: Rng) -> None:
        """Unlock all nodes, with ties in a random order."""
        nodes = len(self.bisection.side)
        self.left.clear()
        self.right.clear()
        for node in range(nodes):
            self.clock = rng.below(nodes)
            self.enqueue(node)
        self.clock = nodes
        self.steps = 0
        self.mark_best()

    def move_and_lock(self, node: int) -> None:
        bisection = self.bisection
        self.queue(bisection.side[node]).remove(node)
        bisection.flip(node)
        self.moved[self.steps] = node
        self.steps += 1
        for k in bisection.adjacency.span(node):
            other = bisection.adjacency.items[k]
            if self.queue(bisection.side[other]).position[other] >= 0:
                self.enqueue(other)

    @inline
    def mark_best(self) -> None:
        self.best_steps = self.steps
        self.best_violation = self.bisection.violation
        self.best_cut = self.bisection.objective

    @inline
    def mark_if_best(self) -> None:
        now = (self.bisection.violation, self.bisection.objective + TOLERANCE)
        if now < (self.best_violation, self.best_cut):
            self.mark_best()

    def roll_back(self) -> bool:
        """To the best bisection of the pass. Says whether that is better than its first."""
        while self.steps > self.best_steps:
            self.steps -= 1
            self.bisection.flip(self.moved[self.steps])
        return self.best_steps > 0


def new_refiner(bisection: Bisection, typical_delta: float, max_steps: int = 0) -> Refiner:
    """A pass can always move each node once, whatever `max_steps` is."""
    nodes = len(bisection.side)
    return Refiner(
        bisection=bisection,
        left=empty_heap(nodes),
        right=empty_heap(nodes),
        moved=np.zeros(max(nodes, max_steps), np.int32),
        tie_break=1e-10 * typical_delta,
    )


@kernel
def tabu_pass(refiner: Refiner, rng: Rng, max_imbalance: float, patience: int, tenure: int) -> bool:
    """Move the node of most gain, but from the heavier side while the imbalance is too large.

    A node that has moved is locked for one to two tenures. If that is longer than the pass, it is
    the method of Fiduccia and Mattheyses (1982). Says whether the bisection improved.
    """
    bisection = refiner.bisection
    bisection.evaluate()
    refiner.begin_pass(rng)
    unlocked = 0
    while refiner.steps < min(refiner.best_steps + patience, len(refiner.moved)):
        side = bisection.heavier_side()
        if abs(bisection.imbalance) <= max_imbalance and refiner.left.size and refiner.right.size:
            side = int(refiner.right.keys[0] < refiner.left.keys[0])
        if not refiner.queue(side).size:
            break
        refiner.move_and_lock(refiner.queue(side).items[0])
        refiner.mark_if_best()
        while refiner.steps - unlocked > tenure + rng.below(tenure + 1):
            refiner.enqueue(refiner.moved[unlocked])
            unlocked += 1
    return refiner.roll_back()


@kernel
def kernighan_lin_pass(refiner: Refiner, rng: Rng, patience: int) -> bool:
    """Kernighan and Lin's (1970) swaps, but each the best among both sides' first few nodes.

    It ends after `patience` steps without a new best. Says whether the bisection improved.
    """
    bisection = refiner.bisection
    left = refiner.left
    right = refiner.right
    refiner.begin_pass(rng)
    while left.size and right.size and refiner.steps < refiner.best_steps + patience:
        best_gain = -math.inf
        best_one = NONE
        best_other = NONE
        for j in range(min(SWAP_CANDIDATES, left.size)):
            for k in range(min(SWAP_CANDIDATES, right.size)):
                one = left.items[j]
                other = right.items[k]
                gain = bisection.gain[one] + bisection.gain[other]
                if gain > best_gain:  # Only then is it worth looking for an edge between them.
                    gain -= 2 * bisection.weight_between(one, other)
                if gain > best_gain:
                    best_gain = gain
                    best_one = one
                    best_other = other
        refiner.move_and_lock(best_one)
        refiner.move_and_lock(best_other)
        refiner.mark_if_best()
    return refiner.roll_back()
