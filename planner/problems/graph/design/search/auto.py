"""Network design's own method.

Annealing and slope scaling (Kim and Pardalos, 1999) give good designs. HiGHS then searches large
neighbourhoods of the best, among the links that those use. A small problem also goes to it in
full, which gives a bound.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.arrays import Values
from planner.files.cells import Integer, Number
from planner.files.tables import column
from planner.problems.graph.design.case import LinkMask
from planner.problems.graph.design.search.exact import DesignModel, min_cost_flows
from planner.problems.graph.design.search.problem import DesignProblem
from planner.problems.graph.design.search.state import DesignState
from planner.search.core.encoding import weighted_order
from planner.search.core.method import Method
from planner.search.core.score import Score
from planner.search.core.search import Search
from planner.search.parts.cooling import GeometricCooling, temperature_column
from planner.search.parts.metropolis import Annealer, metropolis

DesignSearch = Search[DesignProblem, DesignState]

# Flow variables, up to which HiGHS is quick enough for each job.
MAX_FULL_MIP = 12_000
MAX_MIP_BY_DEMAND = 40_000
MAX_LP = 200_000

# Shares of the budget.
START_FOR_FULL_MIP = 0.03
"""The first annealing of a small problem, which need only give HiGHS a design to beat."""
SLOPE_SCALING_SHARE = 0.05
FULL_MIP_SHARE = 0.25
NEIGHBOURHOOD_SHARE = 0.1
"""The most for any one neighbourhood."""

UNTIMED_NODES = 50
MOVES_PER_MIP = 5000
"""Under an iteration budget, HiGHS gets so many nodes, and they count as so many moves."""
MIN_FLOW = 1e-7
"""HiGHS's own tolerance. A link that carries less is not built."""
MIN_SLOPE_FLOW = 1e-6
MIN_FIRST_LOAD = 0.3
"""Slope scaling begins with each link filled at random to between this share and all of it."""

ANNEALING_WEIGHT = 3
SLOPE_SCALING_WEIGHT = 1 / 6
"""What a link's frequency gains from a whole annealing, and from one round of slope scaling."""
MIN_CHANCE = 0.02
"""Added to each link's weight in a draw, so that none is ruled out."""
GROWTH = 1.2
SHRINKAGE = 0.7
"""Of the neighbourhoods, after one that HiGHS finished and after one that it did not."""


@dataclass(frozen=True)
class Parameters:
    """Those of the annealing, and how the budget is split between it and HiGHS."""

    first_temperature: float = temperature_column(
        "First temperature", 0.6, "Each cooling begins at between half of it and all."
    )
    cooling: float = column(
        "Cooling", Number(1e-9, 1), "The last temperature, as a share of the first.", default=0.1
    )
    annealing_share: float = column(
        "Share for annealing",
        Number(0.001, 1),
        "Of the budget, before HiGHS begins on a problem that is too large to solve in full.",
        default=0.25,
    )
    turn: float = column(
        "Turn",
        Number(0.001, 1),
        "The share of the budget that HiGHS and annealing then each get in turn.",
        default=0.1,
    )
    slope_scaling_rounds: int = column(
        "Rounds of slope scaling", Integer(1, 10**6), "At most.", default=12
    )


