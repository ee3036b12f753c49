"""Calling a kernel by its address, so that the caller need not be compiled with it, or Python."""

import ctypes
import traceback
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def address_of(kernel: Any, *kinds: Any) -> int:
    """Of the kernel for these Numba types, which is compiled or loaded if need be."""
    kernel.compile(kinds)
    result = kernel.overloads[kinds]
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


def _caller(returned: Any) -> Any:
    """An intrinsic that calls an address with a tuple of arguments, and passes on any exception."""

    def typed(_: Any, address: Any, given: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            address_value, given_values = arguments
            convention = context.call_conv
            kinds = list(given)
            function_type = convention.get_function_type(returned, kinds)
            callee = builder.inttoptr(address_value, function_type.as_pointer())
            values = cgutils.unpack_tuple(builder, given_values)
            status, result = convention.call_function(builder, callee, returned, kinds, values)
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)
            return result

        return returned(types.int64, given), emit

    return intrinsic(typed)


call: Callable[[int, tuple[Any, ...]], None] = _caller(types.none)
"""For compiled code. The arguments' types must be just those that the address was got for."""
call_for_float: Callable[[int, tuple[Any, ...]], float] = _caller(types.float64)
call_for_int: Callable[[int, tuple[Any, ...]], int] = _caller(types.int64)


class PythonCall:
    """A Python function of one integer, which kernels reach by `call_python`, with the GIL.

    Its `address` is good only as long as this object lives.
    """

    def __init__(self, function: Callable[[int], None]) -> None:
        def guarded(argument: int) -> int:
            try:
                function(argument)
            except Exception:  # It cannot pass through compiled code, which raises its own.
                traceback.print_exc()
                return 1
            return 0

        self._pointer = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)(guarded)
        self.address = ctypes.cast(self._pointer, ctypes.c_void_p).value or 0


def _python_caller(_: Any, address: Any, argument: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address_value, argument_value = arguments
        function_type = ir.FunctionType(ir.IntType(64), [ir.IntType(64)])
        callee = builder.inttoptr(address_value, function_type.as_pointer())
        failed = builder.call(callee, [argument_value])
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, failed)):
            context.call_conv.return_user_exc(builder, RuntimeError, ("A call to Python failed.",))
        return context.get_dummy_value()

    return types.none(types.int64, types.int64), emit


call_python: Callable[[int, int], None] = intrinsic(_python_caller)
"""For compiled code: a `PythonCall`'s address, and the integer to call it with."""
