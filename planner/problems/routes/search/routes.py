"""The routes under search: a ring of nodes through each vehicle's home, which can be undone."""

import math

import numpy as np

from planner.problems.routes.search.instance import ENTRY, EXIT, Instance
from planner.problems.routing.search import NONE
from planner.problems.routing.search.segments import EPSILON, Segments, concatenate
from planner.search.compiled import Flags, Floats, Ints, Longs, Struct, inline


class Routes(Struct):
    """One route for each vehicle, with its loads, times and cost.

    A route is touched before it is changed, and a move ends with `keep` or `undo`. `remove` and
    `insert` keep distances and demands true. Times and rides are true only after `refresh`.
    """

    instance: Instance

    # By node.
    next: Ints
    prev: Ints
    vehicle: Ints
    """NONE while it is in no route."""
    is_turned: Flags
    """Whether a street is served from its other end."""
    entry_site: Ints
    exit_site: Ints
    """Where it begins and ends, as it is turned."""
    next_site: Ints
    leg: Floats
    """The distance to `next_site`. An unused vehicle drives none."""
    prefix: Segments
    """From home up to and with the node."""
    suffix: Segments
    """From the node to the route's end."""

    # After each node, where there are rides.
    load: Floats
    peak_load: Floats
    """The highest so far."""
    chairs: Ints

    # By vehicle.
    size: Ints
    demand: Floats
    duration: Floats
    cost: Floats

    ever_used_until: Ints
    """By type: no vehicle from this one on has ever been used."""
    vehicles_used: int = 0
    total_cost: float = 0.0

    # Room for the tests of rides.
    start: Floats
    earliest_start: Floats
    seen_in: Longs
    """By node: the number of the last scan that passed it."""
    scan: int = 0

    # What it takes to undo the move.
    touched: Ints
    touched_count: int = 0
    is_touched: Flags
    saved: Ints
    """The touched routes' nodes before the move, end to end: each doubled, plus 1 if turned."""
    saved_from: Ints
    """Where each of those routes begins in `saved`."""

    @inline
    def turn(self, node: int, turned: bool) -> None:
        side = int(turned and self.instance.is_two_way[node])
        self.is_turned[node] = side
        self.entry_site[node] = self.instance.site[node, side]
        self.exit_site[node] = self.instance.site[node, 1 - side]

    @inline
    def _link(self, node: int, following: int) -> float:
        """Returns the distance."""
        self.next[node] = following
        self.prev[following] = node
        self.next_site[node] = self.entry_site[following]
        distance = self.instance.distance[self.exit_site[node], self.next_site[node]]
        self.leg[node] = (node != following) * distance
        return float(self.leg[node])

    @inline
    def _account(self, vehicle: int, size: int, cost: float) -> None:
        """Give a route its new size and cost. An empty one costs nothing."""
        cost = cost if size else 0.0
        self.vehicles_used += (size > 0) - (self.size[vehicle] > 0)
        self.total_cost += cost - self.cost[vehicle]
        self.size[vehicle] = size
        self.cost[vehicle] = cost
        if size:
            kind = self.instance.vehicle_type[vehicle]
            self.ever_used_until[kind] = max(self.ever_used_until[kind], vehicle + 1)

    def refresh(self, vehicle: int) -> int:
        """Work out all from `next`. Returns a node to blame if the route is illegal, or NONE."""
        instance = self.instance
        home = instance.calls + vehicle
        culprit = NONE
        size = 0
        km = 0.0
        demand = 0.0
        last = home
        while self.next[last] != home:
            node = int(self.next[last])
            self.vehicle[node] = vehicle
            size += 1
            km += self._link(last, node) + instance.length[node]
            demand += instance.demand[node]
            if instance.pin[node] != NONE and instance.pin[node] != vehicle:
                culprit = node
            last = node
        km += self._link(last, home)
        self.demand[vehicle] = demand
        if instance.has_rides:
            culprit = max(culprit, self._refresh_loads(vehicle))
        if instance.is_timed:
            culprit = max(culprit, self._refresh_segments(vehicle))
        if culprit == NONE and size:
            is_overloaded = demand > instance.capacity[vehicle] + EPSILON
            if is_overloaded or (instance.has_ride_limits and not self.rides_fit(vehicle)):
                culprit = last
        cost = instance.fixed_cost[vehicle] + instance.km_rate[vehicle] * km
        if instance.is_timed and culprit == NONE:
            cost += instance.minute_rate[vehicle] * self.duration[vehicle]
        self._account(vehicle, size, cost)
        return culprit

    def _refresh_loads(self, vehicle: int) -> int:
        """Returns a node that overloads the vehicle or lacks its ride's other end, or NONE."""
        instance = self.instance
        home = instance.calls + vehicle
        load = peak_load = self.load[home] = self.peak_load[home] = self.demand[vehicle]
        chairs = 0
        open_rides = 0
        culprit = NONE
        self.scan += 1
        node = int(self.next[home])
        while node != home:
            load += instance.load_change[node]
            peak_load = max(peak_load, load)
            chairs += instance.chairs[node]
            self.load[node] = load
            self.peak_load[node] = peak_load
            self.chairs[node] = chairs
            self.seen_in[node] = self.scan
            is_delivery = instance.job[node] != node
            open_rides += int(instance.is_pickup[node]) - is_delivery
            if culprit == NONE and (
                load > instance.capacity[vehicle] + EPSILON
                or chairs > instance.chair_places[vehicle]
                or (is_delivery and self.seen_in[node - 1] != self.scan)
            ):
                culprit = node
            node = int(self.next[node])
        while open_rides and culprit == NONE:
            node = int(self.next[node])
            if instance.is_pickup[node] and self.seen_in[node + 1] != self.scan:
                culprit = node
        return culprit

    def _refresh_segments(self, vehicle: int) -> int:
        """Returns the first node that is late, the last one if the route is too long, or NONE."""
        instance = self.instance
        home = instance.calls + vehicle
        self.duration[vehicle] = 0
        node = int(self.next[home])
        if node == home:
            return NONE
        last = home
        segment = instance.segment(home)
        while node != home:
            drive = instance.drive_time[self.exit_site[last], self.entry_site[node]]
            segment = concatenate(segment, drive, instance.segment(node))
            if segment.duration == math.inf or segment.earliest > segment.latest + EPSILON:
                return node
            self.prefix.put(node, segment)
            last = node
            node = int(self.next[node])
        drive = instance.drive_time[self.exit_site[last], self.entry_site[home]]
        self.duration[vehicle] = concatenate(segment, drive, instance.segment(home)).duration
        segment = instance.segment(home)
        node = last
        while node != home:
            drive = instance.drive_time[self.exit_site[node], self.next_site[node]]
            segment = concatenate(instance.segment(node), drive, segment)
            self.suffix.put(node, segment)
            node = int(self.prev[node])
        return last if self.duration[vehicle] > instance.max_duration[vehicle] + EPSILON else NONE

    def rides_fit(self, vehicle: int) -> bool:
        """Whether pickups can be put off so that no ride is too long. It reads only `next`.

        Each pass serves all calls as early as it may, and puts off the pickups of rides that come
        out too long. As in Bellman-Ford, a pass for each ride and one more settle it, or none does.
        """
        instance = self.instance
        home = instance.calls + vehicle
        passes = 1
        node = int(self.next[home])
        while node != home:
            self.earliest_start[node] = instance.opens[node]
            passes += int(instance.is_pickup[node])
            node = int(self.next[node])
        for _ in range(passes):
            is_settled = True
            time = instance.opens[home]
            last = home
            node = int(self.next[home])
            while node != home:
                time += instance.drive_time[self.exit_site[last], self.entry_site[node]]
                time = max(self.earliest_start[node], time)
                if time > instance.closes[node] + EPSILON:
                    return False
                if instance.job[node] != node:
                    pickup = node - 1
                    needed = time - instance.max_ride[node] - instance.service[pickup]
                    if needed > self.start[pickup] + EPSILON:
                        self.earliest_start[pickup] = needed
                        is_settled = False
                self.start[node] = time
                time += instance.service[node]
                last = node
                node = int(self.next[node])
            if is_settled:
                time += instance.drive_time[self.exit_site[last], self.entry_site[home]]
                return bool(time <= instance.closes[home] + EPSILON)
        return False

    @inline
    def touch(self, vehicle: int) -> None:
        """Save a route, unless this move has already."""
        if not self.is_touched[vehicle]:
            home = self.instance.calls + vehicle
            at = self.saved_from[self.touched_count]
            node = self.next[home]
            while node != home:
                self.saved[at] = 2 * node + self.is_turned[node]
                at += 1
                node = self.next[node]
            self.is_touched[vehicle] = True
            self.touched[self.touched_count] = vehicle
            self.touched_count += 1
            self.saved_from[self.touched_count] = at

    def remove(self, node: int) -> None:
        instance = self.instance
        vehicle = self.vehicle[node]
        before = self.prev[node]
        self.touch(vehicle)
        saved_km = self.leg[before] + self.leg[node] + instance.length[node]
        saved_km -= self._link(before, self.next[node])
        self.vehicle[node] = NONE
        self.demand[vehicle] -= instance.demand[node]
        cost = self.cost[vehicle] - instance.km_rate[vehicle] * saved_km
        self._account(vehicle, self.size[vehicle] - 1, cost)

    def insert(self, node: int, after: int) -> None:
        instance = self.instance
        vehicle = self.vehicle[after]
        following = self.next[after]
        self.touch(vehicle)
        added_km = instance.length[node] - self.leg[after]
        added_km += self._link(after, node) + self._link(node, following)
        self.vehicle[node] = vehicle
        self.demand[vehicle] += instance.demand[node]
        cost = self.cost[vehicle] if self.size[vehicle] else instance.fixed_cost[vehicle]
        self._account(vehicle, self.size[vehicle] + 1, cost + instance.km_rate[vehicle] * added_km)

    def keep(self) -> None:
        for k in range(self.touched_count):
            self.is_touched[self.touched[k]] = False
        self.touched_count = 0

    def undo(self) -> None:
        for k in range(self.touched_count):
            home = self.instance.calls + self.touched[k]
            node = self.next[home]
            while node != home:
                self.vehicle[node] = NONE
                node = self.next[node]
        for k in range(self.touched_count):
            last = home = self.instance.calls + int(self.touched[k])
            for at in range(self.saved_from[k], self.saved_from[k + 1]):
                node = int(self.saved[at] >> 1)
                self.turn(node, self.saved[at] & 1)
                self.next[last] = node
                last = node
            self.next[last] = home
            self.refresh(self.touched[k])
        self.keep()


