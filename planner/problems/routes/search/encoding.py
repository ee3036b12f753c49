"""A plan of routes as its arcs. All homes of one type of vehicle count as one node."""

from collections.abc import Callable, Mapping

import numpy as np

from planner.problems.routes.search.arrays import UNLIMITED
from planner.problems.routes.search.instance import ENTRY, EXIT, Instance
from planner.problems.routing.search import NONE
from planner.problems.routing.search.segments import EPSILON, Segment, concatenate
from planner.search.compiled import Floats, Ints, Longs, kernel
from planner.search.core.encoding import Encoding
from planner.search.core.state import State

CANDIDATE_SUCCESSORS = 12
"""The nearest calls that a built plan tries after each call. More give more varied, worse plans."""
MIN_UNATTACHED_CHAIN = 4
"""A shorter chain gets a vehicle only if an arc leads to it from a home. Insertion does better."""
RUIN_SPREAD = 2
"""A ruin chooses among so many times as many neighbours as it removes."""
MAX_PAIRS = 200_000
"""In a signature. More would make the landscape plots slow."""


@kernel
def _can_take(
    instance: Instance, vehicle: int, first: int, last: int, chain: Segment, demand: float
) -> bool:
    """Whether a vehicle has the time and the room for a chain of calls, and nothing else."""
    home = instance.calls + vehicle
    out = instance.drive_time[instance.site[home, EXIT], instance.site[first, ENTRY]]
    back = instance.drive_time[instance.site[last, EXIT], instance.site[home, ENTRY]]
    at_home = instance.segment(home)
    duration = concatenate(concatenate(at_home, out, chain), back, at_home).duration
    has_time = not instance.is_timed or duration <= instance.max_duration[vehicle] + EPSILON
    return bool(has_time and demand <= instance.capacity[vehicle] + EPSILON)


@kernel
def _link(instance: Instance, ranked: Longs, min_unattached: int, solution: Ints) -> None:
    """Join chains end to start while some vehicle could take them, and then hand them out."""
    calls = instance.calls
    types = len(instance.first_of_type) - 1
    before = np.full(calls, NONE)
    after = np.full(calls, NONE)
    other_end = np.arange(calls)
    # By the first call of each chain.
    demand = instance.demand.copy()
    size = np.ones(calls, np.int64)
    segments = [instance.segment(call) for call in range(calls)]

    for arc in ranked:
        tail, head = divmod(arc, calls + types + 1)
        if (tail < calls and after[tail] != NONE) or (head < calls and before[head] != NONE):
            continue
        if tail < calls and head < calls:
            first = other_end[tail]
            last = other_end[head]
            drive = instance.drive_time[instance.site[tail, EXIT], instance.site[head, ENTRY]]
            joined = concatenate(segments[first], drive, segments[head])
            joined_demand = demand[first] + demand[head]
            fits = False
            for kind in range(types):
                vehicle = instance.first_of_type[kind]
                fits = fits or _can_take(instance, vehicle, first, last, joined, joined_demand)
            if first == head or not fits:
                continue
            other_end[first] = last
            other_end[last] = first
            segments[first] = joined
            demand[first] = joined_demand
            size[first] += size[head]
        if tail < calls:
            after[tail] = head
        if head < calls:
            before[head] = tail

    # The longest chains choose first: the type whose home leads to them, or else the nearest.
    unused = instance.first_of_type[:-1].copy()
    for first in np.argsort(-size, kind="mergesort"):
        if 0 <= before[first] < calls or (before[first] == NONE and size[first] < min_unattached):
            continue
        last = other_end[first]
        chosen = NONE
        least_km = np.inf
        for kind in range(types):
            vehicle = unused[kind]
            if vehicle < instance.first_of_type[kind + 1]:
                depot = instance.site[calls + vehicle, EXIT]
                km = instance.distance[depot, instance.site[first, ENTRY]]
                km = -1.0 if before[first] == calls + kind else km
                chain = segments[first]
                if km < least_km and _can_take(
                    instance, vehicle, first, last, chain, demand[first]
                ):
                    chosen = kind
                    least_km = km
        if chosen != NONE:
            home = calls + unused[chosen]
            unused[chosen] += 1
            solution[home] = node = first
            while node != last:
                solution[node] = after[node]
                node = after[node]
            solution[last] = home


