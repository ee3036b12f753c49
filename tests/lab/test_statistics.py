"""The statistics against SciPy and published examples."""

import numpy as np
import pytest
from scipy import stats

from planner.lab import statistics


def test_friedman_equals_scipy_with_ties():
    values = np.random.default_rng(0).integers(4, size=(12, 5)) + np.arange(5) // 2
    ours, theirs = statistics.friedman(values), stats.friedmanchisquare(*values.T)
    assert (ours.statistic, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert statistics.friedman(np.ones((3, 2))).p == 1


def test_the_critical_difference_is_that_of_demsar():
    """Four classifiers on 14 data sets: 1.25."""
    assert statistics.friedman(np.eye(14, 4)).critical_difference == pytest.approx(1.25, abs=0.005)


def test_holm_follows_demsar_s_example():
    assert statistics.holm([0.607, 0.016, 0.019]) == pytest.approx([0.607, 0.048, 0.048])


def test_pairwise_tests_and_the_effect_size_equal_scipy():
    one, other = np.random.default_rng(1).normal((0, 0.7), 1, (15, 2)).round(1).T
    assert statistics.two_sided_p(one, other, True) == stats.wilcoxon(one, other).pvalue
    assert statistics.two_sided_p(one, other, False) == stats.mannwhitneyu(one, other).pvalue
    assert statistics.a12(one, other) == pytest.approx(
        stats.mannwhitneyu(other, one).statistic / 15**2
    )


@pytest.mark.parametrize("paired", [True, False])
def test_the_least_p_is_that_of_runs_that_do_not_overlap(paired):
    one = np.arange(6.0)
    assert statistics.least_p(6, paired) == pytest.approx(
        statistics.two_sided_p(one, 2 * one + 10, paired)
    )


def test_the_primal_integral_is_the_mean_gap_over_the_budget():
    assert statistics.primal_integral([2, 6], [200, 100], 100, 10) == pytest.approx(0.2 + 0.4 * 0.5)
    assert statistics.primal_integral([], [], 100, 10) == 1


def test_conover_s_comparisons_equal_an_analysis_of_the_ranks():
    values = np.random.default_rng(2).normal((0, 0.2, 1, 3), 1, (10, 4))
    ranks = stats.rankdata(values, axis=1)
    error = ((ranks - ranks.mean(axis=0)) ** 2).sum() / 27
    least = stats.t.ppf(0.975, 27) * np.sqrt(2 * error / 10)
    expected = ranks.mean(axis=0) - ranks.mean(axis=0).min() > least
    assert statistics.friedman(values).worse_than_the_best().tolist() == expected.tolist()
    assert 0 < expected.sum() < 3
