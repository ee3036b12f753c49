"""Calendars that can be imported again: the same events, in a later revision, with any text."""

import datetime
import re
from dataclasses import replace

import icalendar
import pytest

import planner
from planner.reports.calendar import Event, write_calendar
from tests.hauliers import haulier, order

TERM = {"term_start": datetime.date(2027, 9, 1), "term_end": datetime.date(2027, 12, 17)}


def with_settings(project, **settings):
    return replace(
        project, data=replace(project.data, settings=replace(project.data.settings, **settings))
    )


def only_event(project, path):
    planner.export(project, path)
    (event,) = icalendar.Calendar.from_ical(path.read_bytes()).events
    return event


@pytest.fixture
def lesson_on(cases):
    def timetable(day, **settings):
        folder = cases / "formats" / "calendar"
        project = planner.check(planner.load(folder / "school"), folder / f"{day}.csv").project
        return with_settings(project, **(TERM | settings))

    return timetable


@pytest.mark.parametrize("second_file", ["a.ics", "b.ics"])
def test_a_moved_lesson_is_a_later_revision_of_the_same_event(lesson_on, tmp_path, second_file):
    first = only_event(lesson_on("monday"), tmp_path / "a.ics")
    second = only_event(lesson_on("tuesday"), tmp_path / second_file)
    third = only_event(lesson_on("monday"), tmp_path / "a.ics")
    assert first["UID"] == second["UID"] == third["UID"]
    assert first.start != second.start
    assert first["SEQUENCE"] < second["SEQUENCE"] < third["SEQUENCE"] < 2**31


def test_the_revision_passes_that_of_a_file_from_a_faster_clock(lesson_on, tmp_path, monkeypatch):
    (tmp_path / "a.ics").write_bytes(b"BEGIN:VEVENT\r\nSEQUENCE:2000000000\r\n")
    monkeypatch.setenv("PLANNER_HOME", str(tmp_path / "a.ics" / "cannot be made"))
    assert only_event(lesson_on("monday"), tmp_path / "a.ics")["SEQUENCE"] == 2_000_000_001


def test_other_dates_keep_the_event_but_another_year_or_school_does_not(lesson_on, tmp_path):
    def uid(**settings):
        return only_event(lesson_on("monday", **settings), tmp_path / "a.ics")["UID"]

    assert uid() == uid(term_start=datetime.date(2027, 9, 2))
    assert uid() == uid(term_start=datetime.date(2027, 8, 16), term_end=datetime.date(2028, 6, 1))
    assert uid() != uid(term_start=datetime.date(2028, 8, 30), term_end=datetime.date(2028, 12, 1))
    assert uid() != uid(school="Elm Road")


def test_a_load_moved_to_another_day_is_the_same_event(tmp_path):
    settings = {"date": datetime.date(2027, 3, 1), "company": "Two\nlines"}
    project = haulier(order(), plan=["T1 A"], settings=settings)
    first = only_event(project, tmp_path / "a.ics")
    moved = haulier(order(day=2), plan=["T1 A"], settings=settings)
    second = only_event(moved, tmp_path / "b.ics")
    assert (second["UID"], second.start.day) == (first["UID"], 2)
    assert second["SEQUENCE"] > first["SEQUENCE"]
    next_plan = with_settings(project, date=datetime.date(2027, 3, 3))
    assert only_event(next_plan, tmp_path / "c.ics")["UID"] != first["UID"]


def test_a_school_name_of_two_lines(cases, tmp_path):
    project = planner.load(cases / "spreadsheets" / "title-two-lines")
    only_event(planner.solve(project, iterations=100, threads=1).project, tmp_path / "a.ics")
    assert b"X-WR-CALNAME:Elm Road Primary\r\n" in (tmp_path / "a.ics").read_bytes()


@pytest.mark.parametrize(
    ("text", "as_title", "as_detail"),
    [
        ("a\r\nb\rc\u2028d\ve", "a b c d e", r"a\nb\nc\nd\ne"),
        ("a\nEND:VEVENT", "a END:VEVENT", r"a\nEND:VEVENT"),
        ("a\0b\x1bc\udc80d", "a b c d", "a b c d"),
        (r"a,b;c\North", r"a\,b\;c\\North", r"a\,b\;c\\North"),
        ("Zoë 🚚" * 30, "Zoë 🚚" * 30, "Zoë 🚚" * 30),
    ],
    ids=range(5),
)
def test_any_text_makes_a_valid_calendar(tmp_path, text, as_title, as_detail):
    noon = datetime.datetime(2027, 3, 1, 12, tzinfo=datetime.UTC)
    event = Event((text,), text, noon, noon + datetime.timedelta(hours=1), text, text)
    write_calendar(text, [event], tmp_path / "a.ics")
    content = (tmp_path / "a.ics").read_bytes()
    assert max(map(len, content.split(b"\r\n"))) <= 75
    lines = re.sub("\r\n ", "", content.decode()).split("\r\n")
    expected = {f"{name}:{as_title}" for name in ("X-WR-CALNAME", "SUMMARY", "LOCATION")}
    assert expected | {f"DESCRIPTION:{as_detail}"} <= set(lines)
    assert lines.count("END:VEVENT") == 1
