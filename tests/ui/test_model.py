from PySide6.QtTest import QTest

from planner.problems.registry import KINDS
from tests.ui.person import column_texts


def test_a_model_is_typed_mended_solved_pinned_and_exported(person, tmp_path):
    person.window.files.new(KINDS["model"])
    person.settle()
    workspace = person.tab.workspace
    workspace.text.setFocus()
    person.type("maximize 5 x + 4 y\nwood: 6 x + 4 y <= 24\nx + 2 y <= 6\ninteger x")
    person.wait(lambda: "Line 1: “y” is not in Variables" in workspace.message.text())
    assert [mark.cursor.selectedText() for mark in workspace.text.extraSelections()] == ["y"] * 3
    assert person.status == "3 cells to correct"
    person.type(", y")
    person.settle()
    person.solve()
    assert person.status == "Legal and optimal · objective 20"
    person.wait(lambda: column_texts(workspace.values, 1) == ["4", "0"])

    panel = person.table("Variables")
    person.click_cell(panel.view, 1, 5)
    person.type("2\n")
    person.settle()
    assert "integer y = 2" in workspace.text.toPlainText()
    person.solve()
    assert person.status == "Legal and optimal · objective 18"
    person.wait(lambda: workspace.up_to_date)
    person.click_cell(workspace.values, 0)
    person.click("Pin")
    assert person.project.data.variables[0].fixed == 2
    person.click("Unpin all")

    workspace.pages.setCurrentWidget(workspace.region)
    person.wait(lambda: workspace.region.view.shapes)
    QTest.keyClicks(workspace.region.relaxed, "w")
    workspace.region.multiplier.setValue(50)
    assert "Lagrangian" in [each.name for each in workspace.region.view.chart.series]

    person.expect("Export…", person.file_name(tmp_path / "out.pdf"))
    person.press("Ctrl+E")
    person.wait((tmp_path / "out.pdf").exists)


def test_typing_is_undone_in_one_step(person):
    person.window.files.new(KINDS["model"])
    person.settle()
    person.tab.workspace.text.setFocus()
    person.type("binary a")
    person.press("Ctrl+Z")
    assert (person.tab.workspace.text.toPlainText(), person.project.data.variables) == ("", ())
