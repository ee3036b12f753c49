import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.problems.common.findings import Fit
from planner.problems.timetable.check import check
from planner.problems.timetable.editing.moves import Mover, changed
from planner.problems.timetable.model import Rule, Teacher
from planner.problems.timetable.school.demands import demands_of
from tests.schools import course, placements, random_schools, school, times


def drop(project, number, time):
    demands = demands_of(project.data)
    week = demands.week
    mover = Mover(demands, week.timetable(project.plan), week.numbered[number], week.lessons)
    outcome = mover.outcome(week.slot_of[tuple(time.split())])
    places = {
        x.number: s and f"{week.when(s.slot)} {s.room}".strip() for x, s in outcome.changes.items()
    }
    return outcome, places


def test_a_slot_is_legal_worse_or_forbidden_with_the_reason():
    project = school(
        course((1, 1)),
        teachers=[Teacher("Ann", unavailable=times("Wed"))],
        rules=[Rule("min-days", "lessons", 1, 95)],
        plan=["Mon 1", "Tue 1"],
    )
    assert drop(project, "2", "Tue 4")[0].fit is Fit.LEGAL
    worse, forbidden = drop(project, "2", "Mon 4")[0], drop(project, "2", "Wed 1")[0]
    assert (worse.fit, worse.cost) == (Fit.WORSE, 0.95)
    assert forbidden.fit is Fit.FORBIDDEN
    assert forbidden.reasons == ("Ann is kept free at Wed, but Maths 7A (2) is at Wed 1.",)


def test_a_double_swaps_with_two_singles():
    project = school(course((2, 1, 1)), plan=["Mon 1", "Tue 3", "Tue 4"])
    assert drop(project, "1", "Tue 3")[1] == {"1": "Tue 3", "2": "Mon 1", "3": "Mon 2"}


def test_a_lesson_from_the_tray_sends_the_one_under_it_there():
    assert drop(school(course((1, 1)), plan=["Mon 1"]), "2", "Mon 1")[1] == {
        "2": "Mon 1",
        "1": None,
    }


def test_a_pinned_lesson_is_not_pushed_aside():
    project = school(course((1, 1)), pins=placements(["Mon 1"]), plan=["Mon 1", "Tue 1"])
    outcome, places = drop(project, "2", "Mon 1")
    assert (outcome.fit, outcome.reasons, places) == (
        Fit.FORBIDDEN,
        ("Maths 7A (1) is pinned.",),
        {},
    )


def test_lessons_that_start_together_move_together_into_free_rooms():
    lessons = [course(teacher=name, group=name, rooms=("A", "B")) for name in "xy"]
    project = school(*lessons, rules=[Rule("same-start", "lessons", lessons=("1", "2"))])
    assert drop(project, "1", "Tue 2")[1] == {"1": "Tue 2 A", "2": "Tue 2 B"}


def test_gaps_forbid_nothing_while_lessons_wait_in_the_tray():
    project = school(course((1, 1, 1)), rules=[Rule("max-gaps-day", "classes", 0)], plan=["Mon 1"])
    assert drop(project, "2", "Mon 3")[0].fit is Fit.LEGAL


@settings(max_examples=70)
@given(random_schools(), st.data())
def test_the_preview_agrees_with_the_whole_check(project, data):
    plan = planner.solve(project, iterations=300, threads=1).project.plan
    demands = demands_of(project.data)
    week, timetable = demands.week, demands.week.timetable(plan)
    for lesson in week.lessons[:3]:
        outcome = Mover(demands, timetable, lesson, week.lessons).outcome(
            data.draw(st.integers(0, 14))
        )
        before = check(project.data, plan).score
        after = check(project.data, week.plan(changed(timetable, outcome.changes))).score
        assert outcome.cost == pytest.approx(after.objective - before.objective)
        assert outcome.fit is Fit.FORBIDDEN or after.violation <= before.violation
