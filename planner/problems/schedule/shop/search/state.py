"""A job shop under search. A move takes a step past others on its machine."""

import math

from planner.problems.schedule.shop.search.floor import Floor
from planner.problems.schedule.shop.search.waiting import Prices, Waiting
from planner.search.compiled import Ints, Longs, inline
from planner.search.compiled.containers import Table
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

NO_WAITING, IN_A_SHOP, ON_ONE_MACHINE = range(3)
CRITICAL, NEARBY, SWAP = range(3)
CRITICAL_SHARE, SWAP_SHARE = 0.6, 0.3
"""With costs or musts. For the makespan alone, all moves are in critical blocks."""


class ShopState(State):
    floor: Floor
    """Its starts are the earliest, and may be those of a move that was dropped."""
    prices: Prices
    waiting: Waiting
    start: Longs
    pin: Longs
    deadline: Longs
    before: Ints
    after: Ints
    path: Ints
    """A critical path of the committed schedule."""
    tracer: Rng
    """Chooses among critical paths. It is seeded by the schedule, so that moves can be replayed."""
    by_cost: bool
    plain: bool
    waits: int
    penalty: float
    path_length: int = 0
    new_violation: float = 0.0
    new_objective: float = 0.0
    step: int = 0
    other: int = 0
    tried: bool = False

    def measure(self) -> None:
        floor = self.floor
        floor.time()
        self.new_violation, self.new_objective = 0.0, floor.makespan
        if self.plain:
            return
        for step in range(floor.none):
            self.new_violation += max(0, floor.end(step) - self.deadline[step])
            self.new_violation += floor.start[step] - self.pin[step] if self.pin[step] >= 0 else 0
        if self.waits == IN_A_SHOP:
            self.waiting.in_a_shop()
        elif self.waits == ON_ONE_MACHINE:
            self.waiting.on_one_machine()
        if self.by_cost:
            self.new_objective = 0.0
            for step in range(floor.none):
                self.new_objective += self.prices.of(step, floor.end(step))

    def commit(self) -> None:
        floor = self.floor
        self.violation, self.objective, self.tried = self.new_violation, self.new_objective, False
        for step in range(floor.none):
            self.start[step] = floor.start[step]
            self.before[step], self.after[step] = floor.before[step], floor.after[step]
        self.tracer.bits = 2 * (floor.makespan * 7919 + self.step * 104729 + self.other) + 1
        self.path_length = floor.trace(self._blamed(), self.tracer) if floor.none else 0
        for k in range(self.path_length):
            self.path[k] = floor.path[k]

    def _blamed(self) -> int:
        """A step whose end matters: one of the last, or one that is late."""
        floor, chosen, late = self.floor, self.floor.tasks.order[self.floor.none - 1], 0
        if not self.by_cost and self.violation == 0:
            return floor.latest(self.tracer)
        for step in range(floor.none):
            over = floor.start[step] > self.prices.latest_start[step]
            if over or (self.violation == 0 and self.prices.of(step, floor.end(step)) > 0):
                late += 1
                chosen = step if self.tracer.below(late) == 0 else chosen
        return int(chosen)

    def propose(self, rng: Rng, limit: float) -> float:
        floor = self.floor
        self.tried = False
        if self.path_length == 0:
            return math.inf
        if self.plain or rng.unit() < CRITICAL_SHARE:
            self._in_a_block(rng)
        else:
            self._nearby(rng)
        if self.step == self.other:
            return math.inf
        floor.tasks.keep()
        self.tried = True
        later = floor.tasks.place[self.other] > floor.tasks.place[self.step]
        neighbour = self.after[self.step] if later else self.before[self.step]
        if not floor.shift(self.step, self.other):
            return math.inf
        if self.move_type == SWAP and neighbour != self.other:
            floor.shift(self.other, neighbour)
        self.measure()
        return (
            self.new_objective
            - self.objective
            + self.penalty * (self.new_violation - self.violation)
        )

    @inline
    def _in_a_block(self, rng: Rng) -> None:
        """A critical step goes to an end of its block (Yamada and Nakano, 1996), or the reverse."""
        machine, first = self.floor.machine, rng.below(self.path_length)
        step, last = self.path[first], first
        while first and machine[self.path[first - 1]] == machine[step]:
            first -= 1
        while last + 1 < self.path_length and machine[self.path[last + 1]] == machine[step]:
            last += 1
        end = self.path[first if rng.below(2) else last]
        self.step, self.other = (step, end) if rng.below(3) else (end, step)
        self.move_type = CRITICAL
        if len(self.floor.set_ups) > 1 and rng.below(2):
            self.other = self.path[first + rng.below(last - first + 1)]

    @inline
    def _nearby(self, rng: Rng) -> None:
        self.step = self.other = rng.below(self.floor.none)
        later = rng.below(2)
        for _ in range(1 + rng.below(1 << rng.below(6))):
            further = self.after[self.other] if later else self.before[self.other]
            self.other = self.other if further == self.floor.none else further
        self.move_type = SWAP if rng.unit() < SWAP_SHARE else NEARBY

    def drop(self) -> None:
        if self.tried:
            self.floor.tasks.take_back()

    def entering(self) -> int:
        return min(self.step, self.other) * self.floor.none + max(self.step, self.other)

    def leaving(self) -> int:
        return self.entering()

    def weigh(self, table: Table) -> float:
        return self.floor.tasks.weigh(table)

    def write(self, solution: Ints) -> None:
        self.floor.tasks.write(solution)

    def read(self, solution: Ints) -> None:
        self.floor.tasks.read(solution)
        if self.floor.tasks.whole:
            self._settle()

    def construct(self, rng: Rng) -> None:
        if not self.floor.tasks.whole:
            self.floor.tasks.complete(rng)
            self._settle()

    def _settle(self) -> None:
        self.step = self.other = 0
        self.floor.tasks.arrange()
        self.measure()
        self.commit()
