"""A plot, in the units of its data. `shapes.py` lays it out for a window, a page or a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Axis:
    """One side of a chart. Without limits or names, it spans its data with a small margin."""

    label: str = ""
    log: bool = False
    names: Sequence[str] = ()
    """If given, they stand at 0, 1 and so on, in place of numbers. Upward, the first is on top."""
    limits: tuple[float, float] | None = None
    ticks: Sequence[float] | None = None
    """Instead of round numbers. With none at all, the axis is hidden."""


@dataclass(frozen=True, eq=False)
class Series:
    """Points that are drawn alike, as a line, markers or both. Any not finite are left out."""

    x: ArrayLike
    y: ArrayLike
    ink: int | None = None
    """Each has its own colour, dashes and marker. None is the colour of the text."""
    name: str = ""
    """For the legend."""
    line: bool = True
    steps: bool = False
    markers: bool = False
    band: tuple[ArrayLike, ArrayLike] | None = None
    """Lower and upper values, between which it is shaded."""
    strength: float = 1
    """Its opacity."""
    width: float = 1.8
    keys: Sequence[str] = ()
    """What each point stands for, when it is clicked."""


class Patch(NamedTuple):
    """A filled rectangle with text in its middle, such as a bar or a cell of a heat map."""

    left: float
    bottom: float
    right: float
    top: float
    fill: str
    text: str = ""


class Note(NamedTuple):
    """Text at a point of the data. `anchor` is as in SVG: "start", "middle" or "end"."""

    x: float
    y: float
    text: str
    anchor: str = "middle"


@dataclass(frozen=True)
class Chart:
    """What a plot shows, with nothing of its size or of what it is drawn on."""

    title: str
    across: Axis = Axis()
    up: Axis = Axis()
    series: Sequence[Series] = ()
    patches: Sequence[Patch] = ()
    notes: Sequence[Note] = ()
    lead: str = ""
    """How to read it, or why it is empty."""

    @property
    def empty(self) -> bool:
        return not (self.series or self.patches)
