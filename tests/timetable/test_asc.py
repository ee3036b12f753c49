"""aSc's weeks, days and rooms, and the musts that Planner has no place for."""

from dataclasses import replace

import pytest

import planner
from tests.schools import placements

SCHOOL = """<timetable>
<periods><period period="1"/><period period="2"/><period period="3"/></periods>
<daysdefs><daysdef id="mo" days="100" name="Mo"/><daysdef id="tu" days="010" name="Tu"/>
<daysdef id="we" days="001" name="We"/><daysdef id="ends" days="101"/>
<daysdef id="pairs" days="110,011"/></daysdefs>
<weeksdefs><weeksdef id="all" weeks="111"/><weeksdef id="a" weeks="100"/>
<weeksdef id="ac" weeks="101"/><weeksdef id="a-or-b" weeks="100,010"/></weeksdefs>
<termsdefs><termsdef id="year" terms="11"/><termsdef id="autumn" terms="10"/></termsdefs>
<subjects><subject id="s" name="Art"/></subjects><teachers><teacher id="t" name="Åsa"/></teachers>
<classrooms><classroom id="r" name="Lab"/><classroom id="h" name="Hall"/></classrooms>
<classes><class id="c" name="7A"/><class id="d" name="7B"/></classes>
<groups><group id="g" name="Boys" classid="c" divisiontag="1"/></groups>
<lessons><lesson id="l" subjectid="s" teacherids="t" {lesson}/>{lessons}</lessons>
<cards>{cards}</cards>{more}</timetable>"""


@pytest.fixture
def opened(tmp_path):
    def open_school(lesson, lessons="", cards="", more="", text=SCHOOL):
        text = text.format(lesson=lesson, lessons=lessons, cards=cards, more=more)
        (tmp_path / "a.xml").write_text(text, encoding="utf-8")
        return planner.load(tmp_path / "a.xml")

    return open_school


def card(period, days="100", weeks="100", lesson="l", more=""):
    return f'<card lessonid="{lesson}" period="{period}" days="{days}" weeks="{weeks}" {more}/>'


def is_legal(project, *times):
    """A time is like "Mo A 1"."""
    blank = placements(["day period"] * len(times))
    plan = (replace(row, day=t[:-2], period=t[-1]) for row, t in zip(blank, times, strict=True))
    return planner.check(replace(project, plan=tuple(plan))).feasible


def test_periods_a_week_are_the_mean_over_the_cycle(cases):
    project = planner.load(cases / "school" / "asc-two-weeks.xml")
    assert [(row.subject, row.split, row.week) for row in project.data.lessons] == [
        ("Maths", (1,), "A"),
        ("Maths", (1,), "B"),
        ("Art", (2,), ""),
        ("Science", (3,), "A"),
    ]
    assert [(row.day, row.period) for row in project.plan] == [
        ("Monday A", "1"),
        ("Monday B", "1"),
        ("Monday B", "2"),
        ("Tuesday A", "1"),
    ]
    assert planner.check(project).feasible
    assert not any("Also left out" in note for note in project.notes)
    assert planner.solve(project, iterations=2000, threads=1).feasible


@pytest.mark.parametrize(
    ("lesson", "rows"),
    [
        ('weeksdefid="a" periodsperweek="0.3"', [("A", (1,))]),
        ('weeksdefid="ac" periodsperweek="1.3" periodspercard="2"', [("A", (2,)), ("C", (2,))]),
        ('weeksdefid="a-or-b" periodsperweek="1.0" periodspercard="2"', [("", (2, 1))]),
        ('weeks="010" periodspercard="2"', [("B", (2,))]),
    ],
)
def test_a_cycle_of_three_weeks(opened, lesson, rows):
    school = opened(lesson).data
    assert [(row.week, row.split) for row in school.lessons] == rows
    assert not school.ignored


def test_a_card_in_several_weeks_keeps_one_time(opened):
    project = opened('weeksdefid="ac" periodsperweek="0.7"')
    assert is_legal(project, "Tu A 2", "Tu C 2")
    for other in ("Tu C 1", "Mo C 2", "We C 2"):
        assert not is_legal(project, "Tu A 2", other)


