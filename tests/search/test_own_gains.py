"""The kinds' own methods date their gains within a chunk."""

import pytest

from planner.operations.solving import Solve
from planner.problems.registry import KINDS
from planner.search.core.budget import FIXED_CHUNK
from planner.search.core.options import Options
from tests.graphs import made
from tests.regions import region, scattered
from tests.search.test_methods import too_hard_to_finish


def traced(project, method, iterations):
    """The best score, and the gains."""
    searches = set()
    options = Options(method, iterations=iterations, threads=1)
    best = Solve(project, options).search(watch=searches.add).best
    return best, searches.pop().trace.gains


@pytest.mark.parametrize(
    ("kind", "method"),
    [
        *((kind, "auto") for kind in ("tour", "colouring", "crossings", "job-shop", "project")),
        ("routes", "auto"),
        ("haulage", "unified-tabu"),
    ],
)
def test_gains_fall_within_chunks_and_end_at_the_result(kind, method):
    best, gains = traced(too_hard_to_finish(KINDS[kind]), method, 8 * FIXED_CHUNK)
    assert any(gain.evaluations % FIXED_CHUNK for gain in gains)
    assert gains[-1].score == pytest.approx(best)


@pytest.mark.parametrize("objective", ["median", "centre"])
def test_a_choice_of_sites_is_dated_by_its_round(objective):
    demand = scattered(600)
    project = region(demand, [(x, y) for x, y, _ in demand], p=40, objective=objective)
    best, gains = traced(project, "auto", 40 * FIXED_CHUNK)
    assert any(gain.evaluations % FIXED_CHUNK for gain in gains)
    assert gains[-1].score == pytest.approx(best)


def test_lin_kernighan_cut_at_a_gain_has_it_and_cut_just_before_does_not():
    project = made("tour", "geometric", 300, 0)
    for gain in traced(project, "lin-kernighan", 3000)[1][-3:]:
        assert traced(project, "lin-kernighan", gain.evaluations)[0] == pytest.approx(gain.score)
        assert gain.score.beats(traced(project, "lin-kernighan", gain.evaluations - 1)[0])
