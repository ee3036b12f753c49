"""A sequential exchange of two or three edges, in the terms of Lin and Kernighan (1973)."""

from planner.problems.graph.tour.search.segmented_tour import SegmentedTour
from planner.search.compiled import Struct, inline

NO_EXCHANGE = 0
REVERSAL = 1
"""A 2-opt move. t4 comes before t3, and t5 and t6 are t4 again."""
TWO_REVERSALS = 2
"""A 2-opt move as above, and then a second one."""
SEGMENT_SWAP = 3
"""t4 comes after t3, and two paths change places. It alone keeps every edge's direction."""
REVERSE_BOTH = 4
"""t4 comes after t3, and two paths are each reversed where they stand."""

MAX_FLIPS = 3
"""Those that one exchange takes."""

TWO_OPT, OR_OPT, THREE_OPT = range(3)
"""The neighbourhoods, in the order of the problem's `move_names`."""
MAX_OR_LENGTH = 3
"""The nodes that an Or-opt move takes elsewhere (Or, 1976)."""


class Exchange(Struct):
    """The edges t2-t1, t4-t3 and t6-t5 go, and t2-t3, t4-t5 and t6-t1 come.

    Going `way`, t2 follows t1. A directed tour goes from the first of each pair to the second.
    """

    shape: int = NO_EXCHANGE
    way: int = 0
    t1: int = 0
    t2: int = 0
    t3: int = 0
    t4: int = 0
    t5: int = 0
    t6: int = 0

    @inline
    def begin(self, t1: int, t2: int, way: int) -> None:
        self.t1 = t1
        self.t2 = t2
        self.way = way

    @inline
    def choose(self, shape: int, t3: int, t4: int, t5: int, t6: int) -> None:
        self.shape = shape
        self.t3 = t3
        self.t4 = t4
        self.t5 = t5
        self.t6 = t6

    def make(self, tour: SegmentedTour) -> None:
        if self.shape == SEGMENT_SWAP:
            tour.flip(self.t2, self.t3, self.way)
            tour.flip(self.t3, self.t6, self.way)
            tour.flip(self.t5, self.t2, self.way)
        elif self.shape == REVERSE_BOTH:
            tour.flip(self.t2, self.t6, self.way)
            tour.flip(self.t5, self.t3, self.way)
        else:
            tour.flip(self.t2, self.t4, self.way)
            if self.shape == TWO_REVERSALS:
                tour.flip(self.t4, self.t6, self.way)
