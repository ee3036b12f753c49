"""The small moves on routes. Each is given a node and one near it, and says if it was legal."""

import math

from planner.problems.routes.search.fleet import NONE, Fleet
from planner.problems.routes.search.rebuilding import Builder
from planner.problems.routes.search.routes import Routes
from planner.search.compiled import Struct, inline
from planner.search.compiled.rng import Rng

LONGEST_CHAIN, MAX_DISPLACED = 4, 12


class Mover(Struct):
    fleet: Fleet
    routes: Routes
    builder: Builder

    def _place(self, job: int, vehicle: int, rng: Rng) -> bool:
        """At its cheapest place in a route, or in any with NONE."""
        placer = self.builder.placer
        placer.begin(math.inf, rng)
        if vehicle == NONE:
            placer.anywhere(job)
        else:
            placer.within(job, vehicle)
        return self.builder.put(job)

    def _take(self, node: int) -> bool:
        """Says whether its route can do without it."""
        waiting = self.builder.waiting
        self.builder.take(node)
        self.builder.settle()
        return self.builder.waiting == waiting + 1

    def _any_vehicle(self, rng: Rng) -> int:
        """One in use or the next unused, of any sort."""
        sort = rng.below(len(self.routes.reach))
        vehicle = int(self.fleet.first_of[sort])
        while vehicle + 1 < self.fleet.first_of[sort + 1] and self.routes.size[vehicle]:
            vehicle += 1
        first = int(self.fleet.first_of[sort])
        return vehicle if rng.below(2) else first + rng.below(vehicle - first + 1)

    def relocate(self, node: int, other: int, swapping: bool, rng: Rng) -> bool:
        """To its cheapest place in the other's route, and in a swap the other to its own."""
        one, two = self.fleet.job[node], self.fleet.job[other]
        source, target = int(self.routes.vehicle[node]), int(self.routes.vehicle[other])
        if one == two:
            return self._take(one) and self._place(one, self._any_vehicle(rng), rng)
        if not self._take(one) or (swapping and not self._take(two)):
            return False
        return self._place(one, target, rng) and (not swapping or self._place(two, source, rng))

    def eject(self, node: int, other: int, rng: Rng) -> bool:
        """Each job takes the place of the next in another route (Rego and Roucairol, 1996)."""
        fleet, routes, job = self.fleet, self.routes, int(self.fleet.job[node])
        if not self._take(job):
            return False
        for _ in range(1 + rng.below(LONGEST_CHAIN)):
            target = routes.vehicle[other]
            if target == NONE or routes.is_touched[target]:
                break
            if not (self._take(other) and self._place(job, target, rng)):
                return False
            job = int(fleet.job[other])
            other = int(fleet.near[job, rng.below(min(10, fleet.calls))])
        return self._place(job, NONE, rng)

    @inline
    def _legal(self, one: int, other: int) -> bool:
        legal = self.routes.refresh(one) == NONE
        return (one == other or self.routes.refresh(other) == NONE) and legal

    def reconnect(self, node: int, other: int, limit: float, rng: Rng) -> bool:
        """Make the other follow the node. With no other, the route goes to another vehicle.

        Whatever then does not fit is put elsewhere.
        """
        routes, calls, most = self.routes, self.fleet.calls, self.builder.energy() + limit
        one, two = int(routes.vehicle[node]), int(routes.vehicle[other])
        if node == other:
            two = self._any_vehicle(rng)
            node, other = calls + one, int(routes.next[calls + two])
            if self.fleet.sort[one] == self.fleet.sort[two]:
                return False
        elif one != two and self._least_change(node, other) > limit:
            return False
        routes.touch(one)
        routes.touch(two)
        if one == two:
            self._reverse(node, other)
        else:
            before = routes.prev[other]
            own, own_last, last = (
                routes.next[node],
                routes.prev[calls + one],
                routes.prev[calls + two],
            )
            self._append(node, other, last, calls + one)
            self._append(before, own, own_last, calls + two)
        if self._legal(one, two):
            return True
        if self.builder.energy() > most:
            return False
        self.builder.mend(one)
        self.builder.mend(two)
        self.builder.settle()
        return self.builder.waiting <= MAX_DISPLACED and self.builder.recreate(rng, most)

    @inline
    def _least_change(self, node: int, other: int) -> float:
        """Of exchanging two routes' tails, if that can be told at once."""
        fleet, routes, before = self.fleet, self.routes, self.routes.prev[other]
        one, two = routes.vehicle[node], routes.vehicle[other]
        if fleet.sort[one] != fleet.sort[two] or fleet.minute_rate[one] or before >= fleet.calls:
            return -math.inf
        new = fleet.far[routes.tail[node], routes.head[other]]
        new += fleet.far[routes.tail[before], routes.goal[node]]
        return float(fleet.km_rate[one] * (new - routes.leg[node] - routes.leg[before]))

    @inline
    def _append(self, node: int, first: int, last: int, home: int) -> None:
        """End a route with a stretch, which is empty if it begins with a home."""
        if first < self.fleet.calls:
            self.routes.next[node], node = first, last
        self.routes.next[node] = home

    def _reverse(self, node: int, other: int) -> None:
        routes, ahead = self.routes, node
        while ahead != other and ahead < self.fleet.calls:
            ahead = int(routes.next[ahead])
        if ahead != other:
            node, other = int(routes.prev[other]), int(routes.prev[node])
        following, moving, end = routes.next[other], routes.next[node], routes.next[other]
        while moving != end:
            routes.turn(moving, not routes.turned[moving])
            routes.next[moving], following, moving = following, moving, routes.next[moving]
        routes.next[node] = following

    def shift_string(self, node: int, other: int, rng: Rng) -> bool:
        """Up to three calls from the node on, either way round, to follow the other."""
        routes, size, reversing = self.routes, 0, rng.below(2)
        one, two, string = routes.vehicle[node], routes.vehicle[other], self.builder.string
        for _ in range(2 + rng.below(2)):
            if node < self.fleet.calls and node != other:
                string[size], size, node = node, size + 1, int(routes.next[node])
        for k in range(size):
            routes.cut(string[k])
            routes.turn(string[k], routes.turned[string[k]] != reversing)
            routes.splice(string[k], other)
            other = other if reversing else int(string[k])
        return self._legal(one, two)
