"""Ant colonies. Each ant draws components by their trail and their appeal.

In Ant System (Dorigo, Maniezzo and Colorni, 1996) every ant lays trail, the better ones more. In
MAX-MIN (Stützle and Hoos, 2000) only the best does, trails are held between two limits, and they
are set back to the upper one when the colony has stalled.

The paper's ants lay in inverse proportion to their cost, which needs a cost above 0 and changes
with any constant added to it. Here they lay by rank (Bullnheimer, Hartl and Strauss, 1999).
"""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Flag, Number
from planner.files.tables import choice_column, column
from planner.search.compiled import Floats
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.parts.local_search import Member, patience_column
from planner.search.parts.population import Operators, population_column, score_of

STALL = 100
"""Rounds with no gain, before MAX-MIN starts over."""


@dataclass(frozen=True)
class Parameters:
    system: str = choice_column("System", ("max-min", "ant-system"), "Who lays trail.")
    local_search: bool = column(
        "Local search", Flag(), "Each ant's solution descends.", default=True
    )
    ants: int = population_column(10, "Ants")
    alpha: float = column("Alpha", Number(0, 10), "The power on the trail.", default=1)
    beta: float = column("Beta", Number(0, 10), "The power on the appeal.", default=2)
    evaporation: float = column(
        "Evaporation", Number(0.001, 1), "The share of a trail lost each round.", default=0.2
    )
    patience: int | None = patience_column()


def shares_by_rank(ants: list[Member]) -> Floats:
    """Each ant's part of a round's trail, in proportion to the ants that are no better than it."""
    scores = sorted(ant.score for ant in ants)
    no_better = np.array([len(ants) - bisect_left(scores, ant.score) for ant in ants])
    return np.asarray(no_better / no_better.sum())


class Colony:
    """Trails are scaled so that one on which the best ant always walks comes to 1."""

    def __init__(self, operators: Operators, parameters: Parameters) -> None:
        self.operators, self.parameters = operators, parameters
        self.trails = np.ones(len(operators.encoding.candidates))
        self.lowest = 1 / (2 * max(2, operators.search.problem.size))
        self.best: Member | None = None
        self.idle = self.age = 0

    def weights(self) -> Floats:
        appeal = self.operators.encoding.appeal / self.operators.encoding.appeal.max(initial=1e-300)
        return np.asarray(
            self.trails**self.parameters.alpha * appeal**self.parameters.beta + 1e-300
        )

    def lay(self, ants: list[Member]) -> None:
        leader, rate = min(ants, key=score_of), self.parameters.evaporation
        self.idle, self.age = self.idle + 1, self.age + 1
        if self.best is None or leader.score.beats(self.best.score):
            self.best, self.idle = leader, 0
        self.trails *= 1 - rate
        if self.parameters.system == "ant-system":
            for ant, share in zip(ants, shares_by_rank(ants), strict=True):
                self.trails[self.operators.among_candidates(ant)] += rate * share
            return
        # The round's best at first, and more and more often the best since the last start.
        layer = self.best if self.operators.draws.random() < self.age / STALL else leader
        self.trails[self.operators.among_candidates(layer)] += rate
        self.trails = self.trails.clip(self.lowest, 1)
        if self.idle >= STALL:
            self.trails[:], self.best, self.age = 1, None, 0


def run_method(search: Search, parameters: Parameters) -> None:
    operators = Operators(search, parameters.patience)
    colony = Colony(operators, parameters)
    for _ in search.rounds():
        ants, weights = list[Member](), colony.weights()
        while len(ants) < parameters.ants and not (ants and search.over):
            ant = operators.scored(operators.encoding.built(weights, search.draws, search.rng))
            ants.append(operators.improved() if parameters.local_search else ant)
        operators.show_diversity(ants)
        colony.lay(ants + operators.migrants())


ANTS = Method(
    "ants",
    "Ant colony: builds solutions along the trails that good ones have left.",
    Parameters,
    run_method,
    needs_components=True,
)
