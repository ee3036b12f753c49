"""The preview of an import, by clicks and keys."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import planner


def previewing(person, path, *steps, then="Import"):
    """Open a file, and take each step in its preview once that has been worked out."""

    def use(dialog):
        for step in (*steps, None):
            person.wait(lambda: dialog.verdict.text() != "Reading…")
            if step:
                step(dialog)
        person.click(then, dialog)

    before = person.tab
    person.expect(use)
    person.window.files.open(path)
    person.answered()
    if then == "Import":
        person.wait(lambda: person.tab is not before)
        person.settle()


def spreadsheets():
    cases = Path(__file__).parents[1] / "cases"
    paths = [*cases.glob("school/*.[cx][sl]*"), *cases.glob("formats/workbooks/*.xlsx")]
    paths += (p for p in cases.glob("spreadsheets/*") if p.is_dir() or p.suffix == ".xlsx")
    return [pytest.param(path, id=path.name) for path in sorted(paths) if "stray" not in path.name]


@pytest.mark.parametrize("path", spreadsheets())
def test_the_preview_reads_a_case_as_the_command_line_does(person, path):
    try:
        expected = planner.load(path)
    except planner.InputError as error:
        expected = error
    seen = []
    previewing(
        person, path, lambda d: seen.extend([d.project, d.remarks.toPlainText()]), then="Cancel"
    )
    if isinstance(expected, planner.InputError):
        assert seen[0] is None
        assert str(expected.faults[0]) in seen[1]
    else:
        assert seen[0].data == expected.data


def counts(dialog):
    return [dialog.counts.item(row).text() for row in range(dialog.counts.count())]


def test_totals_are_shown_with_counts_to_check_and_can_be_kept(person, cases):
    def look(dialog):
        assert dialog.preview.verticalHeaderItem(4).text() == "5  total"
        assert dialog.preview.item(2, 0).text() == "Okafor"
        assert "Okafor: 13 periods" in counts(dialog)
        QTest.keyClicks(dialog.questions.fields["Lessons: totals"], "R")

    def look_again(dialog):
        assert dialog.preview.verticalHeaderItem(4).text() == "5"
        assert "No teacher: 32 periods" in counts(dialog)

    previewing(person, cases / "school/per-teacher-merged.xlsx", look, look_again)


def test_the_density_is_asked_for(person, cases):
    def answer(dialog):
        assert (dialog.verdict.text(), dialog.project) == ("1 question to answer", None)
        dialog.questions.fields["density"].setFocus()
        QTest.keyClicks(dialog.questions.fields["density"], "0,8")
        dialog.questions.fields["density"].editingFinished.emit()

    previewing(person, cases / "log-transport/payload-in-m3", answer)
    assert person.project.data.trucks[0].payload == 36


def test_what_is_left_out_stands_in_the_bar_until_it_is_ignored(person, cases):
    def ignore_one(dialog):
        assert dialog.verdict.text().endswith("match or ignore: sites: Volume, vehicles: Volume")
        QTest.keyClick(dialog.sheets, Qt.Key.Key_Down)
        QTest.keyClick(dialog.preview.cellWidget(0, 4), Qt.Key.Key_Down)

    previewing(person, cases / "schedules-and-routes/weight-and-volume", ignore_one)
    person.tab.bar.time.setCurrentIndex(0)
    person.solve()
    assert person.status.startswith("Legal")
    assert person.status.endswith("left out: vehicles: Volume")
    assert person.tab.bar.status.property("tone") == "warning"
    person.click("Ignore it")
    assert "left out" not in person.status


def test_an_export_does_not_replace_the_imported_workbook(person, cases, tmp_path):
    path = Path(shutil.copy(cases / "spreadsheets/own-data.xlsx", tmp_path))
    previewing(person, path)
    with pytest.raises(planner.InputError, match="It holds your data"):
        planner.export(person.project, path, parts=["tables"])


def test_a_zip_is_previewed_and_keeps_its_outlines(person, cases):
    previewing(person, cases / "analysis/wards.zip")
    assert len(person.project.data.outlines) == 4
