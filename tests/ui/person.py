"""Using the window as a person does: by clicks and keys, and by reading what it shows."""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QProgressBar,
)

import planner

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 180_000
"""Milliseconds. A wait may include compiling."""


class Person:
    """Acts on one window. A dialog that was not expected, or that never comes, fails the test."""

    def __init__(self, qtbot, window):
        self.qtbot = qtbot
        self.window = window
        self._answers = []
        self._answering = None
        self._failure = None
        self._timer = QTimer(window, interval=10)
        self._timer.timeout.connect(self._answer_dialog)
        self._timer.start()

    @property
    def tab(self):
        return self.window.current_tab()

    @property
    def project(self):
        return self.tab.document.project

    @property
    def status(self):
        self.settle()
        return self.tab.bar.status.text()

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(self._failure or condition()), timeout=PATIENCE)
        if self._failure:
            raise self._failure

    def settle(self):
        self.wait(lambda: not self._answers and self.tab and self.tab.document.up_to_date)
        self._come_back()

    def expect(self, *answers):
        """What to do in each of the next dialogs: a button's text, or a function of it."""
        self._answers += answers

    def answered(self):
        self.wait(lambda: not self._answers and not QApplication.activeModalWidget())
        self._come_back()

    def finish(self):
        self._timer.stop()
        assert not self._answers, "A dialog that was expected never came"
        if self._failure:
            raise self._failure

    def click(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        (found,) = (b for b in buttons if b.isVisible() and b.text().replace("&", "") == text)
        assert found.isEnabled()
        QTest.mouseClick(found, LEFT, pos=QPoint(8, found.height() // 2))

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(self._focus(), combination.key(), combination.keyboardModifiers())
            QTest.qWait(1)
            QApplication.processEvents()

    def type(self, text):
        for character in text:
            if character in "\t\n":
                self.press("Tab" if character == "\t" else "Return")
            else:
                QTest.keyClicks(self._focus(), character)

    def file_name(self, path):
        """An answer for a file dialog."""

        def choose(dialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        return choose

    def reading(self, texts, then):
        """An answer that adds what the dialog says to `texts`, and presses a button."""

        def read(dialog):
            words = [label.text() for label in dialog.findChildren(QLabel)]
            texts.append(
                "\n".join(
                    words + [box.toPlainText() for box in dialog.findChildren(QPlainTextEdit)]
                )
            )
            self.click(then, dialog)

        return read

    def open(self, path):
        before = self.tab
        self.expect(self.file_name(path))
        self.press("Ctrl+O")
        self.wait(lambda: self.tab is not before)
        self.settle()

    def open_project(self, project, folder):
        planner.export(project, folder / "opened.plan")
        self.open(folder / "opened.plan")

    def table(self, title):
        """Go to a table by its entry in the list, and return its panel."""
        rail = self.tab.data.rail
        (item,) = (
            x for x in map(rail.item, range(rail.count())) if x.text().split("  ")[0] == title
        )
        if item is not rail.currentItem():
            QTest.mouseClick(rail.viewport(), LEFT, pos=rail.visualItemRect(item).center())
        return self.tab.data.currentWidget()

    def click_cell(self, view, row, column=0, modifier=Qt.KeyboardModifier.NoModifier):
        index = view.model().index(row, column)
        view.scrollTo(index)
        view.setFocus()
        QTest.mouseClick(view.viewport(), LEFT, modifier, view.visualRect(index).center())

    def drag(self, widget, start, end, release=True):
        QTest.mousePress(widget, LEFT, pos=start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(widget, point)
        if release:
            QTest.mouseRelease(widget, LEFT, pos=end)

    def solve(self):
        self.click("Solve")
        self.wait(lambda: not self.tab.solver.running)
        self.settle()

    def _focus(self):
        if not QApplication.activePopupWidget() and not QApplication.activeModalWidget():
            self._come_back()
        return QApplication.activePopupWidget() or QApplication.focusWidget() or self.window

    def _come_back(self):
        """With no window manager, nothing gives the window the keyboard again after a dialog."""
        if self.window.isVisible() and not self.window.isActiveWindow():
            self.window.activateWindow()
            self.qtbot.waitUntil(self.window.isActiveWindow)

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog is self._answering or dialog.findChild(QProgressBar):
            return
        self._answering = dialog
        try:
            assert self._answers, (
                f"Unexpected dialog: {[x.text() for x in dialog.findChildren(QLabel)]}"
            )
            answer = self._answers.pop(0)
            answer(dialog) if callable(answer) else self.click(answer, dialog)
        except BaseException as failure:
            self._failure = failure
            dialog.reject()
        self._answering = None


def column_texts(view, column=0):
    model = view.model()
    return [model.index(row, column).data() for row in range(model.rowCount())]
