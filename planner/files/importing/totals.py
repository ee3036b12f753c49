"""Finding the rows that sum up others. A row that is really called Total is kept."""

import math
from collections.abc import Iterator, Sequence

from planner.files.importing.grid import Grid, Line, rows_named
from planner.files.importing.inquiry import Inquiry
from planner.files.importing.total_labels import is_bare_label, is_label, mentions_total
from planner.files.sheet import Address, Unreadable
from planner.files.words import figure, fold

TOTAL = "total"


def skip_totals(grids: Sequence[Grid], inquiry: Inquiry) -> None:
    """Over all sheets at once, since a name that another sheet uses is no total."""
    finders = [_Finder(grid) for grid in grids if not grid.sheet.origins]
    doubted = {id(line) for finder in finders for line in finder.totals}
    for finder in finders:
        for line in list(finder.totals):
            if not finder.amounts(line) and _is_referred_to(finder.grid, line, grids, doubted):
                finder.totals.remove(line)
        _settle(finder, inquiry)


def _settle(finder: "_Finder", inquiry: Inquiry) -> None:
    grid = finder.grid
    options = {"skip": "Totals: leave them out", "keep": "Rows like any other"}
    if totals := finder.totals:
        rows = rows_named(totals)
        told = "are totals, and were" if totals[1:] else "is a total, and was"
        text = f"{rows.capitalize()} may sum up others."
        if grid.ask(inquiry, "totals", text, options, "skip", f"{rows} {told} left out.") == "skip":
            for line in totals:
                line.skipped = TOTAL
            for remark in finder.discrepancies:
                inquiry.note(f"{grid.sheet.place}: {remark}")
    if namesakes := finder.namesakes:
        rows = rows_named(namesakes)
        text = f"{rows.capitalize()} may be a total, though the numbers do not add up."
        note = f"{rows} is kept despite its name, as it does not sum up the others."
        if grid.ask(inquiry, "called-total", text, options, "keep", note) == "skip":
            for line in namesakes:
                line.skipped = TOTAL


def _is_referred_to(grid: Grid, line: Line, grids: Sequence[Grid], doubted: set[int]) -> bool:
    naming = grid.name_position
    if naming is None:
        return False
    name = fold(line.cells[naming])
    return any(
        name in map(fold, other_line.cells[position].split(";"))
        for other in grids
        for position, column in other.read_columns()
        if getattr(column.cell, "table", "") == grid.table.key and not column.naming
        for other_line in other.lines
        if id(other_line) not in doubted
    )


