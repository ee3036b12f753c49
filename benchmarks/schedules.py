"""Job shops and projects beside CP-SAT, one thread each. A run stops at the best known value."""

import csv
import statistics

import planner
from benchmarks.common import DATA, run_parts, solve_until
from planner.problems.registry import KINDS

FOLDER = DATA / "schedule"


def cp_sat(case, seconds: float, best: float) -> float:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    horizon = sum(task.duration for task in case.tasks)
    starts = [model.new_int_var(0, horizon, "") for _ in case.tasks]
    spans = [
        model.new_fixed_size_interval_var(s, t.duration, "")
        for s, t in zip(starts, case.tasks, strict=True)
    ]
    end = model.new_int_var(0, horizon, "")
    for task, span in zip(case.tasks, spans, strict=True):
        model.add(end >= span.end_expr())
        for before in task.predecessors:
            model.add(span.start_expr() >= spans[before].end_expr())
    for users, resource in zip(case.users, case.resources, strict=True):
        own = [spans[task] for task in users]
        if case.is_disjunctive:
            model.add_no_overlap(own)
        else:
            model.add_cumulative(own, list(users.values()), resource.capacity)
    model.minimize(end)

    class Stopper(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            if self.objective_value <= best:
                self.stop_search()

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    solver.solve(model, Stopper())
    return solver.objective_value


def compare(title: str, patterns: list[str], seconds: float) -> None:
    with (FOLDER / "best-known.tsv").open(encoding="utf-8") as table:
        known = {row["instance"]: row["value"] for row in csv.DictReader(table, delimiter="\t")}
    rows = []
    for file in sorted(file for pattern in patterns for file in FOLDER.glob(pattern)):
        project = planner.load(file)
        best = float(known[file.name])
        ours = solve_until(project, best, seconds)
        assert ours.feasible
        theirs = cp_sat(KINDS[project.kind].case(project.data), seconds, best)
        print(
            f"{file.name}: {ours.objective:g} in {ours.seconds:.1f} s, "
            f"CP-SAT {theirs:g}, best {best:g}",
            flush=True,
        )
        rows.append((ours.objective / best - 1, theirs / best - 1))
    told = (
        f"{sum(g <= 0 for g in gaps)} at the best, mean {statistics.mean(gaps):.2%}"
        for gaps in zip(*rows, strict=True)
    )
    print(f"== {title}, {len(rows)} files:", "; CP-SAT ".join(told), flush=True)


def classics() -> None:
    compare("ft10 and ft20", ["jobshop/ft[12]0"], 10)
    compare("la21 to la30", ["jobshop/la2[1-9]", "jobshop/la30"], 30)


def taillard() -> None:
    compare("ta01 to ta05", ["jobshop/ta0[1-5]"], 30)


def small_projects() -> None:
    compare("j30", ["psplib-j30/*.sm"], 2)
    compare("Patterson", ["patterson/*.rcp"], 2)


def large_projects() -> None:
    compare("j120", ["psplib-j120/*.sm"], 30)


if __name__ == "__main__":
    run_parts(__doc__, classics, taillard, small_projects, large_projects)
