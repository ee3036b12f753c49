"""The window in a language in which every text reads the same.

Code that compared displayed words would take each for the first that it tests.
"""

import gettext

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

import planner
from planner.files.edits import with_data
from planner.problems.registry import FAMILIES
from planner.ui import language
from planner.ui.theme import icon
from planner.ui.workspaces.timetable.layouts import GridCell
from tests.schools import course, placements, school
from tests.ui.person import LEFT

WORD = "Lorem"
_Role = QMessageBox.ButtonRole


class OneWord(gettext.NullTranslations):
    """A catalogue that gives the same word for every text."""

    def gettext(self, message):
        return WORD


@pytest.fixture(autouse=True)
def one_word(monkeypatch):
    monkeypatch.setattr(language, "_catalogue", OneWord)


def pressing(role):
    """An answer that finds a button by what it does, as its words tell nothing."""

    def press(box):
        assert {button.text() for button in box.buttons()} == {WORD}
        (found,) = (button for button in box.buttons() if box.buttonRole(button) == role)
        QTest.mouseClick(found, LEFT)

    return press


def open_and_edit(person, folder):
    person.open_project(school(course()), folder)
    person.tab.document.edit("Edit", lambda project: with_data(project, lessons=()))
    return folder / "opened.plan"


def test_a_lesson_is_pinned_and_unpinned(person, tmp_path):
    person.open_project(school(course(), plan=["Mon 1"]), tmp_path)
    workspace = person.tab.workspace
    QTest.mouseClick(workspace.grid.viewport(), LEFT, pos=workspace.grid.centre_of(GridCell(0, 0)))
    for pins in (placements(["Mon 1"]), ()):
        person.press("P")
        person.settle()
        assert workspace.pin_action.text() == WORD
        assert person.project.data.pins == pins


@pytest.mark.parametrize(("role", "lessons"), [(_Role.AcceptRole, 0), (_Role.DestructiveRole, 1)])
def test_closing_saves_only_if_asked(person, tmp_path, role, lessons):
    path = open_and_edit(person, tmp_path)
    person.expect(pressing(role))
    person.press("Ctrl+W")
    person.answered()
    assert person.tab is None
    assert len(planner.load(path).data.lessons) == lessons


def test_save_as_leaves_what_someone_else_has_written(person, tmp_path):
    path = open_and_edit(person, tmp_path)
    theirs = school(course((2,)))
    planner.export(theirs, path)
    person.expect(pressing(_Role.AcceptRole), person.file_name(tmp_path / "mine.plan"))
    person.press("Ctrl+S")
    assert planner.load(path) == theirs
    assert planner.load(tmp_path / "mine.plan") == person.project


def test_the_solve_button_turns_into_stop(person, tmp_path):
    person.open_project(school(course()), tmp_path)
    button = person.tab.bar.button
    QTest.mouseClick(button, LEFT)
    assert button.icon().cacheKey() == icon("stop", "on-accent").cacheKey()
    person.wait(lambda: not person.tab.solver.running)
    assert button.icon().cacheKey() == icon("play", "on-accent").cacheKey()


def test_the_preview_of_an_import_shows_the_kind_that_it_reads(person, samples):
    def look(dialog):
        assert dialog.kind.currentIndex() == [family.name for family in FAMILIES].index("haulage")
        dialog.reject()

    person.expect(person.file_name(samples / "valley.xlsx"), look)
    person.press("Ctrl+O")
    person.answered()
