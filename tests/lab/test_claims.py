"""What Compare says follows from its runs: the traces, the gaps, the diagram and the verdict."""

import csv
import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

from planner.cli import main
from planner.lab import plots, reporting, tracing
from planner.lab.experiment import Experiment, ProblemEntry
from planner.lab.results import Results
from planner.lab.running import Run
from planner.lab.store import Store
from planner.operations.configurations import Configuration
from planner.search.core.gains import Gain
from planner.search.core.score import Score
from tests.graphs import made

PROJECTS = [made("tour", "geometric", 10 + k, 0) for k in range(3)]


def results_of(folder, costs, methods="ABCDEF", problems=1, known=None, **by_method):
    """`costs` has a row for each seed and problem. Other fields of a run are given by method."""
    costs = np.array(costs, float)
    experiment = Experiment(
        tuple(ProblemEntry(f"p{k}", PROJECTS[k], known) for k in range(problems)),
        tuple(map(Configuration, methods[: costs.shape[1]])),
        runs=len(costs) // problems,
        iterations=100,
    )
    store = Store(folder)
    for number, (job, cost) in enumerate(zip(experiment.jobs, costs.ravel().tolist(), strict=True)):
        run = Run(job.key, True, cost, cost, 0.0, evaluations=100, trace=[[0, 0, 0, cost]])
        own = {field: values[number % costs.shape[1]] for field, values in by_method.items()}
        store.runs[job.key] = replace(run, **own)
    return Results(experiment, store)


def joined_in_the_diagram(results):
    """The pairs of methods that a thick bar spans, or that a thin one marks."""
    (chart,) = plots.critical_difference(results, 0, 0)
    ranks = results.friedman.mean_ranks
    joined = set()
    for bar in (series for series in chart.series if series.ink is None):
        on_it = np.isin(ranks, bar.x) if bar.markers else (bar.x[0] < ranks) & (ranks < bar.x[1])
        joined |= set(map(frozenset, itertools.combinations(np.flatnonzero(on_it).tolist(), 2)))
    return joined


def test_the_diagram_joins_what_the_verdict_cannot_tell_apart(cases, tmp_path):
    names, *rows = csv.reader((cases / "analysis/verdict-blocks.csv").read_text().splitlines())
    # A best known value of 100 for all makes these the gaps.
    results = results_of(tmp_path, np.array(rows, float) + 100, names, problems=3, known=100)
    assert "too few to tell it from annealing, tabu or late-acceptance" in results.verdict
    assert {frozenset((3, 1)), frozenset((3, 2))} <= joined_in_the_diagram(results)


def test_the_bars_are_the_tests_of_the_pairs_even_where_they_skip_a_method(tmp_path):
    skipping = 0
    for seed in range(20):
        draws = np.random.default_rng(seed)
        costs = draws.normal(100 + draws.random(5) * 3, 10 ** draws.uniform(-1, 1, 5), (21, 5))
        results = results_of(tmp_path, costs, problems=3)
        if np.diff(np.sort(results.friedman.mean_ranks)).min() > 0:
            alike = {frozenset(pair[:2]) for pair in results.pairs if pair.corrected >= 0.05}
            assert joined_in_the_diagram(results) == alike
            skipping += "thin line" in next(plots.critical_difference(results, 0, 0)).lead
    assert skipping


def test_many_small_wins_do_not_hide_that_the_test_favours_the_other(tmp_path):
    results = results_of(tmp_path, [(100, 101)] * 102 + [(150, 100)] * 98, problems=2)
    assert results.verdict == (
        "A ranks first on these problems, but the size of its losses makes it worse than B."
    )


def test_the_verdict_tells_of_very_unequal_time(tmp_path):
    costs = [(20 + k, 10 + k) for k in range(5)]
    results = results_of(tmp_path, costs, seconds=(0.02, 0.63))
    assert results.verdict == (
        "B is better than A on this problem. Equal evaluations took unequal time: on p0, a run of "
        "B took 32 times as long as one of A (0.63 s against 0.02 s). "
        "Compare them at equal seconds too."
    )
    assert not results_of(tmp_path, costs, seconds=(0.3, 0.63)).imbalance
    assert not results_of(tmp_path, costs, seconds=(0.001, 0.01)).imbalance
    assert not results_of(tmp_path, costs, seconds=(0.02, 0.63), evaluations=(3, 100)).imbalance


@pytest.mark.parametrize("best", [100, 0, 1e-12, -3, -100, 1e13])
def test_gaps_and_ranks_keep_their_order_wherever_the_best_lies(tmp_path, best):
    results = results_of(tmp_path, best + np.array([(k, 5 + k) for k in range(5)]))
    gaps = [results.gap(done) for done in results.cells[0][1]]
    assert gaps == pytest.approx(100 * np.arange(5, 10) / (abs(round(best)) or 1), abs=0)
    assert results.verdict == "A is better than B on this problem."
    integrals = [results.primal_integral(done) for done in results.cells[0][0]]
    assert integrals[0] == 0 < integrals[1] <= integrals[-1] <= 1
    for name in ("Convergence", "Box plots", "Time to target", "Performance profiles", "Heat map"):
        for chart in reporting.PLOTS[name].charts(results, 0, 0):
            reporting.write_chart(chart, tmp_path / "a.svg")
            assert "nan" not in (tmp_path / "a.svg").read_text().replace("dominant", "")


def test_a_maximised_objective_has_its_own_primal_gap(tmp_path):
    """Of 1,000 people, one plan covers all and another 900."""
    results = results_of(tmp_path, [(0, 100)], objective=(1000, 900), ceiling=(1000, 1000))
    assert results.gap(results.done[1]) == 10
    assert results.primal_integral(results.done[1]) == pytest.approx(0.1)


def test_a_short_budget_has_a_trace_of_its_gains(cases, tmp_path, capsys):
    command = "--method annealing --method tabu --runs 5 --iterations 4000 --threads 1 --json"
    problem = str(cases / "analysis/sack.lp")
    assert main(["compare", problem, *command.split(), "--out", str(tmp_path)]) == 0
    assert "unequal_time" in json.loads(capsys.readouterr().out)
    with (tmp_path / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len({row["primal_integral"] for row in rows}) > 5
    assert all(float(row["primal_integral"]) < 1 for row in rows if row["feasible"] == "true")


def test_the_threads_gains_are_merged_by_the_budget_s_unit():
    slow = [Gain(0.0, 0, Score(0, 9)), Gain(5.0, 10, Score(0, 4))]
    quick = [Gain(1.0, 20, Score(0, 6)), Gain(2.0, 90, Score(0, 5))]
    assert tracing.merged(slow + quick, timed=False) == slow
    assert tracing.merged(slow + quick, timed=True) == [slow[0], *quick, Gain(5.0, 90, Score(0, 4))]


def test_a_long_trace_keeps_its_ends_its_first_legal_plan_and_its_late_gains():
    trace = [Gain(0.0, k, Score(max(0, 7777 - k), -k)) for k in (*range(20_000), 500_000, 900_000)]
    kept = tracing.thinned(trace, timed=False)
    assert len(kept) <= tracing.MAX_POINTS
    assert {trace[0], trace[7777], *trace[-3:]} <= set(kept)


def test_runs_from_another_program_are_refused_as_such(cases, tmp_path, capsys):
    runs = str(cases / "analysis/outside-runs.csv")
    options = ["--method", "tabu", "--runs", "1", "--seconds", "1", "--out", str(tmp_path)]
    assert main(["compare", runs, *options]) == 2
    assert "runs from other programs cannot be read" in capsys.readouterr().err
