"""The routes under search: a ring of nodes through each vehicle's home, which can be undone."""

import math

import numpy as np

from planner.problems.routes.search.fleet import NONE, SLACK, Fleet, Span
from planner.search.compiled import Flags, Floats, Floats2, Ints, Longs, Struct, inline


class Routes(Struct):
    fleet: Fleet
    next: Ints
    prev: Ints
    vehicle: Ints
    """By node, or NONE while it is in no route."""
    turned: Flags
    head: Ints
    tail: Ints
    """The sites where a node begins and ends, as it is turned."""
    goal: Ints
    leg: Floats
    """The site that comes after a node, and the distance there. An unused vehicle drives none."""
    upto: Floats2
    onward: Floats2
    """The spans from home to a node, and from it to the end."""
    load: Floats
    peak: Floats
    seated: Ints
    """After a node, where there are rides: the load, the highest so far, and the wheelchairs."""
    size: Ints
    brought: Floats
    duration: Floats
    cost: Floats
    reach: Ints
    """By sort: no vehicle from this one on has ever been used."""
    start: Floats
    floor: Floats
    seen: Longs
    touched: Ints
    saved_from: Ints
    saved: Ints
    """The touched routes' nodes before the move, doubled, plus 1 if turned."""
    is_touched: Flags
    touches: int = 0
    stamp: int = 0
    used: int = 0
    total: float = 0.0

    @inline
    def span_upto(self, node: int) -> Span:
        return self.upto[node, 0], self.upto[node, 1], self.upto[node, 2]

    @inline
    def span_onward(self, node: int) -> Span:
        return self.onward[node, 0], self.onward[node, 1], self.onward[node, 2]

    @inline
    def turn(self, node: int, turned: bool) -> None:
        side = int(turned and self.fleet.two_way[node])
        self.turned[node] = side
        self.head[node] = self.fleet.site[node, side]
        self.tail[node] = self.fleet.site[node, 1 - side]

    @inline
    def link(self, node: int, following: int) -> float:
        """Returns the distance."""
        self.next[node], self.prev[following] = following, node
        self.goal[node] = self.head[following]
        self.leg[node] = (node != following) * self.fleet.far[self.tail[node], self.goal[node]]
        return float(self.leg[node])

    @inline
    def account(self, vehicle: int, size: int, cost: float) -> None:
        self.used += (size > 0) - (self.size[vehicle] > 0)
        self.total += cost - self.cost[vehicle]
        self.size[vehicle], self.cost[vehicle] = size, cost
        if size:
            sort = self.fleet.sort[vehicle]
            self.reach[sort] = max(self.reach[sort], vehicle + 1)

    def refresh(self, vehicle: int) -> int:
        """Work out all from `next`. Returns a node to blame if the route is illegal, or NONE."""
        fleet, home, blame = self.fleet, self.fleet.calls + vehicle, NONE
        last, size, km, brought = home, 0, 0.0, 0.0
        while self.next[last] != home:
            node = int(self.next[last])
            km += self.link(last, node) + fleet.length[node]
            self.vehicle[node], brought = vehicle, brought + fleet.brought[node]
            if fleet.pin[node] != NONE and fleet.pin[node] != vehicle:
                blame = node
            last, size = node, size + 1
        km += self.link(last, home)
        self.brought[vehicle] = brought
        if fleet.paired:
            blame = max(blame, self._weigh(vehicle))
        if fleet.timed:
            blame = max(blame, self._time(vehicle))
        if blame == NONE and size:
            too_much = brought > fleet.capacity[vehicle] + SLACK
            if too_much or (fleet.ride_limits and not self.rides_fit(vehicle)):
                blame = last
        cost = fleet.fixed[vehicle] + fleet.km_rate[vehicle] * km
        if fleet.timed and blame == NONE:
            cost += fleet.minute_rate[vehicle] * self.duration[vehicle]
        self.account(vehicle, size, cost if size else 0.0)
        return blame

    def _weigh(self, vehicle: int) -> int:
        fleet, home, blame = self.fleet, self.fleet.calls + vehicle, NONE
        load = peak = self.load[home] = self.peak[home] = self.brought[vehicle]
        node, seated, aboard = int(self.next[home]), 0, 0
        self.stamp += 1
        while node != home:
            load, seated = load + fleet.change[node], seated + fleet.chairs[node]
            peak = max(peak, load)
            self.load[node], self.peak[node], self.seated[node] = load, peak, seated
            self.seen[node], is_delivery = self.stamp, fleet.job[node] != node
            aboard += int(fleet.is_pickup[node]) - is_delivery
            over = load > fleet.capacity[vehicle] + SLACK or seated > fleet.places[vehicle]
            if blame == NONE and (over or (is_delivery and self.seen[node - 1] != self.stamp)):
                blame = node
            node = int(self.next[node])
        node = home
        while aboard and blame == NONE:
            node = int(self.next[node])
            if fleet.is_pickup[node] and self.seen[node + 1] != self.stamp:
                blame = node
        return blame

    def _time(self, vehicle: int) -> int:
        fleet, home = self.fleet, self.fleet.calls + vehicle
        last, node, span = home, int(self.next[home]), fleet.span(home)
        self.duration[vehicle] = 0
        if node == home:
            return NONE
        while node != home:
            drive = fleet.minutes[self.tail[last], self.head[node]]
            span = fleet.joined(span, drive, fleet.span(node))
            if span[0] == math.inf or span[1] > span[2] + SLACK:
                return node
            self.upto[node, 0], self.upto[node, 1], self.upto[node, 2] = span
            last, node = node, int(self.next[node])
        node, span = last, fleet.span(home)
        while node != home:
            drive = fleet.minutes[self.tail[node], self.goal[node]]
            span = fleet.joined(fleet.span(node), drive, span)
            self.onward[node, 0], self.onward[node, 1], self.onward[node, 2] = span
            node = int(self.prev[node])
        drive = fleet.minutes[self.tail[last], self.head[home]]
        self.duration[vehicle] = fleet.joined(self.span_upto(last), drive, fleet.span(home))[0]
        return last if self.duration[vehicle] > fleet.longest[vehicle] + SLACK else NONE

    def rides_fit(self, vehicle: int) -> bool:
        """Whether pickups can be put off so that no ride is too long. It reads only `next`."""
        fleet, home = self.fleet, self.fleet.calls + vehicle
        node, rounds = int(self.next[home]), 1
        while node != home:
            self.floor[node], rounds = fleet.opens[node], rounds + int(fleet.is_pickup[node])
            node = int(self.next[node])
        for _ in range(rounds):
            last, node, time, settled = home, int(self.next[home]), fleet.opens[home], True
            while node != home:
                time = max(self.floor[node], time + fleet.minutes[self.tail[last], self.head[node]])
                if time > fleet.closes[node] + SLACK:
                    return False
                if fleet.job[node] != node:
                    needed = time - fleet.ride[node] - fleet.service[node - 1]
                    if needed > self.start[node - 1] + SLACK:
                        self.floor[node - 1], settled = needed, False
                self.start[node], time = time, time + fleet.service[node]
                last, node = node, int(self.next[node])
            if settled:
                time += fleet.minutes[self.tail[last], self.head[home]]
                return bool(time <= fleet.closes[home] + SLACK)
        return False

    @inline
    def touch(self, vehicle: int) -> None:
        """Before any change to a route."""
        if not self.is_touched[vehicle]:
            home, at = self.fleet.calls + vehicle, self.saved_from[self.touches]
            node = self.next[home]
            while node != home:
                self.saved[at], at, node = 2 * node + self.turned[node], at + 1, self.next[node]
            self.is_touched[vehicle], self.touched[self.touches] = True, vehicle
            self.touches += 1
            self.saved_from[self.touches] = at

    def cut(self, node: int) -> None:
        """It keeps the cost and the load brought. Times and rides wait for `refresh`."""
        fleet, vehicle, before = self.fleet, self.vehicle[node], self.prev[node]
        self.touch(vehicle)
        km = self.leg[before] + self.leg[node] + fleet.length[node]
        km -= self.link(before, self.next[node])
        self.vehicle[node], size = NONE, self.size[vehicle] - 1
        self.brought[vehicle] -= fleet.brought[node]
        self.account(vehicle, size, self.cost[vehicle] - fleet.km_rate[vehicle] * km if size else 0)

    def splice(self, node: int, before: int) -> None:
        """The reverse of `cut`."""
        fleet, vehicle, following = self.fleet, self.vehicle[before], self.next[before]
        self.touch(vehicle)
        km = fleet.length[node] - self.leg[before]
        km += self.link(before, node) + self.link(node, following)
        cost = self.cost[vehicle] if self.size[vehicle] else fleet.fixed[vehicle]
        self.vehicle[node] = vehicle
        self.brought[vehicle] += fleet.brought[node]
        self.account(vehicle, self.size[vehicle] + 1, cost + fleet.km_rate[vehicle] * km)

    def keep(self) -> None:
        for k in range(self.touches):
            self.is_touched[self.touched[k]] = False
        self.touches = 0

    def undo(self) -> None:
        for k in range(self.touches):
            home = self.fleet.calls + self.touched[k]
            node = self.next[home]
            while node != home:
                self.vehicle[node], node = NONE, self.next[node]
        for k in range(self.touches):
            last = home = self.fleet.calls + int(self.touched[k])
            for at in range(self.saved_from[k], self.saved_from[k + 1]):
                node = int(self.saved[at] >> 1)
                self.turn(node, self.saved[at] & 1)
                self.next[last], last = node, node
            self.next[last] = home
            self.refresh(self.touched[k])
        self.keep()


def empty_routes(fleet: Fleet) -> Routes:
    nodes, vehicles = len(fleet.site), len(fleet.sort)
    spans = np.column_stack([fleet.service, fleet.opens, fleet.closes])
    by_node = ("turned", "leg", "load", "peak", "seated", "start", "floor", "seen", "saved")
    by_vehicle = ("size", "brought", "duration", "cost", "touched", "saved_from", "is_touched")
    return Routes(
        fleet=fleet,
        next=np.arange(nodes, dtype=np.int32),
        prev=np.arange(nodes, dtype=np.int32),
        vehicle=np.append(np.full(fleet.calls, NONE), np.arange(vehicles)),
        head=fleet.site[:, 0].copy(),
        tail=fleet.site[:, 1].copy(),
        goal=fleet.site[:, 0].copy(),
        upto=spans,
        onward=spans.copy(),
        reach=fleet.first_of[:-1].copy(),
        **{name: np.zeros(nodes) for name in by_node},  # type: ignore[arg-type]
        **{name: np.zeros(vehicles + 1) for name in by_vehicle},  # type: ignore[arg-type]
    )
