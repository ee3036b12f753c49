"""An exchange of two or three legs, in the terms of Lin and Kernighan (1973).

Going `way`, t2 follows t1. The legs t2-t1, t4-t3 and t6-t5 go, and t2-t3, t4-t5 and t6-t1 come.
A directed tour goes from the first of each pair to the second, and allows only SWAP.
"""

from planner.problems.graph.tour.search.ring import Ring
from planner.search.compiled import Struct, inline

NOTHING, TURN, TWO_TURNS, SWAP, TURN_BOTH = range(5)
"""TURN is 2-opt, with t4 before t3, and so is the first of TWO_TURNS. The others have t4 after."""


class Exchange(Struct):
    shape: int = NOTHING
    way: int = 0
    t1: int = 0
    t2: int = 0
    t3: int = 0
    t4: int = 0
    t5: int = 0
    t6: int = 0

    @inline
    def choose(self, shape: int, t3: int, t4: int, t5: int, t6: int) -> None:
        self.shape, self.t3, self.t4, self.t5, self.t6 = shape, t3, t4, t5, t6

    def make(self, ring: Ring) -> None:
        if self.shape == SWAP:
            ring.turn(self.t2, self.t3, self.way)
            ring.turn(self.t3, self.t6, self.way)
            ring.turn(self.t5, self.t2, self.way)
        elif self.shape == TURN_BOTH:
            ring.turn(self.t2, self.t6, self.way)
            ring.turn(self.t5, self.t3, self.way)
        else:
            ring.turn(self.t2, self.t4, self.way)
            if self.shape == TWO_TURNS:
                ring.turn(self.t4, self.t6, self.way)
