"""Facility maps' own method, which picks its searches by the question."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planner.files.cells import Number
from planner.files.tables import column
from planner.problems.facility.search import exact
from planner.problems.facility.search.covering import Covering, cover_all, covering_from
from planner.problems.facility.search.interchange import (
    Interchange,
    add_greedily,
    interchange_from,
    substitute,
)
from planner.problems.facility.search.lagrangian import Relaxation
from planner.problems.facility.search.packing import least_worst_trip
from planner.problems.facility.search.problem import FacilityProblem, LocationSearch
from planner.problems.facility.search.shaking import shake, shaker_for
from planner.problems.facility.search.trips import NONE, STEEPNESS, Trips, cheaper_than
from planner.problems.facility.search.weber import Alternation
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.parts.cooling import GeometricCooling, Stage, temperature_column
from planner.search.parts.metropolis import Annealer, metropolis

# What each sort of work counts as, in the moves of an iteration budget.
MOVES_A_SHAKE = 200
MOVES_A_COVERING_STEP = 25
MOVES_A_SUBGRADIENT_STEP = 100

STEPS_BETWEEN_LOOKS = 20
"""Steps of a descent between two looks at the clock."""
ADAPT_EVERY = 200
"""Moves between two adaptations of the penalties while annealing."""
SHAKES_A_TURN = 50
TURNS_A_CANDIDATE_LIST = 20
MAX_FOUND_CANDIDATES = 600
"""For sites anywhere. More candidates make a better discrete problem, and a slower one."""

_SHARE_OF_A_SITE = "As a share of the cost for each open site."


@dataclass(frozen=True)
class Parameters:
    """Shaking serves the cases without capacities or periods, and annealing the others."""

    first_shaking_temperature: float = column(
        "First shaking temperature", Number(1e-9, 1e6), _SHARE_OF_A_SITE, default=0.01
    )
    last_shaking_temperature: float = column(
        "Last shaking temperature", Number(1e-9, 1e6), _SHARE_OF_A_SITE, default=0.0005
    )
    first_temperature: float = temperature_column(
        "First temperature", 1.0, "Of the annealing, with capacities or periods."
    )
    last_temperature: float = temperature_column(
        "Last temperature", 0.03, "Of the annealing, with capacities or periods."
    )
    bound_share: float = column(
        "Share for the bound",
        Number(0, 1),
        "The most of the first thread's budget that the Lagrangian bound takes.",
        default=0.2,
    )


def open_in_incumbent(search: LocationSearch) -> NDArray[np.bool_]:
    """The open sites of this thread's best solution."""
    return search.problem.open_sites(search.incumbent.solution)


def descend_from(search: LocationSearch, opened: NDArray[np.bool_]) -> Interchange:
    """Substitute sites down to a local optimum, and make that the current solution."""
    interchange = interchange_from(search.problem, opened)
    while not substitute(interchange, STEPS_BETWEEN_LOOKS, search.rng) and not search.over:
        pass
    search.begin(search.problem.layout.solution(interchange.best > 0))
    return interchange


