"""The state of a search for routes."""

import math
from typing import NamedTuple

import numpy as np

from planner.problems.routes.search.instance import ENTRY, EXIT, Instance
from planner.problems.routes.search.moves import Moves
from planner.problems.routes.search.routes import Routes
from planner.problems.routes.search.ruin_and_recreate import COST_TOLERANCE, Rebuilder
from planner.problems.routing.search import NONE
from planner.search.compiled import Floats, Ints, inline
from planner.search.compiled.containers import Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

MOVE_NAMES = ("relocate", "swap", "2-opt and 2-opt*", "Or-opt", "ejection chain", "strings")
RELOCATE, SWAP, TWO_OPT, OR_OPT, EJECTION_CHAIN, STRINGS = range(len(MOVE_NAMES))
GRANULAR_NEIGHBOURS = 12
"""A move pairs a call with one of its so many nearest. Moves with those further off mostly fail."""
MAX_RETRIED = 12
"""How many jobs that were left out a ruin tries again. Each one that fails is time lost."""
PENALTY_GROWTH = 0.25
"""The share of its first value by which `adapt` raises the penalty of a job that is left out."""


class MoveShares(NamedTuple):
    """How often each of the small moves is drawn. The rest of the moves remove strings."""

    relocate: float = 0
    swap: float = 0
    two_opt: float = 0
    or_opt: float = 0
    ejection_chain: float = 0

    def thresholds(self) -> Floats:
        """By type of move: the draw up to which it, or an earlier one, is chosen."""
        return np.append(np.cumsum(self), 1.0)


