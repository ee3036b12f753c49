"""A lower bound: the cheapest way to give every load and every home one successor."""

import numpy as np
from numpy.typing import NDArray

from planner.problems.haulage.search.arrays import NO_WAY
from planner.problems.haulage.search.fleet import MILLISECONDS_AN_HOUR, NONE, Fleet
from planner.problems.haulage.work import Work

MAX_ASSIGNED = 2000
"""On a day with more nodes, each load merely takes its cheapest predecessor."""


def assignment_bound(work: Work, fleet: Fleet) -> float | None:
    """It drops that routes start at homes and end at the same ones, and most of the time limits.

    None if it finds that not every load can be served.
    """
    from scipy.optimize import linear_sum_assignment

    able = fleet.fits.astype(bool)
    for load in np.flatnonzero(fleet.begun_at[:, 0] != NONE):
        able[load, fleet.agreed_shift[load]] = True
    if not able.any(axis=1).all():
        return None
    total = 0.0
    for day in range(len(work.days)):
        nodes = np.flatnonzero(fleet.day == day)
        loads, shifts = nodes[nodes < fleet.loads], nodes[nodes >= fleet.loads] - fleet.loads
        if len(loads):
            costs = _arc_costs(work, fleet, nodes, able[np.ix_(loads, shifts)], shifts)
            if len(nodes) <= MAX_ASSIGNED:
                chosen = costs[linear_sum_assignment(costs)]
            else:
                chosen = costs.min(axis=0)
            if chosen.max() >= NO_WAY * NO_WAY:
                return None
            total += chosen.sum()
    return float(total)


def _arc_costs(
    work: Work,
    fleet: Fleet,
    nodes: NDArray[np.intp],
    able: NDArray[np.bool_],
    shifts: NDArray[np.intp],
) -> NDArray[np.float64]:
    """Each arc pays for its empty drive, and for the load that it leads to, at the lowest rates."""
    sites, count = len(work.sites), len(able)
    measure, drive = (
        each.reshape(-1, sites, sites).min(axis=0) for each in (fleet.measure, fleet.drive)
    )
    origins, goals, loads = fleet.origin[nodes], fleet.goal[nodes], nodes[:count]
    empty, loaded, hourly = (
        rates[shifts].min() for rates in (fleet.empty_rate, fleet.loaded_rate, fleet.hour_rate)
    )
    hourly /= MILLISECONDS_AN_HOUR
    # Drives are rounded up to the millisecond, which a bound must take off again.
    drives = np.maximum(drive[np.ix_(goals, origins)] - 1.0, 0)
    hauls = (
        np.maximum(drive[origins[:count], goals[:count]] - 1.0, 0) + fleet.service[origins[:count]]
    )
    costs = empty * measure[np.ix_(goals, origins)] + hourly * drives
    costs[:, :count] += loaded * measure[origins[:count], goals[:count]] + hourly * (
        hauls + fleet.service[goals[:count]]
    )
    costs[count:, :count] += fleet.fixed_cost[shifts][:, None]

    allowed = np.zeros(costs.shape, bool)
    allowed[:count, :count] = able.astype(np.float32) @ able.T.astype(np.float32) > 0
    allowed[:count, count:], allowed[count:, :count] = able, able.T
    if not work.data.replan:
        opens, closes = (1000.0 * np.array([w[k][k] for w in work.windows]) for k in (0, -1))
        first_loading = np.maximum.reduce(
            [
                opens[origins[:count]],
                fleet.earliest[loads],
                np.full(count, fleet.leaves[shifts].min()),
            ]
        )
        done = (
            np.maximum(first_loading + hauls, opens[goals[:count]]) + fleet.service[goals[:count]]
        )
        due = np.minimum(
            closes[origins[:count]], np.minimum(closes[goals[:count]], fleet.latest[loads]) - hauls
        )
        ready, needed = (
            np.concatenate([done, fleet.leaves[shifts]]),
            np.concatenate([due, fleet.until[shifts]]),
        )
        allowed &= ready[:, None] + drives <= needed + 2000
    np.fill_diagonal(allowed, np.arange(len(nodes)) >= count)
    return np.where(allowed & (measure[np.ix_(goals, origins)] < NO_WAY), costs, NO_WAY * NO_WAY)
