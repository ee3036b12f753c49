"""Compiling the measures that the families of rules write as plain functions.

They become the cases of one `switch`, which is emitted here and not written in Python. So no list
of them is kept by hand, and Numba has to infer types only for each measure's own few lines.
"""

import inspect
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin

from planner.problems.timetable.rules.base import measuring
from planner.problems.timetable.rules.base.measuring import Summed, TermMeasure
from planner.search import compiled
from planner.search.compiled import inline
from planner.search.compiled.methods import StructMethod

Dispatch = Callable[[int, Any, int, int], float]
"""From a measure's number, a meter, the number of days and that of lessons, to an amount."""

_RETURNED = {int: types.int64, float: types.float64, bool: types.boolean, None: types.none}


def dispatch_of(measures: Sequence[TermMeasure]) -> Dispatch:
    """For compiled code. A measure's number is its index."""
    methods = [StructMethod(inline(measure.function)) for measure in measures]

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        number, meter, days, lessons = arguments
        amount = cgutils.alloca_once_value(builder, context.get_constant(types.float64, 0))
        done = builder.append_basic_block("measured")
        switch = builder.switch(number, done)
        for case, (measure, method) in enumerate(zip(measures, methods, strict=True)):
            block = builder.append_basic_block(method.function.__qualname__)
            switch.add_case(case, block)
            builder.position_at_end(block)
            returned = _returned_by(method)
            total = cgutils.alloca_once_value(builder, context.get_constant(returned, 0))
            add = builder.fadd if returned == types.float64 else builder.add
            for indices in _loops(builder, measure.summed, days, lessons):
                kinds = (signature.args[1], *[types.int64] * len(indices))
                part = _call(context, builder, method, kinds, (meter, *indices))
                builder.store(add(builder.load(total), part), total)
            builder.store(
                context.cast(builder, builder.load(total), returned, types.float64), amount
            )
            builder.branch(done)
        builder.position_at_end(done)
        return builder.load(amount)

    def typed(_: Any, number: Any, meter: Any, days: Any, lessons: Any) -> Any:
        return types.float64(types.int64, meter, types.int64, types.int64), emit

    dispatch: Dispatch = intrinsic(typed)
    return dispatch


def _loops(builder: Any, summed: Summed, days: Any, lessons: Any) -> Iterator[tuple[Any, ...]]:
    """Emit the loops of a sum. It yields their counters once, while the builder is in the body."""
    if summed is Summed.OVER_DAYS:
        with cgutils.for_range(builder, days) as day:
            yield (day.index,)
    elif summed is Summed.OVER_PAIRS:
        with (
            cgutils.for_range(builder, lessons) as later,
            cgutils.for_range(builder, later.index) as earlier,
        ):
            yield earlier.index, later.index
    else:
        yield ()


def _returned_by(method: StructMethod) -> Any:
    return _RETURNED[inspect.get_annotations(method.function)["return"]]


def _call(context: Any, builder: Any, method: StructMethod, kinds: Any, arguments: Any) -> Any:
    result = method.compiled(tuple(kinds), _returned_by(method))
    context.add_linking_libs([result.library])
    return context.call_internal(builder, result.fndesc, result.signature, arguments)


def _compile_calls(function: Callable[..., Any], body: Callable[..., Any]) -> None:
    """Where compiled code calls `function`, have it run `body`."""
    method = StructMethod(body)

    @infer_global(function)
    class Call(AbstractTemplate):  # type: ignore[misc]
        def generic(self, arguments: tuple[Any, ...], keywords: Any) -> Any:
            # With one type for all integers, the body is compiled only once.
            kinds = (types.int64 if isinstance(kind, types.Integer) else kind for kind in arguments)
            return _returned_by(method)(*kinds)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(context, builder, method, signature.args, arguments)

    lower_builtin(function, types.VarArg(types.Any))(emit)


@inline
def _bit_count(bits: int) -> int:
    return compiled.bit_count(bits)


@inline
def _lowest_bit(bits: int) -> int:
    return compiled.lowest_bit(bits)


@inline
def _highest_bit(bits: int) -> int:
    return compiled.highest_bit(bits)


def compile_helpers() -> None:
    """Let measures call the bit functions, and those marked `@compiled` so far. Call it once."""
    _compile_calls(measuring.bit_count, _bit_count)
    _compile_calls(measuring.lowest_bit, _lowest_bit)
    _compile_calls(measuring.highest_bit, _highest_bit)
    for helper in measuring.HELPERS:
        _compile_calls(helper, helper)
