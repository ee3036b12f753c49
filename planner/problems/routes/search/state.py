"""The state of a search for routes. Every route is always legal, and jobs can be left out."""

import math

from planner.problems.routes.search.fleet import NONE, Fleet
from planner.problems.routes.search.moves import Mover
from planner.problems.routes.search.rebuilding import MAX_RETRIED, Builder
from planner.problems.routes.search.routes import Routes
from planner.search.compiled import Floats, Ints, inline
from planner.search.compiled.containers import Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

MOVE_NAMES = ("relocate", "swap", "2-opt and 2-opt*", "Or-opt", "ejection chain", "strings")
RELOCATE, SWAP, TWO_OPT, OR_OPT, EJECT, STRINGS = range(6)
NEAR = 12


class RoutesState(State):
    """A solution has each node's successor, and then 1 for each call that is turned, or NONE."""

    fleet: Fleet
    routes: Routes
    builder: Builder
    mover: Mover
    shares: Floats
    """Of the types of move, summed up."""
    usual_penalty: float
    absent_before: int = 0
    charged_before: float = 0.0
    moved: int = 0
    moved_from: int = 0

    def construct(self, rng: Rng) -> None:
        if self.fleet.calls:
            self.builder.placer.blinking = False
            self.builder.recall(rng, self.fleet.calls)
            self.builder.recreate(rng, math.inf)
        self.commit()

    def propose(self, rng: Rng, limit: float) -> float:
        fleet, routes, builder = self.fleet, self.routes, self.builder
        self.absent_before, self.charged_before = builder.absent, builder.charged
        if fleet.calls == 0:
            return math.inf
        before, node, draw, move = builder.energy(), rng.below(fleet.calls), rng.unit(), 0
        other = fleet.near[node, rng.below(min(NEAR, fleet.calls))]
        while draw > self.shares[move]:
            move += 1
        if routes.vehicle[node] == NONE or routes.vehicle[other] == NONE:
            move = STRINGS
        self.move_type, self.moved, builder.waiting = move, node, 0
        self.moved_from, builder.placer.blinking = self._arc_to(node), True
        if move == STRINGS:
            builder.recall(rng, MAX_RETRIED)
            if builder.waiting and rng.below(2):
                node = self._obstacle(builder.pool[0], rng)
            builder.ruin(node, rng)
            done = builder.recreate(rng, before + limit)
        elif move == TWO_OPT:
            done = self.mover.reconnect(node, other, limit, rng)
        elif move == OR_OPT:
            done = self.mover.shift_string(node, other, rng)
        elif move == EJECT:
            done = self.mover.eject(node, other, rng)
        else:
            done = self.mover.relocate(node, other, move == SWAP, rng)
        change = builder.energy() - before
        idle = move != STRINGS and abs(change) < 1e-9 and self._arc_to(node) == self.moved_from
        return change if done and not idle else math.inf

    def _obstacle(self, job: int, rng: Rng) -> int:
        """A call near which room might be made for a job: its own, or one of its pinned vehicle."""
        fleet, pin = self.fleet, self.fleet.pin[job]
        if pin == NONE or not self.routes.size[pin]:
            return job + rng.below(1 + int(fleet.is_pickup[job]))
        node = fleet.calls + int(pin)
        for _ in range(1 + rng.below(self.routes.size[pin])):
            node = int(self.routes.next[node])
        return node

    def commit(self) -> None:
        fleet, routes, builder = self.fleet, self.routes, self.builder
        if not (fleet.timed or fleet.paired):  # Or sums of changes would drift.
            for k in range(routes.touches):
                routes.refresh(routes.touched[k])
        routes.keep()
        routes.total = builder.charged = self.violation = self.objective = 0.0
        for sort in range(len(routes.reach)):
            for vehicle in range(fleet.first_of[sort], routes.reach[sort]):
                routes.total += routes.cost[vehicle]
        for job in range(fleet.calls if builder.absent else 0):
            if routes.vehicle[job] == NONE and fleet.job[job] == job:
                builder.charged += builder.penalty[job]
                self.violation += fleet.price[job] == math.inf
                self.objective += 0 if fleet.price[job] == math.inf else fleet.price[job]
        self.objective += routes.total

    def drop(self) -> None:
        self.routes.undo()
        self.builder.absent, self.builder.charged = self.absent_before, self.charged_before

    def adapt(self) -> None:
        fleet, penalty = self.fleet, self.builder.penalty
        for job in range(fleet.calls if self.violation else 0):
            if fleet.price[job] == math.inf:
                penalty[job] += self.usual_penalty * (self.routes.vehicle[job] == NONE) / 4
        self.commit()

    @inline
    def _arc(self, one: int, other: int) -> int:
        """As the encoding numbers it. All homes of one sort are one."""
        fleet, calls = self.fleet, self.fleet.calls
        one = one if one < calls else calls + fleet.sort[one - calls]
        other = other if other < calls else calls + fleet.sort[other - calls]
        return one * (calls + len(fleet.first_of)) + other

    @inline
    def _arc_to(self, node: int) -> int:
        return self._arc(
            node if self.routes.vehicle[node] == NONE else self.routes.prev[node], node
        )

    def entering(self) -> int:
        return self._arc_to(self.moved)

    def leaving(self) -> int:
        return self.moved_from

    def weigh(self, table: Table) -> float:
        routes, total = self.routes, 0.0
        for k in range(routes.touches):
            last = home = self.fleet.calls + int(routes.touched[k])
            for at in range(routes.saved_from[k], routes.saved_from[k + 1]):
                total -= table.of(self._arc(last, routes.saved[at] >> 1))
                last = int(routes.saved[at] >> 1)
            total -= table.of(self._arc(last, home))
            for _ in range(routes.size[routes.touched[k]] + 1):
                total += table.of(self._arc(home, routes.next[home]))
                home = int(routes.next[home])
        return total

    def write(self, solution: Ints) -> None:
        routes, nodes = self.routes, len(self.routes.next)
        for node in range(nodes):
            solution[node] = NONE if routes.vehicle[node] == NONE else routes.next[node]
        for call in range(self.fleet.calls):
            solution[nodes + call] = routes.turned[call] and routes.vehicle[call] != NONE

    def read(self, solution: Ints) -> None:
        fleet, routes, builder, nodes = self.fleet, self.routes, self.builder, len(self.routes.next)
        for call in range(fleet.calls):
            routes.vehicle[call] = NONE
        for vehicle in range(len(fleet.sort)):
            last = home = fleet.calls + vehicle
            while solution[last] != home:
                node, here = int(solution[last]), routes.tail[last]
                nearer = fleet.far[here, fleet.site[node, 1]] < fleet.far[here, fleet.site[node, 0]]
                routes.turn(
                    node, nearer if solution[nodes + node] == NONE else solution[nodes + node]
                )
                routes.next[last], last = node, node
            routes.next[last] = home
            routes.refresh(vehicle)
        builder.waiting = builder.absent = 0
        for vehicle in range(len(fleet.sort)):
            builder.mend(vehicle)
        builder.settle()
        builder.absent = 0
        for job in range(fleet.calls):
            builder.absent += routes.vehicle[job] == NONE and fleet.job[job] == job
        self.commit()
