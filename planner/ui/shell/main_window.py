"""The main window: the start page and a tab for each document."""

import logging
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow

from planner.ui import recovery
from planner.ui.home import log_file, preferences
from planner.ui.language import tr
from planner.ui.shell.document_tab import DocumentTab
from planner.ui.shell.files import Files
from planner.ui.shell.menus import Menus
from planner.ui.shell.start_page import StartPage
from planner.ui.shell.tabs import Tab, Tabs
from planner.ui.theme import apply_chosen_theme, icon
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import label
from planner.ui.workspaces.tool_tab import ToolTab

FIRST_SIZE = QSize(1500, 920)
_TITLE_BAR = QSize(0, 30)
"""Room that the screen must leave for the window's frame."""
_STATUS_MILLISECONDS = 15_000


class MainWindow(QMainWindow):
    """Puts the tabs, the file commands and the menus together. None of them knows this class."""

    def __init__(self) -> None:
        super().__init__()
        self._follow_theme()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_theme)
        self._reporting = False
        self._reported: set[str] = set()

        self.tabs = Tabs()
        self.setCentralWidget(self.tabs)
        self.files = Files(self, self.tabs)
        self.start_page = StartPage(self.files)
        self.tabs.addTab(self.start_page, icon("home-outline"), tr("Start"))
        self.menus = Menus(self.menuBar(), self.tabs, self.files)
        self.activity = label(tone="faint")
        self.statusBar().addPermanentWidget(self.activity)
        self.setAcceptDrops(True)

        self.files.listed.connect(self.start_page.refresh)
        self.files.told.connect(self.tell)
        self.tabs.told.connect(self.tell)
        self.tabs.state_changed.connect(self._refresh)
        self._restore_geometry()
        self._refresh()

    @property
    def busy(self) -> bool:
        """Whether any tab is searching or compiling."""
        solving = any(tab.solver.running or tab.solver.warming for tab in self.document_tabs())
        return solving or any(tab.running for tab in self.tool_tabs())

    def tool_tabs(self) -> list[ToolTab]:
        return self.tabs.tool_tabs()

    def document_tabs(self) -> list[DocumentTab]:
        return self.tabs.document_tabs()

    def current_tab(self) -> DocumentTab | None:
        """That of the document in view, if a document is in view."""
        return self.tabs.current_document_tab()

    def close_tab(self, tab: Tab) -> None:
        self.files.close(tab)

    def tell(self, text: str) -> None:
        self.statusBar().showMessage(text, _STATUS_MILLISECONDS)

    def report_unexpected(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """Log an error that nothing caught, put the work somewhere safe, and say so."""
        logging.getLogger(__name__).error(tr("Unexpected error"), exc_info=(kind, error, trace))
        for tab in self.document_tabs():
            tab.autosave.save()
        what = f"{kind.__name__}: {error}"
        # An error in painting comes back as soon as its dialog is closed, so each is told once.
        if not self._reporting and what not in self._reported:
            self._reporting = True
            self._reported.add(what)
            # Not from here, which may be in the middle of painting.
            QTimer.singleShot(0, self, partial(self._apologise, what))

    def report_crash(self) -> None:
        """Say that an earlier run ended in a native crash."""
        if any(recovery.orphans()):
            work = tr("Your unsaved work is on the start page, where you can recover it.")
        else:
            work = tr("There is no unsaved work to recover.")
        details = tr("The details are in {log_file}", log_file=log_file())
        dialogs.tell(self, tr("Planner crashed the last time it ran."), [work, details])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not all(self.files.may_close(tab) for tab in self.document_tabs()):
            event.ignore()
            return
        preferences().setValue("geometry", self.saveGeometry())
        tabs: list[Tab] = [*self.document_tabs(), *self.tool_tabs()]
        for tab in tabs:
            self.tabs.remove(tab)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in event.mimeData().urls():
            if url.isLocalFile():
                self.files.open(Path(url.toLocalFile()))

    def _restore_geometry(self) -> None:
        geometry = preferences().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(FIRST_SIZE.boundedTo(self.screen().availableSize() - _TITLE_BAR))

    def _apologise(self, what: str) -> None:
        lines = [
            what,
            tr("Your work is still open, and a copy is kept for recovery. Save it when you can."),
            tr("The details are in {log_file}", log_file=log_file()),
        ]
        dialogs.tell(self, tr("Something went wrong in Planner."), lines)
        self._reporting = False

    def _follow_theme(self) -> None:
        apply_chosen_theme()

    def _refresh(self) -> None:
        if tab := self.current_tab():
            self.setWindowTitle(tr("{document}[*] – Planner", document=tab.document.title))
            self.setWindowModified(tab.document.modified)
        else:
            self.setWindowTitle("Planner")
            self.setWindowModified(False)
        warming = any(each.solver.warming for each in self.document_tabs())
        self.activity.setText(tr("Preparing the solver…") if warming else "")
