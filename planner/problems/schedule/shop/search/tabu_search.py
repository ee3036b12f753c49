"""Tabu search for the makespan, in the N7 neighbourhood (Zhang and others, 2007).

A critical block is a run of a critical path's steps on one machine. A move takes a step to an end
of its block, or an end into the block. Moves are estimated from heads and tails (Balas and
Vazacopoulos, 1998). Unlike in Zhang's search, the tabu attributes are the arcs that were reversed.
"""

import numpy as np

from planner.problems.schedule.shop.search.graph import DisjunctiveGraph
from planner.search.compiled import Ints, Longs, Struct, inline, kernel
from planner.search.compiled.containers import TABLE_SIZE
from planner.search.compiled.rng import Rng
from planner.search.core.gains import GainLog
from planner.search.parts.tabu_memory import TabuMemory, empty_tabu_memory

MAX_PASSED = 12
"""The most steps that a move passes. It keeps an iteration linear in the length of a block."""
_TABU_ESTIMATE = 1 << 60
"""Above any makespan, so that a tabu move is chosen only if all are, and then at random."""


class N7Tabu(Struct):
    """The memory of a search that moves `graph`, and the best list since its last restart.

    A move is two indices into the graph's critical path, which runs backward in time: the step at
    `origin` goes just past that at `goal`, and so later if `goal` is the lower.
    """

    graph: DisjunctiveGraph
    tenure: int
    """A reversed arc is tabu for between this many iterations and twice as many."""
    memory: TabuMemory
    """By a hash of an arc. Its steps are the iterations."""
    segment: Ints
    """The steps that a move reorders, as they would then stand."""
    segment_heads: Longs
    best: Ints
    best_makespan: int = _TABU_ESTIMATE
    improved_at: int = 0
    chosen_origin: int = 0
    chosen_goal: int = 0
    chosen_estimate: int = 0
    ties: int = 0
    """The moves that are as good as the chosen one. With 0 there is no move."""

    @inline
    def _arc(self, first: int, second: int) -> int:
        return (first * self.graph.dummy + second) % TABLE_SIZE

    def choose_move(self, path_length: int, rng: Rng) -> None:
        graph = self.graph
        path = graph.path
        self.chosen_estimate = 2 * _TABU_ESTIMATE
        self.ties = 0
        rear = 0
        while rear < path_length:
            front = rear
            while (
                front + 1 < path_length
                and graph.machine_predecessor[path[front]] == path[front + 1]
            ):
                front += 1
            self._consider_block(rear, front, rng)
            rear = front + 1

    @inline
    def _consider_block(self, rear: int, front: int, rng: Rng) -> None:
        """For two neighbours, moving either is the same swap, which is considered once."""
        for inner in range(rear + 1, min(front, rear + MAX_PASSED) + 1):
            self._consider(inner, rear, rng)
            if inner > rear + 1:
                self._consider(rear, inner, rng)
        for inner in range(max(rear + 1, front - MAX_PASSED), front):
            self._consider(inner, front, rng)
            if inner < front - 1:
                self._consider(front, inner, rng)

    def _consider(self, origin: int, goal: int, rng: Rng) -> None:
        graph = self.graph
        path = graph.path
        size = abs(goal - origin) + 1
        step = path[origin]
        later = goal < origin
        if size > 2 and self._may_close_cycle(step, path[goal], later):
            return
        is_tabu = False
        for k in range(size - 1):
            passed = path[origin - 1 - k] if later else path[goal - k]
            self.segment[k if later else k + 1] = passed
            new_arc = self._arc(passed, step) if later else self._arc(step, passed)
            is_tabu |= self.memory.is_tabu(new_arc)
            if graph.job[passed] == graph.job[step]:
                return
        self.segment[size - 1 if later else 0] = step
        before = graph.machine_predecessor[path[max(origin, goal)]]
        after = graph.machine_successor[path[min(origin, goal)]]
        estimate = self._estimate(size, before, after)
        aspires = estimate < self.best_makespan
        if is_tabu and not aspires:
            estimate = _TABU_ESTIMATE
        if estimate <= self.chosen_estimate:
            self.ties = self.ties + 1 if estimate == self.chosen_estimate else 1
            if rng.below(self.ties) == 0:
                self.chosen_origin = origin
                self.chosen_goal = goal
                self.chosen_estimate = estimate

    @inline
    def _may_close_cycle(self, step: int, target: int, later: bool) -> bool:
        """Whether Balas and Vazacopoulos's sufficient condition for no cycle fails."""
        graph = self.graph
        if later:
            return bool(graph.tail[target] < graph.tail[graph.job_successor[step]])
        return graph.end(target) < graph.end(graph.job_predecessor[step])

    @inline
    def _estimate(self, size: int, before: int, after: int) -> int:
        """The longest path through `segment`, if all other heads and tails stay as they are."""
        graph = self.graph
        previous = before
        end = graph.end(before)
        for k in range(size):
            step = self.segment[k]
            by_job = max(graph.release[step], graph.end(graph.job_predecessor[step]))
            self.segment_heads[k] = max(by_job, end + graph.set_up(previous, step))
            end = self.segment_heads[k] + graph.duration[step]
            previous = step
        following = after
        tail = graph.tail[after]
        longest = 0
        for k in range(size - 1, -1, -1):
            step = self.segment[k]
            by_machine = tail + graph.set_up(step, following)
            tail = graph.duration[step] + max(graph.tail[graph.job_successor[step]], by_machine)
            longest = max(longest, self.segment_heads[k] + tail)
            following = step
        return int(longest)

    def make_move(self, rng: Rng) -> None:
        path = self.graph.path
        origin = self.chosen_origin
        goal = self.chosen_goal
        step = path[origin]
        tenure = self.tenure - 1 + rng.below(self.tenure)  # This iteration is the first.
        for k in range(min(origin, goal), max(origin, goal) + 1):
            old_arc = self._arc(step, path[k]) if goal < origin else self._arc(path[k], step)
            self.memory.forbid(old_arc, tenure)
        self.graph.shift(step, path[goal])


def n7_tabu(graph: DisjunctiveGraph, tenure: int) -> N7Tabu:
    """With an empty memory."""
    return N7Tabu(
        graph=graph,
        tenure=tenure,
        memory=empty_tabu_memory(TABLE_SIZE),
        segment=np.zeros(MAX_PASSED + 1, np.int32),
        segment_heads=np.zeros(MAX_PASSED + 1, np.int64),
        best=np.zeros(graph.dummy, np.int32),
    )


@kernel
def restart(tabu: N7Tabu) -> None:
    """Forget the best list, and skip ahead until nothing is tabu."""
    tabu.memory.step += 3 * tabu.tenure
    tabu.best_makespan = _TABU_ESTIMATE
    tabu.improved_at = tabu.memory.step


@kernel
def iterate(tabu: N7Tabu, rng: Rng, iterations: int, log: GainLog, evaluations: int) -> None:
    """Each shorter makespan is logged, with the iterations counted on from `evaluations`."""
    graph = tabu.graph
    for _ in range(iterations):
        graph.find_heads()
        tabu.memory.next_step()
        evaluations += 1
        if graph.makespan < tabu.best_makespan:
            tabu.best_makespan = graph.makespan
            tabu.improved_at = tabu.memory.step
            graph.activities.write(tabu.best)
            log.add(evaluations, 0, graph.makespan)
        graph.find_tails()
        path_length = graph.find_critical_path(graph.last_to_end(rng), rng)
        tabu.choose_move(path_length, rng)
        if tabu.ties:
            tabu.make_move(rng)
