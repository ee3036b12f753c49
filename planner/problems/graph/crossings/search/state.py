"""Two layers under search. A move inserts a node at another place in its layer."""

import math
from typing import NamedTuple

from planner.search.compiled import Ints, Longs, inline
from planner.search.compiled.containers import Bag, Lists, Table
from planner.search.compiled.rng import Rng
from planner.search.core.encoding import OPEN
from planner.search.core.state import State
from planner.search.encodings.permutation import InversionCounter, Order

MAX_SHIFT = 400
"""The most places that a move takes a node. Longer moves cost more, and seldom gain."""
SHIFT_SCALES = 7
"""A random move goes up to 1, 2, 4 ... or 64 places, so that most are short and cheap."""
MAX_EXPONENT = 12
"""A place that is worse than the best by so many temperatures is too unlikely to be drawn."""
MAX_CONSTRUCTION_WORK = 20_000_000
"""Sifts times nodes, in one construction. It cannot be stopped, so it must be short."""


class Places(NamedTuple):
    """From `first` to `last`, both included."""

    first: int
    last: int


class CrossingsState(State):
    """An order of the top layer's nodes, followed by one of the bottom's. It is always feasible.

    A solution lists the nodes so, with OPEN at any place that is left to `construct`.
    """

    around: Lists
    top_size: int
    first_free: int
    last_free: int
    """Only the nodes at these places, and between, may move."""
    order: Order
    default_order: Ints
    """The order in which the nodes that a partial solution lacks are put into its open places."""
    unsifted: Bag
    """Those nodes, from `read` until `construct`."""
    passing_cost: Longs
    """By `survey`: the crossings gained as its node passes rightward over an edge to each place."""
    deltas: Longs
    """By `survey`: the crossings gained if its node went to each place."""
    counter: InversionCounter
    node: int = 0
    target: int = 0
    delta: int = 0
    violation: float = 0.0

    def construct(self, rng: Rng) -> None:
        """Take each node that had no place to its best one, in a random order."""
        sifts_left = MAX_CONSTRUCTION_WORK // len(self.order.items)
        while self.unsifted.size:
            node = self.unsifted.pick(rng)
            self.unsifted.put(node, False)
            if sifts_left:
                sifts_left -= 1
                self.sift(node, rng, 0.0)

    @inline
    def layer(self, top: bool) -> Places:
        if top:
            return Places(0, self.top_size - 1)
        return Places(self.top_size, len(self.order.items) - 1)

    @inline
    def reach(self, place: int) -> Places:
        """Where a move can take the node at this place."""
        layer = self.layer(place < self.top_size)
        return Places(max(layer.first, place - MAX_SHIFT), min(layer.last, place + MAX_SHIFT))

    @inline
    def random_place(self, rng: Rng) -> int:
        """One of the free places, of which there must be some."""
        return self.first_free + rng.below(self.last_free - self.first_free + 1)

    def passing_delta(self, node: int, other: int) -> int:
        """The crossings gained when a node goes from the left of another to its right."""
        delta = 0
        for j in self.around.span(node):
            ours = self.order.place[self.around.items[j]]
            for k in self.around.span(other):
                theirs = self.order.place[self.around.items[k]]
                delta += int(ours < theirs) - int(ours > theirs)
        return delta

    def propose(self, rng: Rng, limit: float) -> float:
        if self.last_free < self.first_free:
            return math.inf
        origin = self.random_place(rng)
        direction = 2 * rng.below(2) - 1
        shift = 1 + rng.below(1 << rng.below(SHIFT_SCALES))
        reach = self.reach(origin)
        self.node = self.order.items[origin]
        self.target = min(reach.last, max(reach.first, origin + direction * shift))
        self.move_type = abs(self.target - origin) > 1
        self.delta = 0
        for passed in range(origin + direction, self.target + direction, direction):
            self.delta += direction * self.passing_delta(self.node, self.order.items[passed])
        return self.delta if self.target != origin else math.inf

    def sift(self, node: int, rng: Rng, temperature: float) -> None:
        """Move it to a place drawn by Boltzmann's weights. At 0 degrees, that is a best one."""
        reach = self.reach(self.order.place[node])
        self.survey(node)
        min_delta = 0
        for place in range(reach.first, reach.last + 1):
            min_delta = min(min_delta, self.deltas[place])
        total_weight = 0.0
        for place in range(reach.first, reach.last + 1):
            loss = self.deltas[place] - min_delta
            if loss <= MAX_EXPONENT * temperature:
                weight = math.exp(-loss / temperature) if loss else 1.0
                total_weight += weight
                if rng.unit() * total_weight <= weight:
                    self.target = place
        self.node = node
        self.delta = self.deltas[self.target]
        self.commit()

    def survey(self, node: int) -> None:
        """Fill `deltas` for every place within the node's reach, in one pass each way."""
        origin = self.order.place[node]
        opposite = self.layer(origin >= self.top_size)
        for place in range(opposite.first, opposite.last + 1):
            self.passing_cost[place] = 0
        for k in self.around.span(node):
            self.passing_cost[self.order.place[self.around.items[k]]] += 1
        # Counts become costs: the node's edges that end left of a place, less those right of it.
        balance = -self.around.size(node)
        for place in range(opposite.first, opposite.last + 1):
            edges_here = self.passing_cost[place]
            self.passing_cost[place] = balance + edges_here
            balance += 2 * edges_here
        reach = self.reach(origin)
        self.deltas[origin] = 0
        for direction, end in ((1, reach.last), (-1, reach.first)):
            delta = 0
            for place in range(origin + direction, end + direction, direction):
                for k in self.around.span(self.order.items[place]):
                    delta += direction * self.passing_cost[self.order.place[self.around.items[k]]]
                self.deltas[place] = delta

    def commit(self) -> None:
        self.order.insert(self.order.place[self.node], self.target)
        self.objective += self.delta

    def entering(self) -> int:
        return self.node

    def leaving(self) -> int:
        return self.node

    def weigh(self, table: Table) -> float:
        return self.order.weigh_insert(table, self.order.place[self.node], self.target)

    def write(self, solution: Ints) -> None:
        for place in range(len(solution)):
            solution[place] = self.order.items[place]

    def read(self, solution: Ints) -> None:
        for node in range(len(solution)):
            self.order.place[node] = OPEN
        for place in range(len(solution)):
            if solution[place] != OPEN:
                self.order.put(solution[place], place)
        rank = 0
        for place in range(len(solution)):
            if solution[place] == OPEN:
                while self.order.place[self.default_order[rank]] != OPEN:
                    rank += 1
                self.order.put(self.default_order[rank], place)
                self.unsifted.put(self.default_order[rank], True)
        self.objective = self.count_crossings()

    def count_crossings(self) -> int:
        """They are the inversions among the edges' bottom ends (Barth, Jünger and Mutzel, 2002)."""
        crossings = 0
        self.counter.clear()
        for place in range(self.top_size):
            node = self.order.items[place]
            for k in self.around.span(node):
                crossings += self.counter.above(self.order.place[self.around.items[k]])
            for k in self.around.span(node):
                self.counter.add(self.order.place[self.around.items[k]])
        return crossings
