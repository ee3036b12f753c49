"""Calling a kernel by its address, so that the caller need not be compiled with it."""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def address_of(kernel: Any, *kinds: Any) -> int:
    """Of the kernel for these Numba types, which is compiled or loaded if need be."""
    kernel.compile(kinds)
    result = kernel.overloads[kinds]
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


def _caller(returned: Any) -> Any:
    def typed(_: Any, address: Any, given: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            convention, kinds = context.call_conv, list(given)
            shape = convention.get_function_type(returned, kinds)
            callee = builder.inttoptr(arguments[0], shape.as_pointer())
            values = cgutils.unpack_tuple(builder, arguments[1])
            status, result = convention.call_function(builder, callee, returned, kinds, values)
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)
            return result

        return returned(types.int64, given), emit

    return intrinsic(typed)


call = cast(Callable[[int, tuple[Any, ...]], None], _caller(types.none))
"""For compiled code. The arguments' types must be just those that the address was got for."""
call_for_float = cast(Callable[[int, tuple[Any, ...]], float], _caller(types.float64))
call_for_int = cast(Callable[[int, tuple[Any, ...]], int], _caller(types.int64))
