"""The regret construction of Gronalt and Hirsch (2007).

In each round, every truck asks for the load nearest to where it is. The truck that would lose most
by taking its second nearest chooses first. Times are not looked at, so loads that then turn out not
to fit are taken off and put in where they do.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from planner.problems.haulage.search.problem import HaulageProblem
from planner.search.compiled import Ints
from planner.search.core.method import Method, NoParameters
from planner.search.core.problem import Problem


def regret_solution(problem: Problem[Any]) -> Ints:
    assert isinstance(problem, HaulageProblem)
    fleet, work = problem.fleet, problem.work
    shifts, lists = list(work.shifts.values()), defaultdict(list)
    at = np.array([shift.begun[-1].mill if shift.begun else shift.home for shift in shifts], int)
    waiting = fleet.free.copy()
    while len(waiting):
        drives = fleet.measure[np.ix_(fleet.block + at, fleet.origin[waiting])]
        drives[fleet.fits[waiting].T == 0] = np.inf
        nearest = np.sort(np.pad(drives, ((0, 0), (0, 1)), constant_values=np.inf), axis=1)[:, :2]
        asking = np.flatnonzero(np.isfinite(nearest[:, 0]))
        taken = []
        for index in asking[np.argsort(nearest[asking, 0] - nearest[asking, 1], kind="stable")]:
            choice = drives[index].argmin()
            if np.isfinite(drives[index, choice]):
                load = work.loads[waiting[choice]]
                lists[shifts[index]].append(load)
                at[index], drives[:, choice] = load.mill, np.inf
                taken.append(choice)
        waiting = np.delete(waiting, taken)
    return problem.from_lists(lists)


REGRET = Method(
    "regret",
    "Builds one plan: in turns, the truck with most to lose takes its nearest load.",
    NoParameters,
    lambda search, parameters: None,
    regret_solution,
)
