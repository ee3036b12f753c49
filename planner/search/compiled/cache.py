"""Keeping kernels' machine code between runs.

Numba's own cache looks only at a kernel's file, and would run stale code after an edit to a callee.
Its index can also mix up signatures when two processes write at once. Here each signature has a
file, in a folder that is named after all compiled sources.
"""

import contextlib
import hashlib
import os
import pickle
import shutil
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from planner.files.disk import bundled, write_bytes
from planner.files.errors import InputError

KEPT_FOLDERS = 4
SPARED_SECONDS = 3600
"""A folder used this lately may belong to a program that is still running."""
_PACKAGE = Path(__file__).resolve().parents[2]


class Cache(NullCache):  # type: ignore[misc]
    """A kernel that cannot be loaded or saved is compiled, which only takes longer."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # But not the compiler, which would take a second.
        name = self._name(signature, context)
        for folder in (bundled("kernels") / cache_folder().name, cache_folder()):
            with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
                return CompileResult._rebuild(context, *pickle.loads((folder / name).read_bytes()))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            with contextlib.suppress(InputError):
                content = serialize.dumps(result._reduce())
                write_bytes(cache_folder() / self._name(signature, result.target_context), content)

    def _name(self, signature: Any, context: Any) -> str:
        function = self._function
        known_by = function.__module__, signature, context.codegen().magic_tuple()
        digest = hashlib.sha256(repr(known_by).encode())
        if not function.__module__.startswith("planner."):  # A plug-in's source is its own.
            digest.update(Path(function.__code__.co_filename).read_bytes())
        return f"{function.__name__}-{digest.hexdigest()[:16]}.nbc"


@cache
def cache_folder() -> Path:
    """Compiled sources are those in folders called `search`."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted(_PACKAGE.glob("**/search/**/*.py")):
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
