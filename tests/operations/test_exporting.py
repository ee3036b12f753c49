import csv
import datetime
import re
from dataclasses import replace

import icalendar
import pytest
from python_calamine import CalamineWorkbook

import planner
from planner.problems.timetable.model import Day, Placement
from tests.schools import course, school

ODD_NAMES = ["=1+1", "<b>&", "007", "a/b", "رياضيات", "数学", " spaced "]


def pdf_pages(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


@pytest.mark.parametrize(
    ("parts", "pages"), [(["classes"], 12), (["classes:1A", "rooms:Hall"], 2), (["overview"], 2)]
)
def test_a_pdf_has_a_page_for_each(qapp, primary, tmp_path, parts, pages):
    planner.export(primary, tmp_path / "plan.pdf", parts=parts)
    assert pdf_pages(tmp_path / "plan.pdf") == pages


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.fet", "plan.plan"])
def test_a_plan_reads_back_whole(primary, tmp_path, name):
    planner.export(primary, tmp_path / name)
    assert planner.check(replace(primary, plan=()), tmp_path / name).project.plan == primary.plan


@pytest.mark.parametrize("name", ODD_NAMES)
def test_names_stay_text(tmp_path, name):
    project = school(course(subject=name, rooms=(name,)), days=[Day(name)])
    project = replace(project, plan=(Placement("1", name, "1", name),))
    for suffix in ("csv", "xlsx", "html"):
        planner.export(project, tmp_path / f"plan.{suffix}")
    for suffix in ("csv", "xlsx"):
        assert planner.check(project, tmp_path / f"plan.{suffix}").project.plan == project.plan
    rows = (
        CalamineWorkbook.from_path(tmp_path / "plan.xlsx")
        .get_sheet_by_name("Timetable")
        .to_python()
    )
    assert rows[1][:2] == ["1", name]
    cells = [
        cell
        for row in csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
        for cell in row
    ]
    assert not any(cell.startswith("=") for cell in cells)
    assert "<b>&<" not in (tmp_path / "plan.html").read_text("utf-8")


def test_a_double_is_one_box_and_an_illegal_plan_says_so(tmp_path):
    planner.export(
        school(course((2, 1)), plan=["Mon 1"]), tmp_path / "plan.html", parts=["classes"]
    )
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert page.count("Maths") == page.count('rowspan="2"') == 1
    assert "Not a legal timetable" in page


def test_a_calendar_repeats_each_lesson_weekly_in_the_schools_time_zone(primary, tmp_path):
    planner.export(primary, tmp_path / "1A.ics", parts=["classes:1A"])
    calendar = icalendar.Calendar.from_ical((tmp_path / "1A.ics").read_bytes())
    assert len(calendar.events) == sum(
        len(row.split) for row in primary.data.lessons if "1A" in row.classes
    )
    assert [zone.tz_name for zone in calendar.timezones] == ["Europe/London"]
    first = min(calendar.events, key=lambda event: event.start)
    assert first.start.isoformat() == "2027-09-06T08:40:00+01:00"
    assert first["RRULE"]["FREQ"] == ["WEEKLY"]
    assert first["RRULE"]["UNTIL"][0].date() == datetime.date(2027, 12, 17)


@pytest.mark.parametrize(
    ("name", "parts", "words"),
    [
        ("plan.ics", [], "(?s)needs Term start and Term end.*needs Starts and Ends for 1"),
        ("plan.docx", [], "names no format"),
        ("nowhere/plan.csv", [], "folder does not exist"),
        ("plan.html", ["classes:7B"], "“7B” is not in Classes"),
    ],
)
def test_an_export_that_cannot_be_made_says_why_and_writes_nothing(tmp_path, name, parts, words):
    with pytest.raises(planner.InputError, match=words):
        planner.export(school(course(), plan=["Mon 1"]), tmp_path / name, parts=parts)
    assert not list(tmp_path.iterdir())
