"""A plot, in the units of its data. `shapes.py` lays it out for a window, a page or a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Axis:
    label: str = ""
    log: bool = False
    names: Sequence[str] = ()
    """If given, they stand at 0, 1 and so on, in place of numbers. Upward, the first is on top."""
    limits: tuple[float, float] | None = None
    ticks: Sequence[float] | None = None
    """Instead of round numbers. With none at all, the axis is hidden."""


@dataclass(frozen=True, eq=False)
class Series:
    """Each `ink` has its own colour, dashes and marker. Values that are not finite are left out."""

    x: ArrayLike
    y: ArrayLike
    ink: int | None = None
    """None is the colour of the text."""
    name: str = ""
    """For the legend."""
    line: bool = True
    steps: bool = False
    markers: bool = False
    band: tuple[ArrayLike, ArrayLike] | None = None
    strength: float = 1
    width: float = 1.8
    keys: Sequence[str] = ()
    """What each point stands for, when it is clicked."""


class Patch(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float
    fill: str
    text: str = ""


class Note(NamedTuple):
    x: float
    y: float
    text: str
    anchor: str = "middle"


@dataclass(frozen=True)
class Chart:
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
