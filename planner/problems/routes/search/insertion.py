"""Cheapest insertion: finding the best legal position for a job, and putting it there."""

import math

from planner.problems.routes.search.instance import ENTRY, Instance
from planner.problems.routes.search.routes import Routes
from planner.problems.routing.search import NONE
from planner.problems.routing.search.segments import EPSILON, Segment, concatenate
from planner.problems.routing.search.string_removal import BLINK_ONE_IN
from planner.search.compiled import Struct, inline
from planner.search.compiled.rng import Rng

ANY_NUMBER = 1 << 30


class Inserter(Struct):
    """Call `begin`, then `scan_all` or `scan_route`, and then `insert`.

    Between those it holds the cheapest position that it has seen for the job.
    """

    instance: Instance
    routes: Routes
    max_vehicles: int = ANY_NUMBER
    """No further vehicle is taken when so many are in use."""
    blinks: bool = False
    """Whether some positions are overlooked."""
    salt: int = 0

    # The best position so far.
    cost: float = 0.0
    after: int = NONE
    delivery_after: int = NONE
    is_turned: bool = False

    @inline
    def begin(self, max_cost: float, rng: Rng) -> None:
        self.cost = max_cost
        self.after = NONE
        self.salt = rng.next()

    @inline
    def _sees(self, node: int) -> bool:
        """It hashes and does not draw, so that a move is the same whatever its limit."""
        return not self.blinks or ((node + 1) * self.salt >> 20) % BLINK_ONE_IN != 0

    def scan_all(self, job: int) -> None:
        """Of the unused vehicles, the first of each type is tried."""
        instance = self.instance
        routes = self.routes
        if instance.pin[job] != NONE:
            self.scan_route(job, instance.pin[job])
            return
        demand = instance.demand[job] - EPSILON
        for kind in range(len(routes.ever_used_until)):
            first = instance.first_of_type[kind]
            max_demand = instance.capacity[first] - demand
            unused = int(routes.ever_used_until[kind])
            for vehicle in range(first, routes.ever_used_until[kind]):
                if routes.size[vehicle] == 0:
                    unused = min(unused, vehicle)
                elif routes.demand[vehicle] <= max_demand:
                    self.scan_route(job, vehicle)
            has_unused = unused < instance.first_of_type[kind + 1]
            if has_unused and routes.vehicles_used < self.max_vehicles:
                self.scan_route(job, unused)

    def scan_route(self, job: int, vehicle: int) -> None:
        instance = self.instance
        routes = self.routes
        if routes.demand[vehicle] + instance.demand[job] > instance.capacity[vehicle] + EPSILON:
            return
        base_cost = instance.km_rate[vehicle] * instance.length[job]
        base_cost += 0 if routes.size[vehicle] else instance.fixed_cost[vehicle]
        if base_cost >= self.cost or (instance.pin[job] != NONE and instance.pin[job] != vehicle):
            return
        if instance.is_pickup[job]:
            self._scan_for_pickup(job, vehicle, base_cost)
        else:
            for side in range(1 + int(instance.is_two_way[job])):
                self._scan_for_call(job, side, vehicle, base_cost)

    @inline
    def _scan_for_call(self, job: int, side: int, vehicle: int, base_cost: float) -> None:
        """For a job of one call. `side` is 1 to turn it."""
        instance = self.instance
        routes = self.routes
        km_rate = instance.km_rate[vehicle]
        entry_site = instance.site[job, side]
        exit_site = instance.site[job, 1 - side]
        node = home = instance.calls + vehicle
        while True:
            km = instance.distance_to[entry_site, routes.exit_site[node]]
            km += instance.distance[exit_site, routes.next_site[node]]
            cost = base_cost + km_rate * (km - routes.leg[node])
            if cost < self.cost:
                peak_load = routes.peak_load[node] + instance.demand[job]
                if instance.has_rides and peak_load > instance.capacity[vehicle] + EPSILON:
                    return
                if instance.is_timed:
                    drive = instance.drive_time[routes.exit_site[node], entry_site]
                    segment = concatenate(routes.prefix.get(node), drive, instance.segment(job))
                    cost += self._time_cost(segment, exit_site, node, vehicle)
                if cost < self.cost and self._sees(node):
                    self._choose(job, side, node, NONE, cost)
            node = int(routes.next[node])
            if node == home or self._is_too_late(job, node):
                return

    @inline
    def _is_too_late(self, job: int, node: int) -> bool:
        """Whether the job is sure to be closed after the node, and so after any later one."""
        instance = self.instance
        return instance.is_timed and self.routes.prefix.get(node).earliest > instance.closes[job]

    @inline
    def _time_cost(self, segment: Segment, site: int, node: int, vehicle: int) -> float:
        """Of going on from the segment, which ends at the site, to what follows the node."""
        instance = self.instance
        routes = self.routes
        drive = instance.drive_time[site, routes.next_site[node]]
        duration = concatenate(segment, drive, routes.suffix.get(routes.next[node])).duration
        is_too_long = duration > instance.max_duration[vehicle] + EPSILON
        if is_too_long or segment.earliest > segment.latest + EPSILON:
            return math.inf
        return float(instance.minute_rate[vehicle] * (duration - routes.duration[vehicle]))

    @inline
    def _has_room(self, job: int, node: int, vehicle: int) -> bool:
        """For a ride, on the way on from the node."""
        instance = self.instance
        routes = self.routes
        return bool(
            routes.load[node] + instance.load_change[job] <= instance.capacity[vehicle] + EPSILON
            and routes.chairs[node] + instance.chairs[job] <= instance.chair_places[vehicle]
        )

    def _scan_for_pickup(self, job: int, vehicle: int, base_cost: float) -> None:
        instance = self.instance
        routes = self.routes
        site = instance.site[job, ENTRY]
        node = home = instance.calls + vehicle
        while True:
            km = instance.distance_to[site, routes.exit_site[node]]
            km += instance.distance[site, routes.next_site[node]]
            cost = base_cost + instance.km_rate[vehicle] * (km - routes.leg[node])
            if cost < self.cost and self._has_room(job, node, vehicle):
                self._scan_for_delivery(job, node, vehicle, cost)
            node = int(routes.next[node])
            if node == home or self._is_too_late(job, node):
                return

    @inline
    def _scan_for_delivery(self, job: int, after: int, vehicle: int, base_cost: float) -> None:
        """With the pickup after that node, at the base cost."""
        instance = self.instance
        routes = self.routes
        home = instance.calls + vehicle
        delivery = job + 1
        goal = instance.site[delivery, ENTRY]
        max_ride = instance.max_ride[job] + EPSILON
        # The rider is carried on from node to node. `segment` ends at `site`.
        node = after
        site = instance.site[job, ENTRY]
        ride_time = 0.0
        drive = instance.drive_time[routes.exit_site[after], site]
        segment = concatenate(routes.prefix.get(after), drive, instance.segment(job))
        while not instance.is_timed or (
            segment.duration + segment.earliest <= instance.closes[delivery] + EPSILON
            and ride_time <= max_ride
        ):
            next_site = routes.next_site[node]
            km = instance.distance_to[goal, site] + instance.distance[goal, next_site]
            cost = base_cost + instance.km_rate[vehicle] * (km - instance.distance[site, next_site])
            if cost < self.cost and instance.is_timed:
                drive = instance.drive_time[site, goal]
                delivered = concatenate(segment, drive, instance.segment(delivery))
                cost += self._time_cost(delivered, goal, node, vehicle)
                cost = math.inf if ride_time + drive > max_ride else cost
            if cost < self.cost and self._sees(node):
                self._choose(job, 0, after, job if node == after else node, cost)
            node = int(routes.next[node])
            if node == home or not self._has_room(job, node, vehicle):
                return
            drive = instance.drive_time[site, next_site]
            segment = concatenate(segment, drive, instance.segment(node))
            ride_time += drive + instance.service[node]
            site = routes.exit_site[node]

    def _choose(self, job: int, side: int, after: int, delivery_after: int, cost: float) -> None:
        """Unless some ride would be too long, which is tested last as it takes longest."""
        routes = self.routes
        if self.instance.has_ride_limits:
            # The job is linked in just for the test.
            routes.turn(job, side > 0)
            routes.next[job] = routes.next[after]
            routes.next[after] = job
            if delivery_after != NONE:
                routes.next[job + 1] = routes.next[delivery_after]
                routes.next[delivery_after] = job + 1
            fits = routes.rides_fit(routes.vehicle[after])
            if delivery_after != NONE:
                routes.next[delivery_after] = routes.next[job + 1]
            routes.next[after] = routes.next[job]
            if not fits:
                return
        self.cost = cost
        self.after = after
        self.delivery_after = delivery_after
        self.is_turned = side > 0

    def insert(self, job: int) -> bool:
        """At the position that was found. Says whether there was one."""
        if self.after == NONE:
            return False
        self.routes.turn(job, self.is_turned)
        self.routes.insert(job, self.after)
        if self.delivery_after != NONE:
            self.routes.insert(job + 1, self.delivery_after)
        return True
