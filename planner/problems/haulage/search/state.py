"""The search state of log transport. Its one move is ruin and recreate."""

import math

from planner.problems.haulage.search.instance import LOADING, Instance
from planner.problems.haulage.search.routes import Routes
from planner.problems.routing.search import NONE
from planner.problems.routing.search.string_removal import StringRemoval
from planner.search.compiled import Ints, Ints2, Longs, inline
from planner.search.compiled.containers import Bag, Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

MOVE_NAMES = ("one route", "two routes", "three routes", "more routes")
LAST_MOVE_TYPE = len(MOVE_NAMES) - 1
MAX_STRINGS = 5
MAX_STRING_LENGTH = 6
"""Larger ruins reach further, but are slower and less often accepted."""
MAX_RETRIED = 4
"""How many loads that were left over a move tries again. Each one that fails is time lost."""
OUT_OF_SLOTS_ONE_IN = 16
"""One move in so many may start a service at any time, even at a crowded site."""
SERVING_REWARD = 1e9
"""What serving more takes off a move's energy. It is beyond any cost."""
TIE_BREAK = 1e-11
"""What a millisecond of waiting adds to the objective, so that less wins among equal plans."""


class HaulageState(State):
    """Legal routes, and the loads that are left over, whose worth is the violation.

    No move serves less than before. A solution has each node's successor, and then each node's two
    times, or NONE.
    """

    instance: Instance
    routes: Routes
    removal: StringRemoval
    left_over: Bag
    """Of the free loads. It changes only when a move is committed."""
    wait_price: float
    """The energy of a millisecond of waiting."""
    max_strings: int = MAX_STRINGS
    max_string_length: int = MAX_STRING_LENGTH

    # The proposed move, and what it takes to undo it.
    removed: Ints
    """The loads that it takes out, or tries again."""
    removed_count: int = 0
    retried_count: int = 0
    touched: Ints
    """The shifts whose routes it changes."""
    touched_count: int = 0
    touched_in: Longs
    """By shift: the number of the last move that touched it."""
    move_number: int = 0
    old_next: Ints
    old_times: Ints2
    old_shift: Ints
    old_cost: float = 0.0
    old_waited: int = 0
    changed_load: int = 0
    """The load by which tabu memory knows the move."""

    def propose(self, rng: Rng, limit: float) -> float:
        self._begin_move()
        self.routes.timer.in_slots = rng.below(OUT_OF_SLOTS_ONE_IN) > 0
        if len(self.instance.free) == 0 or not self._ruin(rng):
            return math.inf
        self.move_type = min(LAST_MOVE_TYPE, max(0, self.touched_count - 1))
        return self._recreate(rng, limit)

    def _begin_move(self) -> None:
        self.move_number += 1
        self.removed_count = 0
        self.retried_count = 0
        self.touched_count = 0
        self.old_cost = 0.0
        self.old_waited = 0

    @inline
    def _ruin(self, rng: Rng) -> bool:
        """Remove strings near a seed. Says whether what remains of the routes is legal."""
        free = self.instance.free
        from_left_over = self.left_over.size > 0 and rng.below(2) == 0
        seed = self.left_over.pick(rng) if from_left_over else free[rng.below(len(free))]
        self.removal.ruin(self, seed, self.max_strings, self.max_string_length, rng)
        for k in range(self.touched_count):
            if not (self.routes.retime(self.touched[k]) and self.routes.refresh(self.touched[k])):
                return False
        return True

    @inline
    def _recreate(self, rng: Rng, limit: float) -> float:
        """Insert the removed loads. Returns the change in energy, or infinity if it gives up."""
        routes = self.routes
        worth = self.instance.worth
        self._sort_removed(rng)
        retried_worth = 0.0
        for k in range(self.removed_count):
            load = self.removed[k]
            retried_worth += worth[load] * (self.old_shift[load] == NONE)
        lost_worth = 0.0
        has_changed = False
        for k in range(self.removed_count):
            load = self.removed[k]
            if not self._insert(load, rng):
                lost_worth += worth[load]
            if lost_worth > retried_worth or (retried_worth == 0 and self._delta(0.0) > limit):
                return math.inf
            is_reassigned = routes.shift_of[load] != self.old_shift[load]
            if is_reassigned or not has_changed:
                self.changed_load = load
                has_changed = is_reassigned or routes.next[load] != self.old_next[load]
        return self._delta(self.wait_price) - SERVING_REWARD * (lost_worth < retried_worth)

    def _delta(self, wait_price: float) -> float:
        """What the move so far adds to the cost, with waiting at that price."""
        cost = -self.old_cost
        waited = -self.old_waited
        for k in range(self.touched_count):
            cost += self.routes.cost[self.touched[k]]
            waited += self.routes.waited[self.touched[k]]
        return cost + wait_price * waited

    @inline
    def intact_route(self, node: int) -> int:
        """For string removal. A load that is left over so near the ruin is tried again."""
        if self.left_over.position[node] != NONE and self.retried_count < MAX_RETRIED:
            self.retried_count += 1
            self._add_removed(node)
        shift = int(self.routes.shift_of[node])
        return NONE if shift == NONE or self.touched_in[shift] == self.move_number else shift

    @inline
    def list_removable(self, route: int, nodes: Ints) -> int:
        """For string removal: the loads that have not begun."""
        count = 0
        load = self.routes.next[self.instance.loads + route]
        while load < self.instance.loads:
            if self.instance.begun_at[load, LOADING] == NONE:
                nodes[count] = load
                count += 1
            load = self.routes.next[load]
        return count

    def remove_nodes(self, route: int, nodes: Ints, start: int, stop: int) -> None:
        """For string removal."""
        routes = self.routes
        self._touch(route)
        before = self.instance.loads + route
        while routes.next[before] != nodes[start]:
            before = routes.next[before]
        routes.next[before] = routes.next[nodes[stop - 1]]
        for k in range(start, stop):
            self._add_removed(nodes[k])
            routes.unlink(nodes[k])

    @inline
    def _add_removed(self, load: int) -> None:
        self.removed[self.removed_count] = load
        self.removed_count += 1
        self.old_shift[load] = self.routes.shift_of[load]

    def _touch(self, shift: int) -> None:
        """Unbook a route, and the first time in a move, remember it."""
        routes = self.routes
        routes.set_booked(shift, False)
        if self.touched_in[shift] == self.move_number:
            return
        self.touched_in[shift] = self.move_number
        self.touched[self.touched_count] = shift
        self.touched_count += 1
        self.old_cost += routes.cost[shift]
        self.old_waited += routes.waited[shift]
        self._copy_route(shift, routes.next, routes.times, self.old_next, self.old_times)

    def _copy_route(
        self, shift: int, from_next: Ints, from_times: Ints2, to_next: Ints, to_times: Ints2
    ) -> None:
        node = self.instance.loads + shift
        while True:
            to_next[node] = from_next[node]
            for stop in range(2):
                to_times[node, stop] = from_times[node, stop]
            node = from_next[node]
            if node >= self.instance.loads:
                return

    def _sort_removed(self, rng: Rng) -> None:
        """The more important loads first, and at random among equals."""
        loads = self.removed
        worth = self.instance.worth
        for k in range(1, self.removed_count):
            other = rng.below(k + 1)
            loads[k], loads[other] = loads[other], loads[k]
        for k in range(1, self.removed_count):
            while k > 0 and worth[loads[k]] > worth[loads[k - 1]]:
                loads[k], loads[k - 1] = loads[k - 1], loads[k]
                k -= 1

    def _insert(self, load: int, rng: Rng) -> bool:
        """At its cheapest position. Says whether it has any."""
        routes = self.routes
        after = routes.best_insertion(load, self.wait_price, rng)
        if after == NONE:
            return False
        shift = routes.shift_of[after]
        self._touch(shift)
        routes.link(load, after)
        routes.retime(shift)
        routes.refresh(shift)
        return True

    def commit(self) -> None:
        for k in range(self.removed_count):
            load = self.removed[k]
            is_out = self.routes.shift_of[load] == NONE
            was_out = self.old_shift[load] == NONE
            self.violation += self.instance.worth[load] * (int(is_out) - int(was_out))
            self.left_over.put(load, is_out)
        self.objective += self._delta(TIE_BREAK if self.wait_price else 0.0)
        self._begin_move()

    def drop(self) -> None:
        routes = self.routes
        for k in range(self.touched_count):
            routes.set_booked(self.touched[k], False)
        for k in range(self.removed_count):
            routes.unlink(self.removed[k])
        for k in range(self.touched_count):
            shift = self.touched[k]
            self._copy_route(shift, self.old_next, self.old_times, routes.next, routes.times)
            routes.refresh(shift)
        self._begin_move()

    def entering(self) -> int:
        """The changed load on its new shift."""
        shift = int(self.routes.shift_of[self.changed_load])
        return self.changed_load * (len(self.touched_in) + 1) + shift

    def leaving(self) -> int:
        shift = int(self.old_shift[self.changed_load])
        return self.changed_load * (len(self.touched_in) + 1) + shift

    def weigh(self, table: Table) -> float:
        nodes = len(self.old_next)
        total = 0.0
        for k in range(self.touched_count):
            for sign in (1, -1):  # The new route's arcs, and then the old one's.
                node = self.instance.loads + self.touched[k]
                while True:
                    following = self.routes.next[node] if sign > 0 else self.old_next[node]
                    total += sign * table.of(node * nodes + following)
                    if following >= self.instance.loads:
                        break
                    node = following
        return total

    def write(self, solution: Ints) -> None:
        nodes = len(self.old_next)
        for node in range(nodes):
            solution[node] = self.routes.next[node]
            for stop in range(2):
                solution[nodes + 2 * node + stop] = self.routes.times[node, stop]

    def read(self, solution: Ints) -> None:
        """Times that are given are trusted. A route without keeps what it has time for."""
        routes = self.routes
        loads = self.instance.loads
        nodes = len(self.old_next)
        routes.timer.in_slots = False
        for shift in range(nodes - loads):
            routes.set_booked(shift, False)
        for load in range(loads):
            routes.unlink(load)
        # What is certain books its bays before the rest is fitted in.
        for shift in range(nodes - loads):
            self._read_certain(shift, solution)
        for shift in range(nodes - loads):
            if solution[nodes + 2 * (loads + shift)] == NONE:
                self._append_what_fits(shift, solution)
        self._rescore()

    @inline
    def _read_certain(self, shift: int, solution: Ints) -> None:
        """The whole of a route with times, and of another the loads that have begun."""
        instance = self.instance
        routes = self.routes
        nodes = len(self.old_next)
        home = instance.loads + shift
        has_times = solution[nodes + 2 * home] != NONE
        routes.next[home] = home
        for stop in range(2):
            routes.times[home, stop] = solution[nodes + 2 * home + stop]
        last = home
        load = solution[home]
        while load < instance.loads and (has_times or instance.begun_at[load, LOADING] != NONE):
            routes.link(load, last)
            for stop in range(2):
                fact = instance.begun_at[load, stop]
                given = solution[nodes + 2 * load + stop]
                routes.times[load, stop] = given if fact == NONE else fact
            last = load
            load = solution[load]
        if not has_times:
            routes.retime(shift)
        routes.refresh(shift)

    def _append_what_fits(self, shift: int, solution: Ints) -> None:
        instance = self.instance
        routes = self.routes
        last = instance.loads + shift
        load = solution[last]
        while load < instance.loads:
            may_take = routes.shift_of[load] == NONE and instance.fits[load, shift]
            if may_take and routes.further_cost(load, last, math.inf, 0.0) < math.inf:
                routes.set_booked(shift, False)
                routes.link(load, last)
                routes.retime(shift)
                routes.refresh(shift)
            if routes.shift_of[load] == shift:
                last = load
            load = solution[load]

    def construct(self, rng: Rng) -> None:
        self._begin_move()
        self.routes.timer.in_slots = True
        for k in range(self.left_over.size):
            self._add_removed(self.left_over.items[k])
        self._sort_removed(rng)
        for k in range(self.removed_count):
            self._insert(self.removed[k], rng)
        self._rescore()

    def _rescore(self) -> None:
        """Take the routes as they stand for the committed solution."""
        instance = self.instance
        routes = self.routes
        self._begin_move()
        self.violation = 0.0
        for load in range(instance.loads):
            self.violation += instance.worth[load] * (routes.shift_of[load] == NONE)
        for k in range(len(instance.free)):
            self.left_over.put(instance.free[k], routes.shift_of[instance.free[k]] == NONE)
        tie_break = TIE_BREAK if self.wait_price else 0.0
        self.objective = 0.0
        for shift in range(len(routes.cost)):
            self.objective += routes.cost[shift] + tie_break * routes.waited[shift]
