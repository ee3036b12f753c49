"""The compiled state against the independent check, on random schools."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.problems.common.findings import Level
from planner.problems.registry import kind_named
from planner.problems.timetable.model import Class, Rule
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from tests.schools import course, random_schools, school
from tests.wandering import wander

KIND = kind_named("timetable")


def walk_and_compare(project, seed):
    problem, rng = KIND.problem(project.data), seeded(seed)
    state, last = problem.new_state(), Incumbent(solution=problem.encode(()))
    restore(state, Incumbent(solution=problem.encode(())), last, rng)
    for moves in (0, 7, 200):
        error = wander(state, rng, last, moves)
        score = KIND.check(project.data, problem.decode(last.solution)).score
        assert (state.violation, state.objective) == pytest.approx(score)
        if score.legal:
            assert score.objective >= problem.bound - 1e-9
            assert all(f.level is not Level.IMPOSSIBLE for f in KIND.diagnose(project.data))
        # Where one person stands for several, a clash weighs as one but counts for all.
        if (problem.instance.copies <= 1).all():
            assert error < 1e-9
    return problem


@settings(max_examples=220)
@given(random_schools(), st.integers(0, 99))
def test_the_state_scores_as_the_check_does(project, seed):
    walk_and_compare(project, seed)


def test_option_groups_that_start_together_are_one_row_of_the_board():
    classes = [Class(name, ("7A",), "Language") for name in ("French", "German")]
    lessons = [course((1, 2), teacher="", group=row.name, tags=("block",)) for row in classes]
    rules = [
        Rule("same-start", "lessons", tags=("block",)),
        Rule("max-gaps-week", "classes", 0, 30),
    ]
    problem = walk_and_compare(
        school(*lessons, course((1, 1), teacher=""), classes=classes, rules=rules), 1
    )
    assert problem.instance.copies.tolist() == [2]
