"""Opening the Compare workspace. It is imported only when it is first needed."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from planner.files.project import AnyProject
from planner.ui.document import Document
from planner.ui.language import tr
from planner.ui.shell.document_tab import DocumentTab
from planner.ui.shell.tabs import Tabs

if TYPE_CHECKING:
    from planner.lab.experiment import Experiment
    from planner.lab.store import Store

SUFFIX = ".compare"
SYMBOL = "chart-box-outline"
SAMPLE = f"four-methods{SUFFIX}"


class OpenedExperiment(NamedTuple):
    """An experiment's design, and the folder of its runs if it has one yet."""

    experiment: "Experiment"
    store: "Store | None"


def is_experiment(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX or (path / f"experiment{SUFFIX}").is_file()


def read(path: Path) -> OpenedExperiment:
    """Only the file of an experiment's own folder has runs. Any other is a design to start from."""
    from planner.lab.store import DESIGN, Store, load_experiment

    file = path / DESIGN if path.is_dir() else path
    experiment = load_experiment(file)
    return OpenedExperiment(experiment, Store(file.parent) if file.name == DESIGN else None)


def new(document: Document | None) -> OpenedExperiment:
    """With the document as its one problem, if there is one."""
    from planner.lab.experiment import Experiment

    problems = [(document.title, document.project)] if document else []
    return OpenedExperiment(Experiment().with_problems(problems), None)


def show(tabs: Tabs, opened: OpenedExperiment, on_saved: Callable[[Path], None]) -> None:
    """Open it in a new tab, or go to the tab that has its runs already."""
    from planner.ui.workspaces.compare.tab import CompareTab

    def open_projects() -> list[tuple[str, AnyProject]]:
        return [(tab.document.title, tab.document.project) for tab in tabs.document_tabs()]

    def open_project(title: str, project: AnyProject) -> None:
        tabs.add_document_tab(DocumentTab(Document(project, title)))

    experiment, store = opened
    for tab in tabs.tool_tabs():
        if store and isinstance(tab, CompareTab) and tab.experiment.store.folder == store.folder:
            tabs.setCurrentWidget(tab)
            return
    tab = CompareTab(experiment, store, open_projects)
    tab.experiment.opened.connect(open_project)
    tab.experiment.saved.connect(on_saved)
    tabs.add_tool_tab(tab, tr("Comparison"), SYMBOL)
