"""A tour under search, with random 2-opt, Or-opt and 3-opt moves among near nodes."""

import math

from planner.problems.graph.tour.search.costs import Costs
from planner.problems.graph.tour.search.exchange import (
    MAX_OR_LENGTH,
    OR_OPT,
    REVERSAL,
    REVERSE_BOTH,
    SEGMENT_SWAP,
    THREE_OPT,
    TWO_OPT,
    TWO_REVERSALS,
    Exchange,
)
from planner.problems.graph.tour.search.segmented_tour import BACKWARD, FORWARD, SegmentedTour
from planner.search.compiled import Ints, Ints2, inline
from planner.search.compiled.containers import Bag, Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

OPEN = -1
FAR_MOVE_ODDS = 32
"""One move in so many joins any two nodes. Few of those pay, but they put every tour in reach."""

# One draw below DRAWS picks a move's shape. Each shape has the draws from its first to the next's.
FIRST_TWO_REVERSALS = 2
FIRST_SEGMENT_SWAP = 4
FIRST_REVERSE_BOTH = 7
DRAWS = 8


class TourState(State):
    """A solution is the nodes in order, followed by OPEN for each that is left out.

    Its energy is `cost`, from which the violation and the objective are both read off.
    """

    tour: SegmentedTour
    costs: Costs
    candidates: Ints2
    """For each node, those to which a move may join it."""
    move: Exchange
    order: Ints
    """The solution that is being read or completed. Moves change only `tour`."""
    unvisited: Bag
    directed: bool
    constrained: bool
    """Whether a tour can break a rule."""
    offset: float
    cost: float = 0.0
    """The length, and a penalty for each violation."""
    delta: float = 0.0
    """What the proposed move adds to it."""

    def construct(self, rng: Rng) -> None:
        """Nearest neighbour from a random node, or cheapest insertion into a partial tour."""
        size = len(self.order)
        unvisited = self.unvisited
        if not unvisited.size:
            return
        from_nothing = unvisited.size == size
        for placed in range(size - unvisited.size, size):
            node = unvisited.pick(rng)
            at = placed
            if from_nothing and placed:
                node = self.nearest_unvisited(self.order[placed - 1])
            elif placed:
                at = self.cheapest_insertion(node, placed)
            for k in range(placed, at, -1):
                self.order[k] = self.order[k - 1]
            self.order[at] = node
            unvisited.put(node, False)
        self.take_order()

    def nearest_unvisited(self, node: int) -> int:
        for k in range(self.candidates.shape[1]):
            if self.unvisited.position[self.candidates[node, k]] >= 0:
                return int(self.candidates[node, k])
        return self.costs.nearest_among(self.unvisited, node)

    def cheapest_insertion(self, node: int, placed: int) -> int:
        """Its best place among the first so many of `order`."""
        best = 0
        least = math.inf
        for at in range(placed):
            before = self.order[at - 1 if at else placed - 1]
            after = self.order[at]
            detour = self.edge(before, node) + self.edge(node, after) - self.edge(before, after)
            if detour < least:
                best = at
                least = detour
        return best

    def edge(self, one: int, other: int) -> float:
        """Its cost. A node is no way from itself, though TSPLIB's GEO would make that 1."""
        return self.costs.of(one, other) if one != other else 0.0

    def take_order(self) -> None:
        self.tour.lay(self.order)
        self.evaluate()

    def evaluate(self) -> None:
        """Add the cost up anew, which sheds the drift of a long sum of changes."""
        self.cost = 0.0
        for node in range(len(self.order)):
            self.cost += self.edge(node, self.tour.step(node, FORWARD))
        self.add_cost(self.offset)

    @inline
    def add_cost(self, delta: float) -> None:
        """A penalty is over twice any length, so the nearest multiple counts the violations."""
        self.cost += delta
        penalty = self.costs.penalty
        self.violation = math.floor(self.cost / penalty + 0.5) if self.constrained else 0
        self.objective = self.cost - self.violation * penalty

    @inline
    def any_candidate(self, node: int, rng: Rng) -> int:
        return int(self.candidates[node, rng.below(self.candidates.shape[1])])

    def propose(self, rng: Rng, limit: float) -> float:
        tour = self.tour
        move = self.move
        size = len(self.order)
        if size < 3:
            return math.inf
        t1 = rng.below(size)
        way = BACKWARD if self.directed else rng.below(2)
        t2 = tour.step(t1, way)
        t3 = self.any_candidate(t2, rng) if rng.below(FAR_MOVE_ODDS) else rng.below(size)
        if t3 == t1 or t3 == t2 or (not self.directed and tour.are_adjacent(t2, t3)):
            return math.inf
        move.begin(t1, t2, way)
        draw = FIRST_SEGMENT_SWAP + rng.below(2) if self.directed else rng.below(DRAWS)
        t4 = tour.step(t3, way if draw >= FIRST_SEGMENT_SWAP else way ^ 1)
        delta = self.edge(t2, t3) - self.edge(t2, t1) - self.edge(t4, t3)
        if draw < FIRST_TWO_REVERSALS:
            move.choose(REVERSAL, t3, t4, t4, t4)
            self.move_type = TWO_OPT
        elif self.choose_third_edge(t3, t4, draw, rng):
            delta += self.edge(t4, move.t5) - self.edge(move.t6, move.t5)
            self.move_type = OR_OPT if self.is_or_opt(draw) else THREE_OPT
        else:
            return math.inf
        self.delta = delta + self.edge(move.t6, t1)
        return self.delta

    @inline
    def is_or_opt(self, draw: int) -> bool:
        """A short path is moved reversed by the one shape, and as it is by the other."""
        return draw == FIRST_TWO_REVERSALS or draw == FIRST_SEGMENT_SWAP

    def choose_third_edge(self, t3: int, t4: int, draw: int, rng: Rng) -> bool:
        """For Or-opt a few steps on from t2, and otherwise near t4. Says whether a tour results."""
        tour = self.tour
        move = self.move
        t2 = move.t2
        way = move.way
        t5 = self.any_candidate(t4, rng)
        if self.is_or_opt(draw):
            t5 = t2
            for _ in range(rng.below(MAX_OR_LENGTH)):
                t5 = tour.step(t5, way)
        if draw < FIRST_SEGMENT_SWAP:
            t6 = tour.step(t5, way if tour.between(t2, t5, t4, way) else way ^ 1)
            move.choose(TWO_REVERSALS, t3, t4, t5, t6)
            return not (t5 == move.t1 or t5 == t4 or tour.are_adjacent(t4, t5))
        swap = draw < FIRST_REVERSE_BOTH or t5 == t2
        t6 = tour.step(t5, way if swap else way ^ 1)
        move.choose(SEGMENT_SWAP if swap else REVERSE_BOTH, t3, t4, t5, t6)
        return t5 != t3 and tour.between(t2, t5, t3, way)

    def commit(self) -> None:
        self.tour.logged = 0
        self.move.make(self.tour)
        self.add_cost(self.delta)

    def entering(self) -> int:
        return self.component(self.move.t2, self.move.t3)

    def leaving(self) -> int:
        return self.component(self.move.t2, self.move.t1)

    def weigh(self, table: Table) -> float:
        move = self.move
        total = 0.0
        for node, new, old in (
            (move.t2, move.t3, move.t1),
            (move.t4, move.t5, move.t3),
            (move.t6, move.t1, move.t5),
        ):
            total += table.of(self.component(node, new)) - table.of(self.component(node, old))
        return total

    @inline
    def component(self, one: int, other: int) -> int:
        """The edge's number, as the encoding has it."""
        if other < one and not self.directed:
            one, other = other, one
        return one * len(self.order) + other

    def write(self, solution: Ints) -> None:
        self.tour.write(solution)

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
