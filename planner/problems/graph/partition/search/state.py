"""Two halves under search. A move swaps two nodes, or takes one across."""

import math
from typing import NamedTuple

import numpy as np

from planner.search.compiled import Floats, Ints, inline
from planner.search.compiled.containers import Bag, Lists, Table, empty_bag
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

NONE = -1


class Level(NamedTuple):
    """A graph, or a coarser one whose nodes stand for several."""

    around: Lists
    weight: Floats
    """Of each place in `around`."""
    size: Floats


class Halves(State):
    """A solution is each node's side, 0 or 1, or NONE."""

    around: Lists
    weight: Floats
    size: Floats
    side: Ints
    gain: Floats
    """What the cut would lose if the node went across."""
    across: Ints
    """How many of its neighbours are on the other side."""
    border: Bag
    slack: float
    penalty: float
    tilt: float = 0.0
    """The size of side 1, less that of side 0."""
    one: int = 0
    other: int = 0

    def construct(self, rng: Rng) -> None:
        """Put each open node on the lighter side, and even the sides out."""
        nodes, first = len(self.side), rng.below(len(self.side))
        if self.violation < math.inf:
            return
        for k in range(nodes):
            node = (first + k) % nodes
            if self.side[node] == NONE:
                self.side[node] = self.tilt < 0 if self.tilt else rng.below(2)
                self.tilt += self.size[node] * (2 * self.side[node] - 1)
        self.measure()
        while self.violation:
            node = rng.below(nodes)
            if self.side[node] == (self.tilt > 0):
                self.flip(node)

    def measure(self) -> None:
        self.objective, self.tilt = 0.0, 0.0
        for node in range(len(self.side)):
            self.gain[node], self.across[node] = 0, 0
            self.tilt += self.size[node] * (2 * self.side[node] - 1)
            for k in self.around.span(node):
                cut = self.side[self.around.items[k]] != self.side[node]
                self.gain[node] += self.weight[k] if cut else -self.weight[k]
                self.across[node] += cut
                self.objective += cut * self.weight[k] / 2
            self.border.put(node, self.across[node] > 0)
        self.violation = self.excess(self.tilt)

    @inline
    def excess(self, tilt: float) -> float:
        return abs(tilt) - self.slack if abs(tilt) > self.slack * (1 + 1e-9) else 0.0

    @inline
    def shift(self, node: int) -> float:
        """What its going across adds to the tilt."""
        return float(self.size[node] * (2 - 4 * self.side[node]))

    def flip(self, node: int) -> None:
        self.tilt += self.shift(node)
        self.objective -= self.gain[node]
        self.violation = self.excess(self.tilt)
        self.side[node] ^= 1
        self.gain[node], self.across[node] = (
            -self.gain[node],
            self.around.size(node) - self.across[node],
        )
        self.border.put(node, self.across[node] > 0)
        for k in self.around.span(node):
            other = self.around.items[k]
            sign = 1 if self.side[other] != self.side[node] else -1
            self.gain[other] += 2 * sign * self.weight[k]
            self.across[other] += sign
            self.border.put(other, self.across[other] > 0)

    def between(self, one: int, other: int) -> float:
        total = 0.0
        for k in self.around.span(one):
            total += self.weight[k] * (self.around.items[k] == other)
        return total

    @inline
    def pick(self, rng: Rng) -> int:
        return (
            self.border.pick(rng)
            if self.border.size and rng.below(16)
            else rng.below(len(self.side))
        )

    def propose(self, rng: Rng, limit: float) -> float:
        self.one, self.other = self.pick(rng), self.pick(rng)
        change, tilt = -self.gain[self.one], self.tilt + self.shift(self.one)
        if self.side[self.one] == self.side[self.other]:
            self.other = NONE
        else:
            change, tilt = change - self.gain[self.other], tilt + self.shift(self.other)
        if self.excess(tilt) > self.violation:
            return math.inf
        change += self.penalty * (self.excess(tilt) - self.violation)
        if self.other != NONE and change <= limit:
            change += 2 * self.between(self.one, self.other)
        self.move_type = self.other != NONE
        return float(change)

    def commit(self) -> None:
        self.flip(self.one)
        if self.other != NONE:
            self.flip(self.other)

    def entering(self) -> int:
        return min(self.one, self.other) if self.other != NONE else self.one

    def leaving(self) -> int:
        return self.entering()

    def weigh(self, table: Table) -> float:
        total = 0.0
        for node in (self.one, self.other):
            if node != NONE:
                total += table.of(2 * node + 1 - self.side[node]) - table.of(
                    2 * node + self.side[node]
                )
        return total

    def write(self, solution: Ints) -> None:
        for node in range(len(self.side)):
            solution[node] = self.side[node]

    def read(self, solution: Ints) -> None:
        whole, self.tilt = True, 0.0
        for node in range(len(self.side)):
            self.side[node] = solution[node]
            whole &= solution[node] != NONE
            self.tilt += self.size[node] * (2 * solution[node] - 1) * (solution[node] != NONE)
        self.violation = math.inf
        if whole and not self.excess(self.tilt):
            self.measure()


def halves_of(level: Level, slack: float) -> Halves:
    nodes = len(level.size)
    return Halves(
        around=level.around,
        weight=level.weight,
        size=level.size,
        side=np.zeros(nodes, np.int32),
        gain=np.zeros(nodes),
        across=np.zeros(nodes, np.int32),
        border=empty_bag(nodes),
        slack=slack,
        penalty=1.0,
    )
