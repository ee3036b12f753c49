"""The steps of docs/tutorials/log-trucks.md."""

import re

from PySide6.QtCore import QPoint, Qt, QTime
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QListWidget, QWidget

from tools.make_tutorial_files import FOLDER
from tools.screenshots.user import LEFT, User

BROKEN_TRUCK = "T2"


def follow_tutorial(user: User) -> None:
    user.open(FOLDER / "orders.xlsx", user.picture_then("tutorials/trucks-import", "Import"))
    user.solve()
    user.take_picture("tutorials/trucks-solved")
    chart = user.named("Gantt chart").viewport()
    try_a_forbidden_move(user, chart)
    move_and_pin(user, chart)
    break_down(user, chart)
    hand_out(user)
    user.close_tab()


def try_a_forbidden_move(user: User, chart: QWidget) -> None:
    heavy_load = user.point_with_tip(chart, "Loaded", "D1/1")
    small_truck = user.point_with_tip(chart, "Loaded", "on T2")
    end = user.drag_until(chart, heavy_load, [small_truck], "Forbidden")
    user.take_picture("tutorials/trucks-forbidden")
    QTest.mouseRelease(chart, LEFT, pos=end)
    user.wait_for("Not moved")


def move_and_pin(user: User, chart: QWidget) -> None:
    load = user.point_with_tip(chart, "Loaded", "B1/1")
    spare_row = QPoint(load.x(), height_of_spare_truck(user, chart))
    end = user.drag_until(chart, load, [spare_row], "km empty)")
    QTest.mouseRelease(chart, LEFT, pos=end)
    user.wait_until_idle()
    user.click("Pin")
    user.wait_for("pinned")


def height_of_spare_truck(user: User, chart: QWidget) -> int:
    """T4 and T5 are alike, so either may have no load. An empty row has no tool tips to find."""
    loads = user.tips(chart, "Loaded")
    heights = {int(re.search(r"on T(\d)", tip)[1]): point.y() for tip, point in loads.items()}
    spare = 5 if 4 in heights else 4
    return heights[3] + (spare - 3) * (heights[3] - heights[1]) // 2


def break_down(user: User, chart: QWidget) -> None:
    unloadings = user.tips(chart, "Unloading", f"on {BROKEN_TRUCK}")
    first_end = min(re.search(r"–(\d\d:\d\d)", tip)[1] for tip in unloadings)

    def tell_what_happened() -> None:
        user.named("The time is").setTime(QTime.fromString(first_end, "HH:mm").addSecs(60))
        trucks = user.named("Broken down").menu()
        trucks.aboutToShow.emit()
        (truck,) = trucks.findChild(QListWidget).findItems(BROKEN_TRUCK, Qt.MatchFlag.MatchExactly)
        truck.setCheckState(Qt.CheckState.Checked)
        user.take_picture("tutorials/trucks-breakdown")
        user.click("Replan")

    with user.answering(tell_what_happened):
        user.click("Replan")
    user.wait_until_idle()
    user.take_picture("tutorials/trucks-replanned")
    with user.answering(user.picture_then("tutorials/trucks-changes", "Close")):
        user.click("Changes")


def hand_out(user: User) -> None:
    user.preview_pages("tutorials/trucks-print", "Summary")
    user.export_pdf()
    user.save_as("monday.plan")
