"""The searches against brute force, the checks and networkx."""

import itertools
import math
from dataclasses import replace

import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.files.edits import with_data
from planner.files.tables import columns_of
from planner.problems.common.findings import Level
from planner.problems.graph.colouring.search.instance import INTERFERENCE
from planner.problems.graph.colouring.search.state import REMOVE_COLOUR
from planner.problems.graph.design.marginals import marginal_costs
from planner.problems.graph.model import Demand, Edge, Node
from planner.problems.graph.network import network_of
from planner.problems.graph.path import steps
from planner.problems.graph.tour.search.costs import costs_at
from planner.problems.graph.tour.search.partition_crossover import partition_crossover
from planner.problems.graph.tour.search.segmented_tour import FORWARD, new_segmented_tour
from planner.problems.registry import KINDS
from planner.search.compiled import kernel
from planner.search.compiled.rng import seeded
from planner.search.core.incumbent import Incumbent, restore
from planner.search.core.score import Score
from tests.graphs import every_plan, graph, judged, links, made, random_graphs, solve, stops
from tests.wandering import wander

TINY = {
    "tour": (6, 12),
    "spanning-tree": (5, 8),
    "path": (5, 9),
    "colouring": (4, 6),
    "partition": (6, 9),
    "crossings": (7, 14),
    "network-design": (4, 5),
}


@pytest.mark.parametrize("name", TINY)
@settings(max_examples=30)
@given(data=st.data())
def test_tiny_cases_equal_brute_force(name, data):
    project = data.draw(random_graphs(name, 1, *TINY[name]))
    kind = KINDS[name]
    best = min(kind.check(project.data, plan).score for plan in every_plan(project))
    result = solve(project)
    assert result.feasible == best.legal
    if best.legal:
        assert result.objective == pytest.approx(best.objective)
        assert (result.bound or 0) <= best.objective + 1e-6 or result.bound is None


def energy_delta(name, state, violation, objective):
    """What a move that changed the score by so much should have predicted."""
    if name == "colouring" and state.move_type == REMOVE_COLOUR:
        return -1
    if name == "colouring" and state.goal != INTERFERENCE:
        return violation
    if name == "tour":
        return objective + state.costs.penalty * violation
    if name in ("spanning-tree", "network-design"):
        return objective + state.penalty * violation
    return objective + violation


def assert_moves_predict_their_deltas(name, state, rng, last):
    """`wander` takes the energy for the plain sum, so its error must be the difference to that."""
    for _ in range(300):
        before = Score(state.violation, state.objective)
        commits = state.commits
        error = wander(state, rng, last, 1)
        violation = state.violation - before.violation
        objective = state.objective - before.objective
        delta = energy_delta(name, state, violation, objective) if state.commits > commits else 0
        assert error == pytest.approx(abs(violation + objective - delta), rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("name", [name for name in TINY if name != "path"])
@settings(max_examples=40)
@given(data=st.data())
def test_the_state_equals_the_check_after_random_moves(name, data):
    project = data.draw(random_graphs(name, 1, 12, 30))
    if name == "network-design" and not data.draw(st.integers(0, 3)):
        project = with_data(project, settings=replace(project.data.settings, capacities=False))
    kind = KINDS[name]
    problem = kind.problem(project.data)
    rng = seeded(data.draw(st.integers(0, 99)))
    state = problem.new_state()
    last = Incumbent(solution=problem.encode(()))
    restore(state, Incumbent(solution=problem.encode(())), last, rng)
    assert_moves_predict_their_deltas(name, state, rng, last)
    score = kind.check(project.data, problem.decode(last.solution)).score
    is_capacitated = project.data.settings.capacities and any(
        edge.capacity is not None for edge in project.data.edges
    )
    if name == "spanning-tree" and kind.review(project).texts(Level.IMPOSSIBLE):
        assert state.objective == pytest.approx(score.objective)
    elif name == "network-design" and is_capacitated:
        # The state routes greedily, and the check finds the best flows on the same links.
        assert score.violation <= state.violation + 1e-6
        assert state.violation or score.objective <= state.objective + 1e-6
    else:
        assert (state.violation, state.objective) == pytest.approx(score, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("tour", "auto"),
        ("colouring", "auto"),
        ("colouring", "tabucol"),
        ("colouring", "partition-memetic"),
        ("partition", "auto"),
        ("partition", "multilevel"),
    ],
)
def test_a_method_gives_a_legal_plan_at_either_end_of_each_parameter(name, method):
    project = made(name, "random", 60, 59 if name == "tour" else 20)
    for column in columns_of(KINDS[name].methods()[method].parameters):
        for value in (column.cell.least, column.cell.most):
            result = solve(project, method=method, params={column.key: value})
            assert result.feasible, (column.key, value)


