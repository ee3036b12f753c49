"""The heuristic for knapsacks, which shares its trials between two searches."""

import math
from dataclasses import dataclass

from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.problems.model.search.heuristics.knapsack.critical_event import (
    oscillate,
    strategic_oscillation,
)
from planner.problems.model.search.heuristics.knapsack.packing import empty_packing, items_of
from planner.problems.model.search.heuristics.knapsack.scatter_search import ReferenceSet, scatter
from planner.problems.model.search.structure import BinaryProgram
from planner.search.core.score import Score
from planner.search.core.search import Search
from planner.search.parts.compiled_pool import empty_pool

MOVES_PER_TRIAL = 10
"""What a trial solution and its local search count for in an iteration budget."""


@dataclass(frozen=True)
class _LocalSearchParameters:
    core_items: int = column(
        "Core items",
        Integer(1, 10**6),
        "Knapsacks: swaps are among so many, of which the relaxation is least sure.",
        default=70,
    )


@dataclass(frozen=True)
class CriticalEventParameters(_LocalSearchParameters):
    """A longer tenure or a wider span diversifies more."""

    tabu_tenure: int = column(
        "Tabu tenure",
        Integer(1, 1000),
        "Knapsacks: the recency memory holds so many of the last critical solutions.",
        default=7,
    )
    max_span: int = column(
        "Greatest span", Integer(2, 1000), "Knapsacks: flips beyond a critical event.", default=7
    )


@dataclass(frozen=True)
class KnapsackScatterParameters(_LocalSearchParameters):
    """A larger set, or one whose members are further apart, converges later."""

    reference_set: int = column(
        "Reference set",
        Integer(2, 1000),
        "Knapsacks: how many solutions scatter search keeps to combine.",
        default=40,
    )
    min_distance: int = column(
        "Minimum distance",
        Integer(1, 10**6),
        "Knapsacks: two solutions of the reference set differ in at least so many items.",
        default=4,
    )
    scatter_patience: int = column(
        "Scatter patience",
        Integer(1, 10**9),
        "Knapsacks: children that do not get in, after which the set restarts.",
        default=4000,
    )


@dataclass(frozen=True)
class KnapsackParameters(KnapsackScatterParameters, CriticalEventParameters):
    """Of both searches together."""

    tabu_share: float = column(
        "Tabu share",
        Number(0, 1),
        "Knapsacks: the trials of critical-event tabu search. Scatter search has the rest.",
        default=0.1,
    )


class KnapsackHeuristic:
    """Both searches improve their trials in one packing, which so has the best of either."""

    def __init__(
        self, search: Search, binary: BinaryProgram, parameters: KnapsackParameters
    ) -> None:
        self._search = search
        self._binary = binary
        self._tabu_share = parameters.tabu_share
        self._trial = trial = empty_packing(
            items_of(binary, binary.duals(search), parameters.core_items)
        )
        self._submitted = Score(math.inf, 0.0)
        self._oscillation = strategic_oscillation(
            trial, parameters.tabu_tenure, parameters.max_span
        )
        self._references = ReferenceSet(
            child=trial,
            pool=empty_pool(parameters.reference_set, len(trial.taken)),
            min_distance=parameters.min_distance,
            patience=parameters.scatter_patience,
        )

    def advance(self, moves: int) -> None:
        trials = 1 + moves // MOVES_PER_TRIAL
        events = int(trials * self._tabu_share)
        oscillate(self._oscillation, self._search.rng, events)
        scatter(self._references, self._search.rng, trials - events)
        best = Score(self._trial.best_excess, -self._trial.best_profit)
        if best != self._submitted:
            self._submitted = best
            self._binary.submit(self._search, self._trial.best)
