"""The facility workspace, by clicks and keys."""

import json

from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest

from planner.problems.registry import kind_named
from planner.ui.workspaces.facility import curve
from tests.regions import region
from tests.ui.person import LEFT, column_texts

DEMAND = [(0, 0, 5), (1000, 0, 1), (9000, 0, 2), (9000, 4000, 3)]


def shown(person):
    person.settle()
    person.wait(lambda: person.tab.workspace.up_to_date and person.tab.document.up_to_date)
    return person.tab.workspace


def figure(person, name):
    return dict(shown(person).figures.figures)[name]


def click_site(person, name):
    view = shown(person).map.view
    QTest.mouseClick(view, LEFT, pos=view.place_of(name))


def test_from_a_layer_to_a_report(person, tmp_path):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [10 + k / 10, 60 + k % 3 / 10]},
            "properties": {"name": f"Town {k}", "population": 100 * (k + 1)},
        }
        for k in range(12)
    ]
    layer = tmp_path / "layer.geojson"
    layer.write_text(json.dumps({"type": "FeatureCollection", "features": features}))

    def accept_preview(dialog):
        person.wait(dialog.accept_button.isEnabled)
        assert dialog.table.currentText() == "Demand"
        person.click("Import", dialog)

    person.expect(person.file_name(layer), accept_preview)
    person.press("Ctrl+O")
    click_site(person, "Town 0")
    next(a for a in shown(person).menu.actions() if a.text() == "It exists today").trigger()
    shown(person).question.p.setValue(4)
    shown(person)
    person.solve()
    assert person.status.startswith("Legal and optimal · total travel")
    workspace = shown(person)
    assert [bar.name for bar in workspace.loads.bars][:1] == ["Town 0"]
    assert sum(bar.amount for bar in workspace.trips.bars) == 7800
    workspace.side.setCurrentIndex(2)
    assert [column_texts(shown(person).comparison, k)[0] for k in (1, 2)] == ["1", "4"]
    workspace.grab()

    person.expect("Export…", person.file_name(tmp_path / "report.pdf"))
    person.press("Ctrl+E")
    person.wait((tmp_path / "report.pdf").exists)
    assert (tmp_path / "report.pdf").read_bytes().count(b"/Type /Page\n") == 4


def test_the_figures_follow_opening_dragging_and_undo(person, tmp_path):
    person.open_project(region(DEMAND, [(0, 0), (9000, 0)], p=1), tmp_path)
    click_site(person, "s0")
    person.click("Open")
    assert figure(person, "Longest trip") == "9,849"
    click_site(person, "s1")
    person.click("Open")
    assert (figure(person, "Longest trip"), person.project.data.settings.p) == ("4,000", 2)
    view = shown(person).map.view
    person.drag(view, view.place_of("s1"), view.place_of("s1") - QPoint(0, 40))
    assert figure(person, "Longest trip") < "4,000"
    person.click("Pin")
    shown(person)
    assert person.project.data.sites[1].status == "required"
    person.press("Ctrl+Z", "Ctrl+Z")
    assert figure(person, "Longest trip") == "4,000"


def test_a_point_of_the_curve_shows_its_plan(person, tmp_path, monkeypatch):
    monkeypatch.setattr(curve, "SECONDS_A_POINT", 5)
    person.open_project(region(DEMAND, [d[:2] for d in DEMAND], p=1), tmp_path)
    workspace = shown(person)
    workspace.side.setCurrentWidget(workspace.curve)
    workspace.curve.most.setValue(5)
    person.click("Try")
    person.wait(lambda: not workspace.curve.busy)
    assert column_texts(workspace.curve.table, 1)[1:] == ["9,000", "1,000", "0", "no legal plan"]
    person.click_cell(workspace.curve.table, 2)
    assert figure(person, "Sites open") == "3"
    plot = workspace.curve.plot
    point = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(2, 9000)))
    QTest.mouseClick(plot.viewport(), LEFT, pos=point)
    assert figure(person, "Sites open") == "2"


def test_a_new_map_is_filled_by_clicks(person):
    person.window.files.new(kind_named("facility"))
    pane = shown(person).map
    pane.sites.actions()[1].trigger()
    QTest.mouseClick(pane.view, LEFT, pos=QPoint(100, 100))
    shown(person).grab()
    assert [site.status for site in person.project.data.sites] == ["existing"]
    assert person.status == "Nothing to plan yet"


def test_the_slider_shows_each_period(person, samples):
    person.open(samples / "terminals.plan")
    person.tab.bar.time.setCurrentText("2 seconds")
    person.solve()
    first = [bar.amount for bar in shown(person).loads.bars]
    shown(person).period.setValue(3)
    assert [bar.amount for bar in shown(person).loads.bars] != first
    assert all(bar.amount <= bar.limit + 0.1 for bar in shown(person).loads.bars)


def test_the_san_francisco_files_import_one_by_one_as_they_are(person, data):
    def accept_preview(dialog):
        person.wait(dialog.accept_button.isEnabled)
        person.click("Import", dialog)

    demand, matrix, sites = sorted((data / "location" / "san-francisco").glob("*.csv"))
    for path, keys in ((demand, "Ctrl+O"), (sites, "Ctrl+I"), (matrix, "Ctrl+I")):
        person.expect(person.file_name(path), accept_preview)
        person.press(keys)
        person.answered()
        shown(person)
    bar = shown(person).question
    bar.p.setValue(4)
    bar.reach.setValue(5000)
    for question, name, optimum in (
        (0, "Mean trip", "2,982"),
        (1, "Longest trip", "7,403"),
        (2, "Within reach", "91.6%"),
    ):
        bar.question.activated.emit(question)
        shown(person)
        person.solve()
        assert person.status.startswith("Legal and optimal")
        assert figure(person, name) == optimum
