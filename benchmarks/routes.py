"""Delivery routes beside PyVRP and OR-Tools, on one thread each. Our check judges every plan."""

import csv
import math
import re
import statistics
from collections import defaultdict
from dataclasses import replace

import numpy as np

import planner
from benchmarks.common import DATA, run_parts
from planner.problems.routes.case import Action, case_of

FOLDER = DATA / "routing"
SECONDS = 10
SCALE = 1000
"""The peers need integers. Times are rounded up, so that their plans pass the check."""


def scaled(values, limit=10**10):
    return np.ceil(np.minimum(np.asarray(values, float) * SCALE - 1e-6, limit)).astype(np.int64)


def by_pyvrp(case) -> list[list[int]]:
    import pyvrp

    (shift, *_) = case.shifts.values()
    model = pyvrp.Model()
    places = [model.add_location(site.x, site.y) for site in case.data.sites]
    hours = {"tw_late": int(scaled(shift.closes))}
    depot = model.add_depot(places[0], **hours)
    for call in case.calls:
        opens, closes, service = scaled([call.opens, call.closes, call.service]).tolist()
        times = {"tw_early": opens, "tw_late": closes, "service_duration": service}
        model.add_client(places[call.site], delivery=int(call.demand), **times)
    model.add_vehicle_type(
        len(case.shifts),
        int(shift.capacity),
        depot,
        depot,
        fixed_cost=1000 * SCALE * bool(case.tier),
        shift_duration=int(scaled(shift.max_duration)),
        **hours,
    )
    rounded = case.data.settings.rounding == "nearest"
    far = case.ground.km.astype(np.int64) if rounded else scaled(case.ground.km)
    timed = min(shift.closes, shift.max_duration) < math.inf
    data = model.data().replace(distance_matrices=[far], duration_matrices=[far * timed])
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(SECONDS), display=False).best
    return [[stop.idx for stop in route if stop.is_client()] for route in best.routes()]


def by_or_tools(case) -> list[list[int]]:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    (shift, *_) = case.shifts.values()
    calls = case.calls
    fleet = min(len(case.shifts), 10 + 2 * int(sum(call.demand for call in calls) / shift.capacity))
    fleet = len(case.shifts) if case.tier or case.data.rides else fleet
    index = pywrapcp.RoutingIndexManager(len(calls) + 1, fleet, 0)
    model = pywrapcp.RoutingModel(index)
    sites = [0, *(call.site for call in calls)]
    far = scaled(case.ground.km[np.ix_(sites, sites)])
    service = scaled([0, *(c.service for c in calls)])
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(far.tolist()))
    model.SetFixedCostOfAllVehicles(1000 * SCALE * bool(case.tier))
    loads = model.RegisterUnaryTransitVector([0, *(int(c.demand or c.load_change) for c in calls)])
    model.AddDimension(loads, 0, int(shift.capacity), True, "load")
    if (horizon := min(shift.closes, shift.max_duration)) < math.inf:
        times = model.RegisterTransitMatrix((far + service[:, None]).tolist())
        end = int(scaled(horizon))
        model.AddDimension(times, end, end, False, "time")
        starts = [model.GetDimensionOrDie("time").CumulVar(k + 1) for k in range(len(calls))]
        for call, start in zip(calls, starts, strict=True):
            start.SetRange(*scaled([call.opens, call.closes], end).tolist())
            if call.action is Action.PICKUP:
                ends = call.index + 1, call.index + 2
                model.AddPickupAndDelivery(*ends)
                model.solver().Add(model.VehicleVar(ends[0]) == model.VehicleVar(ends[1]))
                model.solver().Add(start <= starts[call.index + 1])
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.seconds = SECONDS
    solution = model.SolveWithParameters(search)
    routes = []
    for vehicle in range(fleet if solution else 0):
        routes.append([])
        node = model.Start(vehicle)
        while not model.IsEnd(node := solution.Value(model.NextVar(node))):
            routes[-1].append(index.IndexToNode(node) - 1)
    return routes


def judged(project, peer):
    case = case_of(project.data)
    routes = zip(case.shifts.values(), peer(case), strict=False)
    plan = tuple(case.visit(shift, case.calls[k]) for shift, route in routes for k in route)
    return planner.check(replace(project, plan=plan))


def compare(title: str, files, *peers) -> dict[str, dict]:
    with (FOLDER / "best-known.tsv").open(encoding="utf-8") as table:
        known = {row["instance"]: row["value"] for row in csv.DictReader(table, delimiter="\t")}
    results = defaultdict(dict)
    gaps = defaultdict(list)
    for file in sorted(files):
        project = planner.load(file)
        best = float(known[f"{file.parent.name}/{file.stem}"])
        found = {"Planner": planner.solve(project, seconds=SECONDS, threads=1)}
        found |= {peer.__name__[3:]: judged(project, peer) for peer in peers}
        for name, result in found.items():
            results[name][file.stem] = result
            gaps[name].append(result.objective / best - 1 if result.feasible else math.nan)
        told = (f"{n} {gaps[n][-1]:.2%} ({r.figures.get('Vehicles')})" for n, r in found.items())
        print(f"{file.stem}:", ", ".join(told), flush=True)
    told = (
        f"{name} mean {np.nanmean(own):.2%}, worst {np.nanmax(own):.2%}, "
        f"{np.isnan(own).sum()} illegal"
        for name, own in gaps.items()
    )
    print(f"== {title}:", "; ".join(told), flush=True)
    return results


def cmt() -> None:
    compare("CMT", FOLDER.glob("cvrp-cmt/*.vrp"), by_pyvrp, by_or_tools)


def x() -> None:
    compare("X", FOLDER.glob("cvrp-x/*.vrp"), by_pyvrp, by_or_tools)


def solomon() -> None:
    for name, results in compare("Solomon", FOLDER.glob("solomon/*.txt"), by_pyvrp).items():
        classes = defaultdict(list)
        for file, result in results.items():
            figures = int(result.figures["Vehicles"]), result.objective
            classes[re.match(r"\D+\d", file)[0]].append(figures)
        means = [np.mean(each, axis=0) for each in classes.values()]
        vehicles, distance = map(statistics.mean, zip(*means, strict=True))
        print(f"== {name}, mean of the classes: {vehicles:.3f} vehicles, {distance:.1f}")


def rides() -> None:
    compare("Li & Lim", FOLDER.glob("li-lim/l*[12]01.txt"), by_or_tools)
    names = ("a2-16", "a2-20", "a3-24", "b2-16", "b2-20", "a8-96", "b8-96")
    compare("Dial-a-ride", (FOLDER / "darp-cordeau" / f"{name}.txt" for name in names))


def streets() -> None:
    names = ("gdb1", "gdb8", "gdb23", "val1A", "egl-e1-A", "egl-s1-C")
    compare("Streets", (FOLDER / "carp" / f"{name}.dat" for name in names))


if __name__ == "__main__":
    run_parts(__doc__, cmt, x, solomon, rides, streets)
