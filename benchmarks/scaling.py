"""What ten times the size costs to load, check, save and export, for every kind.

A large problem is many renamed copies of a sample. Each size runs in a process of its own.
"""

import json
import subprocess
import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import planner
from benchmarks.common import ROOT
from planner.files import edits
from planner.problems.registry import KINDS

USUAL_ROWS = 500
STEPS = ("load", "check", "save", "export")


def copied(project, times: int):
    schema = KINDS[project.kind].schema
    grown = [t for t in schema.tables if not (t.ordered or t.bulky or t.key in ("rules", "speeds"))]
    tables, plan = {table.key: [] for table in grown}, []
    for number in range(times):
        copy = project
        for table in (each for each in grown if each.naming and number):
            key, rows = table.naming.key, getattr(copy.data, table.key)
            names = {name: f"{name}{number:04}" for row in rows for name in table.names(row)}
            if not any(table.naming.cell.references(getattr(row, key)) for row in rows):
                rows = [replace(row, **{key: _renamed(getattr(row, key), names)}) for row in rows]
                copy = edits.with_data(copy, **{table.key: tuple(rows)})
                copy = edits.follow(schema, copy, table.key, names)
        for key, rows in tables.items():
            rows += getattr(copy.data, key)
        plan += copy.plan
    whole = edits.with_data(project, **{key: tuple(rows) for key, rows in tables.items()})
    return replace(whole, plan=tuple(plan))


def _renamed(value, names):
    return tuple(map(names.get, value)) if isinstance(value, tuple) else names[value]


def measure(small: Path, file: Path) -> list[float]:
    """The seconds of each step, and the peak of memory. The small file gets the imports done."""

    def steps(path: Path):
        yield (project := planner.load(path))
        yield planner.check(project)
        yield planner.export(project, path.with_name("saved.plan"))
        yield planner.export(project, path.with_suffix(".xlsx"))

    list(steps(small))
    clock = [time.perf_counter(), *(time.perf_counter() for _ in steps(file))]
    tracemalloc.start()
    list(steps(file))
    seconds = [after - before for before, after in pairwise(clock)]
    return [*seconds, tracemalloc.get_traced_memory()[1] / 1e6]


def main() -> None:
    for name, kind in KINDS.items():
        project = planner.solve(planner.load(kind.samples[0].path), seconds=0.5).project
        rows = sum(len(rows) for _, rows in kind.schema.contents(project.data))
        times, results = max(1, round(USUAL_ROWS / rows)), []
        with tempfile.TemporaryDirectory() as folder:
            small, file = Path(folder) / "small.plan", Path(folder) / "large.plan"
            planner.export(project, small)
            for copies in (times, 10 * times):
                planner.export(copied(project, copies), file)
                command = [sys.executable, "-m", "benchmarks.scaling", small, file]
                results.append(json.loads(subprocess.check_output(command, cwd=ROOT)))
        pairs = zip((*STEPS, "MB"), *results, strict=True)
        told = (f"{step} {large:.2f} (×{large / usual:.0f})" for step, usual, large in pairs)
        print(f"{name}, {10 * times * rows:,} rows:", ", ".join(told), flush=True)


if __name__ == "__main__":
    print(json.dumps(measure(*map(Path, sys.argv[1:])))) if sys.argv[1:] else main()
