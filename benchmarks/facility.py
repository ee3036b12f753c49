"""Facility maps on one thread, beside a plain HiGHS model and FasterPAM."""

import argparse
import csv
import re
import resource
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

import planner
from benchmarks.common import DATA, planner_solve
from planner.files.sheets import write_csv
from planner.problems.common.highs import Model
from planner.problems.facility.case import case_of

LOCATION = DATA / "location"
PEER_SECONDS = 10


def known(pattern: str) -> list[tuple[re.Match, float]]:
    with (LOCATION / "best-known.tsv").open(encoding="utf-8") as file:
        rows = list(csv.reader(file, delimiter="\t"))
    return [(found, float(row[1])) for row in rows if (found := re.match(pattern, row[0]))]


def ours(file: str, seconds: float, best: float, **settings):
    project = planner.load(LOCATION / file, settings=settings)
    result = planner.solve(project, seconds=seconds, threads=1)
    gap = result.objective / best - 1 if result.feasible else np.inf
    bound = f"bound {1 - result.bound / best:7.3%} below" if result.bound else ""
    print(
        f"{file} {settings} {gap:7.3%} above  {bound}  {result.status} {result.seconds:.2f} s",
        flush=True,
    )
    return result, gap


def matrix_of(project) -> np.ndarray:
    case = case_of(project.data)
    return case.places.between(np.arange(len(case.point_of))[:, None], np.arange(len(case.site_of)))


def faster_pam(project, seconds: float, best: float) -> float:
    """The best of as many random starts as fit in the time."""
    import kmedoids

    matrix, losses, began = matrix_of(project), [], time.perf_counter()
    while time.perf_counter() < began + seconds:
        found = kmedoids.fasterpam(
            matrix, project.data.settings.p, random_state=len(losses), n_cpu=1
        )
        losses.append(found.loss)
    print(f"  FasterPAM, {len(losses)} starts: {min(losses) / best - 1:.3%} above", flush=True)
    return min(losses) / best - 1


def plain_highs(project, best: float) -> None:
    """The textbook model, with a variable for every pair."""
    matrix, model = matrix_of(project), Model()
    shares, opened = model.variables(matrix), model.variables(np.zeros(len(matrix)), integer=True)
    model.put(model.rows(np.ones((len(matrix), 1)), 1), shares)
    model.rows(-np.inf, 0, (shares, 1), (opened, -1))
    model.put(model.rows(project.data.settings.p, project.data.settings.p), opened)
    began = time.perf_counter()
    outcome = model.solve(seconds=PEER_SECONDS)
    found = (
        "no plan"
        if outcome.values is None
        else f"{(outcome.values[shares] * matrix).sum() / best - 1:.3%} above"
    )
    print(
        f"  HiGHS: {found}, proved {outcome.proved}, {time.perf_counter() - began:.1f} s",
        flush=True,
    )


def summary(name: str, runs) -> None:
    gaps, proved = [gap for _, gap in runs], sum(result.status == "optimal" for result, _ in runs)
    print(
        f"== {name}: {sum(gap < 1e-8 for gap in gaps)} of "
        f"{len(gaps)} at the best known, {proved} proved, "
        f"mean {statistics.mean(gaps):.3%}, worst {max(gaps):.3%}, "
        f"longest {max(result.seconds for result, _ in runs):.1f} s",
        flush=True,
    )


def pmed() -> None:
    runs, peers = [], []
    for found, best in known(r"pmed(\d+) p-median"):
        if (LOCATION / (file := f"pmed/pmed{found[1]}.txt")).exists():
            runs.append(ours(file, 2, best))
            peers.append(faster_pam(runs[-1][0].project, 2, best))
            if found[1] in ("1", "10", "20", "31", "40"):
                plain_highs(runs[-1][0].project, best)
    summary("pmed", runs)
    print(f"== widest gap to the bound {max(1 - r.bound / r.objective for r, _ in runs):.2%}")
    print(
        f"== FasterPAM: {sum(gap < 1e-8 for gap in peers)} at the optimum, worst {max(peers):.3%}"
    )


def centre() -> None:
    files = [(f"pmed/pmed{found[1]}.txt", best) for found, best in known(r"pmed(\d+) p-center")]
    runs = [ours(f, 10, best, objective="centre") for f, best in files if (LOCATION / f).exists()]
    summary("p-centre", runs)


def cap() -> None:
    summary("cap", [ours(f"cap/{m[1]}.txt", 5, best) for m, best in known(r"(cap\d+) capacitated")])


def pmedcap() -> None:
    cases = known(r"pmedcap1 #(\d+)")
    summary("pmedcap", [ours("pmedcap/pmedcap1.txt", 10, best, instance=m[1]) for m, best in cases])


def tsplib(name: str) -> None:
    runs = []
    for found, best in known(rf"{name} p-median p=(50|[1-5]00) floored"):
        runs.append(ours(f"tsplib/{name}.tsp", 30, best, p=found[1]))
        if found[1] in ("50", "500"):
            faster_pam(runs[-1][0].project, 30, best)
    summary(name, runs)


def weber() -> None:
    cases = known(r"p654 multi-source Weber p=(5|\d[05])$")
    summary("Weber", [ours("weber/p654.txt", 10, best, p=m[1]) for m, best in cases])


def write_large(folder: Path) -> None:
    """100,000 points in 300 towns and the country between, and 2,000 candidates among them."""
    draws = np.random.default_rng(0)
    towns = draws.uniform(0, 500_000, (300, 2))
    spread = draws.choice([3000, 30_000], (100_000, 1))
    points = (draws.choice(towns, 100_000) + spread * draws.normal(size=(100_000, 2))).round()
    weights = draws.integers(1, 100, 100_000).tolist()
    demand = ((f"P{k}", weights[k], *point) for k, point in enumerate(points.tolist()))
    sites = ((f"S{k}", *point) for k, point in enumerate(points[:2000].tolist()))
    write_csv(folder / "demand.csv", [("Name", "Weight", "X", "Y"), *demand])
    write_csv(folder / "sites.csv", [("Name", "X", "Y"), *sites])
    write_csv(folder / "settings.csv", [("Setting", "Value"), ("p", 100)])


def large() -> None:
    """It goes first, since a child's peak memory starts at its parent's."""
    with tempfile.TemporaryDirectory() as folder:
        write_large(Path(folder))
        result = planner_solve(Path(folder), "--seconds", 30)
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
    gap = 1 - (result["bound"] or 0) / result["objective"]
    print(
        f"== 100,000 points: {result['status']}, {gap:.2%} from the bound, "
        f"{result['wall']:.0f} s in all, {memory:.2f} GB"
    )


def main() -> None:
    parts = {part.__name__: part for part in (large, pmed, centre, cap, pmedcap, weber)}
    parts |= {name: lambda name=name: tsplib(name) for name in ("fl1400", "pcb3038", "rl5934")}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=f"any of {', '.join(parts)}")
    for name in parser.parse_args().parts:
        parts[name]()


if __name__ == "__main__":
    main()