class Matheuristic:
    """One thread's stages, which pass on what they learn as a frequency for each link."""

    def __init__(self, search: DesignSearch, parameters: Parameters) -> None:
        self._search = search
        self._parameters = parameters
        self._problem = search.problem
        self._case = search.problem.case
        self._all_links = np.ones(self._problem.size, bool)
        self._frequency = np.zeros(self._problem.size)
        """How often each link has been in a good design."""
        arcs = len(self._case.arcs)
        self._suits_lp = arcs * len(np.unique(self._case.origins)) <= MAX_LP
        self._suits_full_mip = arcs * len(self._case.amounts) <= MAX_FULL_MIP

    def run(self) -> None:
        search = self._search
        if not self._suits_lp:
            self._anneal(1)
            return
        self._anneal(
            START_FOR_FULL_MIP if self._suits_full_mip else self._parameters.annealing_share
        )
        if not search.over:
            self._scale_slopes()
        if self._suits_full_mip and search.index == 0 and not search.over:
            self._solve_mip(self._all_links, self._problem.is_required, FULL_MIP_SHARE)
        self._alternate()

    def _alternate(self) -> None:
        """Large neighbourhood search and annealing take turns. The last turns are HiGHS's."""
        search = self._search
        turn = self._parameters.turn
        radius = self._best_design().sum() / 5 + 2
        while not search.over:
            until = search.progress + turn
            for _ in search.rounds(MOVES_PER_MIP):
                finished = self._solve_neighbourhood(radius)
                radius = min(self._problem.size, radius * (GROWTH if finished else SHRINKAGE))
                if search.progress > until:
                    break
            if search.progress < 1 - 2 * turn:
                self._anneal(turn)

    def _anneal(self, share: float) -> None:
        """One cooling over a share of the budget. The colder a design, the more its links count."""
        search = self._search
        state = search.state
        highest = self._parameters.first_temperature
        first = self._problem.typical_delta * search.draws.uniform(highest / 2, highest)
        cooling = GeometricCooling(first, self._parameters.cooling)
        began = search.progress
        usage = np.zeros(self._problem.size)
        for moves in search.chunks():
            progress = (search.progress - began) / share
            annealer = Annealer(temperature=cooling.temperature(progress))
            metropolis(state, search.rng, search.incumbent, annealer, moves)
            if progress >= 1:
                break
            usage += state.built.bits * progress
        self._frequency += ANNEALING_WEIGHT * usage / (usage.max(initial=0) or 1)
        if self._case.is_capacitated and self._suits_lp:  # The best flows beat the greedy ones.
            self._offer_design(state.built.bits > 0)
            self._offer_design(search.incumbent.solution > 0)

    def _scale_slopes(self) -> None:
        """Spread each fixed cost over the link's last flow, and route again, until that settles."""
        search = self._search
        case = self._case
        until = search.progress + SLOPE_SCALING_SHARE
        optional_cost = case.fixed_cost * ~self._problem.is_required
        loads = case.max_flows * search.draws.uniform(MIN_FIRST_LOAD, 1, self._problem.size)
        used = self._all_links
        for _ in range(self._parameters.slope_scaling_rounds):
            slopes = case.unit_cost + optional_cost / np.maximum(loads, MIN_SLOPE_FLOW)
            flows = min_cost_flows(case, self._all_links, slopes, search.seconds_left)
            if flows is None:
                return
            self._offer_flows(flows)
            used_before = used
            used = flows > MIN_FLOW
            loads = np.where(used, flows, loads)
            self._frequency += SLOPE_SCALING_WEIGHT * used
            if (used == used_before).all() or search.over or search.progress > until:
                break
        self._offer_design(used)

    def _solve_neighbourhood(self, radius: float) -> bool:
        """So many links may be added to the best design, and twice as many of its own closed.

        Frequent links are the likelier to be offered, and rare ones to be put in doubt.
        """
        best = self._best_design()
        frequency = self._frequency / (self._frequency.max() or 1)
        closable = self._draw(best, 1 - frequency, 2 * radius)
        buildable = self._draw(~best, frequency, radius)
        kept = (best & ~closable) | self._problem.is_required
        return self._solve_mip(best | buildable, kept, NEIGHBOURHOOD_SHARE)

    def _draw(self, among: LinkMask, weights: Values, count: float) -> LinkMask:
        order = weighted_order(weights + MIN_CHANCE, self._search.draws)
        drawn = np.zeros(len(among), bool)
        drawn[order[among[order]][: math.ceil(count)]] = True
        return drawn

    def _solve_mip(self, allowed: LinkMask, kept: LinkMask, share: float) -> bool:
        """Search the designs with all kept links and only allowed ones. Says if it finished."""
        search = self._search
        case = self._case
        is_full = bool(allowed.all() and (kept == self._problem.is_required).all())
        by_demand = allowed[case.link_of].sum() * len(case.amounts) <= MAX_MIP_BY_DEMAND
        program = DesignModel(case, allowed, kept, by_demand)

        def take_bound(bound: float) -> bool:
            """Says whether HiGHS is to stop."""
            if is_full and math.isfinite(bound):
                search.prove(bound - 1e-9 * abs(bound))
            return search.over

        score, best = search.leader
        outcome = program.model.solve(
            take_bound,
            nodes=None if search.timed else UNTIMED_NODES,
            seconds=share * search.seconds_left / max(1 - search.progress, share),
            start=(program.built, (best > 0) | kept) if score.legal else None,
            found=lambda values: self._offer_flows(program.link_flows(values)),
        )
        if outcome.values is not None:
            self._offer_flows(program.link_flows(outcome.values))
        if is_full and outcome.proved:
            score, _ = search.leader
            search.prove(math.inf if outcome.values is None else score.objective)
        take_bound(outcome.bound)
        return outcome.proved

    def _best_design(self) -> LinkMask:
        _, best = self._search.leader
        return best > 0

    def _offer_design(self, built: LinkMask) -> None:
        """With its optimal flows, if it has any."""
        flows = min_cost_flows(self._case, built, self._case.unit_cost, self._search.seconds_left)
        if flows is not None:
            self._offer_flows(flows)

    def _offer_flows(self, flows: Values) -> None:
        """Hand in the design that is made of the links they use."""
        built = (flows > MIN_FLOW) | self._problem.is_required
        cost = self._case.fixed_cost @ built + self._case.unit_cost @ flows
        self._search.offer(Score(0, round(float(cost), 8)), built.astype(np.int32))


def design(search: DesignSearch, parameters: Parameters) -> None:
    if search.over:
        return
    if not len(search.problem.case.arcs):
        search.prove(math.inf)  # There is a demand, or the first design had met the bound.
    Matheuristic(search, parameters).run()


def _rehearse(problem: DesignProblem) -> None:
    """Load HiGHS."""
    min_cost_flows(problem.case, np.ones(problem.size, bool), problem.case.unit_cost, seconds=1)


AUTO = Method(
    "auto",
    "Annealing and slope scaling, then exact search among the links they use.",
    Parameters,
    design,
    rehearse=_rehearse,
)
