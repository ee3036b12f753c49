"""Compare's own speed, and three findings from the literature, tried again."""

import statistics
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

import planner
from benchmarks.common import DATA, ROOT, run_parts
from planner.lab.executors import Local, warm_all
from planner.lab.experiment import Experiment
from planner.lab.results import Results
from planner.lab.store import Store, load_experiment
from planner.operations.configurations import Configuration
from planner.problems.graph.model import Graph, Node


def conducted(experiment: Experiment, threads: int) -> tuple[Results, float]:
    warm_all(experiment.jobs, threading.Event())
    with tempfile.TemporaryDirectory() as folder:
        store, began = Store(Path(folder)), time.perf_counter()
        store.conduct(experiment, Local(threads), threading.Event())
        return Results(experiment, store), time.perf_counter() - began


def design(project, methods: str, **more) -> Experiment:
    configurations = tuple(map(Configuration.parse, methods.split()))
    return Experiment((), configurations, **more).with_problems([("problem", project)])


def threads() -> None:
    project = planner.load(DATA / "routing/tsplib/pcb442.tsp")
    experiment = design(
        project, "annealing tabu late-acceptance iterated", runs=6, iterations=4_000_000
    )
    one, two = (conducted(experiment, count)[1] for count in (1, 2))
    print(
        f"== 24 runs at equal evaluations: {one:.1f} s on one thread, "
        f"{two:.1f} s on two, {one / two:.2f} times"
    )


def sample() -> None:
    experiment = load_experiment(ROOT / "samples" / "four-methods.compare")
    print(f"== The sample experiment: {conducted(experiment, 2)[1]:.0f} s")


def alternating_tabu() -> None:
    """Gronalt and Hirsch (2007), on a day of their size: 30 loads and 10 trucks."""
    day = DATA / "routing" / "timber-days" / "loads-30"
    names = ("full", "alternating", "limited")
    methods = " ".join(f"unified-tabu:neighbourhood={name}" for name in names)
    results = conducted(design(planner.load(day), methods, runs=10, seconds=2), 2)[0]
    for name, cell in zip(names, results.cells[0], strict=True):
        gaps = [results.gap(done) for done in cell]
        courses = map(results.feasible_trace, cell)
        times = [t[results.gaps(0, costs) <= 2].min(initial=np.inf) for t, costs in courses]
        print(
            f"== {day.name}, {name}: mean gap {statistics.mean(gaps):.2f}%, "
            f"median {statistics.median(times):.3f} s to 2%"
        )


def grid() -> None:
    """Charon and Hudry (1996). The optimum is 50."""
    spots = ((0.01 + 0.02 * i, 0.01 + 0.02 * j) for i in range(50) for j in range(50))
    project = planner.Project(
        "tour", Graph(nodes=tuple(Node(str(k), *spot) for k, spot in enumerate(spots)))
    )
    results = conducted(
        design(project, "noising annealing multi-start", runs=6, iterations=100_000_000), 2
    )[0]
    for name, cell in zip(results.methods, results.cells[0], strict=True):
        print(f"== Grid, {name}: mean {statistics.mean(done.run.objective for done in cell):.3f}")
    print("==", results.verdict)


def ants() -> None:
    """Stützle and Dorigo (1999) reached 22,286 to 22,358."""
    experiment = design(
        planner.load(DATA / "routing/tsplib/fl1577.tsp"), "ants", runs=2, seconds=300
    )
    print("== fl1577:", [done.run.objective for done in conducted(experiment, 2)[0].done])


if __name__ == "__main__":
    run_parts(__doc__, threads, sample, alternating_tabu, grid, ants)
