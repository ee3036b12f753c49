"""A tour under search, with random 2-opt, Or-opt and 3-opt moves among near nodes."""

import math

from planner.problems.graph.tour.search.costs import Costs
from planner.problems.graph.tour.search.exchange import SWAP, TURN, TURN_BOTH, TWO_TURNS, Exchange
from planner.problems.graph.tour.search.ring import BACK, ON, Ring
from planner.search.compiled import Ints, Ints2, inline
from planner.search.compiled.containers import Bag, Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

OPEN = -1
LONGEST_OR = 3


class Tour(State):
    """A solution is the nodes in order, followed by OPEN for each that is left out."""

    ring: Ring
    costs: Costs
    near: Ints2
    move: Exchange
    order: Ints
    unvisited: Bag
    directed: bool
    ruled: bool
    offset: float
    cost: float = 0.0
    change: float = 0.0

    def construct(self, rng: Rng) -> None:
        """Nearest neighbour from a random node, or cheapest insertion into a partial tour."""
        size, unvisited = len(self.order), self.unvisited
        if not unvisited.size:
            return
        afresh = unvisited.size == size
        for placed in range(size - unvisited.size, size):
            node, at = unvisited.pick(rng), placed
            if afresh and placed:
                node = self.nearest(self.order[placed - 1])
            elif placed:
                at = self.cheapest_place(node, placed)
            for k in range(placed, at, -1):
                self.order[k] = self.order[k - 1]
            self.order[at] = node
            unvisited.put(node, False)
        self.take_order()

    def nearest(self, node: int) -> int:
        for k in range(self.near.shape[1]):
            if self.unvisited.position[self.near[node, k]] >= 0:
                return int(self.near[node, k])
        best, least = 0, math.inf
        for k in range(self.unvisited.size):
            cost = self.costs.of(node, self.unvisited.items[k])
            if cost < least:
                best, least = self.unvisited.items[k], cost
        return best

    def cheapest_place(self, node: int, placed: int) -> int:
        best, least = 0, math.inf
        for at in range(placed):
            before, after = self.order[at - 1 if at else placed - 1], self.order[at]
            detour = self.leg(before, node) + self.leg(node, after) - self.leg(before, after)
            if detour < least:
                best, least = at, detour
        return best

    def leg(self, one: int, other: int) -> float:
        return self.costs.of(one, other) if one != other else 0.0

    def take_order(self) -> None:
        self.ring.lay(self.order)
        self.measure()

    def measure(self) -> None:
        self.cost = 0.0
        for node in range(len(self.order)):
            self.cost += self.leg(node, self.ring.step(node, ON))
        self.add(self.offset)

    @inline
    def add(self, change: float) -> None:
        self.cost += change
        self.violation = math.floor(self.cost / self.costs.penalty + 0.5) if self.ruled else 0
        self.objective = self.cost - self.violation * self.costs.penalty

    def propose(self, rng: Rng, limit: float) -> float:
        ring, move, size = self.ring, self.move, len(self.order)
        if size < 3:
            return math.inf
        t1, way = rng.below(size), BACK if self.directed else rng.below(2)
        t2 = ring.step(t1, way)
        t3 = self.near[t2, rng.below(self.near.shape[1])] if rng.below(32) else rng.below(size)
        if t3 == t1 or t3 == t2 or (not self.directed and ring.touches(t2, t3)):
            return math.inf
        move.t1, move.t2, move.way = t1, t2, way
        draw = 4 + rng.below(2) if self.directed else rng.below(8)
        t4 = ring.step(t3, way if draw >= 4 else way ^ 1)
        change = self.leg(t2, t3) - self.leg(t2, t1) - self.leg(t4, t3)
        if draw < 2:
            move.choose(TURN, t3, t4, t4, t4)
        elif self.go_on(t3, t4, draw, rng):
            change += self.leg(t4, move.t5) - self.leg(move.t6, move.t5)
        else:
            return math.inf
        self.move_type = 0 if draw < 2 else 1 if draw == 2 or draw == 4 else 2
        self.change = change + self.leg(move.t6, t1)
        return self.change

    def go_on(self, t3: int, t4: int, draw: int, rng: Rng) -> bool:
        """Choose the third leg: for Or-opt a few steps on from t2, and otherwise near t4."""
        ring, move = self.ring, self.move
        t1, t2, way = move.t1, move.t2, move.way
        t5 = self.near[t4, rng.below(self.near.shape[1])]
        if draw == 2 or draw == 4:
            t5 = t2
            for _ in range(rng.below(LONGEST_OR)):
                t5 = ring.step(t5, way)
        if draw < 4:
            inside = ring.between(t2, t5, t4, way)
            move.choose(TWO_TURNS, t3, t4, t5, ring.step(t5, way if inside else way ^ 1))
            return not (t5 == t1 or t5 == t4 or ring.touches(t4, t5))
        swap = draw < 7 or t5 == t2
        move.choose(
            SWAP if swap else TURN_BOTH, t3, t4, t5, ring.step(t5, way if swap else way ^ 1)
        )
        return t5 != t3 and ring.between(t2, t5, t3, way)

    def commit(self) -> None:
        self.ring.logged = 0
        self.move.make(self.ring)
        self.add(self.change)

    def entering(self) -> int:
        return self.key(self.move.t2, self.move.t3)

    def leaving(self) -> int:
        return self.key(self.move.t2, self.move.t1)

    def weigh(self, table: Table) -> float:
        move, total = self.move, 0.0
        for one, new, old in (
            (move.t2, move.t3, move.t1),
            (move.t4, move.t5, move.t3),
            (move.t6, move.t1, move.t5),
        ):
            total += table.of(self.key(one, new)) - table.of(self.key(one, old))
        return total

    @inline
    def key(self, one: int, other: int) -> int:
        if other < one and not self.directed:
            one, other = other, one
        return one * len(self.order) + other

    def write(self, solution: Ints) -> None:
        self.ring.write(solution)

    def read(self, solution: Ints) -> None:
        size = len(self.order)
        for at in range(size):
            self.order[at] = solution[at]
        if solution[size - 1] != OPEN:
            self.take_order()
            return
        for node in range(size):
            self.unvisited.put(node, True)
        for at in range(size):
            if solution[at] != OPEN:
                self.unvisited.put(solution[at], False)
