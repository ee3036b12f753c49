"""The main window: the start page and a tab for each document."""

import logging
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QTabBar, QTabWidget

from planner.ui import recovery
from planner.ui.home import log_file, preferences
from planner.ui.language import tr
from planner.ui.shell.document_tab import DocumentTab
from planner.ui.shell.files import Files
from planner.ui.shell.menus import Menus
from planner.ui.shell.start_page import StartPage
from planner.ui.theme import THEMES, apply_theme, icon
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import action, label, literal, tool
from planner.ui.workspaces.tool_tab import ToolTab

FIRST_SIZE = QSize(1500, 920)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._follow_theme()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_theme)
        self._reporting = False
        self._reported: set[str] = set()
        self.tabs = QTabWidget()
        self.files = Files(self)
        self.start_page = StartPage(self.files)
        self.tabs.addTab(self.start_page, icon("home-outline"), tr("Start"))
        self.setCentralWidget(self.tabs)
        self.menus = Menus(self)
        self.activity = label(tone="faint")
        self.statusBar().addPermanentWidget(self.activity)
        self.setAcceptDrops(True)
        self.files.listed.connect(self.start_page.refresh)
        self.tabs.currentChanged.connect(self._refresh)
        geometry = preferences().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(FIRST_SIZE.boundedTo(self.screen().availableSize() - QSize(0, 30)))
        self._refresh()

    @property
    def busy(self) -> bool:
        solving = any(tab.solver.running or tab.solver.warming for tab in self.document_tabs())
        return solving or any(tab.running for tab in self.tool_tabs())

    def tool_tabs(self) -> list[ToolTab]:
        pages = map(self.tabs.widget, range(self.tabs.count()))
        return [page for page in pages if isinstance(page, ToolTab)]

    def document_tabs(self) -> list[DocumentTab]:
        pages = map(self.tabs.widget, range(self.tabs.count()))
        return [page for page in pages if isinstance(page, DocumentTab)]

    def current_tab(self) -> DocumentTab | None:
        page = self.tabs.currentWidget()
        return page if isinstance(page, DocumentTab) else None

    def add_tab(self, tab: DocumentTab) -> None:
        self.add_tool_tab(tab, "", tab.document.kind.family.symbol)
        tab.workspace.derived.connect(self.files.adopt)
        tab.data.panel(tab.data.current).setFocus()

    def add_tool_tab(self, tab: DocumentTab | ToolTab, title: str, symbol: str) -> None:
        tab.state_changed.connect(self._refresh)
        tab.told.connect(self.tell)
        index = self.tabs.addTab(tab, icon(symbol), title)
        closer = tool(action(tab, tr("Close"), partial(self.close_tab, tab), symbol="close"))
        closer.setFixedSize(18, 18)
        self.tabs.tabBar().setTabButton(index, QTabBar.ButtonPosition.RightSide, closer)
        self.tabs.setCurrentIndex(index)

    def close_tab(self, tab: DocumentTab | ToolTab) -> None:
        if isinstance(tab, ToolTab) or self.files.may_close(tab):
            self._remove(tab)

    def tell(self, text: str) -> None:
        self.statusBar().showMessage(text, 15_000)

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
        tabs: list[DocumentTab | ToolTab] = [*self.document_tabs(), *self.tool_tabs()]
        for tab in tabs:
            self._remove(tab)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in event.mimeData().urls():
            if url.isLocalFile():
                self.files.open(Path(url.toLocalFile()))

    def _remove(self, tab: DocumentTab | ToolTab) -> None:
        tab.shut()
        self.tabs.removeTab(self.tabs.indexOf(tab))
        tab.deleteLater()
        self._refresh()

    def _apologise(self, what: str) -> None:
        lines = [
            what,
            tr("Your work is still open, and a copy is kept for recovery. Save it when you can."),
        ]
        dialogs.tell(
            self,
            tr("Something went wrong in Planner."),
            [*lines, tr("The details are in {log_file}", log_file=log_file())],
        )
        self._reporting = False

    def _follow_theme(self) -> None:
        apply_theme(str(preferences().value("theme", THEMES[0])))

    def _refresh(self) -> None:
        tabs = self.document_tabs()
        current = self.current_tab()
        for tab in tabs:
            self.tabs.setTabText(
                self.tabs.indexOf(tab),
                literal(f"{tab.document.title:.40}") + " •" * tab.document.modified,
            )
        self.setWindowTitle(
            tr("{document}[*] – Planner", document=current.document.title) if current else "Planner"
        )
        self.setWindowModified(bool(current and current.document.modified))
        self.activity.setText(
            tr("Preparing the solver…") if any(tab.solver.warming for tab in tabs) else ""
        )
        self.menus.refresh()
