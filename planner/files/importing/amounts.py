"""Bringing every amount into its column's unit, or refusing it."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from planner.files import units
from planner.files.cells import Number
from planner.files.importing.grid import Grid, Line
from planner.files.importing.inquiry import Inquiry
from planner.files.matching import key_of
from planner.files.sheet import Numeric, Unreadable
from planner.files.units import Unit
from planner.files.words import listing

DENSITY = "density"
"""The key of the setting, in t/m³, by which a volume becomes a mass."""
_NOT_PLAIN = re.compile(r"[^\d.\n-]")
_DAY = units.unit_called("days")


class Amount(NamedTuple):
    """A cell's number, and its unit if the cell or its column states one."""

    line: Line
    value: float
    unit: Unit | None


@dataclass(frozen=True)
class Scale:
    """The unit in which a measure is kept, and what is needed to convert others to it."""

    target: Unit
    unstated: Unit
    """That of an amount that has none."""
    sizes: Mapping[str, float] = field(default_factory=dict)
    """By name, the sizes of units that differ here: a working day is not 24 hours."""
    density: float | None = None

    def ratio(self, unit: Unit | None) -> float | None:
        source = self._sized(unit or self.unstated)
        target = self._sized(self.target)
        if self.density and (source.dimension, target.dimension) == (units.VOLUME, units.MASS):
            source = replace(source, dimension=units.MASS, size=source.size * 1000 * self.density)
        return source.ratio(target)

    def _sized(self, unit: Unit) -> Unit:
        return replace(unit, size=self.sizes.get(unit.name, unit.size))


