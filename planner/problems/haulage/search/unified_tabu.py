"""The unified tabu search (Cordeau and others, 2001), as Gronalt and Hirsch (2007) use it.

A step moves one load to its best place on another truck, and forbids its return for a while. Routes
may be late or too long, at penalties that rise while they are and fall while they are not. The
limited neighbourhood moves only the loads at the ends of the longest empty drives, and the
alternating one looks at all loads every few steps.
"""

import math
from dataclasses import dataclass

import numpy as np

from planner.files.cells import Choice, Integer, Number
from planner.files.tables import column
from planner.problems.haulage.search.fleet import NONE
from planner.problems.haulage.search.problem import HaulageProblem
from planner.problems.haulage.search.regret import regret_solution
from planner.problems.haulage.search.relaxed import Relaxed
from planner.search.compiled import Floats, Floats2, Ints, Ints2, Struct, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.core.state import State

REPAIR_EVERY = 100
"""Steps between two tries to make a plan of routes that are not legal."""
PENALTY_RANGE = 1e-3, 1e6


@dataclass(frozen=True)
class Parameters:
    neighbourhood: str = column(
        "Neighbourhood", Choice(("full", "limited", "alternating")), default="alternating"
    )
    divider: int = column(
        "Divider", Integer(1, 1000), "A limited step looks at 1 in so many empty drives.", default=8
    )
    alternation: int = column(
        "Alternation", Integer(1, 1000), "Every so many steps, one is full.", default=8
    )
    adjustment: float = column(
        "Adjustment", Number(0, 10), "How fast the penalties change.", default=0.5
    )
    diversity: float = column(
        "Diversity", Number(0, 10), "The penalty on moves often made.", default=0.015
    )


