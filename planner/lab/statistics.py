"""The tests of Demšar (2006), and the effect size of Vargha and Delaney (2000). Less is better."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from planner.problems.highs import Values

ALPHA = 0.05


class Friedman(NamedTuple):
    ranks: Values
    """By block and method, from 1."""
    statistic: float
    p: float

    @property
    def mean_ranks(self) -> Values:
        return np.asarray(self.ranks.mean(axis=0))

    @property
    def critical_difference(self) -> float:
        """Nemenyi's: mean ranks that are further apart differ significantly."""
        from scipy.stats import studentized_range

        blocks, methods = self.ranks.shape
        q = studentized_range.ppf(1 - ALPHA, methods, np.inf) / math.sqrt(2)
        return float(q * math.sqrt(methods * (methods + 1) / (6 * blocks)))

    def worse_than_the_best(self) -> np.ndarray:
        """By Conover's comparisons, as F-Race has them (Birattari and others, 2002)."""
        from scipy.stats import t

        (blocks, methods), sums = self.ranks.shape, self.ranks.sum(axis=0)
        freedom = (blocks - 1) * (methods - 1)
        if not (self.p < ALPHA and freedom):
            return np.zeros(methods, bool)
        spread = math.sqrt(max(0, 2 * (blocks * (self.ranks**2).sum() - sums @ sums) / freedom))
        return np.asarray(sums - sums.min() > t.ppf(1 - ALPHA / 2, freedom) * spread)


def friedman(values: Values) -> Friedman:
    """With the correction for ties. Unlike SciPy's, it takes two methods too."""
    from scipy.stats import chi2, rankdata

    ranks, methods = rankdata(values, axis=1), values.shape[1]
    centred = ranks - (methods + 1) / 2
    if not (spread := (centred**2).sum()):
        return Friedman(ranks, 0.0, 1.0)
    statistic = float((methods - 1) * (centred.sum(axis=0) ** 2).sum() / spread)
    return Friedman(ranks, statistic, float(chi2.sf(statistic, methods - 1)))


def two_sided_p(one: Values, other: Values, paired: bool) -> float:
    """Wilcoxon's signed-rank test, or else that of Mann and Whitney."""
    from scipy.stats import mannwhitneyu, wilcoxon

    if (one == other).all():
        return 1.0
    return float((wilcoxon if paired else mannwhitneyu)(one, other).pvalue)


def least_p(count: int, paired: bool) -> float:
    """The lowest that those tests can give for so many values of each, without ties."""
    return 2.0 ** (1 - count) if paired else 2 / math.comb(2 * min(count, 100), min(count, 100))


def holm(p_values: ArrayLike) -> Values:
    p = np.asarray(p_values, float)
    order, adjusted = np.argsort(p), np.zeros(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)).clip(max=1)
    return adjusted


def a12(one: Values, other: Values) -> float:
    """The chance that a run of the first is better than one of the second. Ties count half."""
    ordered = np.sort(other)
    no_worse = np.searchsorted(ordered, one, "left") + np.searchsorted(ordered, one, "right")
    return float(1 - no_worse.mean() / (2 * len(other)))


def primal_integral(times: ArrayLike, costs: ArrayLike, best: float, budget: float) -> float:
    """Berthold's (2013) primal gap, averaged over the budget. It is 1 with no legal plan."""
    found = np.asarray(costs, float)
    gaps = ((found - best) / np.maximum(np.maximum(np.abs(found), abs(best)), 1e-12)).clip(0, 1)
    spans = np.diff(np.concatenate([[0], np.minimum(times, budget), [budget]]))
    return float(np.append(1, gaps) @ spans / budget)
