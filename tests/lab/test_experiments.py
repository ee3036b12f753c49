"""Experiments from end to end: running, resuming, judging, exporting and tuning."""

import csv
import gzip
import html
import json
import os
import signal
import threading
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import planner
from planner.cli import main
from planner.files.disk import home
from planner.lab import landscape, reporting, tuning
from planner.lab.executors import Cluster, Local
from planner.lab.experiment import Experiment
from planner.lab.results import Results
from planner.lab.running import Run, RunRecord
from planner.lab.store import DESIGN, JOURNAL, Store, load_experiment
from planner.operations.configurations import Configuration, save_preset
from tests.graphs import made

PROBLEMS = [
    ("a & b", made("tour", "geometric", 120, 0)),
    ("cut", made("partition", "random", 200, 6)),
]
FAILING = """
from planner.plugin import Method
import dataclasses
def search(walk, parameters):
    raise ZeroDivisionError("no luck")
METHOD = Method("failing", "Fails.", dataclasses.make_dataclass("Empty", []), search)
"""


def design(*methods, problems=PROBLEMS, **more):
    more = {"runs": 4, "iterations": 60_000} | more
    return Experiment((), tuple(map(Configuration.parse, methods)), **more).with_problems(problems)


def conducted(experiment, folder, executor=None, ended=lambda run: None):
    store = Store(folder)
    store.conduct(experiment, executor or Local(2), threading.Event(), ended)
    return Results(experiment, store)


def objectives(results):
    return [done.run.objective for done in results.done]


def made_up(tmp_path, *columns):
    """One problem, with each method's costs. None stands for no legal plan."""
    experiment = design(*"ABC"[: len(columns)], problems=PROBLEMS[:1], runs=len(columns[0]))
    store = Store(tmp_path)
    costs = (cost for row in zip(*columns, strict=True) for cost in row)
    for job, cost in zip(experiment.jobs, costs, strict=True):
        store.runs[job.key] = Run(
            job.key, cost is not None, cost or 0, cost or 0, float(cost is None)
        )
    return Results(experiment, store)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return conducted(
        design("annealing", "descent", "genetic:population=8"), tmp_path_factory.mktemp("runs")
    )


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ([[1, 2, 3], [4, 5, 6]], "3 runs of each method are too few to tell which is better."),
        ([range(11, 17), range(1, 7)], "B is better than A on this problem."),
        (
            [range(1, 9), [2, 1, 4, 3, 6, 5, 8, 9], range(20, 28)],
            "A is better than C on this problem, but the runs are too few to tell it from B.",
        ),
        ([[5] * 6, [5] * 6], "All the methods did equally well on this problem."),
        ([[None] * 6, range(100, 106)], "B is better than A on this problem."),
    ],
)
def test_the_verdict_is_one_plain_sentence(tmp_path, columns, words):
    assert made_up(tmp_path, *columns).verdict == words


def test_runs_with_no_legal_plan_rank_last(tmp_path):
    assert made_up(tmp_path, [None, 1], [500, 2], [9, None]).friedman.ranks.tolist() == [
        [3, 2, 1],
        [1, 2, 3],
    ]


def test_a_run_is_what_solve_gives_and_its_plan_opens(results):
    done = results.cells[0][0][2]
    alone = planner.solve(PROBLEMS[0][1], method="annealing", iterations=60_000, threads=1, seed=2)
    assert done.run.objective == alone.objective
    assert results.store.solution(done.job).plan == alone.project.plan
    assert "numba" in done.run.machine


def test_every_plot_is_filled_and_exported(results, qapp, tmp_path):
    for name, plot in reporting.PLOTS.items():
        charts = list(plot.charts(results, 0, 0))
        assert charts, name
        for chart in charts:
            reporting.write_chart(chart, tmp_path / "a.svg")
            assert len(ElementTree.parse(tmp_path / "a.svg").findall("{*}path")) > 2, chart.title
    names = [figure.name for figure in reporting.PLOTS["Search metrics"].charts(results, 0, 0)]
    assert names == ["Temperature", "Acceptance", "Improvement by move type"]
    for suffix, start in ((".png", b"\x89PNG"), (".pdf", b"%PDF")):
        reporting.write_chart(chart, tmp_path / f"a{suffix}")
        assert (tmp_path / f"a{suffix}").read_bytes().startswith(start)


