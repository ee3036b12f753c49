"""Graphs and their answers, in and out of files."""

import csv
from dataclasses import replace

import networkx
import numpy as np
import pytest

import planner
from planner.files.edits import set_cells
from planner.files.project import Version
from planner.problems.graph.generators import Recipe, generate
from planner.problems.graph.kinds import GRAPH_KINDS
from planner.problems.graph.layout import places_of
from planner.problems.graph.model import SCHEMA, Edge, Node
from planner.problems.graph.network import network_of
from planner.problems.registry import KINDS
from tests.graphs import graph, made, solve

SAMPLES = [sample for kind in GRAPH_KINDS for sample in kind.samples]
MATRIX = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
HEAD = "NAME: t\nTYPE: TSP (a remark)\nDIMENSION: {}\nEDGE_WEIGHT_TYPE: {}\n"


def load(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return planner.load(tmp_path / name, **options)


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        *((name, "1 2 3 4 5 6") for name in ("UPPER_ROW", "LOWER_COL")),
        *((name, "1 2 4 3 5 6") for name in ("LOWER_ROW", "UPPER_COL")),
        *((name, "0 1 2 3 0 4 5 0 6 0") for name in ("UPPER_DIAG_ROW", "LOWER_DIAG_COL")),
        *((name, "0 1 0 2 4 0 3 5 6 0") for name in ("LOWER_DIAG_ROW", "UPPER_DIAG_COL")),
    ],
)
def test_every_matrix_layout_gives_the_same_lengths(tmp_path, layout, numbers):
    text = (
        HEAD.format(4, "EXPLICIT") + f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"
    )
    assert (network_of(load(tmp_path, "a.tsp", text).data).table(False) == MATRIX).all()


@pytest.mark.parametrize(
    ("weights", "length"),
    [
        ("EUC_2D", 5),
        ("CEIL_2D", 6),
        ("MAN_2D", 7),
        ("MAX_2D", 4),
        ("ATT", 2),
        ("EUC_3D", 13),
        ("MAN_3D", 19),
        ("MAX_3D", 12),
    ],
)
def test_each_weight_type_has_its_rule(tmp_path, weights, length):
    points = "1 0 0 0\n2 3 4.2 12" if "3D" in weights else "1 0 0\n2 3 4.2"
    project = load(
        tmp_path, "a.tsp", HEAD.format(2, weights) + f"NODE_COORD_SECTION\n{points}\nEOF"
    )
    assert solve(project).objective == 2 * length


def test_every_shared_tour_and_order_scores_its_published_value(data):
    known = {}
    for folder in ("routing", "graph"):
        with (data / folder / "best-known.tsv").open(encoding="utf-8") as file:
            known |= {
                row[0].removesuffix(" crossings"): row[1]
                for row in csv.reader(file, delimiter="\t")
            }
    pairs = [(f, f"tsplib/{f.name[:-9]}", ".tsp") for f in data.glob("routing/tsplib/*.opt.tour")]
    pairs += [
        (f, f"pace2024/{f.parent.name}/{f.stem}", ".gr")
        for f in data.glob("graph/pace2024/*/*.sol")
    ]
    assert len(pairs) > 40
    for solution, name, suffix in pairs:
        result = planner.check(
            planner.load(solution.with_name(name.split("/")[-1] + suffix)), solution
        )
        assert (name, result.feasible, result.objective) == (name, True, float(known[name]))


