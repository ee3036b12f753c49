"""What each command does. Results go to standard output, and all else to standard error."""

import contextlib
import json
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from planner.cli import catalogue, summary
from planner.cli.arguments import instructions
from planner.files.effort import CancelledError
from planner.files.errors import InputError
from planner.files.project import AnyProject
from planner.operations import exporting, opening, warming
from planner.operations.configurations import preset_named
from planner.operations.result import checked
from planner.operations.solving import Solve
from planner.problems.registry import KINDS, kind_named
from planner.render.system import has_display, require_libraries
from planner.search.core.options import Options


def window(request: Namespace) -> int:
    if not has_display():
        raise InputError(
            "There is no display to open the window on. Without one, use `planner solve FILE "
            "--out FILE`; `planner --help` lists the commands."
        )
    require_libraries(window=True)
    from planner.ui.application import run_window

    return run_window(request.files)


def solve(request: Namespace) -> int:
    options = Options(
        request.method,
        dict(request.param),
        request.seconds,
        request.iterations,
        request.threads,
        request.seed,
        request.sharing,
    )
    if request.preset:
        options = preset_named(request.preset).with_params(options.params).applied(options)
    project = _open(request)
    if request.start:
        project = opening.with_solution(project, request.start, request.encoding)
    start = project.plan if request.start else ()
    for path in request.out:
        exporting.check_request(project, path, request.part)
    _tell(project.notes)
    try:
        with _stop_on_interrupt() as stop:
            solving = Solve(project, options, stop)
            _tell(finding.text for finding in solving.kind.diagnose(project.data))
            progress = solving.search(
                start,
                summary.ProgressLines(project),
                lambda: _tell(
                    ["Compiling the solver. This happens once, and can take half a minute."]
                ),
            )
            result = solving.judged(progress)
            print(json.dumps(summary.as_json(result)) if request.json else summary.as_text(result))
            _write(result.project, _worth_writing(result.project, request), request.part)
    except CancelledError:
        _tell(["Stopped before the search began, so there is no plan."])
        return 1
    return 0 if result.feasible else 1


def check(request: Namespace) -> int:
    project = _open_with_solution(request)
    # Without a solution, a few pinned lessons are part of the data, and not yet a plan.
    kind = kind_named(project.kind)
    if not request.solution and not kind.has_plan(project):
        project = replace(project, plan=())
        report = summary.data_as_json(checked(project), kind.diagnose(project.data))
        print(json.dumps(report) if request.json else summary.data_as_text(report))
        return 1 if report["violations"] else 0
    result = checked(project)
    print(json.dumps(summary.as_json(result)) if request.json else summary.as_text(result))
    return 0 if result.feasible else 1


def export(request: Namespace) -> int:
    project = _open_with_solution(request)
    _write(project, request.out, request.part)
    if not (request.solution or kind_named(project.kind).has_plan(project)):
        return 0
    result = checked(project)
    if not result.feasible:
        _tell([summary.as_text(result)])
    return 0 if result.feasible else 1


def compare(request: Namespace) -> int:
    from planner.cli.compare import compare

    with _stop_on_interrupt() as stop:
        return compare(request, stop)


def template(request: Namespace) -> int:
    if request.out.suffix.lower() != ".xlsx":
        raise InputError("A template is a workbook. End its name with .xlsx.", request.out)
    kind = kind_named(request.kind)
    if request.out.exists() and not _is_blank_template(request.out):
        raise InputError(
            "The template would replace what it holds. Choose another name.", request.out
        )
    exporting.write_template(kind, request.out)
    return 0


def warm(request: Namespace) -> int:
    for kind in KINDS.values():
        _tell([f"Compiling {kind.name}"])
        for name, method in kind.methods().items():
            if not method.fault:
                warming.warm(kind, name).result()
    return 0


def list_all(request: Namespace) -> int:
    print(json.dumps(catalogue.as_json()) if request.json else catalogue.as_text())
    return 0


BY_NAME: dict[str, Callable[[Namespace], int]] = {
    "window": window,
    "solve": solve,
    "check": check,
    "export": export,
    "compare": compare,
    "template": template,
    "warm": warm,
    "list": list_all,
}


def _is_blank_template(path: Path) -> bool:
    for kind in KINDS.values():
        with contextlib.suppress(InputError):
            if opening.open_project(path, kind.name) == kind.new():
                return True
    return path.stat().st_size == 0


def _tell(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def _open(request: Namespace) -> AnyProject:
    project = opening.open_project(
        request.file, request.kind, request.encoding, instructions(request)
    )
    try:
        kind_named(project.kind).require_good_data(project)
    except InputError as error:
        raise InputError(error.faults, request.file) from error
    return project


def _open_with_solution(request: Namespace) -> AnyProject:
    project = _open(request)
    if request.solution:
        project = opening.with_solution(project, request.solution, request.encoding)
    _tell(project.notes)
    return project


def _worth_writing(project: AnyProject, request: Namespace) -> list[Path]:
    """That a solve finds no plan is its result, and no fault of the request."""
    paths = [path for path in request.out if exporting.has_content(project, path, request.part)]
    _tell(
        f"There is no plan, so {path} is not written." for path in request.out if path not in paths
    )
    return paths


def _write(project: AnyProject, paths: Iterable[Path], parts: Collection[str]) -> None:
    """One file that cannot be written does not cost the others."""
    errors = []
    for path in paths:
        try:
            _tell([*exporting.export(project, path, parts), f"Wrote {path}"])
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError("\n".join(errors))


@contextlib.contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
    stop = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)
