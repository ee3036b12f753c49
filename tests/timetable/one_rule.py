"""Testing one rule alone: from a few facts to its penalty, for the judge and the search's term."""

from dataclasses import replace

import pytest

from planner.problems.timetable.check import check
from planner.problems.timetable.model import Room, Rule
from planner.problems.timetable.school.demands import demands_of
from planner.problems.timetable.school.sentences import sentence
from planner.problems.timetable.search.problem import TimetableProblem
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from tests.schools import course, school
from tests.wandering import wander

ROOMS = (
    Room("A", building="Main"),
    Room("B", building="Annex"),
    Room("Small", 5),
    Room("Hall", 17),
)
WEIGHT = 40
ANY_ROOM = Rule("in-rooms", "lessons", weight=0, rooms=tuple(room.name for room in ROOMS))
"""It costs nothing. The search gives a lesson only the rooms that some rule names."""


def assert_penalty(rule, plan, amount, *, split=(1, 1), lessons=None, as_wish=None):
    """The rule is broken by `amount` in the plan, as a must and as a wish, in check and search.

    `plan` is like "Mon 1, Tue 3 A": the start of each lesson in turn, and perhaps one of ROOMS.
    The week is Mon to Wed, with periods 1 to 5. The lessons are Ann's for the 8 pupils of 7A, have
    the tag "a", and are as long as `split` says, unless other rows are given as `lessons`.
    `as_wish` is the amount of a wish, if that differs.
    """
    lessons = lessons or [course(split, tags=("a",), size=8)]

    def project_with(rule):
        # A room that a lesson prefers would take the place of its home room.
        rules = [rule] if rule.family == "home-room" else [rule, ANY_ROOM]
        return school(*lessons, rules=rules, rooms=ROOMS, plan=plan.split(", "))

    must = project_with(replace(rule, weight=None))
    assert judged(must) == (amount, 0), "the judge, on a must"
    # The search never offers a start or a room that a must on one lesson forbids.
    assert measured(must) in ([(amount, 0), None] if amount else [(0, 0)]), "the term, on a must"
    said = sentence(rule, demands_of(must.data).known) + ", but "
    assert all(text.startswith(said) for text in check(must.data, must.plan).violations)

    wish = project_with(replace(rule, weight=WEIGHT))
    cost = pytest.approx((amount if as_wish is None else as_wish) * WEIGHT / 100)
    assert judged(wish) == (0, cost), "the judge, on a wish"
    assert measured(wish) == (0, cost), "the term, on a wish"

    off = project_with(replace(rule, active=False))
    assert judged(off) == judged(replace(off, data=replace(off.data, rules=off.data.rules[1:])))
    for project in (must, wish):
        assert_moves_score_as_the_check(project)


def judged(project):
    """The violation and the objective of the project's plan, by the check."""
    return check(project.data, project.plan).score


def measured(project):
    """The same by the search. None if the plan is not among its solutions."""
    problem = TimetableProblem(demands_of(project.data))
    state, last = _state_at(problem, problem.encode(project.plan), seeded(0))
    if problem.decode(last.solution) != project.plan:
        return None
    return state.violation, state.objective


def assert_moves_score_as_the_check(project, seed=0, walks=(0, 1, 2, 3, 5, 8, 13, 50)):
    """After each walk of so many random moves. Returns the problem, and the scores on the way."""
    problem = TimetableProblem(demands_of(project.data))
    rng = seeded(seed)
    state, last = _state_at(problem, problem.encode(project.plan), rng)
    scores = []
    for moves in walks:
        error = wander(state, rng, last, moves)
        plan = problem.decode(last.solution)
        score = check(project.data, plan).score
        assert (state.violation, state.objective) == pytest.approx(score), plan
        assert not score.legal or score.objective >= problem.bound - 1e-9
        if (problem.instance.copies <= 1).all():
            assert error < 1e-9
        else:
            # Where one person stands for several, a violation weighs as one but counts for all.
            assert error == pytest.approx(round(error), abs=1e-9)
        scores.append(score)
    return problem, scores


def _state_at(problem, solution, rng):
    state = problem.new_state()
    last = Incumbent(solution=solution.copy())
    restore(state, Incumbent(solution=solution), last, rng)
    return state, last
