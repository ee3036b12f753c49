"""Functions that Numba compiles and Python calls."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numba

from planner.search.compiled.cache import Cache

Function = TypeVar("Function", bound=Callable[..., Any])


class _View:
    """A struct, as Numba is to see it."""

    def __init__(self, kind: Any, address: int) -> None:
        self._numba_type_, self._address = kind, address


def kernel(function: Function) -> Function:
    """It runs without the GIL.

    An argument annotated with a struct that sets `__is_base__` is seen as that base. The kernel is
    then compiled once for all its subclasses.
    """
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled._cache = Cache(function)
    hints = inspect.get_annotations(function, eval_str=True)
    bases: list[Any] = [hints.get(name) for name in inspect.signature(function).parameters]
    kinds = [b._numba_type_ if "__is_base__" in getattr(b, "__dict__", ()) else None for b in bases]
    if not any(kinds):
        return cast(Function, compiled)

    @wraps(function)
    def call(*given: Any) -> Any:
        pairs = zip(given, kinds, strict=True)
        return compiled(*(_View(kind, each._address) if kind else each for each, kind in pairs))

    return cast(Function, call)
