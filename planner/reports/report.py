"""Pages that any kind can fill and any writer can lay out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from planner.reports.chart import Chart
from planner.reports.sketch import Sketch

# Tol's (2021) light scheme, which stays apart for colour-blind readers, and paler twins of it.
_HUES = ("77AADD", "EE8866", "44BB99", "EEDD88", "FFAABB", "99DDFF", "BBCC33", "B8A9E0", "AAAA00")
_STRENGTHS = (0.62, 0.3)


def tint(index: int) -> str:
    """One of a cycle of fills on which dark text is easy to read."""
    cycle, hue = divmod(index, len(_HUES))
    strength = _STRENGTHS[cycle % len(_STRENGTHS)]
    channels = (255 - (255 - channel) * strength for channel in bytes.fromhex(_HUES[hue]))
    return "#" + "".join(f"{round(channel):02X}" for channel in channels)


@dataclass(frozen=True)
class Entry:
    """Something in a grid. Neighbouring cells with equal entries are drawn as one box."""

    key: str
    title: str
    detail: str
    fill: str


@dataclass(frozen=True)
class Box:
    """A run of cells in a grid that have the same entries, from its first row and column."""

    row: int
    column: int
    rows: int
    columns: int
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Grid:
    """A page of cells by row and column, such as a week. A cell can have several entries."""

    title: str
    row_heads: Sequence[str]
    column_heads: Sequence[str]
    cells: Mapping[tuple[int, int], tuple[Entry, ...]]
    shaded: frozenset[tuple[int, int]] = frozenset()
    thin_rows: frozenset[int] = frozenset()
    """Rows that hold nothing, such as breaks."""
    bands: Sequence[str] = ()
    """Heads over equal runs of columns. With them, boxes run across instead of down."""

    @property
    def band_width(self) -> int:
        return len(self.column_heads) // max(1, len(self.bands))

    def boxes(self) -> Iterator[Box]:
        """Every cell once, row by row. An empty cell is a box with no entries."""
        across = 1 if self.bands else 0
        down = 1 - across

        def continues(row: int, column: int) -> bool:
            here = self.cells.get((row, column))
            new_band = bool(self.bands) and column % self.band_width == 0
            return (
                bool(here)
                and not new_band
                and here == self.cells.get((row - down, column - across))
            )

        for row in range(len(self.row_heads)):
            for column in range(len(self.column_heads)):
                if not continues(row, column):
                    more = 0
                    while continues(row + down * (more + 1), column + across * (more + 1)):
                        more += 1
                    entries = self.cells.get((row, column), ())
                    yield Box(row, column, 1 + down * more, 1 + across * more, entries)


@dataclass(frozen=True)
class Listing:
    """A page of rows under their heads. With no heads, it is a page for its picture."""

    title: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str | float]]
    lead: str = ""
    """A line under the title."""
    sketch: Sketch | None = None
    """A small map beside the rows. With no heads, it fills the page."""
    chart: Chart | None = None
    """On paper it shows only where there are no heads."""


def as_text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:.10g}"


Page = Grid | Listing


@dataclass(frozen=True)
class Section:
    """Pages that belong together. It is one sheet of a workbook, where their heads allow."""

    title: str
    pages: Sequence[Page]


@dataclass(frozen=True)
class Report:
    """What a kind has to hand out about a plan, in a form that every writer can lay out."""

    title: str
    sections: Sequence[Section]
    warning: str = ""
    """Shown on every page, such as that the plan is not legal."""
