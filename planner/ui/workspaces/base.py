"""What a kind of problem adds to a document tab: its picture, and the panels for its data."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from planner.ui.document import Document
from planner.ui.panel import PanelEntry


class ReportPart(NamedTuple):
    """The part of the report that shows what is in view, such as one teacher's week."""

    key: str
    title: str


class Workspace(QWidget):
    """The picture. It follows its document's `changed`, `reviewed`, `previewed` and `pointed`.

    It knows nothing of the tab that holds it: what it wants of its host, it asks for by signal.
    """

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
        """The entries for the list of tables, in order. The shell adds Settings."""
        raise NotImplementedError

    def first_panel(self) -> str:
        """The key of the panel that the document opens with."""
        return self.panels()[0].key

    def current_part(self) -> ReportPart | None:
        """None if the report has no part for what is in view."""
        return None
