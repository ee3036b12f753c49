"""No general method cares about the objective's sign, or about a constant added to it."""

import numpy as np
import pytest

import planner
from planner.search.core.score import Score
from planner.search.methods import ant_colony
from planner.search.methods.registry import BUILT_IN
from planner.search.parts.local_search import Member
from tests.toys import Number, watched

ANT_SYSTEM = {"system": "ant-system", "local-search": "no", "beta": 0}
VARIANTS = [(method.name, {}) for method in BUILT_IN] + [
    ("ants", {"system": "ant-system", "local_search": False}),
    ("ants", {"local_search": False}),
    *(("annealing", {"schedule": name}) for name in ("reheating", "adaptive")),
    *(("genetic", {"scheme": name}) for name in ("steady-state", "cellular", "islands")),
    ("descent", {"improvement": "best"}),
    ("tabu", {"frequency": 0.1, "oscillation": 5}),
]


@pytest.mark.parametrize(("name", "parameters"), VARIANTS)
def test_a_constant_changes_no_step(name, parameters):
    """The costs are positive, cross 0, are negative as when maximising, or are huge."""

    def steps(offset):
        seen = watched(Number(30, offset), name, 12_000, **parameters)[1]
        return [(each["solution"].tolist(), each["commits"]) for each in seen]

    plain = steps(0)
    for offset in (-100, -9 * 30, 1e9):
        assert steps(offset) == plain


@pytest.mark.parametrize("name", [method.name for method in BUILT_IN])
def test_a_model_is_solved_as_well_maximised_as_minimised(cases, tmp_path, name):
    """The optimum is 1,040. A random choice of items is seldom even legal."""
    negated = tmp_path / "negated.lp"
    negated.write_text((cases / "analysis/sack-shifted.lp").read_text().replace(" + 1000", ""))

    def objective(path):
        project = planner.load(path, settings={"construction": "random"})
        result = planner.solve(project, method=name, iterations=40_000, threads=1, seed=1)
        assert result.feasible
        return result.objective

    value = objective(cases / "analysis/sack.lp")
    assert value >= 950
    assert -objective(negated) == value
    assert 1000 - objective(cases / "analysis/sack-shifted.lp") >= 950


def test_ant_system_finds_the_same_legal_plan_either_way(cases):
    plain, shifted = (
        planner.solve(
            planner.load(cases / "analysis" / name),
            method="ants",
            params=ANT_SYSTEM,
            iterations=80_000,
            threads=1,
            seed=2,
        )
        for name in ("sack.lp", "sack-shifted.lp")
    )
    assert plain.feasible
    assert plain.objective == 1000 - shifted.objective > 900


def test_a_better_ant_lays_more_and_equal_ants_lay_the_same():
    scores = [(0, -878), (0, 0), (0, 0), (0, 5e6), (0.5, -2000), (3, -9000)]
    shares = ant_colony.shares_by_rank([Member(Score(*score), np.zeros(0)) for score in scores])
    assert np.sign(np.diff(shares)).tolist() == [-1, 0, -1, -1, -1]
    assert shares[-1] > 0
    assert shares.sum() == pytest.approx(1)
