"""An experiment's results as tables. Their heads are exported, and so never change."""

import math
from collections.abc import Callable

import numpy as np

from planner.lab.results import FinishedRun, Results, median_seconds
from planner.reports.report import Listing

Field = str | float

RUN_HEADS = (
    "problem",
    "method",
    "seed",
    "feasible",
    "objective",
    "seconds",
    "evaluations",
    "gap",
    "primal_integral",
    "error",
    "machine",
)
SUMMARY_HEADS = (
    "Problem",
    "Method",
    "Runs",
    "Legal",
    "Best",
    "Best gap %",
    "Median gap %",
    "Worst gap %",
    "Primal integral",
    "Median seconds",
)


def _shown(value: float | None, digits: int = 6) -> Field:
    return "" if value is None or not math.isfinite(value) else float(f"{value:.{digits}g}")


def runs(results: Results) -> Listing:
    """A row for each of `results.done`, in that order."""
    return Listing("Runs", RUN_HEADS, [_run_row(results, done) for done in results.done])


def _run_row(results: Results, done: FinishedRun) -> list[Field]:
    run = done.run
    measured = run.objective, run.seconds, run.evaluations
    return [
        results.problems[done.problem],
        results.methods[done.method],
        done.job.options.seed,
        str(run.feasible).lower(),
        *("" if value is None else value for value in measured),
        _shown(results.gap(done), 4),
        _shown(results.primal_integral(done), 4),
        run.error,
        run.machine,
    ]


def summary(results: Results) -> Listing:
    rows = [_summary_row(results, cell) for cells in results.cells for cell in cells if cell]
    lead = (
        "Legal counts the feasible runs. Gaps are to the best known value, or else to the best "
        "found. A blank is no feasible solution."
    )
    return Listing("Summary", SUMMARY_HEADS, rows, lead)


def _summary_row(results: Results, cell: list[FinishedRun]) -> list[Field]:
    best = min(cell, key=results.gap)
    gaps = list(map(results.gap, cell))
    return [
        results.problems[best.problem],
        results.methods[best.method],
        len(cell),
        sum(done.run.feasible for done in cell),
        _shown(best.run.objective if best.run.feasible else None, 9),
        _shown(min(gaps), 3),
        _shown(float(np.median(gaps)), 3),
        _shown(max(gaps), 3),
        _shown(float(np.mean(list(map(results.primal_integral, cell)))), 3),
        _shown(median_seconds(cell), 3),
    ]


def ranks(results: Results) -> Listing:
    if not results.testable:
        return Listing("Ranks", ["Method", "Mean rank"], [], results.verdict)
    test = results.friedman
    rows = [(results.methods[k], _shown(test.mean_ranks[k], 3)) for k in test.best_first]
    how = "exact" if test.significance.exact else "by the chi-squared approximation"
    lead = (
        f"Friedman's test over {len(test.ranks):,} blocks, each one problem and seed: "
        f"statistic {test.statistic:.4g}, p = {test.p:.2g} ({how}). "
        "Infeasible runs rank last."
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
    rows: list[tuple[str, Field]] = [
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
