"""Plain-looking classes and functions that Numba compiles, caches and runs without the GIL.

    class Counter(Struct):
        counts: Ints
        total: int = 0

        def add(self, item: int) -> None:
            self.counts[item] += 1
            self.total += 1

    @kernel
    def add_all(counter: Counter, items: Ints) -> None: ...

Python builds a `Struct` and reads its fields. Kernels get it by reference and call its methods.
A method may not allocate, and no index is checked or may be negative. `NUMBA_BOUNDSCHECK=1`
checks every index, and the tests run with it.

Numba has no type stubs, so mypy takes all that comes from it for `Any`. That is why each subclass
of a Numba class here ignores the error `misc`, and why what Numba returns is given its type by an
annotation. In the functions that emit LLVM code, `context` is Numba's target context, and `builder`
is llvmlite's IRBuilder.
"""

from planner.search.compiled.arrays import (
    Flags,
    Flags2,
    Floats,
    Floats2,
    Ints,
    Ints2,
    Longs,
    Longs2,
)
from planner.search.compiled.bits import bit_count, highest_bit, lowest_bit
from planner.search.compiled.kernels import kernel
from planner.search.compiled.methods import inline
from planner.search.compiled.struct import Struct

__all__ = [
    "Flags",
    "Flags2",
    "Floats",
    "Floats2",
    "Ints",
    "Ints2",
    "Longs",
    "Longs2",
    "Struct",
    "bit_count",
    "highest_bit",
    "inline",
    "kernel",
    "lowest_bit",
]