@pytest.mark.parametrize(
    ("file", "kind", "nodes", "edges"),
    [
        ("gml-graphml/karate.gml", "spanning-tree", 34, 78),
        ("gml-graphml/celegansneural.gml", "spanning-tree", 297, 2359),
        ("gml-graphml/test.graphml", "spanning-tree", 6, 7),
        ("road/rome99.gr", "path", 3353, 8870),
        ("dimacs-col/queen5_5.col", "colouring", 25, 160),
        ("walshaw/uk.graph", "partition", 4824, 6837),
        ("dcmst/shrd258", "spanning-tree", 25, 300),
    ],
)
def test_shared_files_open_whole(data, file, kind, nodes, edges):
    project = planner.load(data / "graph" / file)
    assert (project.kind, len(project.data.nodes), len(project.data.edges)) == (kind, nodes, edges)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        (
            "a.tsp",
            HEAD.format(3, "EUC_2D") + "NODE_COORD_SECTION\n1 0 0\n2 1 1",
            "line 7: There are 2 nodes",
        ),
        (
            "a.tsp",
            HEAD.format(10**9, "EUC_2D") + "NODE_COORD_SECTION\n1 0 0",
            "line 3: 1000000000 cannot be",
        ),
        ("a.tsp", HEAD.format(2, "XRAY1"), "line 4: The EDGE_WEIGHT_TYPE is “XRAY1”"),
        (
            "a.tsp",
            HEAD.format(1, "ATT") + "NODE_COORD_SECTION\n1 0 nan",
            "line 6: “nan” stands where Y",
        ),
        ("a.tsp", "TYPE: CVRP", "Planner reads TSP and ATSP"),
        ("a.col", "p edge 2 1\ne 1 3", "line 2: 3 cannot be a node"),
        ("a.col", "p edge 9 7\ne 1 3", "line 1: It announces 7 edges, and the file has 1."),
        ("a.col", "e 1 2", "line 1: The line “p”"),
        ("a.gr", "p sp 2 1\na 1 2", "line 2: The line ends where a length should come."),
        ("a.graph", "2 1\n2\n\n", "Node 1 lists 2, and 2 does not list 1"),
        ("a.dow", "MULTIGEN.DAT:\n2 1 1\n1 2 1 5 3", "announces 2 more lines, and 1 follow"),
        ("a.dow", "2 1 0\n1 2 1 -5 3", "Edges, row 1, Capacity: -5 is out of range"),
        (
            "a.gml",
            "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]",
            "line 3: This edge's source or target",
        ),
        ("a.gml", "graph [ node [ id 1 ]", "ends too early"),
        (
            "a.graphml",
            "<graphml><graph><edge source='a' target='b'/></graph></graphml>",
            "“a” is not in Nodes",
        ),
        ("sym", "1 2 3 4 5", "neither points nor half a matrix"),
    ],
)
def test_a_bad_file_names_the_place_and_the_cause(tmp_path, name, text, words):
    with pytest.raises(planner.InputError) as error:
        load(tmp_path, name, text)
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("text", "kind", "directed", "edges"),
    [
        (
            "Source,Target,Length\na,b,2\nb,A,3",
            "spanning-tree",
            False,
            [("a", "b", 2), ("b", "A", 3)],
        ),
        (
            ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0",
            "spanning-tree",
            False,
            [("a", "b", 1), ("b", "c", 1)],
        ),
        (",a,b\na,0,7\nb,9,0", "spanning-tree", True, [("a", "b", 7), ("b", "a", 9)]),
    ],
)
def test_edge_lists_and_matrices_come_from_spreadsheets(tmp_path, text, kind, directed, edges):
    project = load(tmp_path, "network.csv", text)
    assert (project.kind, project.data.settings.directed) == (kind, directed)
    assert [(edge.one, edge.other, edge.weight) for edge in project.data.edges] == edges


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file)
def test_a_sample_is_solved_and_its_answer_reads_back(qapp, tmp_path, sample):
    result = solve(planner.load(sample.path), 3000)
    project = result.project
    kind = KINDS[result.project.kind]
    assert result.feasible
    for suffix in (".csv", ".xlsx", ".plan", *(reader.suffix for reader in kind.plan_readers)):
        planner.export(project, tmp_path / f"a{suffix}")
        again = planner.check(replace(project, plan=()), tmp_path / f"a{suffix}")
        assert (again.feasible, again.objective) == (True, pytest.approx(result.objective))
    for suffix in (".html", ".pdf", ".png", ".svg"):
        planner.export(project, tmp_path / f"a{suffix}")
        assert (tmp_path / f"a{suffix}").stat().st_size > 2000
    planner.export(project, tmp_path / "tables.xlsx", parts=["tables"])
    assert planner.load(tmp_path / "tables.xlsx") == project


