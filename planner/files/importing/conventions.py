"""What one kind of problem knows about the way in which its users keep their sheets."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from planner.files.importing.amounts import AmountColumn, Scale
from planner.files.importing.grid import Grid
from planner.files.importing.inquiry import Inquiry
from planner.files.importing.layout import Layout
from planner.files.sheet import Sheet
from planner.files.tables import Table


class OwnScale(NamedTuple):
    """The scale of a measure, and the settings that say so."""

    settings: Any
    scale: Scale


@dataclass(frozen=True)
class Conventions:
    """The places where a kind can have a say in an import. By default it has none."""

    early_settings: tuple[str, ...] = ()
    """The options of the settings that say how amounts are read, and so are set beforehand."""

    def own_layout(self, sheet: Sheet, inquiry: Inquiry) -> Layout | None:
        """The sheet as a plain table, if it is laid out in a way that only this kind has."""
        return None

    def revise(self, grid: Grid, inquiry: Inquiry) -> None:
        """Fold columns that the table lacks into those that it has, before any cell is read."""

    def measure(self, column: AmountColumn, given: Collection[str]) -> str:
        """Columns of one measure get one unit. `given` has the filled ones: "tasks.duration"."""
        return column.cell.measure

    def scale(
        self,
        columns: Sequence[AmountColumn],
        data: Any,
        given: Collection[str],
        in_project: bool,
        inquiry: Inquiry,
    ) -> OwnScale | None:
        """For the columns of one measure, if the data has a unit for that.

        `data` has the new settings, and the rows that stay in the project. `in_project` says that
        those have amounts of the measure, so that its unit cannot change.
        """
        return None

    def is_expected(self, table: Table, name: str, names: Collection[str]) -> bool:
        """Whether a new name is rightly made of a known one, as that of a group is."""
        return False

    def complete(self, data: Any, table: Table, names: Collection[str], inquiry: Inquiry) -> Any:
        """Fill in what their names tell of new rows, where no cell could have told it."""
        return data

    def counts(self, data: Any) -> list[str]:
        """Figures by which the user can check an import against what they know."""
        return []
