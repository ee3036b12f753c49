"""The check: what rules say, how they work together, and what no rule is needed for."""

from dataclasses import replace

import pytest

import planner
from planner.problems.timetable.check import check
from planner.problems.timetable.model import Class, Ignored, Period, Room, Rule, Teacher
from planner.problems.timetable.school.sentences import sentence
from tests.schools import DAYS, PERIODS, course, placements, school, times

KNOWN = {"days": DAYS, "periods": PERIODS}


def score(project):
    return check(project.data, project.plan).score


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (Rule("max-gaps-day", "teachers", 2), "Every teacher has at most 2 gaps a day"),
        (
            Rule("max-gaps-week", "classes", 0, except_classes=("7A",)),
            "Every class except 7A has no gaps",
        ),
        (
            Rule("max-days", "teachers", 1, teachers=("Ann", "Bob")),
            "Ann and Bob have lessons on at most 1 day a week",
        ),
        (
            Rule("within", "lessons", subjects=("PE",), times=times("every day 1-3")),
            "Every lesson of PE lies within periods 1-3",
        ),
    ],
)
def test_rules_read_as_sentences(rule, words):
    assert sentence(rule, KNOWN) == words


def test_a_clash_names_who_when_and_what():
    project = school(course(), course(group="7B", subject="Art"), plan=["Mon 2", "Mon 2"])
    assert planner.check(project).violations == [
        "Ann has 2 lessons at Mon 2: Maths 7A (1) and Art 7B (2)."
    ]


@pytest.mark.parametrize(("other", "clashes"), [("German", 0), ("Boys", 1), ("7A", 2)])
def test_groups_clash_only_if_they_share_pupils(other, clashes):
    divisions = {"French": "Language", "German": "Language", "Boys": "PE", "Girls": "PE"}
    classes = [Class(name, ("7A",), division) for name, division in divisions.items()]
    rest = [course(teacher="", group=name) for name in ("Boys", "Girls")]
    project = school(
        course(group="French"), course(teacher="Bob", group=other), *rest, classes=classes
    )
    assert score(replace(project, plan=placements(["Mon 1", "Mon 1", "Tue 1", "Tue 1"]))) == (
        clashes,
        0,
    )


def test_breaks_and_unavailable_periods_are_no_gaps():
    project = school(
        course((1, 1)),
        periods=[Period(name, is_break=name == "2") for name in PERIODS],
        teachers=[Teacher("Ann", unavailable=times("Mon 3"))],
        rules=[Rule("max-gaps-week", "teachers", 0)],
        plan=["Mon 1", "Mon 5"],
    )
    assert score(project) == (1, 0)


def test_a_wish_is_charged_for_each_subgroup():
    classes = [Class(name, ("7A",)) for name in "xyz"]
    rule = Rule("max-hours-day", "classes", 1, weight=50)
    assert score(school(course((3,)), classes=classes, rules=[rule], plan=["Mon 1"])) == (0, 1.5)


def test_only_tagged_lessons_count_for_a_tagged_limit():
    rule = Rule("max-hours-day", "teachers", 1, tags=("hard",))
    lessons = course((1, 1), tags=("hard",)), course()
    assert score(school(*lessons, rules=[rule], plan=["Mon 1", "Tue 1", "Mon 2"])) == (0, 0)
    assert score(school(*lessons, rules=[rule], plan=["Mon 1", "Mon 3", "Tue 2"])) == (1, 0)


@pytest.mark.parametrize(
    ("plan", "expected"),
    [
        ("Mon 1, Mon 2, Tue 1", (0, 0.5)),
        ("Mon 1, Mon 3, Tue 1", (1, 0.5)),
        ("Mon 1, Mon 2, Mon 3", (2, 1.5)),
    ],
)
def test_a_wish_to_spread_keeps_two_musts(plan, expected):
    rule = Rule("min-days", "lessons", 1, weight=50, option=True)
    assert score(school(course((1, 1, 1)), rules=[rule], plan=plan.split(", "))) == expected


