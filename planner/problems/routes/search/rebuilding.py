"""Taking jobs out of the routes and putting them back (Christiaens and Vanden Berghe, 2020)."""

import math

from planner.problems.routes.search.fleet import NONE, Fleet
from planner.problems.routes.search.placing import Placer
from planner.problems.routes.search.routes import Routes
from planner.search.compiled import Floats, Ints, Struct, inline
from planner.search.compiled.rng import Rng

TAKEN, LONGEST = 10, 10
"""The calls that a ruin takes on average, and the most from one route."""
MAX_RETRIED = 12
RANDOM_ORDERS = 4


class Builder(Struct):
    fleet: Fleet
    routes: Routes
    placer: Placer
    penalty: Floats
    """The energy of leaving a job out: its price, if it has one."""
    pool: Ints
    keys: Floats
    string: Ints
    waiting: int = 0
    """The jobs in the pool."""
    absent: int = 0
    charged: float = 0.0
    """The penalties of all jobs that are in no route."""

    @inline
    def energy(self) -> float:
        return self.routes.total + self.charged

    def take(self, node: int) -> None:
        """Its whole job goes to the pool."""
        job = self.fleet.job[node]
        for each in range(job, job + 1 + int(self.fleet.is_pickup[job])):
            if self.routes.vehicle[each] != NONE:
                self.routes.cut(each)
        self.pool[self.waiting] = job
        self.waiting, self.absent = self.waiting + 1, self.absent + 1
        self.charged += self.penalty[job]

    def mend(self, vehicle: int) -> None:
        """Refresh a route, and take out whatever it cannot keep."""
        blame = self.routes.refresh(vehicle)
        while blame != NONE:
            self.take(blame)
            blame = self.routes.refresh(vehicle)

    def settle(self) -> None:
        """After jobs were taken."""
        if self.fleet.timed or self.fleet.paired:
            for k in range(self.routes.touches):
                self.mend(self.routes.touched[k])

    def put(self, job: int) -> bool:
        """Where the placer has found a place. Says whether it had."""
        if not self.placer.put(job):
            return False
        self.absent, self.charged = self.absent - 1, self.charged - self.penalty[job]
        if self.fleet.timed or self.fleet.paired:
            waiting = self.waiting
            self.mend(self.routes.vehicle[job])
            self.waiting = waiting  # What rounding has pushed out waits for another move.
        return True

    def recall(self, rng: Rng, most: int) -> None:
        """Begin the pool with jobs that are left out."""
        job, self.waiting = rng.below(self.fleet.calls), 0
        for _ in range(self.fleet.calls):
            if self.waiting >= min(most, self.absent):
                return
            if self.routes.vehicle[job] == NONE and self.fleet.job[job] == job:
                self.pool[self.waiting] = job
                self.waiting += 1
            job = job + 1 if job + 1 < self.fleet.calls else 0

    def ruin(self, seed: int, rng: Rng) -> None:
        """A string from each of a few routes near the seed."""
        fleet, routes = self.fleet, self.routes
        longest = min(LONGEST, fleet.calls / max(1, routes.used))
        strings = 1 + int(rng.unit() * (4 * TAKEN / (1 + longest) - 1))
        for k in range(fleet.near.shape[1]):
            node = fleet.near[seed, k]
            vehicle = routes.vehicle[node]
            if vehicle != NONE and not routes.is_touched[vehicle]:
                size = int(routes.size[vehicle])
                length = min(size, 1 + int(rng.unit() * min(size, longest)))
                kept = 1 + rng.below(size - length) if 1 < length < size and rng.below(2) else 0
                self._take_string(node, length, kept, rng)
                if routes.touches >= strings:
                    break
        self.settle()

    def _take_string(self, node: int, length: int, kept: int, rng: Rng) -> None:
        """Of a stretch through the node, all but a run of `kept` inside it."""
        routes, calls, whole = self.routes, self.fleet.calls, length + kept
        first, last, wanted, found = node, node, rng.below(whole), 1
        while found <= wanted and routes.prev[first] < calls:
            first, found = int(routes.prev[first]), found + 1
        while found < whole and routes.next[last] < calls:
            last, found = int(routes.next[last]), found + 1
        for _ in range(whole - found):
            first = int(routes.prev[first])
        for k in range(whole):
            self.string[k], first = first, int(routes.next[first])
        gap = 1 + rng.below(length - 1) if kept else length
        for k in range(whole):
            if not gap <= k < gap + kept and routes.vehicle[self.string[k]] != NONE:
                self.take(self.string[k])

    def recreate(self, rng: Rng, most: float) -> bool:
        """Place the pool. Gives up, and says so, once the energy cannot end under `most`."""
        fleet, pending = self.fleet, 0.0
        order = rng.below(len(fleet.orders) + RANDOM_ORDERS)
        for k in range(self.waiting):
            job, at = self.pool[k], k
            key = fleet.orders[order, job] if order < len(fleet.orders) else rng.unit()
            key = key if fleet.pin[job] == NONE else -math.inf
            while at and self.keys[at - 1] > key:
                self.pool[at], self.keys[at], at = self.pool[at - 1], self.keys[at - 1], at - 1
            self.pool[at], self.keys[at], pending = job, key, pending + self.penalty[job]
        # A first rider seldom pays for a vehicle alone, so prices are sometimes ignored.
        priced = rng.below(2)
        for k in range(self.waiting):
            job = self.pool[k]
            room = most - self.energy() + pending
            self.placer.begin(min(room + 1e-9, fleet.price[job] if priced else math.inf), rng)
            self.placer.anywhere(job)
            pending -= self.penalty[job]
            if not self.put(job) and self.penalty[job] > room:
                return False
        self.waiting = 0
        return True
