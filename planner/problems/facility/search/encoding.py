"""A plan as its open sites, and where any number may be open, its closed ones too."""

import numpy as np

from planner.problems.facility.search.problem import FacilityProblem
from planner.problems.facility.search.state import FREE, Siting
from planner.problems.facility.search.trips import NONE
from planner.search.compiled import Floats, Ints, Longs
from planner.search.core.encoding import Encoding


class OpenSites(Encoding[Siting]):
    """A component is twice a site's slot, and one more if it is open."""

    def __init__(self, problem: FacilityProblem) -> None:
        self._problem, case = problem, problem.case
        self._free = np.tile(problem.terms.status == FREE, case.periods)
        self._room = case.p - int(case.kept.sum()) if case.p else None
        slots = np.flatnonzero(self._free)
        self.candidates = 2 * slots + 1 if case.p else np.sort(np.append(2 * slots, 2 * slots + 1))
        self.appeal = np.ones(len(self.candidates))

    def components(self, solution: Ints) -> Longs:
        flags = self._problem.flags(solution).ravel() > 0
        slots = np.flatnonzero(self._free & (flags | (self._room is None)))
        return np.asarray(2 * slots + flags[slots])

    def assembled(self, ranked: Longs) -> Ints:
        case = self._problem.case
        ranked = ranked[np.sort(np.unique(ranked // 2, return_index=True)[1])]
        periods, sites = np.divmod(ranked[ranked % 2 == 1] // 2, len(case.kept))
        opened = np.tile(case.kept, (case.periods, 1))
        for period, flags in enumerate(opened):
            flags[sites[periods == period][: self._room and max(0, self._room)]] = True
        return self._problem.solution(opened)

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """With any number of sites, those taken out are opened or closed at random."""
        parts = draws.permutation(self.components(solution))
        if self._room is None:
            parts[:count] ^= draws.integers(2, size=len(parts[:count]))
        return self.assembled(parts if self._room is None else parts[count:])

    def costs(self, state: Siting, components: Longs) -> Floats:
        """What the trips to each open site cost."""
        terms, trips = self._problem.terms, self._problem.trips
        units = np.flatnonzero(state.trip != NONE)
        taken = state.trip[units]
        slots = terms.period[units] * len(terms.status) + trips.sites.items[taken]
        totals = np.bincount(slots, terms.weight[units] * trips.value[taken], len(self._free))
        return np.asarray((totals[components // 2] + terms.typical_delta) * (components % 2))
