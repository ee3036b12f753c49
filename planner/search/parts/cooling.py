"""Cooling schedules: how a temperature or a threshold falls as a search goes on."""

from dataclasses import dataclass
from typing import Any

from planner.files.cells import Number
from planner.files.tables import column
from planner.search.core.search import Search

_SHORTEST_STAGE = 1e-9
"""As a share of the budget. A stage that begins at its own end is over at once."""


@dataclass(frozen=True)
class GeometricCooling:
    """Falls by the same factor in each equal step (Kirkpatrick, Gelatt and Vecchi, 1983)."""

    first: float
    factor: float
    """What is left of the temperature after one step, or after the whole of one cooling."""

    @classmethod
    def between(cls, first: float, last: float) -> "GeometricCooling":
        """One whose progress runs from 0 to 1."""
        return cls(first, last / first if first else 0.0)

    def temperature(self, progress: float) -> float:
        """`progress` is a number of steps, or the share of one cooling that is done."""
        return float(self.first * self.factor**progress)


class Stage:
    """The part of a search's budget from now until a given share of it is used."""

    def __init__(self, search: Search, until: float = 1.0) -> None:
        self._search = search
        self._began = search.progress
        self._length = max(until - self._began, _SHORTEST_STAGE)

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        return min(1.0, (self._search.progress - self._began) / self._length)


def temperature_column(title: str, default: float, help: str = "") -> Any:
    """A parameter of an `auto`. It is relative, so that one value suits problems of any scale."""
    help = f"{help} In typical deltas of the problem.".strip()
    return column(title, Number(1e-9, 1e6), help, default=default)
