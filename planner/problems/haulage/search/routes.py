"""The routes as linked rings of nodes, with what it takes to price an insertion at once."""

import math

from planner.problems.haulage.search.fleet import MILLISECONDS_AN_HOUR, NEVER, NONE, Fleet, Spans
from planner.problems.haulage.search.timer import Timer
from planner.search.compiled import Flags, Floats, Ints, Ints2, Longs, Struct, inline
from planner.search.compiled.rng import Rng

BLINK = 64
"""One place in so many is passed over, after Christiaens and Vanden Berghe (2020)."""


class Routes(Struct):
    """To change a route: unbook it, relink it, then `retime` and `refresh` it."""

    fleet: Fleet
    timer: Timer
    next: Ints
    """By node, as are the next ones. NONE for a load that is left over."""
    shift_of: Ints
    times: Ints2
    """A load's loading and unloading, or when a shift leaves and is back."""
    before: Spans
    """From home up to and with the node."""
    after: Spans
    """From the node to home."""
    # The place after each node, laid out flat for the scan in `best_place`.
    place_block: Ints
    place_goal: Ints
    place_rate: Floats
    place_measure: Floats
    """That of the empty drive now. Minus infinity where nothing can be put."""

    driving: Longs
    """By shift, as are the next ones."""
    duration: Longs
    waited: Longs
    cost: Floats
    booked: Flags

    @inline
    def is_empty(self, shift: int) -> bool:
        return bool(self.next[self.fleet.loads + shift] >= self.fleet.loads)

    @inline
    def unlink(self, load: int) -> None:
        """Mark a load as left over, once no node leads to it."""
        self.next[load] = self.shift_of[load] = NONE
        self.place_measure[load] = -math.inf

    @inline
    def link(self, load: int, after: int) -> None:
        self.next[load], self.next[after] = self.next[after], load

    def collect(self, shift: int, after: int, load: int) -> None:
        """List a route for the timer, with a further load after a node unless that is NONE."""
        timer, node = self.timer, self.fleet.loads + shift
        timer.count = 0
        while True:
            if node == after:
                timer.loads[timer.count] = load
                timer.count += 1
            node = self.next[node]
            if node >= self.fleet.loads:
                return
            timer.loads[timer.count] = node
            timer.count += 1

    def set_booked(self, shift: int, booked: bool) -> None:
        fleet, queues = self.fleet, self.timer.queues
        if fleet.exact_spans or self.booked[shift] == booked:
            return
        self.booked[shift] = booked
        load = self.next[fleet.loads + shift]
        while load < fleet.loads:
            for stop in range(2):
                site = fleet.goal[load] if stop else fleet.origin[load]
                if booked:
                    queues.book(fleet.day[load], site, self.times[load, stop])
                else:
                    queues.cancel(fleet.day[load], site, self.times[load, stop])
            load = self.next[load]

    def retime(self, shift: int) -> bool:
        """Find times for a route that is not booked. Says whether there are any."""
        fleet, timer = self.fleet, self.timer
        if fleet.exact_spans or self.is_empty(shift):
            return True
        self.collect(shift, NONE, NONE)
        duration = timer.plan(shift)
        if duration == NEVER:
            return False
        for stop in range(2 * timer.count):
            self.times[timer.loads[stop >> 1], stop & 1] = timer.starts[stop]
        self.times[fleet.loads + shift, 0] = timer.leaves
        self.times[fleet.loads + shift, 1] = timer.leaves + duration
        return True

    def refresh(self, shift: int) -> bool:
        """Book a route and work out its figures. Says whether spans and driving hours allow it."""
        fleet, block, home = self.fleet, self.fleet.block[shift], self.fleet.loads + shift
        self.set_booked(shift, True)
        self.collect(shift, NONE, NONE)
        loads, count = self.timer.loads, self.timer.count
        span = fleet.shift_span(shift)
        self.before.put(home, span)
        self.after.put(home, span)
        node, cost, driving, working, last_place = home, 0.0, 0, 0, NONE
        for k in range(count + 1):
            ahead = loads[k] if k < count else home
            drive = fleet.drive[block + fleet.goal[node], fleet.origin[ahead]]
            measure = fleet.measure[block + fleet.goal[node], fleet.origin[ahead]]
            open_place = ahead == home or fleet.begun_at[ahead, 0] == NONE
            self.shift_of[node], self.place_block[node] = shift, block
            self.place_goal[node], self.place_rate[node] = (
                fleet.origin[ahead],
                fleet.empty_rate[shift],
            )
            self.place_measure[node] = measure if open_place else -math.inf
            cost += fleet.empty_rate[shift] * measure
            driving += drive
            if ahead == home:
                span = fleet.join(span, drive, fleet.shift_span(shift))
                break
            own = fleet.load_span(ahead, block)
            span = fleet.join(span, drive, own)
            self.before.put(ahead, span)
            self.after.put(ahead, own)
            cost += fleet.load_cost(ahead, shift)
            driving += fleet.drive[block + fleet.origin[ahead], fleet.goal[ahead]]
            working += fleet.service[fleet.origin[ahead]] + fleet.service[fleet.goal[ahead]]
            if fleet.agreed_shift[ahead] == shift:
                cost += fleet.change_cost * (fleet.agreed_place[ahead] < last_place)
                last_place = fleet.agreed_place[ahead]
            node = ahead
        for k in range(count - 1, -1, -1):
            load = loads[k]
            drive = fleet.drive[block + fleet.goal[load], self.place_goal[load]]
            self.after.put(
                load, fleet.join(self.after.get(load), drive, self.after.get(self.next[load]))
            )
        duration = span[0] if fleet.exact_spans else self.times[home, 1] - self.times[home, 0]
        duration = duration if count else 0
        self.driving[shift], self.duration[shift] = driving, duration
        self.waited[shift] = max(0, duration - driving - working)
        hours = duration / MILLISECONDS_AN_HOUR
        self.cost[shift] = (
            cost + fleet.hour_rate[shift] * hours + fleet.fixed_cost[shift] * (count > 0)
        )
        in_time = not fleet.exact_spans or (span[1] < NEVER and duration <= fleet.longest[shift])
        return bool(count == 0 or (in_time and driving <= fleet.most_driving[shift]))

    def best_place(self, load: int, wait_price: float, rng: Rng) -> int:
        """The node after which a load is cheapest, or NONE. `wait_price` is for a millisecond."""
        fleet, nodes = self.fleet, self.fleet.nodes_of_day
        landing, mill = fleet.origin[load], fleet.goal[load]
        best, least = NONE, math.inf
        for k in nodes.span(fleet.day[load]):
            node = nodes.items[k]
            block = self.place_block[node]
            detour = (
                fleet.measure_to[block + landing, fleet.goal[node]]
                + fleet.measure[block + mill, self.place_goal[node]]
                - self.place_measure[node]
            )
            cost = self.place_rate[node] * detour
            if cost < least and fleet.fits[load, self.shift_of[node]]:
                cost += self._further_cost(load, node, least - cost, wait_price)
                if cost < least and (best == NONE or rng.below(BLINK)):
                    best, least = node, cost
        return best

    @inline
    def admits(self, load: int, node: int) -> bool:
        return self._further_cost(load, node, math.inf, 0.0) < math.inf

    def _further_cost(self, load: int, node: int, limit: float, wait_price: float) -> float:
        """What a place costs beside its empty driving. Infinite if it is not legal."""
        fleet, shift, block = self.fleet, self.shift_of[node], self.place_block[node]
        cost = fleet.load_cost(load, shift) + fleet.fixed_cost[shift] * self.is_empty(shift)
        there = fleet.drive[block + fleet.goal[node], fleet.origin[load]]
        onward = fleet.drive[block + fleet.goal[load], self.place_goal[node]]
        span = fleet.join(self.before.get(node), there, fleet.load_span(load, block))
        span = fleet.join(span, onward, self.after.get(self.next[node]))
        if cost >= limit or span[1] >= NEVER or span[0] > fleet.longest[shift]:
            return math.inf
        more_driving = there + onward + fleet.drive[block + fleet.origin[load], fleet.goal[load]]
        more_driving -= fleet.drive[block + fleet.goal[node], self.place_goal[node]]
        if self.driving[shift] + more_driving > fleet.most_driving[shift]:
            return math.inf
        duration = span[0]
        if not fleet.exact_spans:
            self.set_booked(shift, False)
            self.collect(shift, node, load)
            duration = self.timer.plan(shift)
            self.set_booked(shift, True)
            if duration == NEVER:
                return math.inf
            cost += wait_price * self.timer.waited
        return float(
            cost + fleet.hour_rate[shift] * (duration - self.duration[shift]) / MILLISECONDS_AN_HOUR
        )
