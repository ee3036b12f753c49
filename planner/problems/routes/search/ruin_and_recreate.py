"""Taking jobs out of the routes and putting them back, as in SISR (Christiaens and Vanden Berghe,
2020)."""

import math

from planner.problems.routes.search.insertion import Inserter
from planner.problems.routes.search.instance import Instance
from planner.problems.routes.search.routes import Routes
from planner.problems.routing.search import NONE
from planner.problems.routing.search.string_removal import StringRemoval
from planner.search.compiled import Floats, Ints, Struct, inline
from planner.search.compiled.rng import Rng

AVERAGE_REMOVED = 10
MAX_STRING_LENGTH = 10
"""The paper's values. Larger ruins reach further, but are slower and less often accepted."""
RANDOM_ORDERS = 4
"""The weight of a random order of insertion, beside 1 for each row of `Instance.sort_keys`."""
COST_TOLERANCE = 1e-9


class Rebuilder(Struct):
    """Removes and inserts whole jobs, and keeps account of those that are in no route."""

    instance: Instance
    routes: Routes
    inserter: Inserter
    removal: StringRemoval
    average_removed: int = AVERAGE_REMOVED
    max_string_length: int = MAX_STRING_LENGTH
    penalty: Floats
    """The energy of leaving a job out: its price, if it has one."""
    absent_count: int = 0
    """The jobs that are in no route."""
    absent_penalty: float = 0.0
    """The sum of their penalties."""
    pending: Ints
    """Those of them that this move is to put back."""
    pending_count: int = 0
    keys: Floats
    """Room for sorting those."""

    @inline
    def energy(self) -> float:
        return self.routes.total_cost + self.absent_penalty

    def remove_job(self, node: int) -> None:
        """The node's whole job, which is then pending."""
        job = self.instance.job[node]
        for call in range(job, job + 1 + int(self.instance.is_pickup[job])):
            if self.routes.vehicle[call] != NONE:
                self.routes.remove(call)
        self.pending[self.pending_count] = job
        self.pending_count += 1
        self.absent_count += 1
        self.absent_penalty += self.penalty[job]

    def repair(self, vehicle: int) -> None:
        """Refresh a route, and remove whatever it cannot keep."""
        culprit = self.routes.refresh(vehicle)
        while culprit != NONE:
            self.remove_job(culprit)
            culprit = self.routes.refresh(vehicle)

    def repair_touched(self) -> None:
        """After jobs were removed. Without the triangle inequality, that can make a route late."""
        if self.instance.is_timed or self.instance.has_rides:
            for k in range(self.routes.touched_count):
                self.repair(self.routes.touched[k])

    def insert_job(self, job: int) -> bool:
        """Where the inserter has found a position. Says whether it had."""
        if not self.inserter.insert(job):
            return False
        self.absent_count -= 1
        self.absent_penalty -= self.penalty[job]
        if self.instance.is_timed or self.instance.has_rides:
            pending_count = self.pending_count
            self.repair(self.routes.vehicle[job])
            self.pending_count = pending_count  # What rounding pushed out waits for another move.
        return True

    def recall_absent(self, rng: Rng, max_count: int) -> None:
        """Make just some of the jobs that are left out pending, from a random one on."""
        calls = self.instance.calls
        self.pending_count = 0
        job = rng.below(calls)
        for _ in range(calls):
            if self.pending_count >= min(max_count, self.absent_count):
                return
            if self.routes.vehicle[job] == NONE and self.instance.job[job] == job:
                self.pending[self.pending_count] = job
                self.pending_count += 1
            job = job + 1 if job + 1 < calls else 0

    def ruin(self, seed: int, rng: Rng) -> None:
        """The shorter the routes, the more strings: so the average removed stays the same."""
        average_size = self.instance.calls / max(1, self.routes.vehicles_used)
        max_length = min(self.max_string_length, average_size)
        max_strings = 4 * self.average_removed / (1 + max_length) - 1
        self.removal.ruin(self, seed, max_strings, max_length, rng)
        self.repair_touched()

    @inline
    def intact_route(self, node: int) -> int:
        """For string removal."""
        vehicle = int(self.routes.vehicle[node])
        return NONE if vehicle == NONE or self.routes.is_touched[vehicle] else vehicle

    @inline
    def list_removable(self, route: int, nodes: Ints) -> int:
        """For string removal."""
        node = self.instance.calls + route
        for k in range(self.routes.size[route]):
            node = self.routes.next[node]
            nodes[k] = node
        return int(self.routes.size[route])

    @inline
    def remove_nodes(self, route: int, nodes: Ints, start: int, stop: int) -> None:
        """For string removal. A ride's other end goes too."""
        for k in range(start, stop):
            if self.routes.vehicle[nodes[k]] != NONE:
                self.remove_job(nodes[k])

    def recreate(self, rng: Rng, max_energy: float) -> bool:
        """Insert the pending jobs. Gives up, and says so, once it cannot end under that energy."""
        pending_penalty = self._sort_pending(rng)
        # A first rider seldom pays for a vehicle alone, so prices are sometimes ignored.
        heeds_prices = rng.below(2)
        for k in range(self.pending_count):
            job = self.pending[k]
            allowance = max_energy - self.energy() + pending_penalty
            price = self.instance.price[job] if heeds_prices else math.inf
            self.inserter.begin(min(allowance + COST_TOLERANCE, price), rng)
            self.inserter.scan_all(job)
            pending_penalty -= self.penalty[job]
            if not self.insert_job(job) and self.penalty[job] > allowance:
                return False
        self.pending_count = 0
        return True

    @inline
    def _sort_pending(self, rng: Rng) -> float:
        """In one of the orders, with pinned jobs first. Returns the sum of their penalties."""
        sort_keys = self.instance.sort_keys
        order = rng.below(len(sort_keys) + RANDOM_ORDERS)
        penalty = 0.0
        for k in range(self.pending_count):
            job = self.pending[k]
            key = sort_keys[order, job] if order < len(sort_keys) else rng.unit()
            key = key if self.instance.pin[job] == NONE else -math.inf
            at = k
            while at and self.keys[at - 1] > key:
                self.pending[at] = self.pending[at - 1]
                self.keys[at] = self.keys[at - 1]
                at -= 1
            self.pending[at] = job
            self.keys[at] = key
            penalty += self.penalty[job]
        return penalty