class _Finder:
    """Sorts the lines of one sheet into rows and totals, from the top down.

    A label alone makes no total. The numbers must add up, or the line must lack what rows have.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.totals: list[Line] = []
        self.namesakes: list[Line] = []
        """Lines that are called Total, and have nothing else that tells them from a stale total."""
        self.discrepancies: list[str] = []
        self._lines = lines = grid.lines
        self._needed = [k for k, column in grid.read_columns() if column.required or column.block]
        labelled = {id(line) for line in lines if mentions_total("\t".join(line.cells))}
        self._unlabelled = [line for line in lines if id(line) not in labelled]
        self._rows: list[Line] = []
        self._block_start = 0
        for index, line in enumerate(lines):
            if index and line.number > lines[index - 1].number + 1 and not self._ends_block(line):
                self._block_start = len(self._rows)
            doubtful = id(line) in labelled or not all(line.cells[k] for k in self._needed)
            if doubtful and self._is_total(line):
                self.totals.append(line)
                self._block_start = len(self._rows)
            else:
                self._rows.append(line)

    def amounts(self, line: Line) -> dict[int, float | None]:
        """The line's numbers by position. A formula with no result, which could be any, is None."""
        found: dict[int, float | None] = {}
        for position, text in self.grid.own_cells(line).items():
            column = self.grid.columns[position]
            if column and isinstance(text, Unreadable) and column.cell.summand("1"):
                found[position] = None
            elif column and (amount := column.cell.summand(text)) is not None:
                found[position] = amount
        return found

    def _ends_block(self, line: Line) -> bool:
        """Whether a line after a blank row may be the total of the block before it."""
        return any(map(is_label, line.cells)) or not all(line.cells[k] for k in self._needed)

    def _is_total(self, line: Line) -> bool:
        own = self.grid.own_cells(line)
        amounts = self.amounts(line)
        label = next((k for k, text in own.items() if k not in amounts and is_label(text)), None)
        texts = [k for k in own if k != label and k not in amounts and self.grid.columns[k]]
        new_texts = [k for k in texts if not self._repeats_block(line, k)]
        if new_texts:
            return False
        lacks = self._lacks_what_rows_have({*own, *self._copied_down(line)})
        if label is None:
            return lacks and self._lacks_most(own) and self._adds_up(amounts, fewest_rows=2)
        if self._adds_up(amounts, fewest_rows=1) and (lacks or not texts):
            return True
        bare = is_bare_label(own[label])
        if (lacks and (bare or not texts)) or (bare and not amounts and not texts and self._rows):
            self._note_discrepancy(line, amounts)
            return True
        if bare and not texts:
            self.namesakes.append(line)
        return False

    def _repeats_block(self, line: Line, position: int) -> bool:
        """Whether the cell only says whose total this is."""
        column = self.grid.columns[position]
        above = (row.cells[position] for row in reversed(self._rows) if row.cells[position].strip())
        return bool(column and column.block) and fold(next(above, "")) == fold(line.cells[position])

    def _copied_down(self, line: Line) -> Iterator[int]:
        merged = self.grid.sheet.merged
        sources = ((k, merged.get(Address(line.number - 1, k))) for k in range(len(line.cells)))
        return (position for position, source in sources if source and source.column == position)

    def _usual(self, share: float) -> set[int]:
        """The positions of the read columns that at least that share of the other lines fill."""
        sample = self._unlabelled[:200]
        return {
            position
            for position, _ in self.grid.read_columns()
            if sample
            and sum(bool(x.cells[position].strip()) for x in sample) >= share * len(sample)
        }

    def _lacks_what_rows_have(self, filled: set[int]) -> bool:
        always = self._usual(1)
        mostly_empty = bool(always) and 2 * len(always - filled) >= len(always)
        return mostly_empty or not filled.issuperset(self._usual(0.5).intersection(self._needed))

    def _lacks_most(self, own: dict[int, str]) -> bool:
        """Without a label, a total has at most the name of its block beside its numbers."""
        texts = [k for k, column in self.grid.read_columns() if column.cell.summand("1") is None]
        named = sum(position in own for position in texts)
        return named == 0 or (named == 1 and len(self._usual(0.5).intersection(texts)) > 2)

    def _adds_up(self, amounts: dict[int, float | None], fewest_rows: int) -> bool:
        """To the block above, to all above, or for a total on top, to all below."""
        spans = (
            self._rows[self._block_start :],
            self._rows,
            [] if self._rows else self._unlabelled,
        )
        return bool(amounts) and any(
            len(rows) >= fewest_rows
            and all(
                amount is None or math.isclose(amount, self._sum(rows, k), rel_tol=1e-3)
                for k, amount in amounts.items()
            )
            for rows in spans
        )

    def _sum(self, rows: Sequence[Line], position: int) -> float:
        column = self.grid.columns[position]
        assert column
        return sum(column.cell.summand(row.cells[position]) or 0 for row in rows)

    def _note_discrepancy(self, line: Line, amounts: dict[int, float | None]) -> None:
        rows = self._rows[self._block_start :] or self._rows
        for position, amount in amounts.items():
            if amount is not None and not self._adds_up({position: amount}, fewest_rows=1) and rows:
                self.discrepancies.append(
                    f"row {line.number} gives {figure(amount)} under {self.grid.title(position)}, "
                    f"but the rows above it add up to {figure(self._sum(rows, position))}."
                )
