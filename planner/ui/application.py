"""Starting the window, and the housekeeping that keeps it alive."""

import gc
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QLibraryInfo, QLocale, QObject, QTimer, QTranslator
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from planner.files.disk import bundled
from planner.ui.crash_log import start_log
from planner.ui.language import language
from planner.ui.shell.main_window import MainWindow
from planner.ui.tasks import finish_workers

COLLECT_MILLISECONDS = 200
QUIET_TICKS = 10
"""A full collection takes long enough to be felt, so it waits for so many with no search."""
MAX_YOUNG_OBJECTS = 2000
MAX_YOUNG_COLLECTIONS = 5
MAX_MIDDLE_COLLECTIONS = 20
"""The collector's three thresholds. Higher ones trade memory for fewer pauses."""
SWITCH_SECONDS = 0.0002
"""How long a background thread may hold the GIL while the window waits. Painting a table asks
for it a thousand times."""


class _Opener(QObject):
    """macOS hands over a double-clicked file as an event, and not as an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._window.files.open(Path(event.file()))
        return False


def run_window(files: Sequence[Path]) -> int:
    """Show the window with these files open. Returns the exit status once it has closed."""
    crashed = start_log()
    application = QApplication(["planner"])
    window = prepare(application)
    window.show()
    if crashed:
        QTimer.singleShot(0, window, window.report_crash)
    for path in files:
        QTimer.singleShot(0, lambda path=path: window.files.open(path))
    if sys.platform == "darwin":
        application.installEventFilter(_Opener(window))
    signal.signal(signal.SIGINT, lambda *_: window.close())
    status = application.exec()
    finish_workers()
    return status


def prepare(application: QApplication) -> MainWindow:
    """Set the process up for the window, and make one that is not yet shown."""
    application.setApplicationName("Planner")
    application.setDesktopFileName("planner")
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(bundled("resources") / "planner.svg")))
    _translate_qt(application)
    sys.setswitchinterval(SWITCH_SECONDS)
    window = MainWindow()
    sys.excepthook = window.report_unexpected
    _collect_from_timer(application, window)
    return window


def _translate_qt(application: QApplication) -> None:
    """Qt's own dialogs follow Planner's language, so that the window has only one."""
    if code := language():
        translator = QTranslator(application)
        folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        if translator.load(QLocale(code), "qtbase", "_", folder):
            application.installTranslator(translator)


def _collect_from_timer(application: QApplication, window: MainWindow) -> None:
    """Left to itself, the cyclic collector could destroy a Qt object from a worker thread."""

    quiet = 0

    def collect() -> None:
        nonlocal quiet
        quiet = 0 if window.busy else quiet + 1
        young, middle, old = gc.get_count()
        if old > MAX_MIDDLE_COLLECTIONS and quiet > QUIET_TICKS:
            gc.collect()
        elif young > MAX_YOUNG_OBJECTS:
            gc.collect(1 if middle > MAX_YOUNG_COLLECTIONS else 0)

    gc.disable()
    gc.freeze()
    timer = QTimer(application, interval=COLLECT_MILLISECONDS)
    timer.timeout.connect(collect)
    timer.start()
