import gc
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

import planner
from planner.files.edits import with_data
from planner.problems.registry import FAMILIES
from planner.ui.document import Document
from tests.reliability.specimens import solved
from tests.schools import course, school
from tests.ui.person import column_texts


@pytest.mark.parametrize("answer", ["Cancel", "Replace", "Save as…"])
def test_a_file_that_someone_else_changed_is_replaced_only_if_asked(person, tmp_path, answer):
    person.open_project(school(course()), tmp_path)
    person.tab.document.edit("Edit", lambda p: with_data(p, lessons=()))
    planner.export(theirs := school(course((2,))), path := tmp_path / "opened.plan")
    person.expect(answer, *[person.file_name(tmp_path / "mine.plan")] * (answer == "Save as…"))
    person.press("Ctrl+S")
    person.answered()
    assert planner.load(path) == (person.project if answer == "Replace" else theirs)
    assert person.tab.document.modified == (answer == "Cancel")


def test_a_failed_save_says_why_and_keeps_the_work(person, tmp_path):
    person.open_project(school(course()), tmp_path)
    person.tab.document.edit("Edit", lambda p: with_data(p, lessons=()))
    (tmp_path / "opened.plan").chmod(0o444)
    said = []
    person.expect(person.reading(said, "Close"), "Save", person.reading(said, "Close"))
    person.press("Ctrl+S", "Ctrl+W")
    person.answered()
    assert all("read-only" in text for text in said)
    assert person.tab.document.modified


@pytest.mark.parametrize("name", ["g.graphml", "g.dot", "g-nohead.csv", "g.json"])
def test_a_connected_graph_opens_with_no_problems(person, cases, name):
    person.open(cases / "analysis" / name)
    assert person.status == "Not solved yet"
    assert person.tab.lists.tabText(0) == "Problems (0)"
    listed = "\n".join(column_texts(person.tab.problems))
    assert "There is no plan yet." in listed
    assert "pieces" not in listed


@pytest.mark.parametrize("kind", [kinds[0].name for kinds in FAMILIES.values()])
def test_rounds_of_open_solve_stop_and_close_leave_nothing(person, request, tmp_path, kind):
    def left():
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
        documents = sum(type(each) is Document for each in gc.get_objects())
        return len(QApplication.allWidgets()), documents

    counts = []
    gc.freeze()  # What compiling has left would take seconds to walk.
    request.addfinalizer(gc.unfreeze)
    for _ in range(4):
        person.open_project(replace(solved(kind), plan=()), tmp_path)
        person.click("Solve")
        person.wait(lambda: person.tab.solver.progress or not person.tab.solver.running)
        person.tab.solver.interrupt()
        person.tab.document.history.setClean()
        person.press("Ctrl+W")
        person.wait(lambda: not any("planner-search" in t.name for t in threading.enumerate()))
        counts.append(left())
    assert counts[-1] <= counts[1]
