"""A good file for every reader, found by sweeping the kinds, and the use that is made of one."""

import json
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import shapefile

import planner
from planner.files.disk import bundled
from planner.files.sheets import write_csv
from planner.geo.osm import read_roads
from planner.lab.store import load_experiment
from planner.operations import exporting
from planner.problems.registry import KINDS
from tests.models import COVER, KNAPSACKS, LP, MPS, NL, PARTITION
from tests.rounds import CARP, CORDEAU, LI_LIM, SOLOMON, VRPLIB
from tests.schedules import JOB_SHOP, PATTERSON, PSPLIB, TAILLARD
from tests.schools import ASC, CTT, TIM

_CASES = Path(__file__).parent.parent / "cases" / "analysis"
WEEK = {
    "metadata": {"instance_id": "W", "week_dates": "2027-01-04|2027-01-05"},
    "sets": {"forests": ["F"], "mills": ["M"], "home_bases": ["H"]},
    "home_bases_info": [{"id": "H", "vehicles": ["T"]}],
    "vehicles_info": [{"id": "T", "capacity_GMT": 30, "self_loading": True}],
    "mills_info": [{"id": "M", "interval_starts_min": [420, 480], "interval_ends_min": [480, 540]}],
    "supply_s_fp": {"F|pine": 90},
    "demand_d_mp": {"M|pine": 60},
    "distance_matrices": {},
    "time_matrices": {},
}
for _way in ("homebase_to_forest", "forest_to_mill", "mill_to_forest", "mill_to_homebase"):
    WEEK["distance_matrices"][f"{_way}_km"] = [[20]]
    WEEK["time_matrices"][f"{_way}_min"] = [[25]]
_SQUARE = [[[5, 60], [5.1, 60], [5.1, 60.1], [5, 60]]]
_SHAPES = [{"type": "Polygon", "coordinates": _SQUARE}, {"type": "Point", "coordinates": [5.2, 60]}]
_FEATURES = [
    {"type": "Feature", "geometry": shape, "properties": {"name": f"P{k}", "population": 5}}
    for k, shape in enumerate(_SHAPES)
]
_NODE_LINK = {
    "directed": False,
    "graph": {"name": "G"},
    "nodes": [{"id": 1, "pos": [0, 1]}, {"id": 2}, {"id": 3}],
    "edges": [{"source": 1, "target": 2, "weight": 4}, {"source": 2, "target": 3, "weight": 5}],
}
_HALF_MATRIX = "4\n5 6\n7 8 9\n"
TYPED = {
    "week.json": json.dumps(WEEK, indent=1),
    "towns.geojson": json.dumps({"type": "FeatureCollection", "features": _FEATURES}, indent=1),
    "pmed.txt": "4 4 2\n1 2 5\n2 3 6\n3 4 7\n4 1 8\n",
    "pmedcap.txt": "1\n1 20\n3 2 10\n1 0 0 4\n2 3 4 5\n3 6 8 6\n",
    "cap.txt": "2 2\n10 5\n10 6\n4\n1 2\n5\n3 1\n",
    "points.txt": "0.5 0 1\n3 4 2\n6 8 1\n",
    "three.atsp": "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2\n3 0 4\n5 6 0\nEOF\n",
    "band.col": "p band 3 2\ne 1 2 2\ne 2 3 3\n",
    "three.metis": "3 2 11\n1 2 4\n2 1 4 3 5\n1 2 5\n",
    "a.dot": 'strict graph G {\nedge [weight=2]\na -- b -- c\nc -- {d "e f"} [weight=3.5]\n}\n',
    "a.gv": 'digraph {\nsubgraph s { a [pos="1,2"] }\na:n -> b [label=4]\nb -> a [label=5]\n}\n',
    "a.gexf": '<gexf><graph defaultedgetype="undirected">\n<nodes>\n<node id="1" label="a"/>\n'
    '<node id="2" label="b"><position x="3" y="4"/></node>\n</nodes>\n'
    '<edges><edge source="1" target="2" weight="2.5"/></edges>\n</graph></gexf>\n',
    "node-link.json": json.dumps(_NODE_LINK, indent=1),
    "a.edgelist": "a b {'weight': 1}\nb c {'weight': 2.5, 'capacity': 4}\nc a {}\n",
    "a.edges": "% sym\n3 3\n1 2 5\n2 3 6\n3 1 7\n",
    "edge-list.txt": "a b 1\nb c 2.5\nc a 3\n",
    "edge-list.csv": "a,b,1\nb,c,2.5\nc,a,3\n",
    "shrd4": _HALF_MATRIX,
    "a.vrp": VRPLIB,
    "solomon.txt": SOLOMON,
    "li-lim.txt": LI_LIM,
    "cordeau.txt": CORDEAU,
    "carp.dat": CARP,
    "a.mps": MPS,
    "a.lp": LP,
    "a.nl": NL,
    "mknap.txt": KNAPSACKS,
    "scp.txt": COVER,
    "spp.txt": PARTITION,
    "a.jss": JOB_SHOP,
    "taillard.txt": TAILLARD,
    "a.rcp": PATTERSON,
    "a.sm": PSPLIB,
    "a.ctt": CTT,
    "a.tim": TIM,
    "a.xml": ASC,
    "edges.csv": "From,To,Weight\na,b,1\nb,c,2.5\nc,a,3\n",
    "matrix.tsv": "\ta\tb\tc\na\t\t1\t2\nb\t1\t\t3\nc\t2\t3\t\n",
}
"""Formats that no sample can be written in."""


