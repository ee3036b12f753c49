"""The compiled state against the independent check, on random schools."""

from hypothesis import given, settings
from hypothesis import strategies as st

from planner.problems.common.findings import Level
from planner.problems.timetable.check.diagnose import diagnose
from planner.problems.timetable.model import Class, Rule, Teacher
from tests.schools import course, random_schools, school
from tests.timetable.one_rule import assert_moves_score_as_the_check


@settings(max_examples=220)
@given(random_schools(), st.integers(0, 99))
def test_the_state_scores_as_the_check_does(project, seed):
    _, scores = assert_moves_score_as_the_check(project, seed, walks=(0, 7, 200))
    if any(score.legal for score in scores):
        assert all(finding.level is not Level.IMPOSSIBLE for finding in diagnose(project.data))


def test_option_groups_that_start_together_are_one_row_of_the_board():
    classes = [Class(name, ("7A",), "Language") for name in ("French", "German")]
    lessons = [course((1, 2), teacher="", group=row.name, tags=("block",)) for row in classes]
    rules = [
        Rule("same-start", "lessons", tags=("block",)),
        Rule("max-gaps-week", "classes", 0, 30),
    ]
    project = school(*lessons, course((1, 1), teacher=""), classes=classes, rules=rules)
    problem, _ = assert_moves_score_as_the_check(project, 1, walks=(0, 7, 200))
    assert problem.instance.copies.tolist() == [2]


def test_a_person_with_no_lessons_costs_what_the_check_says():
    rules = [
        Rule("min-hours-day", "teachers", 2, option=True),
        Rule("min-days-week", "teachers", 2, weight=50),
    ]
    project = school(course(teacher=""), teachers=[Teacher("Idle")], rules=rules)
    _, scores = assert_moves_score_as_the_check(project)
    assert set(scores) == {(6, 1)}
