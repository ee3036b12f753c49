"""Compiling a struct's methods, as parts that are optimised only inside a kernel.

Numba would optimise each method, with all that it calls, and make machine code that never runs.
Leaving that out nearly halves the time to compile.
"""

from collections.abc import Callable
from typing import Any

from numba import config
from numba.core import codegen, compiler
from numba.core.registry import cpu_target


class _Part(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class Method:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self._compiled: dict[tuple[Any, ...], Any] = {}

    def compiled(self, arguments: tuple[Any, ...], result: Any = None) -> Any:
        """Numba's compile result for these argument types."""
        if arguments not in self._compiled:
            flags = compiler.Flags()
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            flags.nrt, flags.error_model = False, "numpy"
            flags.boundscheck = bool(config.BOUNDSCHECK)
            flags.forceinline = hasattr(self.function, "inlined")
            typing, target = cpu_target.typing_context, cpu_target.target_context
            part = _Part(target.codegen(), self.function.__qualname__)
            self._compiled[arguments] = compiler.compile_extra(
                typing, target, self.function, arguments, result, flags, {}, library=part
            )
        return self._compiled[arguments]
