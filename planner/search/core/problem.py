"""What a problem offers the engine."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Generic, TypeVar

from planner.search.compiled import Ints
from planner.search.core.alias import alias
from planner.search.core.encoding import Encoding
from planner.search.core.state import State

PlanRow = TypeVar("PlanRow")


class Problem(ABC, Generic[PlanRow]):
    """Frozen data that all threads share. Every kind's problem is a subclass."""

    size: int
    """The number of decisions, by which the methods scale their defaults."""
    typical_delta: float
    """A typical small change in energy, by which they scale temperatures."""
    bound: float | None
    """No legal plan has a lower objective."""
    move_names: tuple[str, ...]
    """The types of move, in the order of `State.move_type`."""
    sample_size: int | None = None
    """How many moves a step of tabu search samples, if each is so costly that it must be few."""
    grain = alias("typical_delta")

    @cached_property
    def encoding(self) -> Encoding | None:
        """Its solutions as sets of components, for the methods that need those."""
        return None

    @abstractmethod
    def new_state(self) -> State:
        """One for each thread."""

    @abstractmethod
    def encode(self, plan: Sequence[PlanRow]) -> Ints:
        """A solution that follows the plan as far as it can. The plan may be partial or empty."""

    @abstractmethod
    def decode(self, solution: Ints) -> tuple[PlanRow, ...]:
        """The plan that a complete solution stands for."""