def test_a_needed_room_overrides_the_home_room_and_capacity_is_a_must():
    tables = {
        "classes": [Class("7A", size=30, home_room="Home")],
        "rooms": [Room("Lab", 30), Room("Tiny", 29)],
    }
    lessons = course(rooms=("Lab", "Tiny"))
    assert score(school(lessons, plan=["Mon 1 Lab"], **tables)) == (0, 0)
    assert planner.check(school(lessons, plan=["Mon 1 Tiny"], **tables)).violations == [
        "Maths 7A (1) has 30 pupils, but Tiny seats 29."
    ]


def test_an_unplaced_lesson_a_moved_pin_and_an_overrun_are_not_legal():
    assert score(school(course((1, 1)), plan=["Mon 1"])) == (1, 0)
    assert score(school(course(), pins=placements(["Tue 1"]), plan=["Mon 1"])) == (1, 0)
    assert score(school(course((2,)), plan=["Mon 5"])) == (1, 0)


def test_an_ignored_must_keeps_any_timetable_from_being_legal():
    ignored = Ignored("ConstraintOdd", must=True)
    result = planner.check(school(course(), ignored=[ignored] * 2, plan=["Mon 1"]))
    assert not result.feasible
    assert "ConstraintOdd (2 musts)" in result.violations[0]
    assert planner.check(
        school(course(), ignored=[replace(ignored, active=False)], plan=["Mon 1"])
    ).feasible


def test_a_column_that_a_rule_does_not_use_is_refused():
    project = school(course(), rules=[Rule("max-days", "teachers", 2, subjects=("Maths",))])
    with pytest.raises(
        planner.InputError, match="Rules, row 1, Subjects: The rule max-days makes no use"
    ):
        planner.check(project)


@pytest.mark.parametrize(
    ("real", "words"),
    [
        ([("A", "C"), ("B", "D")], None),
        ([("C", "A"), ("B", "C")], "Room C has 2 lessons"),
        ([("A", "B"), ("C", "D")], "Pair needs one from each set"),
        ([("A", "C"), ()], "takes no real rooms"),
    ],
)
def test_a_virtual_room_takes_a_real_one_from_each_set(real, words):
    rooms = [Room("Pair", virtual=(("A", "B"), ("C", "D")))]
    project = school(course((1, 1), "", "", rooms=("Pair",)), rooms=rooms, plan=["Mon 1 Pair"] * 2)
    plan = tuple(replace(row, real_rooms=r) for row, r in zip(project.plan, real, strict=True))
    violations = check(project.data, plan).violations
    assert words in violations[0] if words else not violations
    assert planner.solve(project, iterations=500, threads=1).feasible


def test_a_student_attends_the_subjects_taken_in_a_room_with_the_features():
    students = [Class("Ida", takes=("Maths", "Art")), Class("Jo", takes=("Art",))]
    rooms = [Room("Studio", 1, features=("sink",)), Room("Plain")]
    lessons = (
        course(teacher="", group=""),
        course(teacher="", group="", subject="Art", needs=("sink",)),
    )
    project = school(*lessons, classes=students, rooms=rooms, plan=["Mon 1", "Mon 1 Studio"])
    assert check(project.data, project.plan).violations == [
        "Ida has 2 lessons at Mon 1: Maths (1) and Art (2).",
        "Art (2) has 2 pupils, but Studio seats 1.",
    ]


def test_a_lesson_in_another_room_is_not_at_home():
    rule = Rule("home-room", "classes", rooms=("A",))
    project = school(course((1, 1)), rules=[rule], rooms=[Room("B")], plan=["Mon 1 B", "Mon 2"])
    assert score(project) == (2, 0)


def test_without_a_rule_about_seats_too_small_a_room_breaks_one_must():
    rule = Rule("seats", "lessons", active=False)
    project = school(course(size=8), rules=[rule], rooms=[Room("Small", 5)], plan=["Mon 1 Small"])
    assert score(project) == (1, 0)
