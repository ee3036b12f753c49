"""A plan as its open sites, and where any number may be open, its closed ones too."""

import numpy as np

from planner.problems.facility.search.data import FREE, REQUIRED, LocationData
from planner.problems.facility.search.solution import SolutionLayout
from planner.problems.facility.search.state import LocationState
from planner.problems.facility.search.trips import NONE
from planner.search.compiled import Floats, Ints, Longs
from planner.search.core.encoding import Encoding


class OpenSites(Encoding[LocationState]):
    """A component is twice a site's slot, and one more if it is open. Only free sites have any."""

    def __init__(self, data: LocationData, layout: SolutionLayout) -> None:
        self._data = data
        self._layout = layout
        self._required = data.status == REQUIRED
        self._free = np.tile(data.status == FREE, data.periods)
        self._room = max(0, data.p - int(self._required.sum())) if data.p else None
        """How many free sites are open in each period. None for any number."""
        slots = np.flatnonzero(self._free)
        self.candidates = 2 * slots + 1 if data.p else np.sort(np.append(2 * slots, 2 * slots + 1))
        self.appeal = np.ones(len(self.candidates))

    def components(self, solution: Ints) -> Longs:
        is_open = self._layout.open_flags(solution).ravel() > 0
        slots = np.flatnonzero(self._free & (is_open | (self._room is None)))
        return np.asarray(2 * slots + is_open[slots])

    def assembled(self, ranked: Longs) -> Ints:
        _, first_of_each_slot = np.unique(ranked // 2, return_index=True)
        ranked = ranked[np.sort(first_of_each_slot)]
        periods, sites = np.divmod(ranked[ranked % 2 == 1] // 2, self._layout.sites)
        opened = np.tile(self._required, (self._layout.periods, 1))
        for period, flags in enumerate(opened):
            flags[sites[periods == period][: self._room]] = True
        return self._layout.solution(opened)

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """With any number of sites, those taken out are opened or closed at random."""
        components = draws.permutation(self.components(solution))
        if self._room is not None:
            return self.assembled(components[count:])
        components[:count] ^= draws.integers(2, size=len(components[:count]))
        return self.assembled(components)

    def costs(self, state: LocationState, components: Longs) -> Floats:
        """What the trips to each open site cost."""
        data = self._data
        units = np.flatnonzero(state.siting.trip != NONE)
        trips = state.siting.trip[units]
        slots = data.period[units] * self._layout.sites + data.trips.sites.items[trips]
        totals = np.bincount(slots, data.weight[units] * data.trips.value[trips], len(self._free))
        slot, is_open = np.divmod(components, 2)
        return np.asarray((totals[slot] + data.typical_delta) * is_open)
