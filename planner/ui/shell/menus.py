"""The menu bar."""

import importlib.metadata
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from planner.files.disk import home
from planner.problems.registry import FAMILIES
from planner.ui.home import log_file, preferences, recent_files
from planner.ui.language import tr
from planner.ui.shell import comparing
from planner.ui.shell.document_tab import DocumentTab
from planner.ui.shell.manual import FIRST_PAGE, Manual
from planner.ui.theme import THEMES, apply_theme
from planner.ui.widgets import dialogs
from planner.ui.widgets.basics import Keys, action, literal
from planner.ui.workspaces.tool_tab import ToolTab

if TYPE_CHECKING:
    from planner.ui.shell.main_window import MainWindow

_Key = QKeySequence.StandardKey


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self._for_documents: list[QAction] = []
        self._for_tools: list[QAction] = []
        bar = window.menuBar()
        self._file_menu(bar.addMenu(tr("&File")))
        self._edit_menu(bar.addMenu(tr("&Edit")))
        self._plan_menu(bar.addMenu(tr("&Plan")))
        self._view_menu(bar.addMenu(tr("&View")))
        self.manual: Manual | None = None
        helps = bar.addMenu(tr("&Help"))
        self._add(helps, tr("&Manual"), self._open_manual, "F1", "help-circle-outline")
        self._add(helps, tr("&About Planner"), self._about)

    def refresh(self) -> None:
        tab = self._window.current_tab()
        for each in self._for_documents:
            each.setEnabled(tab is not None)
        if isinstance(tool := self._window.tabs.currentWidget(), ToolTab):
            self._solve.setText(tr("&Stop") if tool.running else tr("&Run"))
            for each in self._for_tools:
                each.setEnabled(True)
        if tab:
            history = tab.document.history
            running = tab.solver.running
            self._undo.setEnabled(history.canUndo() or running)
            self._undo.setText(
                tr(
                    "&Undo {step}", step=tr("Solve") if running else literal(history.undoText())
                ).strip()
            )
            self._redo.setEnabled(history.canRedo() and not running)
            self._redo.setText(tr("&Redo {redoText}", redoText=literal(history.redoText())).strip())
            self._solve.setText(tr("&Stop") if running else tr("&Solve"))
            self._keep.setEnabled(bool(tab.document.project.plan) or running)

    def _add(
        self, menu: QMenu, text: str, do: Callable[[], object], keys: Keys = "", symbol: str = ""
    ) -> QAction:
        made = action(self._window, text, do, keys, symbol)
        menu.addAction(made)
        return made

    def _on_tab(
        self,
        menu: QMenu,
        text: str,
        do: Callable[[DocumentTab], object],
        keys: Keys = "",
        symbol: str = "",
        on_tool: Callable[[ToolTab], object] | None = None,
    ) -> QAction:
        def on_current() -> None:
            if isinstance(tab := self._window.tabs.currentWidget(), DocumentTab):
                do(tab)
            elif on_tool and isinstance(tab, ToolTab):
                on_tool(tab)

        self._for_documents.append(self._add(menu, text, on_current, keys, symbol))
        self._for_tools += self._for_documents[-1:] if on_tool else []
        return self._for_documents[-1]

    def _file_menu(self, menu: QMenu) -> None:
        window = self._window
        files = self._window.files
        new = menu.addMenu(tr("&New"))
        for index, (family, kinds) in enumerate(FAMILIES.items()):
            self._add(
                new, tr(family.title), partial(files.new, kinds[0]), "" if index else _Key.New
            )
        self._add(new, tr("Comparison of methods"), partial(comparing.new, window))
        self._add(menu, tr("&Open…"), files.choose_and_open, _Key.Open, "folder-open-outline")
        self._add(menu, tr("Open a &folder of CSV tables…"), files.choose_and_open_folder)
        recent = menu.addMenu(tr("Open &recent"))
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        self._on_tab(
            menu,
            tr("&Import into this project…"),
            files.import_into,
            "Ctrl+I",
            "file-import-outline",
        )
        menu.addSeparator()
        self._on_tab(menu, tr("&Save"), files.save, _Key.Save, "content-save-outline")
        self._on_tab(menu, tr("Save &as…"), partial(files.save, choose=True), "Ctrl+Shift+S")
        self._on_tab(
            menu,
            tr("&Export…"),
            DocumentTab.export,
            "Ctrl+E",
            "export-variant",
            lambda tab: tab.export(),
        )
        self._on_tab(menu, tr("&Print…"), DocumentTab.print, _Key.Print, "printer-outline")
        menu.addSeparator()
        self._on_tab(menu, tr("&Close"), window.close_tab, "Ctrl+W", on_tool=window.close_tab)
        self._add(menu, tr("&Quit"), window.close, "Ctrl+Q")

    def _edit_menu(self, menu: QMenu) -> None:
        self._undo = self._on_tab(
            menu, tr("&Undo"), lambda tab: tab.document.undo(), _Key.Undo, "undo"
        )
        self._redo = self._on_tab(
            menu, tr("&Redo"), lambda tab: tab.document.redo(), "Ctrl+Y", "redo"
        )
        self._redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addSeparator()
        # The widgets own these shortcuts, so the menu only shows them.
        for name, title, keys in (
            ("cut", tr("Cut"), _Key.Cut),
            ("copy", tr("Copy"), _Key.Copy),
            ("paste", tr("Paste"), _Key.Paste),
        ):
            shown = QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
            self._add(
                menu,
                f"{title}\t{shown}",
                partial(_in_focus, name),
                symbol=f"content-{name}",
            )

    def _plan_menu(self, menu: QMenu) -> None:
        self._solve = self._on_tab(
            menu,
            tr("&Solve"),
            lambda tab: tab.bar.solve_or_stop(),
            "F5",
            "play",
            lambda tab: tab.start_or_stop(),
        )
        self._on_tab(menu, tr("&Advanced…"), lambda tab: tab.bar.advanced.click())
        self._add(
            menu,
            tr("Compare &methods…"),
            partial(comparing.new, self._window),
            symbol=comparing.SYMBOL,
        )
        menu.addSeparator()
        self._keep = self._on_tab(
            menu,
            tr("&Keep this version…"),
            DocumentTab.keep_version,
            "Ctrl+K",
            "bookmark-plus-outline",
        )
        self._on_tab(menu, tr("&Clear the plan"), DocumentTab.clear_plan, symbol="eraser")

    def _view_menu(self, menu: QMenu) -> None:
        tabs = self._window.tabs
        self._add(
            menu, tr("&Start page"), partial(tabs.setCurrentIndex, 0), "Alt+Home", "home-outline"
        )
        self._on_tab(
            menu,
            tr("Show or hide the &tables"),
            lambda tab: tab.data.setVisible(tab.data.isHidden()),
            "F9",
        )
        self._on_tab(menu, tr("Go to the &next area"), DocumentTab.focus_next_area, "F6")
        menu.addSeparator()
        group = QActionGroup(menu)
        titles = tr("System theme"), tr("Light theme"), tr("Dark theme")
        for theme, title in zip(THEMES, titles, strict=True):
            choice = group.addAction(self._add(menu, title, partial(_choose_theme, theme)))
            choice.setCheckable(True)
            choice.setChecked(theme == preferences().value("theme", THEMES[0]))

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_files():
            menu.addAction(literal(str(path)), partial(self._window.files.open, path))
        if menu.isEmpty():
            menu.addAction(tr("None yet")).setEnabled(False)

    def _open_manual(self) -> None:
        tab = self._window.tabs.currentWidget()
        self.manual = self.manual or Manual(self._window)
        if isinstance(tab, DocumentTab):
            self.manual.open_at(tab.document.kind.family.page)
        else:
            self.manual.open_at(tab.page if isinstance(tab, ToolTab) else FIRST_PAGE)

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
        dialogs.tell(self._window, f"Planner {importlib.metadata.version('planner')}", lines)


def _choose_theme(theme: str) -> None:
    preferences().setValue("theme", theme)
    apply_theme(theme)


def _in_focus(command: str) -> None:
    """Have the widget with the focus, or else the nearest one around it that can, do a command."""
    widget = QApplication.focusWidget()
    while widget is not None and not hasattr(widget, command):
        widget = widget.parentWidget()
    if widget is not None:
        getattr(widget, command)()
