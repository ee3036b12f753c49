"""A plan of routes as its legs. All homes of one sort count as one node."""

from collections.abc import Callable, Mapping

import numpy as np

from planner.problems.routes.search.fleet import NONE, SLACK, Fleet, Span
from planner.search.compiled import Floats, Ints, Longs, kernel
from planner.search.core.encoding import Encoding
from planner.search.core.state import State

SUCCESSORS = 12
LEAST_HOMELESS = 4
"""A shorter chain gets a vehicle only if a leg leads to it from a home."""
MAX_PAIRS = 200_000


@kernel
def _fits(fleet: Fleet, vehicle: int, ends: tuple[int, int], span: Span, load: float) -> bool:
    home = fleet.calls + vehicle
    out = fleet.minutes[fleet.site[home, 1], fleet.site[ends[0], 0]]
    back = fleet.minutes[fleet.site[ends[1], 1], fleet.site[home, 0]]
    whole = fleet.joined(fleet.joined(fleet.span(home), out, span), back, fleet.span(home))
    in_time = not fleet.timed or whole[0] <= fleet.longest[vehicle] + SLACK
    return bool(in_time and load <= fleet.capacity[vehicle] + SLACK)


@kernel
def _link(fleet: Fleet, ranked: Longs, least: int, solution: Ints) -> None:
    """Join chains end to start while some vehicle could take them, and then hand them out."""
    calls, sorts = fleet.calls, len(fleet.first_of) - 1
    before, after = np.full(calls, NONE), np.full(calls, NONE)
    other_end, load, size = np.arange(calls), fleet.brought.copy(), np.ones(calls, np.int64)
    spans = [fleet.span(call) for call in range(calls)]
    for leg in ranked:
        one, other = divmod(leg, calls + sorts + 1)
        if (one < calls and after[one] != NONE) or (other < calls and before[other] != NONE):
            continue
        if one < calls and other < calls:
            first, last = other_end[one], other_end[other]
            drive = fleet.minutes[fleet.site[one, 1], fleet.site[other, 0]]
            span, both = fleet.joined(spans[first], drive, spans[other]), load[first] + load[other]
            fits = False
            for sort in range(sorts):
                fits = fits or _fits(fleet, fleet.first_of[sort], (first, last), span, both)
            if first == other or not fits:
                continue
            other_end[first], other_end[last], spans[first], load[first] = last, first, span, both
            size[first] += size[other]
        if one < calls:
            after[one] = other
        if other < calls:
            before[other] = one
    spare = fleet.first_of[:-1].copy()
    for first in np.argsort(-size, kind="mergesort"):
        if 0 <= before[first] < calls or (before[first] == NONE and size[first] < least):
            continue
        chosen, nearest, ends = NONE, np.inf, (first, other_end[first])
        for sort in range(sorts):
            if spare[sort] < fleet.first_of[sort + 1]:
                far = fleet.far[fleet.site[calls + spare[sort], 1], fleet.site[first, 0]]
                far = -1.0 if before[first] == calls + sort else far
                if far < nearest and _fits(fleet, spare[sort], ends, spans[first], load[first]):
                    chosen, nearest = sort, far
        if chosen != NONE:
            home, node = calls + spare[chosen], first
            spare[chosen], solution[home] = spare[chosen] + 1, first
            while node != ends[1]:
                solution[node], node = after[node], after[node]
            solution[node] = home


class Legs(Encoding):
    def __init__(self, fleet: Fleet, typical_delta: float) -> None:
        self._fleet, calls = fleet, fleet.calls
        self._base, self._nodes = calls + len(fleet.first_of), len(fleet.site)
        self._label = np.append(np.arange(calls), calls + fleet.sort).astype(np.int64)
        self._site = fleet.site[np.append(np.arange(calls), calls + fleet.first_of[:-1])]
        legs = np.arange(calls)[:, None] * self._base + fleet.near[:, 1 : 1 + SUCCESSORS]
        self.candidates = np.unique(legs)
        self.appeal = 1 / (self._drives(self.candidates) + typical_delta / 4)

    def components(self, solution: Ints) -> Longs:
        following = solution[: self._nodes]
        ones = np.flatnonzero((following != NONE) & (following != np.arange(self._nodes)))
        return np.asarray(self._label[ones] * self._base + self._label[following[ones]])

    def assembled(self, ranked: Longs, least: int = LEAST_HOMELESS) -> Ints:
        solution = np.full(self._nodes + self._fleet.calls, NONE, np.int32)
        solution[self._fleet.calls : self._nodes] = np.arange(self._fleet.calls, self._nodes)
        if self._fleet.calls:
            _link(self._fleet, np.ascontiguousarray(ranked, np.int64), least, solution)
        return solution

    def by_savings(self) -> Ints:
        """Clarke and Wright's (1964) rule, from the nearest depots. Rides are joined first."""
        fleet, calls = self._fleet, np.arange(self._fleet.calls)
        homes, site = self._site[fleet.calls :], fleet.site[calls]
        out = fleet.far[homes[:, 1, None], site[:, 0]].min(axis=0, initial=1e12)
        back = fleet.far[site[:, 1], homes[:, 0, None]].min(axis=0, initial=1e12)
        others = fleet.near[:, 1:]
        legs = (calls[:, None] * self._base + others).ravel()
        savings = (back[:, None] + out[others]).ravel() - self._drives(legs)
        rides = np.flatnonzero(fleet.is_pickup) * (self._base + 1) + 1
        return self.assembled(np.append(rides, legs[np.argsort(-savings, kind="stable")]), 1)

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Calls near one another."""
        fleet, partial = self._fleet, solution.copy()
        if fleet.calls:
            near = fleet.near[draws.integers(fleet.calls), : 2 * count]
            for call in draws.permutation(near)[:count]:
                partial[: self._nodes][partial[: self._nodes] == call] = partial[call]
                partial[call] = NONE
        return partial

    def signature(self, solution: Ints) -> Longs:
        """The edges, whichever way they are driven."""
        one, other = np.divmod(self.components(solution), self._base)
        return np.unique(np.minimum(one, other) * self._base + np.maximum(one, other))

    def other_signatures(self) -> Mapping[str, Callable[[Ints], Longs]]:
        return {"pairs on the same route": self._pairs}

    def _pairs(self, solution: Ints) -> Longs:
        """Among very many calls, only the pairs of an evenly spaced few."""
        calls, following = self._fleet.calls, solution.tolist()
        vehicle = -1 - np.arange(calls)
        for home in range(calls, self._nodes):
            node = home
            while (node := following[node]) != home:
                vehicle[node] = home
        some = vehicle[:: 1 + int(calls / MAX_PAIRS**0.5)]
        return np.flatnonzero(np.triu(some[:, None] == some, 1))

    def costs(self, state: State, components: Longs) -> Floats:
        return self._drives(components)

    def _drives(self, components: Longs) -> Floats:
        one, other = np.divmod(components, self._base)
        return np.asarray(self._fleet.far[self._site[one, 1], self._site[other, 0]])
