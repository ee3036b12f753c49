"""The best solution that one thread has seen."""

import math

from planner.search.compiled import Ints, Struct, inline, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.gains import NO_LOG, GainLog
from planner.search.core.score import TOLERANCE
from planner.search.core.state import State


class Incumbent(Struct):
    """The best solution that it has been offered. Each one that it keeps goes into its `log`."""

    solution: Ints
    violation: float = math.inf
    objective: float = math.inf
    log: GainLog = NO_LOG

    @inline
    def offer(self, state: State, margin: float) -> bool:
        """Keep the state's solution if it is better by more than `margin`. Says whether it was."""
        better = state.violation < self.violation or (
            state.violation == self.violation and state.objective < self.objective - margin
        )
        if better:
            self.violation = state.violation
            self.objective = state.objective
            state.write(self.solution)
            self.log.add(state.evaluations, state.violation, state.objective)
        return better

    @inline
    def update(self, state: State) -> bool:
        """Keep the state's solution if it is better at all. Says whether it was."""
        return self.offer(state, TOLERANCE)

    note = update
    """Its name in plug-ins of the first release."""

    def take(self, other: "Incumbent") -> None:
        """Keep another incumbent's solution if it is better."""
        if (other.violation, other.objective + TOLERANCE) < (self.violation, self.objective):
            self.violation = other.violation
            self.objective = other.objective
            for k in range(len(self.solution)):
                self.solution[k] = other.solution[k]


@kernel
def restore(state: State, source: Incumbent, best: Incumbent, rng: Rng) -> None:
    """Make the solution in `source` the current one, completing it if need be."""
    state.read(source.solution)
    state.construct(rng)
    best.update(state)


@kernel
def copy_out(state: State, solution: Ints) -> None:
    """`State.write`, for Python, which cannot call a struct's methods."""
    state.write(solution)
