"""The timetable workspace, by clicks and keys."""

import csv

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from planner.problems.common.findings import Fit
from planner.problems.timetable.model import Rule, Teacher
from planner.ui.workspaces.timetable.layouts import GridCell
from tests.schools import course, placements, school, times
from tests.ui.person import LEFT, column_texts


def at(person, time, row=0):
    grid = person.tab.workspace.grid
    return grid.centre_of(GridCell(row, grid.scene.week.slot_of[tuple(time.split())]))


def places(person):
    person.settle()
    return {row.lesson: f"{row.day} {row.period}" for row in person.project.plan}


def test_from_an_empty_project_to_an_exported_timetable(person, tmp_path):
    person.press("Ctrl+N")
    person.settle()
    teachers = person.table("Teachers")
    person.click_cell(teachers.view, 0)
    person.type("Ann\nBob\n")
    person.click_cell(teachers.view, 0)
    monday = teachers.times.box(0, -1).center().toPoint()
    QTest.mouseClick(teachers.times, LEFT, pos=monday)
    person.click_cell(person.table("Classes").view, 0)
    person.type("7A\n")
    lessons = person.table("Lessons")
    person.click_cell(lessons.view, 0)
    person.type("Maths\t7A\tann\t2+1+1\nArt\t7A\tBob\t2\n")
    person.settle()
    assert lessons.hours.text() == "Bob: 2 of 30 periods  ·  7A: 6 of 30 periods"
    assert column_texts(teachers.view, 1)[0] == "4 of 24"

    def fill_in(dialog):
        QTest.keyClicks(dialog.family, "Days in a w")
        dialog.numbers["limit"].selectAll()
        QTest.keyClicks(dialog.numbers["limit"], "3")
        assert dialog.sentence.text() == "Every teacher has lessons on at most 3 days a week."
        person.click("Add", dialog)

    rules = person.table("Rules")
    person.expect(fill_in)
    person.click("Add", rules)
    assert person.status == "Not solved yet"
    assert column_texts(rules.view, 2)[-1] == "Must"

    person.solve()
    assert person.status == "Legal and optimal · cost 0"

    def choose_csv(dialog):
        person.click("CSV list (.csv)", dialog)
        person.click("Export…", dialog)

    person.expect("Export…", person.file_name(tmp_path / "week.pdf"))
    person.click("Export…")
    person.answered()
    person.expect(choose_csv, person.file_name(tmp_path / "week.csv"))
    person.press("Ctrl+E")
    person.wait(lambda: (tmp_path / "week.pdf").exists() and (tmp_path / "week.csv").exists())
    rows = list(csv.DictReader((tmp_path / "week.csv").read_text().splitlines()))
    assert [row["Subject"] for row in rows] == ["Maths"] * 3 + ["Art"] * 2
    assert all(row["Day"] != "Monday" for row in rows if row["Teachers"] == "Ann")


def test_a_drag_marks_every_slot_and_a_forbidden_drop_is_refused(person, tmp_path):
    teachers = [Teacher("Ann", unavailable=times("Wed"))]
    rules = [Rule("min-days", "lessons", 1, 95)]
    person.open_project(
        school(course((1, 1)), teachers=teachers, rules=rules, plan=["Mon 1", "Tue 1"]), tmp_path
    )
    workspace = person.tab.workspace
    view = workspace.grid.viewport()
    person.drag(view, at(person, "Tue 1"), at(person, "Wed 2"), release=False)
    person.wait(lambda: len(workspace.grid.carry.outcomes) == 15)
    fits = [workspace.grid.carry.outcomes[slot].fit for slot in (3, 8, 13)]
    assert fits == [Fit.WORSE, Fit.LEGAL, Fit.FORBIDDEN]
    assert "Ann is kept free at Wed" in workspace.message.text()
    view.grab()
    QTest.mouseRelease(view, LEFT, pos=at(person, "Wed 2"))
    assert places(person) == {"1": "Mon 1", "2": "Tue 1"}
    person.drag(view, at(person, "Tue 1"), at(person, "Mon 3"))
    assert person.status == "Legal · cost 0.95"


def test_a_drop_on_another_lesson_swaps_them_and_can_be_undone(person, tmp_path):
    person.open_project(school(course(), course(subject="Art"), plan=["Mon 1", "Tue 3"]), tmp_path)
    person.click("Whole school")
    person.drag(person.tab.workspace.grid.viewport(), at(person, "Mon 1"), at(person, "Tue 3"))
    assert places(person) == {"1": "Tue 3", "2": "Mon 1"}
    person.press("Ctrl+Z")
    assert places(person) == {"1": "Mon 1", "2": "Tue 3"}


def test_the_tray_the_keyboard_and_pins(person, tmp_path):
    person.open_project(school(course((1,) * 4)), tmp_path)
    tray = person.tab.workspace.tray
    grid = person.tab.workspace.grid
    target = tray.viewport().mapFromGlobal(grid.viewport().mapToGlobal(at(person, "Tue 2")))
    person.drag(tray.viewport(), QPoint(12, 12), target)
    assert (places(person), tray.count()) == ({"1": "Tue 2"}, 3)
    QTest.mouseClick(grid.viewport(), LEFT, pos=at(person, "Tue 2"))
    person.press("Space", "Right", "Down", "Space", "P")
    assert person.project.data.pins == placements(["Wed 3"])
    person.solve()
    assert (places(person)["1"], len(places(person)), tray.isVisible()) == ("Wed 3", 4, False)
    QTest.mouseClick(grid.viewport(), LEFT, pos=at(person, "Wed 3"))
    person.press("Del")
    assert ("1" in places(person), person.project.data.pins) == (False, ())


def test_a_data_edit_rescores_the_plan_and_a_problem_leads_to_its_lessons(person, tmp_path):
    person.open_project(
        school(course(), course(teacher="Bob", group="7B"), plan=["Mon 1", "Mon 1"]), tmp_path
    )
    assert person.status.startswith("Legal")
    person.click_cell(person.table("Lessons").view, 1, 2)
    person.type("Ann\n")
    assert person.status.startswith("Not legal: 1 problem")
    assert person.tab.problems.lines() == [
        "Ann has 2 lessons at Mon 1: Maths 7A (1) and Maths 7B (2)."
    ]
    person.click_cell(person.tab.problems, 0)
    assert person.tab.workspace.grid.selected == {"1", "2"}


def test_an_impossibility_shows_before_solving(person, tmp_path):
    person.open_project(school(course((1,) * 16, group="")), tmp_path)
    assert person.status.startswith("No legal plan exists")
    assert (
        person.tab.problems.lines()[0]
        == "Impossible: Ann has 16 periods of lessons, but only 15 free periods."
    )
