"""Using the window by what it shows: texts, accessible names and tool tips.

Nothing here knows the window's classes or layout. A scene therefore fails when a button that the
manual names is gone, and goes on working when the button has only moved.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QHelpEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFormLayout,
    QLabel,
    QLineEdit,
    QMainWindow,
    QMenu,
    QProgressBar,
    QTabBar,
    QToolTip,
    QWidget,
)

from planner.files.disk import bundled
from tools.screenshots.pictures import photograph, save_with_palette

LEFT = Qt.MouseButton.LeftButton
PATIENCE_SECONDS = 300
"""A wait may include compiling."""
POLL_MILLISECONDS = 50
TIP_STEP = 6
"""Pixels between the points that are asked for a tool tip. Narrower things can be missed."""
SETTLE_SECONDS = 1.5
"""Pictures are drawn in the background, and nothing on the screen says when that is done."""

Answer = Callable[[], object]
"""What to do in a dialog. It must close the dialog."""


def plain(text: str) -> str:
    """A menu's or button's text without the mark of its shortcut."""
    return text.replace("&", "").partition("\t")[0]


class User:
    """Looks for things in the open dialog if there is one, and otherwise in the window."""

    def __init__(self, window: QMainWindow, folder: Path) -> None:
        """`folder` takes the files that the user saves."""
        self.window = window
        self.folder = folder
        self._failure: Exception | None = None

    # Looking

    def visible(self, sort: type = QWidget) -> list:
        scope = QApplication.activeModalWidget() or self.window
        return [widget for widget in scope.findChildren(sort) if widget.isVisible()]

    def texts(self) -> list[str]:
        labels = [label.text() for label in self.visible(QLabel)]
        buttons = [plain(button.text()) for button in self.visible(QAbstractButton)]
        # The lines that the window paints itself give their text as their accessible name.
        names = [widget.accessibleName() for widget in self.visible()]
        return [text for text in (*labels, *buttons, *names) if text]

    def reads(self, words: str) -> str:
        """The first text in sight that has these words, or else nothing."""
        return next((text for text in self.texts() if words in text), "")

    def named(self, name: str) -> QWidget:
        """The widget with this accessible name, or beside this label."""
        found = [widget for widget in self.visible() if widget.accessibleName() == name]
        found += [field for label, field in self._form_rows() if label == name]
        if not found:
            raise LookupError(f"Nothing is called “{name}” among {self.texts()}")
        return found[0]

    def _form_rows(self) -> Iterator[tuple[str, QWidget]]:
        scope = QApplication.activeModalWidget() or self.window
        for form in scope.findChildren(QFormLayout):
            for place in range(form.count()):
                field = form.itemAt(place).widget()
                if field and field.isVisible() and (label := form.labelForField(field)):
                    yield plain(label.text()), field

    def tips(self, area: QWidget, *words: str) -> dict[str, QPoint]:
        """A picture's tool tips that have all these words, each with a point where it shows."""
        points: dict[str, QPoint] = {}
        for point in grid_of_points(area, TIP_STEP):
            event = QHelpEvent(QEvent.Type.ToolTip, point, area.mapToGlobal(point))
            QApplication.sendEvent(area, event)
            # A tip lingers after the pointer has left its place, so only its first point is sure.
            points.setdefault(QToolTip.text(), point)
        QToolTip.hideText()
        found = {tip: at for tip, at in points.items() if all(word in tip for word in words)}
        if not found:
            raise LookupError(f"No tool tip has {words}")
        return found

    def point_with_tip(self, area: QWidget, *words: str) -> QPoint:
        return next(iter(self.tips(area, *words).values()))

    def take_picture(self, name: str) -> None:
        self.pause(SETTLE_SECONDS)
        path = bundled("docs") / "images" / f"{name}.png"
        save_with_palette(photograph(self.window), path)
        print(f"{name}: {path.stat().st_size // 1000} kB", flush=True)

    # Waiting

    def wait(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            if self._failure:
                raise self._failure
            if time.monotonic() > deadline:
                raise TimeoutError(f"The window still shows {self.texts()}")
            loop = QEventLoop()
            QTimer.singleShot(POLL_MILLISECONDS, loop.quit)
            loop.exec()

    def wait_for(self, words: str) -> None:
        self.wait(lambda: self.reads(words))

    def pause(self, seconds: float = 0.3) -> None:
        end = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() > end)

    def wait_until_idle(self) -> None:
        """Until no solve, check or experiment is under way."""
        signs = ("Checking…", "Opening…", "Reading…", "Preparing the solver")
        self.pause(SETTLE_SECONDS)
        self.wait(lambda: not (self.visible(QProgressBar) or any(map(self.reads, signs))))
        self.pause()

    @contextmanager
    def answering(self, *answers: Answer) -> Iterator[None]:
        """Give these answers, in order, to the dialogs that the block brings up."""
        waiting = list(answers)

        def answer_next() -> None:
            dialog = QApplication.activeModalWidget()
            if isinstance(dialog, QDialog) and not dialog.findChild(QProgressBar):
                try:
                    waiting[0]()
                except Exception as failure:
                    self._failure = failure
                    dialog.reject()
                    return
                waiting.pop(0)
            if waiting:
                QTimer.singleShot(POLL_MILLISECONDS, answer_next)

        QTimer.singleShot(POLL_MILLISECONDS, answer_next)
        yield
        self.wait(lambda: not waiting)

    # Acting

    def button(self, text: str) -> QAbstractButton:
        found = [each for each in self.visible(QAbstractButton) if plain(each.text()) == text]
        if len(found) != 1:
            raise LookupError(f"{len(found)} buttons say “{text}” among {self.texts()}")
        return found[0]

    def click(self, text: str) -> None:
        button = self.button(text)
        self.wait(button.isEnabled)
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))

    def choose_from_menu(self, *path: str) -> None:
        """The path begins with a title of the menu bar, or with a button that has a menu."""
        first, *rest = path
        bar = {plain(each.text()): each for each in self.window.menuBar().actions()}
        menu = (bar.get(first) or self.button(first)).menu()
        for text in rest:
            menu.aboutToShow.emit()
            entry = {plain(each.text()): each for each in menu.actions()}[text]
            menu = entry.menu()
        if isinstance(menu, QMenu) or not entry.isEnabled():
            raise LookupError(f"{' > '.join(path)} is no command that can be given now")
        entry.trigger()

    def choose(self, name: str, text: str) -> None:
        """Choose in the drop-down list of this name."""
        box: QComboBox = self.named(name)
        index = box.findText(text)
        if index < 0:
            raise LookupError(f"“{text}” is not in {list(map(box.itemText, range(box.count())))}")
        box.setCurrentIndex(index)
        box.activated.emit(index)

    def click_item(self, text: str, within: str = "") -> None:
        """Click the entry of a list or the cell of a table. A count may follow the text."""
        area, point = self._scroll_to_item(text, within)
        QTest.mouseClick(area, LEFT, pos=point)
        self.pause()

    def double_click_item(self, text: str, within: str = "") -> None:
        area, point = self._scroll_to_item(text, within)
        QTest.mouseClick(area, LEFT, pos=point)
        QTest.mouseDClick(area, LEFT, pos=point)
        self.pause()

    def _scroll_to_item(self, text: str, within: str) -> tuple[QWidget, QPoint]:
        for view in [self.named(within)] if within else self.visible(QAbstractItemView):
            model = view.model()
            for row in range(model.rowCount()):
                index = model.index(row, 0)
                if str(index.data()).partition("  ")[0] == text:
                    view.scrollTo(index)
                    view.setFocus()
                    return view.viewport(), view.visualRect(index).center()
        raise LookupError(f"No list has “{text}”")

    def click_tab(self, text: str) -> None:
        for bar in self.visible(QTabBar):
            for index in range(bar.count()):
                if bar.tabText(index).startswith(text):
                    QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
                    self.pause()
                    return
        raise LookupError(f"No tab says “{text}”")

    def fill_in(self, name: str, text: str) -> None:
        field = self.named(name)
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        if isinstance(field, QAbstractSpinBox):
            field.interpretText()  # As leaving the field does, on a screen with a window manager.

    def drag_until(self, area: QWidget, start: QPoint, ends: list[QPoint], words: str) -> QPoint:
        """Drag over the ends until the window says the words. The button is still held there."""
        QTest.mousePress(area, LEFT, pos=start)
        for end in ends:
            QTest.mouseMove(area, end)
            if self.reads(words):
                return end
        raise LookupError(f"The window never said “{words}” during the drag")

    # Steps that every scene has

    def file_name(self, path: Path) -> Answer:
        def enter() -> None:
            dialog = QApplication.activeModalWidget()
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        return enter

    def picture_then(self, name: str, button: str) -> Answer:
        def answer() -> None:
            self.take_picture(name)
            self.click(button)

        return answer

    def pressing(self, button: str) -> Answer:
        return partial(self.click, button)

    def open(self, path: Path, *answers: Answer) -> None:
        with self.answering(self.file_name(path), *answers):
            self.choose_from_menu("File", "Open…")
        self.wait(lambda: not self.reads("Drop a file anywhere here"))
        self.wait_until_idle()

    def solve(self) -> None:
        self.click("Solve")
        self.wait_until_idle()

    def preview_pages(self, picture: str, *clicks: str) -> None:
        """`clicks` are the boxes to click in the choice of pages."""

        def choose_pages() -> None:
            for text in (*clicks, "Preview…"):
                self.click(text)

        def look() -> None:
            self.take_picture(picture)
            QApplication.activeModalWidget().close()

        with self.answering(choose_pages, look):
            self.click("Print…")

    def export_pdf(self) -> None:
        path = self.folder / "pages.pdf"
        path.unlink(missing_ok=True)
        with self.answering(self.pressing("Export…"), self.file_name(path)):
            self.click("Export…")
        self.wait(path.exists)

    def save_as(self, name: str) -> None:
        with self.answering(self.file_name(self.folder / name)):
            self.choose_from_menu("File", "Save as…")
        self.wait((self.folder / name).exists)

    def close_tab(self) -> None:
        self.choose_from_menu("File", "Close")
        self.window.statusBar().clearMessage()
        self.pause()


def grid_of_points(area: QWidget, step: int) -> list[QPoint]:
    """Row by row, from the top left."""
    across = range(step // 2, area.width(), step)
    down = range(step // 2, area.height(), step)
    return [QPoint(x, y) for y in down for x in across]
