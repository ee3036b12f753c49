"""A job shop under search. A move takes a step past others on its machine."""

import math

from planner.problems.schedule.search.problem import NO_PIN, ScheduleState
from planner.problems.schedule.shop.search.graph import DisjunctiveGraph
from planner.problems.schedule.shop.search.idle_time import CompletionCosts, IdleTimeInserter
from planner.search.compiled import Ints, inline
from planner.search.compiled.containers import Table
from planner.search.compiled.rng import Rng

NO_IDLE_TIME, SHIFT_RIGHT, TIME_ONE_MACHINE = range(3)
"""How idle time is inserted."""
MOVE_NAMES = ("in a critical block", "shift", "swap")
BLOCK_MOVE, SHIFT, SWAP = range(3)
BLOCK_SHARE = 0.6
"""Of the moves, if there are costs or musts. Only the makespan depends on one path alone."""
SWAP_SHARE = 0.3
"""Of the other moves."""
REACH_DOUBLINGS = 6
"""The limit on the steps that those pass is one of so many powers of 2, so most moves are short."""


class ShopState(ScheduleState):
    """The graph is that of the last move tried. The state's own arrays are the committed ones."""

    graph: DisjunctiveGraph
    costs: CompletionCosts
    inserter: IdleTimeInserter
    machine_predecessor: Ints
    machine_successor: Ints
    path: Ints
    """A critical path, from its last step back."""
    path_rng: Rng
    """Chooses among critical paths. It is seeded by the schedule, so that moves can be replayed."""
    by_cost: bool
    makespan_only: bool
    idle_time: int
    path_length: int = 0
    new_violation: float = 0.0
    new_objective: float = 0.0
    step: int = 0
    target: int = 0
    """The move takes `step` just past this one."""
    needs_undo: bool = False

    def evaluate(self) -> None:
        """Schedule the list, and set `new_violation` and `new_objective`."""
        graph = self.graph
        graph.find_heads()
        self.new_violation = 0.0
        self.new_objective = graph.makespan
        if self.makespan_only:
            return
        for step in range(graph.dummy):
            self.new_violation += max(0, graph.end(step) - self.deadline[step])
            if self.pin[step] != NO_PIN:  # A pin is also the step's release, so it is never early.
                self.new_violation += graph.head[step] - self.pin[step]
        if self.idle_time == SHIFT_RIGHT:
            self.inserter.shift_right()
        elif self.idle_time == TIME_ONE_MACHINE:
            self.inserter.time_one_machine()
        if self.by_cost:
            self.new_objective = 0.0
            for step in range(graph.dummy):
                self.new_objective += self.costs.at(step, graph.end(step))

    def commit(self) -> None:
        graph = self.graph
        self.violation = self.new_violation
        self.objective = self.new_objective
        self.needs_undo = False
        for step in range(graph.dummy):
            self.start[step] = graph.head[step]
            self.machine_predecessor[step] = graph.machine_predecessor[step]
            self.machine_successor[step] = graph.machine_successor[step]
        # A hash by two primes. It is made odd, as the generator must not be 0.
        self.path_rng.bits = 2 * (graph.makespan * 7919 + self.step * 104729 + self.target) + 1
        if graph.dummy:
            self.path_length = graph.find_critical_path(self._path_end(), self.path_rng)
        for k in range(self.path_length):
            self.path[k] = graph.path[k]

    def _path_end(self) -> int:
        """A random step whose end matters: one that breaks a must, has a cost, or ends last."""
        graph = self.graph
        is_legal = self.violation == 0
        if is_legal and not self.by_cost:
            return graph.last_to_end(self.path_rng)
        chosen = graph.activities.order[graph.dummy - 1]
        candidates = 0
        for step in range(graph.dummy):
            breaks_must = graph.head[step] > self.inserter.latest_start[step]
            if breaks_must or (is_legal and self.costs.at(step, graph.end(step)) > 0):
                candidates += 1
                if self.path_rng.below(candidates) == 0:
                    chosen = step
        return int(chosen)

    def propose(self, rng: Rng, limit: float) -> float:
        self.needs_undo = False
        if self.path_length == 0:
            return math.inf
        if self.makespan_only or rng.unit() < BLOCK_SHARE:
            self._draw_block_move(rng)
        else:
            self._draw_shift_or_swap(rng)
        if self.step == self.target or not self._make_move():
            return math.inf
        self.evaluate()
        added_violation = self.new_violation - self.violation
        return self.new_objective - self.objective + self.penalty * added_violation

    @inline
    def _draw_block_move(self, rng: Rng) -> None:
        """A critical step goes to an end of its block (Yamada and Nakano, 1996), or the reverse."""
        machine = self.graph.machine
        rear = front = rng.below(self.path_length)
        step = self.path[rear]
        while rear and machine[self.path[rear - 1]] == machine[step]:
            rear -= 1
        while front + 1 < self.path_length and machine[self.path[front + 1]] == machine[step]:
            front += 1
        end = self.path[rear if rng.below(2) else front]
        self.step, self.target = (step, end) if rng.below(3) else (end, step)
        self.move_type = BLOCK_MOVE
        # With set-ups, a move within a block can shorten it too.
        has_set_ups = len(self.graph.set_up_times) > 1
        if has_set_ups and rng.below(2):
            self.target = self.path[rear + rng.below(front - rear + 1)]

    @inline
    def _draw_shift_or_swap(self, rng: Rng) -> None:
        self.step = rng.below(self.graph.dummy)
        self.target = self.step
        later = rng.below(2) > 0
        reach = 1 << rng.below(REACH_DOUBLINGS)
        for _ in range(1 + rng.below(reach)):
            further = self._neighbour(self.target, later)
            if further != self.graph.dummy:
                self.target = further
        self.move_type = SWAP if rng.unit() < SWAP_SHARE else SHIFT

    @inline
    def _neighbour(self, step: int, later: bool) -> int:
        return int(self.machine_successor[step] if later else self.machine_predecessor[step])

    @inline
    def _make_move(self) -> bool:
        """False if it would close a cycle. A swap whose second shift would stays a shift."""
        graph = self.graph
        activities = graph.activities
        activities.save()
        self.needs_undo = True
        later = activities.position[self.target] > activities.position[self.step]
        neighbour = self._neighbour(self.step, later)
        if not graph.shift(self.step, self.target):
            return False
        if self.move_type == SWAP and neighbour != self.target:
            graph.shift(self.target, neighbour)
        return True

    def drop(self) -> None:
        if self.needs_undo:
            self.graph.activities.undo()

    def entering(self) -> int:
        """The pair of steps, in either order."""
        return min(self.step, self.target) * self.graph.dummy + max(self.step, self.target)

    def leaving(self) -> int:
        return self.entering()

    def weigh(self, table: Table) -> float:
        return self.graph.activities.weigh(table)

    def write(self, solution: Ints) -> None:
        self.graph.activities.write(solution)

    def read(self, solution: Ints) -> None:
        self.graph.activities.read(solution)
        if self.graph.activities.is_complete:
            self._schedule_keys()

    def construct(self, rng: Rng) -> None:
        if not self.graph.activities.is_complete:
            self.graph.activities.complete(rng)
            self._schedule_keys()

    def _schedule_keys(self) -> None:
        self.step = self.target = 0
        self.graph.activities.sort()
        self.evaluate()
        self.commit()
