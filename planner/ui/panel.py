"""A panel of a document's data. Workspaces make them, and the shell lists them."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from planner.problems.common.findings import Link


class Panel(QWidget):
    """Shows one table of a document, or its settings, and changes it only by `Document.edit`."""

    def go_to(self, link: Link) -> None:
        """Show and select what a link points to, without telling the rest of the window."""


@dataclass(frozen=True)
class PanelEntry:
    """A panel is made when it is first shown. `key` is that of its table."""

    key: str
    symbol: str
    make: Callable[[], Panel]