@cache
def solved(kind):
    """The kind's smallest sample, with a plan."""
    projects = [each.path for each in KINDS[kind].samples if each.path.suffix == ".plan"]
    project = planner.load(min(projects, key=lambda path: path.stat().st_size))
    if kind in ("path", "partition", "network-design"):  # Their samples are slow to damage often.
        project = planner.Project(kind, KINDS[kind].tiny())
    return planner.solve(project, iterations=300, threads=1).project


def use(project, folder):
    """All that follows an opening: the check, a short search, pictures, pages and a save."""
    planner.export(project, folder / "saved.plan")
    planner.check(project)
    project = planner.solve(project, iterations=20, threads=1).project
    KINDS[project.kind].sketch(project)
    planner.export(project, folder / "pages.html")


def _open(path, kind=None):
    use(planner.load(path, kind=kind), path.parent)


def _exported(kind, path, parts=()):
    planner.export(solved(kind), path, parts=parts)


def _as_solution(kind, path):
    planner.export(
        planner.check(replace(solved(kind), plan=()), path).project, path.parent / "x.html"
    )


def _copied(name, path):
    path.write_bytes((bundled("samples") / name).read_bytes())


def _case(name, path):
    path.write_bytes((_CASES / name).read_bytes())


def _experiment(path):
    path.write_text(
        (bundled("samples") / "four-methods.compare")
        .read_text()
        .replace('"file": "', f'"file": "{bundled("samples").as_posix()}/')
    )


def _shapefile(path):
    with shapefile.Writer(str(path.with_suffix(""))) as writer:
        writer.field("name")
        for name in "AB":
            writer.poly([_SQUARE[0][::-1]])
            writer.record(name)


def _best_known(path):
    design = load_experiment(bundled("samples") / "four-methods.compare")
    write_csv(path, [["Problem", "Best"], *([entry.name, 100] for entry in design.entries)])


def _all():
    """By file name: what writes it, and what reads and uses it."""
    found = {name: (partial(_typed, text), _open) for name, text in TYPED.items()}
    for name, kind in KINDS.items():
        write, read = partial(_exported, name), partial(_open, kind=name)
        found[f"{name}.plan"] = write, read
        found[f"{name}-tables.xlsx"] = partial(write, parts=[exporting.TABLES]), read
        for suffix in (".csv", *(reader.suffix for reader in kind.plan_readers)):
            found[f"{name}-solution{suffix}"] = write, partial(_as_solution, name)
        for suffix in {each.suffix for each in kind.writers} & {r.suffix for r in kind.readers}:
            found[f"{name}{suffix}"] = write, _open
    sample = partial(load_experiment, bundled("samples") / "four-methods.compare")
    return found | {
        "valley.osm": (partial(_copied, "valley.osm"), read_roads),
        "towns.gpkg": (partial(_case, "towns.gpkg"), _open),
        "towns-wkt.csv": (partial(_case, "towns-wkt.csv"), partial(_open, kind="facility")),
        "algebra.txt": (partial(_case, "rastrigin.txt"), partial(_open, kind="model")),
        "towns.shp": (_shapefile, _open),
        "towns.dbf": (_shapefile, lambda path: _open(path.with_suffix(".shp"))),
        "four.compare": (_experiment, lambda path: load_experiment(path).check()),
        "best.csv": (_best_known, lambda path: sample().with_best_known(path)),
    }


def _typed(text, path):
    path.write_text(text)


SPECIMENS = dict(sorted(_all().items()))
