"""Problems so plain that what a method does on them can be foretold."""

import numpy as np

from planner.search.compiled import Floats, Ints
from planner.search.compiled.containers import Table
from planner.search.compiled.rng import Rng
from planner.search.core.options import Options
from planner.search.core.problem import Problem
from planner.search.core.run import run
from planner.search.core.state import State
from planner.search.encodings.assignment import Assignment
from planner.search.methods.registry import general_methods


class Hills(State):
    """A walk along a ring of heights, one step left or right at a time."""

    heights: Floats
    at: int = 0
    to: int = 0
    violation: float = 0.0

    def construct(self, rng: Rng) -> None:
        self.objective = self.heights[self.at]

    def propose(self, rng: Rng, limit: float) -> float:
        self.to = (self.at + 2 * rng.below(2) - 1) % len(self.heights)
        return self.heights[self.to] - self.objective

    def commit(self) -> None:
        self.at = self.to
        self.objective = self.heights[self.to]

    def entering(self) -> int:
        return self.to

    def leaving(self) -> int:
        return self.at

    def weigh(self, table: Table) -> float:
        return table.of(self.to) - table.of(self.at)

    def write(self, solution: Ints) -> None:
        solution[0] = self.at

    def read(self, solution: Ints) -> None:
        self.at = max(0, solution[0])
        self.objective = self.heights[self.at]


class Valleys(Problem):
    """By default it starts in a valley of depth 2, four steps from the deepest."""

    size = 1
    typical_delta = 1.0
    bound = None
    move_names = ("step",)

    def __init__(self, heights=(2, 3, 4, 1, 0, 5, 6, 3)):
        self.heights = heights
        self.encoding = Assignment(1, len(heights), np.array([-1], np.int32))

    def new_state(self):
        return Hills(heights=self.heights)

    def encode(self, plan):
        return np.array(plan or [0], np.int32)

    def decode(self, solution):
        return tuple(solution)


class Digits(State):
    """Each digit costs its value. A move changes one, and an open one is set at random."""

    digits: Ints
    offset: float = 0.0
    at: int = 0
    new: int = 0
    violation: float = 0.0

    def construct(self, rng: Rng) -> None:
        for k in range(len(self.digits)):
            self.digits[k] = rng.below(10) if self.digits[k] < 0 else self.digits[k]
        self.read(self.digits)

    def propose(self, rng: Rng, limit: float) -> float:
        self.at = rng.below(len(self.digits))
        self.new = rng.below(10)
        return self.new - self.digits[self.at]

    def commit(self) -> None:
        self.objective += self.new - self.digits[self.at]
        self.digits[self.at] = self.new

    def entering(self) -> int:
        return 10 * self.at + self.new

    def leaving(self) -> int:
        return 10 * self.at + self.digits[self.at]

    def weigh(self, table: Table) -> float:
        return table.of(self.entering()) - table.of(self.leaving())

    def write(self, solution: Ints) -> None:
        for k in range(len(self.digits)):
            solution[k] = self.digits[k]

    def read(self, solution: Ints) -> None:
        self.objective = self.offset
        for k in range(len(self.digits)):
            self.digits[k] = solution[k]
            self.objective += solution[k]


class Number(Valleys):
    """The least sum of digits. It has no local optimum but the global one, which is `offset`."""

    def __init__(self, size=30, offset=0):
        self.offset = offset
        self.size = size
        self.encoding = Assignment(size, 10, np.full(size, -1, np.int32))

    def new_state(self):
        return Digits(digits=np.zeros(self.size, np.int32), offset=self.offset)

    def encode(self, plan):
        return np.array(plan or [-1] * self.size, np.int32)


def watched(problem, name, iterations=5000, start=(), **parameters):
    """The last progress, and after each chunk the search's metrics, solution and commits."""
    method = general_methods()[name]
    seen = []

    def watch(search):
        seen.append(
            {**search.metrics, "solution": search.solution(), "commits": search.state.commits}
        )

    options = Options(iterations=iterations, threads=1)
    return run(problem, method, method.parameters(**parameters), options, start, watch=watch), seen