@kernel
def _reverse_and_read(tour, order, stretches, following):
    tour.lay(order)
    for k in range(len(stretches)):
        tour.flip(stretches[k, 0], stretches[k, 1], FORWARD)
    tour.write(order)
    for node in range(len(order)):
        following[node] = tour.step(node, FORWARD)


@given(size=st.integers(2, 120), seed=st.integers(0, 99))
def test_the_segmented_tour_reverses_as_a_list_does(size, seed):
    stretches = np.random.default_rng(seed).integers(size, size=(150, 2))
    plain = list(range(size))
    for start, end in stretches:
        plain = plain[plain.index(start) :] + plain[: plain.index(start)]
        plain[: plain.index(end) + 1] = plain[plain.index(end) :: -1]
    order = np.arange(size, dtype=np.int32)
    following = np.zeros(size, np.int32)
    _reverse_and_read(new_segmented_tour(size), order, stretches, following)
    assert following[plain].tolist() == plain[1:] + plain[:1]
    assert following[order].tolist() == np.roll(order, -1).tolist()


@settings(max_examples=25)
@given(project=random_graphs("tour", 9, 9, 30))
def test_lin_kernighan_and_its_bound_agree_with_all_tours(project):
    problem = KINDS["tour"].problem(project.data)
    result = solve(project)
    orders = np.array([(0, *rest) for rest in itertools.permutations(range(1, 9))])
    legs = np.stack([orders, np.roll(orders, -1, axis=1)], axis=2).reshape(-1, 2)
    order = orders[costs_at(problem.instance.costs, legs).reshape(-1, 9).sum(axis=1).argmin()]
    best = judged(project, problem.decode(order))
    assert result.feasible == best.feasible
    if best.feasible:
        assert result.objective == pytest.approx(best.objective)
        assert result.bound is None or result.bound <= best.objective + 1e-6


@pytest.mark.parametrize("metric", ["euclidean", "rectilinear", "maximum", "att", "geo", "globe"])
def test_a_large_tour_needs_no_table_and_costs_what_the_check_says(metric):
    points = np.random.default_rng(0).uniform(-60, 60, (3100, 2)).round(2).tolist()
    keys = ("latitude", "longitude") if metric == "globe" else "xy"
    nodes = [
        Node(str(k), cluster=str(k % 2), **dict(zip(keys, p, strict=True)))
        for k, p in enumerate(points)
    ]
    project = graph(
        "tour", [Edge("4", "8", required=True)], nodes, metric=metric.replace("globe", "geo")
    )
    problem = KINDS["tour"].problem(project.data)
    rng = seeded(0)
    state = problem.new_state()
    last = Incumbent(solution=problem.encode(()))
    restore(state, Incumbent(solution=problem.encode(())), last, rng)
    assert not problem.instance.costs.table.size
    score = KINDS["tour"].check(project.data, problem.decode(last.solution)).score
    assert (state.violation, state.objective) == pytest.approx(score)


def test_partition_crossover_takes_the_better_of_each_region():
    ring = [Node(str(k), math.cos(k / 3.2), math.sin(k / 3.2)) for k in range(20)]
    problem = KINDS["tour"].problem(graph("tour", nodes=ring).data)
    one = np.arange(20, dtype=np.int32)
    other = np.arange(20, dtype=np.int32)
    one[[3, 4]] = (4, 3)
    other[[12, 13]] = (13, 12)
    assert partition_crossover(problem.instance, one, other).tolist() in (
        list(range(20)),
        [0, *range(19, 0, -1)],
    )


def test_deeper_searches_give_shorter_tours_and_clusters_stay_whole():
    project = made("tour", "geometric", 400, 0)
    names = ("nearest", "greedy", "or-opt", "2-opt", "3-opt", "lin-kernighan", "auto")
    lengths = dict(
        zip(names, (solve(project, method=name).objective for name in names), strict=True)
    )
    assert lengths["nearest"] > max(lengths["greedy"], lengths["or-opt"], lengths["2-opt"])
    assert lengths["2-opt"] > lengths["3-opt"] > lengths["lin-kernighan"] > lengths["auto"]
    nodes = tuple(replace(node, cluster=str(k % 4)) for k, node in enumerate(project.data.nodes))
    clustered = solve(with_data(project, nodes=nodes))
    assert clustered.feasible
    assert clustered.bound < lengths["auto"] < clustered.objective
    with pytest.raises(planner.InputError, match="use or-opt or 3-opt"):
        solve(made("tour", "random", 12, 11, directed=True), method="2-opt")


def test_a_new_node_is_put_into_the_old_tour():
    square = [
        Node(name, *spot)
        for name, spot in zip("abcde", [(0, 0), (4, 0), (4, 4), (0, 4), (2, 4)], strict=True)
    ]
    project = graph("tour", nodes=square)
    assert (
        solve(project, 0, method="descent", start=replace(project, plan=stops("abcd"))).objective
        == 16
    )


