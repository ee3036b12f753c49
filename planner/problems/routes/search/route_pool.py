"""Keeping the routes that a search has met, and choosing the best set of them by set partitioning
(Rochat and Taillard, 1995)."""

import math
from typing import NamedTuple

import numpy as np

from planner.problems.common.highs import Model
from planner.problems.routes.search.problem import RoutesProblem
from planner.problems.routes.search.state import RoutesState
from planner.problems.routing.search import NONE
from planner.search.compiled import Ints
from planner.search.core.search import Search

MAX_BRANCH_NODES = 50
"""Of branch and bound. They are what limits it under an iteration budget."""


class _Column(NamedTuple):
    """What a route is to the model: which calls it covers, with which type of vehicle."""

    vehicle_type: int
    calls: frozenset[int]


class _PooledRoute(NamedTuple):
    """The cheapest order that was met for a column's calls."""

    cost: float
    calls: list[int]
    is_turned: list[int]
    best_objective: float
    """Of the solutions that had the column."""


class RoutePool:
    """Legal routes from many solutions, of which any that cover each job once make a plan."""

    def __init__(self, search: Search[RoutesProblem, RoutesState], max_columns: int) -> None:
        """So many routes go into the model: those from the best solutions."""
        self._search = search
        self._instance = search.problem.instance
        self._max_columns = max_columns
        self._routes: dict[_Column, _PooledRoute] = {}

    def collect(self) -> list[_Column]:
        """Add the current solution's routes, and return their columns."""
        instance = self._instance
        routes = self._search.state.routes
        objective = self._search.state.objective
        following = routes.next.tolist()
        columns = []
        for vehicle in np.flatnonzero(routes.size).tolist():
            calls = []
            node = instance.calls + vehicle
            while (node := following[node]) < instance.calls:
                calls.append(node)
            column = _Column(int(instance.vehicle_type[vehicle]), frozenset(calls))
            is_turned = routes.is_turned[calls].tolist()
            new = _PooledRoute(routes.cost[vehicle], calls, is_turned, objective)
            old = self._routes.get(column, new)
            best_objective = min(old.best_objective, objective)
            self._routes[column] = min(old, new)._replace(best_objective=best_objective)
            columns.append(column)
        return columns

    def recombine(self, seconds: float) -> None:
        """Leave the search at the best set of routes, or else at its best solution."""
        search = self._search
        _, best = search.leader
        search.begin(best)
        if not search.current.legal or not (own := self.collect()):
            return
        ranked = sorted(self._routes, key=lambda column: self._routes[column].best_objective)
        columns = list(dict.fromkeys(own + ranked[: self._max_columns]))
        chosen = self._partition(columns, len(own), seconds)
        if chosen is not None:
            search.begin(self._solution(chosen))

    def _partition(self, columns: list[_Column], own: int, seconds: float) -> list[_Column] | None:
        """The cheapest that cover each job once. The first `own` do, and HiGHS starts from them."""
        instance = self._instance
        model = Model()
        is_chosen = model.variables([self._routes[column].cost for column in columns], integer=True)

        # Each job is on one route, or its price is paid.
        jobs = np.flatnonzero(instance.job == np.arange(instance.calls))
        row_of = np.full(instance.calls, NONE)
        row_of[jobs] = model.rows(np.ones(len(jobs)), 1)
        rows = row_of[[call for column in columns for call in column.calls]]
        variables = np.repeat(is_chosen, [len(column.calls) for column in columns])
        model.put(rows[rows != NONE], variables[rows != NONE])
        priced = jobs[instance.price[jobs] < math.inf]
        model.put(row_of[priced], model.variables(instance.price[priced]))

        # No type has more routes than vehicles.
        type_rows = model.rows(0, np.diff(instance.first_of_type))
        model.put(type_rows[[column.vehicle_type for column in columns]], is_chosen)

        start = (is_chosen, is_chosen < own)
        values = model.solve(
            lambda _: self._search.over, MAX_BRANCH_NODES, seconds=seconds, start=start
        ).values
        if values is None:
            return None
        return [columns[k] for k in np.flatnonzero(values[is_chosen] > 0.5)]

    def _solution(self, columns: list[_Column]) -> Ints:
        instance = self._instance
        solution = self._search.problem.encode(())
        unused_homes = (instance.calls + instance.first_of_type).tolist()
        for column in columns:
            route = self._routes[column]
            home = unused_homes[column.vehicle_type]
            unused_homes[column.vehicle_type] += 1
            solution[[home, *route.calls]] = [*route.calls, home]
            solution[len(instance.site) + np.array(route.calls)] = route.is_turned
        return solution
