"""Solutions that say yes or no to each of some decisions."""

import numpy as np

from planner.search.compiled import Ints, Struct, inline
from planner.search.compiled.containers import Table
from planner.search.core.encoding import OPEN, EncodedState
from planner.search.encodings.assignment import Assignment, weigh_reassign


class BitString(Struct):
    """Bits under search. Each is 0 or 1."""

    bits: Ints

    @inline
    def flip(self, index: int) -> None:
        """It undoes itself."""
        self.bits[index] ^= 1

    @inline
    def weigh_flip(self, table: Table, index: int) -> float:
        """The table's value of the component that a flip would bring in, less that of the old."""
        return weigh_reassign(table, index, 2, self.bits[index], 1 - self.bits[index])

    def copy_from(self, other: "BitString") -> None:
        for index in range(len(self.bits)):
            self.bits[index] = other.bits[index]


def zero_bits(size: int) -> BitString:
    return BitString(bits=np.zeros(size, np.int32))


class Bits(Assignment[EncodedState]):
    """An assignment of 0 or 1, with its uniform, one-point and two-point crossovers.

    A component is twice a bit's index, and one more if the bit is set.
    """

    def __init__(self, size: int) -> None:
        super().__init__(size, 2, np.full(size, OPEN, np.int32))

    def distance(self, one: Ints, other: Ints) -> float:
        """Hamming's, as a share of the bits."""
        return np.count_nonzero(one != other) / max(1, self.decisions)