class Stages:
    """One thread's way through a run. Only the first thread works on bounds and proofs.

    A short search comes first each time, as the bound and HiGHS both need a good plan to aim at.
    """

    def __init__(self, search: LocationSearch, parameters: Parameters) -> None:
        self._search = search
        self._parameters = parameters
        self._problem = search.problem
        self._case = search.problem.case
        self._proves = search.index == 0 and not self._problem.asked.anywhere
        self._uses_highs = self._proves and exact.is_small(self._problem)

    def run(self) -> None:
        case = self._case
        if case.p and not case.kept.sum() <= case.p <= case.allowed.sum():
            return  # No plan has p sites, as the diagnosis says.
        if not case.allowed.any():
            return
        if self._problem.asked.anywhere:
            self._solve_weber()
        elif case.capacitated or case.periods > 1:
            self._solve_by_annealing()
        elif case.question in ("centre", "fewest"):
            self._solve_by_covering()
        else:
            self._solve_by_shaking()

    def _solve_by_annealing(self) -> None:
        descend_from(self._search, open_in_incumbent(self._search))
        self._anneal(sweeps=100, until=0.15)
        self._raise_bound()
        # HiGHS seldom closes a single-source case, so annealing keeps most of the time there.
        self._prove(until=0.3 if self._case.single_source else 0.85)
        sweeps = 1000
        while not self._search.over:
            self._anneal(sweeps)
            sweeps += sweeps // 2

    def _solve_by_covering(self) -> None:
        descend_from(self._search, open_in_incumbent(self._search))
        self._cover(moves=500_000, until=0.2)
        self._raise_bound()
        self._prove(until=0.5)
        self._cover()

    def _solve_by_shaking(self) -> None:
        interchange = descend_from(self._search, open_in_incumbent(self._search))
        if (relaxed := self._raise_bound()) is not None:
            from_relaxed = descend_from(self._search, relaxed)
            interchange = min(interchange, from_relaxed, key=lambda each: each.cost)
        if self._uses_highs:
            self._shake(interchange, moves=300 * MOVES_A_SHAKE)
            self._prove(until=0.6)
        self._shake(interchange)

    def _solve_weber(self) -> None:
        """Good plans at the demand points are set free, in turn with jumps from the best plan."""
        search = self._search
        problem = self._problem
        alternation = Alternation(search)
        if len(given := problem.spots(search.start)) == problem.layout.free_sites:
            alternation.settle(given)
        interchange = descend_from(search, open_in_incumbent(search))
        if self._case.capacitated:
            self._anneal(sweeps=200, until=0.3)
        alternation.settle(problem.spots(search.incumbent.solution))
        if not problem.layout.free_sites:
            return
        for turn, _ in enumerate(search.chunks(), 1):
            can_grow = not (problem.truncated.any() or self._case.capacitated)
            if can_grow and turn % TURNS_A_CANDIDATE_LIST == 0:
                problem, interchange = self._reformulated(alternation)
            self._shake_for_a_turn(interchange)
            alternation.settle(problem.spots(problem.layout.solution(interchange.slot_of != NONE)))
            alternation.jump()

    def _reformulated(self, alternation: Alternation) -> tuple[FacilityProblem, Interchange]:
        """The places found so far join the candidates (Brimberg and others, 2014)."""
        _, leading = self._search.leader
        best = self._problem.spots(leading)
        found = list(alternation.found.values())[-MAX_FOUND_CANDIDATES:]
        problem = FacilityProblem(self._problem.asked, [*found, *best])
        opened = problem.case.kept.copy()
        opened[-len(best) :] = True
        return problem, interchange_from(problem, opened)

    def _shake_for_a_turn(self, interchange: Interchange) -> None:
        share = self._parameters.first_shaking_temperature
        temperature = share * interchange.best_cost / interchange.opened.size
        shaker = shaker_for(interchange)
        rounds = SHAKES_A_TURN
        while rounds:
            rounds -= shake(shaker, rounds, temperature, self._search.rng)

    def _shake(self, interchange: Interchange, moves: float = math.inf) -> None:
        """Iterated vertex substitution, which cools over the whole run."""
        search = self._search
        cooling = GeometricCooling.between(
            self._parameters.first_shaking_temperature, self._parameters.last_shaking_temperature
        )
        shaker = shaker_for(interchange)
        end = search.iterations + moves
        for chunk in search.chunks():
            cost_of_a_site = abs(search.best.objective) / max(1, interchange.opened.size)
            temperature = cost_of_a_site * cooling.temperature(search.progress)
            rounds = 1 + chunk // MOVES_A_SHAKE
            while rounds:
                best_cost = interchange.best_cost
                done = shake(shaker, rounds, temperature, search.rng)
                rounds -= done
                search.state.evaluations += done * MOVES_A_SHAKE
                if interchange.best_cost < best_cost:
                    search.begin(self._problem.layout.solution(interchange.best > 0))
            if search.iterations >= end:
                return

    def _cover(self, moves: float = math.inf, until: float = 1) -> None:
        """Ask again and again for one site fewer, or for every trip to be shorter."""
        search = self._search
        end = search.iterations + moves
        trips = self._problem.trips
        covering = None
        for chunk in search.chunks():
            if covering is None:
                search.catch_up()
                covering = self._harder_covering(trips)
                trips = covering.trips
            first_step = covering.step
            if cover_all(covering, 1 + chunk // MOVES_A_COVERING_STEP, search.rng):
                search.state.evaluations += (covering.step - first_step) * MOVES_A_COVERING_STEP
                search.begin(self._problem.layout.solution(covering.opened.position != NONE))
                covering = None
            if search.iterations >= end or search.progress > until:
                return

    def _harder_covering(self, trips: Trips) -> Covering:
        """One that starts from the best plan, and whose solution would beat it."""
        best = self._search.best
        kept = self._case.kept
        opened = open_in_incumbent(self._search)
        closable = opened & ~kept
        if best.legal and self._case.question == "centre":
            just_shorter = best.objective * (1 - 1e-12) - 1e-8
            trips = cheaper_than(trips, just_shorter**STEEPNESS)
        elif best.legal and closable.any():
            scores = covering_from(trips, opened, kept).score
            opened[np.where(closable, scores, np.inf).argmin()] = False
        return covering_from(trips, opened, kept)

    def _anneal(self, sweeps: int, until: float = 1) -> None:
        """One cooling, of so many moves for each unit, or until a share of the budget."""
        search = self._search
        cooling = GeometricCooling.between(
            self._parameters.first_temperature, self._parameters.last_temperature
        )
        annealer = Annealer(temperature=0, adapt_every=ADAPT_EVERY)
        stage = Stage(search, until)
        first_move = search.iterations
        length = sweeps * len(self._problem.data.point)
        for chunk in search.chunks():
            cooled = min(1, max((search.iterations - first_move) / length, stage.progress))
            annealer.temperature = self._problem.typical_delta * cooling.temperature(cooled)
            moves = min(chunk, length) if search.timed else chunk
            metropolis(search.state, search.rng, search.incumbent, annealer, moves)
            if cooled == 1:
                break
        if self._case.split and not search.over:  # The best flows beat those of whole pieces.
            search.offer(self._problem.judged(search.incumbent.solution), search.incumbent.solution)

    def _raise_bound(self) -> NDArray[np.bool_] | None:
        """Returns the sites that the Lagrangian relaxation would open, if it was solved."""
        search = self._search
        if not (self._proves and search.leader[0].legal):
            return None
        if self._case.question == "centre":
            search.prove(least_worst_trip(self._problem))
            return None
        relaxation = Relaxation(self._problem)
        until = search.progress + self._parameters.bound_share
        for chunk in search.chunks():
            for _ in range(1 + chunk // MOVES_A_SUBGRADIENT_STEP):
                relaxation.step(search.leader[0].objective)
            search.prove(self._problem.tightened(relaxation.bound))
            if relaxation.has_converged or search.progress > until:
                break
        if not relaxation.opened.any():
            return open_in_incumbent(search)
        return np.array(relaxation.opened[0])

    def _prove(self, until: float) -> None:
        if self._uses_highs:
            exact.prove(self._search, until)


def locate(search: LocationSearch, parameters: Parameters) -> None:
    Stages(search, parameters).run()


def rehearse(problem: FacilityProblem) -> None:
    """Reach the kernels of every question."""
    import highspy  # noqa: F401

    rng = seeded(0)
    kept = problem.case.kept
    interchange = interchange_from(problem, kept)
    add_greedily(interchange, 1)
    substitute(interchange, 0, rng)
    shake(shaker_for(interchange), 0, 0.0, rng)
    cover_all(covering_from(problem.trips, kept, kept), 0, rng)
    Relaxation(problem).step(1.0)
    incumbent = Incumbent(solution=problem.encode(()))
    metropolis(problem.new_state(), rng, incumbent, Annealer(temperature=0), 0)


AUTO = Method(
    "auto",
    "Shakes the sites and swaps them quickly, while a bound rises to meet the plan.",
    Parameters,
    locate,
    rehearse=rehearse,
)
