"""The regret construction of Gronalt and Hirsch (2007).

In each round, every truck asks for the load nearest to where it is. The truck that would lose most
by taking its second nearest chooses first. Times are not looked at, so loads that then turn out not
to fit are taken off and put in where they do.
"""

from collections import defaultdict

import numpy as np

from planner.problems.haulage.search.problem import HaulageProblem
from planner.search.compiled import Floats2, Ints, Longs
from planner.search.core.method import Method, NoParameters


def regret_solution(problem: HaulageProblem) -> Ints:
    instance = problem.instance
    shifts = list(problem.work.shifts.values())
    lists = defaultdict(list)
    sites = np.array([shift.begun[-1].mill if shift.begun else shift.home for shift in shifts], int)
    unassigned = instance.free.copy()
    while len(unassigned):
        drives = instance.distance[np.ix_(instance.block + sites, instance.origin[unassigned])]
        drives[instance.fits[unassigned].T == 0] = np.inf
        taken = []
        for shift in _by_regret(drives):
            nearest = drives[shift].argmin()
            if np.isfinite(drives[shift, nearest]):
                load = problem.work.loads[unassigned[nearest]]
                lists[shifts[shift]].append(load)
                sites[shift] = load.mill
                drives[:, nearest] = np.inf
                taken.append(nearest)
        unassigned = np.delete(unassigned, taken)
    return problem.from_lists(lists)


def _by_regret(drives: Floats2) -> Longs:
    """The shifts that can take a load. First the one whose second choice is worse by the most."""
    padded = np.pad(drives, ((0, 0), (0, 1)), constant_values=np.inf)
    nearest, second = np.sort(padded, axis=1)[:, :2].T
    able = np.flatnonzero(np.isfinite(nearest))
    regrets = second[able] - nearest[able]
    return able[np.argsort(-regrets, kind="stable")]


REGRET = Method(
    "regret",
    "Builds one plan: in turns, the truck with most to lose takes its nearest load.",
    NoParameters,
    lambda search, parameters: None,
    first=regret_solution,
)
