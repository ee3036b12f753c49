"""How a location plan is laid out in the engine's array of integers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planner.geo.coordinates import Points
from planner.problems.facility.search.trips import NONE
from planner.search.compiled import Ints

_INTS_A_SPOT = 4
"""Two 64-bit coordinates."""


@dataclass(frozen=True)
class SolutionLayout:
    """First a flag for each period and site, and then the site of each unit.

    A 0 ends it, unless the sites are placed anywhere. Then a 1 and their coordinates follow.
    """

    periods: int
    sites: int
    units: int
    free_sites: int
    """How many sites are to be placed anywhere."""

    @property
    def slots(self) -> int:
        return self.periods * self.sites

    @property
    def _marker(self) -> int:
        return self.slots + self.units

    def solution(self, opened: NDArray[np.bool_], spots: Points | None = None) -> Ints:
        """With nobody allocated yet. `opened` is by site, or by period and site."""
        solution = np.full(self._marker + 1 + _INTS_A_SPOT * self.free_sites, NONE, np.int32)
        self.open_flags(solution)[:] = opened
        solution[self._marker] = spots is not None
        if spots is not None:
            solution[self._marker + 1 :] = np.ascontiguousarray(spots).ravel().view(np.int32)
        return solution

    def open_flags(self, solution: Ints) -> Ints:
        """A view, by period and site."""
        return solution[: self.slots].reshape(self.periods, self.sites)

    def allocation(self, solution: Ints) -> Ints:
        """A view of each unit's site."""
        return solution[self.slots : self._marker]

    def spots(self, solution: Ints) -> Points | None:
        """The coordinates of the sites that are placed anywhere, if the solution has them."""
        if not solution[self._marker]:
            return None
        return solution[self._marker + 1 :].copy().view(np.float64).reshape(-1, 2)
