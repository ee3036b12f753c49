"""Small graphs for tests."""

import itertools
from dataclasses import replace

from hypothesis import strategies as st

import planner
from planner.files.edits import with_data
from planner.problems.graph.generators import Recipe, generate
from planner.problems.graph.model import Answer, Colour, Demand, Edge, Graph, Node, Settings


def graph(kind, edges="", nodes=(), demands=(), colours=(), **settings):
    """Edges are like "ab3 bc", or rows. Nodes that the edges name need not be given."""
    if isinstance(edges, str):
        edges = [Edge(e[0], e[1], float(e[2:]) if e[2:] else None) for e in edges.split()]
    given = {node.name: node for node in (Node(n) if isinstance(n, str) else n for n in nodes)}
    names = dict.fromkeys([*given, *(end for edge in edges for end in (edge.one, edge.other))])
    nodes = tuple(given.get(name, Node(name)) for name in names)
    data = Graph(Settings(**settings), nodes, tuple(edges), tuple(demands), tuple(colours))
    return planner.Project(kind, data)


def made(kind, *recipe, **settings):
    return with_data(
        planner.Project(kind, generate(Recipe(*recipe))), settings=Settings(**settings)
    )


def judged(project, plan):
    return planner.check(replace(project, plan=tuple(plan)))


def stops(names):
    return [Answer(name) for name in names]


def links(text):
    return [Answer(one=pair[0], other=pair[1]) for pair in text.split()]


def labels(project, key, values):
    return [
        Answer(n.name, **{key: str(v)}) for n, v in zip(project.data.nodes, values, strict=True)
    ]


def solve(project, iterations=20_000, **options):
    return planner.solve(project, iterations=iterations, threads=1, **options)


def _design():
    project = made("network-design", "geometric", 50, 9)
    edges = tuple(replace(edge, fixed_cost=900) for edge in project.data.edges)
    demands = tuple(Demand(str(k % 7 + 1), str(k), 1 + k % 3) for k in range(8, 51))
    return with_data(project, edges=edges, demands=demands)


HARD = {
    "spanning-tree": lambda: made("spanning-tree", "random", 40, 39, degree=2),
    "colouring": lambda: made("colouring", "random", 90, 45, objective="interference", channels=8),
    "partition": lambda: made("partition", "random", 600, 6),
    "crossings": lambda: made("crossings", "bipartite", 120, 4),
    "network-design": _design,
}


@st.composite
def random_graphs(draw, kind, fewest=1, most=6, most_edges=9):
    """With loops, repeated edges, and whatever columns the kind uses."""
    names = [chr(97 + k) for k in range(draw(st.integers(fewest, most)))]
    name = st.sampled_from(names)
    rarely = st.sampled_from([False] * 7 + [True])
    located = draw(st.booleans())
    types = ["red", "blue"] * (kind == "colouring" and draw(rarely | st.booleans()))
    clusters = st.sampled_from(["", "x", "y"] if draw(st.booleans()) else [""])
    nodes = [
        Node(
            each,
            *(draw(st.integers(0, 30)) * 1.0 if located else None for _ in "xy"),
            cluster=draw(clusters),
            degree=draw(st.sampled_from([None, None, None, 1, 3])),
            allowed=tuple(colour for colour in types if draw(st.booleans())),
            size=draw(st.sampled_from([1, 1, 1, 2.5])),
            layer=("top", "bottom")[k % 2],
        )
        for k, each in enumerate(names)
    ]
    weights = st.none() | st.integers(-3 * (kind in ("tour", "spanning-tree")), 20).map(float)
    edges = st.builds(
        Edge,
        name,
        name,
        weights,
        rarely,
        st.integers(0, 2),
        st.integers(0, 30).map(float),
        st.sampled_from([None, None, 2.0, 5.0]),
    )
    edges = draw(st.lists(edges, min_size=min(len(names), most_edges), max_size=most_edges))
    if kind == "crossings":
        edges = [edge for edge in edges if (ord(edge.one) + ord(edge.other)) % 2]
    positive = all((edge.weight or 0) >= 0 for edge in edges)
    return graph(
        kind,
        edges,
        nodes,
        draw(
            st.lists(
                st.builds(Demand, name, name, st.integers(1, 4).map(float)), min_size=1, max_size=3
            )
        ),
        [Colour(each, draw(st.sampled_from([None, 1, 2]))) for each in types],
        directed=draw(st.booleans()),
        unjoined=draw(
            st.sampled_from(["straight"] * 2 * located + ["by-path"] * positive + ["barred"])
        ),
        degree=draw(st.sampled_from([None, 2, 3])),
        objective=draw(st.sampled_from(["colours", "span", "interference"])),
        channels=draw(st.integers(1, 3)),
        fixed=draw(st.sampled_from(["none", "top", "bottom"])),
    )


def every_plan(project):
    """All plans that could be the best."""
    data = project.data
    kind = project.kind
    names = [node.name for node in data.nodes]
    if kind == "tour":
        return (stops([names[0], *rest]) for rest in itertools.permutations(names[1:]))
    if kind == "crossings":
        orders = itertools.product(*(itertools.permutations(names[k::2]) for k in (0, 1)))
        return (stops(top + bottom) for top, bottom in orders)
    if kind == "partition":
        return (labels(project, "part", p) for p in itertools.product("12", repeat=len(names)))
    if kind == "path":
        ways = (w for k in range(len(names)) for w in itertools.permutations(names[1:], k))
        return (links(" ".join(map("".join, itertools.pairwise([names[0], *way])))) for way in ways)
    if kind == "spanning-tree":
        pairs = list(map("".join, itertools.combinations(names, 2)))
        return (links(" ".join(each)) for each in itertools.combinations(pairs, len(names) - 1))
    if kind == "network-design":
        from planner.problems.graph.design.case import case_of
        from planner.problems.graph.network import network_of

        choices = itertools.product((False, True), repeat=len(data.edges))
        return map(case_of(network_of(data)).plan, choices)
    if data.colours and data.settings.objective == "colours":
        copies = [(c.name, k + 1) for c in data.colours for k in range(c.copies or len(names))]
        choices = itertools.product(copies, repeat=len(names))
        return (
            [Answer(n, colour=c, copy=k) for n, (c, k) in zip(names, each, strict=True)]
            for each in choices
        )
    most = {
        "colours": len(names),
        "span": 2 * len(names) - 1,
        "interference": data.settings.channels,
    }
    choices = itertools.product(range(1, most[data.settings.objective] + 1), repeat=len(names))
    return (labels(project, "colour", each) for each in choices)
