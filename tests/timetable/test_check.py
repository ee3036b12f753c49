"""Each rule alone, from a few facts to what it costs and what is said."""

from dataclasses import replace

import pytest

import planner
from planner.problems.timetable.check import check
from planner.problems.timetable.model import Class, Ignored, Period, Room, Rule, Teacher
from planner.problems.timetable.rules.registry import FAMILIES
from planner.problems.timetable.school.sentences import sentence
from tests.schools import DAYS, PERIODS, course, placements, school, times

KNOWN = {"days": DAYS, "periods": PERIODS}
BUILDINGS = [
    Room("A", building="Main"),
    Room("B", building="Annex"),
    Room("Small", 5),
    Room("Hall", 17),
]

# The rule, the split of the one course, a plan that keeps it, one that breaks it, and by how much.
CASES = [
    (Rule("max-gaps-week", "teachers", 1), (1, 1), "Mon 1, Mon 3", "Mon 1, Mon 5", 2),
    (Rule("max-gaps-day", "classes", 0), (1, 1), "Mon 1, Tue 3", "Mon 1, Mon 3", 1),
    (Rule("max-hours-day", "teachers", 2), (2, 1), "Mon 1, Tue 1", "Mon 1, Mon 4", 1),
    (Rule("min-hours-day", "teachers", 2), (1, 1), "Mon 1, Mon 5", "Mon 1, Tue 1", 2),
    (
        Rule("min-hours-day", "classes", 1, option=True),
        (1, 1, 1),
        "Mon 1, Tue 1, Wed 1",
        "Mon 1, Mon 2, Wed 1",
        1,
    ),
    (Rule("max-in-a-row", "classes", 2), (2, 1), "Mon 1, Mon 4", "Mon 1, Mon 3", 1),
    (Rule("max-days", "teachers", 1), (2, 1), "Mon 1, Mon 4", "Mon 1, Tue 1", 1),
    (
        Rule("max-days-at", "teachers", 1, times=times("every day 5")),
        (1, 1),
        "Mon 5, Tue 4",
        "Mon 5, Tue 5",
        1,
    ),
    (Rule("early-start", "classes", 1), (1, 1), "Mon 1, Tue 2", "Mon 2, Tue 2", 1),
    (Rule("early-start", "classes", 3), (1,), "Mon 2", "Mon 3", 1),
    (
        Rule("max-building-changes-day", "teachers", 0),
        (1, 1),
        "Mon 1 A, Tue 1 B",
        "Mon 1 A, Mon 4 B",
        1,
    ),
    (Rule("unavailable", "teachers", times=times("Mon")), (2,), "Tue 1", "Mon 1", 2),
    (
        Rule("unavailable", "rooms", rooms=("A",), times=times("Mon 2")),
        (2,),
        "Mon 1 B",
        "Mon 1 A",
        1,
    ),
    (Rule("break", "school", times=times("every day 3")), (2,), "Mon 1", "Mon 2", 1),
    (Rule("home-room", "classes", rooms=("A",)), (1, 1), "Mon 1 A, Mon 2 A", "Mon 1 B, Mon 2", 2),
    (Rule("in-rooms", "lessons", rooms=("A", "B")), (1,), "Mon 1 B", "Mon 1", 1),
    (Rule("starts-at", "lessons", times=times("Mon 1")), (2,), "Mon 1", "Mon 2", 1),
    (Rule("within", "lessons", times=times("Mon 1-2")), (2,), "Mon 1", "Tue 1", 2),
    (Rule("ends-day", "lessons", lessons=("1",)), (1, 1), "Mon 2, Mon 1", "Mon 2, Mon 5", 1),
    (Rule("min-days", "lessons", 2), (1, 1), "Mon 1, Wed 1", "Mon 1, Mon 2", 2),
    (Rule("same-day", "lessons", lessons=("1", "2")), (1, 1), "Mon 1, Mon 5", "Mon 1, Tue 1", 1),
    (Rule("consecutive", "lessons"), (2, 1), "Mon 1, Mon 3", "Mon 2, Mon 1", 1),
    (Rule("grouped", "lessons"), (2, 1), "Mon 2, Mon 1", "Mon 1, Mon 4", 1),
    (Rule("same-start", "lessons", lessons=("1", "2")), (1, 2), "Mon 1, Mon 1", "Mon 1, Mon 2", 1),
    (Rule("not-overlap", "lessons"), (2, 3), "Mon 1, Mon 3", "Mon 2, Mon 1", 2),
    (Rule("even-days", "teachers", 1), (2, 1, 1), "Mon 1, Tue 1, Wed 1", "Mon 1, Mon 3, Tue 1", 1),
    (Rule("max-in-a-row", "classes", 2, option=True), (2, 2), "Mon 1, Mon 4", "Mon 1, Mon 3", 2),
    (Rule("no-lone-period", "classes"), (1, 1), "Mon 1, Mon 2", "Mon 5, Tue 1", 2),
    (Rule("max-span", "teachers", 3), (1, 1), "Mon 1, Mon 3", "Mon 1, Mon 5", 2),
    (Rule("max-span", "teachers", 3, option=True), (1, 1), "Mon 1, Mon 4", "Mon 1, Mon 5", 1),
    (Rule("min-rest", "teachers", 2), (1, 1), "Mon 1, Wed 5", "Mon 5, Tue 1", 2),
    (Rule("min-rest", "classes", 2, option=True), (1, 1), "Mon 2, Wed 4", "Mon 2, Wed 5", 1),
    (Rule("min-days-week", "teachers", 2), (1, 1), "Mon 1, Tue 1", "Mon 1, Mon 2", 1),
    (
        Rule("tag-gap", "classes", 1, tags=("a",), later_tags=("a",)),
        (1, 1),
        "Mon 1, Mon 3",
        "Mon 1, Mon 2",
        1,
    ),
    *(
        case
        for place in ("building", "room")
        for case in [
            (
                Rule(f"max-{place}-changes-week", "teachers", 0),
                (1, 1),
                "Mon 1 A, Tue 1 B",
                "Mon 1 A, Mon 4 B",
                1,
            ),
            (
                Rule(f"{place}-change-gap", "classes", 1),
                (1, 1),
                "Mon 1 A, Mon 3 B",
                "Mon 1 A, Mon 2 B",
                1,
            ),
        ]
    ),
    (Rule("max-room-changes-day", "classes", 0), (1, 1), "Mon 1 A, Mon 2", "Mon 1 A, Mon 2 B", 1),
    (Rule("seats", "lessons"), (1,), "Mon 1 A", "Mon 1 Small", 3),
    (Rule("room-use", "lessons", 50), (1,), "Mon 1 A", "Mon 1 Hall", 1),
    (Rule("max-days-apart", "lessons", 0), (1, 1), "Mon 1, Mon 5", "Mon 1, Wed 1", 2),
    (Rule("spread", "lessons", 3), (1, 1, 1), "Mon 1, Tue 1, Wed 1", "Mon 1, Mon 2, Mon 3", 2),
    (Rule("min-gap", "lessons", 2), (2, 1), "Mon 1, Mon 5", "Mon 1, Mon 3", 2),
    (Rule("same-period", "lessons"), (1, 1), "Mon 2, Wed 2", "Mon 1, Tue 2", 1),
    (Rule("ordered", "lessons"), (1, 1), "Mon 5, Tue 1", "Tue 1, Mon 5", 1),
    (Rule("ordered", "lessons", option=True), (1, 1), "Tue 1, Mon 5", "Mon 2, Mon 1", 1),
    (Rule("max-rooms", "lessons", 1), (1, 1), "Mon 1 A, Tue 1", "Mon 1 A, Tue 1 B", 1),
    (Rule("same-room", "lessons"), (1, 1), "Mon 1 A, Mon 3 B", "Mon 1 A, Mon 2 B", 1),
    (
        Rule("max-periods", "lessons", 1, times=times("Mon")),
        (2, 1),
        "Tue 1, Mon 1",
        "Mon 1, Mon 3",
        2,
    ),
    (
        Rule("min-periods", "lessons", 2, times=times("Mon")),
        (2, 1),
        "Mon 1, Tue 1",
        "Tue 1, Mon 3",
        1,
    ),
    (
        Rule("max-at-once", "lessons", 1, times=times("Mon")),
        (2, 2),
        "Tue 1, Tue 1",
        "Mon 1, Mon 1",
        2,
    ),
    (
        Rule("min-at-once", "lessons", 2, times=times("Mon 1")),
        (1, 1),
        "Mon 1, Mon 1",
        "Tue 1, Tue 1",
        2,
    ),
]


def score(project):
    return check(project.data, project.plan).score


def test_every_family_has_a_case():
    assert {case[0].family for case in CASES} == set(FAMILIES)


@pytest.mark.parametrize(
    ("rule", "split", "kept", "broken", "amount"), CASES, ids=[c[0].family for c in CASES]
)
def test_a_rule_alone(rule, split, kept, broken, amount):
    at_once = rule.family in ("same-start", "not-overlap", "max-at-once", "min-at-once")
    lessons = course(split, teacher="", group="") if at_once else course(split, tags=("a",), size=8)

    def judged(rule, plan):
        return school(lessons, rules=[rule], rooms=BUILDINGS, plan=plan.split(", "))

    assert score(judged(rule, kept)) == (0, 0)
    assert score(judged(rule, broken)) == (amount, 0)
    assert score(judged(replace(rule, weight=40), broken)) == (0, pytest.approx(0.4 * amount))
    usual_must = rule.family == "seats"
    assert score(judged(replace(rule, active=False), broken)) == (usual_must, 0)
    assert (
        planner.check(judged(rule, broken))
        .violations[-1]
        .startswith(sentence(rule, KNOWN) + ", but ")
    )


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
