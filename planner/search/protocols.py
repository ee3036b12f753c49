"""What a problem offers the engine, and what a method is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from planner.search.compiled import Ints
from planner.search.rng import Rng

if TYPE_CHECKING:
    from planner.search.walk import Walk

PlanRow = TypeVar("PlanRow")


class State(Protocol):
    """One thread's current solution, as a compiled struct.

    Moves are judged by an energy: the objective plus whatever penalty the state puts on broken
    musts. `violation` and `objective` are the true score of the committed solution.
    """

    violation: float
    objective: float

    def construct(self, rng: Rng) -> None:
        """Complete what `read` left open, greedily and with random ties."""

    def propose(self, rng: Rng, limit: float) -> float:
        """Make a random move for now, and return its change in energy. `commit` or `drop` follows.

        The result is infinite for a move that came to nothing, and may be for any above `limit`:
        such a move must be dropped. The same `rng.bits` give the same move from the same state.
        """

    def commit(self) -> None: ...

    def drop(self) -> None: ...

    def entering(self) -> int:
        """A number for what the proposed move brings into the solution, for tabu memory."""

    def leaving(self) -> int:
        """The number that `entering` would give for the move back."""

    def adapt(self) -> None:
        """Raise the penalties on the musts that are broken now, and let the others fade."""

    def write(self, solution: Ints) -> None: ...

    def read(self, solution: Ints) -> None:
        """Take over a solution from `write` or `Problem.encode`."""


class Problem(Protocol[PlanRow]):
    """Frozen data that all threads share."""

    size: int
    """The number of decisions, by which the methods scale their defaults."""
    grain: float
    """A typical small change in energy, by which they scale temperatures."""
    bound: float | None
    """No legal plan has a lower objective."""

    def new_state(self) -> State: ...

    def encode(self, plan: Sequence[PlanRow]) -> Ints:
        """A solution that follows the plan as far as it can. The plan may be partial or empty."""

    def decode(self, solution: Ints) -> tuple[PlanRow, ...]: ...


@dataclass(frozen=True)
class NoParameters:
    pass


@dataclass(frozen=True)
class Method:
    """`parameters` is a dataclass of columns, and `search` runs until its walk is over."""

    name: str
    about: str
    parameters: type
    search: Callable[["Walk", Any], None]
    first: Callable[[Any], Ints] | None = None
    """Its own way to a first solution, for a run that is given no plan."""
    rehearse: Callable[[Any], object] | None = None
    """Calls the kernels that a short run on a tiny problem might not reach, to compile them."""
