"""Doing one run of an experiment, and recording how it went."""

import importlib.metadata
import platform
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from planner.files import project_file
from planner.files.effort import CancelledError
from planner.files.errors import InputError
from planner.files.project import AnyProject
from planner.lab.experiment import Job
from planner.operations.solving import Solve
from planner.search.core.options import all_cores
from planner.search.core.score import Score

if TYPE_CHECKING:
    from planner.search.core.search import Search

SAMPLES = 48
MAX_MARKS = 400
"""Of a solution's components, about so many are kept to measure distances by."""
GAINS = "gain by "


@dataclass(frozen=True)
class Run:
    """`cost` is the objective in the sense in which less is better."""

    key: str
    feasible: bool = False
    objective: float | None = None
    cost: float | None = None
    violation: float | None = None
    seconds: float | None = None
    evaluations: int | None = None
    trace: list[list[float]] = field(default_factory=list)
    """At each gain: the seconds, the evaluations, the violation and the cost."""
    ceiling: float | None = None
    """If more is better, the objective at a cost of 0."""
    size: int = 0
    error: str = ""
    machine: str = ""
    scale: float = 1
    """A cost is the objective times this, where that is too small to be told apart."""


@dataclass(frozen=True)
class Details:
    """What is kept apart from a run, and read only when it is looked at."""

    plan: list[dict[str, Any]] = field(default_factory=list)
    gauges: dict[str, list[list[float]]] = field(default_factory=dict)
    """Each at some shares of the budget."""
    path: list[list[Any]] = field(default_factory=list)
    """Solutions on the way, then the best: the share of the budget, violation, cost and marks."""
    other_paths: dict[str, list[list[Any]]] = field(default_factory=dict)
    """The same with other marks, by what those stand for."""


Outcome = tuple[Run, Details]
_projects: dict[str, AnyProject] = {}


@cache
def machine() -> str:
    cpu = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu.read_text()) if cpu.exists() else None
    versions = (
        f"{name} {importlib.metadata.version(name)}" for name in ("planner", "numba", "numpy")
    )
    hardware = (
        f"{model[1] if model else platform.processor() or platform.machine()}, {all_cores()} cores"
    )
    return (
        f"{', '.join(versions)}, Python {platform.python_version()}; "
        f"{platform.system()}; {hardware}"
    )


class _Watch:
    """It is called by a run's threads after each chunk. Only the first thread is sampled."""

    def __init__(self) -> None:
        self.searches: dict[int, Search] = {}
        self.gauges: dict[str, list[list[float]]] = {}
        self.visited: list[tuple[float, float, float, np.ndarray]] = []
        self.search: Search | None = None
        self._due, self._moves, self._commits = 0.0, 0, 0

    def __call__(self, search: "Search") -> None:
        self.searches[search.index] = search
        if search.index == 0 and (spent := search.progress) >= self._due:
            self.search, self._due = search, (int(spent * SAMPLES) + 1) / SAMPLES
            self._sample(search, round(spent, 4))

    def trace(self, timed: bool) -> list[list[float]]:
        from planner.lab import tracing  # It needs Numba, which is loaded only to search.

        gains = (
            gain for search in self.searches.values() if search.trace for gain in search.trace.gains
        )
        return [
            [round(gain.seconds, 6), gain.evaluations, *map(float, gain.score)]
            for gain in tracing.thinned(tracing.merged(gains, timed), timed)
        ]

    def _sample(self, search: "Search", spent: float) -> None:
        figures, state = dict(search.metrics), search.state
        if (moves := search.iterations - self._moves) > 0 and state.commits:
            figures["acceptance"] = min(1, (state.commits - self._commits) / moves)
            figures |= {
                GAINS + n: g
                for n, g in zip(search.problem.move_names, state.type_gains, strict=False)
            }
        self._moves, self._commits = search.iterations, state.commits
        for name, value in figures.items():
            self.gauges.setdefault(name, []).append([spent, float(value)])
        self.visited.append((spent, *search.current, search.solution()))

    def paths(self) -> dict[str, list[list[Any]]]:
        """That of the solutions' components has no name."""
        if self.search is None:
            return {"": []}
        encoding = self.search.problem.encoding
        ways = (
            {"": encoding.signature, **encoding.other_signatures()} if encoding else {"": _placed}
        )
        return {name: self._path(way, *self.search.best_of_all) for name, way in ways.items()}

    def _path(
        self, signature: Callable[[np.ndarray], np.ndarray], score: Score, best: np.ndarray
    ) -> list[list[Any]]:
        every, path = 1 + len(signature(best)) // MAX_MARKS, []
        for *figures, solution in (*self.visited, (1.0, *score, best)):
            mixed = signature(solution).astype(np.uint64) * np.uint64(
                0x9E3779B97F4A7C15
            ) >> np.uint64(36)
            path.append([*figures, np.unique(mixed[mixed % every == 0]).tolist()])
        return path


def _placed(solution: np.ndarray) -> np.ndarray:
    return np.asarray((np.arange(len(solution)) << 32) + solution)


def perform(job: Job, stop: threading.Event | None = None) -> Outcome | None:
    """None if it was stopped. A run that fails is an outcome like any other."""
    if len(_projects) > 8:
        _projects.clear()
    # A cluster sends a copy with every job, and the same one lets runs share what is worked out.
    project, watch = _projects.setdefault(job.entry.key, job.entry.project), _Watch()
    try:
        solve = Solve(project, job.options, stop)
        progress = solve.search(watch=watch)
        if stop and stop.is_set():
            return None
        result, paths = solve.judged(progress), watch.paths()
    except CancelledError:
        return None
    except Exception as error:
        return failed(job, error)
    verdict = result.verdict
    trace = watch.trace(timed=job.options.iterations is None)
    if trace:
        trace[-1][2:] = map(float, verdict.score)  # The check has the last word.
    run = Run(
        job.key,
        result.feasible,
        result.objective,
        float(verdict.score.objective),
        float(verdict.score.violation),
        round(progress.seconds, 4),
        progress.iterations,
        trace,
        verdict.ceiling,
        watch.search.problem.size if watch.search else 0,
        machine=machine(),
        scale=verdict.scale,
    )
    plan = project_file.dump_rows(solve.kind.schema.plan, result.project.plan)
    return run, Details(plan, watch.gauges, paths.pop(""), paths)


def failed(job: Job, error: BaseException) -> Outcome:
    why = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return Run(job.key, error=why, machine=machine()), Details()