def test_the_radar_tells_stagnation_from_cycling(results):
    assert (
        "Stagnation"
        in next(
            landscape.radar(
                conducted(
                    design("descent:sideways=no", iterations=400_000, runs=1), results.store.folder
                ),
                0,
                0,
            )
        ).lead
    )
    places = np.arange(12) % 2 * 30
    assert landscape.diagnosis(np.abs(places[:, None] - places)).startswith("Cycling")


def test_the_exports_hold_the_runs(results, tmp_path):
    for suffix, write in reporting.EXPORTS.values():
        write(results, tmp_path / f"a{suffix}")
    page = (tmp_path / "a.html").read_text()
    assert html.escape(results.verdict) in page
    assert "a &amp; b" in page
    assert "src=" not in page
    assert r"a \& b & annealing & 4 & 4" in (tmp_path / "a.tex").read_text()
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        (scenario,) = json.loads(archive.read("1-annealing/IOHprofiler_f2_cut.json"))["scenarios"]
        runs = (
            archive.read("1-annealing/" + scenario["path"])
            .decode()
            .split("evaluations raw_y\n")[1:]
        )
    assert [run.split()[0] for run in runs] == ["1"] * 4
    assert [float(run.split()[-1]) for run in runs] == [
        done.run.cost for done in results.cells[1][0]
    ]


def test_after_a_crash_only_unfinished_runs_are_done(results, tmp_path):
    experiment = results.experiment
    ended = []
    conducted(replace(experiment, runs=2), tmp_path)
    (tmp_path / JOURNAL).write_bytes((tmp_path / JOURNAL).read_bytes()[:-30])
    again = conducted(
        replace(load_experiment(tmp_path / DESIGN), runs=4), tmp_path, ended=ended.append
    )
    assert len(ended) == 12 + 1
    assert objectives(again) == objectives(results)


def test_a_failed_run_is_recorded_and_the_rest_go_on(tmp_path):
    (home() / "methods").mkdir(parents=True)
    (home() / "methods" / "failing.py").write_text(FAILING)
    results = conducted(design("failing", "descent", runs=1), tmp_path)
    why = "The plug-in failing.py, line 5 failed: no luck (ZeroDivisionError)"
    assert [done.run.error for done in results.done] == [why, ""] * 2
    assert results.friedman.mean_ranks.tolist() == [2, 1]
    reporting.write_report(results, tmp_path / "report.html")
    assert "no luck" in (tmp_path / "report.html").read_text()


def test_best_known_values_are_imported_by_name(results, tmp_path):
    (tmp_path / "best.tsv").write_text("instance\tvalue\nfolder/Cut.graph\t100\tseen\nother\t5\n")
    experiment, notes = results.experiment.with_best_known(tmp_path / "best.tsv")
    assert notes == ["best.tsv has no value for a & b."]
    known = Results(experiment, results.store)
    assert known.gap(done := known.cells[1][0][0]) == done.run.objective - 100


def test_a_cluster_gives_the_same_results_though_a_worker_is_killed(results, tmp_path):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    ) as cluster:
        ended = []
        victim = cluster.workers[0].pid

        def kill_midway(run):
            ended.append(run)
            if len(ended) == 6:
                os.kill(victim, signal.SIGKILL)

        there = conducted(
            results.experiment, tmp_path, Cluster(cluster.scheduler_address), kill_midway
        )
    assert objectives(there) == objectives(results)


