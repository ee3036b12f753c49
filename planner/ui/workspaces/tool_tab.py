"""A tab that holds no document. It saves as it goes, so it closes without asking."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget


class ToolTab(QWidget):
    """What the shell needs of a tool such as Compare. A document's tab has the same members."""

    state_changed = Signal()
    """It has started or stopped running."""
    told = Signal(str)
    """A line for the status bar."""
    page: str
    """Its page of the manual."""

    @property
    def running(self) -> bool:
        raise NotImplementedError

    def start_or_stop(self) -> None:
        """What F5 does."""
        raise NotImplementedError

    def export(self) -> None:
        raise NotImplementedError

    def shut(self) -> None:
        """Before the tab is deleted."""
        raise NotImplementedError
