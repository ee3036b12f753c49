"""A design under search. Each demand goes by its cheapest ways that still have room.

With capacities that is no more than a legal routing, so the check may find a cheaper one. A move
builds or closes a link, or closes one and builds the cheapest detour for its flow (Ghamlouche,
Crainic and Gendreau, 2003). Links that then carry nothing are closed too.
"""

import math

from planner.search.compiled import Floats, Floats2, Ints, Ints2
from planner.search.compiled.containers import Heap, Lists
from planner.search.compiled.rng import Rng
from planner.search.core.state import State

NONE = -1
CRUMB = 1e-9


class Design(State):
    """A solution says of each link whether it is built, or is all NONE."""

    around: Lists
    link_of: Ints
    ends: Ints2
    unit: Floats
    fixed: Floats
    capacity: Floats
    required: Ints
    trips: Ints2
    amounts: Floats
    built: Ints2
    carried: Floats2
    """Row `now` of these two is the design, and the other row that which is proposed."""
    cost: Floats
    reach: Floats
    via: Ints
    heap: Heap
    penalty: float
    now: int = 0
    link: int = 0
    link_filled: bool = False
    unmet: float = 0.0
    total: float = 0.0

    def construct(self, rng: Rng) -> None:
        """Each demand in turn builds what makes its own way cheapest."""
        trial, demands = 1 - self.now, len(self.amounts)
        if self.violation < math.inf:
            return
        for link in range(len(self.unit)):
            self.built[trial, link], self.carried[trial, link] = self.required[link], 0
        first = rng.below(demands)
        for k in range(demands):
            demand = (first + k) % demands
            self.build_way(self.trips[demand, 0], self.trips[demand, 1], self.amounts[demand], NONE)
        self.route()
        if self.unmet:
            for link in range(len(self.unit)):
                self.built[trial, link] = 1
            self.route()
        self.commit()

    def explore(self, origin: int, goal: int) -> None:
        """Dijkstra's search by `cost`, which may end at the goal."""
        for node in range(len(self.reach)):
            self.reach[node] = math.inf
        self.reach[origin] = 0
        self.heap.put(origin, 0)
        while self.heap.size and self.heap.items[0] != goal:
            node = self.heap.pop()
            for k in self.around.span(node):
                other, link = self.around.items[k], self.link_of[k]
                far = self.reach[node] + self.cost[link]
                if far < self.reach[other]:
                    self.reach[other], self.via[other] = far, link
                    self.heap.put(other, far)
        self.heap.clear()

    def send(self, origin: int, goal: int, amount: float) -> float:
        """As much as fits along the way that `explore` found. Returns how much that is."""
        trial = 1 - self.now
        for sending in (False, True):
            node = goal
            while node != origin:
                link = self.via[node]
                if sending:
                    self.carried[trial, link] += amount
                    self.built[trial, link] = 1
                    if self.carried[trial, link] > self.capacity[link] - CRUMB:
                        self.cost[link] = math.inf
                        self.link_filled = True
                else:
                    amount = min(amount, self.capacity[link] - self.carried[trial, link])
                node = self.ends[link, 0] + self.ends[link, 1] - node
        return amount

    def build_way(self, origin: int, goal: int, amount: float, shunned: int) -> None:
        trial = 1 - self.now
        while amount > CRUMB:
            for link in range(len(self.unit)):
                room = min(amount, self.capacity[link] - self.carried[trial, link])
                self.cost[link] = math.inf
                if room > CRUMB and link != shunned:
                    self.cost[link] = (
                        self.unit[link] + self.fixed[link] * (1 - self.built[trial, link]) / room
                    )
            self.explore(origin, goal)
            if self.reach[goal] == math.inf:
                return
            amount -= self.send(origin, goal, amount)

    def route(self) -> None:
        """Carry the demands over the proposed design, and cost it."""
        trial, explored = 1 - self.now, NONE
        self.unmet, self.total = 0.0, 0.0
        for link in range(len(self.unit)):
            self.carried[trial, link] = 0
            usable = self.built[trial, link] and self.capacity[link] > CRUMB
            self.cost[link] = self.unit[link] if usable else math.inf
        for demand in range(len(self.amounts)):
            origin, goal, left = self.trips[demand, 0], self.trips[demand, 1], self.amounts[demand]
            while left > CRUMB:
                if origin != explored or self.link_filled:
                    explored, self.link_filled = origin, False
                    self.explore(origin, NONE)
                if self.reach[goal] == math.inf:
                    self.unmet += left
                    break
                left -= self.send(origin, goal, left)
        for link in range(len(self.unit)):
            self.built[trial, link] = self.required[link] or self.carried[trial, link] > 0
            self.total += self.fixed[link] * self.built[trial, link]
            self.total += self.unit[link] * self.carried[trial, link]

    def propose(self, rng: Rng, limit: float) -> float:
        now, trial, links = self.now, 1 - self.now, len(self.unit)
        if not links:
            return math.inf
        self.link, closing = rng.below(links), rng.below(3) > 0
        for _ in range(20):
            if self.built[now, self.link] != closing:
                self.link = rng.below(links)
        if self.required[self.link]:
            return math.inf
        for link in range(links):
            self.built[trial, link], self.carried[trial, link] = (
                self.built[now, link],
                self.carried[now, link],
            )
        self.built[trial, self.link] ^= 1
        one, other = self.ends[self.link, 0], self.ends[self.link, 1]
        draw = rng.below(4)
        self.move_type = 2 if draw > 1 else self.built[now, self.link]
        if draw == 1 and not self.built[trial, self.link]:
            self.build_way(one, other, self.carried[now, self.link], self.link)
        elif draw > 1 and len(self.amounts):
            self.reroute(rng)
        self.route()
        change = self.total - self.objective + self.penalty * (self.unmet - self.violation)
        return change if change else math.inf

    def reroute(self, rng: Rng) -> None:
        """Build new ways for what the closing leaves stranded, or for a few demands at random."""
        trial, shunned = 1 - self.now, self.link if self.built[self.now, self.link] else NONE
        for _ in range(1 + rng.below(3)):
            demand = rng.below(len(self.amounts))
            for link in range(len(self.unit)):
                self.cost[link] = self.unit[link] if self.built[trial, link] else math.inf
            for _ in range(4 if shunned != NONE else 0):
                self.explore(self.trips[demand, 0], self.trips[demand, 1])
                if self.reach[self.trips[demand, 1]] == math.inf:
                    break
                demand = rng.below(len(self.amounts))
            amount = self.amounts[demand] * (1 + 2 * rng.unit())
            self.build_way(self.trips[demand, 0], self.trips[demand, 1], amount, shunned)

    def commit(self) -> None:
        self.now, self.violation, self.objective = 1 - self.now, self.unmet, self.total

    def entering(self) -> int:
        return self.link

    def leaving(self) -> int:
        return self.link

    def write(self, solution: Ints) -> None:
        for link in range(len(self.unit)):
            solution[link] = self.built[self.now, link]

    def read(self, solution: Ints) -> None:
        self.violation = math.inf
        if len(solution) and solution[0] != NONE:
            for link in range(len(self.unit)):
                self.built[1 - self.now, link] = solution[link] or self.required[link]
            self.route()
            self.commit()
