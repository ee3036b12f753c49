"""Routes that may be late or too long, for the unified tabu search."""

from planner.problems.haulage.search.instance import LOADING, UNLOADING, Instance
from planner.problems.routing.search import NONE
from planner.search.compiled import Ints, Struct, inline

MILLISECONDS_A_MINUTE = 60_000
MIN_GAIN = 1e-9
"""A smaller one is an error of rounding."""


class RelaxedRoutes(Struct):
    """Rings of nodes that hold every free load. They know nothing of queues and breaks.

    `evaluate` leaves its findings on one route in `cost`, `lateness` and `overtime`.
    """

    instance: Instance
    next: Ints
    shift_of: Ints
    cost: float = 0.0
    lateness: float = 0.0
    """Minutes by which time windows are missed."""
    overtime: float = 0.0
    """Minutes over the limits on the day's length and on its driving."""

    # As they stand in the course of an evaluation.
    time: int = 0
    waited: int = 0
    slack: int = 0
    """The forward time slack: how much later the truck could leave, and be no later anywhere."""
    driving: int = 0

    def evaluate(self, shift: int, without: int, after: int, extra: int) -> None:
        """A route with one load taken out, and one put in after a node. Either can be NONE."""
        instance = self.instance
        home = instance.loads + shift
        self.cost = 0.0
        self.lateness = 0.0
        self.time = instance.earliest_departure[shift]
        self.waited = 0
        self.slack = instance.latest_return[shift]
        self.driving = 0
        node = last = home
        while True:
            if node != home and node != without:
                self._carry(shift, last, node)
                last = node
            if node == after:
                self._carry(shift, last, extra)
                last = extra
            node = self.next[node]
            if node == home:
                break
        self._drive_empty(shift, last, home)
        self._serve(0, instance.latest_return[shift], 0)
        self.cost += instance.fixed_cost[shift] * (last != home)
        departure = instance.earliest_departure[shift] + min(self.waited, self.slack)
        excess_duration = max(0, self.time - departure - instance.max_duration[shift])
        excess_driving = max(0, self.driving - instance.max_driving[shift])
        self.overtime = (excess_duration + excess_driving) / MILLISECONDS_A_MINUTE

    @inline
    def _drive_empty(self, shift: int, node: int, following: int) -> None:
        instance = self.instance
        row = instance.block[shift] + instance.destination[node]
        site = instance.origin[following]
        self.cost += instance.empty_rate[shift] * instance.distance[row, site]
        self.time += instance.drive_time[row, site]
        self.driving += instance.drive_time[row, site]

    def _carry(self, shift: int, last: int, load: int) -> None:
        instance = self.instance
        landing = instance.origin[load]
        mill = instance.destination[load]
        haul = instance.drive_time[instance.block[shift] + landing, mill]
        self._drive_empty(shift, last, load)
        self.cost += instance.load_cost(load, shift)
        self.driving += haul
        if instance.begun_at[load, UNLOADING] != NONE:
            self.time = instance.begun_at[load, UNLOADING] + instance.service[mill]
            self.slack = 0
            return
        first_loading = max(instance.opens.head(landing), instance.earliest_loading[load])
        last_unloading = min(instance.last_closing(mill), instance.latest_unloading[load])
        self._serve(first_loading, instance.last_closing(landing), instance.service[landing])
        self.time += haul
        self._serve(instance.opens.head(mill), last_unloading, instance.service[mill])

    @inline
    def _serve(self, opens: int, closes: int, service: int) -> None:
        self.slack = min(self.slack, max(0, self.waited + closes - self.time))
        self.waited += max(0, opens - self.time)
        self.time = max(self.time, opens)
        self.lateness += max(0, self.time - closes) / MILLISECONDS_A_MINUTE
        self.time += service

    def predecessor(self, load: int) -> int:
        node = self.instance.loads + self.shift_of[load]
        while self.next[node] != load:
            node = self.next[node]
        return int(node)

    def relocate(self, load: int, shift: int, after: int) -> None:
        self.next[self.predecessor(load)] = self.next[load]
        self.next[load] = self.next[after]
        self.next[after] = load
        self.shift_of[load] = shift

    def descend(self, shift: int) -> None:
        """Swap two loads of a legal route for as long as that is legal and cheaper."""
        loads = self.instance.loads
        self.evaluate(shift, NONE, NONE, NONE)
        best_cost = self.cost
        one = self.next[loads + shift]
        while one < loads:
            other = self.next[one]
            has_improved = False
            is_free = self.instance.begun_at[one, LOADING] == NONE
            while is_free and other < loads and not has_improved:
                self._swap(one, other)
                self.evaluate(shift, NONE, NONE, NONE)
                is_legal = self.lateness + self.overtime == 0
                has_improved = is_legal and self.cost < best_cost - MIN_GAIN
                if has_improved:
                    best_cost = self.cost
                else:
                    self._swap(other, one)
                    other = self.next[other]
            one = self.next[loads + shift if has_improved else one]

    def _swap(self, first: int, second: int) -> None:
        """Two loads that stand in this order in one route."""
        shift = self.shift_of[first]
        before_second = self.predecessor(second)
        self.relocate(second, shift, self.predecessor(first))
        if before_second != first:
            self.relocate(first, shift, before_second)
