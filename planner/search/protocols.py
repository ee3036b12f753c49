"""What a problem offers the engine, and what a method is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from planner.search.compiled import Ints
from planner.search.state import State

if TYPE_CHECKING:
    from planner.search.walk import Walk

PlanRow = TypeVar("PlanRow")


class Problem(Protocol[PlanRow]):
    """Frozen data that all threads share."""

    size: int
    """The number of decisions, by which the methods scale their defaults."""
    grain: float
    """A typical small change in energy, by which they scale temperatures."""
    bound: float | None
    """No legal plan has a lower objective."""
    move_names: tuple[str, ...]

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
    needs_components: bool = False
    """Whether the problem must have a `genome`."""
    objection: Callable[[Any], str] | None = None
    """Why it does not suit a problem, or nothing if it does."""
    fault: str = ""
    """Why a plug-in cannot be used at all."""
