"""A plain day of log transport for PyVRP and OR-Tools. They need `pip install ".[peers]"`.

A load is one node, with its loading, haul and unloading as the service, and the empty drive as the
arc. That is exact for days like the shared ones, whose landings are always open, but for one thing:
a truck that would be early at the mill waits at the landing instead.
"""

import time
from dataclasses import dataclass

import numpy as np

from planner.problems.haulage.model import Trip
from planner.problems.haulage.work import Work

FORBIDDEN = 10**7


@dataclass
class Day:
    """The homes, and after them the loads, in metres and seconds."""

    work: Work

    def __post_init__(self) -> None:
        work = self.work
        travel = self.work.places.travel
        self.shifts = list(work.shifts.values())
        self.loads = work.loads
        homes = [shift.home for shift in self.shifts]
        arcs = np.ix_(homes + [x.mill for x in self.loads], homes + [x.landing for x in self.loads])
        self.metres = np.round(1000 * travel.km[0][arcs]).astype(np.int64)
        self.seconds = np.ceil(travel.seconds[0][arcs]).astype(np.int64)
        for matrix in (self.metres, self.seconds):
            np.fill_diagonal(matrix, 0)
        self.service = []
        self.windows = []
        for load in self.loads:
            haul = work.service[load.landing] + int(
                np.ceil(travel.seconds[0, load.landing, load.mill])
            )
            ((opens, closes),) = work.windows[load.mill]
            self.service.append(haul + work.service[load.mill])
            self.windows.append((max(0, int(opens) - haul), int(closes) - haul))

    def plan(self, routes: dict[int, list[int]]) -> tuple[Trip, ...]:
        return tuple(
            Trip(self.shifts[k].truck.name, self.loads[x].order.name)
            for k, loads in routes.items()
            for x in loads
        )


def pyvrp_plan(day: Day, seconds: float, seed: int) -> tuple[tuple[Trip, ...], float]:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    homes = len(day.shifts)
    unfit = [tuple(bool(day.work.unfit(load, shift)) for load in day.loads) for shift in day.shifts]
    profiles = list(dict.fromkeys(unfit))
    distances = []
    for profile in profiles:
        distances.append(day.metres + FORBIDDEN * np.array([False] * homes + list(profile)))
        np.fill_diagonal(distances[-1], 0)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in day.metres],
        clients=[
            pyvrp.Client(homes + k, service_duration=service, tw_early=early, tw_late=late)
            for k, (service, (early, late)) in enumerate(zip(day.service, day.windows, strict=True))
        ],
        depots=[pyvrp.Depot(k) for k in range(homes)],
        vehicle_types=[
            pyvrp.VehicleType(
                start_depot=k,
                end_depot=k,
                tw_early=int(shift.earliest),
                tw_late=int(shift.until),
                shift_duration=int(shift.max_duration),
                profile=profiles.index(unfit[k]),
            )
            for k, shift in enumerate(day.shifts)
        ],
        distance_matrices=distances,
        duration_matrices=[day.seconds] * len(profiles),
    )
    began = time.perf_counter()
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    routes = {
        route.vehicle_type(): [stop.idx for stop in route if stop.is_client()]
        for route in best.routes()
    }
    return day.plan(routes), time.perf_counter() - began


def ortools_plan(day: Day, seconds: float, seed: int) -> tuple[tuple[Trip, ...], float]:
    """If there is no plan in the time, it goes on until the first."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    homes = list(range(len(day.shifts)))
    nodes = pywrapcp.RoutingIndexManager(len(day.metres), len(homes), homes, homes)
    model = pywrapcp.RoutingModel(nodes)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(day.metres.tolist()))
    transit = day.seconds + np.array([0] * len(homes) + day.service)[:, None]
    model.AddDimension(model.RegisterTransitMatrix(transit.tolist()), 86_400, 86_400, False, "time")
    clock = model.GetDimensionOrDie("time")
    for k, shift in enumerate(day.shifts):
        clock.CumulVar(model.Start(k)).SetMin(int(shift.earliest))
        clock.CumulVar(model.End(k)).SetMax(int(shift.until))
        clock.SetSpanUpperBoundForVehicle(int(shift.max_duration), k)
    for load, window in zip(day.loads, day.windows, strict=True):
        index = nodes.NodeToIndex(len(homes) + load.index)
        clock.CumulVar(index).SetRange(*window)
        model.VehicleVar(index).RemoveValues(
            [s.index for s in day.shifts if day.work.unfit(load, s)]
        )
    choices = pywrapcp.DefaultRoutingSearchParameters()
    choices.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    choices.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    choices.time_limit.FromMilliseconds(round(1000 * seconds))
    began = time.perf_counter()
    if not (solution := model.SolveWithParameters(choices)):
        choices.solution_limit = 1
        began = time.perf_counter()
        choices.time_limit.FromSeconds(120)
        solution = model.SolveWithParameters(choices)
    taken = time.perf_counter() - began
    routes = {}
    for k in homes if solution else ():
        index = model.Start(k)
        routes[k] = []
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            routes[k].append(nodes.IndexToNode(index) - len(homes))
    return day.plan(routes), taken
