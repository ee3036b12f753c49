"""A Settings sheet, which has a row for each setting, as a table of one row."""

from planner.files.importing.grid import Grid, Line
from planner.files.importing.inquiry import Inquiry
from planner.files.matching import Closeness, match_titles
from planner.files.tables import Table
from planner.files.words import listing


def turned(grid: Grid, settings: Table, inquiry: Inquiry) -> Grid:
    """Each setting becomes a column, so that its number and unit are read as any others are."""
    result = Grid(grid.sheet, settings, -1, [], [], [Line(1, [])])
    name_at = grid.position("setting")
    value_at = grid.position("value")
    unit_at = grid.position("unit")
    for line in grid.lines if name_at is not None else ():
        assert name_at is not None
        name = line.cells[name_at].strip()
        (match,) = match_titles([name], settings)
        place = grid.place(line.number, "setting")
        if match is None:
            titles = listing((column.title for column in settings.columns), "or", most=20)
            inquiry.fault(place, f"There is no setting “{name}”. Use {titles}.")
            continue
        if result.position(match.column.key) is not None:
            inquiry.fault(place, "It is set twice.")
            continue
        if match.closeness > Closeness.ALIAS:
            inquiry.note(f"{grid.sheet.place}: “{name}” is read as {match.column.title}.")
        position = result.add_column(match.column)
        result.titles[position] = name
        result.places[position] = grid.place(line.number, "value")
        result.all_lines[0].cells[position] = "" if value_at is None else line.cells[value_at]
        if unit_at is not None and line.cells[unit_at].strip():
            result.unit_row[position] = line.cells[unit_at].strip()
    return result
