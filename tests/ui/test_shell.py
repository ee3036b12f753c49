"""Opening, solving, saving, closing and recovering."""

import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtPrintSupport import QPrintPreviewWidget
from PySide6.QtTest import QTest

import planner
from planner.ui import recovery, theme
from planner.ui.home import recent_files
from tests.schools import course, school
from tests.ui.person import LEFT, column_texts


def start_long_solve(person):
    person.click("Secondary school")
    person.settle()
    person.tab.bar.time.setCurrentText("1 hour")
    person.click("Solve")
    person.wait(lambda: person.tab.bar.status.text() == "Legal, and improving")


def test_the_picture_and_plot_follow_a_solve_and_stop_keeps_its_plan(person):
    start_long_solve(person)
    person.wait(
        lambda: (
            person.tab.workspace.grid.scene.cards(0)
            and "Best" in [line.name for line in person.tab.plot.chart.series]
        )
    )
    person.click("Stop")
    person.wait(lambda: not person.tab.solver.running)
    assert person.status.startswith("Legal")
    person.press("Ctrl+Z")
    assert person.status == "Not solved yet"


def test_an_edit_in_mid_solve_stops_it_and_both_are_kept(person):
    start_long_solve(person)
    person.click_cell(person.table("Teachers").view, 0)
    person.type("Renamed\n")
    assert not person.tab.solver.running
    assert person.status.startswith("Legal")
    assert person.project.data.teachers[0].name == "Renamed"


@pytest.mark.parametrize("keys", ["Ctrl+W", "Ctrl+Q"])
def test_closing_in_mid_solve_offers_to_save_the_best_plan(person, tmp_path, keys):
    start_long_solve(person)
    person.expect("Save", person.file_name(tmp_path / "best.plan"))
    person.press(keys)
    person.answered()
    assert person.window.document_tabs() == []
    assert planner.check(planner.load(tmp_path / "best.plan")).feasible
    assert recent_files() == [tmp_path / "best.plan"]


def test_cancel_keeps_a_changed_document_open(person, tmp_path):
    person.open_project(school(course()), tmp_path)
    person.solve()
    person.expect("Cancel")
    person.press("Ctrl+W")
    person.answered()
    assert person.window.isWindowModified()
    person.press("Ctrl+S")
    assert not person.window.isWindowModified()
    assert planner.load(tmp_path / "opened.plan").plan


def test_a_bad_file_gets_its_error_and_loses_nothing(person, tmp_path):
    person.open_project(school(course()), tmp_path)
    before = person.project
    said = []
    (tmp_path / "cut.fet").write_text("<fet><Days_List>")
    person.expect(person.file_name(tmp_path / "cut.fet"), person.reading(said, "Close"))
    person.press("Ctrl+O")
    person.answered()
    assert "could not open “cut.fet”" in said[0]
    assert "ends too early" in said[0]
    assert person.project is before


def test_a_dropped_sheet_is_previewed_and_its_columns_matched_by_hand(person, tmp_path):
    (tmp_path / "lessons.csv").write_text("Fach;Klasse;Stunden\nKunst;7A;2\n")

    def match(dialog):
        person.wait(lambda: "no column Per week" in dialog.remarks.toPlainText())
        assert not dialog.accept_button.isEnabled()
        for position, title in enumerate(["Subject", "Classes", "Per"]):
            QTest.keyClicks(dialog.preview.cellWidget(0, position), title)
            person.wait(lambda: dialog.verdict.text() != "Reading…")
        person.wait(dialog.accept_button.isEnabled)
        person.click("Import", dialog)

    person.expect(match)
    files = QMimeData()
    files.setUrls([QUrl.fromLocalFile(tmp_path / "lessons.csv")])
    person.window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, files, LEFT, Qt.KeyboardModifier.NoModifier)
    )
    person.settle()
    (row,) = person.project.data.lessons
    assert (row.subject, row.classes, row.split) == ("Kunst", ("7A",), (1, 1))


def test_versions_are_kept_compared_and_restored(person, tmp_path):
    person.open_project(school(course(), plan=["Mon 1"]), tmp_path)
    person.expect("Keep")
    person.press("Ctrl+K")
    person.settle()
    person.tab.workspace.grid.setFocus()
    person.press("Space", "Right", "Space")
    table = person.tab.versions.table
    person.wait(lambda: column_texts(table, 3) == ["1 change"])
    person.click_cell(table, 0)

    def compare(dialog):
        changes = dialog.findChildren(type(table))[1]
        assert [column_texts(changes, k) for k in range(3)] == [
            ["Maths 7A (1)"],
            ["Mon 1"],
            ["Tue 1"],
        ]
        person.click("Close", dialog)

    person.expect(compare)
    person.click("Compare…")
    person.click("Restore")
    assert person.project.plan[0].day == "Mon"


def test_another_method_can_be_chosen(person, tmp_path):
    person.open_project(school(course((1, 1))), tmp_path)

    def choose(dialog):
        QTest.keyClicks(dialog.method, "tabu")
        person.click("OK", dialog)

    person.expect(choose)
    person.click("Advanced…")
    person.solve()
    assert person.tab.solver.options.method == "tabu"


def test_print_previews_the_chosen_pages(person, primary, tmp_path):
    person.open_project(primary, tmp_path)

    def only_this(dialog):
        person.click("Only 1A", dialog)
        person.click("Preview…", dialog)

    def look(dialog):
        assert dialog.findChild(QPrintPreviewWidget).pageCount() == 1
        dialog.reject()

    person.expect(only_this, look)
    person.press("Ctrl+P")
    person.answered()


def test_work_is_offered_again_after_a_crash(person):
    script = """
import os
from PySide6.QtWidgets import QApplication
from planner.files.edits import with_data
from planner.problems.registry import KINDS
from planner.ui import recovery
from planner.ui.document import Document
application, document = QApplication([]), Document(KINDS["timetable"].new(), "Lost")
autosave = recovery.Autosave(document)
document.edit("Edit", lambda project: with_data(project, rules=()))
autosave.save()
recovery._writer.shutdown()
os._exit(1)
"""
    subprocess.run([sys.executable, "-c", script], check=False)
    person.window.start_page.refresh()
    person.wait(lambda: person.window.start_page.widget().isVisible())
    person.click("Recover")
    person.settle()
    assert (person.tab.document.title, person.project.data.rules) == ("Lost", ())
    assert list(recovery.orphans()) == []
    person.expect("Don't save")
    person.press("Ctrl+W")
    assert list(recovery.orphans()) == []


def test_an_unexpected_error_is_shown_and_logged_and_the_work_survives(person, tmp_path, caplog):
    person.open_project(school(course()), tmp_path)
    person.solve()
    said = []
    person.expect(person.reading(said, "Close"))
    person.window.report_unexpected(KeyError, KeyError("oops"), None)
    person.answered()
    assert "KeyError: 'oops'" in said[0]
    assert "oops" in caplog.text
    copies = tmp_path / "home" / "recovery"
    person.wait(lambda: list(copies.glob("*.plan")))
    assert planner.load(next(copies.glob("*.plan"))) == person.project


def test_the_theme_can_be_changed(person):
    light = theme.colour("base").lightness()
    next(action for action in person.window.actions() if action.text() == "Dark theme").trigger()
    assert person.window.palette().base().color().lightness() < 80 < light