@pytest.mark.parametrize(
    ("file", "suffix"),
    [
        ("radio-masts", ".col"),
        ("across-town", ".gr"),
        ("supply-chart", ".gr"),
        ("mesh", ".graph"),
        ("wind-farm", ".tsp"),
        ("wind-farm", ".dcmst"),
        ("wind-farm", ".tsv"),
    ],
)
def test_an_exported_problem_has_the_same_answer(samples, tmp_path, file, suffix):
    project = planner.load(samples / f"{file}.plan")
    planner.export(project, tmp_path / f"a{suffix}")
    settings = project.data.settings
    kept = {
        "degree": settings.degree,
        "from": settings.from_,
        "to": settings.to,
        "fixed": settings.fixed,
    }
    again = planner.load(tmp_path / f"a{suffix}", kind=project.kind, settings=kept)
    assert solve(again, 50_000).objective == solve(project, 50_000).objective


def test_a_canad_file_comes_back_whole(data, tmp_path):
    project = planner.load(data / "graph/canad/r01.1.dow")
    assert planner.export(project, tmp_path / "a.dow") == []
    assert planner.load(tmp_path / "a.dow") == project
    assert planner.export(project, tmp_path / "a.col") == [
        "The format cannot hold Weight, Fixed cost, Capacity, Demands or the edges' directions."
    ]


@pytest.mark.parametrize(
    ("suffix", "read"), [(".graphml", networkx.read_graphml), (".gml", networkx.read_gml)]
)
def test_graphml_and_gml_keep_names_and_attributes(tmp_path, suffix, read):
    nodes = [
        Node('<b> & "c"', 1e-7, 2, degree=2),
        Node("007", 3, 4, note="北京"),
        Node("=1", 0, 0, "x"),
    ]
    edges = [Edge("007", "=1", 2.5, True), Edge("=1", "007", capacity=3)]
    project = graph("spanning-tree", edges, nodes, directed=True, title="T")
    planner.export(project, tmp_path / f"a{suffix}")
    assert planner.load(tmp_path / f"a{suffix}") == project
    peer = read(tmp_path / f"a{suffix}")
    assert (list(peer), peer["007"]["=1"]["weight"]) == ([node.name for node in nodes], 2.5)


def test_unknown_attributes_are_kept_as_notes(tmp_path):
    project = load(
        tmp_path, "a.gml", 'graph [ node [ id 1 club "A" size 9 graphics [ x 5 y 6 ] ] ]'
    )
    assert project.data.nodes == (Node("1", note="club: A; size: 9", drawn_x=5, drawn_y=6),)
    assert project.notes == ("Nodes: Note holds club and size.",)


def test_another_question_keeps_the_graph_and_the_versions(tmp_path):
    tour = solve(graph("tour", "ab bc ca", from_="b")).project
    planner.export(
        replace(tour, versions=(Version("First", "2027", tour.plan),)), tmp_path / "a.plan"
    )
    planner.export(planner.load(tmp_path / "a.plan", kind="colouring"), tmp_path / "b.plan")
    project = planner.load(tmp_path / "b.plan")
    assert (project.kind, project.data, project.plan) == ("colouring", tour.data, ())
    assert project.versions == (Version("First", "2027", tour.plan, "tour"),)
    renamed = set_cells(SCHEMA, project, SCHEMA.table("nodes"), {1: {"name": "z"}})
    assert renamed.data.settings.from_ == "z"
    assert "z" in [row.node for row in renamed.versions[0].plan]


@pytest.mark.parametrize(
    ("shape", "edges"),
    [("random", 150), ("geometric", 150), ("grid", 85), ("clustered", 150), ("bipartite", 150)],
)
def test_a_generator_gives_what_was_asked_for(shape, edges):
    data = generate(Recipe(shape, 50, 6))
    assert (len(data.nodes), len({frozenset((e.one, e.other)) for e in data.edges})) == (50, edges)
    assert data == generate(Recipe(shape, 50, 6))


def test_the_layout_puts_neighbours_near_and_pieces_apart():
    grid = made("partition", "grid", 100).data
    nodes = tuple(Node(name) for name in (*(node.name for node in grid.nodes), "alone"))
    network = network_of(replace(grid, nodes=nodes))
    spots = places_of(network) @ (1, 1j)
    lengths = np.abs(np.diff(spots[network.ends]))
    assert lengths.max() < 1.5 * lengths.min()
    assert np.sort(np.abs(spots[:, None] - spots), axis=1)[:, 1].min() > 0.6 * lengths.min()
