from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDoubleSpinBox

import planner
from planner.geo.tables import RoadLimit
from tests.ui.test_haulage import choose, shown


def click_road(person, way):
    pane = shown(person).map
    line = person.tab.document.project.data.network[0].roads.line(way)
    place = pane.view.frame.to_box((line[0] + line[1]) / 2)
    QTest.mouseClick(pane.view, Qt.MouseButton.LeftButton, pos=QPointF(*place).toPoint())
    return pane.road_menu


def test_a_click_opens_a_private_road(person, cases, tmp_path):
    person.open_project(planner.load(cases / "log-transport" / "private-road"), tmp_path)
    assert person.status.startswith("No legal plan exists")
    menu = click_road(person, 1)
    assert [each.text() for each in menu.actions()[:2]] == ["Track (2): closed", "access=private"]
    choose(menu, "Open this road")
    assert not person.status.startswith("No legal plan exists")


def test_a_height_limit_leaves_a_bollard_standing_until_the_road_is_opened(person, cases, tmp_path):
    person.open_project(planner.load(cases / "log-transport" / "bollard"), tmp_path)

    def type_height(dialog):
        field = dialog.findChild(QDoubleSpinBox)
        QTest.keyClicks(field, "5")
        person.click("Set", dialog)

    menu = click_road(person, 0)
    person.expect(type_height)
    choose(menu, "Set a height limit…")
    menu = click_road(person, 0)
    assert menu.actions()[0].text() == "Secondary (1): closed, at most 5 m high"
    choose(menu, "Open this road")
    assert person.tab.document.project.data.road_limits == (
        RoadLimit(1, "Secondary", max_height=5),
    )
    assert click_road(person, 0).actions()[0].text() == "Secondary (1): at most 5 m high"
