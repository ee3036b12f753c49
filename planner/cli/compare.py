"""`planner compare`: an experiment with no window."""

import json
import sys
import threading
import time
from argparse import Namespace

from planner.cli.arguments import instructions
from planner.files.words import count, duration
from planner.lab import reporting, tables
from planner.lab.executors import Cluster, Executor, Local
from planner.lab.experiment import Experiment
from planner.lab.results import Results
from planner.lab.running import Run
from planner.lab.store import Store
from planner.operations import opening
from planner.operations.configurations import Configuration
from planner.reports.report import as_text
from planner.search.core.options import Options


def compare(request: Namespace, stop: threading.Event) -> int:
    """Returns 0 if every run was done and some plan is legal."""
    experiment = _experiment(request)
    store = Store(request.out)
    executor: Executor = Local(Options(threads=request.threads).threads)
    if request.scheduler:
        executor = Cluster(
            request.scheduler, request.tls_ca_file, request.tls_cert, request.tls_key
        )
    experiment.check()
    left = len(store.left(experiment))
    times = list[float]()
    if kept := len(experiment.jobs) - left:
        print(f"Keeping {count(kept, 'finished run')}.", file=sys.stderr)

    def ended(run: Run) -> None:
        times.append(time.monotonic())
        pace = (times[-1] - times[0]) / (len(times) - 1) if len(times) > 2 else 0
        rest = f", about {duration(pace * (left - len(times)))} left" * bool(pace)
        print(
            f"{len(times)} of {left} runs{rest}" + f". Failed: {run.error}" * bool(run.error),
            file=sys.stderr,
        )

    store.conduct(experiment, executor, stop, ended)
    results = Results(experiment, store)
    reporting.write_runs(results, request.out / "runs.csv")
    reporting.write_report(results, request.out / "report.html")
    if stop.is_set():
        print("Stopped. The same command goes on from here.", file=sys.stderr)
    print(_as_json(results) if request.json else _as_text(results))
    whole = len(results.done) == len(experiment.jobs)
    return 0 if whole and any(done.run.feasible for done in results.done) else 1


def _experiment(request: Namespace) -> Experiment:
    methods = tuple(map(Configuration.parse, request.method))
    projects = [
        opening.open_project(f, request.kind, request.encoding, instructions(request))
        for f in request.files
    ]
    notes = [
        f"{file.name}: {note}"
        for file, p in zip(request.files, projects, strict=True)
        for note in p.notes
    ]
    seconds = 1.0 if request.seconds is None else request.seconds
    experiment = Experiment((), methods, request.runs, seconds, request.iterations, request.seed)
    experiment = experiment.with_problems(
        zip((file.stem for file in request.files), projects, strict=True)
    )
    if request.best_known:
        experiment, lacking = experiment.with_best_known(request.best_known)
        notes += lacking
    for note in notes:
        print(note, file=sys.stderr)
    return experiment


def _as_json(results: Results) -> str:
    listings = {
        name.lower(): make(results)
        for name, make in tables.TABLES.items()
        if name in ("Summary", "Ranks", "Pairs")
    }
    rows = {
        name: [
            {head: None if cell == "" else cell for head, cell in zip(each.heads, row, strict=True)}
            for row in each.rows
        ]
        for name, each in listings.items()
    }
    failed = sum(bool(done.run.error) for done in results.done)
    return json.dumps(
        {
            "verdict": results.verdict,
            "unequal_time": results.imbalance._asdict() if results.imbalance else None,
            "runs": len(results.done),
            "failed": failed,
            **rows,
        }
    )


def _as_text(results: Results) -> str:
    summary = tables.summary(results)
    rows = [list(map(as_text, row)) for row in (summary.heads, *summary.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join([*lines, "", results.verdict])