class AmountColumn:
    """The amounts in one column of a sheet, with the units that its title and cells state."""

    def __init__(self, grid: Grid, position: int, cell: Number, inquiry: Inquiry) -> None:
        self.grid = grid
        self.position = position
        self.cell = cell
        column = grid.columns[position]
        assert column
        self.column = column
        self._factor = 1.0
        """What the title says to multiply every number by, as "(thousands)" does."""
        self.unit = self._title_unit(inquiry)
        self._lines = [line for line in grid.lines if line.cells[position].strip()]
        texts = "\n".join(line.cells[position] for line in self._lines)
        self._plain = self._factor == 1 and not _NOT_PLAIN.search(texts)
        self._amounts: list[Amount] | None = None

    @property
    def place(self) -> str:
        return self.grid.column_place(self.position)

    @property
    def amounts(self) -> list[Amount]:
        """Cells that are no amounts are passed over here, and refused when they are parsed."""
        if self._amounts is None:
            self._amounts = [amount for line in self._lines if (amount := self._amount(line))]
        return self._amounts

    def units(self) -> list[Unit | None]:
        """Those of its amounts, in order. None stands for amounts that have none."""
        if self._plain:
            return [self.unit] if self._lines else []
        return list(dict.fromkeys(amount.unit for amount in self.amounts))

    def convert(self, scale: Scale, inquiry: Inquiry) -> None:
        """Rewrite its cells as plain numbers in the scale's unit."""
        ratios = {unit: scale.ratio(unit) for unit in self.units()}
        if not (self._plain and set(ratios.values()) <= {1}):
            for line, value, unit in self.amounts:
                ratio = ratios[unit]
                if ratio is None and unit != self.unit:
                    self.grid.refuse(line, self.position, _misfit(line.cells[self.position], scale))
                else:
                    line.cells[self.position] = Numeric(f"{units.tidy(value * (ratio or 1)):.15g}")
        if self.unit in ratios and ratios[self.unit] is None:
            inquiry.fault(self.place, _misfit(self.grid.title(self.position), scale, self.unit))
        # Tons can be of three sizes, so the one that is taken is always told.
        told = [
            str(unit or scale.unstated)
            for unit, ratio in ratios.items()
            if ratio and (ratio != 1 or str(unit) == "metric tons")
        ]
        if told:
            self.grid.converted[self.position] = str(scale.target)
            inquiry.note(f"{self.place}: {listing(told)} converted to {scale.target or 'numbers'}.")

    def _title_unit(self, inquiry: Inquiry) -> Unit | None:
        title = self.grid.titles[self.position]
        stated = self._stated_in(title)
        if below := self.grid.unit_row.get(self.position):
            stated = units.in_brackets(f"({below})") or stated
        if not (stated := stated or self._from_captions(inquiry)):
            return None
        unit, self._factor = self._resolved(stated)
        if self._factor != 1:
            inquiry.note(f"{self.place}: the numbers are multiplied by {self._factor:,.6g}.")
        if unit and unit.dimension == units.OTHER and not self.cell.measure:
            return self._unless_waived(unit, inquiry)
        return unit

    def _from_captions(self, inquiry: Inquiry) -> tuple[Unit, ...]:
        """From a line such as "All weights in kg"."""
        stated = (unit for text in self.grid.captions for unit in units.in_sentence(text))
        unit = next(filter(self.cell.suits, stated), None)
        title = self.grid.title(self.position)
        if (
            unit is None
            or units.readings(title)
            or self.position in self.grid.places
            or str(unit) == self.cell.unit
        ):
            return ()
        options = {"yes": f"In {unit}", "no": "As it stands"}
        text = f"A line above the header speaks of {unit}. Is {title} in that unit?"
        note = f"{title} is read in {unit}, as a line above the header says."
        answer = self.grid.ask(inquiry, f"unit of {title}", text, options, "yes", note)
        return (unit,) if answer == "yes" else ()

    def _stated_in(self, title: str) -> tuple[Unit, ...]:
        cell = self.cell
        if stated := units.in_brackets(title):
            return stated
        ending = units.ending(title)
        is_own_title = key_of(title) == key_of(self.column.title)
        if ending and (cell.unit or cell.measure) and not is_own_title:
            return ending.units
        if title.rstrip().endswith("%"):
            return units.readings("%")
        if "volume" in units.words_of(title) and cell.unit:
            return units.readings("m3")
        return () if is_own_title else tuple(filter(cell.suits, units.within(title)))

    def _unless_waived(self, unit: Unit, inquiry: Inquiry) -> Unit | None:
        """A count can be of anything, but for a fixed unit an unknown word is asked about."""
        if self.cell.unit:
            title = self.grid.title(self.position)
            text = f"“{unit}” in the title “{title}” is no unit that Planner knows."
            options = {self.cell.unit: f"The column is in {self.cell.unit}"}
            self.grid.ask(inquiry, f"unit of {title}", text, options, None)
        return None

    def _resolved(self, stated: Sequence[Unit]) -> tuple[Unit | None, float]:
        """The unit that is meant, and a factor for the number."""
        cell = self.cell
        unit = units.likeliest(stated, cell.dimensions)
        factor = 1.0
        if below := cell.per_ratio(unit):
            unit = replace(unit, per=None) if unit.per else units.ONE
            factor = 1 / below
        elif unit.per == _DAY and cell.measure != "load" and "/" not in cell.unit:
            # A plan is of one day at a time, so "hours per day" are hours.
            unit = replace(unit, per=None)
        if unit.dimension != units.PURE or unit.per or cell.unit == "percent":
            return unit, factor
        is_share = unit.size < 1
        return (unit, factor) if is_share and cell.unit else (None, factor * unit.size)

    def _amount(self, line: Line) -> Amount | None:
        text = line.cells[self.position]
        quantity = None if isinstance(text, Unreadable) else units.quantity(text)
        value = self.cell.summand(text) if quantity else None
        if quantity is None or value is None or not math.isfinite(value):
            return None
        if not quantity.units:
            return Amount(line, value * self._factor, self.unit)
        unit, factor = self._resolved(quantity.units)
        if unit and unit.dimension == units.OTHER and self.cell.is_count:
            return Amount(line, value, None)
        return Amount(line, value * factor, unit or self.unit)


