"""The log-transport workspace, by clicks and keys."""

import http.server
import re
import threading

import pytest
from PySide6.QtCore import QBuffer, QPoint, QPointF
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from planner.ui.widgets.text_table import TextTable
from planner.ui.widgets.tiles import Tiles, tiles_in
from tests.hauliers import haulier, order, site, truck
from tests.ui.person import LEFT, column_texts


def shown(person):
    person.settle()
    person.wait(lambda: person.tab.workspace.up_to_date)
    return person.tab.workspace


def choose(menu, text):
    next(action for action in menu.actions() if action.text() == text).trigger()
    menu.close()


def trips(person):
    shown(person)
    return [f"{trip.truck} {trip.order}" for trip in person.project.plan]


def test_from_a_workbook_to_driver_sheets(person, samples, tmp_path):
    def accept_preview(dialog):
        person.wait(dialog.accept_button.isEnabled)
        assert dialog.table.currentText() == "Orders"
        person.click("Import", dialog)

    person.expect(person.file_name(samples / "valley.xlsx"), accept_preview)
    person.press("Ctrl+O")
    assert person.status == "Not solved yet"
    person.tab.bar.time.setCurrentText("2 seconds")
    person.solve()
    workspace = shown(person)
    assert re.fullmatch(r"Legal · [\d,.]+ km empty \(bound .*%\)", person.status)
    figures = dict(workspace.figures.figures)
    assert figures["Loads served"] == "30 of 30"
    assert {line.dashed for line in workspace.map.view.sketch.lines} == {True, False}
    QTest.keyClicks(workspace.view, "By b")
    assert workspace.gantt.lanes[0].label == "Ash Ford Sawmill"
    workspace.grab()

    def only_driver_sheets(dialog):
        for text in ("Summary", "Arrivals at the mills", "Export…"):
            person.click(text, dialog)

    person.expect(only_driver_sheets, person.file_name(tmp_path / "sheets.pdf"))
    person.press("Ctrl+E")
    person.wait((tmp_path / "sheets.pdf").exists)
    pages = len(re.findall(rb"/Type /Page\b", (tmp_path / "sheets.pdf").read_bytes()))
    assert pages >= int(figures["Trucks used"].split()[0]) > 0


def test_a_drag_shows_its_cost_and_legality_before_the_drop(person, tmp_path):
    trucks = [truck(), truck("T2"), truck("T3", payload=10)]
    person.open_project(
        haulier(order(), order("B"), trucks=trucks, plan=["T1 A", "T1 B"]), tmp_path
    )
    workspace = shown(person)
    gantt, view, noon = workspace.gantt, workspace.gantt.viewport(), 10.5 * 3600
    person.drag(view, gantt.point(0, noon), gantt.point(2, noon), release=False)
    assert (
        workspace.message.text() == "Forbidden (Shift overrules): T3 carries 10 t, and B is 20 t."
    )
    QTest.mouseMove(view, gantt.point(1, noon))
    assert workspace.message.text() == "Worse (+60.0 km empty)"
    view.grab()
    QTest.mouseRelease(view, LEFT, pos=gantt.point(1, noon))
    assert trips(person) == ["T1 A", "T2 B"]
    gantt.setFocus()
    person.press("Space", "Up", "Space")
    assert trips(person) == ["T1 B", "T1 A"]
    person.press("P")
    assert [pin.order for pin in person.project.data.pins] == ["B"]


def test_sites_are_added_and_dragged_on_the_map(person, tmp_path):
    person.open_project(
        haulier(order(), sites=[site("M", 90, y=40_000.0)], plan=["T1 A"]), tmp_path
    )
    pane = shown(person).map
    before = person.status
    person.drag(pane.view, pane.view.place_of("M"), pane.view.place_of("L") + QPoint(40, 0))
    assert 30_000 < person.project.data.sites[2].x < 60_000
    assert person.status != before
    choose(pane.sites, "Landing")
    QTest.mouseClick(pane.view, LEFT, pos=pane.view.place_of("H") - QPoint(0, 50))
    added = person.project.data.sites[-1]
    assert (added.name, added.type, added.y > 0) == ("Landing 1", "landing", True)


