"""Functions that Numba compiles and Python calls."""

import inspect
from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar

import numba

from planner.search.compiled.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


class _Upcast:
    """A struct that Numba is to see as one of its base classes."""

    def __init__(self, struct: Any, base_type: Any) -> None:
        self._numba_type_ = base_type
        self._address = struct._address


def kernel(function: Function) -> Function:
    """Compile a function when it is first called, and cache it on disk. It runs without the GIL.

    An argument annotated with a struct that sets `__is_base__` is seen as that base. The kernel is
    then compiled once for all its subclasses, and can be called only from Python.
    """
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    dispatcher._cache = KernelCache(function)
    base_types = _base_types(function)

    def upcasting(*arguments: Any) -> Any:
        pairs = zip(arguments, base_types, strict=True)
        return dispatcher(*(_Upcast(each, base) if base else each for each, base in pairs))

    wrapper: Any = update_wrapper(upcasting, function)
    compiled: Function = wrapper if any(base_types) else dispatcher
    return compiled


def _base_types(function: Callable[..., Any]) -> list[Any]:
    """For each parameter, the Numba type of the base struct that it is annotated with, or None."""
    annotations = inspect.get_annotations(function, eval_str=True)
    hints: list[Any] = [annotations.get(name) for name in inspect.signature(function).parameters]
    return [hint._numba_type_ if _is_base(hint) else None for hint in hints]


def _is_base(hint: object) -> bool:
    """Only the class that sets the mark is a base. Its subclasses do not inherit that."""
    return isinstance(hint, type) and "__is_base__" in vars(hint)
