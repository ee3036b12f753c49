"""Routes that may be late or too long, for the unified tabu search."""

from planner.problems.haulage.search.fleet import NONE, Fleet
from planner.search.compiled import Ints, Struct, inline

MILLISECONDS_A_MINUTE = 60_000


class Relaxed(Struct):
    """`price` leaves its findings in `cost`, `late` and `over`. Queues and breaks are left out."""

    fleet: Fleet
    next: Ints
    shift_of: Ints
    cost: float = 0.0
    late: float = 0.0
    """Minutes by which windows are missed."""
    over: float = 0.0
    """Minutes over the longest day and the most driving."""
    time: int = 0
    waited: int = 0
    leeway: int = 0
    driving: int = 0

    def price(self, shift: int, without: int, after: int, extra: int) -> None:
        """A route with one load taken out, and one put in after a node. Either can be NONE."""
        fleet, home = self.fleet, self.fleet.loads + shift
        self.cost = self.late = 0.0
        self.time, self.waited, self.driving = fleet.leaves[shift], 0, 0
        self.leeway = fleet.until[shift]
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
        self._serve(0, fleet.until[shift], 0)
        self.cost += fleet.fixed_cost[shift] * (last != home)
        away = self.time - fleet.leaves[shift] - min(self.waited, self.leeway)
        over = max(0, away - fleet.longest[shift]) + max(
            0, self.driving - fleet.most_driving[shift]
        )
        self.over = over / MILLISECONDS_A_MINUTE

    @inline
    def _drive_empty(self, shift: int, node: int, ahead: int) -> None:
        fleet, row = self.fleet, self.fleet.block[shift] + self.fleet.goal[node]
        self.cost += fleet.empty_rate[shift] * fleet.measure[row, fleet.origin[ahead]]
        self.time += fleet.drive[row, fleet.origin[ahead]]
        self.driving += fleet.drive[row, fleet.origin[ahead]]

    def _carry(self, shift: int, last: int, load: int) -> None:
        fleet = self.fleet
        landing, mill = fleet.origin[load], fleet.goal[load]
        self._drive_empty(shift, last, load)
        self.cost += fleet.load_cost(load, shift)
        self.driving += fleet.drive[fleet.block[shift] + landing, mill]
        if fleet.begun_at[load, 1] != NONE:
            self.time, self.leeway = fleet.begun_at[load, 1] + fleet.service[mill], 0
            return
        self._serve(
            max(fleet.opens.head(landing), fleet.earliest[load]),
            self._closes(landing),
            fleet.service[landing],
        )
        self.time += fleet.drive[fleet.block[shift] + landing, mill]
        self._serve(
            fleet.opens.head(mill), min(self._closes(mill), fleet.latest[load]), fleet.service[mill]
        )

    @inline
    def _closes(self, site: int) -> int:
        return int(self.fleet.closes[self.fleet.opens.first[site + 1] - 1])

    @inline
    def _serve(self, opens: int, closes: int, service: int) -> None:
        self.leeway = min(self.leeway, max(0, self.waited + closes - self.time))
        self.waited += max(0, opens - self.time)
        self.time = max(self.time, opens)
        self.late += max(0, self.time - closes) / MILLISECONDS_A_MINUTE
        self.time += service

    def before(self, load: int) -> int:
        node = self.fleet.loads + self.shift_of[load]
        while self.next[node] != load:
            node = self.next[node]
        return int(node)

    def move(self, load: int, shift: int, after: int) -> None:
        self.next[self.before(load)] = self.next[load]
        self.next[load], self.next[after] = self.next[after], load
        self.shift_of[load] = shift

    def polish(self, shift: int) -> None:
        """Exchange two loads of a legal route for as long as that is legal and cheaper."""
        self.price(shift, NONE, NONE, NONE)
        least, one = self.cost, self.next[self.fleet.loads + shift]
        while one < self.fleet.loads:
            other, improved = self.next[one], False
            while other < self.fleet.loads and self.fleet.begun_at[one, 0] == NONE and not improved:
                self._exchange(one, other)
                self.price(shift, NONE, NONE, NONE)
                improved = self.cost < least - 1e-9 and self.late + self.over == 0
                if improved:
                    least = self.cost
                else:
                    self._exchange(other, one)
                    other = self.next[other]
            one = self.next[self.fleet.loads + shift if improved else one]

    def _exchange(self, first: int, second: int) -> None:
        shift, lead, other_lead = self.shift_of[first], self.before(first), self.before(second)
        self.move(second, shift, lead)
        if other_lead != first:
            self.move(first, shift, other_lead)
