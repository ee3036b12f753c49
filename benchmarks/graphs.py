"""The graph questions on one thread, beside OR-Tools, networkx, gcol and pymetis."""

import csv
import random
import resource
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

import planner
from benchmarks.common import DATA, planner_solve, run_parts, solve_until
from planner.problems.graph.network import network_of

TSPLIB = DATA / "routing" / "tsplib"
GRAPH = DATA / "graph"
KNOWN = {}
for folder in ("routing", "graph"):
    with (DATA / folder / "best-known.tsv").open(encoding="utf-8") as file:
        KNOWN |= {row[0]: (row[1], " ".join(row[2:])) for row in csv.reader(file, delimiter="\t")}


def known(name: str) -> float:
    return float(KNOWN[name][0])


def ours(file: Path, seconds: float, best: float, **settings) -> tuple[float, float]:
    """The gap and the seconds. It is stopped once it reaches the best known value."""
    result = solve_until(planner.load(file, settings=settings), best + 1e-3, seconds)
    gap = (result.objective - best) / (best or 1) if result.feasible else np.inf
    bound = f"bound {1 - result.bound / best:.2%} below" if result.bound else ""
    print(
        f"{file.name} {settings or ''} {result.objective:.9g} "
        f"({gap:.3%}) {bound} {result.seconds:.1f} s",
        flush=True,
    )
    return gap, result.seconds


def summary(name: str, runs) -> None:
    gaps, times = zip(*runs, strict=True)
    print(
        f"== {name}: {sum(gap < 1e-8 for gap in gaps)} of {len(gaps)} at the best known, mean "
        f"{statistics.mean(gaps):.3%}, worst {max(gaps):.3%}, longest {max(times):.1f} s",
        flush=True,
    )


