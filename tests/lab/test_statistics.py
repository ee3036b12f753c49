"""The statistics against SciPy, published examples and enumeration."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from planner.lab import statistics


def test_friedman_equals_scipy_with_ties():
    values = np.random.default_rng(0).integers(4, size=(40, 5)) + np.arange(5) // 2
    ours, theirs = statistics.friedman(values), stats.friedmanchisquare(*values.T)
    assert (ours.statistic, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert statistics.friedman(np.ones((3, 2))).p == 1


few_values = st.integers(0, 3)


@given(st.lists(st.tuples(few_values, few_values), min_size=1, max_size=11))
def test_the_signed_rank_test_counts_every_choice_of_signs(pairs):
    one, other = np.array(pairs, float).T
    differences = (one - other)[one != other]
    ranks = stats.rankdata(abs(differences))
    sums = [abs(ranks @ signs) for signs in itertools.product((-1, 1), repeat=len(ranks))]
    expected = np.mean(sums >= abs(ranks @ np.sign(differences)))
    assert statistics.signed_rank_test(one, other).p == pytest.approx(expected)


@given(*[st.lists(few_values, min_size=1, max_size=6)] * 2)
def test_the_rank_sum_test_counts_every_division_of_the_values(one, other):
    centred = stats.rankdata(one + other) - (len(one + other) + 1) / 2
    sums = [abs(sum(taken)) for taken in itertools.combinations(centred, len(one))]
    expected = np.mean(sums >= abs(centred[: len(one)].sum()))
    assert statistics.rank_sum_test(np.array(one), np.array(other)).p == pytest.approx(expected)


@pytest.mark.parametrize(("blocks", "methods"), [(1, 3), (7, 2), (4, 3), (3, 4), (2, 5)])
@pytest.mark.parametrize("levels", [2, 3, 1000])
def test_friedman_s_test_counts_every_order_of_every_block(blocks, methods, levels):
    values = np.random.default_rng(levels).integers(levels, size=(blocks, methods))
    ranks = stats.rankdata(values, axis=1)
    tables = np.array(list(itertools.product(*map(itertools.permutations, ranks))))
    expected = np.mean((tables.sum(axis=1) ** 2).sum(axis=1) >= (ranks.sum(axis=0) ** 2).sum())
    assert statistics.friedman(values).significance == (pytest.approx(expected), True)


@pytest.mark.parametrize("ties", [0, 10, 5000])
def test_tied_blocks_do_not_make_five_wins_significant(ties):
    values = np.array([(0.0, loss) for loss in range(1, 6)] + [(7, 7)] * ties)
    assert statistics.signed_rank_test(*values.T).p == 2 / 2**5
    assert statistics.friedman(values).p == 2 / 2**5


def test_differences_that_are_equal_but_for_rounding_are_tied():
    one, other = np.array([(0.3, 0.1), (0, 0.2), (1, 0), (2, 0)]).T
    assert statistics.signed_rank_test(one, other) == statistics.signed_rank_test(
        (10 * one).round(), (10 * other).round()
    )


def test_many_runs_that_are_nearly_all_tied_get_fisher_s_exact_p():
    one, other = np.zeros(500), np.append(np.zeros(495), np.ones(5))
    expected = stats.fisher_exact([[500, 0], [495, 5]]).pvalue
    assert statistics.rank_sum_test(one, other) == (pytest.approx(expected), True, True)


def test_large_samples_get_the_approximations():
    one, other = np.random.default_rng(3).normal((0, 0.1), 1, (400, 2)).T
    paired = statistics.signed_rank_test(one, other)
    unpaired = statistics.rank_sum_test(one, other)
    assert (paired.p, paired.exact) == (pytest.approx(stats.wilcoxon(one, other).pvalue), False)
    assert (unpaired.p, unpaired.exact) == (stats.mannwhitneyu(one, other).pvalue, False)


def test_holm_follows_demsar_s_example():
    assert statistics.holm([0.607, 0.016, 0.019]) == pytest.approx([0.607, 0.048, 0.048])


def test_pairwise_tests_and_the_effect_size_equal_scipy():
    one, other = np.random.default_rng(1).normal((0, 0.7), 1, (15, 2)).T
    assert statistics.signed_rank_test(one, other).p == pytest.approx(
        stats.wilcoxon(one, other, method="exact").pvalue
    )
    assert statistics.rank_sum_test(one, other).p == pytest.approx(
        stats.mannwhitneyu(one, other, method="exact").pvalue
    )
    assert statistics.a12(one, other) == pytest.approx(
        stats.mannwhitneyu(other, one).statistic / 15**2
    )


@pytest.mark.parametrize("paired", [True, False])
def test_the_min_p_is_that_of_runs_that_do_not_overlap(paired):
    one = np.arange(6.0)
    test = statistics.signed_rank_test if paired else statistics.rank_sum_test
    assert statistics.min_p(6, paired) == pytest.approx(test(one, 2 * one + 10).p)


def test_the_primal_integral_is_the_mean_gap_over_the_budget():
    assert statistics.primal_integral([2, 6], [200, 100], 100, 10) == pytest.approx(0.2 + 0.4 * 0.5)
    assert statistics.primal_integral([], [], 100, 10) == 1


@pytest.mark.parametrize(
    ("cost", "best", "gap"),
    [(-80, -100, 0.2), (30, -100, 1), (0, -100, 1), (5, 0, 1), (0, 0, 0), (1e-10, -1e-10, 0)],
)
def test_the_primal_gap_takes_costs_of_any_sign(cost, best, gap):
    assert statistics.primal_integral([0], [cost], best, 10) == pytest.approx(gap)


def test_conover_s_comparisons_equal_an_analysis_of_the_ranks():
    values = np.random.default_rng(2).normal((0, 0.2, 1, 3), 1, (10, 4))
    ranks = stats.rankdata(values, axis=1)
    error = ((ranks - ranks.mean(axis=0)) ** 2).sum() / 27
    least = stats.t.ppf(0.975, 27) * np.sqrt(2 * error / 10)
    expected = ranks.mean(axis=0) - ranks.mean(axis=0).min() > least
    assert statistics.friedman(values).worse_than_the_best().tolist() == expected.tolist()
    assert 0 < expected.sum() < 3
