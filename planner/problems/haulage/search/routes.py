"""The routes as linked rings of nodes, with what it takes to price an insertion at once."""

import math

from planner.problems.haulage.search.instance import (
    DEPARTURE,
    LOADING,
    MILLISECONDS_AN_HOUR,
    RETURN,
    UNLOADING,
    Instance,
)
from planner.problems.haulage.search.timer import Timer
from planner.problems.routing.search import NONE
from planner.problems.routing.search.hours import NEVER
from planner.problems.routing.search.segments import Segments, concatenate
from planner.problems.routing.search.string_removal import BLINK_ONE_IN
from planner.search.compiled import Flags, Floats, Ints, Ints2, Longs, Struct, inline
from planner.search.compiled.rng import Rng


class Routes(Struct):
    """One route for each shift, with its times, its bookings of bays and its cost.

    To change a route: unbook it, relink it, then `retime` and `refresh` it. Until then, only `next`
    is true of it.
    """

    instance: Instance
    timer: Timer

    # By node.
    next: Ints
    """NONE for a load that is left over."""
    shift_of: Ints
    times: Ints2
    """A load's LOADING and UNLOADING, or a home's DEPARTURE and RETURN."""
    prefix: Segments
    """From home up to and with the node."""
    suffix: Segments
    """From the node to home."""

    # The empty drive after each node, laid out flat for the scan in `best_insertion`.
    arc_block: Ints
    arc_end: Ints
    """The site that it leads to."""
    arc_rate: Floats
    arc_distance: Floats
    """Minus infinity where nothing can be inserted, which makes the detour infinite."""

    # By shift.
    driving: Longs
    duration: Longs
    waited: Longs
    cost: Floats
    is_booked: Flags

    @inline
    def is_empty(self, shift: int) -> bool:
        return bool(self.next[self.instance.loads + shift] >= self.instance.loads)

    @inline
    def unlink(self, load: int) -> None:
        """Mark a load as left over, once no node leads to it."""
        self.next[load] = NONE
        self.shift_of[load] = NONE
        self.arc_distance[load] = -math.inf

    @inline
    def link(self, load: int, after: int) -> None:
        self.next[load] = self.next[after]
        self.next[after] = load

    def list_for_timer(self, shift: int, after: int, load: int) -> None:
        """Hand the timer a route, with a further load after a node unless that is NONE."""
        timer = self.timer
        timer.count = 0
        node = self.instance.loads + shift
        while True:
            if node == after:
                timer.loads[timer.count] = load
                timer.count += 1
            node = self.next[node]
            if node >= self.instance.loads:
                return
            timer.loads[timer.count] = node
            timer.count += 1

    def set_booked(self, shift: int, booked: bool) -> None:
        """Enter a route's services in the queues, or take them out."""
        instance = self.instance
        if instance.segments_suffice or self.is_booked[shift] == booked:
            return
        self.is_booked[shift] = booked
        load = self.next[instance.loads + shift]
        while load < instance.loads:
            for stop in range(2):
                site = instance.destination[load] if stop == UNLOADING else instance.origin[load]
                if booked:
                    self.timer.queues.book(instance.day[load], site, self.times[load, stop])
                else:
                    self.timer.queues.cancel(instance.day[load], site, self.times[load, stop])
            load = self.next[load]

    def retime(self, shift: int) -> bool:
        """Find times for a route that is not booked. Says whether there are any."""
        if self.instance.segments_suffice or self.is_empty(shift):
            return True
        timer = self.timer
        self.list_for_timer(shift, NONE, NONE)
        duration = timer.schedule(shift)
        if duration == NEVER:
            return False
        for stop in range(2 * timer.count):
            self.times[timer.loads[stop >> 1], stop & 1] = timer.starts[stop]
        home = self.instance.loads + shift
        self.times[home, DEPARTURE] = timer.departure
        self.times[home, RETURN] = timer.departure + duration
        return True

    def refresh(self, shift: int) -> bool:
        """Book a route and work out its figures. Says whether segments and driving allow it."""
        instance = self.instance
        home = instance.loads + shift
        self.set_booked(shift, True)
        working = self._refresh_arcs(shift)
        least_duration = self._refresh_segments(shift)
        if self.is_empty(shift):
            self.duration[shift] = 0
            self.waited[shift] = 0
            return True
        duration = self.times[home, RETURN] - self.times[home, DEPARTURE]
        if instance.segments_suffice:
            duration = int(least_duration) if least_duration < math.inf else 0
        self.duration[shift] = duration
        self.waited[shift] = max(0, duration - working)
        self.cost[shift] += instance.hour_rate[shift] * (duration / MILLISECONDS_AN_HOUR)
        self.cost[shift] += instance.fixed_cost[shift]
        in_time = not instance.segments_suffice or least_duration <= instance.max_duration[shift]
        return bool(in_time and self.driving[shift] <= instance.max_driving[shift])

    @inline
    def _refresh_arcs(self, shift: int) -> int:
        """Also the driving, and the cost of the drives. Returns the time of driving and service."""
        instance = self.instance
        block = instance.block[shift]
        home = instance.loads + shift
        cost = 0.0
        driving = 0
        service = 0
        agreed_position = NONE
        node = home
        while True:
            following = self.next[node]
            row = block + instance.destination[node]
            site = instance.origin[following]
            is_open = following == home or instance.begun_at[following, LOADING] == NONE
            self.shift_of[node] = shift
            self.arc_block[node] = block
            self.arc_end[node] = site
            self.arc_rate[node] = instance.empty_rate[shift]
            self.arc_distance[node] = instance.distance[row, site] if is_open else -math.inf
            cost += instance.empty_rate[shift] * instance.distance[row, site]
            driving += instance.drive_time[row, site]
            if following == home:
                break
            node = following
            mill = instance.destination[node]
            cost += instance.load_cost(node, shift)
            driving += instance.drive_time[block + site, mill]
            service += instance.service[site] + instance.service[mill]
            if instance.agreed_shift[node] == shift:
                # A load that now follows one that was agreed to come later counts as moved.
                cost += instance.change_cost * (instance.agreed_position[node] < agreed_position)
                agreed_position = instance.agreed_position[node]
        self.cost[shift] = cost
        self.driving[shift] = driving
        return int(driving + service)

    @inline
    def _refresh_segments(self, shift: int) -> float:
        """Returns the least duration of the whole route."""
        instance = self.instance
        block = instance.block[shift]
        home = instance.loads + shift
        self.list_for_timer(shift, NONE, NONE)
        loads = self.timer.loads
        at_home = instance.home_segment(shift)
        self.prefix.put(home, at_home)
        self.suffix.put(home, at_home)
        segment = at_home
        node = home
        for k in range(self.timer.count):
            own = instance.load_segment(loads[k], block)
            segment = concatenate(segment, self._arc_time(node), own)
            node = loads[k]
            self.prefix.put(node, segment)
            self.suffix.put(node, own)  # For the backward pass to extend.
        whole = concatenate(segment, self._arc_time(node), at_home)
        segment = at_home
        for k in range(self.timer.count - 1, -1, -1):
            segment = concatenate(self.suffix.get(loads[k]), self._arc_time(loads[k]), segment)
            self.suffix.put(loads[k], segment)
        return whole.duration

    @inline
    def _arc_time(self, node: int) -> float:
        row = self.arc_block[node] + self.instance.destination[node]
        return float(self.instance.drive_time[row, self.arc_end[node]])

    def best_insertion(self, load: int, wait_price: float, rng: Rng) -> int:
        """Greedy insertion with blinks: the node after which a load is cheapest, or NONE.

        `wait_price` is for a millisecond.
        """
        instance = self.instance
        nodes = instance.nodes_of_day
        landing = instance.origin[load]
        mill = instance.destination[load]
        best = NONE
        best_cost = math.inf
        for k in nodes.span(instance.day[load]):
            node = nodes.items[k]
            block = self.arc_block[node]
            detour = (
                instance.distance_to[block + landing, instance.destination[node]]
                + instance.distance[block + mill, self.arc_end[node]]
                - self.arc_distance[node]
            )
            cost = self.arc_rate[node] * detour
            if cost < best_cost and instance.fits[load, self.shift_of[node]]:
                cost += self.further_cost(load, node, best_cost - cost, wait_price)
                if cost < best_cost and (best == NONE or rng.below(BLINK_ONE_IN)):
                    best = node
                    best_cost = cost
        return best

    def further_cost(self, load: int, after: int, limit: float, wait_price: float) -> float:
        """What an insertion costs beside its empty driving.

        It is infinite if the insertion is not legal, and may be so if it is above `limit`.
        """
        instance = self.instance
        shift = self.shift_of[after]
        block = self.arc_block[after]
        cost = instance.load_cost(load, shift) + instance.fixed_cost[shift] * self.is_empty(shift)
        if cost >= limit:
            return math.inf
        landing = instance.origin[load]
        mill = instance.destination[load]
        there = float(instance.drive_time[block + instance.destination[after], landing])
        onward = float(instance.drive_time[block + mill, self.arc_end[after]])
        segment = concatenate(self.prefix.get(after), there, instance.load_segment(load, block))
        duration = concatenate(segment, onward, self.suffix.get(self.next[after])).duration
        if duration > instance.max_duration[shift]:
            return math.inf
        detour = there + instance.drive_time[block + landing, mill] + onward - self._arc_time(after)
        if self.driving[shift] + detour > instance.max_driving[shift]:
            return math.inf
        if not instance.segments_suffice:
            self.set_booked(shift, False)
            self.list_for_timer(shift, after, load)
            duration = self.timer.schedule(shift)
            self.set_booked(shift, True)
            if duration == NEVER:
                return math.inf
            cost += wait_price * self.timer.waited
        longer_by = duration - self.duration[shift]
        return float(cost + instance.hour_rate[shift] * longer_by / MILLISECONDS_AN_HOUR)
