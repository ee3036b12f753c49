"""Kernels, and the folder in which their machine code is kept between runs."""

import contextlib
import hashlib
import inspect
import os
import shutil
import time
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

KEPT_FOLDERS = 4
SPARED_SECONDS = 3600
"""A folder used this lately may belong to a program that is still running."""


class _Files:
    """A file for each signature. Numba's shared index can mix them up when two processes write."""

    def __init__(self, theirs: Any) -> None:
        self._theirs = theirs

    def load(self, key: Any) -> Any:
        return self._theirs._load_data(self._name(key))

    def save(self, key: Any, data: Any) -> None:
        self._theirs._save_data(self._name(key), data)

    def _name(self, key: Any) -> str:
        known_by = repr((key, self._theirs._source_stamp)).encode()
        return f"{self._theirs._index_name}.{hashlib.sha256(known_by).hexdigest()[:16]}.nbc"


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Loads machine code without first setting up the compiler, which would take a second."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file: _Files = _Files(self._cache_file)

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with contextlib.suppress(OSError):
            return self._load_overload(signature, context)
        return None


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL.

    An argument annotated with a struct that sets `__is_base__` is seen as that base. The kernel
    is then compiled once for them all.
    """
    compiled, hints = _compiled(function), inspect.get_annotations(function)
    bases: list[Any] = [hints.get(name) for name in inspect.signature(function).parameters]
    kinds = [
        base._numba_type_ if "__is_base__" in getattr(base, "__dict__", ()) else None
        for base in bases
    ]
    if not any(kinds):
        return compiled

    @wraps(function)
    def call(*given: Any) -> Any:
        pairs = zip(given, kinds, strict=True)
        return compiled(*(_View(kind, each._address) if kind else each for each, kind in pairs))

    return cast(Function, call)


class _View:
    def __init__(self, kind: Any, address: int) -> None:
        self._numba_type_, self._address = kind, address


def _compiled(function: Function) -> Function:
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
        compiled._cache = _QuickCache(function)
        return cast(Function, compiled)
    finally:
        numba.config.CACHE_DIR = theirs


@cache
def cache_folder() -> Path:
    """A folder named after all compiled sources, which live in folders called `search`.

    Numba looks only at a kernel's own file, and would run stale code after an edit to a callee.
    """
    package = Path(__file__).resolve().parents[2]
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted(package.glob("**/search/**/*.py")):
        digest.update(source.read_bytes())
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("planner", False)
    folder = Path(base) / "kernels" / digest.hexdigest()[:16]
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        os.utime(folder)
        _prune(folder.parent)
    return folder


def _prune(parent: Path) -> None:
    newest_first = sorted(parent.iterdir(), key=lambda folder: -folder.stat().st_mtime)
    for folder in newest_first[KEPT_FOLDERS:]:
        if folder.stat().st_mtime < time.time() - SPARED_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
