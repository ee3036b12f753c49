"""The window's tabs: one for each open document or tool, after the start page."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabBar, QTabWidget, QWidget

from planner.ui.language import tr
from planner.ui.shell.document_tab import DocumentTab
from planner.ui.theme import icon
from planner.ui.widgets.basics import action, literal, tool
from planner.ui.workspaces.tool_tab import ToolTab

Tab = DocumentTab | ToolTab

_MAX_TITLE_LENGTH = 40


class Tabs(QTabWidget):
    """What is open. It passes on its tabs' signals, so that nothing else need follow each tab."""

    state_changed = Signal()
    """Another tab is in view, one has gone, or the state of one has changed."""
    told = Signal(str)
    """A line for the status bar."""
    close_wanted = Signal(object)
    """A tab's close button was pressed. The tab stays until it is given to `remove`."""
    derived = Signal(object, str)
    """A workspace has made a project to open beside its own, with this title."""

    def __init__(self) -> None:
        super().__init__()
        self.currentChanged.connect(self._refresh)

    def document_tabs(self) -> list[DocumentTab]:
        return [page for page in self._pages() if isinstance(page, DocumentTab)]

    def tool_tabs(self) -> list[ToolTab]:
        return [page for page in self._pages() if isinstance(page, ToolTab)]

    def current_tab(self) -> Tab | None:
        """None on the start page."""
        page = self.currentWidget()
        return page if isinstance(page, DocumentTab | ToolTab) else None

    def current_document_tab(self) -> DocumentTab | None:
        page = self.currentWidget()
        return page if isinstance(page, DocumentTab) else None

    def show_start_page(self) -> None:
        self.setCurrentIndex(0)

    def add_document_tab(self, tab: DocumentTab) -> None:
        self._add(tab, _title(tab), tab.document.kind.family.symbol)
        tab.workspace.derived.connect(self.derived)
        tab.focus_data()

    def add_tool_tab(self, tab: ToolTab, title: str, symbol: str) -> None:
        self._add(tab, title, symbol)

    def remove(self, tab: Tab) -> None:
        """Shut and delete it, without asking about unsaved work."""
        tab.shut()
        self.removeTab(self.indexOf(tab))
        tab.deleteLater()
        self._refresh()

    def _pages(self) -> list[QWidget | None]:
        return [self.widget(index) for index in range(self.count())]

    def _add(self, tab: Tab, title: str, symbol: str) -> None:
        tab.state_changed.connect(self._refresh)
        tab.told.connect(self.told)
        index = self.addTab(tab, icon(symbol), title)
        close = partial(self.close_wanted.emit, tab)
        close_button = tool(action(tab, tr("Close"), close, symbol="close"))
        close_button.setFixedSize(18, 18)
        self.tabBar().setTabButton(index, QTabBar.ButtonPosition.RightSide, close_button)
        self.setCurrentIndex(index)

    def _refresh(self) -> None:
        for tab in self.document_tabs():
            self.setTabText(self.indexOf(tab), _title(tab))
        self.state_changed.emit()


def _title(tab: DocumentTab) -> str:
    title = literal(tab.document.title[:_MAX_TITLE_LENGTH])
    return f"{title} •" if tab.document.modified else title
