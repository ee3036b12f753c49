"""What every method must do on every kind, and what makes each method itself."""

import math
import threading
from functools import cache

import pytest

import planner
from planner.operations.solving import Solve
from planner.problems.facility.model import Site
from planner.problems.registry import KINDS
from planner.search.core.options import Options
from planner.search.core.run import run
from planner.search.core.score import Score
from planner.search.core.search import Search
from planner.search.core.shared import Shared
from planner.search.methods.registry import general_methods
from tests import graphs
from tests.models import split_market
from tests.regions import region, scattered
from tests.schools import course, placements, school
from tests.toys import Valleys

GENERAL_METHODS = general_methods()
PAIRS = [
    (kind, name)
    for kind in KINDS.values()
    for name, method in kind.methods().items()
    if not method.objection
]
every_method = pytest.mark.parametrize(
    ("kind", "method"), PAIRS, ids=[f"{k.name}-{m}" for k, m in PAIRS]
)


ENDING = {"regret", "greedy", "alternate", "teitz-bart", "nearest", "2-opt", "or-opt", "3-opt"}
ENDING |= {"lin-kernighan", "prim", "kruskal", "dsatur", "kernighan-lin", "barycentre"}
ENDING |= {"dispatch", "shifting-bottleneck", "forward-backward", "savings", "insertion"}


@cache
def sample_of(kind):
    return planner.load(kind.samples[0].path)


@cache
def too_hard_to_finish(kind):
    """Some samples are soon solved to the optimum, whatever the seed."""
    if kind.name in graphs.HARD:
        return graphs.HARD[kind.name]()
    if kind.name == "model":
        return split_market()
    if kind.name != "facility":
        return planner.load(kind.samples[0].path)
    demand = scattered(400)
    sites = [Site(str(k), capacity=32, x=x, y=y) for k, (x, y, _) in enumerate(demand)]
    return region(demand, sites, p=45)


@every_method
def test_a_run_obeys_its_budget_passes_the_check_and_repeats_for_a_seed(kind, method):
    project = too_hard_to_finish(kind)
    first, again = (
        planner.solve(project, method=method, iterations=6789, threads=1, seed=1) for _ in "12"
    )
    built = planner.solve(project, method=method, iterations=0, threads=1, seed=1)
    assert first.project.plan == again.project.plan
    if method in ENDING or kind.name == "path":
        assert first.iterations <= 6789
    else:
        assert first.iterations == 6789
        assert first.verdict.score <= built.verdict.score
        assert first.verdict.score < built.verdict.score or method != "auto"


@every_method
def test_stop_ends_all_threads_and_leaves_the_best_plan(monkeypatch, kind, method):
    monkeypatch.setattr("planner.search.core.run.REPORT_SECONDS", 0.01)
    stop = threading.Event()
    reports = []

    def report(progress):
        reports.append(progress)
        stop.set()

    project = sample_of(kind)
    last = Solve(project, Options(method, seconds=1e6, threads=2), stop).search(report=report)
    assert reports[-1].best <= reports[0].best
    assert kind.check(project.data, last.plan()).score == pytest.approx(last.best)


def test_a_warm_start_is_never_made_worse(primary):
    assert (
        planner.solve(primary, iterations=0, threads=1, start=primary).project.plan == primary.plan
    )
    hot = planner.solve(
        primary, method="annealing", params={"temperature": 50}, iterations=5000, start=primary
    )
    assert hot.feasible
    assert hot.objective <= planner.check(primary).objective


def test_pins_stay_and_the_rest_is_solved_around_them():
    pins = placements(["Tue 3", "Wed 5"])
    result = planner.solve(school(course((1,) * 15), pins=pins), iterations=50_000)
    assert result.feasible
    assert result.project.plan[:2] == pins


def test_a_thread_that_is_behind_takes_over_the_best_solution():
    shared = Shared(Options(), None, threading.Event())
    behind, ahead = (Search(Valleys(), shared, index) for index in range(2))
    behind.begin(Valleys().encode([0]))
    ahead.begin(Valleys().encode([4]))
    assert (ahead.catch_up(), behind.catch_up()) == (False, True)
    assert behind.state.at == 4


def test_a_run_ends_at_its_bound():
    problem = Valleys()
    method = GENERAL_METHODS["annealing"]
    problem.bound = 0
    assert run(
        problem, method, method.parameters(2, 1), Options(seconds=1e6, threads=2)
    ).best.reaches(0)


def test_any_legal_score_beats_any_illegal_one():
    assert Score(0, 1e9).beats(Score(1, 0))
    assert not Score(1, 0).reaches(math.inf)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "magic"}, "no method “magic”. Use auto, descent"),
        (
            {"method": "tabu", "params": {"heat": 1}},
            "no parameter “heat”. Use tenure, candidates",
        ),
        ({"method": "annealing", "params": {"cooling": 2}}, "cooling: 2 is out of range"),
        ({"seconds": math.nan}, "seconds above 0"),
        ({"threads": 0}, "threads must be 1 to"),
    ],
)
def test_bad_options_are_explained(options, words):
    with pytest.raises(planner.InputError, match=words):
        planner.solve(school(course()), **options)
