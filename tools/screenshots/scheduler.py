"""The steps of docs/tutorials/school-timetable.md."""

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tools.make_tutorial_files import FOLDER
from tools.screenshots.user import LEFT, User, grid_of_points


def follow_tutorial(user: User) -> None:
    import_lessons(user)
    give_a_day_off(user)
    add_a_rule(user)
    user.solve()
    user.choose("View", "Classes")
    user.take_picture("tutorials/school-solved")
    move_and_pin(user)
    repair(user)
    hand_out(user)
    user.close_tab()


def import_lessons(user: User) -> None:
    def review() -> None:
        user.wait_for("Still to match or ignore")
        user.take_picture("tutorials/school-import")
        user.choose("Read Budget code as", "(ignore)")
        user.wait_for("Ready")
        user.click("Import")

    user.open(FOLDER / "lessons.xlsx", review)


def paint_day_off(user: User, teacher: str, day: int) -> None:
    """Click the name of a day, where Monday is 1, in the grid of five days under a heading."""
    user.click_item(teacher)
    times = user.named("Unavailable times")
    QTest.mouseClick(times, LEFT, pos=QPoint(10, round(times.height() * (day + 0.5) / 6)))
    user.wait_until_idle()


def give_a_day_off(user: User) -> None:
    user.click_item("Teachers", within="Tables")
    paint_day_off(user, "Eva Moreau", day=5)
    user.take_picture("tutorials/school-day-off")


def add_a_rule(user: User) -> None:
    def fill_in() -> None:
        user.choose("Rule", "Most periods in a day")
        user.fill_in("Limit", "5")
        user.take_picture("tutorials/school-rule")
        user.click("Add")

    user.click_item("Rules", within="Tables")
    with user.answering(fill_in):
        user.click("Add")
    user.wait_until_idle()


def move_and_pin(user: User) -> None:
    user.click_item("Lessons", within="Tables")
    grid = user.named("Timetable").viewport()
    start = user.point_with_tip(grid, "French")
    end = user.drag_until(grid, start, grid_of_points(grid, step=40), "Worse")
    user.take_picture("tutorials/school-drag")
    QTest.mouseRelease(grid, LEFT, pos=end)
    user.wait_until_idle()
    user.click("Pin")
    user.wait_for("pinned")
    user.solve()
    user.wait_for("Legal")


def repair(user: User) -> None:
    user.click_item("Teachers", within="Tables")
    paint_day_off(user, "Dev Patel", day=3)
    user.wait_for("Not legal")
    with user.answering(user.picture_then("tutorials/school-repair", "Apply")):
        user.click("Repair")
    user.wait_for("Legal")


def hand_out(user: User) -> None:
    user.preview_pages("tutorials/school-print")
    user.export_pdf()
    user.save_as("school.plan")
