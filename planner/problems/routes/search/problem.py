"""A case as the engine searches it, and plans as solutions and back."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from planner.problems.routes.case import Case
from planner.problems.routes.model import Plan, Visit
from planner.problems.routes.search.encoding import Legs
from planner.problems.routes.search.fleet import NONE, fleet_of, sorts_of
from planner.problems.routes.search.moves import Mover
from planner.problems.routes.search.placing import Placer
from planner.problems.routes.search.rebuilding import Builder
from planner.problems.routes.search.routes import empty_routes
from planner.problems.routes.search.state import MOVE_NAMES, RoutesState
from planner.search.compiled import Ints
from planner.search.core.problem import Problem

SHARES = (0.3, 0.2, 0.22, 0.15, 0.08, 0.05)
"""Of the types of move, for the general methods."""


class RoutesProblem(Problem[Visit]):
    move_names: tuple[str, ...] = MOVE_NAMES
    sample_size = 60

    def __init__(self, case: Case) -> None:
        sorts = sorts_of(case)
        self.case, self.fleet = case, fleet_of(case, sorts)
        self.shifts = [shift for sort in sorts for shift in sort]
        self.size = len(case.jobs)
        self.bound: float | None = None if case.jobs else 0
        fleet = self.fleet
        per_km = (fleet.km_rate + fleet.minute_rate * 60 / case.ground.speed).max(initial=0)
        drives = fleet.far[fleet.site[: fleet.calls, 1, None], fleet.site[fleet.near[:, 1:9], 0]]
        typical = (drives.mean() + fleet.length.mean() / 4) if drives.size else 0
        self.typical_delta = float(per_km * typical) or 1.0
        latest = fleet.opens.max(initial=0) + 4 * fleet.service.max(initial=0)
        trip = per_km * (3 * fleet.far.max(initial=0) + fleet.length.max(initial=0))
        trip += fleet.fixed.max(initial=0) + fleet.minute_rate.max(initial=0) * latest
        self._penalty = 2 * float(trip + fleet.price[fleet.price < math.inf].max(initial=0)) + 1

    @cached_property
    def encoding(self) -> Legs:
        return Legs(self.fleet, self.typical_delta)

    def new_state(self) -> RoutesState:
        fleet, routes = self.fleet, empty_routes(self.fleet)
        builder = Builder(
            fleet=fleet,
            routes=routes,
            placer=Placer(fleet=fleet, routes=routes),
            penalty=np.where(fleet.price < math.inf, fleet.price, self._penalty),
            pool=np.zeros(2 * fleet.calls + 8, np.int32),
            keys=np.zeros(2 * fleet.calls + 8),
            string=np.zeros(fleet.calls + 3, np.int32),
        )
        return RoutesState(
            fleet=fleet,
            routes=routes,
            builder=builder,
            mover=Mover(fleet=fleet, routes=routes, builder=builder),
            shares=np.append(np.cumsum(SHARES[:-1]), 1),
            usual_penalty=self._penalty,
        )

    def encode(self, plan: Sequence[Visit]) -> Ints:
        fleet, nodes = self.fleet, len(self.fleet.site)
        solution = np.full(nodes + fleet.calls, NONE, np.int32)
        rings: Mapping[str, list[int]] = {
            shift.name: [fleet.calls + k] for k, shift in enumerate(self.shifts)
        }
        for visit, call in self.case.identified(plan):
            if call and solution[nodes + call.index] == NONE:
                solution[nodes + call.index] = call is not self.case.calls[call.index]
                rings[visit.vehicle].append(call.index)
        for ring in rings.values():
            solution[ring] = [*ring[1:], ring[0]]
        return solution

    def decode(self, solution: Ints) -> Plan:
        case, values, nodes = self.case, solution.tolist(), len(self.fleet.site)
        visits = []
        for vehicle, shift in sorted(enumerate(self.shifts), key=lambda each: each[1].index):
            node = self.fleet.calls + vehicle
            while (node := values[node]) < self.fleet.calls:
                call = case.calls[node]
                visits.append(
                    case.visit(shift, (values[nodes + node] == 1 and call.turned) or call)
                )
        return tuple(visits)
