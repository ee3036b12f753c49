"""The tests of Demšar (2006), and the effect size of Vargha and Delaney (2000). Less is better."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Values
from planner.lab import exact
from planner.search.core.score import TOLERANCE

ALPHA = 0.05
SIGNIFICANT_DIGITS = 9
"""Differences that agree in so many are tied, as 0.3 - 0.1 is with 0.2."""


class Significance(NamedTuple):
    """A test's p-value, and whether it was counted exactly or approximated."""

    p: float
    exact: bool


class PairTest(NamedTuple):
    """A two-sided test of two methods."""

    p: float
    exact: bool
    first_leads: bool
    """Whether the test's statistic is on the side of the first."""


@dataclass(frozen=True)
class Friedman:
    """Friedman's test of whether all methods are alike, with the correction for ties."""

    ranks: Values
    """By block and method, from 1."""
    statistic: float

    @property
    def mean_ranks(self) -> Values:
        return np.asarray(self.ranks.mean(axis=0))

    @property
    def best_first(self) -> list[int]:
        """The methods, in the order of their mean ranks."""
        return list(map(int, np.argsort(self.mean_ranks, kind="stable")))

    @cached_property
    def significance(self) -> Significance:
        from scipy.stats import chi2

        if (p := exact.friedman_p(self.ranks)) is not None:
            return Significance(p, exact=True)
        return Significance(float(chi2.sf(self.statistic, self.ranks.shape[1] - 1)), exact=False)

    @property
    def p(self) -> float:
        return self.significance.p

    def worse_than_the_best(self) -> np.ndarray:
        """By Conover's comparisons, as F-Race has them (Birattari and others, 2002)."""
        from scipy.stats import t

        blocks, methods = self.ranks.shape
        sums = self.ranks.sum(axis=0)
        freedom = (blocks - 1) * (methods - 1)
        if not (self.p < ALPHA and freedom):
            return np.zeros(methods, bool)
        spread = math.sqrt(max(0, 2 * (blocks * (self.ranks**2).sum() - sums @ sums) / freedom))
        return np.asarray(sums - sums.min() > t.ppf(1 - ALPHA / 2, freedom) * spread)


def friedman(values: Values) -> Friedman:
    """Unlike SciPy's, it takes two methods too."""
    from scipy.stats import rankdata

    ranks = rankdata(values, axis=1)
    methods = values.shape[1]
    centred = ranks - (methods + 1) / 2
    if not (spread := (centred**2).sum()):
        return Friedman(ranks, 0.0)
    return Friedman(ranks, float((methods - 1) * (centred.sum(axis=0) ** 2).sum() / spread))


def signed_rank_test(one: Values, other: Values) -> PairTest:
    """Wilcoxon's, for paired values. As he did, it leaves out the pairs that are equal."""
    from scipy.stats import rankdata, wilcoxon

    differences = np.array([float(f"{each:.{SIGNIFICANT_DIGITS}g}") for each in one - other])
    differences = differences[differences != 0]
    ranks = rankdata(abs(differences))
    first_leads = bool(ranks @ np.sign(differences) <= 0)
    if (p := exact.signed_rank_p(ranks, differences > 0)) is not None:
        return PairTest(p, True, first_leads)
    return PairTest(float(wilcoxon(differences).pvalue), False, first_leads)


def rank_sum_test(one: Values, other: Values) -> PairTest:
    """That of Mann and Whitney, for independent values."""
    from scipy.stats import mannwhitneyu, rankdata

    first_leads = a12(one, other) >= 0.5
    if (p := exact.rank_sum_p(rankdata(np.append(one, other)), len(one))) is not None:
        return PairTest(p, True, first_leads)
    p = float(mannwhitneyu(one, other, method="asymptotic").pvalue)
    return PairTest(p, False, first_leads)


def min_p(count: int, paired: bool) -> float:
    """The lowest that those tests can give for so many values of each, without ties."""
    return 2.0 ** (1 - count) if paired else 2 / math.comb(2 * min(count, 100), min(count, 100))


def holm(p_values: ArrayLike) -> Values:
    """The p-values after Holm's step-down correction, in the order given."""
    p = np.asarray(p_values, float)
    order = np.argsort(p)
    adjusted = np.zeros(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)).clip(max=1)
    return adjusted


def a12(one: Values, other: Values) -> float:
    """The chance that a run of the first is better than one of the second. Ties count half."""
    ordered = np.sort(other)
    no_worse = np.searchsorted(ordered, one, "left") + np.searchsorted(ordered, one, "right")
    return float(1 - no_worse.mean() / (2 * len(other)))


def primal_integral(times: ArrayLike, costs: ArrayLike, best: float, budget: float) -> float:
    """Berthold's (2013) primal gap, averaged over the budget.

    It is 1 with no feasible solution, and for a cost above the best that has another sign or none.
    """
    found = np.asarray(costs, float)
    excess = np.where(found - best > TOLERANCE, found - best, 0)
    gaps = (excess / np.maximum(abs(found), max(abs(best), TOLERANCE))).clip(max=1)
    spans = np.diff(np.concatenate([[0], np.minimum(times, budget), [budget]]))
    return float(np.append(1, gaps) @ spans / budget)
