"""The assignment relaxation: the cheapest way to give every load and every home one successor."""

import numpy as np
from numpy.typing import NDArray

from planner.problems.haulage.search.arrays import NO_WAY
from planner.problems.haulage.search.instance import LOADING, MILLISECONDS_AN_HOUR, Instance
from planner.problems.haulage.work import Work
from planner.problems.routing.search import NONE
from planner.search.compiled import Floats2, Longs

MAX_ASSIGNED = 2000
"""On a day with more nodes, each merely takes its cheapest predecessor: weaker, but not cubic."""
FORBIDDEN = NO_WAY * NO_WAY
"""The cost of an arc that no plan can have."""
TIME_TOLERANCE = 2000
"""Milliseconds by which an arc may seem too late, as the check allows a second on each limit."""


def assignment_bound(work: Work, instance: Instance) -> float | None:
    """It drops that routes start at homes and end at the same ones, and most of the time limits.

    None if it finds that not every load can be served.
    """
    from scipy.optimize import linear_sum_assignment

    fits = instance.fits.astype(bool)
    for load in np.flatnonzero(instance.begun_at[:, LOADING] != NONE):
        fits[load, instance.agreed_shift[load]] = True
    if not fits.any(axis=1).all():
        return None
    total = 0.0
    for day in range(len(work.days)):
        graph = _DayGraph(work, instance, np.flatnonzero(instance.day == day))
        if len(graph.loads):
            costs = np.where(graph.allowed(fits), graph.costs(), FORBIDDEN)
            if len(costs) <= MAX_ASSIGNED:
                chosen = costs[linear_sum_assignment(costs)]
            else:
                chosen = costs.min(axis=0)
            if chosen.max() >= FORBIDDEN:
                return None
            total += chosen.sum()
    return float(total)


class _DayGraph:
    """The arcs between one day's nodes, as matrices in which the loads come before the homes."""

    def __init__(self, work: Work, instance: Instance, nodes: Longs) -> None:
        self._work = work
        self._instance = instance
        self.loads = nodes[nodes < instance.loads]
        self._shifts = nodes[nodes >= instance.loads] - instance.loads
        self._landings = instance.origin[self.loads]
        self._mills = instance.destination[self.loads]
        # Each drive is taken on the layer of the roads where it is shortest.
        layers = (-1, len(work.sites), len(work.sites))
        distance = instance.distance.reshape(layers).min(axis=0)
        # Drives are rounded up to the millisecond, which a bound must take off again.
        time = np.maximum(instance.drive_time.reshape(layers).min(axis=0) - 1.0, 0)
        arcs = np.ix_(instance.destination[nodes], instance.origin[nodes])
        self._arc_distance = distance[arcs]
        self._arc_time = time[arcs]
        self._haul_distance = distance[self._landings, self._mills]
        self._haul_time = time[self._landings, self._mills] + instance.service[self._landings]
        """From the start of loading to the arrival at the mill."""

    def costs(self) -> Floats2:
        """Each arc pays for its empty drive and for the load that follows, at the lowest rates."""
        instance = self._instance
        count = len(self.loads)
        empty_rate = instance.empty_rate[self._shifts].min()
        loaded_rate = instance.loaded_rate[self._shifts].min()
        time_rate = instance.hour_rate[self._shifts].min() / MILLISECONDS_AN_HOUR
        load_time = self._haul_time + instance.service[self._mills]
        costs: Floats2 = empty_rate * self._arc_distance + time_rate * self._arc_time
        costs[:, :count] += loaded_rate * self._haul_distance + time_rate * load_time
        costs[count:, :count] += instance.fixed_cost[self._shifts][:, None]
        return costs

    def allowed(self, fits: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The arcs that some truck could drive. A home that follows itself is an unused truck."""
        count = len(self.loads)
        fits = fits[np.ix_(self.loads, self._shifts)]
        allowed = np.zeros(self._arc_time.shape, bool)
        allowed[:count, :count] = fits.astype(np.float32) @ fits.T.astype(np.float32) > 0
        allowed[:count, count:] = fits
        allowed[count:, :count] = fits.T
        if not self._work.data.replan:  # What has happened need not have kept the limits.
            allowed &= self._in_time()
        np.fill_diagonal(allowed, np.arange(len(allowed)) >= count)
        return np.asarray(allowed & (self._arc_distance < NO_WAY))

    def _in_time(self) -> NDArray[np.bool_]:
        """Whether the earliest end of an arc's tail leaves time to start its head."""
        instance = self._instance
        opens = 1000.0 * np.array([windows[0].opens for windows in self._work.windows])
        closes = 1000.0 * np.array([windows[-1].closes for windows in self._work.windows])
        departures = instance.earliest_departure[self._shifts]
        first_loading = np.maximum(opens[self._landings], instance.earliest_loading[self.loads])
        first_loading = np.maximum(first_loading, departures.min())
        first_unloading = np.maximum(first_loading + self._haul_time, opens[self._mills])
        last_unloading = np.minimum(closes[self._mills], instance.latest_unloading[self.loads])
        last_loading = np.minimum(closes[self._landings], last_unloading - self._haul_time)
        earliest_end = np.append(first_unloading + instance.service[self._mills], departures)
        latest_start = np.append(last_loading, instance.latest_return[self._shifts])
        return np.asarray(earliest_end[:, None] + self._arc_time <= latest_start + TIME_TOLERANCE)