def empty_routes(instance: Instance) -> Routes:
    nodes = len(instance.site)
    vehicles = len(instance.vehicle_type)
    segments = np.column_stack([instance.service, instance.opens, instance.closes])
    return Routes(
        instance=instance,
        next=np.arange(nodes, dtype=np.int32),
        prev=np.arange(nodes, dtype=np.int32),
        vehicle=np.append(np.full(instance.calls, NONE), np.arange(vehicles)),
        is_turned=np.zeros(nodes, np.uint8),
        entry_site=instance.site[:, ENTRY].copy(),
        exit_site=instance.site[:, EXIT].copy(),
        next_site=instance.site[:, ENTRY].copy(),
        leg=np.zeros(nodes),
        prefix=Segments(rows=segments),
        suffix=Segments(rows=segments.copy()),
        load=np.zeros(nodes),
        peak_load=np.zeros(nodes),
        chairs=np.zeros(nodes, np.int32),
        size=np.zeros(vehicles, np.int32),
        demand=np.zeros(vehicles),
        duration=np.zeros(vehicles),
        cost=np.zeros(vehicles),
        ever_used_until=instance.first_of_type[:-1].copy(),
        start=np.zeros(nodes),
        earliest_start=np.zeros(nodes),
        seen_in=np.zeros(nodes, np.int64),
        touched=np.zeros(vehicles, np.int32),
        is_touched=np.zeros(vehicles, np.uint8),
        saved=np.zeros(nodes, np.int32),
        saved_from=np.zeros(vehicles + 1, np.int32),
    )
