"""A design under search. Each demand goes by its shortest paths that still have room.

With capacities that is no more than a feasible routing, so the check may find a cheaper one. A move
builds or closes a link, or closes one and builds the cheapest detour for its flow (Ghamlouche,
Crainic and Gendreau, 2003). Links that then carry nothing are closed too.
"""

import math

from planner.search.compiled import Floats, Ints, Ints2, inline
from planner.search.compiled.containers import Heap, Lists, Table
from planner.search.compiled.rng import Rng
from planner.search.core.encoding import OPEN
from planner.search.core.state import State
from planner.search.encodings.bits import BitString

EVERY_NODE = -1
"""As the destination of a search for shortest paths."""
FLOW_TOLERANCE = 1e-9
"""Less flow than this, or less room for it, is none."""

MOVE_NAMES = ("building", "closing", "rerouting")
BUILDING, CLOSING, REROUTING = range(len(MOVE_NAMES))

LINK_DRAWS = 20
"""Tries at a link that is built, or at one that is not. Either sort may be rare."""
MAX_REROUTED = 3
"""Demands in one move. With more, it can build links that pay only when they are shared."""
STRANDED_DRAWS = 4
"""Tries at a demand that a closing has cut off. Each costs a shortest path."""
MAX_EXAGGERATION = 3
"""A rerouted demand may pose as so many times its size, standing in for those that would follow."""


