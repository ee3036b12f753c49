"""The processor's bit-counting instructions, for compiled code only."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _instruction(emit: Callable[[Any, Any], Any]) -> Callable[[int], int]:
    """A function of a 64-bit integer, whose code is what `emit(builder, bits)` writes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return emit(builder, *arguments)

    def typed(typing_context: Any, bits: Any) -> Any:
        return types.int64(types.int64), generate

    function: Callable[[int], int] = intrinsic(typed)
    return function


bit_count = _instruction(lambda builder, bits: builder.ctpop(bits))
lowest_bit = _instruction(lambda builder, bits: builder.cttz(bits, cgutils.false_bit))
"""The position of the lowest set bit, or 64."""
highest_bit = _instruction(
    lambda builder, bits: builder.sub(bits.type(63), builder.ctlz(bits, cgutils.false_bit))
)
"""The position of the highest set bit, or -1."""
