"""A quick random generator for compiled code."""

import numpy as np

from planner.search.compiled import Struct, inline


class Rng(Struct):
    """Marsaglia's (2003) xorshift, with its output scrambled by a product as in xorshift*.

    `bits` is its whole state and is never 0. Putting it back replays the draws that followed.
    """

    bits: int

    @inline
    def next(self) -> int:
        """32 random bits."""
        bits = np.uint64(self.bits)
        bits ^= bits << np.uint64(13)
        bits ^= bits >> np.uint64(7)
        bits ^= bits << np.uint64(17)
        self.bits = int(bits)
        return int((bits * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(32))

    @inline
    def below(self, limit: int) -> int:
        """An integer from 0 to `limit` - 1. A product and a shift are quicker than a remainder."""
        return (self.next() * limit) >> 32

    @inline
    def unit(self) -> float:
        """A number above 0 and below 1."""
        return (self.next() + 0.5) / 2.0**32


def seeded(seed: int, stream: int = 0) -> Rng:
    """Generators of different streams are independent."""
    sequence = np.random.SeedSequence([seed % 2**64, stream])
    (bits,) = sequence.generate_state(1, np.uint64).tolist()
    return Rng(bits=bits >> 1 | 1)  # It must fit a signed word, and must not be 0.
