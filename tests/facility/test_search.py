"""The facility search against brute force, and its bounds."""

import itertools
import math
import threading
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

import planner
from planner.problems.facility.search import exact, trips
from planner.problems.registry import kind_named
from planner.search.core.options import Options
from planner.search.core.search import Search, Shared, lone_search
from tests.regions import optimum, random_region, region, scattered
from tests.wandering import wander

QUESTIONS = ("median", "centre", "coverage", "fewest", "cost")


def shortfall(result):
    return result._verdict.score.objective


@pytest.mark.parametrize("question", QUESTIONS)
def test_tiny_cases_equal_brute_force_and_are_proved(question):
    for seed in range(25):
        project = random_region(seed, question)
        best, result = optimum(project.data), planner.solve(project, iterations=10**6, threads=1)
        assert result.status == ("optimal" if best < math.inf else "infeasible"), seed
        assert best == math.inf or shortfall(result) == pytest.approx(best), seed


@pytest.mark.parametrize("question", QUESTIONS)
def test_without_highs_no_bound_passes_the_optimum_and_most_plans_reach_it(question, monkeypatch):
    monkeypatch.setattr(exact, "is_small", lambda problem: False)
    reached = []
    for seed in range(25, 40):
        project = random_region(seed, question)
        if (best := optimum(project.data)) < math.inf:
            result = planner.solve(project, iterations=60_000, threads=1)
            assert (result._bound or 0) <= best + 1e-6, seed
            reached.append(result.feasible and shortfall(result) == pytest.approx(best))
    assert sum(reached) >= 0.8 * len(reached) > 0


@pytest.mark.parametrize("method", kind_named("facility").methods())
@pytest.mark.parametrize("question", [*QUESTIONS, "weber"])
def test_every_method_answers_every_question(method, question):
    demand = scattered(40)
    project = region(demand, [d[:2] for d in demand], objective=question, p=4, radius=40)
    result = planner.solve(project, method=method, iterations=8000, threads=1)
    assert result.feasible
    first = planner.solve(project, method="descent", iterations=0, threads=1)
    assert shortfall(result) <= shortfall(first)


def test_short_lists_give_the_same_plan_and_a_true_bound(monkeypatch):
    demand = scattered(300)
    project = region(demand, [d[:2] for d in demand], p=30)
    whole = planner.solve(project, iterations=400_000, threads=1)
    monkeypatch.setattr(trips, "ALL_PAIRS", 0)
    short = planner.solve(project, iterations=400_000, threads=1)
    assert short.objective == pytest.approx(whole.objective, rel=1e-3)
    assert 0.99 * whole.objective < short.bound <= whole.objective + 1e-6


@pytest.mark.parametrize(
    ("metric", "power", "exponent"),
    [("euclidean", 2, 1), ("rectilinear", 1, 1), ("squared", 2, 2), ("lp", 1.5, 1), ("lp", 3, 1)],
)
def test_sites_anywhere_equal_the_best_division_of_the_points(metric, power, exponent):
    demand = np.array(scattered(6, seed=2))

    def alone(part):
        def total(spot):
            return part[:, 2] @ np.linalg.norm(part[:, :2] - spot, power, axis=1) ** exponent

        close = {"xatol": 1e-7, "fatol": 1e-7}
        return minimize(total, part[:, :2].mean(axis=0), method="Nelder-Mead", options=close).fun

    sides = (np.array([True, *rest]) for rest in itertools.product([False, True], repeat=5))
    best = min(alone(demand[side]) + alone(demand[~side]) for side in sides if not side.all())
    project = region(demand.tolist(), [], objective="weber", p=2, metric=metric, power=power)
    assert planner.solve(project, iterations=30_000, threads=1).objective == pytest.approx(
        best, rel=1e-4
    )


@pytest.mark.parametrize(("split", "capacity", "best"), [(True, 5, 100), (False, 6, 0)])
def test_sites_anywhere_keep_to_their_capacity(split, capacity, best):
    demand = [(0, 0, 2), (0, 0, 2), (0, 0, 2), (100, 0, 4)]
    project = region(demand, [], objective="weber", p=2, new_capacity=capacity, split=split)
    result = planner.solve(project, iterations=30_000, threads=1)
    assert result.feasible
    assert result.objective == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_state_keeps_the_score_of_the_check_through_random_moves(question):
    kind = kind_named("facility")
    for seed in range(30):
        project = random_region(seed, question)
        data = replace(project.data, settings=replace(project.data.settings, split=False))
        problem = kind.problem(data)
        search = Search(problem, Shared(Options(seed=seed), None, threading.Event()), 0)
        search.begin(problem.encode(()))
        for _ in range(5):
            wander(search.state, search.rng, search.incumbent, 200)
            score = kind.check(data, problem.decode(search.incumbent.solution)).score
            if search.state.violation == 0 and score.legal:
                assert score.objective == pytest.approx(search.state.objective), seed
            elif not kind.diagnose(data):
                assert score.legal == (search.state.violation == 0), seed


@pytest.mark.parametrize("question", QUESTIONS)
def test_each_move_changes_the_score_by_what_it_predicted(question):
    for seed in range(30):
        problem = kind_named("facility").problem(random_region(seed, question).data)
        problem.data.minimax = False  # The energy is a sum, also where the objective is not.
        search = lone_search(problem)
        search.state.siting.unserved_penalty = 1
        search.state.siting.overload_penalty = 1 / problem.data.mean_load
        error = wander(search.state, search.rng, search.incumbent, 500)
        assert error < 1e-6 * problem.typical_delta, seed


def test_the_classic_methods_are_what_their_names_say():
    demand = scattered(30)
    project = region(demand, [d[:2] for d in demand], p=4)
    points, weights = np.array(demand)[:, :2], np.array(demand)[:, 2]
    costs = weights[:, None] * np.linalg.norm(points[:, None] - points, axis=2)

    def total(sites):
        return costs[:, list(sites)].min(axis=1).sum()

    def chosen(method):
        plan = planner.solve(project, method=method, threads=1).project.plan
        return {int(row.facility[1:]) for row in plan}

    added = set()
    for _ in range(4):
        added.add(min(range(30), key=lambda site: total(added | {site})))
    assert chosen("greedy") == added
    sites = chosen("teitz-bart")
    assert all(total(sites - {a} | {b}) >= total(sites) - 1e-6 for a in sites for b in range(30))
    sites = sorted(chosen("alternate"))
    home = costs[:, sites].argmin(axis=1)
    assert [costs[home == k].sum(axis=0).argmin() for k in range(4)] == sites
