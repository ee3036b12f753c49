"""Each rule alone, and what is said of awkward graphs."""

import pytest

import planner
from planner.problems.graph.model import Answer, Colour, Demand, Edge, Node
from tests.graphs import graph, judged, labels, links, solve, stops

SQUARE = "ab1 bc2 cd3 da4"
CLUSTERED = [Node(name, cluster=cluster) for name, cluster in zip("abcd", "xyxy", strict=True)]
LAYERED = [Node(name, layer="top" if name in "ab" else "bottom") for name in "abcd"]
RED = [Colour("red", 1), Colour("blue")]


def colours(text):
    return [Answer(each[0], colour=each[1:]) for each in text.split()]


@pytest.mark.parametrize(
    ("project", "plan", "objective", "words"),
    [
        (graph("tour", SQUARE), stops("abcd"), 10, ""),
        (graph("tour", SQUARE), stops("abdc"), 4, "There is no edge b – d."),
        (graph("tour", SQUARE, unjoined="by-path"), stops("abdc"), 12, ""),
        (graph("tour", SQUARE, directed=True), stops("adcb"), 0, "There is no edge a → d."),
        (graph("tour", SQUARE + " ac1"), stops("abc"), 4, "1 node is not on the tour: d."),
        (
            graph("tour", SQUARE, CLUSTERED),
            stops("abcd"),
            10,
            "The cluster x is visited in 2 pieces.",
        ),
        (graph("spanning-tree", SQUARE), links("ab cb cd"), 6, ""),
        (graph("spanning-tree", SQUARE), links("ab cd"), 4, "The tree falls into 2 pieces."),
        (graph("spanning-tree", SQUARE), links("ab bc cd da"), 10, "1 edge too many"),
        (
            graph("spanning-tree", "ab ac ad bc cd", degree=2),
            links("ab ac ad"),
            3,
            "a has 3 edges, and may have 2.",
        ),
        (
            graph("spanning-tree", [Edge("a", "b"), Edge("b", "c"), Edge("c", "a", 5, True)]),
            links("ab bc"),
            2,
            "required edge c – a",
        ),
        (graph("path", SQUARE), links("ab bc cd"), 6, ""),
        (graph("path", SQUARE), links("ab cd"), 4, "does not get from b to c"),
        (graph("colouring", "ab bc"), colours("a1 b2 c1"), 2, ""),
        (
            graph("colouring", "ab bc"),
            colours("a1 b2 c2"),
            2,
            "b and c are joined, and have the same colour.",
        ),
        (
            graph("colouring", "ab", [Node("a", allowed=("red",))], colours=RED),
            colours("ablue bred"),
            2,
            "a may not have the colour blue.",
        ),
        (
            graph("colouring", "ab", colours=RED),
            [*colours("ared"), Answer("b", colour="red", copy=2)],
            2,
            "2 copies of red, which has 1",
        ),
        (
            graph("colouring", [Edge("a", "b", separation=3)], objective="span"),
            colours("a4 b6"),
            3,
            "2 apart, and should be 3",
        ),
        (
            graph("colouring", [Edge("a", "b", separation=3)], objective="interference"),
            colours("a4 b6"),
            1,
            "",
        ),
        (
            graph("colouring", "ab", objective="interference", channels=3),
            colours("a1 b4"),
            0,
            "not a channel from 1 to 3",
        ),
        (graph("partition", SQUARE), labels(graph("", SQUARE), "part", "0011"), 6, ""),
        (
            graph("partition", SQUARE),
            labels(graph("", SQUARE), "part", "1112"),
            7,
            "not equal: 3 and 1",
        ),
        (graph("crossings", "ad bc", LAYERED), stops("abcd"), 1, ""),
        (graph("crossings", "ad bc", LAYERED, fixed="top"), stops("dc"), 0, ""),
        (
            graph("crossings", "ad bc", LAYERED, fixed="top"),
            stops("bacd"),
            0,
            "The top layer is fixed",
        ),
        (graph("network-design", SQUARE, demands=[Demand("a", "c", 2)]), links("ab bc"), 6, ""),
        (
            graph("network-design", SQUARE, demands=[Demand("a", "c", 2)]),
            links("ab"),
            0,
            "2 of the 2 from a to c is not carried.",
        ),
    ],
)
def test_a_plan_is_scored_and_what_it_breaks_is_named(project, plan, objective, words):
    result = judged(project, plan)
    assert (result.objective, result.feasible) == (objective, not words)
    assert words in " ".join(result.violations)


@pytest.mark.parametrize(
    ("project", "words"),
    [
        (
            graph("spanning-tree", "ab bc de"),
            "falls into 2 pieces. Cut off from the largest: d and e.",
        ),
        (graph("tour", "ab bc ca de"), "falls into 2 pieces"),
        (graph("tour", "ab bc ca cd"), "cannot get through d"),
        (
            graph("tour", [Edge("a", end, required=True) for end in "bcd"]),
            "all the required edges at a",
        ),
        (graph("path", "ab cb", directed=True), "No way leads from a to c."),
        (graph("spanning-tree", "ab bc ca", degree=1), "the degree limits allow 3"),
        (
            graph("spanning-tree", "ab ac ad de", degree=2),
            "a needs 3 edges in any tree, and may have 2.",
        ),
        (graph("crossings", "ab bc ca"), "lies within one layer"),
        (
            graph("network-design", [Edge("a", "b", capacity=1)], demands=[Demand("a", "b", 3)]),
            "2 of the 3 from a to b cannot be carried",
        ),
    ],
)
def test_an_impossible_question_says_why(project, words):
    result = solve(project)
    assert result.status == "infeasible"
    assert words in " ".join(result.violations)


@pytest.mark.parametrize("kind", ["path", "partition", "network-design"])
def test_a_negative_weight_is_refused_where_it_has_no_meaning(kind):
    with pytest.raises(planner.InputError, match="Edges, row 2, Weight: -2 is below 0"):
        solve(graph(kind, "ab1 bc-2"))


@pytest.mark.parametrize(
    ("project", "objective", "note"),
    [
        (graph("spanning-tree", "ab-5 bc1 ca2"), -4, ""),
        (graph("tour", "ab-5 bc1 ca2"), -2, ""),
        (
            graph("spanning-tree", "ab5 ba3 bc1"),
            4,
            "1 edge repeats another, such as a – b. The lowest weight counts.",
        ),
        (graph("partition", "ab ab"), 2, "Each counts in the cut."),
        (graph("colouring", "aa ab"), 2, "1 edge joins a node to itself, and cannot count: at a."),
        (graph("colouring", "ab5", degree=3), 2, "This question makes no use of Degree or Weight."),
        (graph("spanning-tree", "ab bA"), 2, "their names look alike: a and A."),
        (graph("path", "ab5 bc"), 6, "1 edge with no weight and no coordinates: each counts as 1."),
    ],
)
def test_an_odd_graph_gets_the_right_answer_and_a_note(project, objective, note):
    result = solve(project)
    assert (result.feasible, result.objective) == (True, objective)
    assert note in " ".join(result.notes)


def test_an_empty_graph_is_not_searched():
    with pytest.raises(planner.InputError, match="no nodes"):
        solve(graph("tour"))