def test_a_click_on_a_road_closes_it_and_cuts_a_landing_off(person, valley, tmp_path):
    person.open_project(valley, tmp_path)
    pane, roads = shown(person).map, valley.data.network[0].roads
    track = roads.line(list(roads.names).index("Alder Creek track"))
    pane.view.zoom(4, QPointF(pane.view.place_of("Alder Creek")))
    QTest.mouseClick(
        pane.view, LEFT, pos=QPointF(*pane.view.frame.to_box(track[len(track) // 2])).toPoint()
    )
    choose(pane.road_menu, "Close this road")
    assert person.status.startswith("No legal plan exists")
    assert any(line.startswith("Alder Creek is cut off") for line in person.tab.problems.lines())


def test_a_truck_breaks_down_and_the_drivers_get_their_changes(person, tmp_path):
    project = haulier(
        order(), order("B"), trucks=[truck(), truck("T2", driver="Bo")], plan=["T1 A", "T1 B"]
    )
    person.open_project(project, tmp_path)
    workspace = shown(person)
    QTest.mouseClick(workspace.gantt.viewport(), LEFT, pos=workspace.gantt.point(0, 7.5 * 3600))
    person.tab.bar.time.setCurrentText("2 seconds")

    def at_seven(dialog):
        dialog.time.setSelectedSection(dialog.time.Section.HourSection)
        QTest.keyClicks(dialog.time, "07")
        person.click("Replan", dialog)

    person.expect(at_seven)
    workspace.menu.aboutToShow.emit()
    choose(workspace.menu, "T1 has broken down…")
    person.wait(lambda: not person.tab.solver.running)
    assert trips(person) == ["T1 A", "T2 B"]

    def read(dialog):
        assert column_texts(dialog.findChild(TextTable), 2) == [
            "Gives B to T2",
            "Takes B (L to M), loading at 07:30",
        ]
        person.click("Close", dialog)

    person.expect(read)
    person.click("Changes")


def test_orders_are_made_from_stocks(person, tmp_path):
    person.open_project(haulier(trucks=[truck(payload=20)]), tmp_path)
    for title, text in (("Stocks", "L\tPine\t100\n"), ("Demand", "M\tPine\t60\n")):
        person.click_cell(person.table(title).view, 0)
        person.type(text)
    person.expect("Close")
    person.click("Make orders from stocks")
    person.answered()
    person.wait(lambda: shown(person).day.count() == 3)
    assert [each.day for each in person.project.data.orders] == [1, 2, 3]


@pytest.fixture
def tile_server(qapp, monkeypatch):
    """A mock on this machine. Yields the path and User-Agent of each request."""
    picture, requests = QBuffer(), []
    image = QImage(256, 256, QImage.Format.Format_RGB32)
    image.fill(0x00FF00)
    image.save(picture, "PNG")
    content = bytes(picture.data().data())

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append((self.path, self.headers["User-Agent"]))
            self.send_response(200)
            self.send_header("Cache-Control", "max-age=604800")
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        monkeypatch.setenv(
            "PLANNER_TILE_URL", f"http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}.png"
        )
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield requests
        server.shutdown()


def test_tiles_are_off_at_first_then_only_those_in_sight_and_then_cached(
    tile_server, person, valley, tmp_path
):
    person.open_project(valley, tmp_path)
    pane = shown(person).map

    def is_tiled():
        image = pane.view.grab().toImage()
        corners = [(x, y) for x in (3, image.width() - 4) for y in (3, image.height() - 40)]
        return (
            all(image.pixelColor(*corner).name() == "#00ff00" for corner in corners)
            and not pane.view._tiles._asked
        )

    assert not is_tiled()
    assert (tile_server, pane.view.findChild(Tiles)) == ([], None)
    pane.online.trigger()
    person.wait(is_tiled)
    in_sight = sorted("/{}/{}/{}.png".format(*tile) for tile, _ in tiles_in(pane.view.frame))
    assert sorted(path for path, _ in tile_server) == in_sight
    assert all(agent.startswith("Planner/") for _, agent in tile_server)

    person.press("Ctrl+W")
    person.open(tmp_path / "opened.plan")
    pane = shown(person).map
    pane.online.trigger()
    person.wait(is_tiled)
    assert len(tile_server) == len(in_sight)
