"""Tabu search on critical blocks, for the makespan.

A step goes to an end of its block, or an end into it (Zhang and others, 2007). Moves are estimated
from heads and tails (Balas and Vazacopoulos, 1998), and a reversed pair may not be reversed again.
"""

import numpy as np

from planner.problems.schedule.shop.search.floor import Floor
from planner.search.compiled import Ints, Longs, Struct, inline, kernel
from planner.search.compiled.containers import TABLE_SIZE
from planner.search.compiled.rng import Rng
from planner.search.core.gains import GainLog

LONGEST = 12
"""The most steps that one is taken past."""
_HUGE = 1 << 60


class BlockTabu(Struct):
    floor: Floor
    free_at: Longs
    """By a hash of two steps: when the first may again be put before the second."""
    run: Ints
    """The steps that a move reorders, as they would then stand."""
    heads: Longs
    best: Ints
    tenure: int
    least: int = _HUGE
    turn: int = 0
    improved_at: int = 0
    chosen_from: int = 0
    chosen_to: int = 0
    chosen_value: int = 0
    ties: int = 0

    @inline
    def _pair(self, first: int, second: int) -> int:
        return (first * self.floor.none + second) % TABLE_SIZE

    def choose(self, length: int, rng: Rng) -> None:
        """Places are in the path, which runs backward in time."""
        floor, low = self.floor, 0
        self.chosen_value, self.ties = 2 * _HUGE, 0
        while low < length:
            high = low
            while high + 1 < length and floor.before[floor.path[high]] == floor.path[high + 1]:
                high += 1
            for inner in range(low + 1, min(high, low + LONGEST) + 1):
                self._weigh(inner, low, rng)
                if inner > low + 1:
                    self._weigh(low, inner, rng)
            for inner in range(max(low + 1, high - LONGEST), high):
                self._weigh(inner, high, rng)
                if inner < high - 1:
                    self._weigh(high, inner, rng)
            low = high + 1

    def _weigh(self, origin: int, goal: int, rng: Rng) -> None:
        floor, path, size = self.floor, self.floor.path, abs(goal - origin) + 1
        step, other, later, barred = path[origin], path[goal], goal < origin, False
        if later and size > 2 and floor.tail[other] < floor.tail[floor.job_after[step]]:
            return
        if not later and size > 2 and floor.end(other) < floor.end(floor.job_before[step]):
            return
        for k in range(size - 1):
            passed = path[origin - 1 - k] if later else path[goal - k]
            self.run[k + (not later)] = passed
            pair = self._pair(passed, step) if later else self._pair(step, passed)
            barred |= self.free_at[pair] > self.turn
            if floor.job[passed] == floor.job[step]:
                return
        self.run[size - 1 if later else 0] = step
        value = self._estimate(
            size, floor.before[path[max(origin, goal)]], floor.after[path[min(origin, goal)]]
        )
        value = _HUGE if barred and value >= self.least else value
        if value <= self.chosen_value:
            self.ties = self.ties + 1 if value == self.chosen_value else 1
            if rng.below(self.ties) == 0:
                self.chosen_from, self.chosen_to, self.chosen_value = origin, goal, value

    @inline
    def _estimate(self, size: int, before: int, after: int) -> int:
        floor, last = self.floor, before
        end = floor.end(before)
        for k in range(size):
            step = self.run[k]
            ready = max(floor.release[step], floor.end(floor.job_before[step]))
            self.heads[k] = max(ready, end + floor.set_up(last, step))
            last, end = step, self.heads[k] + floor.duration[step]
        last, tail, longest = after, floor.tail[after], 0
        for k in range(size - 1, -1, -1):
            step = self.run[k]
            tail = max(floor.tail[floor.job_after[step]], tail + floor.set_up(step, last))
            last, tail = step, tail + floor.duration[step]
            longest = max(longest, self.heads[k] + tail)
        return int(longest)

    def make(self, rng: Rng) -> None:
        path, origin, goal = self.floor.path, self.chosen_from, self.chosen_to
        step, until = path[origin], self.turn + self.tenure + rng.below(self.tenure)
        for k in range(min(origin, goal), max(origin, goal) + 1):
            self.free_at[
                self._pair(step, path[k]) if goal < origin else self._pair(path[k], step)
            ] = until
        self.floor.shift(step, path[goal])


def block_tabu(floor: Floor, tenure: int) -> BlockTabu:
    return BlockTabu(
        floor=floor,
        free_at=np.zeros(TABLE_SIZE, np.int64),
        run=np.zeros(LONGEST + 1, np.int32),
        heads=np.zeros(LONGEST + 1, np.int64),
        best=np.zeros(floor.none, np.int32),
        tenure=tenure,
    )


@kernel
def restart(tabu: BlockTabu) -> None:
    tabu.turn += 3 * tabu.tenure
    tabu.least, tabu.improved_at = _HUGE, tabu.turn


@kernel
def improve(tabu: BlockTabu, rng: Rng, turns: int, log: GainLog, evaluations: int) -> None:
    """Each shorter makespan is logged, with the turns counted on from `evaluations`."""
    floor = tabu.floor
    for _ in range(turns):
        floor.time()
        tabu.turn += 1
        evaluations += 1
        if floor.makespan < tabu.least:
            tabu.least, tabu.improved_at = floor.makespan, tabu.turn
            floor.tasks.write(tabu.best)
            log.add(evaluations, 0, floor.makespan)
        floor.find_tails()
        tabu.choose(floor.trace(floor.latest(rng), rng), rng)
        if tabu.ties:
            tabu.make(rng)
