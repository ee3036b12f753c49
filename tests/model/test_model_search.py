import itertools
import math

import numpy as np
import pytest
from scipy import stats

import planner
from planner.files.cells import Number
from planner.files.tables import columns_of
from planner.problems.model.check import parsed
from planner.problems.model.expressions import FUNCTIONS
from planner.problems.model.model import Value
from planner.problems.model.search.construction import draw_integer
from planner.problems.registry import KINDS
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from planner.search.core.search import lone_search
from tests.models import COVER, KNAPSACKS, PARTITION, random_text, typed
from tests.wandering import wander

KIND = KINDS["model"]


def solve(project, method="auto", iterations=3000):
    return planner.solve(project, method=method, iterations=iterations, threads=1)


def by_enumeration(project):
    """The real is tried wherever it makes a constraint tight, and at its bounds."""
    scores = []
    relations = parsed(project.data).relations
    for point in itertools.product(range(-2, 4), repeat=3):
        at = dict(zip("abc", map(float, point), strict=True)) | {"y": 0.0}
        reals = {-1, 4}
        for each in relations:
            if factor := each.body.linear.get("y"):
                reals |= {(limit - each.body.at(at)) / factor for limit in (each.lower, each.upper)}
        for y in filter(math.isfinite, reals) if len(project.data.variables) > 3 else [0]:
            plan = [Value(v.name, (at | {"y": y})[v.name]) for v in project.data.variables]
            scores.append(KIND.check(project.data, plan).score)
    return min(scores)


@pytest.mark.parametrize("nonlinear", [False, True])
@pytest.mark.parametrize("real", [False, True])
def test_small_random_models_equal_enumeration(nonlinear, real):
    for seed in range(12):
        project = typed(random_text(seed, nonlinear, real))
        best = by_enumeration(project)
        for method in ("auto", "heuristic")[: 2 - nonlinear]:
            result = solve(project, method, 1000 if real else 3000)
            assert result.feasible == best.legal, seed
            assert not best.legal or result.verdict.score == pytest.approx(best, abs=1e-5), seed
            if method == "auto" and not nonlinear:
                assert result.status == ("optimal" if best.legal else "infeasible"), seed


@pytest.mark.parametrize("construction", ["random", "static", "dynamic"])
def test_the_state_equals_the_check_after_random_moves(construction):
    for seed in range(16):
        text = random_text(seed, seed % 2, seed // 2 % 2).replace(
            "c^2", "c * y" if seed % 8 == 7 else "c"
        )
        traits = {"step": 1 + seed % 3, "narrowed": seed % 5 > 0, "draw": "bi-triangular"}
        project = typed(text, construction=construction, **traits)
        rng = seeded(seed)
        problem = KIND.problem(project.data)
        state = problem.new_state()
        state.point.weight[:] = 1  # The energy is then the sum that `wander` compares.
        last = Incumbent(solution=problem.encode(()))
        restore(state, Incumbent(solution=problem.encode(())), last, rng)
        assert wander(state, rng, last, 60) < 1e-6, seed
        score = KIND.check(project.data, problem.decode(last.solution)).score
        assert (state.violation, state.objective) == pytest.approx(score, abs=1e-5), seed


@pytest.mark.parametrize("term", [*(f"{name}(y)" for name in FUNCTIONS), "min(y, a)", "max(y, a)"])
def test_the_compiled_terms_have_the_values_of_the_check(term):
    project = typed(f"minimize {term} + y ^ a / (a * y + 1)\ninteger a = 3\nreal y = 0.625")
    search = lone_search(KIND.problem(project.data))
    verdict = KIND.check(project.data, [Value("a", 3), Value("y", 0.625)])
    assert search.current == pytest.approx(verdict.score)


def test_an_infeasible_point_is_scored_by_its_least_violation():
    project = typed("minimize y\n2 y >= 8 + a\ny <= 1\nbinary a\nreal y")
    result = solve(project, "descent", 50)
    assert (result.verdict.score.violation, result.project.plan[1].value) == (3, 4)


