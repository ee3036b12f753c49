"""Trees, crossings and network design: their deltas, and the methods that work on components."""

import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.problems.common.findings import Level
from planner.problems.graph.model import Demand, Edge
from planner.problems.registry import KINDS
from planner.search.compiled import kernel
from planner.search.compiled.containers import TABLE_SIZE, Table
from planner.search.core.encoding import OPEN
from planner.search.core.search import lone_search
from planner.search.core.state import State
from planner.search.methods.registry import BUILT_IN
from planner.search.parts.population import Operators
from tests.graphs import HARD, graph, links, made, random_graphs, solve
from tests.wandering import wander

NAMES = ("spanning-tree", "crossings", "network-design")
COMPONENT_METHODS = [method.name for method in BUILT_IN if method.needs_components]
every_kind = pytest.mark.parametrize("name", NAMES)
CODES = Table(values=np.random.default_rng(0).integers(1 << 30, size=TABLE_SIZE).astype(float))


def search_of(project):
    return lone_search(KINDS[project.kind].problem(project.data), 10**9)


def assert_agrees_with_the_check(project, search):
    kind = KINDS[project.kind]
    state = search.state
    score = kind.check(project.data, search.problem.decode(search.solution())).score
    if project.kind == "network-design" and search.problem.case.is_capacitated:
        # The state's flows are greedy, and the check's are optimal.
        assert score.violation <= state.violation + 1e-6
        assert state.violation or score.objective <= state.objective + 1e-6
    elif project.kind == "spanning-tree" and kind.review(project).texts(Level.IMPOSSIBLE):
        assert state.objective == pytest.approx(score.objective)
    else:
        assert (state.violation, state.objective) == pytest.approx(score, abs=1e-6)


@every_kind
@settings(max_examples=40)
@given(data=st.data())
def test_a_move_changes_the_score_by_its_delta(name, data):
    project = data.draw(random_graphs(name, 1, 12, 30))
    search = search_of(project)
    if name != "crossings":
        search.state.penalty = 1  # The energy is then the violation plus the objective.
    assert wander(search.state, search.rng, search.incumbent, 300) < 1e-6
    assert_agrees_with_the_check(project, search)


@kernel
def _weighed_walk(state: State, rng, table, moves):
    """Take every move, and add up what each says that it does to the table's sum."""
    total = 0.0
    for _ in range(moves):
        if state.propose(rng, math.inf) < math.inf:
            total += state.weigh(table)
            state.commit()
        else:
            state.drop()
    return total


@every_kind
@settings(max_examples=25)
@given(data=st.data())
def test_a_move_weighs_the_components_that_it_changes(name, data):
    search = search_of(data.draw(random_graphs(name, 1, 12, 30)))

    def weight():
        components = search.problem.encoding.components(search.solution())
        return CODES.values[components % TABLE_SIZE].sum()

    before = weight()
    assert _weighed_walk(search.state, search.rng, CODES, 50) == weight() - before


@every_kind
@settings(max_examples=40)
@given(data=st.data())
def test_whatever_is_built_crossed_or_ruined_is_completed_and_scored_truly(name, data):
    project = data.draw(random_graphs(name, 1, 12, 30))
    search = search_of(project)
    operators = Operators(search)
    encoding = operators.encoding
    assert (np.diff(encoding.candidates) > 0).all()
    assert (encoding.appeal > 0).all()
    one = operators.mutate_current(5).solution
    other = operators.random().solution
    assert encoding.distance(one, one) == 0
    assert 0 <= encoding.distance(one, other) <= 1
    crossovers = encoding.named_crossovers().values()
    for solution in (
        encoding.crossover([one, other], search.draws),
        *(crossover(one, other, search.draws) for crossover in crossovers),
        encoding.ruined(one, 3, search.draws),
        encoding.assembled(encoding.candidates[:0]),
    ):
        components = encoding.components(operators.scored(solution).solution)
        assert_agrees_with_the_check(project, search)
        assert len(set(components)) == len(components)
        assert (encoding.costs(search.state, components) >= 0).all()


@cache
def first_solution(name):
    return solve(HARD[name](), 0, method="descent").verdict.score


@every_kind
@pytest.mark.parametrize("method", COMPONENT_METHODS)
def test_each_component_method_improves_on_the_first_solution(name, method):
    result = solve(HARD[name](), 100_000, method=method, seed=1)
    assert result.feasible
    assert result.verdict.score < first_solution(name)


def test_a_tree_is_assembled_with_no_cycle_within_its_limits_and_with_what_is_required():
    edges = [*(Edge(*ends, 1) for ends in ("ab", "bc", "ca", "bd")), Edge("d", "e", 9, True)]
    for degree, expected in ((3, "ab bc bd de"), (2, "ab bc de")):
        problem = search_of(graph("spanning-tree", edges, degree=degree)).problem
        ranked = [problem.encode(links(pair))[0] for pair in ("ab", "bc", "ca", "bd")]
        assert problem.decode(problem.encoding.assembled(np.array(ranked))) == tuple(
            links(expected)
        )


def test_the_ruin_of_a_greedy_tree_is_not_rebuilt_as_it_was():
    search = search_of(made("spanning-tree", "geometric", 40, 8))
    operators = Operators(search)
    greedy = operators.current()
    rebuilt = operators.scored(operators.encoding.ruined(greedy.solution, 8, search.draws))
    assert 0 < operators.distance(greedy, rebuilt) < 0.5


def test_a_drawing_is_no_distance_from_its_mirror_image():
    problem = search_of(made("crossings", "bipartite", 20, 3)).problem
    order = problem.barycentre_order
    mirrored = np.concatenate([order[:10][::-1], order[10:][::-1]])
    assert problem.encoding.distance(order, mirrored) == 0
    assert problem.encoding.distance(order, np.concatenate([order[:10], order[10:][::-1]])) > 0.4


def test_a_fixed_layer_has_no_components_and_is_never_left_open():
    problem = search_of(made("crossings", "bipartite", 20, 3, fixed="top")).problem
    encoding = problem.encoding
    assert len(encoding.components(problem.barycentre_order)) == 10
    assert encoding.assembled(encoding.candidates[:0]).tolist() == [*range(10), *[OPEN] * 10]


def test_a_partial_design_builds_what_is_open_and_not_what_is_closed():
    edges = [Edge(*ends, 1, fixed_cost=10) for ends in ("ab", "ac", "cb")]
    operators = Operators(search_of(graph("network-design", edges, demands=[Demand("a", "b", 1)])))
    for partial, design in (([OPEN, OPEN, OPEN], [1, 0, 0]), ([0, OPEN, OPEN], [0, 1, 1])):
        assert operators.scored(np.array(partial, np.int32)).solution.tolist() == design
