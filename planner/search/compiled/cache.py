"""Keeping kernels' machine code between runs.

Numba's own cache looks only at a kernel's file, and would run stale code after an edit to a callee.
Its index can also mix up signatures when two processes write at once. Here each signature has a
file, named after the sources of the families that it involves, in a folder that is named after the
engine's sources. An edit to one family so recompiles only that one.

A file begins with a SHA-256 checksum of its name and the rest of its content. Damaged machine code
would crash the process, so nothing is unpickled until that agrees.
"""

import contextlib
import hashlib
import os
import pickle
import re
import shutil
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import IO, Any

import numba
import platformdirs
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from planner.files.disk import bundled, write_bytes
from planner.files.errors import InputError
from planner.files.locks import mark_in_use, remove_if_unused

KEPT_FOLDERS = 4
"""Each version of the engine has a folder. More of them save compiling, and take disk space."""
SPARED_SECONDS = 3600
"""A folder used this lately may belong to a running program that could not lock it."""
IN_USE = "in-use.lock"
"""The file in a folder that each program which uses the folder keeps locked."""
_FAMILY = re.compile(r"planner\.problems\.(\w+)")
_SHARED_BY_FAMILIES = ("common", "routing")
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_held_locks: list[IO[bytes]] = []
_PACKAGE = Path(__file__).resolve().parents[2]


class KernelCache(NullCache):  # type: ignore[misc]
    """One kernel's files of machine code, behind the interface of Numba's own cache.

    A kernel that cannot be loaded or saved is compiled, which only takes longer.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # But not the compiler, which would take a second.
        name = self._name(signature, context)
        for folder in (bundled("kernels") / cache_folder().name, cache_folder()):
            if content := _read_intact(folder / name):
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # It holds addresses of this process.
            return
        name = self._name(signature, result.target_context)
        content = serialize.dumps(result._reduce())
        with contextlib.suppress(InputError, OSError):
            cache_folder().mkdir(parents=True, exist_ok=True)  # Someone may have cleared it.
            write_bytes(cache_folder() / name, _checksum(name, content) + content)

    def _name(self, signature: Any, context: Any) -> str:
        function = self._function
        processor = context.codegen().magic_tuple()
        identity = repr((function.__module__, signature, processor))
        digest = hashlib.sha256(identity.encode())
        # A struct's type is named after its module, so the signature tells the families involved.
        for family in sorted(set(_FAMILY.findall(identity))):
            digest.update(_family_digest(family))
        if not function.__module__.startswith("planner."):  # A plug-in's source is its own.
            digest.update(Path(function.__code__.co_filename).read_bytes())
        return f"{function.__name__}-{digest.hexdigest()[:16]}.nbc"


def _checksum(name: str, content: bytes) -> bytes:
    """With the name in it, one kernel's file cannot pass for another's."""
    return hashlib.sha256(name.encode() + content).digest()


def _read_intact(file: Path) -> bytes | None:
    """What follows the checksum. None if the file is missing or damaged."""
    try:
        stored = file.read_bytes()
    except OSError:
        return None
    content = stored[_CHECKSUM_BYTES:]
    return content if stored[:_CHECKSUM_BYTES] == _checksum(file.name, content) else None


@cache
def _family_digest(family: str) -> bytes:
    """A family's compiled sources are those in folders called `search`, or `rules` for terms."""
    digest = hashlib.sha256()
    for folder in (family, *_SHARED_BY_FAMILIES):
        for pattern in ("**/search/**/*.py", "**/rules/**/*.py"):
            for source in sorted((_PACKAGE / "problems" / folder).glob(pattern)):
                digest.update(source.read_bytes())
    return digest.digest()


@cache
def cache_folder() -> Path:
    """It is named after the engine's sources, on which every kernel rests."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted(_PACKAGE.glob("search/**/*.py")):
        digest.update(source.read_bytes())
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("planner", False)
    folder = Path(base) / "kernels" / digest.hexdigest()[:16]
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        os.utime(folder)
        lock = (folder / IN_USE).open("a+b")
        _held_locks.append(lock)  # It stays open until the program ends.
        mark_in_use(lock)
        _prune(folder.parent)
    return folder


def _prune(parent: Path) -> None:
    """Remove all but the newest folders, unless a running program uses them."""
    folders = filter(Path.is_dir, parent.iterdir())
    newest_first = sorted(folders, key=lambda folder: -folder.stat().st_mtime)
    for folder in newest_first[KEPT_FOLDERS:]:
        idle = folder.stat().st_mtime < time.time() - SPARED_SECONDS
        if idle and remove_if_unused(folder / IN_USE, if_unknown=True):
            shutil.rmtree(folder, ignore_errors=True)
