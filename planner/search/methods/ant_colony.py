"""Ant colonies. Each ant draws components by their trail and their appeal.

In Ant System (Dorigo, Maniezzo and Colorni, 1996) every ant lays trail, the better ones more. In
MAX-MIN (Stützle and Hoos, 2000) only the best does, trails are held between two limits, and they
are set back to the upper one when the colony has stalled.

The paper's ants lay in inverse proportion to their cost, which needs a cost above 0 and changes
with any constant added to it. Here they lay by rank (Bullnheimer, Hartl and Strauss, 1999).
MAX-MIN judges a stall by rounds with no gain, and not by the trails' branching factor. Unless the
encoding builds in its own way, an ant draws from all candidates at once, and follows no path.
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
from planner.search.parts.population import MIN_WEIGHT, Operators, population_column, score_of

MAX_STALLED_ROUNDS = 100
"""Rounds with no gain, before MAX-MIN starts over."""


@dataclass(frozen=True)
class Parameters:
    """Alpha, beta and evaporation (rho) are as the papers have them."""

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
    """The pheromone trail on each of the encoding's candidates, and the rules that update it.

    Trails are scaled so that one on which the best ant always walks comes to 1.
    """

    def __init__(self, operators: Operators, parameters: Parameters) -> None:
        self.operators = operators
        self.parameters = parameters
        self.trails = np.ones(len(operators.encoding.candidates))
        self._heuristic = operators.relative_appeal() ** parameters.beta
        # Stützle and Hoos's ratio of the limits, for ants that have a local search.
        self._min_trail = 1 / (2 * max(2, operators.search.problem.size))
        self._restart_best: Member | None = None
        self._rounds_since_restart = 0
        self._stalled = 0

    def construct_solutions(self) -> list[Member]:
        """One round's solutions, each built by trail^alpha * appeal^beta."""
        weights = self.trails**self.parameters.alpha * self._heuristic + MIN_WEIGHT

        def construct_solution() -> Member:
            ant = self.operators.built(weights)
            return self.operators.improve_current() if self.parameters.local_search else ant

        return self.operators.batch(self.parameters.ants, construct_solution)

    def update_trails(self, ants: list[Member]) -> None:
        """Let the trails evaporate, and deposit as much on the ants' components."""
        self.trails *= 1 - self.parameters.evaporation
        if self.parameters.system == "ant-system":
            for ant, share in zip(ants, shares_by_rank(ants), strict=True):
                self._deposit(ant, share)
        else:
            self._update_max_min(min(ants, key=score_of))

    def _update_max_min(self, round_best: Member) -> None:
        self._rounds_since_restart += 1
        self._stalled += 1
        if self._restart_best is None or round_best.score.beats(self._restart_best.score):
            self._restart_best = round_best
            self._stalled = 0
        # The round's best at first, and more and more often the best since the last restart.
        exploiting = self.operators.draws.random() < self._rounds_since_restart / MAX_STALLED_ROUNDS
        self._deposit(self._restart_best if exploiting else round_best, 1.0)
        self.trails = self.trails.clip(self._min_trail, 1)
        if self._stalled >= MAX_STALLED_ROUNDS:
            self.trails[:] = 1
            self._restart_best = None
            self._rounds_since_restart = 0

    def _deposit(self, ant: Member, share: float) -> None:
        self.trails[self.operators.among_candidates(ant)] += self.parameters.evaporation * share


def run_colony(search: Search, parameters: Parameters) -> None:
    """Send out the ants, and update the trails by what they and the other threads found."""
    operators = Operators(search, parameters.patience)
    colony = Colony(operators, parameters)
    for _ in search.rounds():
        ants = colony.construct_solutions()
        operators.show_diversity(ants)
        colony.update_trails(ants + operators.migrants())


ANTS = Method(
    "ants",
    "Ant colony: builds solutions along the trails that good ones have left.",
    Parameters,
    run_colony,
    needs_components=True,
)
