"""Each gain is dated at the evaluation that made it."""

import numpy as np
import pytest

from planner.search.core.options import Options
from planner.search.core.run import run
from planner.search.methods.registry import BUILT_IN, general_methods
from tests.toys import Number, Valleys


def traced(problem, name, iterations, **parameters):
    """The best score, and the gains."""
    method = general_methods()[name]
    searches = set()
    options = Options(iterations=iterations, threads=1)
    best = run(problem, method, method.parameters(**parameters), options, watch=searches.add).best
    return best, searches.pop().trace.gains


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("descent", {}),
        ("descent", {"improvement": "best", "candidates": 7}),
        ("annealing", {"temperature": 0.5, "cooling": 1}),
        ("tabu", {"candidates": 7}),
        ("iterated", {}),
        ("guided", {}),
    ],
)
def test_a_run_cut_at_a_gain_has_it_and_one_cut_just_before_does_not(name, parameters):
    """With these parameters, the budget has no say in the steps."""
    problem = Number(400)
    gains = traced(problem, name, 14_000, **parameters)[1]
    assert gains[-1].evaluations > 5000, "Some should be beyond the first chunk."
    for gain in [*gains[1::60], *gains[-3:]]:
        assert traced(problem, name, gain.evaluations, **parameters)[0] == gain.score
        assert gain.score.beats(traced(problem, name, gain.evaluations - 1, **parameters)[0])


def test_no_gain_of_a_descent_is_missed():
    gains = traced(Valleys((*range(50, -1, -1), 99)), "descent", 1000)[1]
    assert [gain.score.objective for gain in gains] == list(range(50, -1, -1))


@pytest.mark.parametrize("name", [method.name for method in BUILT_IN])
def test_every_method_s_gains_lead_in_order_to_its_result(name):
    best, gains = traced(Number(), name, 4000)
    seconds, evaluations, scores = zip(*gains, strict=True)
    assert len(set(evaluations)) > 3
    assert evaluations[0] == 0
    assert evaluations[-1] <= 4000
    assert (np.diff([seconds, evaluations]) >= 0).all()
    assert (np.diff([score.objective for score in scores]) < 0).all()
    assert scores[-1] == best


def test_a_built_solution_is_dated_when_it_is_complete():
    gains = traced(Number(30), "cross-entropy", 6000)[1]
    assert {gain.evaluations % 30 for gain in gains} == {0}
    assert gains[1].evaluations > 0
