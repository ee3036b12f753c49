"""A main window, and a person to use it."""

import gc

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from planner.ui.shell.main_window import MainWindow
from tests.ui.person import Person


@pytest.fixture
def person(qtbot):
    gc.disable()  # As in the program, so that no worker thread collects a widget.
    window = MainWindow()
    window.resize(1366, 720)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    user = Person(qtbot, window)
    yield user
    user.finish()
    for tab in window.document_tabs():
        tab.solver.interrupt()
        tab.document.history.setClean()
    window.close()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