def _misfit(text: str, scale: Scale, unit: Unit | None = None) -> str:
    cause = f"“{text}” is in {unit}" if unit else f"“{text}” is not a number that fits here"
    remedy = f"Give it in {scale.target}." if scale.target.name else "A plain number belongs here."
    return f"{cause}. {remedy}"


def amount_columns(grids: Sequence[Grid], inquiry: Inquiry) -> Iterator[AmountColumn]:
    for grid in grids:
        for position, cell in grid.number_columns():
            yield AmountColumn(grid, position, cell, inquiry)


def convert_fixed(column: AmountColumn, settings: object, inquiry: Inquiry) -> None:
    """For a column with a unit of its own, or none."""
    target = units.unit_called(column.cell.unit) if column.cell.unit else units.ONE
    density = getattr(settings, DENSITY, None)
    volumes = any(unit and unit.dimension == units.VOLUME for unit in column.units())
    if volumes and target.dimension == units.MASS and hasattr(settings, DENSITY):
        text = f"It gives a volume, and the plan is in {target}. What is the density, in t/m³?"
        inquiry.ask_setting(DENSITY, column.place, text, density)
        density = density or 1
    column.convert(Scale(target, target, density=density), inquiry)


def shared_scale(columns: Sequence[AmountColumn], in_project: bool, inquiry: Inquiry) -> Scale:
    """One unit for all the columns of a measure. `in_project` says that it has such amounts."""
    stated = {unit: c for c in reversed(columns) for unit in c.units() if unit}
    unstated = [column.place for column in columns if None in column.units()]
    unstated += ["the rows that are in the project"] * in_project
    if not stated:
        return Scale(units.ONE, units.ONE)
    for unit, column in stated.items():
        if column.cell.measure == "money" and unit.dimension not in (units.MONEY, units.OTHER):
            inquiry.fault(column.place, f"It is in {unit}, and a cost belongs here.")
    first = next(reversed(stated))
    # The smallest unit keeps whole numbers whole.
    target = min((u for u in stated if u.ratio(first)), key=lambda unit: unit.ratio(first) or 1)
    if misfits := [unit for unit in stated if not unit.ratio(target)]:
        return _reconciled(target, misfits, stated, inquiry)
    if unstated:
        options = {str(unit): unit for unit in (*stated, *units.usual_units(target))}
        # The project does not know the unit in which its own rows were imported.
        same = all(unit.ratio(target) == 1 for unit in stated) and not in_project
        answer = inquiry.ask(
            f"unit of {columns[0].cell.measure}",
            "",
            listing(unstated),
            f"No unit is given, while {stated[target].place} is in {target}. Which is meant?",
            {name: name for name in options},
            str(target) if same else None,
            f"{listing(unstated)}: taken to be in {target}, like {stated[target].place}.",
        )
        target = options.get(answer or "", target)
    return Scale(target, target)


def _reconciled(
    target: Unit, misfits: Sequence[Unit], stated: Mapping[Unit, AmountColumn], inquiry: Inquiry
) -> Scale:
    """Units that cannot be converted are refused. An unknown word may be no unit at all."""
    odd = misfits[0]
    text = f"It is in {odd}, but {stated[target].place} is in {target}, and the two must agree."
    if units.OTHER in (odd.dimension, target.dimension) and len(stated) == 2:
        topic = f"unit of {stated[odd].cell.measure}"
        inquiry.ask(topic, "", stated[odd].place, text, {"same": "They are the same unit"}, None)
    else:
        inquiry.fault(stated[odd].place, f"{text} Give both in one unit.")
    return _AsTheyStand(target, target)


class _AsTheyStand(Scale):
    """A scale that leaves every number as it is."""

    def ratio(self, unit: Unit | None) -> float | None:
        return 1


def whole_in(columns: Sequence[AmountColumn], scale: Scale) -> bool:
    """Whether every amount that converts is a whole number in the scale's unit."""
    for column in columns:
        ratios = {unit: scale.ratio(unit) for unit in column.units()}
        for _, value, unit in column.amounts:
            if not units.tidy(value * (ratios[unit] or 0)).is_integer():
                return False
    return True
