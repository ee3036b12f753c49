"""Log transport on one thread: beside PyVRP and OR-Tools, on real weeks, and on real roads."""

import argparse
import json
import time
from collections import Counter
from dataclasses import replace

import numpy as np

import planner
from benchmarks.common import DATA
from benchmarks.haulage_peers import Day, ortools_plan, pyvrp_plan
from planner.files.edits import with_data
from planner.geo import travel
from planner.geo.osm import read_roads
from planner.problems.haulage.work import work_of

ROUTING = DATA / "routing"
DAYS = {"loads-30": 1, "loads-250": 10, "loads-1000": 10}


def tell(name: str, result: planner.Result, seconds: float) -> None:
    first = (
        f"first legal at {result.first_feasible_seconds:.2f} s"
        if result.first_feasible_seconds
        else ""
    )
    figures = result.figures
    print(
        f"  {name:24}{result.objective:10,.1f} km {seconds:5.1f} s  {result.status:9}",
        f"served {figures['Loads served']}, waiting {figures.get('Waiting')} {first}",
        flush=True,
    )


def ours(name: str, project, seconds: float, **options) -> planner.Result:
    result = planner.solve(project, seconds=seconds, threads=1, **options)
    tell(name, result, result.seconds)
    return result


def days() -> None:
    for name, seconds in DAYS.items():
        project = planner.load(ROUTING / "timber-days" / name)
        print(name)
        for seed in range(3):
            bound = ours(f"auto, seed {seed}", project, seconds, seed=seed).bound
        print(f"  {'bound':24}{bound:10,.1f} km")
        for peer, solve in (("PyVRP", pyvrp_plan), ("OR-Tools", ortools_plan)):
            plan, taken = solve(Day(work_of(project.data)), seconds, 0)
            tell(peer, planner.check(replace(project, plan=plan)), taken)


def methods() -> None:
    for name in list(DAYS)[:2]:
        project = planner.load(ROUTING / "timber-days" / name)
        print(name)
        ours("regret", project, DAYS[name], method="regret")
        for size in ("full", "limited", "alternating"):
            ours(
                f"unified-tabu, {size}",
                project,
                DAYS[name],
                method="unified-tabu",
                params={"neighbourhood": size},
            )


def queues() -> None:
    project = planner.load(ROUTING / "timber-days" / "loads-250", settings={"breaks": "eu"})
    print("loads-250 with EU breaks and one loader at each landing")
    for bays in (3, 2):
        limits = {"landing": 1, "mill": bays, "home": None}
        sites = tuple(replace(site, bays=limits[site.type]) for site in project.data.sites)
        result = ours(f"{bays} bays a mill", with_data(project, sites=sites), 10)
        print(
            *(f"    {text}\n" for text in result.violations if "allow only" in text), sep="", end=""
        )


def weeks() -> None:
    for path in sorted((ROUTING / "timber-ltrsp").glob("*.json")):
        week = json.loads(path.read_bytes())
        by_product = [Counter(), Counter()]
        for totals, key in zip(by_product, ("supply_s_fp", "demand_d_mp"), strict=True):
            for heap, tonnes in week[key].items():
                totals[heap.split("|")[1]] += tonnes
        possible = (by_product[0] & by_product[1]).total()
        result = ours(path.stem, planner.load(path), 10)
        tonnes = {order.name: order.tonnes for order in result.project.data.orders}
        print(
            "    delivers "
            f"{sum(tonnes[trip.order] for trip in result.project.plan) / possible:.1%} "
            f"of {possible} t"
        )
        for text in [
            *result.violations[:3],
            *(note for note in result.notes if "used up" not in note),
        ][:5]:
            print(f"    {text}")


def roads() -> None:
    began = time.perf_counter()
    network = read_roads(ROUTING / "osm" / "liechtenstein-latest.osm.pbf")
    print(
        f"Liechtenstein: {len(network.nodes):,} nodes read in {time.perf_counter() - began:.2f} s"
    )
    sites = tuple(map(tuple, np.random.default_rng(0).choice(network.points, 200).tolist()))
    for weights in ([40], [3, 12, 44]):
        began = time.perf_counter()
        layers = len(travel.by_road(network, sites, frozenset(weights), (), ()).km)
        print(
            f"  200 sites, trucks of {weights} t, {layers} matrices: "
            f"{time.perf_counter() - began:.2f} s"
        )


def main() -> None:
    parts = {part.__name__: part for part in (roads, days, methods, queues, weeks)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=f"any of {', '.join(parts)}")
    for name in parser.parse_args().parts:
        parts[name]()


if __name__ == "__main__":
    main()
