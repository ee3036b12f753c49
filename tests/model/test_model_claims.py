"""No status or bound is claimed that the check or exact arithmetic can refute."""

import itertools
import json
import threading
from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.operations.solving import Solve
from planner.problems.common import highs
from planner.problems.model.model import Value
from planner.problems.model.search import slsqp
from planner.problems.model.search.construction import dive
from planner.problems.model.search.relaxation import Relaxation
from planner.problems.registry import KINDS
from planner.search.core.deadline import Deadline
from planner.search.core.options import Options
from planner.search.core.score import Score
from planner.search.core.search import lone_search
from tests.model.badly_scaled import FAMILIES, small_model
from tests.models import typed

KIND = KINDS["model"]
EXAMPLES = 40


def solve(project, method="auto", iterations=20):
    return planner.solve(project, method=method, iterations=iterations, threads=1)


def checked(project, values):
    plan = tuple(Value(name, float(value)) for name, value in values.items())
    return planner.check(replace(project, plan=plan))


@pytest.mark.parametrize(
    ("file", "best"), [("small-costs.lp", 20), ("small-factor.lp", 1e10), ("large-limit.lp", 1e16)]
)
def test_tiny_and_huge_numbers_give_the_true_optimum(cases, file, best):
    result = solve(planner.load(cases / "formats" / "models" / file))
    assert result.status == "optimal"
    assert (result.objective, result.bound) == pytest.approx((best, best), rel=1e-12)


@pytest.mark.parametrize("family", FAMILIES)
def test_claims_on_badly_scaled_models_hold_against_enumeration(family):
    settled = 0
    for seed in range(EXAMPLES):
        model = small_model(family, seed)
        project = typed(model.text())
        result = solve(project)
        settled += result.status in ("optimal", "infeasible", "unbounded")
        best = model.optimum()
        if model.is_unbounded():
            assert result.status not in ("optimal", "infeasible") and result.bound is None, seed
            continue
        rivals = [] if best is None else [best]
        if not model.reals:  # The check accepts a little more than exact arithmetic does.
            grid = itertools.product(*(range(upper + 1) for upper in model.integers.values()))
            points = (dict(zip(model.integers, values, strict=True)) for values in grid)
            rivals += [point for point in points if checked(project, point).feasible]
        for rival in rivals:
            assert result.status not in ("infeasible", "unbounded"), seed
            size = sum(abs(cost * rival[name]) for name, cost in model.costs.items())
            allowed = 1e-8 * size + 1e-3 * min(1e-3, *map(abs, model.costs.values()))
            claimed = result.objective if result.status == "optimal" else result.bound
            assert claimed is None or claimed <= model.cost(rival) + allowed, seed
    assert settled >= 0.8 * EXAMPLES


@pytest.mark.parametrize("method", ["auto", "annealing"])
@pytest.mark.parametrize("unit", [1e-10, 1e-14, 1e14])
def test_a_knapsack_is_solved_in_any_unit_of_cost(unit, method):
    costs = f"{5 * unit} a + {4 * unit} b + {3 * unit} c"
    project = typed(f"maximize {costs}\n4 a + 3 b + 2 c <= 5\nbinary a, b, c")
    result = solve(project, method, 2000)
    assert result.status == ("optimal" if method == "auto" else "feasible")
    assert result.objective == pytest.approx(7 * unit, rel=1e-9, abs=0)
    assert KIND.plotted(project.data, result.verdict.score.objective) == pytest.approx(
        7 * unit, rel=1e-9, abs=0
    )


@pytest.mark.parametrize("big", ["1e6", "1e9", "1e12", "1e15"])
def test_a_big_m_lets_nothing_through(big):
    project = typed(f"minimize 100 b + x\nx >= 5\nx <= {big} b\nbinary b\nreal x")
    result = solve(project, iterations=3000)
    assert (result.status, result.objective) == ("optimal", 105)
    assert not checked(project, {"b": 9e-7, "x": 5}).feasible


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1e-10 a >= 1e-9\ninteger a", {"a": 9}),
        ("1000000000000 a + b <= 1000000000000\nbinary a, b", {"a": 1, "b": 1}),
        ("y + 1e9 x <= 1\nreal x, y", {"x": -1e-7, "y": 100}),
    ],
)
def test_the_check_s_tolerance_hides_no_real_breach(text, values):
    assert not checked(typed(text), values).feasible


@pytest.mark.parametrize(
    "text",
    ["x >= 1.0000005\nx <= 1\nreal x", "3 a >= 3.0000005\nbinary a", "real x from 1e-7 to 0"],
)
def test_what_the_check_accepts_is_not_called_impossible(text):
    assert solve(typed(f"minimize 0\n{text}")).status != "infeasible"


@pytest.mark.parametrize("text", ["x <= 1e25", "1e-13 x <= 1", "x - y <= 0\n1.0000001 y - x <= 1"])
def test_a_far_limit_is_not_taken_for_none(text):
    assert solve(typed(f"maximize x\n{text}\nreal x, y")).status in ("optimal", "feasible")


def test_large_whole_scores_that_differ_do_not_meet():
    assert not Score(0, 1e13 + 1).reaches(1e13)
    assert Score(0, 1e13 + 0.01).reaches(1e13)


