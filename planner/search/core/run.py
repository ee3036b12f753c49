"""Running a method in worker threads, with a budget, Stop and progress."""

import contextlib
import math
import os
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Generic

from planner.search.compiled import Ints
from planner.search.core.method import Method
from planner.search.core.options import Options
from planner.search.core.problem import PlanRow, Problem
from planner.search.core.score import Score
from planner.search.core.search import Search
from planner.search.core.shared import Shared

REPORT_SECONDS = 0.1
NICENESS = 5
"""How far the searching threads rank below the window's."""


@dataclass(frozen=True)
class Progress(Generic[PlanRow]):
    """A snapshot of a run, over all its threads. The scores are the search's, not the check's."""

    seconds: float
    spent: float
    """The share of the budget used, from 0 to 1."""
    iterations: int
    best: Score
    current: Score
    bound: float | None
    disproved: bool
    """The search has proved that no plan is legal."""
    first_legal_seconds: float | None
    plan: Callable[[], tuple[PlanRow, ...]]
    """Decodes the best plan, from any thread."""
    unbounded: bool = False
    """It has proved that every plan is beaten by another."""


def run(
    problem: Problem[PlanRow],
    method: Method,
    parameters: Any,
    options: Options,
    start: Sequence[PlanRow] = (),
    stop: threading.Event | None = None,
    report: Callable[[Progress[PlanRow]], None] = lambda progress: None,
    watch: Callable[[Search], None] | None = None,
) -> Progress[PlanRow]:
    """Search until the budget is spent, `stop` is set or the bound is reached.

    `report` is called in the calling thread, and `watch` in each worker after each of its chunks.
    There is a best plan however early the run ends.
    """
    shared = Shared(options, problem.bound, stop or threading.Event())
    solution = method.first(problem) if method.first and not start else problem.encode(start)
    searches = [Search(problem, shared, index, watch) for index in range(options.threads)]

    with ThreadPoolExecutor(options.threads, "planner-search", _give_way) as pool:
        try:
            workers = [
                pool.submit(_work, search, solution, method, parameters) for search in searches
            ]
            while True:
                done, running = wait(workers, REPORT_SECONDS, FIRST_EXCEPTION)
                for worker in done:
                    worker.result()  # Raises whatever the worker raised.
                if not running:
                    return _snapshot(problem, shared, searches)
                if shared.has_best:
                    report(_snapshot(problem, shared, searches))
        finally:
            shared.finished = True


def run_here(problem: Problem[Any], method: Method, parameters: Any, options: Options) -> Score:
    """Search in the calling thread alone."""
    search = Search(problem, Shared(options, problem.bound, threading.Event()), 0)
    _work(search, problem.encode(()), method, parameters)
    return search.best


def _snapshot(
    problem: Problem[PlanRow], shared: Shared, searches: Sequence[Search]
) -> Progress[PlanRow]:
    best = shared.best
    disproved = shared.bound == math.inf
    return Progress(
        seconds=shared.seconds,
        spent=min(search.progress for search in searches),
        iterations=sum(search.iterations for search in searches),
        best=best.score,
        current=min(search.current for search in searches),
        bound=None if disproved else shared.bound,
        disproved=disproved,
        first_legal_seconds=shared.first_legal_seconds,
        plan=cache(partial(problem.decode, best.solution)),
        unbounded=shared.unbounded,
    )


def _work(search: Search, start: Ints, method: Method, parameters: Any) -> None:
    search.begin(start)
    method.search(search, parameters)
    search.publish()


def _give_way() -> None:
    """Let the window go first when every core is busy. Only Linux ranks threads this way."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(NICENESS)
