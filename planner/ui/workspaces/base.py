"""What a kind of problem adds to a document tab: its picture, and the panels for its data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from planner.problems.common.findings import Link
from planner.ui.document import Document


class Panel(QWidget):
    def go_to(self, link: Link) -> None:
        """Show and select what a link points to, without telling the rest of the window."""


@dataclass(frozen=True)
class PanelEntry:
    """A panel is made when it is first shown. `key` is that of its table."""

    key: str
    symbol: str
    make: Callable[[], Panel]


class Workspace(QWidget):
    """The picture. It follows its document's `changed`, `reviewed`, `previewed` and `pointed`."""

    solve_wanted = Signal()
    derived = Signal(object, str)
    """A project to open beside this one, and its title."""
    data_width = 480
    """The width that the tables start with, on a small screen."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document

    @property
    def up_to_date(self) -> bool:
        """Whether the picture is of the project as it stands."""
        return True

    def panels(self) -> Sequence[PanelEntry]:
        raise NotImplementedError

    def first_panel(self) -> str:
        """The key of the panel that the document opens with."""
        return self.panels()[0].key

    def current_part(self) -> tuple[str, str] | None:
        """The report part that shows what is in view, and its title."""
        return None
