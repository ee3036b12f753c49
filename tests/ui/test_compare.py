"""The Compare workspace, used with the mouse and keys."""

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from planner.files.disk import home
from planner.reports.shapes import PathShape
from tests.graphs import made
from tests.ui.person import LEFT, column_texts


def pick(menu, text):
    menu.popup(QPoint())
    (entry,) = (each for each in menu.actions() if each.text() == text)
    menu.setActiveAction(entry)
    QTest.keyClick(menu, "\r")


def set_up(person, tmp_path, *methods):
    person.open_project(made("tour", "geometric", 150, 0), tmp_path)
    (entry,) = (each for each in person.window.actions() if each.text() == "Compare &methods…")
    entry.trigger()
    tab = person.window.tabs.currentWidget()
    for method in methods:
        pick(tab.setup.method_menu, method)
    tab.setup.unit.setFocus()
    person.press("Down")
    tab.setup.budget.setValue(100_000)
    return tab


def view(person, page, name):
    (item,) = (x for x in map(page.views.item, range(page.views.count())) if x.text() == name)
    page.views.scrollToItem(item)
    QTest.mouseClick(page.views.viewport(), LEFT, pos=page.views.visualItemRect(item).center())
    person.wait(lambda: page.up_to_date)


def test_from_set_up_to_report(person, tmp_path):
    tab = set_up(person, tmp_path, "annealing", "cross-entropy")
    page = tab.experiment
    tab.setup.runs.setValue(5)
    person.click("Run")
    person.wait(lambda: not page.running and page.up_to_date)
    assert page.verdict.text().startswith("annealing is better than cross-entropy on this problem.")
    assert page.status.text() == "10 of 10 runs are done."
    view(person, page, "Summary")
    assert column_texts(page.table, 1) == ["annealing", "cross-entropy"]

    person.expect(person.file_name(tmp_path / "report.html"))
    pick(page.export_menu, "Report as a web page…")
    person.wait((tmp_path / "report.html").exists)
    assert page.verdict.text() in (tmp_path / "report.html").read_text()

    view(person, page, "Search metrics")
    figures = list(map(page.figure.itemText, range(page.figure.count())))
    assert figures == ["Temperature", "Acceptance", "Improvement by move type"]

    view(person, page, "Box plots")
    mark = next(shape for shape in page.plot.shapes if isinstance(shape, PathShape) and shape.key)
    QTest.mouseClick(page.plot, LEFT, pos=QPoint(*mark.points[0].astype(int).tolist()))
    person.wait(lambda: person.tab)
    assert person.tab.document.title == "opened, annealing, seed 0"
    assert person.status.startswith("Legal")


def test_a_paused_experiment_is_opened_again_and_resumed(person, tmp_path):
    tab = set_up(person, tmp_path, "descent")
    tab.setup.runs.setValue(60)
    person.click("Run")
    person.wait(lambda: tab.experiment.store.runs)
    person.click("Pause")
    person.wait(lambda: not tab.running)
    before = dict(tab.experiment.store.runs)
    folder = tab.experiment.store.folder
    person.press("Ctrl+W")
    person.window.files.open(folder)
    person.wait(lambda: [each for each in person.window.tool_tabs() if each.experiment.up_to_date])
    page = person.window.tabs.currentWidget().experiment
    person.click("Resume")
    person.wait(lambda: not page.running and page.up_to_date)
    assert len(page.store.runs) == 60
    assert before.items() <= page.store.runs.items()


def test_a_race_is_watched_and_replayed(person, tmp_path):
    tab = set_up(person, tmp_path, "annealing", "genetic")
    tab.pages.setCurrentWidget(page := tab.race)
    page.time.setCurrentText("2 seconds")
    person.press("F5")
    person.wait(lambda: not page.running and not any(lane.busy for lane in page.lanes))
    assert [series.name for series in page.plot.chart.series[:2]] == ["annealing", "genetic"]
    assert all(lane.view.sketch.lines for lane in page.lanes[:2])
    last = page.lanes[1].score.text()
    page.slider.setFocus()
    person.press("Home")
    assert page.lanes[1].score.text() != last


def test_a_tuned_method_is_saved_and_offered_for_solve(person, tmp_path):
    tab = set_up(person, tmp_path, "threshold")
    tab.pages.setCurrentWidget(page := tab.tuning)
    page.ranges["threshold"].setText("1 .. 5000")
    page.candidates.setValue(5)
    page.blocks.setValue(6)
    person.click("Tune")
    person.wait(lambda: not page.running)
    assert column_texts(page.table, 1)[0] == "Winner"
    assert column_texts(page.table, 1)[-1].startswith("Dropped after")
    person.expect("Save")
    person.click("Save as a preset…")
    person.window.tabs.setCurrentIndex(1)

    def choose_preset(dialog):
        dialog.preset.setCurrentText("Tuned threshold")
        assert dialog.method.currentText() == "threshold"
        person.click("OK", dialog)

    person.expect(choose_preset)
    person.click("Advanced…")
    person.answered()


def test_a_faulty_plug_in_is_offered_and_run_says_what_is_wrong(person, tmp_path, cases):
    (home() / "methods").mkdir(parents=True)
    (home() / "methods" / "mine.py").write_bytes((cases / "analysis/plain_field.py").read_bytes())
    tab = set_up(person, tmp_path, "plain-field")
    told = []

    def read(dialog):
        told.extend(label.text() for label in dialog.findChildren(QLabel))
        dialog.accept()

    person.expect(read)
    person.click("Run")
    person.answered()
    assert "depth needs column()" in " ".join(told)
    assert not tab.experiment.store.runs
