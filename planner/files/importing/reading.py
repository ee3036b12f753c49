"""The steps of an import in their order, from the sheets' layouts to their typed rows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from planner.files.cells import Names, Number
from planner.files.effort import heed
from planner.files.importing import amounts, blocks, clocks, decimals, references, totals
from planner.files.importing.conventions import Conventions
from planner.files.importing.grid import Grid, cut
from planner.files.importing.inquiry import Inquiry
from planner.files.importing.layout import SETTINGS_SHEET, Layout
from planner.files.importing.new_names import review_new_names
from planner.files.importing.rows import SheetRows, header_faults, parse_cell, read_rows
from planner.files.importing.settings import turned
from planner.files.tables import Schema, with_values


class Reading:
    """Some sheets, read in view of a project's data. It changes no table of that."""

    def __init__(
        self,
        schema: Schema,
        conventions: Conventions,
        data: Any,
        inquiry: Inquiry,
        closed: bool = False,
    ) -> None:
        """If it is `closed`, no table takes new names."""
        self._closed = closed
        self._schema = schema
        self._conventions = conventions
        self._inquiry = inquiry
        self._data = data
        self.grids: list[Grid] = []
        """One for each layout that has a table, as the preview shows it."""
        self.sheets: list[SheetRows] = []
        """Those of the tables and the plan, once they are read."""
        self.known: dict[str, Names] = {}
        self.growing: dict[str, Names] = {}
        self.unread: set[str] = set()
        """The places whose text could not be read, and that so hold no value."""

    @property
    def settings(self) -> Any:
        return self._data.settings

    def read(self, layouts: Sequence[Layout], add: bool) -> bool:
        """With `add`, the data's rows stay beside the sheets'. False if a header is at fault."""
        inquiry = self._inquiry
        self.grids = [cut(layout, inquiry) for layout in layouts if layout.table]
        for grid in self.grids:
            self._conventions.revise(grid, inquiry)
        filled = [grid for grid in self.grids if grid.lines or not any(grid.columns)]
        if faults := [fault for grid in filled for fault in header_faults(grid)]:
            inquiry.faults += faults
            return False
        grids = [grid for grid in filled if grid.table is not SETTINGS_SHEET]
        settings = [
            turned(grid, self._schema.settings, inquiry)
            for grid in filled
            if grid.table is SETTINGS_SHEET
        ]
        if not add:
            replaced = {grid.table.key for grid in grids} - {self._schema.plan.key}
            self._data = replace(self._data, **dict.fromkeys(replaced, ()))
        self._settle_text(grids, settings)
        self._convert(grids, settings)
        self._read_rows(grids)
        return True

    def _settle_text(self, grids: Sequence[Grid], settings: Sequence[Grid]) -> None:
        inquiry = self._inquiry
        for grid in (*grids, *settings):
            references.skip_missing_pairs(grid, inquiry)
            decimals.settle_marks(grid, inquiry)
            heed()
        totals.skip_totals(grids, inquiry)
        blocks.open_blocks(grids, inquiry)
        for grid in (*grids, *settings):
            clocks.settle_times(grid, inquiry)

    def _convert(self, grids: Sequence[Grid], settings: Sequence[Grid]) -> None:
        """The settings go first, as some say how to read amounts, and last, as some are amounts."""
        inquiry = self._inquiry
        shared = []
        for batch in (settings, grids):
            for column in amounts.amount_columns(batch, inquiry):
                if column.cell.measure:
                    shared.append(column)
                else:
                    amounts.convert_fixed(column, self.settings, inquiry)
            if batch is settings:
                self._take_settings(settings, measured=False)
        given = self._given([*grids, *settings])
        by_measure = defaultdict(list)
        for column in shared:
            by_measure[self._conventions.measure(column, given)].append(column)
        for measure, columns in by_measure.items():
            in_project = self._has_amounts(measure)
            own = self._conventions.scale(columns, self._data, given, in_project, inquiry)
            if own:
                self._data = replace(self._data, settings=own.settings)
            scale = own.scale if own else amounts.shared_scale(columns, in_project, inquiry)
            for column in columns:
                column.convert(scale, inquiry)
        self._take_settings(settings, measured=True)

    def _given(self, grids: Sequence[Grid]) -> set[str]:
        filled = {
            f"{grid.table.key}.{column.key}"
            for grid in grids
            for position, column in grid.read_columns()
            if any(line.cells[position].strip() for line in grid.all_lines if not line.skipped)
        }
        said = {f"settings.{key}".replace("-", "_") for key in self._inquiry.instructions.settings}
        return filled | said

    def _has_amounts(self, measure: str) -> bool:
        """Whether the rows that stay in the project have amounts of that measure."""
        return any(
            getattr(row, column.key) != column.default
            for table, rows in self._schema.contents(self._data)
            for column in table.columns
            if isinstance(column.cell, Number) and column.cell.measure == measure
            for row in rows
        )

    def _take_settings(self, grids: Sequence[Grid], measured: bool) -> None:
        """Those that share a measure with other columns, or the rest."""
        values = {}
        for grid in grids:
            for position, column in grid.read_columns():
                if bool(getattr(column.cell, "measure", "")) == measured:
                    text = grid.all_lines[0].cells[position]
                    try:
                        values[column.key] = parse_cell(column, text, {})
                    except ValueError as error:
                        self._inquiry.fault(grid.places[position], str(error))
        settings = replace(self.settings, **values)
        if not measured:
            settings = with_values(settings, self._inquiry.instructions.settings, "setting")
        self._data = replace(self._data, settings=settings)

    def _read_rows(self, grids: Sequence[Grid]) -> None:
        inquiry = self._inquiry
        before = self._schema.known(self._data)
        known = self.known = {key: Names(names.items()) for key, names in before.items()}
        for grid in grids:
            if grid.table.key in known:
                references.declare(grid, known[grid.table.key])
        declared = {key: dict.fromkeys(names) for key, names in known.items()}
        self.growing = {} if self._closed else references.growing_lists(self._schema, known)
        read = {}
        # Other cells are read in view of these: "pm" means the periods after lunch.
        for grid in sorted(grids, key=lambda grid: not grid.table.ordered):
            references.orient(grid, known, inquiry)
            sheet = read[id(grid)] = read_rows(grid, known, self.growing, inquiry)
            for row in sheet.rows if grid.table.ordered else ():
                known[grid.table.key].update(dict.fromkeys(grid.table.names(row), row))
            heed()
        self.sheets = [read[id(grid)] for grid in grids]
        for sheet in self.sheets:
            inquiry.faults += sheet.faults
            self.unread.update(fault.place for fault in sheet.faults)
        references.join_lists(self.sheets, inquiry)
        references.tell_respellings(self.sheets, self._schema, inquiry)
        review_new_names(
            self.sheets, self._schema, declared, self._conventions.is_expected, inquiry
        )
