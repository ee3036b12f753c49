"""Improving two halves by runs of moves that may go uphill, keeping the best on the way."""

import math

import numpy as np

from planner.problems.graph.partition.search.state import NONE, Halves
from planner.search.compiled import Ints, Struct, inline, kernel
from planner.search.compiled.containers import Heap, empty_heap
from planner.search.compiled.rng import Rng
from planner.search.core.score import TOLERANCE


class Pass(Struct):
    """Each side's free nodes by gain. Of equal gains, that which changed last comes first."""

    halves: Halves
    left: Heap
    right: Heap
    moved: Ints
    nudge: float
    changes: int = 0
    steps: int = 0

    @inline
    def heap(self, side: int) -> Heap:
        return self.right if side else self.left

    @inline
    def free(self, node: int) -> None:
        self.changes += 1
        self.heap(self.halves.side[node]).put(
            node, -self.halves.gain[node] - self.nudge * self.changes
        )

    def begin(self, rng: Rng) -> None:
        nodes = len(self.halves.side)
        self.left.clear()
        self.right.clear()
        for node in range(nodes):
            self.changes = rng.below(nodes)
            self.free(node)
        self.changes, self.steps = nodes, 0

    def take_across(self, node: int) -> None:
        halves = self.halves
        self.heap(halves.side[node]).remove(node)
        halves.flip(node)
        self.moved[self.steps] = node
        self.steps += 1
        for k in halves.around.span(node):
            other = halves.around.items[k]
            if self.heap(halves.side[other]).position[other] >= 0:
                self.free(other)

    def go_back(self, steps: int) -> None:
        while self.steps > steps:
            self.steps -= 1
            self.halves.flip(self.moved[self.steps])


def pass_for(halves: Halves, typical_delta: float, longest: int) -> Pass:
    nodes = len(halves.side)
    moved = np.zeros(max(nodes, longest), np.int32)
    return Pass(
        halves=halves,
        left=empty_heap(nodes),
        right=empty_heap(nodes),
        moved=moved,
        nudge=1e-10 * typical_delta,
    )


@kernel
def refine(run: Pass, rng: Rng, leeway: float, patience: int, tenure: int) -> bool:
    """Take the node of most gain across, from the heavier side if the tilt is over the leeway.

    A node that has moved stays for `tenure` steps, which is tabu search. If that is longer than
    the pass, it is the method of Fiduccia and Mattheyses (1982). Says whether the halves improved.
    """
    halves = run.halves
    halves.measure()
    run.begin(rng)
    best, kept, freed = (halves.violation, halves.objective), 0, 0
    while run.steps < min(kept + patience, len(run.moved)):
        side = int(halves.tilt > 0)
        if abs(halves.tilt) <= leeway and run.left.size and run.right.size:
            side = int(run.right.keys[0] < run.left.keys[0])
        if not run.heap(side).size:
            break
        run.take_across(run.heap(side).items[0])
        if (halves.violation, halves.objective + TOLERANCE) < best:
            best, kept = (halves.violation, halves.objective), run.steps
        while run.steps - freed > tenure + rng.below(tenure + 1):
            run.free(run.moved[freed])
            freed += 1
    run.go_back(kept)
    return kept > 0


@kernel
def kernighan_lin(run: Pass, rng: Rng, patience: int) -> bool:
    """One pass of Kernighan and Lin's (1970) swaps, each the best among both sides' first few."""
    halves = run.halves
    run.begin(rng)
    best, kept = (halves.violation, halves.objective), 0
    while run.left.size and run.right.size and run.steps < kept + patience:
        most, one, other = -math.inf, NONE, NONE
        for j in range(min(7, run.left.size)):
            for k in range(min(7, run.right.size)):
                a, b = run.left.items[j], run.right.items[k]
                if halves.gain[a] + halves.gain[b] > most:
                    gain = halves.gain[a] + halves.gain[b] - 2 * halves.between(a, b)
                    if gain > most:
                        most, one, other = gain, a, b
        run.take_across(one)
        run.take_across(other)
        if (halves.violation, halves.objective + TOLERANCE) < best:
            best, kept = (halves.violation, halves.objective), run.steps
    run.go_back(kept)
    return kept > 0
