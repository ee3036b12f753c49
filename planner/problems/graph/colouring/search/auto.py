"""Colouring's own methods. Each asks for one colour fewer whenever it finds a legal colouring.

The memetic method is that of Moalic and Gondran (2018): two colourings are crossed both ways and
improved by tabu search, and an earlier best takes the place of one every ten generations.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from planner.problems.graph.colouring.search import tabucol
from planner.problems.graph.colouring.search.palette import NONE
from planner.problems.graph.colouring.search.problem import ColouringProblem
from planner.problems.graph.colouring.search.state import COLOURS, INTERFERENCE
from planner.search.compiled import Ints
from planner.search.compiled.rng import seeded
from planner.search.core.gains import NO_LOG
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search
from planner.search.parts.metropolis import Annealer, metropolis

CYCLE = 10
FIRST_STEPS = 20
TRIAL_SHARE, TRIAL_STEPS = 0.3, 40
STEPS_A_NODE = 3, 100
"""Of each tabu search. Some graphs want short ones and others long, so each new start draws one."""


class Member(NamedTuple):
    clashes: int
    colours: Ints


class Attempt:
    """The search for a legal colouring with one colour fewer, or for less interference."""

    def __init__(self, search: Search, tabu: tabucol.Tabu) -> None:
        self.search, self.tabu, self.problem = search, tabu, cast(ColouringProblem, search.problem)
        self.draws = search.draws
        self._rival, self.colours = search.leader
        self.count = int(self._rival.objective) - self._rival.legal
        if self.problem.aim == INTERFERENCE:
            self.count = self.problem.width
        elif self.problem.aim == COLOURS:  # The smallest colour goes last, and so out of play.
            ranks = np.argsort(np.argsort(-np.bincount(self.colours))).astype(np.int32)
            self.colours = ranks[self.colours]
        else:
            self.colours = self.colours - self.colours.min()

    @property
    def over(self) -> bool:
        beaten = self.problem.aim != INTERFERENCE and self.search.leader[0].beats(self._rival)
        return beaten or self.search.over

    def any_colours(self) -> Ints:
        return self.draws.integers(self.count, size=self.problem.size).astype(np.int32)

    def choose_tenure(self, steps: int) -> None:
        """Graphs with deep traps want a long one, so both are tried from the same start."""
        colours, tenures = self.any_colours(), (tabucol.TENURE, 1 + self.problem.size // 3)

        def clashes(tenure: int) -> int:
            self.tabu.tenure = tenure
            return self.improved(colours, steps).clashes

        self.tabu.tenure = min(tenures, key=clashes)

    def improved(self, colours: Ints, steps: int) -> Member:
        search, tabu = self.search, self.tabu
        tabucol.start(tabu, colours.astype(np.int32), self.count, search.rng)
        # Only then are the clashes the objective.
        log = search.incumbent.log if self.problem.aim == INTERFERENCE else NO_LOG
        for moves in search.chunks():
            before = tabu.step
            tabucol.improve(tabu, search.rng, moves, log, search.state.evaluations)
            search.state.evaluations += tabu.step - before
            better = self.problem.aim == INTERFERENCE and tabu.fewest < search.best.objective
            if better or not tabu.fewest:
                search.begin(tabu.best.copy())
            if tabu.step >= steps or not tabu.fewest or self.over:
                break
        return Member(tabu.fewest, tabu.best.copy())


def by_tabu(attempt: Attempt) -> None:
    """Ever longer runs, in turn from the best colouring and from none."""
    steps, colours = 50 * attempt.problem.size, attempt.colours
    while not attempt.over:
        attempt.improved(colours, steps)
        colours = attempt.any_colours() if colours is attempt.colours else attempt.colours
        steps += steps // 4


def memetic(attempt: Attempt) -> None:
    steps, count, draws = FIRST_STEPS * attempt.problem.size, attempt.count, attempt.draws
    pair = [
        attempt.improved(attempt.colours, steps),
        attempt.improved(attempt.any_colours(), steps),
    ]
    elder = attempt.any_colours()
    while not attempt.over:
        elite = pair[0]
        for generation in range(CYCLE):
            one, other = (member.colours for member in pair)
            if attempt.over or _alike(one, other, count):
                break
            children = (
                tabucol.crossed(one, other, count, draws),
                tabucol.crossed(other, one, count, draws),
            )
            pair = [attempt.improved(child, steps) for child in children]
            elite = min(pair + [elite] * bool(generation), key=lambda member: member.clashes)
        if not attempt.over and draws.random() < TRIAL_SHARE:
            attempt.choose_tenure(TRIAL_STEPS * attempt.problem.size)
        if _alike(pair[1].colours, elder, count):  # All have come to one colouring, so start anew.
            steps = int(attempt.problem.size * np.exp(draws.uniform(*np.log(STEPS_A_NODE))))
            pair[1], elder = attempt.improved(attempt.any_colours(), steps), attempt.any_colours()
            elite = Member(tabucol.MANY, attempt.any_colours())
        pair[0], elder = Member(tabucol.MANY, elder), elite.colours


def _alike(one: Ints, other: Ints, count: int) -> bool:
    shared = np.bincount(one * count + other, minlength=count * count).reshape(count, count)
    return bool(shared.max(axis=1).sum() > 0.99 * len(one))


def _with_copies(search: Search) -> None:
    """Short annealings from the best colouring, each of which takes out another copy."""
    moves = min(200_000, 300 * search.problem.size)
    for turn in search.rounds(moves):
        if (stage := turn % 8) == 0:
            search.begin(search.leader[1])
        metropolis(
            search.state,
            search.rng,
            search.incumbent,
            Annealer(temperature=0.35 * 0.85**stage),
            moves,
        )


def _run_method(
    try_fewer: Callable[[Attempt], None] | None, search: Search, parameters: NoParameters
) -> None:
    problem = cast(ColouringProblem, search.problem)
    if problem.sorts:
        _with_copies(search)
        return
    tabu = tabucol.tabu_for(problem)
    while not search.over and (attempt := Attempt(search, tabu)).count > 1:
        (try_fewer or (memetic if problem.aim == COLOURS else by_tabu))(attempt)


def _dsatur(search: Search, parameters: NoParameters) -> None:
    search.begin(search.problem.encode(()))


def rehearse(problem: ColouringProblem) -> None:
    tabu, rng = tabucol.tabu_for(problem), seeded(0)
    tabucol.start(tabu, np.full(problem.size, NONE, np.int32), 2, rng)
    tabucol.improve(tabu, rng, 1, NO_LOG, 0)
    metropolis(
        problem.new_state(), rng, Incumbent(solution=problem.encode(())), Annealer(temperature=0), 0
    )


AUTO, *_others = (
    Method(name, about, NoParameters, partial(_run_method, try_fewer), rehearse=rehearse)
    for name, about, try_fewer in (
        ("auto", "The memetic method for colours, and tabu search for channels.", None),
        ("tabucol", "Tabu search that weighs every change of a clashing node's colour.", by_tabu),
        (
            "partition-memetic",
            "Crosses two colourings, and improves each child by tabu search.",
            memetic,
        ),
    )
)
_DSATUR = Method(
    "dsatur", "Colours the most hemmed-in node first, in one pass.", NoParameters, _dsatur
)
CLASSIC_METHODS = {method.name: method for method in (_DSATUR, *_others)}
