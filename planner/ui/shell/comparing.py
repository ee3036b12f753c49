"""Opening the Compare workspace. It is imported only when it is first needed."""

from pathlib import Path
from typing import TYPE_CHECKING

from planner.files.project import AnyProject
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.shell.document_tab import DocumentTab

if TYPE_CHECKING:
    from planner.lab.experiment import Experiment
    from planner.lab.store import Store
    from planner.ui.shell.main_window import MainWindow

SUFFIX = ".compare"
SYMBOL = "chart-box-outline"
SAMPLE = f"four-methods{SUFFIX}"


def is_experiment(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX or (path / f"experiment{SUFFIX}").is_file()


def read(path: Path) -> "tuple[Experiment, Store | None]":
    """Only the file of an experiment's own folder has runs. Any other is a design to start from."""
    from planner.lab.store import DESIGN, Store, load_experiment

    file = path / DESIGN if path.is_dir() else path
    return load_experiment(file), Store(file.parent) if file.name == DESIGN else None


def new(window: "MainWindow") -> None:
    """With the document that is in view, if there is one."""
    from planner.lab.experiment import Experiment

    tab = window.current_tab()
    show(
        window,
        (
            Experiment().with_problems([(tab.document.title, tab.document.project)] if tab else []),
            None,
        ),
    )


def show(window: "MainWindow", opened: "tuple[Experiment, Store | None]") -> None:
    from planner.ui.workspaces.compare.tab import CompareTab

    def documents() -> list[tuple[str, AnyProject]]:
        return [(tab.document.title, tab.document.project) for tab in window.document_tabs()]

    for tab in window.tool_tabs():
        if (
            opened[1]
            and isinstance(tab, CompareTab)
            and tab.experiment.store.folder == opened[1].folder
        ):
            window.tabs.setCurrentWidget(tab)
            return
    tab = CompareTab(*opened, documents)
    tab.experiment.opened.connect(
        lambda title, project: window.add_tab(DocumentTab(Document(project, title)))
    )
    tab.experiment.saved.connect(window.files.remember)
    window.add_tool_tab(tab, tr("Comparison"), SYMBOL)
