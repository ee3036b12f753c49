"""Times of day that a spreadsheet has stored as plain numbers."""

import re
from collections.abc import Callable, Sequence

from planner.files import units
from planner.files.cells import Number
from planner.files.importing.grid import Grid, Line
from planner.files.importing.inquiry import Inquiry
from planner.files.sheet import Numeric
from planner.files.words import time_of_day

_MINUTE = units.unit_called("minutes")
_DECIMAL = re.compile(r"\s*\d+([.,]\d+)?\s*")
_SHARE = re.compile(r"\s*0[.,]\d+\s*")
_MINUTES_OF: dict[str, Callable[[float], float]] = {
    "share-of-day": lambda number: number * 24 * 60,
    "decimal-hours": lambda number: number * 60,
    "hours.minutes": lambda number: 60 * int(number) + 100 * (number % 1),
}
"""The ways in which a number can be a time, each as minutes after midnight."""
_LONGEST_SHARE = 2
"""A night shift ends on the second day at the latest."""


def settle_times(grid: Grid, inquiry: Inquiry) -> None:
    """Rewrite such numbers like 06:00. Text such as 7.30 needs no help."""
    for position, column in grid.read_columns():
        if column.cell.suits(_MINUTE) and not isinstance(column.cell, Number):
            numbers = [line for line in grid.lines if _DECIMAL.fullmatch(line.cells[position])]
            if unit := _title_unit(grid, position):
                ratio = unit.ratio(_MINUTE) or 1
                for line in numbers:
                    _rewrite(line, position, _number(line, position) * ratio)
            elif numbers:
                _settle_column(grid, position, numbers, inquiry)


def _title_unit(grid: Grid, position: int) -> units.Unit | None:
    title = grid.titles[position]
    ending = units.ending(title)
    stated = units.readings(grid.unit_row.get(position, "")) or units.in_brackets(title)
    stated = stated or (ending.units if ending and ending.stem else ())
    # Under "Opens (h)", 7.30 is as often half past seven as it is 7.3 hours.
    return next((u for u in stated if u.dimension == units.TIME and u.name != "hours"), None)


def _number(line: Line, position: int) -> float:
    return float(line.cells[position].replace(",", "."))


def _rewrite(line: Line, position: int, minutes: float) -> None:
    line.cells[position] = time_of_day(min(minutes, 1e9))


def _settle_column(grid: Grid, position: int, numbers: Sequence[Line], inquiry: Inquiry) -> None:
    shares = [line for line in numbers if _SHARE.fullmatch(line.cells[position])]
    if shares:
        shares = [line for line in numbers if 0 < _number(line, position) <= _LONGEST_SHARE]
        _ask(grid, position, shares, "shares", "share-of-day", inquiry)
    fractions = [
        line
        for line in numbers
        if _DECIMAL.fullmatch(cell := line.cells[position]) and _number(line, position) % 1
        if isinstance(cell, Numeric) or not re.fullmatch(r"\s*\d+\.[0-5]\d\s*", cell)
    ]
    if fractions:
        # One number that cannot be hours and minutes shows what the others are.
        fractions = [line for line in numbers if _DECIMAL.fullmatch(line.cells[position])]
        hundredths = {round(100 * (_number(line, position) % 1), 6) for line in fractions}
        quarters = hundredths <= {0, 25, 50, 75} and 50 in hundredths
        on_the_clock = all(part < 60 and part.is_integer() for part in hundredths)
        likely = "hours.minutes" if on_the_clock and not quarters else "decimal-hours"
        _ask(grid, position, fractions, "numbers", likely, inquiry)


def _ask(
    grid: Grid, position: int, lines: Sequence[Line], what: str, likely: str, inquiry: Inquiry
) -> None:
    line = next((each for each in lines if _number(each, position) % 1), lines[0])
    example = line.cells[position].strip()
    number = min(_number(line, position), 1e6)
    options = {name: time_of_day(minutes(number)) for name, minutes in _MINUTES_OF.items()}
    title = grid.title(position)
    answer = grid.ask(
        inquiry,
        f"{what} in {title}",
        f"Which time of day is “{example}” in column {title}?",
        options,
        likely,
        f"in column {title}, “{example}” is read as {options[likely]}, and others likewise.",
    )
    for each in lines:
        _rewrite(each, position, _MINUTES_OF[answer or likely](min(_number(each, position), 1e6)))
