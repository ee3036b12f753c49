"""What the benchmarks share: the data folder, running Planner, and saving rows."""

import argparse
import csv
import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("PLANNER_DATA") or ROOT.parent / "shared" / "data")


def planner_solve(file: Path, *arguments: object) -> dict:
    """The JSON of `planner solve` on one thread, with the whole process's time as `wall`."""
    command = [sys.executable, "-m", "planner", "solve", file, "--threads", 1, "--json", *arguments]
    began = time.perf_counter()
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=ROOT)
    if done.returncode not in (0, 1) or not done.stdout:
        raise RuntimeError(f"{file}: {done.stderr}")
    return json.loads(done.stdout) | {"wall": time.perf_counter() - began}


def solve_until(project, goal: float, seconds: float, method: str = "auto"):
    """On one thread. It stops at a legal plan whose score is as low as the goal."""
    from planner.operations.solving import Solve
    from planner.search.core.options import Options

    options, stop = Options(method, seconds=seconds, threads=1), threading.Event()

    def watch(search) -> None:
        if search.best.legal and search.best.objective <= goal:
            stop.set()

    solve = Solve(project, options, stop)
    return solve.judged(solve.search(watch=watch))


def write_rows(path: Path, rows: list[dict]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter="\t", lineterminator="\n")
        writer.writeheader()
        for row in rows:
            writer.writerow({k: round(v, 3) if isinstance(v, float) else v for k, v in row.items()})


def run_parts(about: str, *parts) -> None:
    """Those that the command line names, or else all."""
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("parts", nargs="*", help=" ".join(part.__name__ for part in parts))
    wanted = parser.parse_args().parts
    for part in parts:
        if part.__name__ in wanted or not wanted:
            part()
