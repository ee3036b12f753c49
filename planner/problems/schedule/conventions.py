"""What the import knows of a schedule's sheets: the unit of its times."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from planner.files.cells import Integer
from planner.files.importing.amounts import AmountColumn, Scale, whole_in
from planner.files.importing.conventions import Conventions, OwnScale
from planner.files.importing.grid import Grid
from planner.files.importing.inquiry import Inquiry
from planner.files.units import TIME, unit_called
from planner.problems.schedule.calendar import Calendar

EARLY_SETTINGS = ("unit", "hours-a-day", "weekends")
"""Those that say what a time in the sheets means."""
_COARSE_TO_FINE = ("days", "hours", "minutes")
_DAYS_OR_WEEKS = re.compile(r"\d ?[dw]")
_NEAREST = {"weeks": "days", "seconds": "minutes", "milliseconds": "minutes"}


class ScheduleConventions(Conventions):
    """A schedule counts whole units of working time, so the import finds a unit that suits."""

    def revise(self, grid: Grid, inquiry: Inquiry) -> None:
        """Refuse the times that would be read as something else than they mean."""
        for position, column in grid.read_columns():
            if not (isinstance(column.cell, Integer) and column.cell.measure == "time"):
                continue
            lines = grid.lines
            in_days = any(_DAYS_OR_WEEKS.search(line.cells[position]) for line in lines)
            for line in lines:
                text = line.cells[position]
                if ":" in text and column.key not in ("duration", "time"):
                    cause = f"“{text}” is a time of day. Give the working time from the start."
                    grid.refuse(line, position, cause)
                elif in_days and re.search(r"\d ?m$", text.strip()):
                    cause = f"“{text}” could be minutes or months. Write min, or give it in days."
                    grid.refuse(line, position, cause)

    def scale(
        self,
        columns: Sequence[AmountColumn],
        data: Any,
        given: Collection[str],
        in_project: bool,
        inquiry: Inquiry,
    ) -> OwnScale | None:
        if columns[0].cell.measure != "time":
            return None
        settings: Calendar = data.settings
        day = 3600 * settings.hours_a_day
        sizes = {"days": day, "weeks": day * (7 if settings.weekends else 5)}
        titled = (c.unit for c in sorted(columns, key=lambda c: c.column.key != "duration"))
        stated = next((unit for unit in titled if unit and unit.dimension == TIME), None)
        is_set = in_project or "settings.unit" in given
        unstated = unit_called(settings.unit) if is_set or not stated else stated
        first = settings.unit
        if stated and not in_project:
            nearest = _NEAREST.get(stated.name, stated.name)
            usable = [name for name in (nearest, *[first] * is_set) if name in _COARSE_TO_FINE]
            first = max(usable or [first], key=_COARSE_TO_FINE.index)
        names = [first] if in_project else _COARSE_TO_FINE[_COARSE_TO_FINE.index(first) :]
        scales = [Scale(unit_called(name), unstated, sizes) for name in names]
        scale = next((each for each in scales if whole_in(columns, each)), scales[0])
        _note_units(settings, scale, columns, inquiry)
        return OwnScale(replace(settings, unit=scale.target.name), scale)


def _note_units(
    settings: Calendar, scale: Scale, columns: Sequence[AmountColumn], inquiry: Inquiry
) -> None:
    if scale.target.name != settings.unit:
        inquiry.note(
            f"The Unit in Settings is now {scale.target}, to suit the times in the sheets. Any "
            "cost for each unit of time counts in it too."
        )
    used = {(unit or scale.unstated).name for column in columns for unit in column.units()}
    if len(used | {scale.target.name}) > 1 and not used.isdisjoint(scale.sizes):
        inquiry.note(
            f"A day is taken as {settings.hours_a_day} working hours, and a week as "
            f"{7 if settings.weekends else 5} days, as in Settings."
        )
