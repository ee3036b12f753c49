"""For a model with reals or nonlinear terms: short annealings, each after a partial restart."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from planner.files.cells import Number
from planner.files.tables import column
from planner.problems.model.search.construction import dive
from planner.problems.model.search.formulation import NELDER_MEAD
from planner.problems.model.search.problem import ModelSearch
from planner.problems.model.search.relaxation import Relaxation
from planner.search.compiled import Ints
from planner.search.core.deadline import is_cut_short
from planner.search.parts.cooling import GeometricCooling, temperature_column
from planner.search.parts.metropolis import Annealer, metropolis

FIRST_COOLING = 50
ADAPT_EVERY = 100
"""Both in moves, which are few, as each may run a second stage."""
REDRAWN_SHARES = (0.1, 0.3, 0.6, 1)
"""Of the best solution's variables. Each restart takes any of them."""
POLISHED_SHARE = 0.1
"""Of the annealings that find no new best, if Nelder-Mead is their second stage."""
MAX_DIVING_WORK = 0.2
"""Nonlinear dives wait while they have taken more than this share of the annealing's operations."""


@dataclass(frozen=True)
class DivingParameters:
    """A dive makes a far better start than a random draw, at the cost of many relaxations."""

    dive_share: float = column(
        "Dives",
        Number(0, 1),
        "Linear models with reals: the share of restarts that dive. The rest are random.",
        default=0.9,
    )
    nonlinear_dive_share: float = column(
        "Nonlinear dives", Number(0, 1), "The same for nonlinear models.", default=0.1
    )
    initial_temperature: float = temperature_column(
        "Initial temperature", 1.0, "Models with reals or nonlinear terms: of each annealing."
    )
    final_temperature: float = temperature_column(
        "Final temperature", 0.02, "Where each annealing ends."
    )


class DiveAndAnneal:
    """Each annealing starts from the best solution, with some of its variables drawn anew."""

    def __init__(self, search: ModelSearch, parameters: DivingParameters) -> None:
        self._search = search
        self._formulation = formulation = search.problem.formulation
        self._relaxation = Relaxation(formulation, partial(is_cut_short, search))
        is_linear = formulation.is_linear
        self._dive_share = parameters.dive_share if is_linear else parameters.nonlinear_dive_share
        self._cooling = GeometricCooling(
            first=parameters.initial_temperature * search.problem.typical_delta,
            factor=parameters.final_temperature / parameters.initial_temperature,
        )
        self._annealer = Annealer(temperature=0, adapt_every=ADAPT_EVERY)
        self._length = self._moves_left = FIRST_COOLING
        self._annealing_work = 0
        self._polished = search.best._replace(violation=math.inf)
        """The best score when SLSQP last ran."""

    def advance(self, moves: int) -> None:
        while moves and not is_cut_short(self._search):
            taken = min(moves, self._moves_left)
            self._anneal(taken)
            moves -= taken
            if self._formulation.second_stage == NELDER_MEAD:
                self._polish_if_due()
            if not self._moves_left:
                self._restart()

    def _anneal(self, moves: int) -> None:
        search = self._search
        self._annealer.temperature = self._cooling.temperature(1 - self._moves_left / self._length)
        metropolis(search.state, search.rng, search.incumbent, self._annealer, moves)
        self._moves_left -= moves
        self._annealing_work += moves * self._formulation.evaluation_work

    def _polish_if_due(self) -> None:
        search = self._search
        is_new_best = search.best.beats(self._polished)
        if is_new_best or (not self._moves_left and search.draws.random() < POLISHED_SHARE):
            is_best_polished = search.best == self._polished
            self._polish(search.solution() if is_best_polished else search.incumbent.solution)

    def _polish(self, solution: Ints) -> None:
        """By SLSQP on the reals, as Nelder-Mead is slow to settle on a nonlinear constraint."""
        arrays = self._formulation.arrays
        x = self._formulation.values_in(solution)
        lower = np.where(arrays.is_integer, x, arrays.lower)
        upper = np.where(arrays.is_integer, x, arrays.upper)
        if (polished := self._relaxation.solve(lower, upper, x)) is not None:
            self._search.begin(self._formulation.solution_of(polished))
        self._polished = self._search.best

    def _restart(self) -> None:
        """Until a solution is feasible, all variables are drawn anew, and annealings are short."""
        search = self._search
        draws = search.draws
        sampler = search.problem.sampler
        _, best = search.leader
        x = self._formulation.values_in(best)
        share = draws.choice(REDRAWN_SHARES)
        is_open = (draws.random(len(x)) < (share if search.best.legal else 1)).astype(np.uint8)
        if self._draw_whether_to_dive():
            dive(self._relaxation, sampler, x, is_open, int(draws.integers(1 << 32)))
        else:
            x = np.where(is_open, draws.uniform(sampler.low - 0.5, sampler.high + 0.5), x)
        search.begin(self._formulation.solution_of(x))
        size = search.problem.size
        max_length = 100 + 20 * size if search.best.legal else 10 + 3 * size
        # No one length suits all models, so they are spread evenly on a log scale.
        self._length = self._moves_left = int(max_length ** draws.uniform(0.4, 1))

    def _draw_whether_to_dive(self) -> bool:
        if not self._search.problem.size or self._formulation.is_large:
            return False
        is_affordable = self._formulation.second_stage == NELDER_MEAD or (
            self._relaxation.nonlinear_work <= MAX_DIVING_WORK * self._annealing_work
        )
        return self._search.draws.random() < self._dive_share and is_affordable