def test_the_command_writes_its_two_files(tmp_path, capsys):
    planner.export(PROBLEMS[0][1], tmp_path / "a.plan")
    arguments = [
        "compare",
        str(tmp_path / "a.plan"),
        "--runs",
        "2",
        "--iterations",
        "5000",
        "--out",
        str(tmp_path / "out"),
    ]
    assert (
        main([*arguments, "--method", "annealing:cooling=0.99", "--method", "tabu", "--json"]) == 0
    )
    assert json.loads(capsys.readouterr().out)["runs"] == 4
    with (tmp_path / "out" / "runs.csv").open() as file:
        first = next(csv.DictReader(file))
    assert list(first.values())[:4] == ["a", "annealing:cooling=0.99", "0", "true"]
    assert list(first)[4:6] == ["objective", "seconds"]
    assert "<svg" in (tmp_path / "out" / "report.html").read_text()
    assert main([*arguments, "--method", "tabu:heat=1"]) == 2
    assert "a: There is no parameter “heat”" in capsys.readouterr().err


def test_a_released_experiment_opens_whole():
    folder = Path(__file__).parents[1] / "files" / "released" / "experiment-1"
    results = Results(load_experiment(folder / DESIGN), Store(folder))
    assert len(results.done) == 2
    assert (
        planner.check(results.store.solution(results.done[0].job)).objective
        == results.done[0].run.objective
    )


def test_a_released_experiment_is_plotted_and_its_details_are_saved_as_they_were(tmp_path):
    folder = Path(__file__).parents[1] / "files" / "released" / "experiment-1"
    results = Results(load_experiment(folder / DESIGN), Store(folder))
    reporting.write_report(results, tmp_path / "report.html")
    assert "Search trajectories on" in (tmp_path / "report.html").read_text("utf-8")

    copy = Store(tmp_path)
    copy.save(results.experiment)
    for done in results.done:
        copy.add(RunRecord(done.run, results.store.details(done.run.key)))
        old, new = (
            json.loads(gzip.decompress((each / f"details/{done.run.key}.json.gz").read_bytes()))
            for each in (folder, tmp_path)
        )
        assert new == {"other_paths": {}} | old


def test_the_race_drops_bad_candidates_and_the_winner_becomes_a_preset(tmp_path, capsys):
    experiment = design("annealing", problems=PROBLEMS[:1])
    base = Configuration.parse("annealing:temperature=900")
    entrants = tuning.candidates(experiment, base, {"temperature": "2 .. 2000"}, 6)
    standings = list(tuning.race(experiment, entrants, 10, Local(2), threading.Event()))
    last = standings[-1]
    assert not standings[3].dropped_after
    assert last.dropped_after[0] == 5
    assert float(dict(last.winner.params)["temperature"]) < 100
    assert "12 times and lost 0, so it is better" in last.verdict
    save_preset("Cool", last.winner)
    planner.export(PROBLEMS[0][1], tmp_path / "a.plan")
    assert (
        main(
            ["solve", str(tmp_path / "a.plan"), "--preset", "Cool", "--iterations", "10", "--json"]
        )
        == 0
    )
    assert json.loads(capsys.readouterr().out)["method"] == "annealing"
    with pytest.raises(planner.InputError, match=r"Cooling factor: 3 is out of range"):
        tuning.candidates(experiment, base, {"cooling": "0.5 .. 3"}, 6)


def test_auto_is_not_tuned_across_kinds_but_a_general_method_is():
    experiment = design("auto")
    with pytest.raises(planner.InputError, match="Tune it on problems of one kind"):
        tuning.columns_for(experiment, Configuration("auto"))
    columns = {each.key: each for each in tuning.columns_for(experiment, Configuration("genetic"))}
    assert tuning.suggested(columns["mutation"]) == "0.12 .. 2"
    assert tuning.suggested(columns["crossover"]) == ""


def test_a_race_in_which_all_tie_says_so():
    experiment = design("tabu", problems=PROBLEMS[:1], iterations=1)
    entrants = tuning.candidates(experiment, Configuration("tabu"), {"tenure": "2 .. 200"}, 3)
    *_, last = tuning.race(experiment, entrants, 5, Local(1), threading.Event())
    assert last.verdict.startswith("All candidates tied")
    assert [note.text for note in last.chart().notes] == [" 1, 2, 3, 4"]
    listing = last.listing()
    assert listing.heads == ["", "Standing", "tenure"]
    assert listing.rows[0] == (1, "Winner", "default")
    assert {row[1] for row in listing.rows[1:]} == {"Not dropped"}
