"""The moves, crossovers and distances of the usual solution spaces, against their definitions."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from planner.problems.registry import KINDS
from planner.search.compiled import kernel
from planner.search.core.encoding import OPEN
from planner.search.encodings import permutation
from planner.search.encodings.assignment import Assignment, Grouping
from planner.search.encodings.bits import Bits
from planner.search.encodings.permutation import Permutation, order_of
from planner.search.encodings.subset import Subset
from tests.graphs import HARD, solve

SIZE = 9
seeds = st.integers(0, 999).map(np.random.default_rng)
orders = st.permutations(range(SIZE)).map(lambda items: np.array(items, np.int32))
places = st.integers(0, SIZE - 1)


def ints(*values):
    return np.array(values, np.int32)


@kernel
def _insert_and_swap(order, origin, target, one, other):
    order.insert(origin, target)
    order.swap(one, other)


@given(orders, places, places, places, places)
def test_an_order_moves_as_a_list_does(items, origin, target, one, other):
    order = order_of(items)
    _insert_and_swap(order, origin, target, one, other)
    expected = items.tolist()
    expected.insert(target, expected.pop(origin))
    expected[one], expected[other] = expected[other], expected[one]
    assert order.items.tolist() == expected
    assert order.place.tolist() == np.argsort(expected).tolist()


@pytest.mark.parametrize(
    ("crossover", "child"),
    [
        (permutation.order_crossover, [3, 8, 2, 4, 5, 6, 7, 1, 9]),
        (permutation.partially_mapped_crossover, [9, 3, 2, 4, 5, 6, 7, 1, 8]),
    ],
)
def test_the_crossovers_that_keep_a_section_on_a_worked_example(monkeypatch, crossover, child):
    monkeypatch.setattr(permutation, "_random_section", lambda size, draws: range(3, 7))
    one = ints(1, 2, 3, 4, 5, 6, 7, 8, 9) - 1
    other = ints(9, 3, 7, 8, 2, 6, 5, 1, 4) - 1
    assert (crossover(one, other, None) + 1).tolist() == child


def test_cycle_crossover_takes_each_cycle_from_one_parent():
    draws = np.random.default_rng(0)
    one = ints(0, 1, 2, 3, 4)
    other = ints(1, 2, 0, 4, 3)
    children = {tuple(permutation.cycle_crossover(one, other, draws)) for _ in range(50)}
    assert children == {(0, 1, 2, 3, 4), (1, 2, 0, 4, 3), (0, 1, 2, 4, 3), (1, 2, 0, 3, 4)}


@given(orders, seeds)
def test_children_keep_each_item_in_its_segment_and_leave_their_parents_alone(one, draws):
    encoding = Permutation(one, [range(4), range(5, 9)])
    other = np.concatenate([draws.permutation(one[:4]), one[4:5], draws.permutation(one[5:])])
    parents = np.array([one, other])
    for crossover in encoding.named_crossovers().values():
        child = crossover(one, other, draws)
        assert sorted(child[:4]) == sorted(one[:4])
        assert child[4] == one[4]
        assert sorted(child[5:]) == sorted(one[5:])
        assert (crossover(one, one, draws) == one).all()
    assert (parents == [one, other]).all()


@given(orders, orders)
def test_the_distance_of_orders_is_the_share_of_pairs_that_they_disagree_on(one, other):
    pairs = [set(itertools.combinations(order.tolist(), 2)) for order in (one, other)]
    expected = len(pairs[0] - pairs[1]) / len(pairs[0])
    assert Permutation(one).distance(one, other) == pytest.approx(expected)


def test_a_long_order_has_few_candidates_and_is_one_of_them():
    reference = np.random.default_rng(0).permutation(5000).astype(np.int32)
    encoding = Permutation(reference)
    assert len(encoding.candidates) <= permutation.MAX_CANDIDATES
    assert np.isin(encoding.components(reference), encoding.candidates).all()


@pytest.mark.parametrize(("name", "cuts"), [("one-point", 1), ("two-point", 2)])
@given(draws=seeds)
def test_point_crossovers_change_parents_once_at_each_cut(name, cuts, draws):
    child = Bits(SIZE).named_crossovers()[name](ints(*[0] * SIZE), ints(*[1] * SIZE), draws)
    assert np.count_nonzero(np.diff(child)) == cuts


def test_uniform_crossover_takes_half_from_each_parent():
    encoding = Assignment(1000, 5, np.full(1000, OPEN, np.int32))
    uniform = encoding.named_crossovers()["uniform"]
    child = uniform(ints(*[2] * 1000), ints(*[4] * 1000), np.random.default_rng(0))
    assert set(child) == {2, 4}
    assert 400 < np.count_nonzero(np.diff(child)) < 600


def test_bits_and_assignments_are_as_far_apart_as_hamming_says():
    one = ints(0, 1, 1, 0)
    other = ints(0, 1, 0, 0)
    assert Bits(4).distance(one, other) == 0.25
    assert Assignment(4, 3, ints(*[OPEN] * 4)).distance(one, other) == 0.25


def test_the_labels_of_a_grouping_count_for_nothing():
    encoding = Grouping(5, 3, ints(*[OPEN] * 5))
    one = ints(0, 0, 1, 1, 2)
    relabelled = ints(2, 2, 0, 0, 1)
    assert encoding.distance(one, relabelled) == 0
    for crossover in encoding.named_crossovers().values():
        assert (crossover(one, relabelled, np.random.default_rng(0)) == one).all()


@given(seeds)
def test_a_subset_s_child_has_what_its_parents_share_and_is_filled_from_the_rest(draws):
    encoding = Subset(4, item_appeal=np.arange(1.0, 11))
    one = ints(0, 1, 2, 7)
    other = ints(8, 3, 1, 0)
    child = set(encoding.crossover([one, other], draws))
    assert len(child) == 4
    assert {0, 1} < child < {0, 1, 2, 3, 7, 8}
    assert set(encoding.named_crossovers()["greedy"](one, other, draws)) == {0, 1, 7, 8}
    assert encoding.distance(one, other) == 0.5


@pytest.mark.parametrize("kind", [name for name in KINDS if KINDS[name].has_moves])
def test_every_crossover_that_a_kind_offers_can_be_chosen(kind):
    project = planner.Project(kind, KINDS[kind].tiny())
    for name in KINDS[kind].problem(project.data).encoding.named_crossovers():
        result = solve(project, 2000, method="genetic", params={"crossover": name})
        assert result.verdict.score <= solve(project, 0, method="genetic").verdict.score


@pytest.mark.parametrize("method", ["genetic", "memetic"])
def test_the_choice_of_crossover_changes_the_search(method):
    plans = {
        solve(HARD["crossings"](), 400_000, method=method, params={"crossover": name}).project.plan
        for name in ("order", "partially-mapped", "cycle")
    }
    assert len(plans) == 3


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({"crossover": "uniform"}, "no crossover “uniform”. Use order, partially-mapped or cycle"),
        ({"crossover": "order", "recombination": "gene-pool"}, "takes two parents"),
    ],
)
def test_a_crossover_that_does_not_suit_is_explained(params, words):
    with pytest.raises(planner.InputError, match=words):
        solve(HARD["crossings"](), 100, method="genetic", params=params)
