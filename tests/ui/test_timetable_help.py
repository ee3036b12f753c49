from PySide6.QtCore import QDate
from PySide6.QtWidgets import QCheckBox

from planner.problems.timetable.model import Day, Period, Rule, Teacher
from planner.ui.widgets.text_table import TextTable
from planner.ui.workspaces.timetable.layouts import GridCell
from tests.schools import course, school, times

ONE_DAY = {"days": [Day("Mon")], "periods": [Period(name) for name in "123"]}


def test_a_conflict_is_named_and_eased_with_a_click(person, tmp_path):
    person.open_project(
        school(course((1,) * 4), rules=[Rule("max-hours-day", "teachers", 1)]), tmp_path
    )
    said = []
    person.expect(person.reading(said, "Apply"))
    person.click("Why not?")
    assert person.status.startswith("Legal")
    assert "Proved" in said[0]
    assert person.project.data.rules[0].limit == 2


def test_a_repair_lists_its_changes_and_is_applied(person, tmp_path):
    teachers = [Teacher("Ann", unavailable=times("Mon"))]
    person.open_project(
        school(course((1, 1)), teachers=teachers, plan=["Mon 1", "Tue 1"]), tmp_path
    )

    def read(dialog):
        assert [table.rows[0][:3] for table in dialog.findChildren(TextTable)].count(
            ["Ann", "Maths 7A (1)", "Mon 1"]
        )
        person.click("Apply", dialog)

    person.expect(read)
    person.click("Repair")
    assert person.status.startswith("Legal")
    assert person.project.plan[1].day == "Tue"


def test_a_drop_on_a_full_slot_lists_chains(person, tmp_path):
    lessons = (course(teacher=name) for name in ("Ann", "Bob", "Cy"))
    teachers = [Teacher("Bob", unavailable=times("Mon 1"))]
    plan = ["Mon 1", "Mon 2", "Mon 3"]
    person.open_project(school(*lessons, teachers=teachers, plan=plan, **ONE_DAY), tmp_path)
    grid = person.tab.workspace.grid
    suggestions = person.tab.workspace.suggestions
    person.drag(grid.viewport(), grid.centre_of(GridCell(0, 0)), grid.centre_of(GridCell(0, 1)))
    person.wait(lambda: suggestions.table.rows)
    person.click("Apply")
    assert [row.period for row in person.project.plan] == ["2", "3", "1"]
    assert not suggestions.isVisible()


def test_cover_is_proposed_and_kept(person, tmp_path):
    project = school(course(), course(teacher="Bob"), plan=["Mon 1", "Mon 2"])
    person.open_project(project, tmp_path)

    def fill(dialog):
        dialog.absent.choose(["Ann"])
        dialog.date.setDate(QDate(2027, 9, 6))
        assert dialog.table.rows[0][3:5] == ["Ann", "Bob"]
        person.click("Keep", dialog)

    person.expect(fill)
    person.click("Cover")
    assert [row.substitute for row in person.project.data.covers] == ["Bob"]
    assert person.project.plan == project.plan


def test_quality_has_the_switch_for_the_usual_wishes(person, tmp_path):
    person.open_project(school(course((1, 1)), plan=["Mon 1", "Mon 3"]), tmp_path)

    def switch(dialog):
        dialog.findChild(QCheckBox).click()
        person.click("Close", dialog)

    person.expect(switch)
    person.click("Quality")
    assert "cost 0.2" in person.status


def test_two_weeks_and_the_next_year(person, tmp_path):
    person.open_project(school(course(), plan=["Mon 1"]), tmp_path)
    person.expect("Make it", "Start")
    person.tab.workspace.commands.two_weeks.trigger()
    assert [row.day for row in person.project.plan] == ["Mon A", "Mon B"]
    person.tab.workspace.commands.next_year.trigger()
    person.settle()
    assert (person.tab.document.title, person.project.plan) == ("opened, next year", ())
    assert person.tab.document.modified
