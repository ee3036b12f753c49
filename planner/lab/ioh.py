"""An experiment's traces as IOHprofiler files, laid out as IOHexperimenter writes them."""

import io
import json
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from planner.files.disk import write_bytes
from planner.lab.results import FinishedRun, Results
from planner.lab.running import Run

FORMAT_VERSION = "0.3.3"
MAX_NAME_LENGTH = 60


def write_ioh(results: Results, path: Path) -> None:
    """A ZIP with a folder for each method."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for problem, cells in enumerate(results.cells):
            for method, cell in enumerate(cells):
                folder = f"{method + 1}-{_file_name(results.methods[method])}"
                if traced := [done for done in cell if done.run.trace]:
                    for name, text in _files(results, problem, traced):
                        archive.writestr(f"{folder}/{name}", text)
    write_bytes(path, content.getvalue())


def _file_name(name: str) -> str:
    return re.sub(r"[^\w.-]+", "-", name)[:MAX_NAME_LENGTH]


def _files(results: Results, problem: int, cell: list[FinishedRun]) -> Iterator[tuple[str, str]]:
    """The names and texts of the data file and its description, for one method on one problem."""
    first = cell[0]
    function = f"f{problem + 1}_{_file_name(results.problems[problem])}"
    data_file = f"data_{function}/IOHprofiler_f{problem + 1}_DIM{first.run.size}.dat"
    infeasible_base = _above_all_feasible(results, problem)
    lines = []
    runs = []
    for done in cell:
        values = _values_by_evaluation(done.run, infeasible_base)
        found_at, best = list(values.items())[-1]
        last = max(done.run.evaluations or 1, *values)
        values[last] = best
        lines.append("evaluations raw_y")
        lines += [f"{evaluation} {value:.10f}" for evaluation, value in values.items()]
        runs.append({"instance": 1, "evals": last, "best": {"evals": found_at, "y": best, "x": []}})
    yield data_file, "\n".join([*lines, ""])
    description = {
        "version": FORMAT_VERSION,
        "suite": "Planner",
        "function_id": problem + 1,
        "function_name": results.problems[problem],
        "maximization": False,
        "algorithm": {"name": results.methods[first.method], "info": first.run.machine},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": [{"dimension": first.run.size, "path": data_file, "runs": runs}],
    }
    yield f"IOHprofiler_{function}.json", json.dumps(description, indent=1)


def _above_all_feasible(results: Results, problem: int) -> float:
    """The format knows no constraints, so an infeasible solution costs this and its violation."""
    traces = (done.run.trace_columns().feasible() for done in results.runs_on(problem))
    return 1 + 2 * max(float(abs(trace.costs).max(initial=0)) for trace in traces)


def _values_by_evaluation(run: Run, infeasible_base: float) -> dict[int, float]:
    """The format counts from 1, and wants a value for the first evaluation."""
    values = {
        max(1, int(evaluations)): infeasible_base + violation if violation else cost
        for _, evaluations, violation, cost in run.trace
    }
    return {1: next(iter(values.values()))} | values
