"""Replanning in the window: at night, and for a load that is under way."""

from dataclasses import replace

from PySide6.QtTest import QTest

import planner
from planner.files.edits import with_data
from planner.problems.haulage import adjusting
from planner.ui.workspaces.haulage import picture
from tests.hauliers import at, haulier, order, truck
from tests.ui.person import LEFT


def shown(person):
    person.settle()
    person.wait(lambda: person.tab.workspace.up_to_date)
    return person.tab.workspace


def test_a_time_in_the_small_hours_is_taken_as_within_the_night_shift(person, cases, tmp_path):
    person.open_project(planner.load(cases / "log-transport" / "night-replan.plan"), tmp_path)
    shown(person)
    person.tab.bar.time.setCurrentText("2 seconds")

    def at_half_past_one(dialog):
        dialog.time.setSelectedSection(dialog.time.Section.HourSection)
        QTest.keyClicks(dialog.time, "0130")
        assert dialog.next_day.isVisible()
        assert dialog.next_day.isChecked()
        person.click("Replan", dialog)

    person.expect(at_half_past_one)
    person.click("Replan")
    person.wait(lambda: person.project.data.replan and not person.tab.solver.running)
    assert person.project.data.replan[0].time == at("25:30")


def test_delete_calls_off_a_load_for_a_mill_that_has_closed(person, cases, tmp_path):
    project = planner.load(cases / "log-transport" / "two-loads.plan")
    project = adjusting.replanned(project, 1, at("8:15"), [])
    *others, saw = project.data.sites
    project = with_data(project, sites=(*others, replace(saw, closes=at("8:15"))))
    person.open_project(project, tmp_path)
    gantt = shown(person).gantt
    assert person.status.startswith("Not legal")
    QTest.mouseClick(gantt.viewport(), LEFT, pos=gantt.point(0, 60 * at("9:30")))
    gantt.setFocus()
    person.press("Delete")
    assert dict(shown(person).figures.figures)["Loads served"] == "1 of 2"


def test_a_truck_that_is_out_is_marked_so_in_any_language(monkeypatch):
    monkeypatch.setattr(picture, "tr", lambda text, **values: text.upper())
    project = haulier(order(), trucks=[truck("On"), truck("Off", active=False)])
    lanes = [row.lane for row in picture.picture_of(project, 1).trucks if row.shift]
    assert [lane.label for lane in lanes] == ["On", "Off (out)"]
