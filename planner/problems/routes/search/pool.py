"""Keeping the routes that a search has met, and choosing the best set of them (Rochat and Taillard,
1995). The choice is a set-partitioning model."""

import math
from typing import NamedTuple, cast

import numpy as np

from planner.problems.common.highs import Model
from planner.problems.routes.search.fleet import NONE
from planner.problems.routes.search.state import RoutesState
from planner.search.core.search import Search

MAX_ROUTES = 4000
"""Those from the best solutions go into the model."""
NODES = 50


class Route(NamedTuple):
    cost: float
    calls: list[int]
    turned: list[int]
    among: float
    """The objective of the best solution that had these calls on one route."""


class Pool:
    def __init__(self, search: Search) -> None:
        self._search, self._state = search, cast(RoutesState, search.state)
        self._routes: dict[tuple[int, frozenset[int]], Route] = {}

    def collect(self) -> list[tuple[int, frozenset[int]]]:
        """The current solution's routes. Returns their keys: the sort of vehicle, and the calls."""
        state, fleet, routes, keys = self._state, self._state.fleet, self._state.routes, []
        following = routes.next.tolist()
        for vehicle in np.flatnonzero(routes.size).tolist():
            calls, node = [], following[fleet.calls + vehicle]
            while node < fleet.calls:
                calls.append(node)
                node = following[node]
            keys.append(key := (int(fleet.sort[vehicle]), frozenset(calls)))
            new = Route(routes.cost[vehicle], calls, routes.turned[calls].tolist(), state.objective)
            old = self._routes.get(key, new)
            self._routes[key] = min(old, new)._replace(among=min(old.among, new.among))
        return keys

    def recombine(self, seconds: float) -> None:
        """Leave the search at the best set, or else at its best solution."""
        search, fleet = self._search, self._state.fleet
        search.begin(search.leader[1])
        if not search.current.legal or not (own := self.collect()):
            return
        ranked = sorted(self._routes, key=lambda key: self._routes[key].among)
        keys = list(dict.fromkeys(own + ranked[:MAX_ROUTES]))
        model, jobs = Model(), np.flatnonzero(fleet.job == np.arange(fleet.calls))
        chosen = model.variables([self._routes[key].cost for key in keys], integer=True)
        row = np.full(fleet.calls, NONE)
        row[jobs] = model.rows(np.ones(len(jobs)), 1)
        rows = row[[call for _, calls in keys for call in calls]]
        columns = np.repeat(chosen, [len(calls) for _, calls in keys])
        model.put(rows[rows != NONE], columns[rows != NONE])
        priced = jobs[fleet.price[jobs] < math.inf]
        model.put(row[priced], model.variables(fleet.price[priced]))
        model.put(model.rows(0, np.diff(fleet.first_of))[[sort for sort, _ in keys]], chosen)
        start = chosen, chosen < len(own)
        values = model.solve(lambda _: search.over, NODES, seconds=seconds, start=start).values
        if values is not None:
            search.begin(self._solution([keys[k] for k in np.flatnonzero(values[chosen] > 0.5)]))

    def _solution(self, keys: list[tuple[int, frozenset[int]]]) -> np.ndarray:
        fleet, solution = self._state.fleet, self._search.problem.encode(())
        homes = (fleet.calls + fleet.first_of).tolist()
        for key in keys:
            route, home = self._routes[key], homes[key[0]]
            solution[[home, *route.calls]] = [*route.calls, home]
            solution[len(fleet.site) + np.array(route.calls)] = route.turned
            homes[key[0]] += 1
        return solution
