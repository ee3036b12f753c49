"""Finding the cheapest legal place for a job, and putting it there."""

import math

from planner.problems.routes.search.fleet import NONE, SLACK, Fleet, Span
from planner.problems.routes.search.routes import Routes
from planner.search.compiled import Struct, inline
from planner.search.compiled.rng import Rng


class Placer(Struct):
    fleet: Fleet
    routes: Routes
    most_used: int = 1 << 30
    """No further vehicle is taken when so many are in use."""
    blinking: bool = False
    """Whether one place in 64 is passed over."""
    salt: int = 0
    cost: float = 0.0
    after: int = NONE
    delivery_after: int = NONE
    turned: bool = False

    @inline
    def begin(self, most: float, rng: Rng) -> None:
        self.cost, self.after, self.salt = most, NONE, rng.next()

    @inline
    def _sees(self, node: int) -> bool:
        """It draws nothing, so that a move is the same whatever its limit."""
        return not self.blinking or ((node + 1) * self.salt >> 20) & 63 != 0

    def anywhere(self, job: int) -> None:
        """Of the unused vehicles, the first of each sort is tried."""
        fleet, routes = self.fleet, self.routes
        if fleet.pin[job] != NONE:
            self.within(job, fleet.pin[job])
            return
        brought = fleet.brought[job] - SLACK
        for sort in range(len(routes.reach)):
            first, spare = fleet.first_of[sort], int(routes.reach[sort])
            room = fleet.capacity[first] - brought
            for vehicle in range(first, routes.reach[sort]):
                if routes.size[vehicle] == 0:
                    spare = min(spare, vehicle)
                elif routes.brought[vehicle] <= room:
                    self.within(job, vehicle)
            if spare < fleet.first_of[sort + 1] and routes.used < self.most_used:
                self.within(job, spare)

    def within(self, job: int, vehicle: int) -> None:
        fleet, routes = self.fleet, self.routes
        if routes.brought[vehicle] + fleet.brought[job] > fleet.capacity[vehicle] + SLACK:
            return
        base = fleet.km_rate[vehicle] * fleet.length[job]
        base += 0 if routes.size[vehicle] else fleet.fixed[vehicle]
        if base >= self.cost or (fleet.pin[job] != NONE and fleet.pin[job] != vehicle):
            return
        if fleet.is_pickup[job]:
            self._ride(job, vehicle, base)
        else:
            for side in range(1 + int(fleet.two_way[job])):
                self._call(job, side, vehicle, base)

    @inline
    def _call(self, job: int, side: int, vehicle: int, base: float) -> None:
        fleet, routes, rate = self.fleet, self.routes, self.fleet.km_rate[vehicle]
        head, tail = fleet.site[job, side], fleet.site[job, 1 - side]
        node = home = fleet.calls + vehicle
        while True:
            extra = fleet.back[head, routes.tail[node]] + fleet.far[tail, routes.goal[node]]
            cost = base + rate * (extra - routes.leg[node])
            if cost < self.cost:
                load = routes.peak[node] + fleet.brought[job]
                if fleet.paired and load > fleet.capacity[vehicle] + SLACK:
                    return
                if fleet.timed:
                    drive = fleet.minutes[routes.tail[node], head]
                    span = fleet.joined(routes.span_upto(node), drive, fleet.span(job))
                    cost += self._time_cost(span, tail, node, vehicle)
                if cost < self.cost and self._sees(node):
                    self._choose(job, side, node, NONE, cost)
            node = int(routes.next[node])
            if node == home or (fleet.timed and routes.upto[node, 1] > fleet.closes[job]):
                return

    @inline
    def _time_cost(self, span: Span, site: int, before: int, vehicle: int) -> float:
        """Of going on from the span, which ends at the site, to what follows a node."""
        fleet, routes = self.fleet, self.routes
        drive = fleet.minutes[site, routes.goal[before]]
        duration = fleet.joined(span, drive, routes.span_onward(routes.next[before]))[0]
        if duration > fleet.longest[vehicle] + SLACK or span[1] > span[2] + SLACK:
            return math.inf
        return float(fleet.minute_rate[vehicle] * (duration - routes.duration[vehicle]))

    @inline
    def _has_room(self, job: int, node: int, vehicle: int) -> bool:
        fleet, routes = self.fleet, self.routes
        return bool(
            routes.load[node] + fleet.change[job] <= fleet.capacity[vehicle] + SLACK
            and routes.seated[node] + fleet.chairs[job] <= fleet.places[vehicle]
        )

    def _ride(self, job: int, vehicle: int, base: float) -> None:
        fleet, routes, site = self.fleet, self.routes, self.fleet.site[job, 0]
        node = home = fleet.calls + vehicle
        while True:
            extra = fleet.back[site, routes.tail[node]] + fleet.far[site, routes.goal[node]]
            cost = base + fleet.km_rate[vehicle] * (extra - routes.leg[node])
            if cost < self.cost and self._has_room(job, node, vehicle):
                self._delivery(job, node, vehicle, cost)
            node = int(routes.next[node])
            if node == home or (fleet.timed and routes.upto[node, 1] > fleet.closes[job]):
                return

    @inline
    def _delivery(self, job: int, first: int, vehicle: int, base: float) -> None:
        """With the pickup after `first`, at the cost `base`."""
        fleet, routes, home = self.fleet, self.routes, self.fleet.calls + vehicle
        node, site, goal, aboard = first, fleet.site[job, 0], fleet.site[job + 1, 0], 0.0
        drive = fleet.minutes[routes.tail[first], site]
        span = fleet.joined(routes.span_upto(first), drive, fleet.span(job))
        while not fleet.timed or (
            span[0] + span[1] <= fleet.closes[job + 1] + SLACK and aboard <= fleet.ride[job] + SLACK
        ):
            onward = routes.goal[node]
            extra = fleet.back[goal, site] + fleet.far[goal, onward] - fleet.far[site, onward]
            cost = base + fleet.km_rate[vehicle] * extra
            if cost < self.cost and fleet.timed:
                drive = fleet.minutes[site, goal]
                whole = fleet.joined(span, drive, fleet.span(job + 1))
                cost += self._time_cost(whole, goal, node, vehicle)
                cost = math.inf if aboard + drive > fleet.ride[job] + SLACK else cost
            if cost < self.cost and self._sees(node):
                self._choose(job, 0, first, job if node == first else node, cost)
            node, drive = int(routes.next[node]), fleet.minutes[site, onward]
            if node == home or not self._has_room(job, node, vehicle):
                return
            span, site = fleet.joined(span, drive, fleet.span(node)), routes.tail[node]
            aboard += drive + fleet.service[node]

    def _choose(self, job: int, side: int, after: int, delivery_after: int, cost: float) -> None:
        """Unless some ride would be too long, which is tested last as it takes longest."""
        routes, fits = self.routes, True
        if self.fleet.ride_limits:
            routes.turn(job, side > 0)
            routes.next[job], routes.next[after] = routes.next[after], job
            if delivery_after != NONE:
                routes.next[job + 1] = routes.next[delivery_after]
                routes.next[delivery_after] = job + 1
            fits = routes.rides_fit(routes.vehicle[after])
            if delivery_after != NONE:
                routes.next[delivery_after] = routes.next[job + 1]
            routes.next[after] = routes.next[job]
        if fits:
            self.cost, self.turned = cost, side > 0
            self.after, self.delivery_after = after, delivery_after

    def put(self, job: int) -> bool:
        """At the place that was found. Says whether there was one."""
        if self.after == NONE:
            return False
        self.routes.turn(job, self.turned)
        self.routes.splice(job, self.after)
        if self.delivery_after != NONE:
            self.routes.splice(job + 1, self.delivery_after)
        return True
