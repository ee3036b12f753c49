from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QRadioButton


def test_algebra_is_opened_solved_and_exported_as_text(person, tmp_path):
    text = "maximize 5e-10 x + 4e-10 y\n\nwood: 6 x + 4 y <= 24\n\ninteger x, y to 3\n"
    (tmp_path / "in.txt").write_text(text)
    person.open(tmp_path / "in.txt")
    person.wait(lambda: "wood: 6 x" in person.tab.workspace.text.toPlainText())
    person.solve()
    assert person.status == "Legal and optimal · objective 2.2e-09"

    def choose_algebra(dialog):
        buttons = {button.text(): button for button in dialog.findChildren(QRadioButton)}
        QTest.keyClick(buttons["Model as algebra (.txt)"], Qt.Key.Key_Space)
        dialog.accept_button.click()

    person.expect(choose_algebra, person.file_name(tmp_path / "out.txt"))
    person.press("Ctrl+E")
    person.wait((tmp_path / "out.txt").exists)
    assert (tmp_path / "out.txt").read_text() == text
