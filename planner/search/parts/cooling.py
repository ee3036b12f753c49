"""Cooling schedules: how a temperature or a threshold falls as a search goes on.

A kind's `auto` has stages of its own, and cools each by `GeometricCooling` over a `Stage`. A
general method follows one schedule through the whole budget.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from planner.files.cells import Number
from planner.files.tables import column
from planner.search.compiled import Struct, inline
from planner.search.core.search import Search

FROZEN_RATE = 1e-4
"""A search is frozen when it accepts no more than this share of its moves uphill."""
HALVING_CYCLES = 50
"""The non-monotonic schedule halves the initial temperature in so many cycles, and then slows."""
MIN_RESET = 1 / 4
"""Of the initial temperature. Resets that halved for ever would end in a plain descent."""
_SHORTEST_STAGE = 1e-9
"""As a share of the budget. A stage that begins at its own end is over at once."""


@dataclass(frozen=True)
class GeometricCooling:
    """Falls by the same factor in each equal step (Kirkpatrick, Gelatt and Vecchi, 1983)."""

    first: float
    factor: float
    """What is left of the temperature after one step, or after the whole of one cooling."""

    @classmethod
    def between(cls, first: float, last: float) -> "GeometricCooling":
        """One whose progress runs from 0 to 1."""
        return cls(first, last / first if first else 0.0)

    def temperature(self, progress: float) -> float:
        """`progress` is a number of steps, or the share of one cooling that is done."""
        return float(self.first * self.factor**progress)


class Stage:
    """The part of a search's budget from now until a given share of it is used."""

    def __init__(self, search: Search, until: float = 1.0) -> None:
        self._search = search
        self._began = search.progress
        self._length = max(until - self._began, _SHORTEST_STAGE)

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        return min(1.0, (self._search.progress - self._began) / self._length)


class Schedule(ABC):
    """A search's temperature from the start of its budget to the end. It holds for a chunk."""

    def __init__(self, search: Search, initial: float) -> None:
        self.initial = initial
        self._search = search

    @property
    @abstractmethod
    def temperature(self) -> float:
        """For the chunk that is under way."""

    def update(self, moves: int, uphill: int) -> None:  # noqa: B027
        """Take in a chunk's moves, and how many were accepted uphill. Most schedules need not."""


class LinearSchedule(Schedule):
    """Falls evenly, and reaches 0 at the end of the budget. It suits thresholds and noise."""

    @property
    def temperature(self) -> float:
        return self.initial * (1.0 - self._search.progress)


class GeometricSchedule(Schedule):
    """Falls by `factor` in each step since it last began. A subclass says what a step is."""

    def __init__(self, search: Search, initial: float, factor: float) -> None:
        super().__init__(search, initial)
        self._cooling = GeometricCooling(initial, factor)
        self._began_progress = 0.0
        self._began_iterations = 0

    @property
    def temperature(self) -> float:
        return self._cooling.temperature(self._steps())

    def restart(self, temperature: float) -> None:
        self._cooling = GeometricCooling(temperature, self._cooling.factor)
        self._began_progress = self._search.progress
        self._began_iterations = self._search.iterations

    @abstractmethod
    def _steps(self) -> float: ...


class ContinuousSchedule(GeometricSchedule):
    """Falls smoothly with the budget, `speed` times by the factor over the whole of it."""

    def __init__(self, search: Search, initial: float, factor: float, speed: float = 1) -> None:
        super().__init__(search, initial, factor)
        self._speed = speed

    def _steps(self) -> float:
        return (self._search.progress - self._began_progress) * self._speed


class StepwiseSchedule(GeometricSchedule):
    """The classic one: it falls after each plateau of so many moves, whatever the budget."""

    def __init__(self, search: Search, initial: float, factor: float, plateau: int) -> None:
        super().__init__(search, initial, factor)
        self._plateau = plateau

    def _steps(self) -> float:
        return (self._search.iterations - self._began_iterations) // self._plateau


class UphillRate:
    """The moves tried since it was made, and how many of them were accepted uphill."""

    def __init__(self) -> None:
        self.moves = 0
        self.uphill = 0

    def add(self, moves: int, uphill: int) -> None:
        self.moves += moves
        self.uphill += uphill


