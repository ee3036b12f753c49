"""The classical moves on routes: relocate, swap, 2-opt, 2-opt*, Or-opt, ejection chains."""

import math

from planner.problems.routes.search.instance import Instance
from planner.problems.routes.search.routes import Routes
from planner.problems.routes.search.ruin_and_recreate import Rebuilder
from planner.problems.routing.search import NONE
from planner.search.compiled import Ints, Struct, inline
from planner.search.compiled.rng import Rng

MAX_EJECTIONS = 4
"""In one chain. Longer ones seldom end in a legal plan."""
EJECTION_NEIGHBOURS = 10
"""The next job of a chain is drawn from so many near the last."""
MAX_DISPLACED = 12
"""A 2-opt that leaves more jobs without a place is given up, as not worth the time."""
MAX_OR_OPT_LENGTH = 3


class Moves(Struct):
    """Each move is given a node and one near it, is made at once, and says whether it was legal.

    The caller then keeps or undoes the routes.
    """

    instance: Instance
    routes: Routes
    rebuilder: Rebuilder
    string: Ints
    """Room for the nodes of an Or-opt move."""

    def _insert(self, job: int, vehicle: int, rng: Rng) -> bool:
        """At its cheapest position in a route, or in any with NONE."""
        inserter = self.rebuilder.inserter
        inserter.begin(math.inf, rng)
        if vehicle == NONE:
            inserter.scan_all(job)
        else:
            inserter.scan_route(job, vehicle)
        return self.rebuilder.insert_job(job)

    def _remove(self, node: int) -> bool:
        """Says whether its route can do without it."""
        pending_count = self.rebuilder.pending_count
        self.rebuilder.remove_job(node)
        self.rebuilder.repair_touched()
        return self.rebuilder.pending_count == pending_count + 1

    def _random_vehicle(self, rng: Rng) -> int:
        """Of any type: as often as not its first unused one, and else any up to that."""
        kind = rng.below(len(self.routes.ever_used_until))
        first = int(self.instance.first_of_type[kind])
        unused = first
        while unused + 1 < self.instance.first_of_type[kind + 1] and self.routes.size[unused]:
            unused += 1
        return unused if rng.below(2) else first + rng.below(unused - first + 1)

    def relocate(self, node: int, other: int, swaps: bool, rng: Rng) -> bool:
        """To its cheapest position in the other's route, and in a swap the other to its own."""
        job = self.instance.job[node]
        other_job = self.instance.job[other]
        source = int(self.routes.vehicle[node])
        target = int(self.routes.vehicle[other])
        if job == other_job:
            return self._remove(job) and self._insert(job, self._random_vehicle(rng), rng)
        if not self._remove(job) or (swaps and not self._remove(other_job)):
            return False
        if not self._insert(job, target, rng):
            return False
        return not swaps or self._insert(other_job, source, rng)

    def ejection_chain(self, node: int, other: int, rng: Rng) -> bool:
        """Each job takes the place of the next in another route (Rego and Roucairol, 1996)."""
        instance = self.instance
        job = int(instance.job[node])
        if not self._remove(job):
            return False
        for _ in range(1 + rng.below(MAX_EJECTIONS)):
            target = self.routes.vehicle[other]
            if target == NONE or self.routes.is_touched[target]:
                break
            if not (self._remove(other) and self._insert(job, target, rng)):
                return False
            job = int(instance.job[other])
            rank = rng.below(min(EJECTION_NEIGHBOURS, instance.calls))
            other = int(instance.neighbours[job, rank])
        return self._insert(job, NONE, rng)

    @inline
    def _refresh_both(self, vehicle: int, other: int) -> bool:
        """Says whether both routes are legal."""
        is_legal = self.routes.refresh(vehicle) == NONE
        return (vehicle == other or self.routes.refresh(other) == NONE) and is_legal

    def two_opt(self, node: int, other: int, limit: float, rng: Rng) -> bool:
        """Make the other follow the node: by 2-opt in one route, or by 2-opt* between two.

        If the two nodes are one, its whole route changes places with another type of vehicle's.
        Whatever then does not fit is put elsewhere.
        """
        instance = self.instance
        routes = self.routes
        rebuilder = self.rebuilder
        max_energy = rebuilder.energy() + limit
        vehicle = int(routes.vehicle[node])
        other_vehicle = int(routes.vehicle[other])
        if node == other:
            other_vehicle = self._random_vehicle(rng)
            if instance.vehicle_type[vehicle] == instance.vehicle_type[other_vehicle]:
                return False
            node = instance.calls + vehicle
            other = int(routes.next[instance.calls + other_vehicle])
        elif vehicle != other_vehicle and self._least_delta(node, other) > limit:
            return False
        routes.touch(vehicle)
        routes.touch(other_vehicle)
        if vehicle == other_vehicle:
            self._reverse(node, other)
        else:
            self._exchange_tails(node, other)
        if self._refresh_both(vehicle, other_vehicle):
            return True
        if rebuilder.energy() > max_energy:
            return False
        rebuilder.repair(vehicle)
        rebuilder.repair(other_vehicle)
        rebuilder.repair_touched()
        return rebuilder.pending_count <= MAX_DISPLACED and rebuilder.recreate(rng, max_energy)

    @inline
    def _least_delta(self, node: int, other: int) -> float:
        """Of exchanging two routes' tails. Minus infinity if that cannot be told at once."""
        instance = self.instance
        routes = self.routes
        vehicle = routes.vehicle[node]
        before = routes.prev[other]
        are_alike = instance.vehicle_type[vehicle] == instance.vehicle_type[routes.vehicle[other]]
        if not are_alike or instance.minute_rate[vehicle] or before >= instance.calls:
            return -math.inf
        km = instance.distance[routes.exit_site[node], routes.entry_site[other]]
        km += instance.distance[routes.exit_site[before], routes.next_site[node]]
        return float(instance.km_rate[vehicle] * (km - routes.leg[node] - routes.leg[before]))

    @inline
    def _exchange_tails(self, node: int, other: int) -> None:
        """What follows the node, for the other and what follows that. It sets only `next`."""
        routes = self.routes
        home = self.instance.calls + routes.vehicle[node]
        other_home = self.instance.calls + routes.vehicle[other]
        following = routes.next[node]
        self._end_with(node, other, routes.prev[other_home], home)
        self._end_with(routes.prev[other], following, routes.prev[home], other_home)

    @inline
    def _end_with(self, node: int, first: int, last: int, home: int) -> None:
        """End a route after the node with a tail, which is empty if it begins with a home."""
        if first < self.instance.calls:
            self.routes.next[node] = first
            self.routes.next[last] = home
        else:
            self.routes.next[node] = home

    def _reverse(self, node: int, other: int) -> None:
        """Reverse a stretch so that two nodes of one route become adjacent. It sets only `next`."""
        routes = self.routes
        ahead = node
        while ahead != other and ahead < self.instance.calls:
            ahead = int(routes.next[ahead])
        before = node if ahead == other else int(routes.prev[other])
        last = other if ahead == other else int(routes.prev[node])
        end = following = routes.next[last]
        moving = routes.next[before]
        while moving != end:
            routes.turn(moving, not routes.is_turned[moving])
            still_to_move = routes.next[moving]
            routes.next[moving] = following
            following = moving
            moving = still_to_move
        routes.next[before] = following

    def or_opt(self, node: int, other: int, rng: Rng) -> bool:
        """A few calls from the node on, either way round, to follow the other (Or, 1976)."""
        routes = self.routes
        string = self.string
        source = routes.vehicle[node]
        target = routes.vehicle[other]
        reverses = rng.below(2)
        length = 0
        for _ in range(2 + rng.below(MAX_OR_OPT_LENGTH - 1)):
            if node < self.instance.calls and node != other:
                string[length] = node
                length += 1
                node = int(routes.next[node])
        after = other
        for k in range(length):
            routes.remove(string[k])
            routes.turn(string[k], routes.is_turned[string[k]] != reverses)
            routes.insert(string[k], after)
            after = after if reverses else int(string[k])
        return self._refresh_both(source, target)
