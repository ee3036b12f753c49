"""Compiling a struct's methods, as parts that are optimised only inside a kernel.

Numba would optimise each method, with all that it calls, and make machine code that never runs.
Leaving that out nearly halves the time to compile.
"""

from collections.abc import Callable
from typing import Any

from numba import config
from numba.core import codegen, compiler
from numba.core.registry import cpu_target

from planner.search.compiled.kernels import Function

_INLINE_MARK = "inlined"


class _UnoptimisedLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """LLVM code that is only ever linked into a kernel, and never run by itself."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class StructMethod:
    """A method of a struct class, compiled once for each tuple of argument types."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self._compiled: dict[tuple[Any, ...], Any] = {}

    def compiled(self, arguments: tuple[Any, ...], result: Any = None) -> Any:
        """Numba's compile result for these argument types."""
        if arguments not in self._compiled:
            target = cpu_target.target_context
            self._compiled[arguments] = compiler.compile_extra(
                cpu_target.typing_context,
                target,
                self.function,
                arguments,
                result,
                self._flags(),
                locals={},
                library=_UnoptimisedLibrary(target.codegen(), self.function.__qualname__),
            )
        return self._compiled[arguments]

    def _flags(self) -> Any:
        flags = compiler.Flags()
        flags.no_compile = True
        flags.no_cpython_wrapper = True
        flags.no_cfunc_wrapper = True
        flags.nrt = False  # No reference counts, which is why a method may not allocate.
        flags.error_model = "numpy"  # No test for division by zero.
        flags.boundscheck = bool(config.BOUNDSCHECK)
        flags.forceinline = _INLINE_MARK in vars(self.function)
        return flags


def inline(method: Function) -> Function:
    """Mark a small method to be written out wherever it is called."""
    vars(method)[_INLINE_MARK] = True
    return method
