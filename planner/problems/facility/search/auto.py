"""Facility maps' own method, which picks its search by the question."""

import math

import numpy as np
from numpy.typing import NDArray

from planner.problems.facility.search import exact
from planner.problems.facility.search.cover import cover_from, reach_all
from planner.problems.facility.search.lagrange import Relaxation
from planner.problems.facility.search.packing import least_worst_trip
from planner.problems.facility.search.problem import FacilityProblem
from planner.problems.facility.search.swaps import (
    Swaps,
    add_greedily,
    shake,
    shake_until_gain,
    substitute,
    swaps_from,
)
from planner.problems.facility.search.trips import NONE, STEEPNESS, below
from planner.problems.facility.search.weber import Alternation
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method, NoParameters
from planner.search.core.search import Search
from planner.search.parts.metropolis import Annealer, metropolis

MOVES_A_SHAKE = 200
MOVES_A_STEP = 25
"""What a round of shaking, and a step of the bound or the cover search, count as."""
SHAKE_HEAT = 0.01, 0.0005
"""First and last, as shares of what one site's demand costs."""
ANNEAL_HEAT = 1.0, 0.03
"""In grains."""
TURNS_A_LIST, MAX_FOUND = 20, 600
BOUND_SHARE = 0.2
"""The most of the budget that the Lagrangian bound takes."""