def as_networkx(project):
    network = network_of(project.data)
    peer = networkx.DiGraph() if network.directed else networkx.Graph()
    peer.add_weighted_edges_from(
        zip(*network.ends.T.tolist(), network.lengths.tolist(), strict=True)
    )
    return peer


@pytest.mark.parametrize("method", ["auto", "prim", "kruskal"])
def test_spanning_trees_equal_those_of_networkx(method):
    project = made("spanning-tree", "random", 80, 12)
    result = solve(project, method=method)
    assert result.status == "optimal"
    assert result.objective == networkx.minimum_spanning_tree(as_networkx(project)).size("weight")


@pytest.mark.parametrize("metric", ["euclidean", "rectilinear"])
def test_a_tree_of_many_points_is_that_of_all_pairs(metric):
    from scipy.sparse.csgraph import minimum_spanning_tree

    project = made("spanning-tree", "clustered", 500, 0, metric=metric)
    expected = minimum_spanning_tree(network_of(project.data).table(False)).sum()
    assert solve(project).objective == pytest.approx(expected)


@pytest.mark.parametrize(
    ("shape", "directed"), [("geometric", False), ("random", False), ("random", True)]
)
def test_the_guided_search_finds_the_same_length_and_explores_less(shape, directed):
    project = made("path", shape, 400, 12, directed=directed)
    expected = networkx.dijkstra_path_length(as_networkx(project), 0, 399)
    for method in ("dijkstra", "a-star"):
        assert solve(project, method=method).objective == pytest.approx(expected)
    network = network_of(project.data)
    assert len(list(steps.a_star(network))) < len(list(steps.dijkstra(network)))


@pytest.mark.parametrize("method", ["auto", "tabucol", "partition-memetic"])
def test_search_takes_fewer_colours_than_dsatur(method):
    project = made("colouring", "random", 100, 50)
    result = solve(project, 60_000, method=method)
    assert result.feasible
    assert result.objective < solve(project, method="dsatur").objective
    assert result.bound == max(map(len, networkx.find_cliques(as_networkx(project))))


@pytest.mark.parametrize("method", ["auto", "multilevel", "kernighan-lin"])
def test_a_grid_is_cut_across(method):
    result = solve(made("partition", "grid", 144), method=method)
    assert result.feasible
    assert result.objective == 12 or (method == "kernighan-lin" and result.objective < 30)


def test_capacities_split_a_demand_and_price_the_next_unit():
    edges = [
        Edge("a", "b", 1, fixed_cost=1, capacity=4),
        *(Edge(*ends, 2, fixed_cost=1) for ends in ("ac", "cb")),
    ]
    result = solve(graph("network-design", edges, demands=[Demand("a", "b", 6)]))
    assert (result.status, result.objective) == ("optimal", 3 + 4 * 1 + 2 * 4)
    costs = marginal_costs(network_of(result.project.data), result.project.plan)
    assert costs.rows[0] == ["a", "b", 4, 4, 4, 4, 6]


def test_a_parallel_link_does_not_stand_in_for_a_required_one():
    edges = [Edge("a", "b", 1, fixed_cost=0), Edge("a", "b", 1, required=True, fixed_cost=1)]
    project = graph("network-design", edges, demands=[Demand("a", "b", 1)])
    assert solve(project).objective == 2
    assert not judged(project, links("ab")).feasible


def test_marginal_costs_are_averaged_over_equally_good_designs():
    edges = [Edge(*ends, 1, fixed_cost=100) for ends in ("ab", "bc", "ca")]
    project = graph(
        "network-design", edges, demands=[Demand(*ends, 1) for ends in ("ab", "bc", "ca")]
    )
    costs = marginal_costs(network_of(project.data), tuple(links("ab bc")))
    assert [row[2:6] for row in costs.rows] == [
        [1.333, 1, 2, 1],
        [1.333, 1, 2, 2],
        [1.333, 1, 2, 1],
    ]


@pytest.mark.parametrize(
    ("file", "options", "best"),
    [
        ("routing/tsplib/gr120.tsp", {}, 6942),
        ("routing/tsplib/ulysses22.tsp", {}, 7013),
        ("routing/atsp/ft53.atsp", {}, 6905),
        ("graph/dcmst/str305", {"degree": 3}, 6874),
        ("graph/dcmst/crd100", {"degree": 3}, 6196),
        ("graph/dimacs-col/queen6_6.col", {}, 7),
        ("graph/geom/GEOM30.col", {}, 28),
        ("graph/walshaw/3elt.graph", {}, 90),
        ("graph/pace2024/medium/7.gr", {}, 6641),
        ("graph/canad/r01.5.dow", {}, 113036),
    ],
)
def test_published_optima_are_reached(data, file, options, best):
    result = solve(planner.load(data / file, settings=options), 100_000)
    assert (result.feasible, result.objective) == (True, pytest.approx(best))
    assert result.bound <= best + 1e-6
