"""Models on one thread: the heuristics alone, and `auto` beside HiGHS alone."""

import csv
import math
import statistics
import tempfile
from pathlib import Path

import planner
from benchmarks.common import DATA, run_parts, solve_until

FOLDER = DATA / "model"


def known(prefix: str) -> list[float]:
    with (FOLDER / "best-known.tsv").open(encoding="utf-8") as table:
        rows = csv.DictReader(table, delimiter="\t")
        return [float(row["value"]) for row in rows if row["instance"].split()[0] == prefix]


def alone(pattern: str, seconds: float, any_will_do: bool = False) -> None:
    """A run stops at the best known value."""
    gaps = []
    times = []
    for file in sorted(FOLDER.glob(pattern)):
        for number, best in enumerate(known(file.name.partition(".")[0]), 1):
            project = planner.load(file, settings={"instance": number})
            sign = -1 if project.data.settings.sense == "maximize" else 1
            goal = math.inf if any_will_do else sign * best + 1e-7 * abs(best)
            result = solve_until(project, goal, seconds, "heuristic")
            gaps += [sign * (result.objective - best) / max(1, best)] * result.feasible
            times.append(result.seconds)
            if not project.data.source or not (
                result.feasible and (any_will_do or gaps[-1] < 1e-6)
            ):
                told = f"{result.objective:.9g} in {result.seconds:.1f} s, best {best:.9g}"
                print(f"{project.data.settings.title}: {result.status} {told}", flush=True)
    print(
        f"== {pattern}: {len(gaps)} of {len(times)} feasible, {sum(g < 1e-6 for g in gaps)} at the "
        f"best, mean gap {statistics.mean(gaps):.3%}, within {max(times):.2f} s",
        flush=True,
    )


def heuristics() -> None:
    alone("mknap/mknap[12].txt", 1)
    alone("mknap/mknapcb1.txt", 5)
    alone("mdmkp/mdmkp_ct1.txt", 5, any_will_do=True)
    alone("spp/*.txt", 5)
    alone("miplib3/*.mps", 10)
    alone("scp/scp41.txt", 2)
    alone("scp/*[g7]*.txt", 60)


def by_highs(project, seconds: float) -> float | None:
    import highspy

    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(name, value)
    with tempfile.TemporaryDirectory() as folder:
        planner.export(project, path := Path(folder) / "model.mps")
        solver.readModel(str(path))
    solver.setOptionValue("time_limit", float(seconds))
    solver.run()
    return solver.getObjectiveValue() if solver.getInfo().primal_solution_status == 2 else None


def beside_highs() -> None:
    """Of a file with several problems: the first, the middle one and the last."""
    patterns = ("lp/*", "miplib3/*", "scp/*", "spp/*", "mknap/mknap*", "mdmkp/*", "nl/simple.nl")
    outcomes = []
    proved = 0
    for file in sorted(file for pattern in patterns for file in FOLDER.glob(pattern)):
        last = next((source.count for source in planner.load(file).data.source), 1)
        for number in sorted({1, (last + 1) // 2, last}):
            project = planner.load(file, settings={"instance": number})
            ours = planner.solve(project, seconds=10, threads=1)
            theirs = by_highs(project, 10)
            sign = -1 if project.data.settings.sense == "maximize" else 1
            own = sign * ours.objective if ours.feasible else math.inf
            other = math.inf if theirs is None else sign * theirs
            same = math.isclose(own, other, rel_tol=1e-7, abs_tol=1e-6)
            outcomes.append("equal" if same else "better" if own < other else "worse")
            proved += ours.status == "optimal"
            told = f"{ours.status} {ours.objective:.9g} in {ours.seconds:.1f} s, HiGHS {theirs}"
            print(f"{file.name} {number}: {outcomes[-1]}, {told}", flush=True)
    counts = (f"{outcomes.count(word)} {word}" for word in ("better", "equal", "worse"))
    print("== auto:", ", ".join(counts), f"; {proved} proved")


if __name__ == "__main__":
    run_parts(__doc__, heuristics, beside_highs)
