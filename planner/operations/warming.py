"""Compiling a method's kernels ahead of its first run."""

import os
import sys
import threading
from concurrent.futures import Future

from planner.problems.kind import AnyKind
from planner.search.core.options import Options

_REHEARSAL = Options(iterations=100, threads=1)
_warming: dict[tuple[str, str], Future[None]] = {}
"""By the names of the kind and the method."""
_warming_lock = threading.Lock()


def warm(kind: AnyKind, method: str = "auto") -> Future[None]:
    """Compile a method's kernels, or load them from the cache, once and in the background."""
    with _warming_lock:
        if (key := (kind.name, method)) not in _warming:
            _warming[key] = Future()
            # A daemon, because compiling cannot be interrupted and must not hold up the exit.
            arguments = (kind, method, _warming[key])
            threading.Thread(target=_warm, args=arguments, name="planner-warm", daemon=True).start()
        return _warming[key]


def _warm(kind: AnyKind, name: str, done: Future[None]) -> None:
    try:
        _rehearse(kind, name)
    except Exception as error:
        done.set_exception(error)
    else:
        done.set_result(None)


def _rehearse(kind: AnyKind, name: str) -> None:
    """Run the method for a moment on a tiny problem, and call the kernels that it may miss."""
    method = kind.method(name)  # First, as it loads Numba under a lock.

    from planner.search.core.run import run_here
    from planner.search.methods.registry import BUILT_IN
    from planner.search.parts import local_search, population

    problem = kind.problem(kind.tiny())
    problem.bound = None  # Or the first solution could end the run.
    run_here(problem, method, method.parameters(), _REHEARSAL)
    if method in BUILT_IN:
        local_search.rehearse(problem)
    if method.needs_components:
        population.rehearse(problem)
    if method.rehearse:
        method.rehearse(problem)


def exit_if_compiling(status: int) -> None:
    """End the process at once if need be: Python cannot shut down under a running compiler."""
    if not all(future.done() for future in _warming.values()):
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        os._exit(status)
