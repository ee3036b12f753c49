"""Earliness and tardiness costs, and idle time inserted where a job would pay for ending early."""

import math

from planner.problems.schedule.shop.search.graph import DisjunctiveGraph
from planner.search.compiled import Floats, Longs, Struct, inline


class CompletionCosts(Struct):
    """The fields of `CompletionCost` by step. They are 0 for all but a job's last step."""

    due: Longs
    late: Floats
    early: Floats
    flow: Floats
    since: Longs

    @inline
    def at(self, step: int, end: int) -> float:
        lateness = end - self.due[step]
        rate = self.late[step] if lateness > 0 else -self.early[step]
        return float(lateness * rate + self.flow[step] * (end - self.since[step]))


class IdleTimeInserter(Struct):
    """Delays steps in the graph's semi-active schedule, in place, and keeps every order."""

    graph: DisjunctiveGraph
    costs: CompletionCosts
    latest_start: Longs
    """By a step's deadline or its pin."""
    breakpoints: Longs
    """Of a convex piecewise linear function, in rising order. Beyond the last it is flat."""
    slope_changes: Floats
    best_idle: Longs
    """By step: the total idle time before it that is cheapest for it and those before it."""
    count: int = 0
    """Of the breakpoints."""

    def shift_right(self) -> None:
        """From the last step back, each goes as late as its due date and its successors allow."""
        graph = self.graph
        costs = self.costs
        for position in range(graph.dummy - 1, -1, -1):
            step = graph.activities.order[position]
            in_job = graph.job_successor[step]
            on_machine = graph.machine_successor[step]
            end = self.latest_start[step] + graph.duration[step]
            if in_job != graph.dummy:
                end = min(end, graph.head[in_job])
            elif costs.early[step] > costs.flow[step]:
                end = min(end, costs.due[step])
            else:
                continue
            if on_machine != graph.dummy:
                end = min(end, graph.head[on_machine] - graph.set_up(step, on_machine))
            graph.head[step] = max(graph.head[step], end - graph.duration[step])

    def time_one_machine(self) -> None:
        """The optimal times for the order (Garey, Tarjan and Wilfong, 1988).

        A forward pass keeps the least cost so far, as a function of the total idle time allowed.
        A backward pass gives each step its best idle time, or the next one's if that is less.
        """
        graph = self.graph
        costs = self.costs
        self.count = 0
        busy = 0
        for position in range(graph.dummy):
            step = graph.activities.order[position]
            busy += graph.set_up(graph.machine_predecessor[step], step)
            min_idle = graph.head[step] - busy
            max_idle = max(min_idle, self.latest_start[step] - busy)
            punctual_idle = costs.due[step] - graph.duration[step] - busy
            self._add_breakpoint(min_idle, math.inf)
            self._add_breakpoint(punctual_idle, costs.late[step] + costs.early[step])
            self._flatten_rise(costs.late[step] + costs.flow[step])
            self._flatten_beyond(max_idle)
            self.best_idle[step] = self.breakpoints[self.count - 1]
            graph.head[step] = busy
            busy += graph.duration[step]
        idle = 1 << 60
        for position in range(graph.dummy - 1, -1, -1):
            step = graph.activities.order[position]
            idle = min(idle, self.best_idle[step])
            graph.head[step] += idle

    @inline
    def _add_breakpoint(self, idle: int, slope_change: float) -> None:
        at = self.count
        while at and self.breakpoints[at - 1] > idle:
            self.breakpoints[at] = self.breakpoints[at - 1]
            self.slope_changes[at] = self.slope_changes[at - 1]
            at -= 1
        self.breakpoints[at] = idle
        self.slope_changes[at] = slope_change
        self.count += 1

    @inline
    def _flatten_rise(self, last_slope: float) -> None:
        """Drop the part where the function rises, as idle time that is allowed need not be used."""
        while self.slope_changes[self.count - 1] <= last_slope:
            self.count -= 1
            last_slope -= self.slope_changes[self.count]
        self.slope_changes[self.count - 1] -= last_slope

    @inline
    def _flatten_beyond(self, max_idle: int) -> None:
        merged = 0.0
        while self.breakpoints[self.count - 1] > max_idle:
            self.count -= 1
            merged += self.slope_changes[self.count]
        if merged:
            self._add_breakpoint(max_idle, merged)