def test_a_choice_of_weeks_rules_out_the_others(opened):
    project = opened('weeksdefid="a-or-b" periodsperweek="0.3"')
    assert [is_legal(project, f"Mo {week} 1") for week in "ABC"] == [True, True, False]


def test_a_card_on_several_days_keeps_its_days_and_period(opened):
    project = opened('weeksdefid="a" daysdefid="ends" periodsperweek="0.7"', cards=card(2, "101"))
    assert [(row.day, row.period) for row in project.plan] == [("Mo A", "2"), ("We A", "2")]
    assert planner.check(project).feasible
    assert not is_legal(project, "Mo A 2", "We A 1")
    assert not is_legal(project, "Mo A 2", "Tu A 2")


def test_a_card_takes_all_of_its_rooms(opened):
    project = opened(
        'weeksdefid="a" classroomids="r,h"',
        lessons='<lesson id="m" subjectid="s" weeksdefid="a" classroomids="h"/>',
        cards=card(1, more='classroomids="r,h"') + card(1, lesson="m", more='classroomids="h"'),
    )
    (violation,) = planner.check(project).violations
    assert violation.startswith("Room Hall has 2 lessons")
    result = planner.solve(project, iterations=2000, threads=1)
    assert result.feasible
    assert set(result.project.plan[0].real_rooms) == {"Lab", "Hall"}


def test_a_class_with_no_group_named_attends_whole(opened):
    (row,) = opened('weeksdefid="a" classids="c,d" groupids="g"').data.lessons
    assert row.classes == ("7A Boys", "7B")


def test_a_locked_card_is_a_pin(opened):
    project = opened('weeksdefid="a"', cards=card(3, more='locked="1"'))
    assert [(pin.day, pin.period) for pin in project.data.pins] == [("Mo A", "3")]


def test_a_card_outside_the_day_leaves_its_lesson_to_be_placed(opened):
    project = opened('weeksdefid="a"', cards=card(22))
    assert (len(project.data.lessons), project.plan) == (1, ())
    assert "outside the file's days and periods (1)" in project.notes[-1]


def test_a_lesson_of_no_periods_is_switched_off(opened):
    project = opened('weeksdefid="a" periodsperweek="0.0"')
    assert not project.data.lessons[0].active
    assert "switched off (1)" in project.notes[-1]


def test_an_unknown_definition_is_refused(opened):
    with pytest.raises(planner.InputError, match="<lesson> l: weeksdefid: “x” is not in"):
        opened('weeksdefid="x"')


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"lesson": 'termsdefid="autumn"'}, "the terms of lessons"),
        ({"lesson": 'periodsperweek="1.5"'}, "fractions of periods"),
        ({"lesson": 'daysdefid="pairs" periodsperweek="2"'}, "the combinations of days"),
        ({"lesson": 'seminargroup="2"'}, "the seminars"),
        ({"lesson": 'classroomcount="2"'}, "the lessons' classroomcount"),
        ({"cards": card(1, weeks="111") + card(2, weeks="111")}, "cards beyond"),
        ({"more": '<studentsubjects><a studentid="x"/></studentsubjects>'}, "the seminars"),
        ({"more": '<classroomsupervisions><a period="1"/></classroomsupervisions>'}, "supervis"),
        ({"more": "<relations><relation/></relations>"}, "the part <relations>"),
        ({"text": SCHOOL.replace('name="Åsa"', 'timeoff=".011"')}, "the time off of teachers"),
    ],
)
def test_a_must_with_no_place_stops_every_claim_until_it_is_accepted(
    opened, tmp_path, parts, words
):
    planner.export(opened(**({"lesson": ""} | parts)), tmp_path / "a.plan")
    project = planner.load(tmp_path / "a.plan")
    result = planner.solve(project, iterations=5000, threads=1)
    (violation,) = result.violations
    assert violation.startswith(f"Planner cannot honour {words}")
    assert planner.export(project, tmp_path / "a.fet")[0].startswith(
        f"FET has no place for {words}"
    )
    school = project.data
    overfull = replace(
        school, lessons=tuple(replace(r, split=(4,) * len(r.split)) for r in school.lessons)
    )
    assert planner.check(replace(project, data=overfull)).status == "unknown"
    accepted = replace(school, ignored=(replace(school.ignored[0], active=False),))
    assert planner.check(replace(result.project, data=accepted)).feasible
