"""Network design's own method.

Annealing and slope scaling (Kim and Pardalos, 1999) give good designs. HiGHS then searches among
the links that those use, and a small problem goes to it whole, which gives a bound.
"""

import math
from typing import cast

import numpy as np

from planner.problems.common.highs import Values
from planner.problems.graph.design.case import Built
from planner.problems.graph.design.search.exact import Building, cheapest_flows
from planner.problems.graph.design.search.problem import DesignProblem
from planner.problems.graph.design.search.state import Design
from planner.search.core.method import Method, NoParameters
from planner.search.core.score import Score
from planner.search.core.search import Search
from planner.search.parts.metropolis import Annealer, metropolis

MAX_WHOLE = 12_000
"""Flow variables, up to which HiGHS gets the whole problem."""
MAX_BY_DEMAND = 40_000
MAX_LINEAR = 200_000
TURN = 0.1
"""The share of the budget that annealing and HiGHS each get in turn."""
UNTIMED_NODES = 50
MOVES_A_BRANCHING = 5000


class DesignSearch:
    def __init__(self, search: Search) -> None:
        self.search, self.problem = search, cast(DesignProblem, search.problem)
        self.case, self.draws = self.problem.case, search.draws
        self.everything = np.ones(self.problem.size, bool)
        self.liking = np.zeros(self.problem.size)
        """How often each link has been in a good design."""
        self.linear = len(self.case.arcs) * len(np.unique(self.case.trips[:, 0])) <= MAX_LINEAR

    def cool(self, share: float) -> None:
        search, began, state = self.search, self.search.progress, cast(Design, self.search.state)
        hottest, seen = (
            self.problem.typical_delta * self.draws.uniform(0.3, 0.6),
            np.zeros(len(self.liking)),
        )
        for moves in search.chunks():
            cooled = (search.progress - began) / share
            metropolis(
                state,
                search.rng,
                search.incumbent,
                Annealer(temperature=hottest * 0.1**cooled),
                moves,
            )
            if cooled >= 1:
                break
            seen += state.built[state.now] * cooled
        self.liking += 3 * seen / (seen.max(initial=0) or 1)
        if self.case.limited and self.linear:
            self.weigh(state.built[state.now] > 0)
            self.weigh(search.incumbent.solution > 0)

    def weigh(self, built: Built) -> None:
        if (
            carried := cheapest_flows(self.case, built, self.case.unit, self.search.seconds_left)
        ) is not None:
            self.offer(carried)

    def offer(self, carried: Values) -> None:
        built = (carried > 1e-7) | self.problem.required
        cost = self.case.fixed @ built + self.case.unit @ carried
        self.search.offer(Score(0, round(float(cost), 8)), built.astype(np.int32))

    def scale_slopes(self, share: float) -> None:
        """Spread each fixed cost over what the link last carried, and route again."""
        case, until = self.case, self.search.progress + share
        loads = np.minimum(case.capacity, case.amounts.sum()) * self.draws.uniform(
            0.3, 1, len(case.unit)
        )
        used = self.everything
        for _ in range(12):
            unit = case.unit + case.fixed * ~self.problem.required / np.maximum(loads, 1e-6)
            carried = cheapest_flows(case, self.everything, unit, self.search.seconds_left)
            if carried is None:
                return
            self.offer(carried)
            before, used = used, carried > 1e-7
            loads, self.liking = np.where(used, carried, loads), self.liking + used / 6
            if (before == used).all() or self.search.over or self.search.progress > until:
                break
        self.weigh(used)

    def branch(self, allowed: Built, kept: Built, share: float) -> bool:
        """Says whether HiGHS saw it through."""
        search, whole = self.search, bool(allowed.all() and (kept == self.problem.required).all())
        by_demand = allowed[self.case.link].sum() * len(self.case.trips) <= MAX_BY_DEMAND
        building, (score, best) = Building(self.case, allowed, kept, by_demand), search.leader

        def stop(bound: float) -> bool:
            if whole and math.isfinite(bound):
                search.prove(bound - 1e-9 * abs(bound))
            return search.over

        outcome = building.model.solve(
            stop,
            nodes=None if search.timed else UNTIMED_NODES,
            seconds=share * search.seconds_left / max(1 - search.progress, share),
            start=(building.built, (best > 0) | kept) if score.legal else None,
            found=lambda values: self.offer(building.carried(values)),
        )
        if outcome.values is not None:
            self.offer(building.carried(outcome.values))
        if whole and outcome.proved:
            search.prove(math.inf if outcome.values is None else search.leader[0].objective)
        stop(outcome.bound)
        return outcome.proved

    def branch_nearby(self, extra: float) -> bool:
        """So many more links may be built, by liking, and twice as many of the best's closed."""
        best, chances = self.search.leader[1] > 0, self.liking / (self.liking.max() or 1)

        def some(among: Built, weights: Values, many: float) -> Built:
            keys = self.draws.exponential(size=len(best)) / (weights + 0.02)
            last = float(np.sort(keys[among])[: math.ceil(many)].max(initial=0))
            return np.asarray(among & (keys <= last))

        kept = best & ~some(best, 1 - chances, 2 * extra)
        return self.branch(best | some(~best, chances, extra), kept | self.problem.required, 0.1)


def run_method(search: Search, parameters: NoParameters) -> None:
    if search.over:
        return
    work, case = DesignSearch(search), cast(DesignProblem, search.problem).case
    small = len(case.arcs) * len(case.trips) <= MAX_WHOLE
    if not len(case.arcs):
        search.prove(math.inf)
    work.cool((0.03 if small else 0.25) if work.linear else 1)
    if work.linear and not search.over:
        work.scale_slopes(0.05)
    if small and search.index == 0 and not search.over:
        work.branch(work.everything, work.problem.required, 0.25)
    extra = (search.leader[1] > 0).sum() / 5 + 2
    while not search.over:
        until = search.progress + TURN
        for _ in search.rounds(MOVES_A_BRANCHING):
            extra = min(search.problem.size, extra * (1.2 if work.branch_nearby(extra) else 0.7))
            if search.progress > until:
                break
        if search.progress < 1 - 2 * TURN:
            work.cool(TURN)


AUTO = Method(
    "auto",
    "Annealing and slope scaling, then exact search among the links they use.",
    NoParameters,
    run_method,
    rehearse=lambda problem: cheapest_flows(
        problem.case, problem.case.fixed >= 0, problem.case.unit, 1
    ),
)