def test_the_bi_triangular_draw_has_the_paper_s_density():
    a = -0.5
    b = 9.5
    c = 2.3
    rng = seeded(1)

    def share_below(x):
        if x <= c:
            return (b - c) * (x - a) ** 2 / ((b - a) * (c - a) ** 2)
        return 1 - (c - a) * (b - x) ** 2 / ((b - a) * (b - c) ** 2)

    counts = np.bincount([int(draw_integer(rng, True, 0.0, c, 9.0)) for _ in range(40_000)])
    expected = 40_000 * np.diff([share_below(k - 0.5) for k in range(11)])
    assert stats.chisquare(counts, expected).pvalue > 0.01
    plain = [draw_integer(rng, False, 0.0, c, 9.0) for _ in range(5000)]
    assert (set(plain), np.mean(plain)) == ({2, 3}, pytest.approx(c, abs=0.02))


def test_hunting_crosses_a_wide_range_in_few_moves():
    text = "minimize abs(a - 700000)\ninteger a"
    hunted, walked = (
        solve(typed(text, hunt=h, construction="random"), "descent", 300) for h in (True, False)
    )
    assert (hunted.objective, walked.objective > 600_000) == (0, True)


def test_unbounded_models_are_told_from_infeasible_ones():
    assert solve(typed("maximize a + y\na - y <= 3\ninteger a\nreal y")).status == "unbounded"
    assert solve(typed("maximize y\n2 a = 1\ninteger a\nreal y")).status == "infeasible"


def test_the_vessel_reaches_its_published_optimum(samples):
    result = solve(planner.load(samples / "pressure-vessel.plan"))
    assert (result.status, result.objective) == ("feasible", pytest.approx(6059.714, abs=0.01))


def test_a_fixed_variable_stays():
    result = solve(typed("maximize 3 a + 2 b\na + b <= 4\ninteger a = 1\ninteger b"))
    assert (result.status, result.objective) == ("optimal", 9)


@pytest.mark.parametrize(
    ("name", "text", "method", "best"),
    [
        ("a.txt", KNAPSACKS, "critical-event", 9),
        ("a.txt", KNAPSACKS, "knapsack-scatter", 9),
        ("scp.txt", COVER, "primal-dual", 7),
        ("spp.txt", PARTITION, "row-repair", 11),
    ],
)
def test_each_structure_is_recognised_and_no_other(tmp_path, name, text, method, best):
    (tmp_path / name).write_text(text)
    result = solve(planner.load(tmp_path / name), method)
    assert (result.feasible, result.objective) == (True, best)
    with pytest.raises(planner.InputError, match="and this is none"):
        solve(typed("minimize a\na >= 1\ninteger a"), method)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", KNAPSACKS),
        ("scp.txt", COVER),
        ("spp.txt", PARTITION),
        ("a.txt", "minimize a + b\na - b >= 1\ninteger a, b"),
        ("a.txt", "minimize a + y\na + y >= 1.5\ninteger a\nreal y"),
    ],
)
def test_auto_runs_with_every_parameter_at_its_least(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    least = {
        column.key.replace("_", "-"): str(column.cell.least)
        for column in columns_of(KIND.methods()["heuristic"].parameters)
        if isinstance(column.cell, Number)
    }
    for method in ("auto", "heuristic"):
        result = planner.solve(
            planner.load(tmp_path / name), method=method, params=least, iterations=12_000, threads=1
        )
        assert result.feasible


@pytest.mark.parametrize(
    ("file", "method", "best"),
    [
        ("mknap/mknap2.txt", "critical-event", 7772),
        ("mdmkp/mdmkp_ct1.txt", "knapsack-scatter", 30909),
        ("scp/scp41.txt", "primal-dual", 429),
        ("spp/sppnw42.txt", "row-repair", 7656),
        ("miplib3/p0033.mps", "heuristic", 3089),
    ],
)
def test_the_heuristics_reach_published_optima(data, file, method, best):
    assert solve(planner.load(data / "model" / file), method, 400_000).objective == best
