"""An experiment's results as tables."""

import math
from collections.abc import Callable

import numpy as np

from planner.lab.results import Results, median_seconds
from planner.reports.report import Listing

Cell = str | float


def _shown(value: float | None, digits: int = 6) -> Cell:
    return "" if value is None or not math.isfinite(value) else float(f"{value:.{digits}g}")


def runs(results: Results) -> Listing:
    heads = ["problem", "method", "seed", "feasible", "objective", "seconds"]
    rows: list[list[Cell]] = [
        [
            *(job.entry.name, results.methods[method], job.options.seed, str(run.feasible).lower()),
            *(
                "" if value is None else value
                for value in (run.objective, run.seconds, run.evaluations)
            ),
            *(
                _shown(results.gap(done), 4),
                _shown(results.primal_integral(done), 4),
                run.error,
                run.machine,
            ),
        ]
        for done in results.done
        for job, run, _, method in [done]
    ]
    return Listing(
        "Runs", [*heads, "evaluations", "gap", "primal_integral", "error", "machine"], rows
    )


def summary(results: Results) -> Listing:
    rows: list[list[Cell]] = []
    for cell in (cell for cells in results.cells for cell in cells if cell):
        ordered = sorted(cell, key=results.gap)
        gaps, best = list(map(results.gap, ordered)), ordered[0]
        rows.append(
            [
                *(best.job.entry.name, results.methods[best.method], len(cell)),
                *(
                    sum(done.run.feasible for done in cell),
                    _shown(best.run.objective if best.run.feasible else None, 9),
                ),
                *(_shown(float(value), 3) for value in (gaps[0], np.median(gaps), gaps[-1])),
                _shown(float(np.mean(list(map(results.primal_integral, cell)))), 3),
                _shown(median_seconds(cell), 3),
            ]
        )
    heads = [
        "Problem",
        "Method",
        "Runs",
        "Legal",
        "Best",
        "Best gap %",
        "Median gap %",
        "Worst gap %",
    ]
    lead = "Gaps are to the best known value, or else to the best found. A blank is no legal plan."
    return Listing("Summary", [*heads, "Primal integral", "Median seconds"], rows, lead)


def ranks(results: Results) -> Listing:
    if not results.testable:
        return Listing("Ranks", ["Method", "Mean rank"], [], results.verdict)
    test = results.friedman
    rows = [
        (results.methods[k], _shown(test.mean_ranks[k], 3)) for k in np.argsort(test.mean_ranks)
    ]
    how = "exact" if test.significance.exact else "by the chi-squared approximation"
    lead = (
        f"Friedman's test over {len(test.ranks):,} blocks, each one problem and seed: "
        f"statistic {test.statistic:.4g}, p = {test.p:.2g} ({how}). "
        "Runs with no legal plan rank last."
    )
    return Listing("Ranks", ["Method", "Mean rank"], rows, lead)


def pairs(results: Results) -> Listing:
    rows = [
        (
            results.methods[pair.one],
            results.methods[pair.other],
            _shown(pair.p, 3),
            _shown(pair.corrected, 3),
            _shown(pair.a12, 2),
        )
        for pair in results.pairs
    ]
    approximated = sum(not pair.exact for pair in results.pairs)
    how = f"by the normal approximation for {approximated} of them" if approximated else "exact"
    lead = (
        f"Each pair has {results.test_name} on the gaps, two-sided and {how}. "
        "A12 is the chance that a run of the first beats one of the second."
    )
    return Listing("Pairs", ["Method", "Against", "p", "p after Holm", "A12"], rows, lead)


def conditions(results: Results) -> Listing:
    experiment = results.experiment
    rows: list[tuple[str, Cell]] = [
        (f"{experiment.budget_label} a run", experiment.budget),
        ("Seeds", f"{experiment.seed} to {experiment.seed + experiment.runs - 1}"),
        ("Runs done", f"{len(results.done):,} of {len(experiment.jobs):,}"),
        ("Runs failed", sum(bool(done.run.error) for done in results.done)),
        *(
            (f"Best known for {e.name}", e.best_known)
            for e in experiment.entries
            if e.best_known is not None
        ),
        *(("Run on", machine) for machine in dict.fromkeys(d.run.machine for d in results.done)),
        *(("Error", error) for error in dict.fromkeys(d.run.error for d in results.done) if error),
    ]
    return Listing("Conditions", ["Item", "Value"], rows, "Times leave out loading and compiling.")


TABLES: dict[str, Callable[[Results], Listing]] = {
    "Summary": summary,
    "Ranks": ranks,
    "Pairs": pairs,
    "Runs": runs,
    "Conditions": conditions,
}
