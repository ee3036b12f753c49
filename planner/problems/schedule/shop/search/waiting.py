"""Idle time, inserted where a job would otherwise pay for ending early."""

import math

from planner.problems.schedule.shop.search.floor import Floor
from planner.search.compiled import Floats, Longs, Struct, inline


class Prices(Struct):
    """By step. Only a job's last has any."""

    due: Longs
    late: Floats
    early: Floats
    flow: Floats
    since: Longs
    latest_start: Longs
    """By its deadline or its pin."""

    @inline
    def of(self, step: int, end: int) -> float:
        off = end - self.due[step]
        cost = off * (self.late[step] if off > 0 else -self.early[step])
        return float(cost + self.flow[step] * (end - self.since[step]))


class Waiting(Struct):
    floor: Floor
    prices: Prices
    corners: Longs
    """Where the slope of the least cost so far changes, in rising order."""
    bends: Floats
    best: Longs
    size: int = 0

    def in_a_shop(self) -> None:
        """From the last step back, each that is early goes as late as harms no other."""
        floor, prices = self.floor, self.prices
        for place in range(floor.none - 1, -1, -1):
            step = floor.tasks.order[place]
            follower, after = floor.job_after[step], floor.after[step]
            end = prices.latest_start[step] + floor.duration[step]
            if follower != floor.none:
                end = min(end, floor.start[follower])
            else:
                end = min(end, prices.due[step] if prices.early[step] > prices.flow[step] else 0)
            if after != floor.none:
                end = min(end, floor.start[after] - floor.set_up(step, after))
            floor.start[step] = max(floor.start[step], end - floor.duration[step])

    def on_one_machine(self) -> None:
        """The best times for the order (Garey, Tarjan and Wilfong, 1988), by total idle time."""
        floor, prices = self.floor, self.prices
        self.size = busy = 0
        for place in range(floor.none):
            step = floor.tasks.order[place]
            busy += floor.set_up(floor.before[step], step)
            least, off = floor.start[step] - busy, prices.due[step] - floor.duration[step] - busy
            self._bend(least, math.inf)
            self._bend(off, prices.late[step] + prices.early[step])
            rise, most = (
                prices.late[step] + prices.flow[step],
                max(least, prices.latest_start[step] - busy),
            )
            while self.bends[self.size - 1] <= rise:
                self.size -= 1
                rise -= self.bends[self.size]
            self.bends[self.size - 1] -= rise
            beyond = 0.0
            while self.corners[self.size - 1] > most:
                self.size -= 1
                beyond += self.bends[self.size]
            if beyond:
                self._bend(most, beyond)
            self.best[step] = self.corners[self.size - 1]
            floor.start[step], busy = busy, busy + floor.duration[step]
        idle = 1 << 60
        for place in range(floor.none - 1, -1, -1):
            idle = min(idle, self.best[floor.tasks.order[place]])
            floor.start[floor.tasks.order[place]] += idle

    @inline
    def _bend(self, corner: int, bend: float) -> None:
        at = self.size
        while at and self.corners[at - 1] > corner:
            self.corners[at], self.bends[at] = self.corners[at - 1], self.bends[at - 1]
            at -= 1
        self.corners[at], self.bends[at] = corner, bend
        self.size += 1