def or_tools(file: Path, seconds: float, best: float) -> None:
    """Its routing solver, with guided local search."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    network = network_of(planner.load(file).data)
    routing = pywrapcp.RoutingModel(manager := pywrapcp.RoutingIndexManager(network.size, 1, 0))
    table = network.table(network.directed).astype(int).tolist()
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(table))
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromSeconds(seconds)
    found = routing.SolveWithParameters(search)
    gap = f"{found.ObjectiveValue() / best - 1:.2%}" if found else "no tour"
    print(f"  OR-Tools, {manager.GetNumberOfNodes()} cities: {gap}", flush=True)


def as_networkx(file: Path):
    import networkx

    network = network_of(planner.load(file).data)
    peer = networkx.DiGraph() if network.directed else networkx.Graph()
    peer.add_nodes_from(range(network.size))
    rows = network.distinct(network.lengths, network.directed)
    peer.add_weighted_edges_from(
        zip(*network.ends[rows].T.tolist(), network.lengths[rows].tolist(), strict=True)
    )
    return peer


def tours() -> None:
    small = []
    for file in sorted(TSPLIB.glob("*.tsp")):
        network = network_of(planner.load(file).data)
        if network.size <= 450:  # Published lengths leave out fixed edges.
            best = known(f"tsplib/{file.stem}") + network.lengths[network.required].sum()
            small.append(ours(file, 5, best))
    summary("up to 450 cities", small)
    for name in ("kroA100", "lin318", "pcb442"):
        or_tools(TSPLIB / f"{name}.tsp", 5, known(f"tsplib/{name}"))
    for name in ("att532", "rat783", "pr1002", "pr2392"):
        for run in (ours, or_tools):
            run(TSPLIB / f"{name}.tsp", 10, known(f"tsplib/{name}"))
    files = sorted((DATA / "routing" / "atsp").glob("*.atsp"))
    summary("asymmetric", [ours(file, 10, known(f"atsp/{file.stem}")) for file in files])
    or_tools(DATA / "routing" / "atsp" / "kro124p.atsp", 10, known("atsp/kro124p"))


def large_tours() -> None:
    for name in ("fl1577", "usa13509"):
        ours(TSPLIB / f"{name}.tsp", 60, known(f"tsplib/{name}"))
    size = 100_000
    side = 10**6
    points = np.random.default_rng(1).integers(side, size=(size, 2))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "random.tsp"
        head = f"TYPE: TSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
        file.write_text(head + "".join(f"{k} {x} {y}\n" for k, (x, y) in enumerate(points, 1)))
        result = planner_solve(file, "--seconds", 45)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    # The expected optimum, with the constants of Johnson, McGeoch and Rothberg (1996).
    gap = result["objective"] / (0.7124 * side * size**0.5) - 1
    print(f"== {size:,} cities: {gap:.2%} above, {result['wall']:.0f} s in all, {megabytes:.0f} MB")


def colouring() -> None:
    import gcol
    import networkx

    for name, seconds in (("DSJC250.5", 10), ("le450_15c", 60), ("DSJC500.5", 60)):
        ours(file := GRAPH / "dimacs-col" / f"{name}.col", seconds, known(f"{name} colours"))
        peer = as_networkx(file)
        moves = 1000
        took = 0.0
        print(f"  networkx DSATUR: {max(networkx.greedy_color(peer, 'DSATUR').values()) + 1}")
        while took < seconds / 2:  # It has no time limit, so its last run takes about as long.
            moves = int(moves * min(20, seconds / took)) if took else moves
            began = time.perf_counter()
            random.seed(0)
            colours = max(gcol.node_coloring(peer, opt_alg=2, it_limit=moves).values()) + 1
            took = time.perf_counter() - began
            if colours == known(f"{name} colours"):
                break
        print(f"  gcol tabu search: {colours} in {took:.0f} s", flush=True)


def spans() -> None:
    files = sorted((GRAPH / "geom").glob("*.col"))
    summary("GEOM", [ours(file, 10, known(f"{file.stem} bandwidth colouring")) for file in files])


def bisection() -> None:
    import networkx
    import pymetis

    for file in sorted((GRAPH / "walshaw").glob("*.graph")):
        ours(file, 10, known(f"{file.stem} bisection, 0% imbalance"))
        peer = as_networkx(file)
        adjacency = [list(peer[node]) for node in peer]
        runs = (
            pymetis.part_graph(2, adjacency, options=pymetis.Options(seed=k, ufactor=1))
            for k in range(50)
        )
        cut, imbalance = min((cut, abs(2 * sum(parts) - len(parts))) for cut, parts in runs)
        half = networkx.community.kernighan_lin_bisection(peer, seed=0)[0]
        print(
            f"  METIS, best of 50: {cut}, halves {imbalance} apart; networkx: "
            f"{networkx.cut_size(peer, half)}"
        )


def trees() -> None:
    cases = [(*name.split(" DCMST degree "), row) for name, row in KNOWN.items() if "DCMST" in name]
    runs = [
        ours(GRAPH / "dcmst" / name, 5, float(value), degree=degree)
        for name, degree, (value, status) in cases
        if status.startswith("optimal") and int(degree) >= 3
    ]
    summary("DCMST", runs)


def paths() -> None:
    import networkx

    from planner.problems.graph.path import steps

    file = GRAPH / "road" / "rome99.gr"
    peer = as_networkx(file)
    explored = []
    wrong = 0
    for start, goal in np.random.default_rng(0).integers(len(peer), size=(20, 2)).tolist():
        project = planner.load(file, settings={"from": start + 1, "to": goal + 1})
        wrong += planner.solve(project).objective != networkx.dijkstra_path_length(
            peer, start, goal
        )
        network = network_of(project.data)
        explored.append([len(list(search(network))) for search in (steps.dijkstra, steps.a_star)])
    print(f"== Rome: {wrong} of 20 differ from networkx; explored {np.mean(explored, axis=0)}")


def crossings() -> None:
    files = sorted(
        f for name in ("tiny", "medium") for f in (GRAPH / "pace2024" / name).glob("*.gr")
    )
    summary(
        "PACE", [ours(f, 5, known(f"pace2024/{f.parent.name}/{f.stem} crossings")) for f in files]
    )


def design() -> None:
    names = (name.split()[1] for name in KNOWN if name.startswith("canad"))
    summary("Canad", [ours(GRAPH / "canad" / f"{n}.dow", 30, known(f"canad {n}")) for n in names])


if __name__ == "__main__":
    run_parts(
        __doc__, tours, large_tours, colouring, spans, bisection, trees, paths, crossings, design
    )
