"""Write the graph samples. All are made up, but for the towns, which are from GeoNames."""

import csv
import itertools
from dataclasses import replace

import numpy as np
from scipy.spatial import Delaunay

import planner
from benchmarks.common import ROOT
from planner.files.project import Project
from planner.problems.graph.model import Colour, Demand, Edge, Graph, Node, Settings

CREDIT = "Towns: GeoNames, CC BY 4.0"
SUBJECTS = (
    "Algebra Calculus Statistics Mechanics Optics Chemistry Genetics Ecology Geology Economics "
    "Accounts Law Politics History Ethics Logic Latin French Spanish German Drama Music Drawing "
    "Design Computing Networks Anatomy Nursing"
)


def at(points, prefix=""):
    return tuple(
        Node(f"{prefix}{k + 1}", x, y) for k, (x, y) in enumerate(points.round(1).tolist())
    )


def spread(draws, size, width, height, gap):
    points = np.zeros((0, 2))
    while len(points) < size:
        point = draws.uniform(0, (width, height))
        if not len(points) or np.linalg.norm(points - point, axis=1).min() > gap:
            points = np.vstack([points, point])
    return points


def triangles(points, longest):
    corners = np.sort(Delaunay(points).simplices, axis=1).tolist()
    pairs = sorted({pair for each in corners for pair in itertools.combinations(each, 2)})
    return [(a, b) for a, b in pairs if np.linalg.norm(points[a] - points[b]) < longest]


def joined(nodes, pairs):
    return tuple(Edge(nodes[a].name, nodes[b].name) for a, b in pairs)


def towns():
    with (ROOT / "tools" / "irish-towns.csv").open(encoding="utf-8") as file:
        return [
            (
                Node(r["Name"], latitude=float(r["Latitude"]), longitude=float(r["Longitude"])),
                int(r["Population"]),
            )
            for r in csv.DictReader(file)
        ]


def circuit_board(draws):
    holes = set()
    while len(holes) < 600:
        x, y = draws.integers((2, 2), (72, 44)).tolist()
        pins = int(draws.choice([1, 1, 1, 4, 7, 10]))
        chip = [(x + k, y + row) for k in range(pins) for row in ((0, 3) if pins > 1 else (0,))]
        if not any(
            (a + i, b + j) in holes for a, b in chip for i in (-1, 0, 1) for j in (-1, 0, 1)
        ):
            holes.update(chip)
    return "tour", Graph(Settings("Circuit board"), at(2.5 * np.array(sorted(holes)[:600]), "H"))


def round_of_towns(draws):
    def region(node):
        return "North" if node.latitude > 53.1 else "West" if node.longitude < -8.55 else "South"

    nodes = tuple(replace(node, cluster=region(node)) for node, _ in towns())
    return "tour", Graph(Settings("Round of towns", credit=CREDIT), nodes)


def wind_farm(draws):
    homes = spread(draws, 11, 8000, 5000, 1700)
    angles = [
        (draws.uniform(0, 6.3) + np.arange(5) * 1.257 + draws.normal(0, 0.06, 5)) for _ in homes
    ]
    rings = (
        home + 520 * np.column_stack([np.cos(a), np.sin(a)])
        for home, a in zip(homes, angles, strict=True)
    )
    return "spanning-tree", Graph(
        Settings("Wind farm", degree=3, rounding="nearest"), at(np.vstack([homes, *rings]), "T")
    )


def across_town(draws):
    points = spread(draws, 900, 4200, 2600, 75)
    bank = points[:, 0] - 2100 - 300 * np.sin(points[:, 1] / 450)
    points = points[np.abs(bank) > 60]
    bank = bank[np.abs(bank) > 60]
    streets = [
        (a, b) for a, b in triangles(points, 190) if bank[a] * bank[b] > 0 and draws.random() < 0.75
    ]
    spans = [(a, b) for a, b in triangles(points, 300) if bank[a] * bank[b] < 0]
    bridges = [min(spans, key=lambda pair: abs(points[pair[0], 1] - y)) for y in (300, 2250)]
    nodes = at(points)
    start, goal = (
        np.linalg.norm(points - spot, axis=1).argmin() for spot in ((1100, 1200), (3600, 1400))
    )
    settings = Settings(
        "Across town", from_=nodes[start].name, to=nodes[goal].name, rounding="nearest"
    )
    return "path", Graph(settings, nodes, joined(nodes, streets + bridges))


