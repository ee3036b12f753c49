"""DOT, GEXF, node-link JSON and edge lists, as networkx and the specifications write them."""

import json
from collections import Counter

import networkx
import numpy as np
import pytest

import planner
from planner.cli import main
from planner.files.glance import Glance
from planner.operations.opening import is_spreadsheet
from planner.problems.graph.kinds import GRAPH_KINDS
from planner.problems.graph.question import NO_PLAN
from tests.reliability.specimens import TYPED, solved


@pytest.fixture
def load(tmp_path):
    def from_text(name, text, **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return planner.load(tmp_path / name, **options)

    return from_text


def edges_of(project):
    return [(edge.one, edge.other, edge.weight) for edge in project.data.edges]


def names_of(project):
    return [node.name for node in project.data.nodes]


def notes_of(project):
    return " ".join(project.notes)


@pytest.mark.parametrize(
    "name", ["g.dot", "g.edgelist", "g-weighted.txt", "g-nohead.csv", "g.json", "g.graphml"]
)
def test_the_shortest_way_is_the_same_in_every_format(cases, capsys, name):
    file = str(cases / "analysis" / name)
    assert main(["check", file]) == 0
    capsys.readouterr()
    ends = ["--set", "from=a", "--set", "to=d"]
    assert main(["solve", file, "--kind", "path", *ends, "--threads", "1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == 4.5


def write_node_link(key):
    return lambda graph, path: path.write_text(
        json.dumps(networkx.node_link_data(graph, edges=key))
    )


def write_separated(separator):
    return lambda graph, path: networkx.write_weighted_edgelist(graph, path, delimiter=separator)


NETWORKX_WRITERS = {
    "1.1.gexf": lambda graph, path: networkx.write_gexf(graph, path, version="1.1draft"),
    "1.2.gexf": networkx.write_gexf,
    "edges.json": write_node_link("edges"),
    "links.json": write_node_link("links"),
    "dicts.edgelist": networkx.write_edgelist,
    "dicts.txt": networkx.write_edgelist,
    "dicts.csv": lambda graph, path: networkx.write_edgelist(graph, path, delimiter=","),
    "spaces.txt": write_separated(" "),
    "commas.csv": write_separated(","),
    "semicolons.csv": write_separated(";"),
    "tabs.tsv": write_separated("\t"),
    "bars.edges": write_separated("|"),
}


@pytest.mark.parametrize("name", NETWORKX_WRITERS)
@pytest.mark.parametrize("naming", [int, "Zoë{}".format], ids=["numbers", "names"])
@pytest.mark.parametrize("sort", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph])
def test_what_networkx_writes_is_read_whole(tmp_path, name, naming, sort):
    chance = np.random.default_rng(1)
    graph = sort()
    for one, other in [(0, 1), (1, 0), *chance.integers(0, 12, (40, 2)).tolist()]:
        weight = float(chance.choice([1e-7, 1, 1000, 1e8]) * chance.random())
        graph.add_edge(naming(one), naming(other), weight=weight)
    NETWORKX_WRITERS[name](graph, tmp_path / name)
    project = planner.load(tmp_path / name, kind="path")
    assert project.data.settings.directed == graph.is_directed()
    assert set(names_of(project)) == set(map(str, graph))
    written = [(str(one), str(other), weight) for one, other, weight in graph.edges(data="weight")]
    assert Counter(edges_of(project)) == Counter(written)


@pytest.mark.parametrize(
    ("body", "edges"),
    [
        ("a -- b -- c [weight=2]", [("a", "b", 2), ("b", "c", 2)]),
        ("a -- {b c}", [("a", "b", None), ("a", "c", None)]),
        ("a, b -- c", [("a", "c", None), ("b", "c", None)]),
        ("subgraph s {a} subgraph s {b} -- c", [("a", "c", None), ("b", "c", None)]),
        ("a--b; EDGE [weight=3] b--c", [("a", "b", None), ("b", "c", 3)]),
        ("edge[weight=3] {a--b; edge[weight=4]} b--c", [("a", "b", 3), ("b", "c", 3)]),
        ('"a\\"1" + "2" -- <b<i>c</i>> [x=y; z=1][weight="-.5"]', [('a"12', "b<i>c</i>", -0.5)]),
        ('"long\\\nname" -- "node"', [("longname", "node", None)]),
        ("a:p:n -- b:s // c -- d\n/* e -- f */\n# 1 x\n", [("a", "b", None)]),
        ('"a//b" -- "#c"', [("a//b", "#c", None)]),
        ("1--2.5 [weight=1e-05]", [("1", "2.5", 1e-5)]),
        ('rankdir=LR; Łódź -- b [label="7"]', [("Łódź", "b", 7)]),
        ("a -- b [label=7, weight=2]", [("a", "b", 2)]),
        ("a -- b [label=road]", [("a", "b", None)]),
    ],
)
def test_dot_follows_its_grammar(load, body, edges):
    assert edges_of(load("a.gv", f"Graph G {{ {body} }}")) == edges


def test_a_strict_graph_has_each_edge_once(load):
    body = "{ a -- b [weight=1]; b -- a [weight=5] }"
    assert edges_of(load("a.dot", "strict graph " + body)) == [("a", "b", 5)]
    assert len(edges_of(load("a.dot", "graph " + body))) == 2
    assert len(edges_of(load("a.dot", "strict digraph " + body.replace("--", "->")))) == 2


def test_dot_says_what_it_does_not_use(load):
    text = 'digraph Roads { a [pos="1,2!", shape=box]; subgraph cluster0 { a:n -> b [dir=both] } }'
    project = load("a.dot", text)
    assert (project.data.settings.title, project.data.settings.directed) == ("Roads", True)
    first = project.data.nodes[0]
    assert (first.drawn_x, first.drawn_y, first.x, first.note) == (1, 2, None, "shape: box")
    for word in ("subgraphs", "Ports", "“dir”, on 1 edge", "shape"):
        assert word in notes_of(project)


GEXF = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">
<graph defaultedgetype="directed" mode="dynamic">
<attributes class="edge"><attribute id="0" title="capacity"><default>9</default></attribute>
</attributes>
<nodes><node id="0" label="Ash" start="2020"><viz:position x="3" y="4"/><viz:size value="2"/></node>
<node id="1" label="Birch"><nodes><node id="2" label="Cedar"/></nodes></node></nodes>
<edges><edge source="0" target="1" weight="2.5"/>
<edge source="1" target="2" type="mutual"><attvalues><attvalue for="0" value="4"/></attvalues>
</edge></edges></graph></gexf>"""


def test_gexf_with_mixed_edges_defaults_and_a_hierarchy(load):
    project = load("a.gexf", GEXF)
    assert project.data.settings.directed
    assert edges_of(project) == [
        ("Ash", "Birch", 2.5),
        ("Birch", "Cedar", None),
        ("Cedar", "Birch", None),
    ]
    assert [edge.capacity for edge in project.data.edges] == [9, 4, 4]
    assert (project.data.nodes[0].drawn_x, project.data.nodes[0].x) == (3, None)
    for word in ("became two", "times", "hierarchy", "sizes"):
        assert word in notes_of(project)


def test_d3_links_give_nodes_by_index(load):
    nodes = [{"name": "Ash"}, {"name": "Birch"}]
    text = json.dumps({"nodes": nodes, "links": [{"source": 1, "target": 0, "value": 3}]})
    project = load("a.json", text)
    assert edges_of(project) == [("Birch", "Ash", 3)]
    assert "does not say whether it is directed" in notes_of(project)


def test_json_of_neither_sort_is_not_taken_for_a_week(load):
    assert load("a.json", TYPED["week.json"]).kind == "haulage"
    with pytest.raises(planner.InputError) as caught:
        load("a.json", '{"name": "a package"}')
    assert "log-truck" not in str(caught.value)


@pytest.mark.parametrize(
    ("name", "text", "edges"),
    [
        ("a.txt", "a b\nb c\n", [("a", "b", None), ("b", "c", None)]),
        ("a.csv", "a,b\r\nb,c\r\n,\r\n", [("a", "b", None), ("b", "c", None)]),
        (
            "a.txt",
            "% made up\n\n a  b\t2 # near\nb c 3\nc d 4",
            [("a", "b", 2), ("b", "c", 3), ("c", "d", 4)],
        ),
        ("a.txt", "a b 2,5\nb c 3,5\n", [("a", "b", 2.5), ("b", "c", 3.5)]),
        ("a.csv", "Salt Lake City;Reno;2,5\n", [("Salt Lake City", "Reno", 2.5)]),
        ("a.csv", '"Reno, NV",Salt Lake City,5\n', [("Reno, NV", "Salt Lake City", 5)]),
        ("a.txt", '"New York" Boston 5\n', [("New York", "Boston", 5)]),
        ("a.csv", "u,v,1\nv,w,2\n", [("u", "v", 1), ("v", "w", 2)]),
        ("a.edgelist", "source target weight\na b 2\n", [("a", "b", 2)]),
        ("a.edgelist", "a b {'weight': np.float64(2.5), 'c': '# }'} # x\n", [("a", "b", 2.5)]),
        ("a.edgelist", "a b {}\n", [("a", "b", None)]),
        ("a.edgelist", "3 2\n1 2 5\n2 3 6\n", [("1", "2", 5), ("2", "3", 6)]),
        ("a.txt", "1 2 0.5\n2 3 7\n", [("1", "2", 0.5), ("2", "3", 7)]),
        ("a.txt", "# Nodes: 3\n10\t20\n20\t70\n", [("10", "20", None), ("20", "70", None)]),
    ],
)
def test_edge_lists_as_people_keep_them(load, name, text, edges):
    assert edges_of(load(name, text)) == edges


@pytest.mark.parametrize(
    ("text", "directed"),
    [
        ("a b 1\nb a 1\n", False),
        ("a b 1\nb a 2\n", True),
        ("# Directed graph: x.txt\na b\n", True),
        ("# Undirected graph: x.txt\na b\n", False),
        ("% asym unweighted\na b\n", True),
    ],
)
def test_the_direction_of_an_edge_list_is_told(load, text, directed):
    project = load("a.edges", text)
    assert project.data.settings.directed == directed
    assert ("both ways" in notes_of(project)) != directed


def test_further_columns_of_an_edge_list_are_kept_as_a_note(load):
    project = load("a.edges", "a b 2 1999\n")
    assert project.data.edges[0].note == "column 4: 1999"
    assert "column 4" in notes_of(project)


@pytest.mark.parametrize(
    "text",
    [
        "From,To,Weight\na,b,1\nb,c,2\n",
        "source,target\na,b\nb,c\n",
        "Von,Nach\na,b\nb,c\n",
        "Roads,Week,12\nFrom,To,Weight\na,b,1\n",
        "Name,X,Y\nAsh,1,2\n",
        "Name,2023,2024\nAsh,1,2\nBirch,1,3\n",
        "Ash,1,2\nBirch,1,3\n",
        "Name,Type,2024\nAsh,mill,3\nBirch,mill,4\n",
        "Name,Depot\nVan,Depot\nLorry,Depot\n",
        "Teacher,Subject\nAnn,Maths\nTeacher,Subject\nBen,Art\n",
        "Teacher,Subject\nAnn,Maths\nAnn,Art\n",
        "# Roads\nFrom,To,Weight\na,b,1\n",
        ",a,b\na,,1\nb,1,\n",
        "0.5,1.5\n0.5,2.5\n",
        "",
    ],
)
def test_other_tables_are_left_to_the_import(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    assert is_spreadsheet(Glance(tmp_path / "a.csv"))


def test_a_solution_with_no_header_is_not_taken_for_a_graph(cases, tmp_path):
    (tmp_path / "tree.csv").write_text("a,b\nb,c\nc,d\n")
    project = planner.load(cases / "analysis" / "g.graphml")
    assert planner.check(project, tmp_path / "tree.csv").objective == 4.5


@pytest.mark.parametrize("name", ["pmed.txt", "pmedcap.txt", "cap.txt", "points.txt"])
def test_location_problems_are_not_taken_for_edge_lists(load, name):
    assert load(name, TYPED[name]).kind == "facility"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.dot", "graph {\na -> b }", "line 2: The edges of a graph are written “--”"),
        ("a.dot", "graph { a -- b", "The file ends where"),
        ("a.dot", 'graph {\n\n"a -- b }', "line 3"),
        ("a.dot", "graph { 1a -- b }", "“1a” cannot be read"),
        ("a.dot", "graph { a } graph { b }", "A second graph"),
        ("a.dot", "graph { a -- b [weight=heavy] }", "from a to b: Its weight “heavy” is not"),
        ("a.gexf", GEXF.replace('target="2"', 'target="7"'), "Edge 2 ends at “7”"),
        ("a.gexf", GEXF.replace('id="2"', 'id="0"'), "Node 3 has no id, or one that is taken"),
        ("a.json", '{"nodes": [],\n"links": [', "line 2: It is not JSON"),
        ("a.json", '{"nodes": [{"id": 1}, {"id": "1"}], "links": []}', "Two nodes"),
        ("a.json", '{"nodes": [], "links": [{"source": 1}]}', "Edge 1 needs"),
        ("a.edgelist", "a b 1\nc\n", "line 2: An edge needs two nodes"),
        ("a.csv", "a,b,n/a\nb,c,1\nc,a,2\n", "line 1: “n/a”"),
        ("a.csv", "a,b,1\nb,c,oops\n", "line 2: “oops”"),
        ("a.edgelist", "a b 1,000\n", "line 1: “1,000”"),
        ("a.edgelist", "a b {'weight': }\n", "line 1: .* is not a dict"),
        ("a.edgelist", "# nothing\n", "It has no edges"),
    ],
)
def test_a_bad_file_is_told_where_and_why(load, name, text, message):
    with pytest.raises(planner.InputError, match=message):
        load(name, text)


def test_metis_gets_whole_weights_in_the_same_proportion(cases, tmp_path):
    project = planner.load(cases / "formats" / "graphs" / "half-weight.graphml")
    notes = planner.export(project, tmp_path / "a.graph")
    assert (tmp_path / "a.graph").read_text() == "3 2 001\n2 30\n1 30 3 25\n2 25\n"
    assert any("multiplied by 10." in note for note in notes)


def test_metis_gets_no_weight_that_it_forbids(load, tmp_path):
    project = load("a.edges", f"a b {1 / 3}\nb c 0\nc d 1e-12\n")
    notes = " ".join(planner.export(project, tmp_path / "a.graph"))
    assert [edge.weight for edge in planner.load(tmp_path / "a.graph").data.edges] == [333333333, 1]
    assert "rounded" in notes
    assert "lacks 1 edge" in notes
    with pytest.raises(planner.InputError, match="above 0"):
        planner.export(load("a.edges", "a b -1\n"), tmp_path / "a.graph")


@pytest.mark.parametrize("kind", [kind.name for kind in GRAPH_KINDS])
def test_a_verdict_has_only_plain_numbers(kind):
    project = solved(kind)
    for plan in (project.plan, project.plan[::2], ()):
        verdict = planner.check(planner.Project(kind, project.data, plan)).verdict
        numbers = [verdict.base, *(finding.amount for finding in verdict.findings)]
        assert {type(number) for number in numbers} == {float}
        assert type(verdict.score.legal) is bool


def test_an_unsolved_design_is_checked_as_json(samples, capsys):
    assert main(["check", str(samples / "fibre.plan"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["violations"] == []


@pytest.mark.parametrize(
    "kind", [kind.name for kind in GRAPH_KINDS if kind.name != "network-design"]
)
def test_an_unsolved_graph_lacks_only_a_plan(kind):
    result = planner.check(planner.Project(kind, solved(kind).data))
    assert result.violations == [NO_PLAN]


@pytest.mark.parametrize(("name", "length"), [("ceil-2d", 6), ("exact-2d", 2 + 2 * 2**0.5)])
def test_vrplib_distances_say_how_they_are_rounded(cases, name, length):
    project = planner.load(cases / "formats" / "graphs" / f"{name}.vrp")
    assert planner.solve(project, iterations=100, threads=1).objective == pytest.approx(length)
    assert name.upper().replace("-", "_") in notes_of(project)