class Arcs(Encoding):
    """A component is an arc, numbered `tail * base + head`, where a home goes by its type."""

    def __init__(self, instance: Instance, typical_delta: float) -> None:
        calls = np.arange(instance.calls)
        self._instance = instance
        self._nodes = len(instance.site)
        self._base = instance.calls + len(instance.first_of_type)
        self._label = np.append(calls, instance.calls + instance.vehicle_type).astype(np.int64)
        """By node: its number in an arc."""
        self._site = instance.site[np.append(calls, instance.calls + instance.first_of_type[:-1])]
        """By label."""
        heads = instance.neighbours[:, 1 : 1 + CANDIDATE_SUCCESSORS]
        self.candidates = np.unique(calls[:, None] * self._base + heads)
        self.appeal = 1 / (self._distances(self.candidates) + typical_delta / 4)

    def components(self, solution: Ints) -> Longs:
        following = solution[: self._nodes]
        tails = np.flatnonzero((following != NONE) & (following != np.arange(self._nodes)))
        return np.asarray(self._label[tails] * self._base + self._label[following[tails]])

    def assembled(self, ranked: Longs, min_unattached: int = MIN_UNATTACHED_CHAIN) -> Ints:
        calls = self._instance.calls
        solution = np.full(self._nodes + calls, NONE, np.int32)
        solution[calls : self._nodes] = np.arange(calls, self._nodes)
        if calls:
            _link(self._instance, np.ascontiguousarray(ranked, np.int64), min_unattached, solution)
        return solution

    def by_savings(self) -> Ints:
        """Clarke and Wright's (1964) rule, from the nearest depots. Rides are joined first."""
        instance = self._instance
        homes = self._site[instance.calls :]
        sites = self._site[: instance.calls]
        outward = instance.distance[homes[:, EXIT, None], sites[:, ENTRY]]
        homeward = instance.distance[sites[:, EXIT], homes[:, ENTRY, None]]
        from_depot = outward.min(axis=0, initial=UNLIMITED)
        to_depot = homeward.min(axis=0, initial=UNLIMITED)
        heads = instance.neighbours[:, 1:]
        arcs = (np.arange(instance.calls)[:, None] * self._base + heads).ravel()
        savings = (to_depot[:, None] + from_depot[heads]).ravel() - self._distances(arcs)
        pickups = np.flatnonzero(instance.is_pickup)
        rides = pickups * self._base + pickups + 1
        ranked = np.append(rides, arcs[np.argsort(-savings, kind="stable")])
        return self.assembled(ranked, min_unattached=1)

    def ruined(self, solution: Ints, count: int, draws: np.random.Generator) -> Ints:
        """Calls near one another."""
        instance = self._instance
        partial = solution.copy()
        following = partial[: self._nodes]
        if instance.calls:
            neighbours = instance.neighbours[draws.integers(instance.calls), : RUIN_SPREAD * count]
            for call in draws.permutation(neighbours)[:count]:
                following[following == call] = following[call]
                following[call] = NONE
        return partial

    def signature(self, solution: Ints) -> Longs:
        """The edges, whichever way they are driven."""
        tails, heads = np.divmod(self.components(solution), self._base)
        return np.unique(np.minimum(tails, heads) * self._base + np.maximum(tails, heads))

    def other_signatures(self) -> Mapping[str, Callable[[Ints], Longs]]:
        return {"pairs on the same route": self._pairs}

    def _pairs(self, solution: Ints) -> Longs:
        """Among very many calls, only the pairs of an evenly spaced few."""
        calls = self._instance.calls
        following = solution.tolist()
        route = -1 - np.arange(calls)  # A call that is left out shares a route with no other.
        for home in range(calls, self._nodes):
            node = home
            while (node := following[node]) != home:
                route[node] = home
        sample = route[:: 1 + int(calls / MAX_PAIRS**0.5)]
        return np.flatnonzero(np.triu(sample[:, None] == sample, 1))

    def costs(self, state: State, components: Longs) -> Floats:
        return self._distances(components)

    def _distances(self, arcs: Longs) -> Floats:
        tails, heads = np.divmod(arcs, self._base)
        distance = self._instance.distance
        return np.asarray(distance[self._site[tails, EXIT], self._site[heads, ENTRY]])
