"""Doing one run of an experiment, and recording how it went."""

import importlib.metadata
import platform
import re
import threading
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from planner.arrays import Values
from planner.files import project_file
from planner.files.effort import CancelledError
from planner.files.errors import InputError
from planner.files.project import AnyProject
from planner.lab.experiment import RunJob
from planner.lab.recording import BY_COMPONENTS, MetricReading, Recorder, TrajectoryPoint
from planner.operations.solving import Solve
from planner.search.core.options import all_cores

MAX_KEPT_PROJECTS = 8
"""More would spare a cluster's worker some preparation, but take its memory."""
_projects: dict[str, AnyProject] = {}


class TraceColumns(NamedTuple):
    """A run's trace, with a place in each array for each new best solution."""

    seconds: Values
    evaluations: Values
    violations: Values
    costs: Values

    def feasible(self) -> "TraceColumns":
        return TraceColumns(*(column[self.violations == 0] for column in self))


@dataclass(frozen=True)
class Run:
    """How one job ended, by the independent check. Its fields are the keys of the saved journal."""

    key: str
    """The job's."""
    feasible: bool = False
    objective: float | None = None
    cost: float | None = None
    """The objective in the sense in which less is better."""
    violation: float | None = None
    seconds: float | None = None
    evaluations: int | None = None
    trace: list[list[float]] = field(default_factory=list)
    """The rows of `trace_columns`. They stay plain lists, so that a long journal opens quickly."""
    ceiling: float | None = None
    """If more is better, the objective at a cost of 0."""
    size: int = 0
    """The problem's number of decisions."""
    error: str = ""
    machine: str = ""
    scale: float = 1
    """A cost is the objective times this, where that is too small to be told apart."""

    def trace_columns(self) -> TraceColumns:
        return TraceColumns(*np.reshape(self.trace, (-1, len(TraceColumns._fields))).T)


@dataclass(frozen=True)
class RunDetails:
    """What is kept apart from a run, and read only when it is looked at."""

    plan: list[dict[str, Any]] = field(default_factory=list)
    metrics: dict[str, list[MetricReading]] = field(default_factory=dict)
    trajectories: dict[str, list[TrajectoryPoint]] = field(
        default_factory=lambda: {BY_COMPONENTS: []}
    )
    """Solutions on the way and then the best, by the name of each distance measure."""


class RunRecord(NamedTuple):
    """All that an executor hands back for one job."""

    run: Run
    details: RunDetails


@cache
def machine() -> str:
    """The versions, the system and the processor, as one line."""
    packages = ("planner", "numba", "numpy")
    versions = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in packages)
    return (
        f"{versions}, Python {platform.python_version()}; "
        f"{platform.system()}; {_processor()}, {all_cores()} cores"
    )


def _processor() -> str:
    cpu = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpu.read_text()) if cpu.exists() else None
    return model[1] if model else platform.processor() or platform.machine()


def perform(job: RunJob, stop: threading.Event | None = None) -> RunRecord | None:
    """None if it was stopped. A run that fails has a record like any other."""
    project = _kept_project(job)
    recorder = Recorder()
    try:
        solve = Solve(project, job.options, stop)
        progress = solve.search(watch=recorder)
        if stop and stop.is_set():
            return None
        result = solve.judged(progress)
        trajectories = recorder.trajectories()
    except CancelledError:
        return None
    except Exception as error:
        return failed(job, error)
    verdict = result.verdict
    violation, cost = map(float, verdict.score)
    trace = recorder.trace(timed=job.options.iterations is None)
    if trace:  # The check has the last word.
        seconds, evaluations, *_ = trace[-1]
        trace[-1] = [seconds, evaluations, violation, cost]
    run = Run(
        job.key,
        feasible=result.feasible,
        objective=result.objective,
        cost=cost,
        violation=violation,
        seconds=round(progress.seconds, 4),
        evaluations=progress.iterations,
        trace=trace,
        ceiling=verdict.ceiling,
        size=recorder.problem_size,
        machine=machine(),
        scale=verdict.scale,
    )
    plan = project_file.dump_rows(solve.kind.schema.plan, result.project.plan)
    return RunRecord(run, RunDetails(plan, recorder.metrics, trajectories))


def _kept_project(job: RunJob) -> AnyProject:
    """A cluster sends a copy with every job. Using the first lets runs share their preparation."""
    if len(_projects) > MAX_KEPT_PROJECTS:
        _projects.clear()
    return _projects.setdefault(job.entry.key, job.entry.project)


def failed(job: RunJob, error: BaseException) -> RunRecord:
    why = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return RunRecord(Run(job.key, error=why, machine=machine()), RunDetails())
