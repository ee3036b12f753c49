"""A solution under search, as every method sees it.

A kind's state is a subclass that defines the methods. General kernels reach those through a table
of addresses, so each kind and each method is compiled once, and not each pair of them.
"""

import math
from functools import cache
from typing import Any

import numpy as np
from numba import types

from planner.search.compiled import Floats, Ints, Longs, Struct, inline, kernel
from planner.search.compiled.containers import Table
from planner.search.compiled.entries import address_of, call, call_for_float, call_for_int
from planner.search.compiled.rng import Rng
from planner.search.compiled.struct import StructType, method_names

MAX_MOVE_TYPES = 8
_ENTRY_COUNT = 10
CONSTRUCT, PROPOSE, COMMIT, DROP, ENTERING, LEAVING, WEIGH, ADAPT, WRITE, READ = range(_ENTRY_COUNT)
"""The places of a state's methods in its table of addresses."""


class State(Struct):
    """One thread's current solution, with whatever makes a move's delta quick to find.

    Moves are judged by an energy: the objective plus whatever penalty the state puts on violated
    constraints. `violation` and `objective` are always the true score of the committed solution.
    Each `propose` is followed by one `commit` or one `drop`.
    """

    __is_base__ = True
    violation: float = math.inf
    objective: float = math.inf
    move_type: int = 0
    """Which of the problem's `move_names` the proposed move is."""
    commits: int = 0
    evaluations: int = 0
    """The moves tried, by which gains are dated. A kernel that makes its own adds them itself."""
    type_gains: Floats = np.zeros(0)
    """What the moves of each type have taken off the violation and the objective."""
    entries: Longs = np.zeros(0, np.int64)
    """The addresses of the subclass's compiled methods."""

    def __init__(self, **values: Any) -> None:
        entries = _entries(self._numba_type_)
        super().__init__(**values, type_gains=np.zeros(MAX_MOVE_TYPES), entries=entries)

    @inline
    def construct(self, rng: Rng) -> None:
        """Complete what `read` left open, greedily and with random ties."""
        call(self.entries[CONSTRUCT], (self, rng))

    @inline
    def propose(self, rng: Rng, limit: float) -> float:
        """Make a random move for now, and return its change in energy. `commit` or `drop` follows.

        The result is infinite for a move that came to nothing, and may be for any above `limit`:
        such a move must be dropped. The same `rng.bits` give the same move from the same state.
        """
        self.evaluations += 1
        return call_for_float(self.entries[PROPOSE], (self, rng, limit))

    @inline
    def commit(self) -> None:
        """Keep the proposed move."""
        violation = self.violation
        objective = self.objective
        call(self.entries[COMMIT], (self,))
        self.commits += 1
        gain = max(0.0, violation - self.violation) + max(0.0, objective - self.objective)
        self.type_gains[self.move_type] += gain

    @inline
    def drop(self) -> None:
        """Take back the proposed move."""
        if self.entries[DROP]:
            call(self.entries[DROP], (self,))

    @inline
    def entering(self) -> int:
        """The move attribute, for tabu memory, of what the proposed move brings in."""
        return call_for_int(self.entries[ENTERING], (self,))

    @inline
    def leaving(self) -> int:
        """The attribute that `entering` would give for the move back."""
        return call_for_int(self.entries[LEAVING], (self,))

    @inline
    def weigh(self, table: Table) -> float:
        """The table's sum over the components that the move brings in, less those it takes out."""
        return call_for_float(self.entries[WEIGH], (self, table))

    @inline
    def adapt(self) -> None:
        """Raise the penalties on the constraints that are violated now, and let the others fade."""
        if self.entries[ADAPT]:
            call(self.entries[ADAPT], (self,))

    @inline
    def write(self, solution: Ints) -> None:
        """Copy the committed solution out."""
        call(self.entries[WRITE], (self, solution))

    @inline
    def read(self, solution: Ints) -> None:
        """Take over a solution from `write` or `Problem.encode`."""
        call(self.entries[READ], (self, solution))


# Only a kernel has an address, so each method of a subclass is reached through one of these.


@kernel
def _construct(own: Any, rng: Rng) -> None:
    own.construct(rng)


@kernel
def _propose(own: Any, rng: Rng, limit: float) -> float:
    return float(own.propose(rng, limit))


@kernel
def _commit(own: Any) -> None:
    own.commit()


@kernel
def _drop(own: Any) -> None:
    own.drop()


@kernel
def _entering(own: Any) -> int:
    return int(own.entering())


@kernel
def _leaving(own: Any) -> int:
    return int(own.leaving())


@kernel
def _weigh(own: Any, table: Table) -> float:
    return float(own.weigh(table))


@kernel
def _adapt(own: Any) -> None:
    own.adapt()


@kernel
def _write(own: Any, solution: Ints) -> None:
    own.write(solution)


@kernel
def _read(own: Any, solution: Ints) -> None:
    own.read(solution)


@kernel
def _lacking(own: Any) -> None:
    raise NotImplementedError("This kind's state lacks the `propose` or `weigh` that is needed.")


@cache
def _entries(state_type: StructType) -> Longs:
    """A subclass's table of addresses. Those of `drop` and `adapt` are 0 if it does without."""
    rng = Rng._numba_type_
    solution = types.int32[::1]
    kernels_and_arguments: dict[int, tuple[Any, ...]] = {
        CONSTRUCT: (_construct, rng),
        PROPOSE: (_propose, rng, types.float64),
        COMMIT: (_commit,),
        DROP: (_drop,),
        ENTERING: (_entering,),
        LEAVING: (_leaving,),
        WEIGH: (_weigh, Table._numba_type_),
        ADAPT: (_adapt,),
        WRITE: (_write, solution),
        READ: (_read, solution),
    }
    defined = method_names(state_type)
    required = [CONSTRUCT, WRITE, READ]
    if "propose" in defined:
        required += [COMMIT, ENTERING, LEAVING]
    addresses = np.zeros(_ENTRY_COUNT, np.int64)
    for place, (entry, *arguments) in kernels_and_arguments.items():
        name = entry.__name__.removeprefix("_")
        if name in defined:
            addresses[place] = address_of(entry, state_type, *arguments)
        elif place in required:
            raise TypeError(f"{state_type} is a State, and so must define `{name}`.")
        elif place not in (DROP, ADAPT):
            addresses[place] = address_of(_lacking, State._numba_type_)
    return addresses