def exams(draws):
    nodes = tuple(map(Node, SUBJECTS.split()))
    choices = ((draws.integers(28) + draws.choice(7, 3, replace=False)) % 28 for _ in range(42))
    pairs = sorted({pair for each in choices for pair in itertools.combinations(sorted(each), 2)})
    return "colouring", Graph(Settings("Exams"), nodes, joined(nodes, pairs))


def radio_masts(draws):
    points = spread(draws, 48, 90, 60, 5)
    nodes = at(points, "M")
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    edges = (
        Edge(nodes[a].name, nodes[b].name, separation=1 + int((22 - apart[a, b]) / 4))
        for a, b in np.argwhere(np.triu(apart < 22, 1))
    )
    return "colouring", Graph(Settings("Radio masts", objective="span"), nodes, tuple(edges))


def repair_crew(draws):
    skills = {
        "Wiring": ("Electrician", "All-rounder"),
        "Pipes": ("Plumber", "Heating fitter", "All-rounder"),
        "Boiler": ("Heating fitter",),
        "Door": ("Joiner", "All-rounder"),
    }
    jobs = sorted(
        (
            start := int(draws.integers(7, 17)),
            start + int(draws.integers(1, 4)),
            str(draws.choice(list(skills))),
        )
        for _ in range(26)
    )
    nodes = tuple(
        Node(f"{job} {k + 1}", allowed=skills[job], note=f"{a}:00 to {b}:00")
        for k, (a, b, job) in enumerate(jobs)
    )
    pairs = [(a, b) for a, b in itertools.combinations(range(26), 2) if jobs[b][0] < jobs[a][1]]
    copies = {"Electrician": 3, "Plumber": 2, "Heating fitter": 4, "Joiner": 3, "All-rounder": 2}
    return "colouring", Graph(
        Settings("Repair crew"),
        nodes,
        joined(nodes, pairs),
        colours=tuple(itertools.starmap(Colour, copies.items())),
    )


def mesh(draws):
    points = spread(draws, 1000, 160, 90, 2.7)
    for centre, radius in (((45, 50), 19), ((112, 36), 16)):
        points = points[np.linalg.norm(points - centre, axis=1) > radius]
    return "partition", Graph(
        Settings("Mesh"), at(points), joined(at(points), triangles(points, 8))
    )


def supply_chart(draws):
    nodes = tuple(
        Node(f"{name}{k + 1}", layer=layer)
        for name, layer in (("S", "top"), ("P", "bottom"))
        for k in range(20)
    )
    top = draws.permutation(20)
    bottom = 20 + draws.permutation(20)
    near = (np.clip(k + draws.normal(0, 2, 3).round().astype(int), 0, 19) for k in range(20))
    pairs = sorted({(top[k], bottom[j]) for k, each in enumerate(near) for j in each})
    return "crossings", Graph(Settings("Supply chart"), nodes, joined(nodes, pairs))


def fibre(draws):
    chosen = []
    for node, people in towns():
        if all(
            abs(node.latitude - n.latitude) + abs(node.longitude - n.longitude) > 0.3
            for n, _ in chosen
        ):
            chosen.append((node, people))
    nodes, people = zip(*chosen[:24], strict=True)
    points = np.array([(67 * node.longitude, 111 * node.latitude) for node in nodes])
    km = np.linalg.norm(points[:, None] - points, axis=2).round()
    pairs = sorted(
        {*triangles(points, 130), *map(tuple, np.argwhere(np.triu(km < 70, 1)).tolist())}
    )
    edges = (
        Edge(nodes[a].name, nodes[b].name, km[a, b], fixed_cost=500 + 60 * km[a, b])
        for a, b in pairs
    )
    demands = (
        Demand(nodes[a].name, nodes[b].name, float(amount))
        for a, b in itertools.combinations(range(24), 2)
        if (amount := round((people[a] * people[b]) ** 0.5 / 5000)) > 1
    )
    return "network-design", Graph(
        Settings("Fibre network", credit=CREDIT), nodes, tuple(edges), tuple(demands)
    )


if __name__ == "__main__":
    for make in (
        circuit_board,
        round_of_towns,
        wind_farm,
        across_town,
        exams,
        radio_masts,
        repair_crew,
        mesh,
        supply_chart,
        fibre,
    ):
        file = ROOT / "samples" / f"{make.__name__.replace('_', '-')}.plan"
        planner.export(Project(*make(np.random.default_rng(1))), file)
