"""Solving a project: compile, search, and have the check judge the result."""

import math
import os
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from planner.files.effort import CancelledError, Effort
from planner.files.errors import InputError
from planner.files.memo import last_results
from planner.files.project import Project
from planner.files.tables import with_values
from planner.files.words import listing
from planner.operations.result import Result, require_good_data
from planner.problems.kind import Kind
from planner.problems.registry import kind_named
from planner.search.core.deadline import Deadline, current_deadline
from planner.search.core.options import Options
from planner.search.core.score import FINEST

if TYPE_CHECKING:
    from planner.search.core.method import Method
    from planner.search.core.problem import Problem
    from planner.search.core.run import Progress
    from planner.search.core.search import Search

PREPARING_SHARE = 0.25
"""Preparation that can be done without, such as a first relaxation, gets this share of the time."""
_WARM_UP = Options(iterations=100, threads=1)
_warming: dict[tuple[str, str], Future[None]] = {}
_warming_lock = threading.Lock()


def method_named(kind: Kind[Any, Any], name: str) -> "Method":
    methods = kind.methods()
    if name not in methods:
        raise InputError(f"There is no method “{name}”. Use {listing(methods, 'or', most=40)}.")
    return methods[name]


def warm(kind: Kind[Any, Any], method: str = "auto") -> Future[None]:
    """Compile a method's kernels, or load them from the cache, once and in the background."""
    with _warming_lock:
        if (key := (kind.name, method)) not in _warming:
            _warming[key] = Future()
            # A daemon, because compiling cannot be interrupted and must not hold up the exit.
            arguments = (kind, method, _warming[key])
            threading.Thread(target=_warm, args=arguments, name="planner-warm", daemon=True).start()
        return _warming[key]


def _warm(kind: Kind[Any, Any], name: str, done: Future[None]) -> None:
    try:
        method = method_named(kind, name)  # First, as it loads Numba under a lock.

        from planner.search.core.run import run_here
        from planner.search.methods.registry import BUILT_IN
        from planner.search.parts import local_search, population

        problem = kind.problem(kind.tiny())
        problem.bound = None  # Or the first solution could end the run.
        run_here(problem, method, method.parameters(), _WARM_UP)
        if method in BUILT_IN:
            local_search.rehearse(problem)
        if method.needs_components:
            population.rehearse(problem)
        if method.rehearse:
            method.rehearse(problem)
    except Exception as error:
        done.set_exception(error)
    else:
        done.set_result(None)


def exit_if_compiling(status: int) -> None:
    """End the process at once if need be: Python cannot shut down under a running compiler."""
    if not all(future.done() for future in _warming.values()):
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        os._exit(status)


@last_results
def _prepared(kind: Kind[Any, Any], data: Any) -> tuple["Problem[Any]", Deadline]:
    return kind.problem(data), current_deadline()


def _problem(kind: Kind[Any, Any], data: Any) -> "Problem[Any]":
    """Runs on the same data share one, unless an earlier run's clock cut its preparation short."""
    problem, deadline = _prepared(kind, data)
    return (
        kind.problem(data) if deadline.was_met and deadline is not current_deadline() else problem
    )


def search(
    project: Project[Any, Any],
    options: Options,
    start: Sequence[Any] = (),
    stop: threading.Event | None = None,
    report: "Callable[[Progress[Any]], None]" = lambda progress: None,
    compiling: Callable[[], None] = lambda: None,
    watch: "Callable[[Search], None] | None" = None,
) -> "Progress[Any]":
    """`report` is called often during the search, and `compiling` once if there is a long wait.

    Raises CancelledError if `stop` is set before the search begins.
    """
    kind = kind_named(project.kind)
    stop = stop or threading.Event()
    require_good_data(project)
    method = method_named(kind, options.method)
    parameters = with_values(method.parameters(), options.params, "parameter")
    ready = warm(kind, method.name)
    waits = 0
    seconds = options.seconds if options.iterations is None else math.inf
    with Effort(stop).watching(), Deadline(stop, PREPARING_SHARE * seconds).applying():
        problem = _problem(kind, project.data)
        if method.needs_components:
            _ = problem.encoding  # It is worked out now, and not on the run's time.
    while not wait([ready], timeout=0.05).done:
        if stop.is_set():
            raise CancelledError
        if (waits := waits + 1) == 40:
            compiling()
    ready.result()
    if method.objection and (why := method.objection(problem)):
        raise InputError(why)

    from planner.search.core.run import run

    def tell(progress: "Progress[Any]") -> None:
        report(_credible(problem, progress))

    with Deadline(stop, seconds).applying():
        progress = run(problem, method, parameters, options, start, stop, tell, watch)
    tell(progress)
    return _credible(problem, progress)


def _credible(problem: "Problem[Any]", progress: "Progress[Any]") -> "Progress[Any]":
    """Without its bound, if the costs are too small for scores to tell plans apart."""
    too_fine = any(
        0 < abs(cost) < FINEST for cost in (problem.typical_delta, progress.best.objective)
    )
    return replace(progress, bound=None) if too_fine else progress


def judged(project: Project[Any, Any], options: Options, progress: "Progress[Any]") -> Result:
    """The check's word on what a search has found."""
    solved = replace(project, plan=progress.plan())
    verdict = kind_named(project.kind).review(solved)
    bound = progress.bound
    return Result(
        solved,
        verdict,
        options.method,
        _disproved=bool(progress.disproved),
        _unbounded=bool(progress.unbounded),
        _bound=round(float(bound), 9) if verdict.whole and bound is not None else None,
        seconds=progress.seconds,
        first_feasible_seconds=progress.first_legal_seconds if verdict.score.legal else None,
        iterations=progress.iterations,
    )