class LocationSearch:
    def __init__(self, search: Search) -> None:
        assert isinstance(search.problem, FacilityProblem)
        self.search, self.problem, self.case = search, search.problem, search.problem.case
        self.proves = search.index == 0 and not self.problem.asked.anywhere
        self.small = self.proves and exact.is_small(self.problem)

    @property
    def opened(self) -> NDArray[np.bool_]:
        """In this thread's best solution."""
        return np.asarray(self.problem.flags(self.search.incumbent.solution)[0] > 0)

    def run(self) -> None:
        case, search = self.case, self.search
        if not max(1, case.kept.sum()) <= (case.p or math.inf) or case.allowed.sum() < (
            case.p or 1
        ):
            return
        if self.problem.asked.anywhere:
            self._anywhere()
        elif case.capacitated or case.periods > 1:
            self.descend(self.opened)
            self._anneal(100, 0.15)
            self._bound()
            self._prove(0.85 if case.split or not case.capacitated else 0.3)
            self._anneal_on()
        elif case.question in ("centre", "fewest"):
            self.descend(self.opened)
            self._cover(search.iterations + 500_000, 0.2)
            self._bound()
            self._prove(0.5)
            self._cover(math.inf)
        else:
            swaps = self.descend(self.opened)
            if (start := self._bound()) is not None:
                swaps = min(swaps, self.descend(start), key=lambda each: each.total)
            if self.small:
                self._shake(swaps, search.iterations + 300 * MOVES_A_SHAKE)
                self._prove(0.6)
            self._shake(swaps, math.inf)

    def descend(self, opened: NDArray[np.bool_]) -> Swaps:
        swaps = swaps_from(self.problem, opened)
        while not substitute(swaps, 20, self.search.rng) and not self.search.over:
            pass
        self.search.begin(self.problem.solution(swaps.best > 0))
        return swaps

    def _shake(self, swaps: Swaps, until: float) -> None:
        search, (first, last) = self.search, SHAKE_HEAT
        for moves in search.chunks():
            share = abs(search.best.objective) / max(1, swaps.opened.size)
            annealer = share * first * (last / first) ** search.progress
            rounds = 1 + moves // MOVES_A_SHAKE
            while rounds:
                least = swaps.least
                done = shake_until_gain(swaps, rounds, annealer, search.rng)
                rounds -= done
                search.state.evaluations += done * MOVES_A_SHAKE
                if swaps.least < least:
                    search.begin(self.problem.solution(swaps.best > 0))
            if search.iterations >= until:
                return

    def _cover(self, until: float, share: float = 1) -> None:
        """Ask again and again for one site fewer, or for every trip to be shorter."""
        search, problem, kept = self.search, self.problem, self.case.kept
        cover, trips = None, problem.trips
        for moves in search.chunks():
            if cover is None:
                search.catch_up()
                opened = self.opened
                if search.best.legal and self.case.question == "centre":
                    trips = below(trips, (search.best.objective * (1 - 1e-12) - 1e-8) ** STEEPNESS)
                elif search.best.legal and (opened & ~kept).any():
                    worth = cover_from(trips, opened, kept).worth
                    opened[np.where(opened & ~kept, worth, np.inf).argmin()] = False
                cover = cover_from(trips, opened, kept)
            before = cover.step
            if reach_all(cover, 1 + moves // MOVES_A_STEP, search.rng):
                search.state.evaluations += (cover.step - before) * MOVES_A_STEP
                search.begin(problem.solution(cover.opened.position != NONE))
                cover = None
            if search.iterations >= until or search.progress > share:
                return

    def _anneal(self, sweeps: int, until: float = 1) -> None:
        """One cooling, of so many moves for each unit, or until a share of the budget."""
        search, (first, last), annealer = (
            self.search,
            ANNEAL_HEAT,
            Annealer(temperature=0, adapt_every=200),
        )
        began, spent, length = (
            search.iterations,
            search.progress,
            sweeps * len(self.problem.terms.point),
        )
        for moves in search.chunks():
            cooled = max(
                (search.iterations - began) / length,
                (search.progress - spent) / max(1e-3, until - spent),
            )
            annealer.temperature = (
                self.problem.typical_delta * first * (last / first) ** min(1, cooled)
            )
            metropolis(
                search.state,
                search.rng,
                search.incumbent,
                annealer,
                moves if not search.timed else min(moves, length),
            )
            if cooled >= 1:
                break
        if self.case.split and not search.over:
            search.offer(self.problem.judged(search.incumbent.solution), search.incumbent.solution)

    def _anneal_on(self) -> None:
        sweeps = 1000
        while not self.search.over:
            self._anneal(sweeps)
            sweeps += sweeps // 2

    def _bound(self) -> NDArray[np.bool_] | None:
        """Returns the sites that the relaxation would open."""
        search = self.search
        if not (self.proves and search.leader[0].legal):
            return None
        if self.case.question == "centre":
            search.prove(least_worst_trip(self.problem))
            return None
        relaxation, until = Relaxation(self.problem), search.progress + BOUND_SHARE
        for moves in search.chunks():
            for _ in range(1 + moves // (4 * MOVES_A_STEP)):
                relaxation.step(search.leader[0].objective)
            search.prove(self.problem.tightened(relaxation.bound))
            if relaxation.settled or search.progress > until:
                break
        return np.asarray(relaxation.opened[0] | self.opened * (not relaxation.opened.any()))

    def _prove(self, until: float) -> None:
        if self.small:
            exact.prove(self.search, self.problem, until)

    def _anywhere(self) -> None:
        """Good plans at the demand points are set free, in turn with jumps from the best plan."""
        search, problem = self.search, self.problem
        alternation = Alternation(search, problem)
        if len(given := problem.spots(search.start)) == problem.placed:
            alternation.settle(given)
        swaps = self.descend(self.opened)
        if self.case.capacitated:
            self._anneal(200, 0.3)
        alternation.settle(problem.spots(search.incumbent.solution))
        for turn, _ in enumerate(search.chunks() if problem.placed else (), 1):
            if turn % TURNS_A_LIST == 0 and not (problem.cut.any() or self.case.capacitated):
                # Places found so far join the candidates (Brimberg and others, 2014).
                best = self.problem.spots(search.leader[1])
                found = list(alternation.found.values())[-MAX_FOUND:]
                problem = FacilityProblem(problem.asked, [*found, *best])
                opened = problem.case.kept.copy()
                opened[-len(best) :] = True
                swaps = swaps_from(problem, opened)
            shake(swaps, 50, SHAKE_HEAT[0] * swaps.least / swaps.opened.size, search.rng)
            alternation.settle(problem.spots(problem.solution(swaps.slot_of != NONE)))
            alternation.jump()


def run_method(search: Search, parameters: NoParameters) -> None:
    LocationSearch(search).run()


def rehearse(problem: FacilityProblem) -> None:
    import highspy  # noqa: F401

    rng, opened = seeded(0), problem.case.kept
    swaps = swaps_from(problem, opened)
    add_greedily(swaps, 1)
    substitute(swaps, 0, rng)
    shake(swaps, 0, 0.0, rng)
    shake_until_gain(swaps, 0, 0.0, rng)
    reach_all(cover_from(problem.trips, opened, opened), 0, rng)
    Relaxation(problem).step(1.0)
    metropolis(
        problem.new_state(), rng, Incumbent(solution=problem.encode(())), Annealer(temperature=0), 0
    )


AUTO = Method(
    "auto",
    "Shakes the sites and swaps them quickly, while a bound rises to meet the plan.",
    NoParameters,
    run_method,
    rehearse=rehearse,
)
