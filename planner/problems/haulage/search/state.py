"""The search state of log transport. Its move takes out some loads and puts them back in."""

import math

from planner.problems.haulage.search.fleet import NONE, Fleet
from planner.problems.haulage.search.routes import Routes
from planner.search.compiled import Ints, Ints2, Longs, inline
from planner.search.compiled.containers import Bag, Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

MIN_ROUTES, MAX_ROUTES = 1, 5
LONGEST_STRING = 6
MAX_RETRIED = 4
"""How many loads that were left over a move tries again."""
OUT_OF_SLOTS = 16
"""One move in so many may start a service at any time, even at a crowded site."""
SERVING = 1e9
"""The energy of serving less, beyond any saving."""
TIE_BREAK = 1e-11
"""What a millisecond of waiting adds to the objective, so that less wins among equal plans."""


class HaulageState(State):
    """A solution has each node's successor, and then each node's two times, or NONE."""

    fleet: Fleet
    routes: Routes
    left_over: Bag
    """Of the free loads."""
    pool: Ints
    """The loads that the move takes out, or tries again."""
    touched: Ints
    touched_in: Longs
    """By shift: the number of the last move that touched it."""
    old_next: Ints
    old_times: Ints2
    old_shift: Ints
    wait_price: float
    """The energy of a millisecond of waiting."""
    move: int = 0
    pool_size: int = 0
    touched_count: int = 0
    old_cost: float = 0.0
    old_waited: int = 0
    changed_load: int = 0

    def propose(self, rng: Rng, limit: float) -> float:
        fleet, routes = self.fleet, self.routes
        self.move += 1
        self.pool_size = self.touched_count = self.old_waited = 0
        self.old_cost = 0.0
        routes.timer.in_slots = rng.below(OUT_OF_SLOTS) > 0
        if len(fleet.free) == 0 or not self._ruin(rng):
            return math.inf
        self._order_pool(rng)
        self.move_type = min(3, max(0, self.touched_count - 1))
        hoped = lost = 0.0
        for k in range(self.pool_size):
            hoped += fleet.worth[self.pool[k]] * (self.old_shift[self.pool[k]] == NONE)
        changed = False
        for k in range(self.pool_size):
            load = self.pool[k]
            if not self._insert(load, rng):
                lost += fleet.worth[load]
            if lost > hoped or (hoped == 0 and self._change(0.0) > limit):
                return math.inf
            if routes.shift_of[load] != self.old_shift[load] or not changed:
                self.changed_load = load
                changed = (
                    routes.shift_of[load] != self.old_shift[load]
                    or routes.next[load] != self.old_next[load]
                )
        return self._change(self.wait_price) - SERVING * (lost < hoped)

    def _change(self, wait_price: float) -> float:
        cost, waited = -self.old_cost, -self.old_waited
        for k in range(self.touched_count):
            cost += self.routes.cost[self.touched[k]]
            waited += self.routes.waited[self.touched[k]]
        return cost + wait_price * waited

    def _ruin(self, rng: Rng) -> bool:
        """Take a string of loads from each of a few routes that pass near one load."""
        fleet, routes = self.fleet, self.routes
        stranded = self.left_over.size > 0 and rng.below(2) == 0
        seed = self.left_over.pick(rng) if stranded else fleet.free[rng.below(len(fleet.free))]
        wanted = MIN_ROUTES + rng.below(MAX_ROUTES - MIN_ROUTES + 1)
        retried = 0
        for k in fleet.near.span(seed):
            load = fleet.near.items[k]
            shift = routes.shift_of[load]
            if self.left_over.position[load] != NONE:
                if retried < MAX_RETRIED:
                    retried += 1
                    self._take(load)
            elif shift != NONE and self.touched_in[shift] != self.move and rng.below(4):
                self._cut_string(shift, load, rng)
                if self.touched_count == wanted:
                    break
        legal = True
        for k in range(self.touched_count):
            legal = legal and routes.retime(self.touched[k]) and routes.refresh(self.touched[k])
        return legal

    def _cut_string(self, shift: int, through: int, rng: Rng) -> None:
        fleet, routes = self.fleet, self.routes
        self._touch(shift)
        routes.collect(shift, NONE, NONE)
        loads, count = routes.timer.loads, routes.timer.count
        begun = at = 0
        for k in range(count):
            begun += fleet.begun_at[loads[k], 0] != NONE
            at = k if loads[k] == through else at
        length = 1 + rng.below(min(count - begun, LONGEST_STRING))
        lowest, highest = max(begun, at + 1 - length), min(at, count - length)
        first = lowest + rng.below(highest - lowest + 1)
        before = loads[first - 1] if first else fleet.loads + shift
        routes.next[before] = routes.next[loads[first + length - 1]]
        for k in range(first, first + length):
            self._take(loads[k])
            routes.unlink(loads[k])

    @inline
    def _take(self, load: int) -> None:
        self.pool[self.pool_size] = load
        self.old_shift[load] = self.routes.shift_of[load]
        self.pool_size += 1

    def _touch(self, shift: int) -> None:
        """Unbook a route, and the first time in a move, remember it."""
        routes = self.routes
        routes.set_booked(shift, False)
        if self.touched_in[shift] == self.move:
            return
        self.touched_in[shift] = self.move
        self.touched[self.touched_count] = shift
        self.touched_count += 1
        self.old_cost += routes.cost[shift]
        self.old_waited += routes.waited[shift]
        node = self.fleet.loads + shift
        while True:
            self.old_next[node] = routes.next[node]
            self.old_times[node, 0], self.old_times[node, 1] = (
                routes.times[node, 0],
                routes.times[node, 1],
            )
            node = routes.next[node]
            if node >= self.fleet.loads:
                return

    def _order_pool(self, rng: Rng) -> None:
        """At random, but the more important loads first."""
        pool, worth = self.pool, self.fleet.worth
        for k in range(1, self.pool_size):
            other = rng.below(k + 1)
            pool[k], pool[other] = pool[other], pool[k]
        for k in range(1, self.pool_size):
            while k > 0 and worth[pool[k]] > worth[pool[k - 1]]:
                pool[k], pool[k - 1] = pool[k - 1], pool[k]
                k -= 1

    def _insert(self, load: int, rng: Rng) -> bool:
        routes = self.routes
        node = routes.best_place(load, self.wait_price, rng)
        if node == NONE:
            return False
        shift = routes.shift_of[node]
        self._touch(shift)
        routes.link(load, node)
        routes.retime(shift)
        routes.refresh(shift)
        return True

    def commit(self) -> None:
        for k in range(self.pool_size):
            load = self.pool[k]
            out = self.routes.shift_of[load] == NONE
            self.violation += self.fleet.worth[load] * (
                int(out) - int(self.old_shift[load] == NONE)
            )
            self.left_over.put(load, out)
        self.objective += self._change(TIE_BREAK if self.wait_price else 0.0)
        self.pool_size = self.touched_count = 0

    def drop(self) -> None:
        routes = self.routes
        for k in range(self.touched_count):
            routes.set_booked(self.touched[k], False)
        for k in range(self.pool_size):
            routes.unlink(self.pool[k])
        for k in range(self.touched_count):
            node = self.fleet.loads + self.touched[k]
            while True:
                routes.next[node] = self.old_next[node]
                routes.times[node, 0], routes.times[node, 1] = (
                    self.old_times[node, 0],
                    self.old_times[node, 1],
                )
                node = routes.next[node]
                if node >= self.fleet.loads:
                    break
            routes.refresh(self.touched[k])
        self.pool_size = self.touched_count = 0

    def entering(self) -> int:
        return self.changed_load * (len(self.touched_in) + 1) + int(
            self.routes.shift_of[self.changed_load]
        )

    def leaving(self) -> int:
        return self.changed_load * (len(self.touched_in) + 1) + int(
            self.old_shift[self.changed_load]
        )

    def weigh(self, table: Table) -> float:
        nodes, total = len(self.old_next), 0.0
        for k in range(self.touched_count):
            for sign in (1, -1):
                node = self.fleet.loads + self.touched[k]
                while True:
                    following = self.routes.next[node] if sign > 0 else self.old_next[node]
                    total += sign * table.of(node * nodes + following)
                    if following >= self.fleet.loads:
                        break
                    node = following
        return total

    def write(self, solution: Ints) -> None:
        routes, nodes = self.routes, len(self.old_next)
        for node in range(nodes):
            solution[node] = routes.next[node]
            solution[nodes + 2 * node] = routes.times[node, 0]
            solution[nodes + 2 * node + 1] = routes.times[node, 1]

    def read(self, solution: Ints) -> None:
        """Times that are given are trusted. A route without keeps what it has time for."""
        fleet, routes, nodes = self.fleet, self.routes, len(self.old_next)
        routes.timer.in_slots = False
        for shift in range(nodes - fleet.loads):
            routes.set_booked(shift, False)
        for load in range(fleet.loads):
            routes.unlink(load)
        for shift in range(nodes - fleet.loads):
            home = node = fleet.loads + shift
            timed = solution[nodes + 2 * home] != NONE
            routes.next[home] = home
            routes.times[home, 0], routes.times[home, 1] = (
                solution[nodes + 2 * home],
                solution[nodes + 2 * home + 1],
            )
            load = solution[home]
            while load < fleet.loads and (timed or fleet.begun_at[load, 0] != NONE):
                routes.link(load, node)
                for stop in range(2):
                    fact = fleet.begun_at[load, stop]
                    routes.times[load, stop] = (
                        solution[nodes + 2 * load + stop] if fact == NONE else fact
                    )
                node, load = load, solution[load]
            if not timed:
                routes.retime(shift)
            routes.refresh(shift)
        for shift in range(nodes - fleet.loads):
            if solution[nodes + 2 * (fleet.loads + shift)] == NONE:
                self._append_what_fits(shift, solution)
        self._recount()

    def _append_what_fits(self, shift: int, solution: Ints) -> None:
        fleet, routes = self.fleet, self.routes
        node = fleet.loads + shift
        load = solution[node]
        while load < fleet.loads:
            if (
                routes.shift_of[load] == NONE
                and fleet.fits[load, shift]
                and routes.admits(load, node)
            ):
                routes.set_booked(shift, False)
                routes.link(load, node)
                routes.retime(shift)
                routes.refresh(shift)
            node = load if routes.shift_of[load] == shift else node
            load = solution[load]

    def construct(self, rng: Rng) -> None:
        self.move += 1
        self.routes.timer.in_slots = True
        self.pool_size = self.touched_count = 0
        for k in range(self.left_over.size):
            self._take(self.left_over.items[k])
        self._order_pool(rng)
        for k in range(self.pool_size):
            self._insert(self.pool[k], rng)
        self._recount()

    def _recount(self) -> None:
        fleet, routes = self.fleet, self.routes
        self.pool_size = self.touched_count = 0
        self.violation = self.objective = 0.0
        for load in range(fleet.loads):
            self.violation += fleet.worth[load] * (routes.shift_of[load] == NONE)
        for k in range(len(fleet.free)):
            self.left_over.put(fleet.free[k], routes.shift_of[fleet.free[k]] == NONE)
        for shift in range(len(routes.cost)):
            self.objective += routes.cost[shift] + TIE_BREAK * routes.waited[shift] * (
                self.wait_price > 0
            )