class UnifiedTabu(Struct):
    routes: Relaxed
    polished: Relaxed
    handed: Ints
    """The solution that is handed to the state."""
    free_at: Ints2
    """By load and shift, as are the next two: the step from which it may return."""
    entered: Ints2
    aspiration: Floats2
    cost: Floats
    """By shift, as are the next two."""
    late: Floats
    over: Floats
    drives: Floats
    tenure: int
    full_every: int
    divider: int
    adjustment: float
    diversity: float
    late_price: float = 1.0
    over_price: float = 1.0
    least_cost: float = math.inf
    step: int = 0
    credit: int = 0
    """Moves that may still be tried."""
    cursor: int = 0
    long_drive: float = 0.0
    total_cost: float = 0.0
    faulty: int = 0
    """How many routes are not legal."""
    chosen_value: float = math.inf
    chosen_load: int = NONE
    chosen_shift: int = NONE
    chosen_after: int = NONE

    def take_stock(self) -> None:
        """Price all routes, adjust the penalties, and choose the next step's neighbourhood."""
        routes, fleet = self.routes, self.routes.fleet
        self.total_cost, self.faulty = 0.0, 0
        late = over = 0.0
        for shift in range(len(self.cost)):
            routes.price(shift, NONE, NONE, NONE)
            self.cost[shift], self.late[shift], self.over[shift] = (
                routes.cost,
                routes.late,
                routes.over,
            )
            self.total_cost += routes.cost
            self.faulty += routes.late + routes.over > 0
            late, over = late + routes.late, over + routes.over
        self.late_price = self._adjusted(self.late_price, late)
        self.over_price = self._adjusted(self.over_price, over)
        self.cursor, self.chosen_value, self.long_drive = 0, math.inf, -1.0
        if self.full_every and self.step % self.full_every == 0:
            return
        count = 0
        for node in range(len(routes.next)):
            if routes.next[node] != NONE and routes.next[node] != node:
                self.drives[count] = self._drive_after(node)
                count += 1
        self.long_drive = (
            self._largest(count, max(1, count // self.divider)) if fleet.loads else 0.0
        )

    def _adjusted(self, price: float, broken: float) -> float:
        price = price * (1 + self.adjustment) if broken > 0 else price / (1 + self.adjustment)
        return min(max(price, PENALTY_RANGE[0]), PENALTY_RANGE[1])

    def _drive_after(self, node: int) -> float:
        routes, fleet = self.routes, self.routes.fleet
        return float(
            fleet.drive[
                fleet.block[routes.shift_of[node]] + fleet.goal[node],
                fleet.origin[routes.next[node]],
            ]
        )

    def _largest(self, count: int, rank: int) -> float:
        """The drive that so many of the first `count` reach, to a second, by halving."""
        low, high = 0.0, 2.0**31
        while high - low > 1000:
            middle, reaching = (low + high) / 2, 0
            for k in range(count):
                reaching += self.drives[k] >= middle
            low, high = (middle, high) if reaching >= rank else (low, middle)
        return low

    def consider(self, load: int) -> int:
        """Try a load on every other shift. Returns how many were tried."""
        routes, fleet, source = self.routes, self.routes.fleet, self.routes.shift_of[load]
        if (
            source == NONE
            or max(self._drive_after(load), self._drive_after(routes.before(load)))
            < self.long_drive
        ):
            return 0
        routes.price(source, load, NONE, NONE)
        saved, saved_cost = self._change(source), routes.cost - self.cost[source]
        others_faulty = (
            self.faulty
            - (self.late[source] + self.over[source] > 0)
            + (routes.late + routes.over > 0)
        )
        tried = 0
        for shift in range(len(self.cost)):
            if shift == source or not fleet.fits[load, shift]:
                continue
            tried += 1
            node = fleet.loads + shift
            while True:
                ahead = routes.next[node]
                if ahead >= fleet.loads or fleet.begun_at[ahead, 0] == NONE:
                    routes.price(shift, NONE, node, load)
                    cost = self.total_cost + saved_cost + routes.cost - self.cost[shift]
                    faulty = (
                        others_faulty
                        - (self.late[shift] + self.over[shift] > 0)
                        + (routes.late + routes.over > 0)
                    )
                    value = saved + self._change(shift)
                    if value >= 0:
                        value += self.diversity * cost * self.entered[load, shift] / (self.step + 1)
                    allowed = self.free_at[load, shift] <= self.step or (
                        faulty == 0 and cost < self.aspiration[load, shift] - 1e-9
                    )
                    if allowed and value < self.chosen_value:
                        self.chosen_value, self.chosen_load = value, load
                        self.chosen_shift, self.chosen_after = shift, node
                node = ahead
                if node >= fleet.loads:
                    break
        return tried

    def _change(self, shift: int) -> float:
        """From the route that was last priced, penalties included."""
        routes = self.routes
        late, over = routes.late - self.late[shift], routes.over - self.over[shift]
        return float(
            routes.cost - self.cost[shift] + self.late_price * late + self.over_price * over
        )

    def advance(self) -> bool:
        """Make the chosen move. Says whether `handed` now holds routes worth a look."""
        routes, polished, load = self.routes, self.polished, self.chosen_load
        self.step += 1
        if self.chosen_value < math.inf:
            self.free_at[load, routes.shift_of[load]] = self.step + self.tenure
            self.entered[load, self.chosen_shift] += 1
            routes.move(load, self.chosen_shift, self.chosen_after)
        self.take_stock()
        if self.faulty and self.step % REPAIR_EVERY:
            return False
        for node in range(len(routes.next)):
            polished.next[node], polished.shift_of[node] = routes.next[node], routes.shift_of[node]
        cost = 0.0
        for shift in range(0 if self.faulty else len(self.cost)):
            polished.polish(shift)
            polished.price(shift, NONE, NONE, NONE)
            cost += polished.cost
        for load in range(0 if self.faulty else routes.fleet.loads):
            if routes.shift_of[load] != NONE:
                self.aspiration[load, routes.shift_of[load]] = min(
                    self.aspiration[load, routes.shift_of[load]], self.total_cost
                )
        for node in range(len(routes.next)):
            self.handed[node] = polished.next[node]
        better = not self.faulty and cost < self.least_cost - 1e-9
        self.least_cost = cost if better else self.least_cost
        return bool(better or self.step % REPAIR_EVERY == 0)


@kernel
def tabu_steps(
    run_method: UnifiedTabu, state: State, rng: Rng, best: Incumbent, moves: int
) -> None:
    free = run_method.routes.fleet.free
    if run_method.step == 0 and run_method.cursor == 0:
        run_method.take_stock()
    run_method.credit += moves
    last = state.evaluations + moves
    while run_method.credit > 0:
        if run_method.cursor < len(free):
            run_method.credit -= run_method.consider(free[run_method.cursor])
            run_method.cursor += 1
            continue
        run_method.credit -= 1 + len(free)
        if run_method.advance():
            # The state has the last word on times, with the queues and breaks left out here.
            state.evaluations = last - run_method.credit
            state.read(run_method.handed)
            state.construct(rng)
            best.update(state)


def run_method(search: Search, parameters: Parameters) -> None:
    problem = search.problem
    assert isinstance(problem, HaulageProblem)
    fleet, nodes = problem.fleet, len(problem.fleet.origin)
    pairs = fleet.loads, nodes - fleet.loads
    following = search.start[:nodes].copy()
    if (following[fleet.free] == NONE).any():
        following = regret_solution(problem)[:nodes]
    shift_of = np.full(nodes, NONE, np.int32)
    for home in range(fleet.loads, nodes):
        node = home
        while shift_of[node] == NONE:
            shift_of[node], node = home - fleet.loads, following[node]
    size = max(2, problem.size * len(problem.work.data.trucks))
    state = UnifiedTabu(
        routes=Relaxed(fleet=fleet, next=following, shift_of=shift_of),
        polished=Relaxed(fleet=fleet, next=following.copy(), shift_of=shift_of.copy()),
        handed=np.full(3 * nodes, NONE, np.int32),
        free_at=np.zeros(pairs, np.int32),
        entered=np.zeros(pairs, np.int32),
        aspiration=np.full(pairs, np.inf),
        cost=np.zeros(pairs[1]),
        late=np.zeros(pairs[1]),
        over=np.zeros(pairs[1]),
        drives=np.zeros(nodes),
        # The chapter's formula is garbled in print. Threads differ by a little.
        tenure=round(4 * math.log10(size) ** 2 * (0.8 + 0.4 * search.draws.random())),
        full_every={"full": 1, "limited": 0}.get(parameters.neighbourhood, parameters.alternation),
        divider=parameters.divider,
        adjustment=parameters.adjustment,
        diversity=parameters.diversity * math.sqrt(size),
    )
    for moves in search.chunks():
        tabu_steps(state, search.state, search.rng, search.incumbent, moves)


UNIFIED_TABU = Method(
    "unified-tabu",
    "Moves one load a step, through plans that may be late, and forbids its return for a while.",
    Parameters,
    run_method,
    regret_solution,
)
