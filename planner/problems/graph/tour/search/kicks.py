"""Chained Lin-Kernighan (Martin, Otto and Felten, 1991): kick, improve, and undo what is worse.

A kick is a double bridge at four nodes that random walks find near one another (Applegate, Cook
and Rohe, 2003). It reverses nothing, so it serves directed tours too.
"""

import numpy as np

from planner.problems.graph.tour.search.lin_kernighan import Improver
from planner.problems.graph.tour.search.ring import MAX_LOGGED, ON
from planner.problems.graph.tour.search.state import Tour
from planner.search.compiled import Ints, Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent

LONGEST_WALK = 50
ANYWHERE = 50
"""One kick in so many has its nodes anywhere on the tour."""


class Chain(Struct):
    improver: Improver
    corners: Ints
    idle: int = 0
    """Kicks since the last gain."""

    def wander(self, node: int, rng: Rng) -> int:
        ring = self.improver.tour.ring
        for _ in range(1 + rng.below(LONGEST_WALK)):
            draw = rng.below(self.improver.near.shape[1] + 2)
            node = ring.step(node, draw) if draw < 2 else int(self.improver.near[node, draw - 2])
        return node

    def kick(self, rng: Rng, anywhere: bool) -> None:
        tour, corners = self.improver.tour, self.corners
        ring, size = tour.ring, len(tour.order)
        corners[0], found = rng.below(size), 1
        while found < 4:
            node = rng.below(size) if anywhere else self.wander(corners[0], rng)
            if self.take(node, found):
                found += 1
        a, b, c, d = corners[0], corners[1], corners[2], corners[3]
        after_a, after_b = ring.step(a, ON), ring.step(b, ON)
        after_c, after_d = ring.step(c, ON), ring.step(d, ON)
        for one, old, new in (
            (a, after_a, after_c),
            (b, after_b, after_d),
            (c, after_c, after_a),
            (d, after_d, after_b),
        ):
            tour.add(tour.leg(one, new) - tour.leg(one, old))
            self.improver.wake(one)
            self.improver.wake(old)
        ring.turn(after_a, d, ON)
        ring.turn(d, after_c, ON)
        ring.turn(c, after_b, ON)
        ring.turn(b, after_a, ON)

    def take(self, node: int, found: int) -> bool:
        """Put the node among the corners, in the tour's order, unless it is one already."""
        corners, ring = self.corners, self.improver.tour.ring
        for k in range(found):
            if corners[k] == node:
                return False
        while found > 1 and ring.between(corners[0], node, corners[found - 1], ON):
            corners[found] = corners[found - 1]
            found -= 1
        corners[found] = node
        return True


def chain_for(improver: Improver) -> Chain:
    return Chain(improver=improver, corners=np.zeros(4, np.int32))


@kernel
def _count_move(tour: Tour, best: Incumbent) -> None:
    """A gain is only logged here, since copying out the tour takes longer than a move."""
    tour.evaluations += 1
    best.log.add(tour.evaluations, tour.violation, tour.objective)


@kernel
def settle(improver: Improver, best: Incumbent, moves: int) -> int:
    """Improve from the nodes that are awake. Returns the moves that are left over."""
    tour = improver.tour
    while improver.waiting and moves:
        tour.ring.logged = 0
        improver.try_next()
        moves -= 1
        _count_move(tour, best)
    tour.measure()
    best.update(tour)
    return moves


@kernel
def kick_and_improve(chain: Chain, rng: Rng, best: Incumbent, moves: int) -> None:
    """Each node from which a chain is tried counts as a move."""
    improver, tour = chain.improver, chain.improver.tour
    while moves > 0:
        before, tour.ring.logged = tour.cost, 0
        chain.kick(rng, rng.below(ANYWHERE) == 0)
        while improver.waiting and tour.ring.logged < MAX_LOGGED - 3 * improver.depth:
            improver.try_next()
            moves -= 1
            _count_move(tour, best)
        chain.idle = 0 if tour.cost < before - improver.tolerance else chain.idle + 1
        if tour.cost > before + improver.tolerance:
            tour.ring.undo(0)
            tour.cost = before
    tour.measure()
    best.update(tour)


@kernel
def shake(chain: Chain, rng: Rng, kicks: int) -> None:
    for _ in range(kicks):
        chain.improver.tour.ring.logged = 0
        chain.kick(rng, False)
    chain.idle = 0
