"""Cover, quality, cycles of weeks and the next year."""

import datetime
from collections import Counter
from dataclasses import replace

import icalendar
import pytest

import planner
from planner.files.edits import with_data
from planner.problems.timetable.editing.cover import CoverDay
from planner.problems.timetable.model import Room, Rule, Teacher
from planner.problems.timetable.pages.report import report
from planner.problems.timetable.school import cycle
from tests.schools import course, school, times

MONDAY = datetime.date(2027, 9, 6)


def staffed(**more):
    """Ann has two lessons on Monday. Bob and Cy teach her subject, and Di does not."""
    others = [course(teacher=name, group=name) for name in ("Bob", "Cy")]
    others.append(course(teacher="Di", group="Di", subject="Art"))
    return school(course((1, 1)), *others, plan=["Mon 2", "Mon 4", *["Mon 3"] * 3], **more)


def substitutes(project, date=MONDAY):
    return [row.substitute for row in CoverDay(project, date, ["Ann"]).proposal()]


def test_substitutes_are_free_suitable_and_take_turns():
    assert sorted(substitutes(staffed())) == ["Bob", "Cy"]
    assert substitutes(staffed(teachers=[Teacher("Bob", unavailable=times("Mon 2"))])) == [
        "Cy",
        "Bob",
    ]
    assert substitutes(staffed(rules=[Rule("max-hours-day", "teachers", 1)])) == ["", ""]
    assert substitutes(staffed(), MONDAY + datetime.timedelta(5)) == []


def test_cover_is_shared_over_the_weeks_and_leaves_the_timetable():
    project = staffed()
    for week in range(9):
        day = CoverDay(project, MONDAY + datetime.timedelta(weeks=week), ["Ann"])
        project = day.recorded(day.proposal())
    shares = Counter(row.substitute for row in project.data.covers)
    assert max(shares.values()) - shares["Di"] <= 3
    assert project.plan == staffed().plan
    (section,) = report(project, ["cover"]).sections
    assert (len(section.pages), section.pages[0].title) == (9, "Cover for Monday 2027-09-06")


def test_the_quality_tables():
    lessons = course((2, 1, 1), rooms=("Lab",), size=15)
    project = school(lessons, rooms=[Room("Lab", 30)], plan=["Mon 1 Lab", "Mon 5 Lab", "Wed 2 Lab"])
    teachers, classes, rooms = report(project, ["quality"]).sections[0].pages
    assert teachers.rows == [["Ann", 4, 2, 2, 2, 1, 3]]
    assert classes.rows[0][1:] == teachers.rows[0][1:]
    assert rooms.rows == [["Lab", 4, 15, 27, 30, 50]]


def test_one_switch_adds_the_usual_wishes(tmp_path):
    planner.export(school(course((1, 1)), plan=["Mon 1", "Mon 3"]), tmp_path / "a.fet")
    costs = [
        planner.check(planner.load(tmp_path / "a.fet", settings={"usual-wishes": on})).objective
        for on in ("no", "yes")
    ]
    assert costs == [0, 0.2]


def test_weekly_rules_hold_in_each_week_of_a_cycle():
    rules = [Rule("max-days", "teachers", 1)]
    project = cycle.with_two_weeks(school(course((1, 1)), rules=rules, plan=["Mon 1", "Mon 2"]))
    assert planner.check(project).feasible
    for day, words in (("Tue B", "Ann has them on 2 days"), ("Mon A", "lie within")):
        plan = (*project.plan[:3], replace(project.plan[3], day=day, period="5"))
        assert words in planner.check(replace(project, plan=plan)).violations[0].replace(
            "lies", "lie"
        )


def test_a_cycle_has_a_page_and_alternate_dates_for_each_week(primary, tmp_path):
    project = cycle.with_two_weeks(primary)
    assert planner.check(project).objective == pytest.approx(2 * planner.check(primary).objective)
    first, second = report(project, ["classes:1A"]).sections[0].pages
    assert (first.title, second.title) == ("1A, week A", "1A, week B")
    assert first.cells.keys() == second.cells.keys()
    planner.export(project, tmp_path / "1A.ics", parts=["classes:1A"])
    events = icalendar.Calendar.from_ical((tmp_path / "1A.ics").read_bytes()).events
    assert {(e.start.date() - MONDAY).days for e in events} == {*range(5), *range(7, 12)}
    assert all(event["RRULE"]["INTERVAL"] == [2] for event in events)
    assert cycle.offset_on(project.data, MONDAY + datetime.timedelta(22)) == 8


def test_next_year_keeps_the_school_and_leaves_the_year_behind(primary):
    project = cycle.next_year(with_data(primary, pins=primary.plan[:2]), keep_plan=False)
    assert (project.plan, project.data.pins, project.data.lessons) == ((), (), primary.data.lessons)
    assert project.data.settings.term_start == datetime.date(2028, 9, 4)