class ReheatingSchedule(Schedule):
    """Begins its cooling again whenever the search freezes (Abramson and others, 1999).

    They reheat as a function of the cost. Here it is to the initial temperature at first, and to
    half of that by the end of the budget.
    """

    def __init__(self, search: Search, cooling: GeometricSchedule) -> None:
        super().__init__(search, cooling.initial)
        self._cooling = cooling
        self._seen = UphillRate()

    @property
    def temperature(self) -> float:
        return self._cooling.temperature

    def update(self, moves: int, uphill: int) -> None:
        self._seen.add(moves, uphill)
        uphill_if_frozen = self._seen.moves * FROZEN_RATE
        if uphill_if_frozen < 1:  # Too few moves to tell.
            return
        if self._seen.uphill <= uphill_if_frozen:
            self._cooling.restart(self.initial * (1 - self._search.progress / 2))
        self._seen = UphillRate()


class AdaptiveSchedule(Schedule):
    """Steers the acceptance rate of uphill moves along a falling target (Charon and Hudry, 1996).

    The target falls geometrically with the budget, from INITIAL_RATE to FROZEN_RATE.
    """

    INITIAL_RATE = 1e-2
    MIN_EXPECTED = 10
    """Uphill moves, before the rate is judged. More make it steadier, but slower to react."""
    GAIN = 0.2
    """The power of the rate's error by which it corrects. More is quicker, but overshoots."""
    MIN_CORRECTION = 0.7
    MAX_CORRECTION = 1.2

    def __init__(self, search: Search, initial: float) -> None:
        super().__init__(search, initial)
        self._temperature = initial
        self._target = GeometricCooling.between(self.INITIAL_RATE, FROZEN_RATE)
        self._seen = UphillRate()

    @property
    def temperature(self) -> float:
        return self._temperature

    def update(self, moves: int, uphill: int) -> None:
        self._seen.add(moves, uphill)
        expected = self._seen.moves * self._target.temperature(self._search.progress)
        if expected < self.MIN_EXPECTED:
            return
        correction = (expected / (self._seen.uphill + 0.5)) ** self.GAIN  # The half avoids a 0.
        self._temperature *= min(self.MAX_CORRECTION, max(self.MIN_CORRECTION, correction))
        self._seen = UphillRate()


class NonMonotonicSchedule(Struct):
    """Osman's (1993) schedule, which changes after every move and so runs in compiled code.

    The temperature T falls to T / (1 + βT). After a cycle of moves with no change, it is reset.
    """

    initial: float
    temperature: float
    reset_temperature: float
    cycle: int
    temperature_at_best: float = 0.0
    idle: int = 0
    """Moves since the energy last changed."""
    resets: int = 0

    @inline
    def mark_best(self) -> None:
        """The last move gave a new best solution. No reset goes below its temperature."""
        self.temperature_at_best = self.temperature

    @inline
    def update(self, energy_changed: bool) -> None:
        self.temperature /= 1 + self.temperature / (self.initial * HALVING_CYCLES * self.cycle)
        self.idle = 0 if energy_changed else self.idle + 1
        if self.idle >= self.cycle:
            self.reset_temperature = max(self.reset_temperature / 2, MIN_RESET * self.initial)
            self.temperature = max(self.reset_temperature, self.temperature_at_best)
            self.idle = 0
            self.resets += 1


def non_monotonic_schedule(initial: float, cycle: int) -> NonMonotonicSchedule:
    return NonMonotonicSchedule(
        initial=initial, temperature=initial, reset_temperature=initial, cycle=cycle
    )


def initial_level_column(title: str, minimum: float = 0) -> Any:
    """A general method's first temperature, threshold or noise, in the problem's own units."""
    return column(title, Number(minimum), "In units of cost. Blank: scaled to the problem.")


def temperature_column(title: str, default: float, help: str = "") -> Any:
    """A parameter of an `auto`. It is relative, so that one value suits problems of any scale."""
    help = f"{help} In typical deltas of the problem.".strip()
    return column(title, Number(1e-9, 1e6), help, default=default)
