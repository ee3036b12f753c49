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
from planner.problems.haulage.search.instance import LOADING
from planner.problems.haulage.search.problem import HaulageProblem
from planner.problems.haulage.search.regret import regret_solution
from planner.problems.haulage.search.relaxed import MIN_GAIN, RelaxedRoutes
from planner.problems.routing.search import NONE
from planner.search.compiled import Floats, Floats2, Ints, Ints2, Struct, inline, kernel
from planner.search.compiled.rng import Rng
from planner.search.core.incumbent import Incumbent
from planner.search.core.method import Method
from planner.search.core.search import Search
from planner.search.core.state import State

REPAIR_EVERY = 100
"""Steps between two tries to make a plan of routes that are not legal."""
MIN_PENALTY = 1e-3
MAX_PENALTY = 1e6
"""Within these, a penalty soon comes back after a long run of legal or illegal steps."""
DRIVE_PRECISION = 1000
"""Milliseconds, in finding the longest drives."""


@dataclass(frozen=True)
class Parameters:
    """The size of the neighbourhood, and the weights of the penalties."""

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
    """The search's routes and memories. A step's scan can be broken off between two chunks.

    An attribute of a solution is that a load is on a shift.
    """

    routes: RelaxedRoutes
    improved: RelaxedRoutes
    """A copy, whose routes are improved one by one without disturbing the search."""
    candidate: Ints
    """The solution that is handed to the state."""
    best_cost: float = math.inf

    tenure: int
    full_every: int
    """Steps from one full neighbourhood to the next. 0 if there are none."""
    divider: int
    adjustment: float
    diversity: float

    # By attribute.
    tabu_until: Ints2
    frequency: Ints2
    """How often a step has added it."""
    aspiration: Floats2
    """The cost of the best legal solution that had it."""

    # By shift.
    cost: Floats
    lateness: Floats
    overtime: Floats

    total_cost: float = 0.0
    illegal_routes: int = 0
    lateness_penalty: float = 1.0
    overtime_penalty: float = 1.0

    # The step under way.
    step: int = 0
    credit: int = 0
    """Moves that may still be tried."""
    scanned: int = 0
    """How many of the free loads have been considered."""
    drives: Floats
    """Room for the times of all empty drives."""
    min_drive: float = 0.0
    """A load is considered only if an empty drive beside it takes so long."""
    chosen_delta: float = math.inf
    chosen_load: int = NONE
    chosen_shift: int = NONE
    chosen_after: int = NONE

    def begin_step(self) -> None:
        """Evaluate all routes, adjust the penalties, and choose the neighbourhood."""
        routes = self.routes
        self.total_cost = 0.0
        self.illegal_routes = 0
        lateness = 0.0
        overtime = 0.0
        for shift in range(len(self.cost)):
            routes.evaluate(shift, NONE, NONE, NONE)
            self.cost[shift] = routes.cost
            self.lateness[shift] = routes.lateness
            self.overtime[shift] = routes.overtime
            self.total_cost += routes.cost
            self.illegal_routes += routes.lateness + routes.overtime > 0
            lateness += routes.lateness
            overtime += routes.overtime
        self.lateness_penalty = self._adjusted(self.lateness_penalty, lateness)
        self.overtime_penalty = self._adjusted(self.overtime_penalty, overtime)
        self.scanned = 0
        self.chosen_delta = math.inf
        is_full = self.full_every > 0 and self.step % self.full_every == 0
        self.min_drive = 0.0 if is_full else self._long_drive()

    def _adjusted(self, penalty: float, violation: float) -> float:
        factor = 1 + self.adjustment
        penalty = penalty * factor if violation > 0 else penalty / factor
        return min(max(penalty, MIN_PENALTY), MAX_PENALTY)

    def _drive_after(self, node: int) -> float:
        instance = self.routes.instance
        row = instance.block[self.routes.shift_of[node]] + instance.destination[node]
        return float(instance.drive_time[row, instance.origin[self.routes.next[node]]])

    def _long_drive(self) -> float:
        """The time that one in `divider` of the empty drives reaches, by bisection."""
        following = self.routes.next
        count = 0
        for node in range(len(following)):
            if following[node] != NONE and following[node] != node:
                self.drives[count] = self._drive_after(node)
                count += 1
        rank = max(1, count // self.divider)
        low = 0.0
        high = 2.0**31
        while high - low > DRIVE_PRECISION:
            middle = (low + high) / 2
            reaching = 0
            for k in range(count):
                reaching += self.drives[k] >= middle
            if reaching >= rank:
                low = middle
            else:
                high = middle
        return low

    def consider(self, load: int) -> int:
        """Try a load at each position on every other shift. Returns how many shifts were tried."""
        routes = self.routes
        instance = routes.instance
        source = routes.shift_of[load]
        if source == NONE:
            return 0
        longer_drive = max(self._drive_after(load), self._drive_after(routes.predecessor(load)))
        if longer_drive < self.min_drive:
            return 0
        routes.evaluate(source, load, NONE, NONE)
        removal_delta = self._delta(source)
        cost_without = self.total_cost + (routes.cost - self.cost[source])
        illegal_without = self.illegal_routes + self._illegal_change(source)
        tried = 0
        for shift in range(len(self.cost)):
            if shift == source or not instance.fits[load, shift]:
                continue
            tried += 1
            node = instance.loads + shift
            while True:
                following = routes.next[node]
                is_last = following >= instance.loads
                if is_last or instance.begun_at[following, LOADING] == NONE:
                    routes.evaluate(shift, NONE, node, load)
                    delta = removal_delta + self._delta(shift)
                    cost = cost_without + routes.cost - self.cost[shift]
                    is_legal = illegal_without + self._illegal_change(shift) == 0
                    self._offer(load, shift, node, delta, cost, is_legal)
                if is_last:
                    break
                node = following
        return tried

    @inline
    def _offer(
        self, load: int, shift: int, after: int, delta: float, cost: float, is_legal: bool
    ) -> None:
        """Choose the move if it is admissible and the best so far. `cost` is the whole plan's."""
        if delta >= 0:  # Continuous diversification: attributes that were often added cost more.
            delta += self.diversity * cost * self.frequency[load, shift] / (self.step + 1)
        is_tabu = self.tabu_until[load, shift] > self.step
        aspires = is_legal and cost < self.aspiration[load, shift] - MIN_GAIN
        if (aspires or not is_tabu) and delta < self.chosen_delta:
            self.chosen_delta = delta
            self.chosen_load = load
            self.chosen_shift = shift
            self.chosen_after = after

    def _delta(self, shift: int) -> float:
        """From the shift's route to the one that was last evaluated, penalties included."""
        routes = self.routes
        return float(
            (routes.cost - self.cost[shift])
            + self.lateness_penalty * (routes.lateness - self.lateness[shift])
            + self.overtime_penalty * (routes.overtime - self.overtime[shift])
        )

    @inline
    def _illegal_change(self, shift: int) -> int:
        """In the number of illegal routes, likewise."""
        was_illegal = self.lateness[shift] + self.overtime[shift] > 0
        return int(self.routes.lateness + self.routes.overtime > 0) - int(was_illegal)

    def finish_step(self) -> bool:
        """Make the chosen move. Says whether `candidate` now holds routes worth a look."""
        routes = self.routes
        self.step += 1
        if self.chosen_delta < math.inf:
            load = self.chosen_load
            self.tabu_until[load, routes.shift_of[load]] = self.step + self.tenure
            self.frequency[load, self.chosen_shift] += 1
            routes.relocate(load, self.chosen_shift, self.chosen_after)
        self.begin_step()
        is_repair_due = self.step % REPAIR_EVERY == 0
        if self.illegal_routes and not is_repair_due:
            return False
        for node in range(len(routes.next)):
            self.improved.next[node] = routes.next[node]
            self.improved.shift_of[node] = routes.shift_of[node]
        is_best = self.illegal_routes == 0 and self._record_legal()
        for node in range(len(routes.next)):
            self.candidate[node] = self.improved.next[node]
        return is_best or is_repair_due

    def _record_legal(self) -> bool:
        """Lower the aspiration levels and improve each route. Says whether that is a new best."""
        for load in range(self.routes.instance.loads):
            shift = self.routes.shift_of[load]
            if shift != NONE:
                self.aspiration[load, shift] = min(self.aspiration[load, shift], self.total_cost)
        cost = 0.0
        for shift in range(len(self.cost)):
            self.improved.descend(shift)
            self.improved.evaluate(shift, NONE, NONE, NONE)
            cost += self.improved.cost
        is_best = cost < self.best_cost - MIN_GAIN
        if is_best:
            self.best_cost = cost
        return is_best


@kernel
def _tabu_steps(tabu: UnifiedTabu, state: State, rng: Rng, best: Incumbent, moves: int) -> None:
    free = tabu.routes.instance.free
    if tabu.step == 0 and tabu.scanned == 0:
        tabu.begin_step()
    tabu.credit += moves
    evaluations_at_end = state.evaluations + moves
    while tabu.credit > 0:
        if tabu.scanned < len(free):
            tabu.credit -= tabu.consider(free[tabu.scanned])
            tabu.scanned += 1
            continue
        tabu.credit -= 1 + len(free)
        if tabu.finish_step():
            # The state has the last word on times, with the queues and breaks left out here.
            state.evaluations = evaluations_at_end - tabu.credit
            state.read(tabu.candidate)
            state.construct(rng)
            best.update(state)


def _first_routes(search: Search[HaulageProblem, State]) -> RelaxedRoutes:
    """Those that the search was given, or the regret construction's if they lack a load."""
    instance = search.problem.instance
    nodes = len(instance.origin)
    following = search.start[:nodes].copy()
    if (following[instance.free] == NONE).any():
        following = regret_solution(search.problem)[:nodes]
    shift_of = np.full(nodes, NONE, np.int32)
    for home in range(instance.loads, nodes):
        node = home
        while shift_of[node] == NONE:
            shift_of[node] = home - instance.loads
            node = following[node]
    return RelaxedRoutes(instance=instance, next=following, shift_of=shift_of)


def _unified_tabu(search: Search[HaulageProblem, State], parameters: Parameters) -> None:
    problem = search.problem
    instance = problem.instance
    nodes = len(instance.origin)
    shifts = nodes - instance.loads
    attributes = (instance.loads, shifts)
    size = max(2, problem.size * len(problem.work.data.trucks))
    # The chapter's formula is garbled in print. Threads differ by up to a fifth either way.
    tenure = round(4 * math.log10(size) ** 2 * (0.8 + 0.4 * search.draws.random()))
    full_every = {"full": 1, "limited": 0, "alternating": parameters.alternation}
    routes = _first_routes(search)
    tabu = UnifiedTabu(
        routes=routes,
        improved=RelaxedRoutes(
            instance=instance, next=routes.next.copy(), shift_of=routes.shift_of.copy()
        ),
        candidate=np.full(3 * nodes, NONE, np.int32),
        tenure=tenure,
        full_every=full_every[parameters.neighbourhood],
        divider=parameters.divider,
        adjustment=parameters.adjustment,
        diversity=parameters.diversity * math.sqrt(size),
        tabu_until=np.zeros(attributes, np.int32),
        frequency=np.zeros(attributes, np.int32),
        aspiration=np.full(attributes, np.inf),
        cost=np.zeros(shifts),
        lateness=np.zeros(shifts),
        overtime=np.zeros(shifts),
        drives=np.zeros(nodes),
    )
    for moves in search.chunks():
        _tabu_steps(tabu, search.state, search.rng, search.incumbent, moves)


UNIFIED_TABU = Method(
    "unified-tabu",
    "Moves one load a step, through plans that may be late, and forbids its return for a while.",
    Parameters,
    _unified_tabu,
    first=regret_solution,
)
