"""The table editor, by clicks and keys."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

import planner
from planner.problems.timetable.model import Room
from planner.ui.widgets.names import NamePicker
from tests.schools import course, school
from tests.ui.person import LEFT, column_texts

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def rooms(person, tmp_path):
    listed = [Room("Room 10", 30), Room("Room 9", 100), Room("Lab", 8)]
    person.open_project(school(course(rooms=("Lab",)), rooms=listed), tmp_path)
    return person.table("Rooms")


def test_paste_adds_rows_by_their_header_and_copy_gives_them_back(person, rooms):
    QGuiApplication.clipboard().setText("Seats\tRoom\r\n12\t007\r\n14\tHall\r\n")
    person.click_cell(rooms.view, 3)
    person.press("Ctrl+V")
    assert person.project.data.rooms[3:] == (Room("007", 12), Room("Hall", 14))
    person.click_cell(rooms.view, 3)
    person.click_cell(rooms.view, 4, 1, SHIFT)
    person.press("Ctrl+C", "Ctrl+Z")
    assert QGuiApplication.clipboard().text() == "007\t12\nHall\t14\n"
    assert len(person.project.data.rooms) == 3


def test_sorting_and_filtering_change_only_the_view(person, rooms):
    header = rooms.view.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(15, 8))
    assert column_texts(rooms.view)[:3] == ["Lab", "Room 9", "Room 10"]
    QTest.keyClicks(rooms.filter, "room")
    person.click_cell(rooms.view, 0, 1)
    person.type("5\n")
    assert [room.capacity for room in person.project.data.rooms] == [30, 5, 8]


def test_typing_fills_every_selected_row(person, rooms):
    person.click_cell(rooms.view, 0, 2)
    person.click_cell(rooms.view, 2, 2, SHIFT)
    person.type("Main\n")
    assert {room.building for room in person.project.data.rooms} == {"Main"}


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [(1, "many", "“many” is not a number"), (0, "Lab", "already a room “Lab”")],
)
def test_a_bad_cell_stays_in_sight_with_its_reason(person, rooms, column, text, words):
    before = person.project
    person.click_cell(rooms.view, 0, column)
    person.type(text + "\n")
    person.press("Up")
    assert (column_texts(rooms.view, column)[0], person.project.data) == (text, before.data)
    assert words in rooms.message.text()
    assert person.status == "1 cell to correct"
    person.press("Ctrl+Z")
    assert (person.project, person.status) == (before, "Not solved yet")


def test_a_bad_cell_blocks_legal_and_survives_saving_until_it_is_mended(person, tmp_path):
    listed = [Room("Hall", 100), Room("Lab", 8)]
    person.open_project(school(course(), rooms=listed, plan=["Mon 1"]), tmp_path)
    assert person.status.startswith("Legal")
    rooms = person.table("Rooms")
    person.click_cell(rooms.view, 1, 1)
    person.type("about 30\n")
    person.click_cell(rooms.view, 0)
    person.click("Delete", rooms)
    assert person.status == "1 cell to correct"
    person.press("Ctrl+S", "Ctrl+W")
    person.open(tmp_path / "opened.plan")
    rooms = person.table("Rooms")
    assert (column_texts(rooms.view, 1)[0], person.status) == ("about 30", "1 cell to correct")
    person.click_cell(rooms.view, 0, 1)
    person.type("8\n")
    assert person.status.startswith("Legal")


def test_a_setting_that_cannot_be_read_is_kept_too(person, tmp_path):
    person.open_project(school(course(), plan=["Mon 1"]), tmp_path)
    person.table("Settings").form.fields["term_start"].setFocus()
    person.type("next Monday\t")
    assert person.status == "1 cell to correct"
    person.press("Ctrl+S", "Ctrl+W")
    person.open(tmp_path / "opened.plan")
    field = person.table("Settings").form.fields["term_start"]
    assert field.text() == "next Monday"
    field.setFocus()
    person.press("Ctrl+A")
    person.type("2027-09-06\t")
    assert person.status.startswith("Legal")


def test_a_pasted_title_gives_its_unit_to_the_numbers(person, cases, tmp_path):
    person.open_project(planner.load(cases / "spreadsheets/unit-hrs"), tmp_path)
    trucks = person.table("Trucks")
    QGuiApplication.clipboard().setText("Truck\tHome\tPayload (kg)\nT2\tMill\t38000\n")
    person.click_cell(trucks.view, 1)
    person.press("Ctrl+V")
    assert person.project.data.trucks[1].payload == 38


def test_adding_all_to_classes_makes_groups(person, tmp_path):
    person.open_project(school(course()), tmp_path)
    lessons = person.table("Lessons")
    QGuiApplication.clipboard().setText("French\t7A French\nSpanish\t7A Spanish\n")
    person.click_cell(lessons.view, 1)
    person.press("Ctrl+V")
    person.settle()
    person.click("Add all 2 to Classes")
    groups = [(row.part_of, row.division) for row in person.project.data.classes[-2:]]
    assert groups == [(("7A",), "Language")] * 2


def test_a_rename_follows_and_a_delete_says_what_depends_on_it(person, rooms):
    person.click_cell(rooms.view, 2)
    person.type("Studio\n")
    assert person.project.data.lessons[0].rooms == ("Studio",)
    said = []
    person.click_cell(rooms.view, 2)
    person.expect(person.reading(said, "Delete"))
    person.click("Delete", rooms)
    assert "Delete “Studio” from Rooms?\n\nThat also changes 1 row of Lessons" in said[0]
    assert person.project.data.lessons[0].rooms == ()


def test_known_names_are_offered_and_an_unknown_one_can_be_added(person, rooms):
    lessons = person.table("Lessons")
    person.click_cell(lessons.view, 0, 4)
    person.type("Lab; 10")
    person.press("Down", "Return")
    assert person.project.data.lessons[0].rooms == ("Lab", "Room 10")
    person.click_cell(lessons.view, 0, 2)
    person.type("Cy\t")
    person.press("Left")
    assert person.status == "1 cell to correct"
    assert "“Cy” is not in Teachers" in lessons.message.text()
    person.click("Add to Teachers")
    assert person.status == "Not solved yet"


@pytest.mark.parametrize("x", [8, 120], ids=["on the box", "on the name"])
def test_a_name_is_ticked_by_a_click(qtbot, x):
    picker = NamePicker("Teachers", {"Ann": "Ann", "Bob": "Bob"}, ["Bob"])
    qtbot.addWidget(picker)
    picker.menu().popup(QPoint())
    for expected in (("Bob", "Ann"), ("Bob",)):
        QTest.mouseClick(picker.names.viewport(), LEFT, pos=QPoint(x, 8))
        assert picker.chosen == expected
    picker.menu().close()
