"""A case as the engine searches it, and plans as solutions and back."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.problems.routes.case import DeliveryCase
from planner.problems.routes.model import Plan, Visit
from planner.problems.routes.search.arrays import instance_of, vehicle_types
from planner.problems.routes.search.encoding import Arcs
from planner.problems.routes.search.insertion import Inserter
from planner.problems.routes.search.instance import ENTRY, EXIT
from planner.problems.routes.search.moves import MAX_OR_OPT_LENGTH, Moves
from planner.problems.routes.search.routes import empty_routes
from planner.problems.routes.search.ruin_and_recreate import Rebuilder
from planner.problems.routes.search.state import MOVE_NAMES, MoveShares, RoutesState
from planner.problems.routing.search import NONE
from planner.problems.routing.search.string_removal import StringRemoval
from planner.search.compiled import Ints
from planner.search.compiled.containers import Lists
from planner.search.core.problem import Problem

GENERAL_SHARES = MoveShares(relocate=0.3, swap=0.2, two_opt=0.22, or_opt=0.15, ejection_chain=0.08)
"""For the general methods, which want many quick and small moves."""
TYPICAL_NEIGHBOURS = 8
"""A typical delta is the cost of the mean drive to so many nearest calls."""


class RoutesProblem(Problem[Visit]):
    """Its decisions are the jobs. `shifts` has the vehicles in the search's order, type by type."""

    move_names: tuple[str, ...] = MOVE_NAMES
    sample_size = 60

    def __init__(self, case: DeliveryCase) -> None:
        types = vehicle_types(case)
        self.case = case
        self.instance = instance_of(case, types)
        self.shifts = [shift for alike in types for shift in alike]
        self.size = len(case.jobs)
        self.bound: float | None = None if case.jobs else 0
        rates = self.instance.km_rate + self.instance.minute_rate * 60 / case.ground.speed
        km_cost = rates.max(initial=0)
        self.typical_delta = float(km_cost * self._typical_km()) or 1.0
        self._first_penalty = self._absence_penalty(km_cost)

    def _typical_km(self) -> float:
        instance = self.instance
        near = instance.neighbours[:, 1 : 1 + TYPICAL_NEIGHBOURS]
        exits = instance.site[: instance.calls, EXIT, None]
        drives = instance.distance[exits, instance.site[near, ENTRY]]
        # Streets that meet have no drive between them, so their length counts for a little.
        return float(drives.mean() + instance.length.mean() / 4) if drives.size else 0

    def _absence_penalty(self, km_cost: float) -> float:
        """Well above any price, and the cost of sending a vehicle out for one job alone."""
        instance = self.instance
        km = 3 * instance.distance.max(initial=0) + instance.length.max(initial=0)
        minutes = instance.opens.max(initial=0) + 4 * instance.service.max(initial=0)
        trip = km_cost * km
        trip += instance.fixed_cost.max(initial=0) + instance.minute_rate.max(initial=0) * minutes
        return 2 * float(trip + instance.price[instance.price < math.inf].max(initial=0)) + 1

    @cached_property
    def encoding(self) -> Arcs:
        return Arcs(self.instance, self.typical_delta)

    def new_state(self) -> RoutesState:
        instance = self.instance
        routes = empty_routes(instance)
        calls, width = instance.neighbours.shape
        neighbours = Lists(
            first=width * np.arange(calls + 1, dtype=np.int32), items=instance.neighbours.ravel()
        )
        # A job that is put back and pushed out again is pending twice.
        max_pending = 2 * calls + 8
        rebuilder = Rebuilder(
            instance=instance,
            routes=routes,
            inserter=Inserter(instance=instance, routes=routes),
            removal=StringRemoval(
                neighbours=neighbours,
                nodes=np.zeros(calls, np.int32),
                splits=True,
                slides=True,
                skip_one_in=0,
            ),
            penalty=np.where(instance.price < math.inf, instance.price, self._first_penalty),
            pending=np.zeros(max_pending, np.int32),
            keys=np.zeros(max_pending),
        )
        string = np.zeros(MAX_OR_OPT_LENGTH, np.int32)
        return RoutesState(
            instance=instance,
            routes=routes,
            rebuilder=rebuilder,
            moves=Moves(instance=instance, routes=routes, rebuilder=rebuilder, string=string),
            move_thresholds=GENERAL_SHARES.thresholds(),
            first_penalty=self._first_penalty,
        )

    def encode(self, plan: Sequence[Visit]) -> Ints:
        """A call that the plan has twice stays where it comes first."""
        calls = self.instance.calls
        nodes = len(self.instance.site)
        solution = np.full(nodes + calls, NONE, np.int32)
        is_turned = solution[nodes:]
        rings = {shift.name: [calls + vehicle] for vehicle, shift in enumerate(self.shifts)}
        for visit, call in self.case.identified(plan):
            if call and is_turned[call.index] == NONE:
                is_turned[call.index] = call is not self.case.calls[call.index]
                rings[visit.vehicle].append(call.index)
        for ring in rings.values():
            solution[ring] = [*ring[1:], ring[0]]
        return solution

    def decode(self, solution: Ints) -> Plan:
        calls = self.instance.calls
        nodes = len(self.instance.site)
        following = solution[:nodes].tolist()
        is_turned = (solution[nodes:] == 1).tolist()
        home_of = {shift: calls + vehicle for vehicle, shift in enumerate(self.shifts)}
        visits = []
        for shift in self.case.shifts.values():
            node = home_of[shift]
            while (node := following[node]) < calls:
                call = self.case.calls[node]
                visits.append(self.case.visit(shift, (is_turned[node] and call.turned) or call))
        return tuple(visits)
