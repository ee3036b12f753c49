"""The four functions of the public API."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from planner.files.importing.inquiry import Instructions
from planner.files.project import AnyProject, Project
from planner.operations import exporting, opening
from planner.operations.result import Result, checked
from planner.operations.solving import Solve
from planner.search.core.options import DEFAULT_SECONDS, Options, all_cores

File = str | os.PathLike[str]


def load(
    file: File,
    *,
    kind: str | None = None,
    settings: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
    answers: Mapping[str, object] | None = None,
) -> AnyProject:
    """Open a project, an outside format, a workbook or a folder of CSV tables."""
    said = Instructions(_typed(columns), _typed(answers), _typed(settings))
    return opening.open_project(Path(file), kind, said=said)


def solve(
    project: AnyProject,
    *,
    method: str = "auto",
    params: Mapping[str, object] | None = None,
    seconds: float = DEFAULT_SECONDS,
    iterations: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    sharing: str = "best",
    start: File | AnyProject | None = None,
) -> Result:
    """Search for a plan: afresh, or from the plan in `start`."""
    threads = all_cores() if threads is None else threads
    options = Options(method, _typed(params), seconds, iterations, threads, seed, sharing)
    if start is not None and not isinstance(start, Project):
        start = opening.with_solution(project, Path(start))
    solving = Solve(project, options)
    return solving.judged(solving.search(start.plan if start else ()))


def check(project: AnyProject, solution: File | None = None) -> Result:
    """Judge the project's plan, or the one in a solution file."""
    return checked(project if solution is None else opening.with_solution(project, Path(solution)))


def export(project: AnyProject, file: File, *, parts: Iterable[str] = ()) -> list[str]:
    """Write the format that the extension names. Returns notes on anything left out."""
    return exporting.export(project, Path(file), list(parts))


def _typed(values: Mapping[str, object] | None) -> dict[str, str]:
    return {key: "" if value is None else str(value) for key, value in (values or {}).items()}