@pytest.mark.parametrize("cost", [1e-12, 1, 1e21])
@pytest.mark.parametrize("load", [1e-11, 1, 1e16])
@pytest.mark.parametrize("whole", [False, True])
def test_every_user_of_highs_gets_answers_in_its_own_units(cost, load, whole):
    model = highs.Model()
    taken = model.variables(cost * np.array([-5, -4, -3]), integer=whole)
    model.put(model.rows(-np.inf, 4 * load), taken, load * np.array([4, 3, 2]))
    outcome = model.solve()
    assert outcome.proved
    assert outcome.values == pytest.approx([1, 0, 0] if whole else [0, 2 / 3, 1], abs=1e-9)
    assert outcome.bound / cost == pytest.approx(-5 if whole else -17 / 3)
    assert whole or outcome.duals * load / cost == pytest.approx([-4 / 3])


@pytest.mark.parametrize("big", [1e6, 1e8, 1e9, 1e11, 1e14])
def test_highs_is_not_believed_where_a_big_m_misleads_it(big):
    model = highs.Model()
    opened = model.variables([100], integer=True)
    flow = model.variables([1], upper=np.inf)
    model.rows(5, np.inf, (flow, 1))
    model.rows(-np.inf, 0, (flow, 1), (opened, -big))
    outcome = model.solve()
    assert outcome.bound <= 105 + 1e-9
    assert outcome.proved or big > 1e9


@pytest.mark.parametrize("unit", [1e-11, 1e6])
def test_a_facility_map_in_odd_units_is_optimal_only_if_it_is(unit):
    data = KINDS["facility"].tiny()
    usual = solve(planner.Project("facility", data), iterations=200_000)
    demand = tuple(replace(point, weight=point.weight * unit) for point in data.demand)
    result = solve(planner.Project("facility", replace(data, demand=demand)), iterations=200_000)
    assert (usual.status, result.status) == ("optimal", "optimal" if unit > 1 else "feasible")
    assert unit < 1 or result.objective == pytest.approx(usual.objective * unit)


@pytest.mark.parametrize("unit", [1e-11, 1e6])
def test_a_network_design_in_odd_units_is_optimal_only_if_it_is(unit):
    def solved_in(unit):
        data = KINDS["network-design"].tiny()
        edges = tuple(
            replace(edge, weight=(1 + k % 7) * unit, fixed_cost=(5 + k % 3) * unit)
            for k, edge in enumerate(data.edges)
        )
        project = planner.Project("network-design", replace(data, edges=edges))
        return solve(project, iterations=200_000)

    usual = solved_in(1)
    result = solved_in(unit)
    assert (usual.status, result.status) == ("optimal", "optimal" if unit > 1 else "feasible")
    assert unit < 1 or result.objective == pytest.approx(usual.objective * unit)


def test_results_hold_only_plain_python_values():
    project = typed("maximize sqrt(a) + y\nsin(a) + y <= 2\ninteger a to 3\nreal y")
    stray = replace(project, plan=(Value("a", np.float64(1)), Value("y", np.float64(9))))
    for result in (solve(project), planner.check(stray), solve(typed("minimize a\nbinary a"))):
        values = [result.feasible, result.objective, result.bound, *result.verdict.score]
        assert {type(value) for value in values} <= {bool, int, float, type(None)}
        assert json.loads(json.dumps(values)) == values


def test_a_dive_solves_nothing_more_once_the_run_is_over(cases, monkeypatch):
    problem = KIND.problem(planner.load(cases / "analysis" / "qap8.lp").data)
    descents = []

    def find_nothing(*given):
        descents.append(given)
        return slsqp.LocalOptimum(None)

    monkeypatch.setattr(slsqp, "local_optimum", find_nothing)
    is_open = np.ones(64, np.uint8)
    relaxation = Relaxation(problem.formulation, lambda: len(descents) >= 2)
    dive(relaxation, problem.sampler, np.zeros(64), is_open, seed=1)
    assert (len(descents), is_open.any()) == (2, False)


def test_the_simplex_search_gives_up_once_the_deadline_has_passed():
    names = [f"x{k}" for k in range(300)]
    text = f"minimize {' + '.join(f'cos({x})' for x in names)}\nreal {', '.join(names)} to 9"
    problem = KIND.problem(typed(text).data)
    with Deadline(threading.Event(), seconds=0).applying():
        simplex = lone_search(problem).state.nelder_mead
    assert simplex.evaluations <= simplex.poll_every + 1


def test_stop_ends_a_run_that_highs_does_not_hear(monkeypatch):
    project = typed("maximize a + b\n2 a + 2 b <= 3\nbinary a, b")
    solve(project)
    stop = threading.Event()
    released = threading.Event()

    def deaf(*given, **options):
        stop.set()
        released.wait()
        return highs.SolverResult(None, np.inf, True)

    monkeypatch.setattr(highs.Solver, "solve", deaf)
    try:
        progress = Solve(project, Options(seconds=1000, threads=1), stop).search()
    finally:
        released.set()
    assert (progress.best.legal, progress.disproved) == (True, False)
