"""Who goes where, once it is settled which sites are open."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.arrays import Indices, Values
from planner.geo.coordinates import Points
from planner.problems.common.highs import Model
from planner.problems.facility.case import LocationCase
from planner.problems.facility.model import Plan, Service

MAX_ARCS = 60_000
"""With capacities, each point gets so many of its nearest sites that there are about this many."""
MAX_INTEGER_ARCS = 500
SECOND_CHOICES = 150
"""A single-source problem with more arcs than the first is cut down to those that its relaxation
uses and so many more, so that a change by hand is answered at once."""
DUST = 1e-9
"""A smaller share is rounding error."""


class Flows(NamedTuple):
    """One period's trips, as parallel arrays. `share` is of the point's demand."""

    point: Indices
    site: Indices
    share: Values
    distance: Values

    def only(self, kept: NDArray[np.bool_] | Indices) -> "Flows":
        return Flows(self.point[kept], self.site[kept], self.share[kept], self.distance[kept])


def choices(case: LocationCase, sites: Indices, spots: Points | None = None) -> Flows:
    """The legal trips to each point's nearest open sites. `spots` places sites anywhere."""
    places = case.places
    size = len(case.point_of)
    sites_each = min(len(sites), max(8, MAX_ARCS // max(1, size)) if case.capacitated else 1)
    if spots is None or not sites_each:
        order, distance = places.nearest(sites, sites_each)
    else:
        ranks = places.nearest_spots(places.demand, spots, sites_each)
        order = sites[ranks].astype(np.int32)
        distance = places.apart(places.demand[:, None], spots[ranks])
    arcs = Flows(
        np.repeat(np.arange(size), sites_each),
        order.ravel().astype(np.intp),
        np.ones(distance.size),
        distance.ravel(),
    )
    # Demand that is out of reach must not take up capacity. Otherwise it is served too.
    limit = case.radius if case.optional and case.capacitated else case.limit
    return arcs.only(np.isfinite(arcs.distance) & (arcs.distance <= limit))


def allocate(case: LocationCase, period: int, arcs: Flows, capacity: Values) -> Flows:
    """The best that fits. Demand for which there is no room is left unserved."""
    if not (case.capacitated and len(arcs.point)):
        return arcs
    flows = _fitted(case, period, arcs, capacity)
    if case.question == "centre":  # Bisect for the shortest radius that serves as much.
        radii = np.unique(arcs.distance)
        served = flows.share.sum()
        low = 0
        high = int(np.searchsorted(radii, flows.distance.max(initial=0)))
        while low < high:
            middle = (low + high) // 2
            trial = _fitted(case, period, arcs.only(arcs.distance <= radii[middle]), capacity)
            if trial.share.sum() >= served - 1e-7:
                flows = trial
                high = middle
            else:
                low = middle + 1
    return flows


def _fitted(case: LocationCase, period: int, arcs: Flows, capacity: Values) -> Flows:
    """A transportation problem, or for single sources a generalised assignment problem."""
    trip = arcs.distance > case.radius if case.question == "coverage" else arcs.distance
    costs = case.weights[period, arcs.point] * trip
    if not case.split and len(costs) > MAX_INTEGER_ARCS:
        # Most points are whole in the split allocation. Only a few get a choice after it.
        share = _shares(case, period, arcs, costs, capacity, integer=False)
        dearer = costs - np.bincount(arcs.point, costs * share)[arcs.point]
        kept = (share > DUST) | np.isin(arcs.point, arcs.point[(share > DUST) & (share < 1 - DUST)])
        kept[np.argsort(np.where(kept, np.inf, dearer), kind="stable")[:SECOND_CHOICES]] = True
        arcs = arcs.only(kept)
        costs = costs[kept]
    share = _shares(case, period, arcs, costs, capacity, integer=not case.split)
    share = share.round(13 if case.split else 0)
    return arcs._replace(share=share).only(share > DUST)


def _shares(
    case: LocationCase, period: int, arcs: Flows, costs: Values, capacity: Values, integer: bool
) -> Values:
    weights = case.weights[period]
    loads = case.loads[period]
    # Leaving a unit of load unserved costs more than a chain of moves that makes room for it.
    heavy = np.maximum(loads, loads[loads > 0].min(initial=1))
    refusal = heavy * (1 + (costs / heavy[arcs.point]).max()) * 10 * min(len(capacity), 100)
    model = Model()
    shares = model.variables(costs, integer=integer)
    left = model.variables(weights + DUST if case.optional else refusal)
    model.put(model.rows(1, 1, (left, 1))[arcs.point], shares)
    model.put(model.rows(-np.inf, capacity)[arcs.site], shares, loads[arcs.point])
    values = model.solve(nodes=20, gap=1e-6 if len(costs) <= SECOND_CHOICES else 2e-3).values
    return np.zeros(len(costs)) if values is None else values[shares].clip(0, 1)


def rows(
    case: LocationCase,
    period: int,
    sites: Indices,
    flows: Flows,
    names: Sequence[str],
    spots: Points | None,
) -> Iterator[Service]:
    """`names` and `spots` are by site number."""
    demand = case.data.demand
    number = period + 1
    where = spots.tolist() if spots is not None else [(None, None)] * len(names)
    unserved = np.setdiff1d(np.arange(len(demand)), flows.point)
    trips = list(zip(flows.point.tolist(), flows.site.tolist(), flows.share.tolist(), strict=True))
    trips += [(point, -1, 1) for point in unserved.tolist()]
    for point, site, share in sorted(trips):
        x, y = where[site] if site >= 0 else (None, None)
        yield Service(demand[point].name, names[site] if site >= 0 else "", share, x, y, number)
    for site in np.setdiff1d(sites, flows.site).tolist():
        x, y = where[site]
        yield Service("", names[site], 1, x, y, number)


def plan_for(case: LocationCase, opened: NDArray[np.bool_]) -> Plan:
    """`opened` is by period and site."""
    plan: list[Service] = []
    for period, sites in enumerate(map(np.flatnonzero, opened)):
        flows = allocate(case, period, choices(case, sites), case.capacity)
        plan += rows(case, period, sites, flows, list(case.site_of), None)
    return tuple(plan)


def plan_anywhere(
    case: LocationCase, placed: Mapping[str, Points], flows: Flows | None = None
) -> Plan:
    """The kept sites and those `placed`, which `flows` numbers in that order."""
    kept = np.flatnonzero(case.kept)
    names = [*(case.data.sites[site].name for site in kept), *placed]
    spots = np.concatenate([case.places.sites[kept], np.reshape(list(placed.values()), (-1, 2))])
    sites = np.arange(len(names))
    if flows is None:
        capacity = np.append(case.capacity[kept], np.full(len(placed), case.new_capacity))
        flows = allocate(case, 0, choices(case, sites, spots), capacity)
    return tuple(rows(case, 0, sites, flows, names, spots))


def new_names(case: LocationCase) -> Iterator[str]:
    return (name for number in count(1) if (name := f"New {number}") not in case.site_of)
