"""Critical-event tabu search (Glover and Kochenberger, 1996).

It adds items until a limit is passed and for a span beyond, and then drops them in the same way. A
critical event is a crossing of the limits, and the tabu memory has only the solutions at those.
"""

import math

import numpy as np

from planner.problems.model.search.heuristics.knapsack.packing import (
    WEIGHT_TOLERANCE,
    Packing,
    empty_packing,
)
from planner.search.compiled import Flags2, Floats, Struct, inline, kernel
from planner.search.compiled.rng import Rng

EVENTS_PER_SPAN = 12
"""The span rises by one from 1 to its greatest and falls again, each time after so many events."""
MAX_TABU_FLIPS = 4
TENURES_PER_TABU_FLIP = 4
"""Only a phase's first flips heed the memory. Their number cycles, rising after so many tenures."""
NOISE = 1 / 8
"""The greatest share by which an item's ratio is raised at random."""


class StrategicOscillation(Struct):
    """`packing` swings across the limits. At each critical event, `trial` improves a copy of it."""

    packing: Packing
    trial: Packing
    recent: Flags2
    """The last critical solutions, in a ring that is as long as the tenure."""
    recency: Floats
    frequency: Floats
    """By item: in how many of the recent critical solutions it is, and in how many of all."""
    multipliers: Floats
    """Of the surrogate constraint."""
    max_span: int
    events: int = 0

    def run_phase(self, rng: Rng) -> None:
        adding = self.events % 2 == 0
        turn = self.events // EVENTS_PER_SPAN % (2 * self.max_span - 2)
        span = 1 + abs(turn - self.max_span + 1)
        tenures = self.events // len(self.recent)
        tabu_flips = 1 + tenures // TENURES_PER_TABU_FLIP % MAX_TABU_FLIPS
        while self._is_within_limits() == adding and self._flip_best(adding, tabu_flips > 0, rng):
            tabu_flips -= 1
        self._record_event()
        for _ in range(span):
            self._flip_best(adding, False, rng)

    def _is_within_limits(self) -> bool:
        """Demands are left to the trial solutions."""
        packing = self.packing
        for row in range(len(packing.slack)):
            if packing.slack[row] < -WEIGHT_TOLERANCE and packing.items.limit[row] >= 0:
                return False
        return True

    @inline
    def _update_multipliers(self) -> None:
        """The less slack a limit has, in mean items, the more it weighs. Demands weigh 0."""
        packing = self.packing
        for row in range(len(self.multipliers)):
            slack = packing.slack[row] * len(packing.taken)
            multiplier = 1 / (slack + 0.5) if slack > 0 else 2 - slack
            self.multipliers[row] = multiplier if packing.items.limit[row] >= 0 else 0

    @inline
    def _ratio(self, item: int, rng: Rng) -> float:
        """Its profit over its surrogate weight."""
        items = self.packing.items
        weight = 1e-9
        for row in range(len(self.multipliers)):
            weight += self.multipliers[row] * items.weights[item, row]
        return float(items.profit[item] / weight * (1 + rng.unit() * NOISE))

    def _flip_best(self, adding: bool, heed_memory: bool, rng: Rng) -> bool:
        """Add the item of the highest ratio, or drop that of the lowest. False if there is none.

        The memory's penalty is in units of the greatest ratio, which takes a first pass to find.
        """
        packing = self.packing
        self._update_multipliers()
        chosen = -1
        max_ratio = 0.0
        for penalised in range(1 + heed_memory):
            best_merit = -math.inf
            for item in range(len(packing.taken)):
                if packing.taken[item] != adding:
                    ratio = self._ratio(item, rng)
                    memory = self.recency[item] + self.frequency[item] / (1 + self.events)
                    value = ratio - penalised * max_ratio * memory
                    max_ratio = max(max_ratio, abs(ratio))
                    merit = value if adding else -value
                    if merit > best_merit:
                        chosen = item
                        best_merit = merit
        if chosen >= 0:
            packing.flip(chosen)
        return chosen >= 0

    def _record_event(self) -> None:
        taken = self.packing.taken
        oldest = self.events % len(self.recent)
        self.trial.clear()
        for item in range(len(taken)):
            self.recency[item] += float(taken[item]) - float(self.recent[oldest, item])
            self.recent[oldest, item] = taken[item]
            self.frequency[item] += taken[item]
            if taken[item]:
                self.trial.flip(item)
        self.events += 1
        self.trial.improve()


def strategic_oscillation(trial: Packing, tenure: int, max_span: int) -> StrategicOscillation:
    """From an empty knapsack, with an empty memory."""
    size = len(trial.taken)
    return StrategicOscillation(
        packing=empty_packing(trial.items),
        trial=trial,
        recent=np.zeros((tenure, size), np.uint8),
        recency=np.zeros(size),
        frequency=np.zeros(size),
        multipliers=np.zeros(len(trial.slack)),
        max_span=max_span,
    )


@kernel
def oscillate(oscillation: StrategicOscillation, rng: Rng, events: int) -> None:
    for _ in range(events):
        oscillation.run_phase(rng)
