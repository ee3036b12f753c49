"""Columns that schools have and the tables have not, folded into those that they have."""

import re

from planner.files.importing.grid import Grid
from planner.files.importing.inquiry import Inquiry
from planner.files.matching import key_of
from planner.files.sheet import Unreadable
from planner.problems.timetable.entities.spelt_times import ALL_BUT
from planner.problems.timetable.entities.vocabulary import FORM_LETTER, year_in

_GROUP_TITLES = ("group", "groups", "set", "half", "subgroup")
_YEAR_TITLES = ("year", "grade", "yeargroup")
_AVAILABLE_TITLES = ("available", "availability", "workingdays", "workdays", "works", "daysin")


def join_class_and_group(grid: Grid, inquiry: Inquiry) -> None:
    """Class 7A and Group Boys make the group 7A Boys."""
    positions = [k for k, column in grid.read_columns() if column.key == "classes"]
    groups = [k for k, title in enumerate(grid.titles) if key_of(title) in _GROUP_TITLES]
    group = next((k for k in groups if k in positions or _is_open(grid, k)), None)
    whole = next((position for position in positions if position != group), None)
    if group is None or whole is None:
        return
    for line in grid.lines:
        name = line.cells[whole].strip()
        part = line.cells[group]
        if isinstance(part, Unreadable):
            line.cells[whole] = part
        elif name and part.strip() not in ("", "-"):
            line.cells[whole] = part if part.startswith(name) else f"{name} {part.strip()}"
    grid.columns[group] = None
    grid.settled.add(group)
    inquiry.note(
        f"{grid.sheet.place}: {grid.title(whole)} and {grid.title(group)} are read as one name."
    )


def join_year_and_form(grid: Grid, inquiry: Inquiry) -> None:
    """Form A is 7A under a sheet name, a heading or a column that says Year 7."""
    position = grid.position("classes")
    if position is None:
        return
    titles = enumerate(grid.titles)
    column = next((k for k, t in titles if key_of(t) in _YEAR_TITLES and _is_open(grid, k)), None)
    year = year_in(grid.sheet.name)
    joined = []
    for line in grid.lines:
        own = grid.own_cells(line)
        if column is not None and column in own:
            year = year_in(own[column]) or own[column].strip()
        elif len(own) == 1:
            year = year_in(*own.values()) or year
        if year and re.fullmatch(FORM_LETTER, line.cells[position].strip()):
            line.cells[position] = year + line.cells[position].strip()
            joined.append(line.cells[position])
    if joined:
        grid.settled.update([] if column is None else [column])
        inquiry.note(f"{grid.sheet.place}: each class gets its year in front, as in {joined[0]}.")


def invert_availability(grid: Grid, inquiry: Inquiry) -> None:
    """A column of the times at which someone works is the opposite of Unavailable."""
    column = next((each for each in grid.table.columns if each.key == "unavailable"), None)
    for position, title in enumerate(grid.titles):
        is_open = _is_open(grid, position) and grid.position("unavailable") is None
        if (
            column
            and key_of(title) in _AVAILABLE_TITLES
            and (is_open or grid.columns[position] is column)
        ):
            grid.columns[position] = column
            for line in grid.lines:
                cell = line.cells[position]
                if cell.strip() and not isinstance(cell, Unreadable):
                    line.cells[position] = f"{ALL_BUT} {cell}"
            inquiry.note(
                f"{grid.sheet.place}: “{title}” is read as the only times with lessons. A blank is "
                "any time."
            )


def _is_open(grid: Grid, position: int) -> bool:
    return grid.columns[position] is None and position not in grid.settled
