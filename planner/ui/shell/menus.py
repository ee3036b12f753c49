"""The menu bar."""

import importlib.metadata
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from planner.files.disk import home
from planner.problems.registry import FAMILIES
from planner.ui.home import log_file, recent_files
from planner.ui.language import tr
from planner.ui.shell import clipboard, comparing
from planner.ui.shell.document_tab import DocumentTab
from planner.ui.shell.files import Files
from planner.ui.shell.manual import FIRST_PAGE, Manual
from planner.ui.shell.tabs import Tab, Tabs
from planner.ui.theme import Theme, choose_theme, chosen_theme
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import Keys, action, literal

_Key = QKeySequence.StandardKey


class Menus(QObject):
    """Fills a menu bar, and keeps its commands in step with the tab that is in view."""

    def __init__(self, bar: QMenuBar, tabs: Tabs, files: Files) -> None:
        super().__init__(bar)
        self.manual: Manual | None = None
        self._tabs = tabs
        self._files = files
        self._owner = bar.window()
        """The shortcuts work wherever the focus is within this."""
        self._for_documents: list[QAction] = []
        self._for_any_tab: list[QAction] = []
        self._fill_file_menu(bar.addMenu(tr("&File")))
        self._fill_edit_menu(bar.addMenu(tr("&Edit")))
        self._fill_plan_menu(bar.addMenu(tr("&Plan")))
        self._fill_view_menu(bar.addMenu(tr("&View")))
        self._fill_help_menu(bar.addMenu(tr("&Help")))
        tabs.state_changed.connect(self._refresh)
        self._refresh()

    def _fill_file_menu(self, menu: QMenu) -> None:
        files = self._files
        self._fill_new_menu(menu.addMenu(tr("&New")))
        self._add(menu, tr("&Open…"), files.choose_and_open, _Key.Open, "folder-open-outline")
        self._add(menu, tr("Open a &folder of CSV tables…"), files.choose_and_open_folder)
        recent = menu.addMenu(tr("Open &recent"))
        recent.aboutToShow.connect(partial(self._fill_recent_menu, recent))
        self._on_document(
            menu,
            tr("&Import into this project…"),
            files.import_into,
            "Ctrl+I",
            "file-import-outline",
        )
        menu.addSeparator()
        self._on_document(menu, tr("&Save"), files.save, _Key.Save, "content-save-outline")
        self._on_document(menu, tr("Save &as…"), partial(files.save, choose=True), "Ctrl+Shift+S")
        self._on_any_tab(menu, tr("&Export…"), lambda tab: tab.export(), "Ctrl+E", "export-variant")
        self._on_document(menu, tr("&Print…"), DocumentTab.print, _Key.Print, "printer-outline")
        menu.addSeparator()
        self._on_any_tab(menu, tr("&Close"), files.close, "Ctrl+W")
        self._add(menu, tr("&Quit"), self._owner.close, "Ctrl+Q")

    def _fill_new_menu(self, menu: QMenu) -> None:
        for index, (family, kinds) in enumerate(FAMILIES.items()):
            keys: Keys = _Key.New if index == 0 else ""
            self._add(menu, tr(family.title), partial(self._files.new, kinds[0]), keys)
        self._add(menu, tr("Comparison of methods"), self._files.new_comparison)

    def _fill_recent_menu(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_files():
            menu.addAction(literal(str(path)), partial(self._files.open, path))
        if menu.isEmpty():
            menu.addAction(tr("None yet")).setEnabled(False)

    def _fill_edit_menu(self, menu: QMenu) -> None:
        self._undo = self._on_document(
            menu, tr("&Undo"), lambda tab: tab.document.undo(), _Key.Undo, "undo"
        )
        self._redo = self._on_document(
            menu, tr("&Redo"), lambda tab: tab.document.redo(), "Ctrl+Y", "redo"
        )
        self._redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addSeparator()
        # The widgets own these shortcuts, so the menu only shows them.
        for title, do, keys, symbol in (
            (tr("Cut"), clipboard.cut, _Key.Cut, "content-cut"),
            (tr("Copy"), clipboard.copy, _Key.Copy, "content-copy"),
            (tr("Paste"), clipboard.paste, _Key.Paste, "content-paste"),
        ):
            shown = QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
            self._add(menu, f"{title}\t{shown}", do, symbol=symbol)

    def _fill_plan_menu(self, menu: QMenu) -> None:
        self._solve = self._on_any_tab(
            menu, tr("&Solve"), lambda tab: tab.start_or_stop(), "F5", "play"
        )
        self._on_document(menu, tr("&Advanced…"), DocumentTab.choose_options)
        self._add(
            menu, tr("Compare &methods…"), self._files.new_comparison, symbol=comparing.SYMBOL
        )
        menu.addSeparator()
        self._keep = self._on_document(
            menu,
            tr("&Keep this version…"),
            DocumentTab.keep_version,
            "Ctrl+K",
            "bookmark-plus-outline",
        )
        self._on_document(menu, tr("&Clear the plan"), DocumentTab.clear_plan, symbol="eraser")

    def _fill_view_menu(self, menu: QMenu) -> None:
        self._add(menu, tr("&Start page"), self._tabs.show_start_page, "Alt+Home", "home-outline")
        self._on_document(menu, tr("Show or hide the &tables"), DocumentTab.toggle_tables, "F9")
        self._on_document(menu, tr("Go to the &next area"), DocumentTab.focus_next_area, "F6")
        menu.addSeparator()
        titles = {
            Theme.SYSTEM: tr("System theme"),
            Theme.LIGHT: tr("Light theme"),
            Theme.DARK: tr("Dark theme"),
        }
        group = QActionGroup(menu)
        for theme, title in titles.items():
            choice = group.addAction(self._add(menu, title, partial(choose_theme, theme)))
            choice.setCheckable(True)
            choice.setChecked(theme is chosen_theme())

    def _fill_help_menu(self, menu: QMenu) -> None:
        self._add(menu, tr("&Manual"), self._open_manual, "F1", "help-circle-outline")
        self._add(menu, tr("&About Planner"), self._about)

    def _add(
        self, menu: QMenu, text: str, do: Callable[[], object], keys: Keys = "", symbol: str = ""
    ) -> QAction:
        command = action(self._owner, text, do, keys, symbol)
        menu.addAction(command)
        return command

    def _on_document(
        self,
        menu: QMenu,
        text: str,
        do: Callable[[DocumentTab], object],
        keys: Keys = "",
        symbol: str = "",
    ) -> QAction:
        """Add a command that is enabled only while a document is in view."""

        def on_current() -> None:
            if tab := self._tabs.current_document_tab():
                do(tab)

        command = self._add(menu, text, on_current, keys, symbol)
        self._for_documents.append(command)
        return command

    def _on_any_tab(
        self, menu: QMenu, text: str, do: Callable[[Tab], object], keys: Keys = "", symbol: str = ""
    ) -> QAction:
        """Add a command that serves documents and tools alike."""

        def on_current() -> None:
            if tab := self._tabs.current_tab():
                do(tab)

        command = self._add(menu, text, on_current, keys, symbol)
        self._for_any_tab.append(command)
        return command

    def _refresh(self) -> None:
        tab = self._tabs.current_tab()
        for command in self._for_any_tab:
            command.setEnabled(tab is not None)
        for command in self._for_documents:
            command.setEnabled(isinstance(tab, DocumentTab))
        if isinstance(tab, DocumentTab):
            self._follow_document(tab)
        elif tab:
            self._solve.setText(tr("&Stop") if tab.running else tr("&Run"))

    def _follow_document(self, tab: DocumentTab) -> None:
        """A solve that is under way counts as the latest step, as undoing ends it first."""
        history = tab.document.history
        last_step = tr("Solve") if tab.running else literal(history.undoText())
        self._undo.setEnabled(history.canUndo() or tab.running)
        self._undo.setText(tr("&Undo {step}", step=last_step).strip())
        self._redo.setEnabled(history.canRedo() and not tab.running)
        self._redo.setText(tr("&Redo {redoText}", redoText=literal(history.redoText())).strip())
        self._solve.setText(tr("&Stop") if tab.running else tr("&Solve"))
        self._keep.setEnabled(bool(tab.document.project.plan) or tab.running)

    def _open_manual(self) -> None:
        tab = self._tabs.current_tab()
        self.manual = self.manual or Manual(self._owner)
        self.manual.open_at(tab.page if tab else FIRST_PAGE)

    def _about(self) -> None:
        lines = [
            tr("Better plans sooner, by metaheuristic search."),
            tr("Built with Qt, pyqtgraph, NumPy, SciPy, Numba and the Material Design Icons."),
            tr(
                "Planner's home is {home}. Errors are logged there in {log_file}.",
                home=home(),
                log_file=log_file().name,
            ),
        ]
        dialogs.tell(self._owner, f"Planner {importlib.metadata.version('planner')}", lines)