class RoutesState(State):
    """Legal routes, and the jobs that are left out. Those that have no price are the violation.

    A solution has each node's successor or NONE, and then for each call 1 if it is turned, 0 if
    not, or NONE if that is open.
    """

    instance: Instance
    routes: Routes
    rebuilder: Rebuilder
    moves: Moves
    move_thresholds: Floats
    """From `MoveShares`."""
    first_penalty: float
    """Of leaving out a job that must be done."""

    # As they were before the proposed move.
    old_absent_count: int = 0
    old_absent_penalty: float = 0.0
    moved_call: int = 0
    old_arc: int = 0
    """The arc to that call, by which tabu memory knows the move."""

    def construct(self, rng: Rng) -> None:
        if self.instance.calls:
            self.rebuilder.inserter.blinks = False
            self.rebuilder.recall_absent(rng, self.instance.calls)
            self.rebuilder.recreate(rng, math.inf)
        self.commit()

    def propose(self, rng: Rng, limit: float) -> float:
        instance = self.instance
        rebuilder = self.rebuilder
        self.old_absent_count = rebuilder.absent_count
        self.old_absent_penalty = rebuilder.absent_penalty
        if instance.calls == 0:
            return math.inf
        node = rng.below(instance.calls)
        draw = rng.unit()
        other = instance.neighbours[node, rng.below(min(GRANULAR_NEIGHBOURS, instance.calls))]
        move = 0
        while draw > self.move_thresholds[move]:
            move += 1
        if self.routes.vehicle[node] == NONE or self.routes.vehicle[other] == NONE:
            move = STRINGS
        self.move_type = move
        self.moved_call = node
        self.old_arc = self._arc_to(node)
        rebuilder.pending_count = 0
        rebuilder.inserter.blinks = True
        energy = rebuilder.energy()
        if move == STRINGS:
            rebuilder.recall_absent(rng, MAX_RETRIED)
            makes_room = rebuilder.pending_count > 0 and rng.below(2) == 1
            rebuilder.ruin(self._obstacle(rebuilder.pending[0], rng) if makes_room else node, rng)
            is_legal = rebuilder.recreate(rng, energy + limit)
        elif move == TWO_OPT:
            is_legal = self.moves.two_opt(node, other, limit, rng)
        elif move == OR_OPT:
            is_legal = self.moves.or_opt(node, other, rng)
        elif move == EJECTION_CHAIN:
            is_legal = self.moves.ejection_chain(node, other, rng)
        else:
            is_legal = self.moves.relocate(node, other, move == SWAP, rng)
        delta = rebuilder.energy() - energy
        is_null = (
            move != STRINGS and abs(delta) < COST_TOLERANCE and self._arc_to(node) == self.old_arc
        )
        return delta if is_legal and not is_null else math.inf

    def _obstacle(self, job: int, rng: Rng) -> int:
        """A call near which room might be made for a job: its own, or one of its pinned vehicle."""
        instance = self.instance
        pin = instance.pin[job]
        if pin == NONE or not self.routes.size[pin]:
            return job + rng.below(1 + int(instance.is_pickup[job]))
        node = instance.calls + int(pin)
        for _ in range(1 + rng.below(self.routes.size[pin])):
            node = int(self.routes.next[node])
        return node

    def commit(self) -> None:
        """It adds the costs up afresh, since sums of changes would drift."""
        instance = self.instance
        routes = self.routes
        rebuilder = self.rebuilder
        if not (instance.is_timed or instance.has_rides):  # Otherwise the move has done so.
            for k in range(routes.touched_count):
                routes.refresh(routes.touched[k])
        routes.keep()
        routes.total_cost = 0.0
        for kind in range(len(routes.ever_used_until)):
            for vehicle in range(instance.first_of_type[kind], routes.ever_used_until[kind]):
                routes.total_cost += routes.cost[vehicle]
        rebuilder.absent_penalty = 0.0
        self.violation = 0.0
        prices = 0.0
        for job in range(instance.calls if rebuilder.absent_count else 0):
            if routes.vehicle[job] == NONE and instance.job[job] == job:
                rebuilder.absent_penalty += rebuilder.penalty[job]
                if instance.price[job] == math.inf:
                    self.violation += 1
                else:
                    prices += instance.price[job]
        self.objective = prices + routes.total_cost

    def drop(self) -> None:
        self.routes.undo()
        self.rebuilder.absent_count = self.old_absent_count
        self.rebuilder.absent_penalty = self.old_absent_penalty

    def adapt(self) -> None:
        for job in range(self.instance.calls if self.violation else 0):
            if self.instance.price[job] == math.inf and self.routes.vehicle[job] == NONE:
                self.rebuilder.penalty[job] += PENALTY_GROWTH * self.first_penalty
        self.commit()

    @inline
    def _arc(self, tail: int, head: int) -> int:
        """As the encoding numbers it. All homes of one type are one."""
        instance = self.instance
        calls = instance.calls
        tail = tail if tail < calls else calls + instance.vehicle_type[tail - calls]
        head = head if head < calls else calls + instance.vehicle_type[head - calls]
        return tail * (calls + len(instance.first_of_type)) + head

    @inline
    def _arc_to(self, node: int) -> int:
        """A call that is left out has a loop."""
        tail = node if self.routes.vehicle[node] == NONE else self.routes.prev[node]
        return self._arc(tail, node)

    def entering(self) -> int:
        return self._arc_to(self.moved_call)

    def leaving(self) -> int:
        return self.old_arc

    def weigh(self, table: Table) -> float:
        routes = self.routes
        total = 0.0
        for k in range(routes.touched_count):
            node = home = self.instance.calls + int(routes.touched[k])
            for at in range(routes.saved_from[k], routes.saved_from[k + 1]):
                following = int(routes.saved[at] >> 1)
                total -= table.of(self._arc(node, following))
                node = following
            total -= table.of(self._arc(node, home))
            node = home
            for _ in range(routes.size[routes.touched[k]] + 1):
                total += table.of(self._arc(node, routes.next[node]))
                node = int(routes.next[node])
        return total

    def write(self, solution: Ints) -> None:
        routes = self.routes
        nodes = len(routes.next)
        for node in range(nodes):
            solution[node] = NONE if routes.vehicle[node] == NONE else routes.next[node]
        for call in range(self.instance.calls):
            solution[nodes + call] = routes.is_turned[call] and routes.vehicle[call] != NONE

    def read(self, solution: Ints) -> None:
        """A route that is not legal keeps what it can."""
        instance = self.instance
        routes = self.routes
        rebuilder = self.rebuilder
        for call in range(instance.calls):
            routes.vehicle[call] = NONE
        for vehicle in range(len(routes.size)):
            self._read_route(vehicle, solution)
        rebuilder.pending_count = 0
        for vehicle in range(len(routes.size)):
            rebuilder.repair(vehicle)
        rebuilder.repair_touched()
        rebuilder.absent_count = 0
        for job in range(instance.calls):
            rebuilder.absent_count += routes.vehicle[job] == NONE and instance.job[job] == job
        self.commit()

    @inline
    def _read_route(self, vehicle: int, solution: Ints) -> None:
        """A street whose direction is open is entered at its nearer end."""
        instance = self.instance
        routes = self.routes
        last = home = instance.calls + vehicle
        while solution[last] != home:
            node = int(solution[last])
            to_entry = instance.distance[routes.exit_site[last], instance.site[node, ENTRY]]
            to_exit = instance.distance[routes.exit_site[last], instance.site[node, EXIT]]
            given = solution[len(routes.next) + node]
            routes.turn(node, to_exit < to_entry if given == NONE else given)
            routes.next[last] = node
            last = node
        routes.next[last] = home
        routes.refresh(vehicle)