class DesignState(State):
    """The built links and their flows. A link is built only if it is required or carries something.

    A solution has 1 for a built link and 0 for a closed one. In a partial one, `construct` may
    build those that are OPEN. The violation is the demand that is not carried.
    """

    around: Lists
    link_of: Ints
    """For each place in `around`."""
    ends: Ints2
    unit_cost: Floats
    fixed_cost: Floats
    capacity: Floats
    is_required: Ints
    origin: Ints
    destination: Ints
    amount: Floats
    """These three are of each demand. Those with the same origin stand together."""
    built: BitString
    flow: Floats
    trial: BitString
    trial_flow: Floats
    """The proposed design. All routing works on these two, and `commit` copies them."""
    is_barred: Ints
    """The links that `build_paths` may not use. There are none between moves."""
    length: Floats
    """Of each link, as `find_paths` sees it."""
    distance: Floats
    last_link: Ints
    """On the shortest path to each node."""
    heap: Heap
    penalty: float
    """The energy of a unit of demand that is not carried."""
    flipped: int = 0
    paths_are_stale: bool = False
    """Whether a link has filled up since the paths were found."""
    trial_unmet: float = 0.0
    trial_cost: float = 0.0

    def construct(self, rng: Rng) -> None:
        """Each demand in turn builds what makes its own paths cheapest, from a random one on."""
        if self.violation < math.inf:
            return
        demands = len(self.amount)
        first = rng.below(demands)
        for k in range(demands):
            demand = (first + k) % demands
            self.build_paths(self.origin[demand], self.destination[demand], self.amount[demand])
        for link in range(len(self.flow)):
            self.is_barred[link] = False
        self.route()
        if self.trial_unmet:
            for link in range(len(self.flow)):
                self.trial.bits[link] = 1
            self.route()
        self.commit()

    def find_paths(self, origin: int, destination: int) -> None:
        """Dijkstra's (1959) search by `length`, which ends at the destination."""
        for node in range(len(self.distance)):
            self.distance[node] = math.inf
        self.distance[origin] = 0
        self.heap.put(origin, 0)
        while self.heap.size and self.heap.items[0] != destination:
            node = self.heap.pop()
            for k in self.around.span(node):
                neighbour = self.around.items[k]
                link = self.link_of[k]
                distance = self.distance[node] + self.length[link]
                if distance < self.distance[neighbour]:
                    self.distance[neighbour] = distance
                    self.last_link[neighbour] = link
                    self.heap.put(neighbour, distance)
        self.heap.clear()

    @inline
    def predecessor(self, node: int) -> int:
        link = self.last_link[node]
        return int(self.ends[link, 0] + self.ends[link, 1] - node)

    @inline
    def room(self, link: int) -> float:
        return float(self.capacity[link] - self.trial_flow[link])

    def augment(self, origin: int, destination: int, amount: float) -> float:
        """Send as much as fits along the path that was found, and build it. Returns how much."""
        node = destination
        while node != origin:
            amount = min(amount, self.room(self.last_link[node]))
            node = self.predecessor(node)
        node = destination
        while node != origin:
            link = self.last_link[node]
            self.trial_flow[link] += amount
            self.trial.bits[link] = 1
            if self.trial_flow[link] > self.capacity[link] - FLOW_TOLERANCE:
                self.length[link] = math.inf
                self.paths_are_stale = True
            node = self.predecessor(node)
        return amount

    def build_paths(self, origin: int, destination: int, amount: float) -> None:
        """Carry an amount where it costs least, with a new link's fixed cost spread over it."""
        while amount > FLOW_TOLERANCE:
            for link in range(len(self.flow)):
                fitting = min(amount, self.room(link))
                self.length[link] = math.inf
                if fitting > FLOW_TOLERANCE and not self.is_barred[link]:
                    building = self.fixed_cost[link] * (1 - self.trial.bits[link])
                    self.length[link] = self.unit_cost[link] + building / fitting
            self.find_paths(origin, destination)
            if self.distance[destination] == math.inf:
                return
            amount -= self.augment(origin, destination, amount)

    def route(self) -> None:
        """Carry all demands anew over the trial design, close its idle links, and cost it."""
        for link in range(len(self.flow)):
            self.trial_flow[link] = 0
            is_usable = self.trial.bits[link] and self.capacity[link] > FLOW_TOLERANCE
            self.length[link] = self.unit_cost[link] if is_usable else math.inf
        self.trial_unmet = 0.0
        searched_from = -1
        for demand in range(len(self.amount)):
            origin = self.origin[demand]
            destination = self.destination[demand]
            left = self.amount[demand]
            while left > FLOW_TOLERANCE:
                if origin != searched_from or self.paths_are_stale:
                    self.find_paths(origin, EVERY_NODE)
                    searched_from = origin
                    self.paths_are_stale = False
                if self.distance[destination] == math.inf:
                    self.trial_unmet += left
                    break
                left -= self.augment(origin, destination, left)
        self.trial_cost = 0.0
        for link in range(len(self.flow)):
            self.trial.bits[link] = self.is_required[link] or self.trial_flow[link] > 0
            self.trial_cost += self.fixed_cost[link] * self.trial.bits[link]
            self.trial_cost += self.unit_cost[link] * self.trial_flow[link]

    def propose(self, rng: Rng, limit: float) -> float:
        """Flip a link. Half the moves then reroute demands, and a quarter may build a detour."""
        if not len(self.flow):
            return math.inf
        link = self.draw_link(rng)
        self.flipped = link
        if self.is_required[link]:
            return math.inf
        self.trial.copy_from(self.built)
        for each in range(len(self.flow)):
            self.trial_flow[each] = self.flow[each]
        self.trial.flip(link)
        is_closing = self.built.bits[link] == 1
        self.move_type = CLOSING if is_closing else BUILDING
        self.is_barred[link] = is_closing
        quarter = rng.below(4)
        if quarter == 1 and is_closing:
            self.build_paths(self.ends[link, 0], self.ends[link, 1], self.flow[link])
        elif quarter > 1:
            self.move_type = REROUTING
            self.reroute(rng, is_closing)
        self.is_barred[link] = False
        self.route()
        added_violation = self.trial_unmet - self.violation
        delta = self.trial_cost - self.objective + self.penalty * added_violation
        return delta if delta else math.inf

    @inline
    def draw_link(self, rng: Rng) -> int:
        """Two times in three a built one, since a link that is built at random is seldom used."""
        link = rng.below(len(self.flow))
        wants_built = rng.below(3) > 0
        for _ in range(LINK_DRAWS):
            if self.built.bits[link] != wants_built:
                link = rng.below(len(self.flow))
        return link

    def reroute(self, rng: Rng, is_closing: bool) -> None:
        """Build new paths for what a closing leaves stranded, or for a few demands at random."""
        if not len(self.amount):
            return
        for _ in range(1 + rng.below(MAX_REROUTED)):
            demand = self.draw_stranded(rng) if is_closing else rng.below(len(self.amount))
            amount = self.amount[demand] * (1 + (MAX_EXAGGERATION - 1) * rng.unit())
            self.build_paths(self.origin[demand], self.destination[demand], amount)

    def draw_stranded(self, rng: Rng) -> int:
        """A demand that has no path in the trial design, or any if none is soon found."""
        for link in range(len(self.flow)):
            self.length[link] = self.unit_cost[link] if self.trial.bits[link] else math.inf
        for _ in range(STRANDED_DRAWS):
            demand = rng.below(len(self.amount))
            self.find_paths(self.origin[demand], self.destination[demand])
            if self.distance[self.destination[demand]] == math.inf:
                return demand
        return rng.below(len(self.amount))

    def commit(self) -> None:
        self.built.copy_from(self.trial)
        for link in range(len(self.flow)):
            self.flow[link] = self.trial_flow[link]
        self.violation = self.trial_unmet
        self.objective = self.trial_cost

    def entering(self) -> int:
        return self.flipped

    def leaving(self) -> int:
        return self.flipped

    def weigh(self, table: Table) -> float:
        change = 0.0
        for link in range(len(self.flow)):
            if self.trial.bits[link] != self.built.bits[link]:
                change += self.built.weigh_flip(table, link)
        return change

    def write(self, solution: Ints) -> None:
        for link in range(len(solution)):
            solution[link] = self.built.bits[link]

    def read(self, solution: Ints) -> None:
        """A partial solution has an infinite violation until it is constructed."""
        is_partial = False
        for link in range(len(solution)):
            self.trial.bits[link] = solution[link] == 1 or self.is_required[link]
            self.trial_flow[link] = 0
            is_partial |= solution[link] == OPEN
        if is_partial:
            self.violation = math.inf
            for link in range(len(solution)):
                self.is_barred[link] = solution[link] == 0 and not self.is_required[link]
        else:
            self.route()
            self.commit()
