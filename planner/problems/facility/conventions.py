"""What the import knows of a facility map's sheets: the units of its distances and weights."""

from collections.abc import Collection, Sequence

from planner.files.importing.amounts import AmountColumn, Scale
from planner.files.importing.conventions import Conventions, OwnScale
from planner.files.importing.inquiry import Inquiry
from planner.files.units import unit_called
from planner.problems.facility.model import Region
from planner.problems.facility.places import on_globe


class FacilityConventions(Conventions):
    """Reach is in the unit of the distances, and capacities in that of what fills them."""

    def measure(self, column: AmountColumn, given: Collection[str]) -> str:
        has_loads = "demand.load" in given
        return "weight" if has_loads and column.column.key == "weight" else column.cell.measure

    def scale(
        self,
        columns: Sequence[AmountColumn],
        data: Region,
        given: Collection[str],
        in_project: bool,
        inquiry: Inquiry,
    ) -> OwnScale | None:
        """Distances that Planner works out have a unit of their own."""
        travel = data.settings.travel
        has_sheet = any(column.grid.table.key != "settings" for column in columns)
        by_table = in_project and travel in ("auto", "matrix", "links")
        if columns[0].cell.measure != "distance" or has_sheet or by_table:
            return None
        globe = "demand.latitude" in given or (bool(data.demand) and on_globe(data))
        unit = unit_called("minutes" if travel == "road-minutes" else "km" if globe else "metres")
        return OwnScale(data.settings, Scale(unit, unit))
